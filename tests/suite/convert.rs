//! Conversion, first as in the reports of users of other converters.

use crate::meshes::{Mail, cube, square};
use crate::sandbox::{Sandbox, assert_close};

const NAN: f64 = f64::NAN;
const TENSOR: &str = "--set SIXX=1 --set SIYY=2 --set SIZZ=3 --set SIXY=4 --set SIXZ=5 --set SIYZ=6";

fn with(mesh: Mail, field: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("m.mail", mesh.text())
        .write("shell.toml", "[[elements]]\nmodelisation = 'DKT'\nthickness = 0.6\nlayers = 3");
    sandbox.ok(&format!("eval m.mail -o m.med --name F {field}"));
    sandbox
}

#[test]
fn a_skin_without_stress_has_no_value_rather_than_zero() {
    let sandbox =
        with(cube(1).block("SKIN", [0.0; 3], [1.0, 1.0, 0.0], [1, 1, 0]), "--group ALL --on points --set SIXX=7");
    sandbox.says("convert m.med m.vtu --ascii", "`souspoint cloud`");
    assert_close(sandbox.array("m.vtu", "F_MEAN"), [7.0, NAN], 0.0);
}

#[test]
fn a_profile_puts_values_on_its_own_cells() {
    let cell = |mesh: Mail, x: u8| {
        mesh.cell(if [1, 3, 5].contains(&x) { "EVEN" } else { "" }, "SEG2", &[x, x + 1].map(|x| [x.into(), 0.0, 0.0]))
    };
    let sandbox = with((0..8).fold(Mail::default(), cell), "--group EVEN --on cells --set A=X+0.5");
    sandbox.ok("convert m.med m.vtu --ascii");
    assert_close(sandbox.array("m.vtu", "F"), [NAN, 2.0, NAN, 4.0, NAN, 6.0, NAN, NAN], 0.0);
}

#[test]
fn a_displacement_of_six_components_is_the_active_vector_of_three() {
    let sandbox = Sandbox::new();
    sandbox.ok("convert fixtures/frame.rmed m.vtu --ascii");
    assert!(sandbox.text("m.vtu").contains("<PointData Vectors=\"RESU____DEPL\">"));
    assert_eq!(sandbox.array("m.vtu", "RESU____DEPL").len(), sandbox.array("m.vtu", "Points").len());
}

#[test]
fn eight_gauss_values_are_eight_points() {
    let sandbox = with(cube(1), "--on points --set A=4*(X>0.5)+2*(Y>0.5)+(Z>0.5)");
    sandbox.ok("cloud m.med --ascii -o m.vtu");
    assert_eq!(sandbox.array("m.vtu", "F"), [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
}

#[test]
fn one_of_two_meshes_is_chosen_by_name_and_med_keeps_both() {
    let sandbox = Sandbox::new();
    sandbox.refuses(1, "convert two.med m.vtu", "choose one with --mesh: cube, square");
    sandbox.ok("convert two.med m.vtu --mesh square");
    assert_eq!(sandbox.info("m.vtu")["meshes"][0]["cells"]["QUAD4"], 1);
    sandbox.ok("convert two.med both.med");
    assert_eq!(sandbox.info("both.med")["meshes"], sandbox.info("two.med")["meshes"]);
    assert_eq!(sandbox.info("both.med")["fields"], sandbox.info("two.med")["fields"]);
}

#[test]
fn every_type_goes_through_med_and_vtk_right_side_out() {
    let sandbox = Sandbox::new();
    for command in ["convert types.mail m.med", "convert m.med m.vtu", "convert m.vtu m.vtk", "convert m.vtk m.mail"] {
        sandbox.ok(command);
    }
    let mesh = &sandbox.info("m.mail")["meshes"][0];
    assert_eq!((mesh["cells"].as_object().unwrap().len(), &mesh["inside_out"]), (20, &0.into()));
    assert_eq!(sandbox.table("table m.mail --weights"), sandbox.table("table types.mail --weights"));
}

#[test]
fn an_inside_out_cell_stays_so_and_is_counted() {
    let sandbox = with(cube(2).moved(|[x, y, z]| [-x, y, z]), "--on cells --set A=1");
    sandbox.ok("convert m.med m.vtu");
    assert_eq!(sandbox.info("m.vtu")["meshes"][0]["inside_out"], 8);
}

#[test]
fn overlapping_groups_and_a_node_group_survive_vtk() {
    let sandbox = Sandbox::new();
    for command in ["convert mixed.mail a.med", "convert a.med b.vtu", "convert b.vtu c.med"] {
        sandbox.ok(command);
    }
    assert_eq!(sandbox.info("c.med")["meshes"], sandbox.info("mixed.mail")["meshes"]);
}

#[test]
fn a_thousand_groups_take_one_array() {
    let sandbox = Sandbox::new();
    let cell = |mesh: Mail, x: u16| mesh.cell(&format!("G{x}"), "POI1", &[[x.into(), 0.0, 0.0]]);
    sandbox.write("m.mail", (0..1000).fold(Mail::default(), cell).text()).ok("convert m.mail m.vtu");
    assert!(sandbox.bytes("m.vtu").len() < 300_000);
    assert_eq!(sandbox.table("table m.vtu --group G777").column("COOR_X"), [777.0]);
}

#[test]
fn an_integer_label_becomes_groups() {
    let sandbox = Sandbox::new();
    sandbox.ok("convert foreign.vtk m.med --groups-from material");
    assert_eq!(
        sandbox.info("m.med")["meshes"][0]["cell_groups"],
        serde_json::json!({"material_3": 2, "material_7": 1})
    );
    sandbox.refuses(1, "convert foreign.vtk n.med --groups-from heat", "expected integer labels");
}

#[test]
fn a_family_without_groups_and_two_blocks_of_one_type_are_read() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.info("latin1.med")["meshes"][0]["cell_groups"], serde_json::json!({"Béton armé": 1}));
    sandbox.ok("convert foreign.vtk m.med");
    assert_eq!(sandbox.table("table m.med --field material").texts("material"), ["3", "7", "3"]);
}

#[test]
fn pure_bending_is_never_averaged_away() {
    let sandbox = with(square(1), "--model shell.toml --on points --set SIXX=100*Z");
    sandbox.ok("convert m.med m.vtu --ascii");
    assert_close([sandbox.array("m.vtu", "F_MIN"), sandbox.array("m.vtu", "F_MAX")].concat(), [-30.0, 30.0], 1e-13);
}

#[test]
fn a_layered_shell_is_seen_layer_by_layer_at_its_thickness() {
    let sandbox = with(square(1), "--model shell.toml --on points --set SIXX=100*Z");
    sandbox.ok("cloud m.med --model shell.toml --solid --layer 3 --ascii -o m.vtu");
    let heights: Vec<f64> = sandbox.array("m.vtu", "Points").into_iter().skip(2).step_by(3).collect();
    assert_close([f64::min, f64::max].map(|pick| heights.iter().copied().reduce(pick).unwrap()), [0.1, 0.3], 1e-15);
    assert_close(sandbox.array("m.vtu", "F"), [10.0, 20.0, 30.0].repeat(4), 1e-13);
    assert_eq!([sandbox.array("m.vtu", "LAYER"), sandbox.array("m.vtu", "types")], [[3.0; 12], [12.0; 12]]);
}

#[test]
fn a_tensor_is_in_paraviews_order() {
    let sandbox = with(cube(1), &format!("--on cells {TENSOR}"));
    sandbox.ok("convert m.med m.vtu --ascii");
    assert_eq!(sandbox.array("m.vtu", "F"), [1.0, 2.0, 3.0, 4.0, 6.0, 5.0]);
    assert_eq!(sandbox.table("table m.vtu").rows, sandbox.table("table m.med").rows);
}

#[test]
fn uneven_steps_are_one_animation_with_their_times() {
    let sandbox = with(cube(1), "--on nodes --set T=INST --time 0,0.1,7.5");
    sandbox.ok("convert m.med m.pvd");
    assert!(sandbox.text("m.pvd").contains("timestep=\"0.1\" part=\"0\" file=\"m_0001.vtu\""));
    assert_eq!(sandbox.table("table m.pvd"), sandbox.table("table m.med"));
    sandbox.says("convert m.med m.vtu", "note: only the last step is written (step 3, time 7.5)");
}

#[test]
fn a_triangle_is_read_in_each_encoding() {
    let sandbox = Sandbox::new();
    for file in ["foreign.vtk", "foreign-5.1.vtk", "foreign-zlib.vtu", "foreign-lz4.vtu", "foreign-lzma.vtu"] {
        assert_eq!(sandbox.table(&format!("table {file} --field heat")).column("heat"), [0.5, 1.5, 2.5, 3.5], "{file}");
        assert_eq!(sandbox.info(file)["meshes"][0]["cells"], serde_json::json!({"TRIA3": 2, "SEG2": 1}));
    }
    for file in ["foreign-2.2.msh", "foreign-4.1.msh"] {
        assert_close(
            sandbox.table(&format!("table {file} --group plate")).column("COOR_X"),
            [2.0 / 3.0, 1.0 / 3.0],
            1e-15,
        );
        assert_eq!(
            sandbox.info(file)["meshes"][0]["cell_groups"],
            serde_json::json!({"all": 2, "plate": 2, "seam": 1})
        );
    }
}

#[test]
fn gmshs_parametric_nodes_and_a_misspelt_end_are_read() {
    let sandbox = Sandbox::new();
    let nodes =
        "$ParametricNodes\n4\n1 0 0 0 0 1\n2 1 0 0 1 1 0.5\n3 0 2 0 2 1 0.1 0.2\n4 0 0 3 3 1\n$EndParametricNodes";
    let elements = "$Elements\n1\n1 4 2 0 1 1 2 3 4\n$EndElememts";
    sandbox.write("m.msh", format!("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n{nodes}\n{elements}\n"));
    assert_close(sandbox.table("table m.msh --weights").column("W"), [1.0], 1e-15);
}

#[test]
fn elno_is_averaged_at_the_nodes_or_kept_discontinuous() {
    let sandbox = with(Mail::default().block("", [0.0; 3], [2.0, 1.0, 0.0], [2, 1, 0]), "--on cells --set A=X");
    sandbox.ok("project m.med m.mail --onto cell-nodes -o elno.med");
    sandbox.ok("convert elno.med mean.vtu --ascii");
    sandbox.ok("convert elno.med apart.vtu --ascii --discontinuous");
    assert_eq!(sandbox.array("mean.vtu", "F"), [0.5, 1.0, 1.0, 0.5, 1.5, 1.5]);
    assert_eq!(sandbox.array("apart.vtu", "F"), [0.5, 0.5, 0.5, 0.5, 1.5, 1.5, 1.5, 1.5]);
}

#[test]
fn a_part_is_extracted_with_its_nodes_renumbered() {
    let sandbox = Sandbox::new();
    sandbox.ok("convert fixtures/frame.rmed part.med --group BEAM --field SIEF_ELGA --time 1");
    assert_eq!(sandbox.info("part.med")["meshes"][0]["nodes"], 9);
    let beam = "[[elements]]\nmodelisation = 'POU_D_EM'\nfibres = ['I']\n[fibres.I]\nmesh = 'fixtures/section.mail'";
    sandbox.write("beam.toml", beam).says("convert fixtures/frame.rmed flat.med", "structural elements are flattened");
    assert_eq!(
        sandbox.table("table part.med --model beam.toml"),
        sandbox.table("table flat.med --model fixtures/frame.comm --group BEAM --field SIEF_ELGA --time 1")
    );
}

#[test]
fn what_a_format_cannot_hold_is_named() {
    let sandbox = Sandbox::new();
    let long = "A_NAME_THAT_IS_MUCH_TOO_LONG";
    sandbox.write("m.mail", cube(1).cell(&format!("{long}_1 {long}_2"), "POI1", &[[0.0; 3]]).text());
    sandbox.says("convert m.mail short.mail", "`A_NAME_THAT_IS_MUCH_TOO_LONG_2` to `A_NAME_THAT_IS_MUCH_TO_1`");
    assert_eq!(sandbox.info("short.mail")["meshes"][0]["cell_groups"].as_object().unwrap().len(), 3);
    sandbox.says("convert fixtures/frame.rmed f.mail", "fields are left out, since .mail holds none: RESU____DEPL");
    sandbox.says("convert mixed.mail m.vtu", "the names of the cells are left out");
    sandbox.refuses(1, "convert types.mail m.msh", "TRIA7 cells, which Gmsh cannot hold");
    sandbox.write("p.vtk", sandbox.text("foreign.vtk").replace("5 3 5", "7 3 5")).refuses(
        1,
        "convert p.vtk p.mail",
        "1 POLYGON, which .mail cannot hold",
    );
    sandbox.refuses(2, "convert m.mail m.stl", "expected a name that ends in one of .med");
}

#[test]
fn a_series_whose_mesh_changes_is_several_meshes() {
    let sandbox = Sandbox::new();
    sandbox.write("m.mail", square(2).text()).ok("eval m.mail --name heat --on nodes --set heat=1 -o moved.vtu");
    let entries = "<DataSet timestep='0' file='foreign-zlib.vtu'/><DataSet timestep='2' file='moved.vtu'/>";
    sandbox.write("s.pvd", format!("<VTKFile type='Collection'><Collection>{entries}</Collection></VTKFile>"));
    sandbox.refuses(1, "table s.pvd --field heat", "choose one with --mesh: s_0, m_1");
    assert_eq!(sandbox.table("table s.pvd --mesh m_1").column("heat"), [1.0; 9]);
}

#[test]
fn a_series_made_of_our_single_files_has_its_own_times() {
    let sandbox = with(square(1), "--on cells --set A=7");
    sandbox.ok("eval m.med --name T --on cells --set T=1 -o a.vtu");
    sandbox.ok("eval m.med --name T --on cells --set T=2 -o b.vtu");
    let entries = "<DataSet timestep='5' file='a.vtu'/><DataSet timestep='6' file='b.vtu'/>";
    sandbox.write("s.pvd", format!("<VTKFile type='Collection'><Collection>{entries}</Collection></VTKFile>"));
    let table = sandbox.table("table s.pvd --field T");
    assert_eq!([table.column("INST"), table.column("T")], [[5.0, 6.0], [1.0, 2.0]]);
    assert_eq!(sandbox.table("table s.pvd --field F"), sandbox.table("table m.med"));
}

#[test]
fn files_that_version_0_1_wrote_still_open_whole() {
    let sandbox = Sandbox::new();
    let formula = |at: &nalgebra::Vector3<f64>| at.x + 2.0 * at.z;
    for file in ["stored.med", "stored.vtu", "stored.vtk", "stored.msh"] {
        let table = sandbox.table(&format!("table {file} --field DEPL --group PIPE"));
        assert_eq!(table.header[8..].join(" "), "DX DY DZ DRX DRY DRZ", "{file}");
        assert_close(table.column("DRY"), table.positions().iter().map(formula), 0.0);
        assert_eq!(sandbox.info(file)["meshes"], sandbox.info("mixed.mail")["meshes"], "{file}");
    }
    let stress = sandbox.table("table stored.med --field SIEF_ELGA --model mixed.toml");
    assert_close(stress.column("SIXX"), stress.positions().iter().map(formula), 1e-14);
}

#[test]
fn a_gmsh_tag_answers_to_the_name_that_code_aster_gives_it() {
    let sandbox = Sandbox::new();
    let mesh = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 1 1 0\n$EndNodes\n\
                $Elements\n2\n1 2 2 11 1 1 2 3\n2 2 2 12 2 2 4 3\n$EndElements\n";
    let study = "DEBUT()\nmesh = LIRE_MAILLAGE(FORMAT='GMSH')\n\
                 model = AFFE_MODELE(MAILLAGE=mesh, \
                 AFFE=_F(GROUP_MA='GM12', PHENOMENE='MECANIQUE', MODELISATION='DKT'))\n\
                 cara = AFFE_CARA_ELEM(MODELE=model, COQUE=_F(GROUP_MA='GM12', EPAIS=0.5))\nFIN()\n";
    let table = sandbox.write("a.msh", mesh).write("a.comm", study).table("table a.msh --model a.comm --group GM12");
    assert_eq!(table.at(2, 1, 3).column("COOR_Z"), [0.25]);
    sandbox.refuses(1, "table a.msh --group GM13", "no group `GM13`");
}

//! What differs between code_aster 15 and 18: the points of some elements, and the labels of cells.

use crate::sandbox::{Sandbox, assert_close};

const PIPE: &str = "--model solved-flat.comm --group PIPE --sub-point 1";

#[test]
fn a_version_that_would_change_the_points_is_asked_for() {
    let sandbox = Sandbox::new();
    sandbox.says(&format!("table solved.mail {PIPE}"), "warning: TUYAU_3M SEG3 (3 points, not 2) has");
    sandbox.says("table types.mail", "choose with --conventions");
    sandbox.write("solid.toml", "[[elements]]\nmodelisation = '3D'");
    sandbox.says("table solved.mail --model solid.toml", "3D SEG4 (0 points, not 4)");
    for (options, points) in [("--conventions v15", 3), ("--conventions v18", 2)] {
        let command = format!("table solved.mail {PIPE} {options}");
        assert_eq!(sandbox.table(&command).rows.len(), points);
        assert!(!sandbox.ok(&command).said.contains("warning"));
    }
    assert!(!sandbox.ok("table solved.mail --model solved-flat.comm --group SLAB").said.contains("warning"));
    // A printed model must not state what nobody said.
    assert!(!sandbox.ok("model solved.mail --model solved-flat.comm").out.contains("conventions"));
}

#[test]
fn a_result_shows_its_version_by_its_points_or_by_its_signature() {
    let sandbox = Sandbox::new();
    // A converted file is no longer signed.
    sandbox.ok("convert solved-flat.rmed unsigned.med");
    for file in ["solved-moved.rmed", "unsigned.med", "unsigned.med --conventions v15"] {
        for (family, points) in [("RIGI", 2), ("MATER", 3)] {
            let command = format!("table {file} {PIPE} --field DEPL --family {family}");
            assert_eq!(sandbox.table(&command).rows.len(), points, "{command}");
            assert!(!sandbox.ok(&command).said.contains("warning"), "{command}");
        }
    }
}

#[test]
fn stored_points_serve_the_other_fields_without_a_model() {
    let sandbox = Sandbox::new();
    sandbox.ok("eval solved.mail --name T --on nodes --set T=X -o nodal.med");
    sandbox.ok("eval nodal.med --name S --on points --family FPG15 --group RUBBER --set SIXX=1 -o both.med");
    let carried = sandbox.table("table both.med --field T --on points --group RUBBER");
    assert_eq!(carried.positions(), sandbox.table("table both.med --field S").positions());
    assert_close(carried.column("T"), carried.column("COOR_X"), 1e-12);
}

#[test]
fn version_18_labels_cells_by_rank() {
    let sandbox = Sandbox::new();
    let slab = "table solved.mail --on cells --group SLAB";
    assert_eq!(sandbox.table(slab).texts("MAILLE"), ["M3"]);
    assert_eq!(sandbox.table(&format!("{slab} --conventions v18")).texts("MAILLE"), ["1"]);
    // Names that only spell the ranks stay in CSV, and not in a printed layout.
    let beam = "table fixtures/frame.mail --on cells --group BEAM --conventions v18";
    assert_eq!(sandbox.table(beam).texts("MAILLE")[0], "M72");
    assert!(sandbox.ok(&format!("{beam} --format tableau")).out.contains("\n72 "));
}

#[test]
fn a_model_file_of_version_18_leaves_the_names_that_cannot_pass_for_ranks() {
    let sandbox = Sandbox::new();
    sandbox.write("new.toml", "conventions = 'v18'\n[[elements]]\nmodelisation = '3D'");
    let label = |mesh: &str, options: &str| {
        sandbox.table(&format!("table {mesh} --model new.toml --on cells {options}")).texts("MAILLE")[0].to_owned()
    };
    assert_eq!(label("mixed.mail", ""), "ROOF");
    assert_eq!(label("mixed.mail", "--conventions v18"), "1");
    assert_eq!(label("solved.mail", ""), "1");
}

#[test]
fn version_18_ranks_the_triangles_of_a_med_mesh_before_its_quadrangles() {
    let sandbox = Sandbox::new();
    let nodes = "COOR_2D\nA 0 0\nB 2 0\nC 0 2\nD 1 0\nE 1 1\nF 0 1\nFINSF\n";
    sandbox.write("two.mail", format!("{nodes}QUAD4\nM1 A D E F\nFINSF\nTRIA6\nM2 A B C D E F\nFINSF\nFIN\n"));
    sandbox.ok("eval two.mail --name F --on cells --set F=X -o ranked.med");
    let older = sandbox.table("table ranked.med");
    let newer = sandbox.table("table ranked.med --conventions v18");
    assert_close(older.column("F"), [0.5, 2.0 / 3.0], 1e-12);
    assert_close(newer.column("F"), [2.0 / 3.0, 0.5], 1e-12);
    assert_eq!(newer.texts("MAILLE"), ["1", "2"]);

    // In a model file, a name keeps its cell, and a bare number is a rank.
    for (cell, points) in [("M1", 4), ("1", 3)] {
        sandbox.write(
            "one.toml",
            format!("conventions = 'v18'\n[[elements]]\ncells = ['{cell}']\nmodelisation = 'D_PLAN'"),
        );
        assert_eq!(sandbox.table("table ranked.med --no-fields --model one.toml").rows.len(), points);
    }
}

#[test]
fn version_18_ranks_a_file_by_its_types_whatever_numbers_it_stores() {
    let sandbox = Sandbox::new();
    let nodes = "COOR_2D\nA 0 0\nB 2 0\nC 0 2\nFINSF\n";
    sandbox.write("two.mail", format!("{nodes}TRIA3\nM1 A B C\nFINSF\nSEG2\nM2 A B\nFINSF\nFIN\n"));
    sandbox.ok("eval two.mail --name F --on cells --set F=Y -o numbered.med");
    assert_close(sandbox.table("table numbered.med").column("F"), [2.0 / 3.0, 0.0], 1e-12);
    assert_close(sandbox.table("table numbered.med --conventions v18").column("F"), [0.0, 2.0 / 3.0], 1e-12);
    sandbox.says("table numbered.med --conventions v18", "not as the mesh that it was made from");
    sandbox.write("new.toml", "conventions = 'v18'\n[[elements]]\nmodelisation = 'D_PLAN'");
    assert_eq!(sandbox.table("table numbered.med --model new.toml"), sandbox.table("table numbered.med"));
    sandbox.says("table numbered.med --model new.toml", "keep the numbers of the mesh that this file was made from");

    // In Gmsh, points come after lines, a repeat takes a rank, and an unused node has none.
    let nodes = "$Nodes\n3\n7 9 0 0\n2 4 0 0\n1 2 0 0\n$EndNodes";
    let elements = "$Elements\n3\n1 15 2 1 1 2\n2 1 2 1 1 1 2\n3 1 2 2 1 1 2\n$EndElements";
    sandbox.write("old.msh", format!("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n{nodes}\n{elements}\n"));
    let cells = sandbox.table("table old.msh --on cells --conventions v18");
    assert_eq!([cells.column("MAILLE"), cells.column("COOR_X")], [[1.0, 3.0], [3.0, 4.0]]);
    assert_eq!(sandbox.table("table old.msh --on nodes --conventions v18").column("COOR_X"), [4.0, 2.0, 9.0]);
    sandbox.says("table old.msh --on cells --conventions v18", "lists cells again for each group");
}

#[test]
fn a_command_names_a_cell_as_its_version_does() {
    let sandbox = Sandbox::new();
    let model = "AFFE_MODELE(MAILLAGE=mesh, AFFE=_F(MAILLE='M3', PHENOMENE='MECANIQUE', MODELISATION='C_PLAN'))";
    sandbox.write("third.comm", format!("mesh = LIRE_MAILLAGE()\nmodel = {model}\n"));
    let command = "table solved.mail --model third.comm";
    sandbox.says(command, "do not mean the same cell by M3");
    assert_eq!(sandbox.table(&format!("{command} --conventions v15")).texts("MAILLE")[0], "M3");
    assert_eq!(sandbox.table(&format!("{command} --conventions v18")).texts("MAILLE")[0], "3");
    sandbox.write("third.comm", sandbox.text("third.comm").replace("M3", "TAPIR"));
    sandbox.refuses(1, command, "puts an element on none");
    assert!(sandbox.run(command).said.contains("no cell `TAPIR`; did you mean TAPER?"));
}

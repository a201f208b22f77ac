//! Several fields in one table, the user's own formulas and conditions, and tensors that are put together.

use nalgebra::{Rotation3, Vector3};
use souspoint::{Query, Study};

use crate::meshes::cube;
use crate::places::{FRAME, beam};
use crate::post::{STUDY, plate, rotations};
use crate::sandbox::{Sandbox, assert_close};

/// A cube with two nodal vectors whose components share their names.
fn two_vectors() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("m.mail", cube(2).text());
    sandbox.ok("eval m.mail --name DEPL --on nodes --set DX=X*INST --set DY=0 --set DZ=0 --time 1,2 -o a.med");
    sandbox.ok("eval a.med --name FORC --on nodes --set DX=Y --set DY=0 --set DZ=7 --time 2,3 -o r.med");
    sandbox
}

#[test]
fn fields_share_rows_by_place_and_by_time() {
    let sandbox = two_vectors();
    let both = "table r.med --field DEPL --field FORC --at 1,0.5,0";
    let table = sandbox.table(&format!("{both} --set WORK=DEPL_DX*FORC_DX"));
    assert_close(table.column("DEPL_DX"), [1.0, 2.0, f64::NAN], 0.0);
    assert_close(table.column("WORK"), [f64::NAN, 1.0, f64::NAN], 0.0);
    sandbox.says(both, "no value at some steps");
    sandbox.refuses(1, &format!("{both} --where DX>0"), "write one of DEPL_DX, FORC_DX");
}

#[test]
fn a_nodal_field_comes_to_the_sub_points_of_another() {
    let sandbox = Sandbox::new();
    let both = sandbox.table(&format!("table {FRAME} --field SIEF_ELGA --field DEPL --group PIPE --angle 90"));
    let motion = sandbox.table(&format!("table {FRAME} --field DEPL --on points --group PIPE --angle 90"));
    assert_eq!(both.texts("DZ"), motion.texts("DZ"));
    assert_eq!(both.texts("NOM_CHAM")[0], "SIEF_ELGA+DEPL");
}

#[test]
fn a_condition_keeps_the_same_rows_in_every_output() {
    let sandbox = beam();
    let options = "--set 'HALF=SIXX/2' --set 'MORE=HALF+INST' --where 'MORE > 15' --where 'not X > 1' --time 2";
    let table = sandbox.table(&format!("table {STUDY} {options} --weights --describe"));
    assert_close(table.column("MORE"), [22.0, 212.0, 22.0, 212.0], 1e-12);
    assert_close(table.column("W"), [1.0, 0.5, 1.0, 0.5], 1e-14);

    sandbox.ok(&format!("cloud {STUDY} {options} --ascii -o c.vtu"));
    assert_close(sandbox.array("c.vtu", "MORE"), table.column("MORE"), 1e-12);
    sandbox.ok(&format!("convert {STUDY} {options} --ascii m.vtu"));
    assert_close(sandbox.array("m.vtu", "MORE_MIN"), [22.0, f64::NAN], 1e-12);

    let mut query = Query::of("SIEF_ELGA");
    query.conditions = vec!["SIXX > 500".into()];
    let study = Study::open_with_model(sandbox.path("r.med"), sandbox.path("m.toml")).unwrap();
    let batches: Vec<_> = study.table(&query).batches().unwrap().map(Result::unwrap).collect();
    assert_eq!(batches.len(), 1);
    assert_eq!([&batches[0].cells[..], &batches[0].sub_points], [[1, 1, 2, 2], [3; 4]]);
    assert_close(batches[0].column(0), [630.0; 4], 1e-12);
}

#[test]
fn parquet_has_the_rows_and_the_texts_that_csv_has() {
    use parquet::file::reader::{FileReader, SerializedFileReader};
    let sandbox = beam();
    sandbox.ok(&format!("table {STUDY} --where 'SIXX > 500 and X > 1' --describe -o t.parquet"));
    sandbox.ok(&format!("integrate {STUDY} --group LEFT -o i.parquet"));
    let rows = |name: &str| -> Vec<String> {
        let file = SerializedFileReader::new(std::fs::File::open(sandbox.path(name)).unwrap()).unwrap();
        file.get_row_iter(None).unwrap().map(|row| row.unwrap().to_string()).collect()
    };
    let is_rod = |row: &String| row.contains(r#"MAILLE: "M2""#) && row.contains(r#"GROUP_FIBRE: "ROD", LAYER: null"#);
    assert_eq!(rows("t.parquet").iter().map(is_rod).collect::<Vec<_>>(), [true; 2]);
    assert!(rows("i.parquet")[2].starts_with(r#"{INST: 3.0, NUME_ORDRE: 3, GROUP_MA: "LEFT", VOL: "#));
}

#[test]
fn a_formula_comes_before_envelopes_and_rankings_and_finds_its_invariants() {
    let sandbox = plate(Rotation3::identity());
    let far = 1.75 + 0.25 / 3.0_f64.sqrt();
    let worst = sandbox.table(&format!("table {STUDY} --set 'USE=VMIS/(1+(Z>0))' --top 1"));
    assert_close([worst.column("USE")[0], worst.column("COOR_Z")[0]], [30.0 * far, -0.1], 1e-12);
    let least = sandbox.table(&format!("table {STUDY} --set 'A=abs(SIXX)' --where 'Z>0.01' --envelope min --time 1"));
    assert_eq!(least.column("A_SOUS_POINT"), [5.0; 16]);
}

#[test]
fn a_projection_takes_formulas_and_conditions() {
    let sandbox = two_vectors();
    sandbox.write("p.csv", "X,Y,Z\n0.25,0.5,0\n0.75,0.5,0\n");
    let options = "--field DEPL --field FORC --time 2 --set S=DEPL_DX+FORC_DX --where S>1.5";
    let table = sandbox.table(&format!("project r.med p.csv {options} --distance"));
    assert_close([table.column("S"), table.column("DISTANCE")].concat(), [2.0, 0.0], 1e-14);
    sandbox.ok(&format!("project r.med m.mail {options} -o p.med"));
    assert_eq!(sandbox.table("table p.med --field S").rows.len(), 12);
}

#[test]
fn a_formula_has_no_value_on_padding_or_where_it_is_not_finite() {
    let sandbox = Sandbox::new();
    sandbox.write("m.mail", cube(1).text());
    sandbox.ok("eval m.mail --name F --on nodes --set A=X -o r.med");
    assert_close(sandbox.table("table r.med --set B=1/A --node 1,2").column("B"), [f64::NAN, 1.0], 0.0);
    sandbox.says("table r.med --set B=1/A", "not finite");

    let mast = "table mast.rmed --model mast.comm --field SIEF_ELGA";
    let table = sandbox.table(&format!("{mast} --set 'CALM=SIXX<1e30' --derive trace"));
    let has_value = |name: &str| table.column(name).iter().map(|value| !value.is_nan()).collect::<Vec<_>>();
    assert!(has_value("CALM") == has_value("TRACE") && has_value("CALM").contains(&false));
}

#[test]
fn names_that_could_mislead_are_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("m.mail", cube(1).text());
    sandbox.ok("eval m.mail --name wind --on nodes --set X=5 --set 'T (K)=300' -o r.med");
    sandbox.refuses(1, "table r.med --where X>0", "write wind_X, or COOR_X");
    let table = sandbox.table(r#"table r.med --node 2 --set 'S=wind_X+COOR_X+"T (K)"'"#);
    assert_eq!(table.column("S"), [306.0]);
    sandbox.refuses(1, "table r.med --set INST=1", "is taken");
    sandbox.refuses(2, "table r.med --set 2A=1", "expected a letter");
    sandbox.refuses(1, "table r.med --where Y=1", "written ==");
}

#[test]
fn a_tensor_is_made_of_separate_arrays() {
    let sandbox = Sandbox::new();
    sandbox.write("m0.med", cube(1).text());
    for (rank, (name, value)) in [("sx", 5), ("sy", 5), ("txy", 3)].into_iter().enumerate() {
        sandbox.ok(&format!("eval m{rank}.med --name {name} --on cells --set V={value} -o m{}.med", rank + 1));
    }
    sandbox.ok("convert m3.med m.vtu");
    let table = sandbox.table("table m.vtu --tensor S=sx,sy,0,txy,0,0 --derive principal --on nodes --node 1");
    assert_close(["PRIN_1", "PRIN_2", "PRIN_3"].map(|name| table.column(name)[0]), [0.0, 2.0, 8.0], 1e-14);
    sandbox.refuses(2, "table m.vtu --tensor S=sx,sy,txy", "write 0");
    sandbox.refuses(1, "table m.vtu --tensor S=sx,sy,0,txz,0,0", "did you mean txy");
}

#[test]
fn the_direction_of_cracking_turns_with_the_plate() {
    for turn in rotations() {
        let sandbox = plate(turn);
        let options = "--derive principal-axes --sub-point 6 --time 1";
        let table = sandbox.table(&format!("table {STUDY} {options} --frame global"));
        let along = turn * Vector3::x();
        let directions = table.vectors(["VECT_3_X", "VECT_3_Y", "VECT_3_Z"]);
        assert_close(directions.iter().map(|direction| direction.dot(&along).abs()), [1.0; 16], 1e-12);
        sandbox.ok(&format!("cloud {STUDY} {options} --frame global --ascii -o c.vtu"));
        assert_close(sandbox.array("c.vtu", "SIEF_ELGA_VECT_3"), directions.iter().flatten().copied(), 1e-12);
        sandbox.says(&format!("table {STUDY} {options}"), "directions in the local axes");
    }
}

//! The model file: its defaults, its errors, and pipes that code_aster would refuse.

use std::f64::consts::PI;

use crate::meshes::{Mail, square};
use crate::sandbox::{Sandbox, assert_close};

const PIPE: &str = "[[elements]]\nmodelisation = 'TUYAU_3M'\nradius = 1\nthickness = 0.5\n";

#[test]
fn mistakes_are_given_their_line_and_their_cause() {
    let sandbox = Sandbox::new();
    for (from, to, said) in [
        ("layers = 2", "layer = 2", "m.toml: line 11: no key `layer`; did you mean layers?"),
        ("layers = 2", "layers = 2.5", "line 11: layers is `2.5`, expected a whole number from 1"),
        ("layers = 2", "layers = 999999", "expected at most 100000"),
        ("layers = 2", "radius = 2", "line 11: `radius` does not apply to DKT"),
        ("\"0.1 + 0.2 * X\"", "-0.1", "the thickness is -0.1 on cell FLOOR, expected a positive one"),
        ("\"0.1 + 0.2 * X\"", "nan", "expected a finite number"),
        ("1.5e-2", "0.2", "the wall is 0.2 thick, expected at most the outer radius, 0.1"),
        ("radius = 0.1\n", "", "TUYAU_3M needs `radius`"),
        ("\"DKT\"", "\"DTK\"", "no modelisation `DTK`; did you mean DKT"),
        ("\"DKT\"", "\"COQUE_3D\"", "COQUE_3D fits none of the cells: found QUAD4, expected TRIA7, QUAD9"),
        ("\"SLAB\"", "\"SLAP\"", "no cell group `SLAP`; did you mean SLAB?"),
        ("[0, 1, 1]", "[1, 0, 0]", "the generatrix is along pipe cell RUN"),
        ("\"INLET\"", "\"F\"", "node F, which is inside a line"),
        ("[0, 0, 1]", "[2, 0, 0]", "axis is along cell TIE"),
        ("area = 0.01", "area = 0,01", "line 18: `area = 0,01` is not valid TOML"),
    ] {
        sandbox.write("m.toml", sandbox.text("mixed.toml").replacen(from, to, 1)).refuses(
            1,
            "cloud mixed.mail --model m.toml -o c.vtu",
            said,
        );
    }
}

#[test]
fn a_count_of_sub_points_must_be_the_fields() {
    let sandbox = Sandbox::new();
    sandbox.write("fixtures/m.toml", sandbox.text("fixtures/frame.toml").replace("layers = 3", "layers = 4"));
    let stored = "cloud fixtures/frame.rmed --model fixtures/m.toml -o c.vtu";
    sandbox.refuses(1, stored, "cell M12 has 9 sub-points in the file, but 12 in the model");
    sandbox.ok("convert fixtures/frame.rmed flat.med");
    sandbox.refuses(
        1,
        "cloud flat.med --model fixtures/m.toml -o c.vtu",
        "has 9 sub-points on cell M12, but the model's DKT has 12",
    );
}

#[test]
fn without_a_model_sub_points_stay_at_their_gauss_point_and_the_lines_to_write_are_shown() {
    let sandbox = Sandbox::new();
    let lines = "groups = [\"VAULT\"]\nmodelisation = \"DKT\"\nthickness = ...\nlayers = 3";
    sandbox.ok("convert fixtures/frame.rmed flat.med --time 1");
    sandbox.says("cloud flat.med -o c.vtu", lines);
    let point = sandbox.table("table flat.med --field SIEF_ELGA").only("MAILLE", "M12").only("POINT", 1);
    assert_eq!(point.positions(), [point.positions()[0]; 9]);
    let start = sandbox.ok("model flat.med").out;
    assert!(
        start.lines().all(|line| line.is_empty() || line.starts_with('#'))
            && start.contains(&lines.replace('\n', "\n# ")),
        "{start}"
    );
}

#[test]
fn code_asters_keywords_are_aliases_and_the_last_entry_wins_whole() {
    let sandbox = Sandbox::new();
    sandbox.write("m.mail", square(2).text()).write(
        "m.toml",
        "[[elements]]\nMODELISATION = 'DKT'\nEPAIS = 2\nCOQUE_NCOU = 2\nEXCENTREMENT = 1\n[[elements]]\nMAILLE = \
         'M2'\nmodelisation = 'DST'\nEPAIS = 1",
    );
    let first = sandbox.table("table m.mail --model m.toml --point 1");
    assert_eq!(first.only("MAILLE", "M1").column("COOR_Z"), [0.0, 0.5, 1.0, 1.0, 1.5, 2.0]);
    assert_eq!(first.only("MAILLE", "M2").column("COOR_Z"), [-0.5, 0.0, 0.5]);
}

#[test]
fn an_axisymmetric_shell_weighs_by_its_radius() {
    let sandbox = Sandbox::new();
    sandbox.write("m.mail", Mail::default().pipe("", 1, |t| [3.0, 2.0 * t, 0.0]).text());
    let table = sandbox
        .write("m.toml", "[[elements]]\nmodelisation = 'COQUE_AXIS'\nthickness = 0.5")
        .table("table m.mail --model m.toml --weights");
    assert_close(table.only("POINT", 1).column("COOR_X"), [2.75, 3.0, 3.25], 1e-14);
    assert_close([table.column("W").iter().sum()], [3.0 * 2.0 * 0.5], 1e-14);
}

#[test]
fn vertical_beams_and_pipes_take_opposite_default_axes() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "m.mail",
        Mail::default().pipe("", 1, |t| [0.0, 0.0, t]).cell("", "SEG2", &[[0.0; 3], [0.0, 0.0, 1.0]]).text(),
    );
    sandbox.write(
        "m.toml",
        format!("{PIPE}[[elements]]\nmodelisation = 'POU_D_EM'\nfibres = 'F'\n[fibres.F]\npoints = [[1, 2, 1]]"),
    );
    let table = sandbox.table("table m.mail --model m.toml --point 1 --sub-point 1");
    assert_close([table.column("COOR_X"), table.column("COOR_Y")].concat(), [0.0, -2.0, -0.5, 1.0], 1e-14);
}

#[test]
fn branches_and_loops_are_cut_into_lines_with_a_warning() {
    let sandbox = Sandbox::new();
    let tee = Mail::default().pipe("", 2, |t| [20.0 * t, 0.0, 0.0]).pipe("", 1, |t| [10.0, 0.0, 9.0 * t]);
    let ring = Mail::default().pipe("", 8, |t| [9.0 * (2.0 * PI * t).cos(), 9.0 * (2.0 * PI * t).sin(), 0.0]);
    for (mesh, said, length) in
        [(tee, "pipes branch or change direction at N2", 29.0), (ring, "closed loop", 18.0 * PI)]
    {
        sandbox.write("m.mail", mesh.text()).write("m.toml", PIPE).says("table m.mail --model m.toml", said);
        let volume: f64 = sandbox.table("table m.mail --model m.toml --weights").column("W").iter().sum();
        assert_close([volume / (0.75 * PI)], [length], 0.05);
    }
}

#[test]
fn structural_elements_need_no_model_and_give_one() {
    let sandbox = Sandbox::new();
    let stored = sandbox.table("table structural.med");
    // Each value in the sample is x + 10 y + 100 z at its own sub-point.
    assert_close(stored.column("SIXX"), stored.positions().iter().map(|at| at.x + 10.0 * at.y + 100.0 * at.z), 1e-12);
    sandbox
        .write("saved.toml", sandbox.ok("model structural.med").out)
        .says("convert structural.med flat.med", "flattened");
    let flat = sandbox.table("table flat.med --model saved.toml");
    assert_close(flat.positions().iter().flatten().copied(), stored.positions().iter().flatten().copied(), 1e-14);
    assert_eq!(flat.column("SIXX"), stored.column("SIXX"));
    sandbox.refuses(1, "table structural.med --frame global -o t.csv", "its reference direction is unknown");
}

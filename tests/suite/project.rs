//! The options of `eval` and `project`.

use std::f64::consts::PI;

use crate::meshes::{Mail, cube, square};
use crate::sandbox::{Sandbox, assert_close};

fn source(mesh: Mail, field: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("s.mail", mesh.text()).ok(&format!("eval s.mail -o s.med --name F {field}"));
    sandbox
}

#[test]
fn points_outside_are_counted_and_never_silently_zero() {
    let sandbox = source(square(2), "--on nodes --set T=1");
    sandbox.write("t.mail", square(2).moved(|[x, y, z]| [x + 0.5, y, z]).text());
    sandbox.says(
        "project s.med t.mail -o t.med",
        "3 of 9 points are outside the source, by up to 0.5; they take the nearest",
    );
    assert_eq!(sandbox.table("table t.med").column("T"), [1.0; 9]);
    let far = |options: &str| {
        sandbox.table(&format!("project s.med t.mail --max-distance 0.1 {options}")).only("COOR_X", 1.5)
    };
    assert_close(far("").column("T"), [f64::NAN; 3], 0.0);
    assert_eq!([far("--fill -9 --distance").column("T"), far("--distance").column("DISTANCE")], [[-9.0; 3], [0.5; 3]]);
    sandbox.ok("project s.med t.mail --max-distance 0.1 -o t.med");
    assert_eq!(sandbox.table("table t.med").rows.len(), 6);
}

#[test]
fn a_coarse_ring_sampled_on_the_true_circle_gives_the_nearest_value_and_the_gap() {
    let at =
        |radius: f64, eighths: f64| [radius * (eighths * PI / 4.0).cos(), radius * (eighths * PI / 4.0).sin(), 0.0];
    let ring = (0..8).map(f64::from).fold(Mail::default(), |mesh, k| {
        mesh.cell("", "QUAD4", &[at(0.5, k), at(1.0, k), at(1.0, k + 1.0), at(0.5, k + 1.0)])
    });
    let sandbox = source(ring, "--on nodes --set T=X");
    let [x, y, _] = at(1.0, 0.5);
    sandbox.write("t.csv", format!("X,Y\n{x},{y}")).says("project s.med t.csv -o t.vtu", "by up to 0.07612");
    assert_close(sandbox.table("project s.med t.csv").column("T"), [x * (PI / 8.0).cos()], 1e-14);
}

#[test]
fn millimetres_against_metres_show_both_boxes_either_way() {
    let sandbox = source(cube(1), "--on nodes --set T=1");
    for scale in [1000.0, 0.001] {
        sandbox.write("t.mail", cube(2).moved(|point| point.map(|x| x * scale)).text());
        sandbox.says(
            "project s.med t.mail -o t.med",
            &format!("source: X 0 to 1, Y 0 to 1, Z 0 to 1\n  target: X 0 to {scale}"),
        );
    }
    assert!(!sandbox.ok("project s.med s.mail -o t.med").said.contains("warning"));
}

#[test]
fn times_are_interpolated_and_extended_only_on_request() {
    let sandbox = source(cube(1), "--on cells --set T=INST^2 --time 1,2,4");
    let at = |options: &str| sandbox.table(&format!("project s.med s.mail {options}")).column("T");
    assert_eq!(at("--time 1.5,3,4"), [2.5, 10.0, 16.0]);
    assert_eq!([at("--time 0,5 --extend constant"), at("--time 0,5 --extend linear")], [[1.0, 16.0], [-2.0, 22.0]]);
    sandbox.refuses(1, "project s.med s.mail --time 5 -o t.med", "runs from time 1 to 4, so it has no value at 5");
}

#[test]
fn zones_keep_facing_parts_apart() {
    let sheets = |gap: f64| {
        Mail::default().block("LOW", [0.0, 0.0, 1.0], [1.0, 1.0, 1.0], [1, 1, 0]).block(
            "HIGH",
            [0.0, 0.0, gap],
            [1.0, 1.0, gap],
            [1, 1, 0],
        )
    };
    let sandbox = source(sheets(2.0), "--on nodes --set T=Z");
    sandbox.write("t.mail", sheets(1.1).text());
    assert_eq!(sandbox.table("project s.med t.mail --onto cells").column("T"), [1.0, 1.0]);
    assert_eq!(
        sandbox.table("project s.med t.mail --onto cells --zone LOW=LOW --zone HIGH=HIGH").column("T"),
        [1.0, 2.0]
    );
    assert_eq!(sandbox.table("project s.med t.mail --onto cells --zone LOW=LOW --zone HIGH=LOW").column("T"), [2.0]);
}

#[test]
fn a_node_of_two_zones_goes_to_the_last_unless_that_is_far() {
    let halves = Mail::default().block("LEFT", [0.0; 3], [1.0; 3], [1; 3]).block(
        "RIGHT",
        [1.0, 0.0, 0.0],
        [3.0, 1.0, 1.0],
        [1; 3],
    );
    let sandbox = source(halves, "--on cells --set T=X");
    let at = |mail: Mail, x: &f64| mail.cell("ALL", "POI1", &[[*x, 0.5, 0.5]]);
    // A tenth of RIGHT's depth is 0.2. The last node is far from both.
    sandbox.write("t.mail", [0.79, 0.81, 1.5, 9.0].iter().fold(Mail::default(), at).text());
    let values = |options: &str| {
        sandbox.table(&format!("project s.med t.mail --zone LEFT=ALL --zone RIGHT=ALL {options}")).column("T")
    };
    assert_close(values(""), [0.5, 2.0, 2.0, 0.5], 0.0);
    assert_close(values("--max-distance 0.1"), [0.5, 0.5, 2.0, f64::NAN], 0.0);
}

#[test]
fn the_case_follows_the_highest_dimension_unless_it_is_given() {
    let sandbox = source(
        cube(1).block("", [0.0; 3], [1.0, 1.0, 0.0], [1, 1, 0]).cell("", "SEG2", &[[0.0; 3], [1.0, 0.0, 0.0]]),
        "--on nodes --set T=X+2*Y+4*Z",
    );
    sandbox.write("t.csv", "0.5 0.5 0.5");
    let values = ["", "--case 2.5D", "--case 2d", "--case 1.5D"]
        .map(|case| sandbox.table(&format!("project s.med t.csv {case}")).column("T")[0]);
    assert_close(values, [3.5, 1.5, 1.5, 0.5], 1e-14);
}

#[test]
fn a_point_in_a_cell_without_values_gets_none() {
    let sandbox =
        source(cube(1).block("BARE", [1.0, 0.0, 0.0], [2.0, 1.0, 1.0], [1; 3]), "--group ALL --on cells --set T=5");
    sandbox
        .write("t.csv", "X,Y,Z\n0.5,0.5,0.5\n1.5,0.5,0.5")
        .says("project s.med t.csv -o o.csv", "1 of 2 points are in source cells that the field does not cover");
    assert_close(sandbox.table("project s.med t.csv").column("T"), [5.0, f64::NAN], 0.0);
}

#[test]
fn an_axisymmetric_result_turns_round_any_axis_with_its_shear() {
    let sandbox =
        source(square(1), "--on nodes --set SIXX=1 --set SIYY=2 --set SIZZ=3 --set SIXY=4 --set DX=X --set DY=7");
    for (axis, [a, b, c]) in [("x", ["Y", "Z", "X"]), ("y", ["Z", "X", "Y"]), ("z", ["X", "Y", "Z"])] {
        let table = sandbox
            .write("t.csv", format!("{a},{b},{c}\n0.3,-0.4,0.5"))
            .table(&format!("project s.med t.csv --axisymmetric {axis}"));
        let term = |(p, q): (&str, &str)| table.column(&format!("SI{}{}", p.min(q), p.max(q)))[0];
        assert_close([a, b, c].map(|along| table.column(&format!("D{along}"))[0]), [0.3, -0.4, 7.0], 1e-14);
        assert_close(
            [(a, a), (b, b), (c, c), (a, b), (a, c), (b, c)].map(term),
            [2.28, 1.72, 2.0, 0.96, 2.4, -3.2],
            1e-14,
        );
    }
}

#[test]
fn pipes_and_every_other_section_take_a_temperature_in_any_output() {
    let sandbox =
        source(Mail::default().block("", [-1.0; 3], [4.0; 3], [2; 3]), "--on nodes --set T=X+2*Y+3*Z+INST --time 0,1");
    let project = "project s.med mixed.mail --model mixed.toml --family MATER";
    let table = sandbox.table(project);
    assert_close(
        table.column("T"),
        table.positions().iter().zip(table.column("INST")).map(|(at, time)| at.x + 2.0 * at.y + 3.0 * at.z + time),
        1e-13,
    );
    sandbox.ok(&format!("{project} -o t.med"));
    assert_eq!(sandbox.table("table t.med --model mixed.toml"), table);
    sandbox.ok(&format!("{project} --ascii -o t.pvd"));
    assert_eq!(sandbox.array("t_0001.vtu", "F"), table.only("NUME_ORDRE", 2).column("T"));
    sandbox.refuses(1, "project t.med s.mail -o back.med", "sub-points, which cannot be a source");
}

#[test]
fn sensors_keep_their_labels() {
    let sandbox = source(cube(1), "--on points --set T=X>0.5");
    sandbox.write("t.csv", "Sondes\nrepère;X;Y;Z;voie\n\"T;1\";0,9;0,1;0,1;07\n");
    let table = sandbox.table("project s.med t.csv");
    assert_eq!(table.header.join(" "), "CHAM_GD NOEUD repère voie COOR_X COOR_Y COOR_Z T");
    assert_eq!(table.rows, [["F", "N1", "T;1", "07", "0.9", "0.1", "0.1", "1.0"]]);
    sandbox.write("t.csv", b"name,X,Y\nrep\xe8re,0,0").says("project s.med t.csv -o o.csv", "read as Windows-1252");
    sandbox.write("t.csv", "name,X,Y\nA,1,1\nTotal,1,1").says("project s.med t.csv -o o.csv", "labelled `Total`");
}

#[test]
fn a_formula_without_a_value_is_an_error() {
    let sandbox = source(cube(1), "--on nodes --set T=1");
    sandbox.refuses(
        1,
        "eval s.med --name G --on nodes --set T=1/X -o g.med",
        "`1/X` has no finite value at [0.0, 0.0, 0.0]",
    );
    sandbox.refuses(1, "eval s.med --name F --on nodes --set T=1 -o g.med", "there is a field F already");
    sandbox.refuses(2, "eval s.med --name G --on nodes --set 1 -o g.med", "expected a new component and its formula");
}

#[test]
fn points_without_a_height_are_not_put_into_a_solid_in_silence() {
    let sandbox = Sandbox::new();
    sandbox.ok("eval fixtures/block.mail --name T --on nodes --set T=Z -o heat.med");
    sandbox.write("points.csv", "X;Y;Altitude\n0,1;0,1;0,1\n");
    sandbox.says("project heat.med points.csv -o o.csv", "no column Z, so its points are put at Z = 0");
}

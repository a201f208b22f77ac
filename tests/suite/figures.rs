//! Section forces, integrals, resultants, lines, summaries and differences, against closed forms.

use std::f64::consts::PI;

use nalgebra::Rotation3;

use crate::meshes::{Mail, cube, square};
use crate::places::{FRAME, beam};
use crate::post::{STUDY, plate, rotations, tube};
use crate::sandbox::{Sandbox, assert_close};

/// A unit cube with a nodal field.
fn block(settings: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let mesh = cube(2).cell("FLOOR", "QUAD4", &[[0.0; 3], [0.5, 0.0, 0.0], [0.5, 0.5, 0.0], [0.0, 0.5, 0.0]]);
    sandbox.write("m.mail", mesh.mark("CORNER", [1.0; 3]).mark("ORIGIN", [0.0; 3]).text());
    sandbox.ok(&format!("eval m.mail --on nodes {settings} -o r.med"));
    sandbox
}

#[test]
fn a_plate_carries_the_moment_of_its_stresses() {
    for turn in rotations() {
        let table = plate(turn).table(&format!("table {STUDY} --section-forces --time 1"));
        let along = table.positions().into_iter().map(|position| (turn.inverse() * position).x);
        assert_close(table.column("MXX"), along.map(|x| 100.0 * (1.0 + x) * 0.2_f64.powi(3) / 12.0), 1e-13);
        assert_close(table.column("NXX"), [0.0; 16], 1e-13);
        assert_eq!(table.texts("NOM_CHAM")[0], "EFGE_ELGA");
    }
}

#[test]
fn a_tube_carries_a_moment_and_a_torque_at_its_mean_radius() {
    let table =
        tube(Rotation3::identity()).table(&format!("table {STUDY} --section-forces --cell 1 --point 1 --time 1"));
    let [mean, wall] = [0.9_f64, 0.2];
    // The generatrix is Y, and the local z is opposite to it.
    let expected = [0.0, 0.0, 0.0, -2.0 * 2.0 * PI * mean.powi(2) * wall, -50.0 * PI * mean.powi(3) * wall, 0.0];
    assert_close(["N", "VY", "VZ", "MT", "MFY", "MFZ"].map(|name| table.column(name)[0]), expected, 1e-12);
}

#[test]
fn fibres_carry_forces_together_or_by_group() {
    let sandbox = beam();
    let forces = |options: &str| {
        let table = sandbox.table(&format!("table {STUDY} --section-forces --time 1 {options}"));
        ["N", "MFY", "MFZ"].map(|name| table.column(name)[0])
    };
    assert_close(forces(""), [250.0, 42.0, -4.0], 1e-12);
    assert_close(forces("--on nodes --node N2"), [250.0, 42.0, -4.0], 1e-12);
    assert_close(forces("--fibre-group ROD"), [210.0, 42.0, 0.0], 1e-12);
    sandbox.refuses(1, "table r.med --section-forces", "--model");
    sandbox.refuses(2, &format!("table {STUDY} --section-forces --sub-point 1"), "it sums the whole section");
    sandbox.refuses(2, &format!("table {STUDY} --section-forces --frame global"), "their elements' axes");
    sandbox.ok(&format!("convert {STUDY} one.med --sub-point 1"));
    sandbox.refuses(1, "table one.med --model m.toml --section-forces", "a single sub-point");
}

#[test]
fn integrals_are_exact_and_never_add_areas_to_volumes() {
    let sandbox = block("--name F --set A=X*Y+INST --time 0,1");
    let whole = sandbox.table("integrate r.med");
    assert_close([whole.column("VOL"), whole.column("MOYE_A")].concat(), [1.0, 1.0, 0.25, 1.25], 1e-14);
    let both = "integrate r.med --group ALL --group FLOOR --time 0";
    assert_eq!(sandbox.table(both).texts("GROUP_MA"), ["ALL", "FLOOR", "UNION_GROUP_MA"]);
    assert_close(sandbox.table(both).column("INTE_A"), [0.25, 1.0 / 64.0, 0.25], 1e-14);
    sandbox.says(both, "warning: UNION_GROUP_MA is integrated over volumes alone");
    sandbox.refuses(1, "integrate r.med --group CORNER", "--resultant");

    sandbox.write("s.mail", square(1).text()).ok("eval s.mail --name F --on nodes --set A=1 -o s.med");
    sandbox.says("integrate s.med", "taken to be plane");
    sandbox.write("s.toml", "[[elements]]\nmodelisation = 'AXIS'");
    assert_close(sandbox.table("integrate s.med --model s.toml").column("VOL"), [0.5], 1e-14);
}

#[test]
fn the_share_that_yielded_is_weighted_by_the_fibres() {
    let sandbox = beam();
    let table = sandbox.table(&format!("integrate {STUDY} --set YIELDED=SIXX>50"));
    assert_close(table.column("MOYE_YIELDED"), [0.2, 0.2, 0.6], 1e-14);
    assert_close(sandbox.table(&format!("integrate {STUDY} --where SIXX>300")).column("VOL"), [0.0, 2.0, 2.0], 1e-14);
    sandbox.refuses(1, "integrate r.med", "weights of the points of SIEF_ELGA are unknown");
}

#[test]
fn a_resultant_takes_moments_about_a_point() {
    let sandbox = block("--name REAC_NODA --set DX=0 --set DY=0 --set DZ=10*X --set DRX=1 --set DRY=0 --set DRZ=0");
    let table = sandbox.table("integrate r.med --resultant --about 0,3,0 --group CORNER --group ORIGIN");
    assert_eq!(table.texts("GROUP_NO"), ["CORNER", "ORIGIN", "UNION_GROUP_NO"]);
    let found = ["RESULT_Z", "MOMENT_X", "MOMENT_Y"].map(|name| table.column(name)).concat();
    assert_close(found, [10.0, 0.0, 10.0, -19.0, 1.0, -18.0, -10.0, 0.0, -10.0], 1e-14);
    sandbox.refuses(1, &format!("integrate {FRAME} --field SIEF_ELGA --resultant"), "forces on nodes");
    sandbox.says(&format!("integrate {FRAME} --field DEPL --resultant"), "a motion");
}

#[test]
fn a_line_leaves_out_what_is_outside_and_runs_on_across_a_gap() {
    let sandbox = Sandbox::new();
    let mesh = cube(1).block("FAR", [3.0, 0.0, 0.0], [4.0, 1.0, 1.0], [1; 3]);
    sandbox.write("m.mail", mesh.text()).ok("eval m.mail --name F --on points --set A=2*X+Y -o r.med");
    let line = "line r.med --from -1,0.5,1 --to 4,0.5,1 --points 6";
    let table = sandbox.table(&format!("{line} --set B=A-X"));
    assert_close(table.column("ABSC_CURV"), [0.0, 1.0, 3.0, 4.0], 1e-14);
    assert_close(table.column("B"), [0.5, 1.5, 3.5, 4.5], 1e-12);
    sandbox.says(line, "2 of 6 points are outside");
    sandbox.refuses(1, &format!("{line} --linearise"), "one unbroken wall");
    sandbox.refuses(1, "line r.med --from 0,2,0 --to 1,3,0", "the nearest node is N4 at (0, 1, 0), 1 from the line");
    sandbox.refuses(2, "line r.med --from 0,0,0 --to 0,0,0", "two different");
}

#[test]
fn a_line_on_a_shell_takes_one_face_and_must_lie_on_it() {
    let sandbox = plate(Rotation3::identity());
    let line = format!("line {STUDY} --time 1 --points 3 --from 0,0.3,0");
    let top = sandbox.table(&format!("{line} --to 1,0.7,0 --layer 2 --level top"));
    assert_close(top.column("SIXX"), [10.0, 15.0, 20.0], 1e-12);
    assert_eq!(sandbox.table(&format!("{line} --to 1,0.7,1 --section-forces")).rows.len(), 1);
    sandbox.refuses(1, &format!("{line} --to 1,0.7,0"), "a line takes one");
}

#[test]
fn linearisation_parts_membrane_from_bending() {
    let zeros = "--set SIYY=0 --set SIZZ=0 --set SIXZ=0 --set SIYZ=0";
    let sandbox = block(&format!("--name SIGM --set SIXX=8*(Z-0.5) --set SIXY=3*abs(4*Z-2)/2 {zeros}"));
    let table = sandbox.table("line r.med --from 0.3,0.3,0 --to 0.3,0.3,1 --points 5 --linearise");
    assert_eq!(table.texts("QUANTITE"), ["MOMENT_0", "MOMENT_1", "MOYE_INT", "MOYE_EXT"]);
    assert_close(table.column("SIXX"), [0.0, 8.0, -4.0, 4.0], 1e-12);
    assert_close(table.column("TRESCA"), [3.0, 8.0, 5.0, 5.0], 1e-12);
}

#[test]
fn a_summary_has_the_extremes_of_the_table() {
    let sandbox = Sandbox::new();
    let summary = sandbox.table(&format!("summary {FRAME}"));
    for group in ["PIPE", "VAULT", "BEAM"] {
        for (extreme, component) in [("max", "VMIS"), ("min", "SIXX")] {
            let options = format!("--group {group} --derive von-mises --top 1 --by {component} --envelope {extreme}");
            let worst = sandbox.table(&format!("table {FRAME} --field SIEF_ELGA {options}"));
            let ours =
                summary.only("GROUP_MA", group).only("NOM_CMP", component).only("EXTREMA", extreme.to_uppercase());
            assert_eq!(ours.texts("VALE"), worst.texts(component));
            for column in ["INST", "MAILLE", "POINT", "SOUS_POINT", "COOR_Z"] {
                assert_eq!(ours.texts(column), worst.texts(column), "{group} {column}");
            }
        }
    }
    assert!(!summary.only("GROUP_NO", "TIP").only("NOM_CMP", "NORME").rows.is_empty());
}

#[test]
fn a_summary_fits_a_terminal_whatever_the_names() {
    let sandbox = Sandbox::new();
    let long = "LONG".repeat(40);
    let mesh = Mail::default().block("PART", [0.0; 3], [1.0; 3], [1; 3]).block("", [1.0; 3], [2.0; 3], [1; 3]);
    sandbox.write("m.mail", mesh.text()).ok(&format!("eval m.mail --name {long} --on nodes --set {long}=X -o r.vtu"));
    let text = sandbox.ok("summary r.vtu").out;
    assert!(text.lines().all(|line| line.chars().count() <= 120), "{text}");
    assert!(text.contains("TOUT") && text.contains("PART") && text.contains("= 2, N"), "{text}");
}

#[test]
fn a_difference_is_measured_against_the_first_and_written() {
    let sandbox = block("--name F --set A=-10*X --set B=1 --time 1,2");
    sandbox.ok("eval m.mail --on nodes --name F --set B=1+X*Y*Z*INST/2 --set A=-10*X --time 1,2 -o b.med");
    let outcome = sandbox.ok("diff r.med b.med --tolerance 0.1 -o d.vtu");
    let found: Vec<&str> = outcome.out.lines().last().unwrap().split_whitespace().collect();
    assert_eq!(found, ["F", "B", "1", "0.1", "N27", "(1,", "1,", "1)", "2"]);
    assert_eq!(sandbox.table("table d.vtu --group CORNER").column("B"), [1.0]);
    assert_eq!(sandbox.run("diff r.med b.med --tolerance 0.099").status, Some(3));
    sandbox.ok("diff r.med b.med --tolerance 0 --group FLOOR");
    sandbox.ok("convert r.med same.pvd");
    sandbox.ok("diff r.med same.pvd --tolerance 0");
}

#[test]
fn what_only_one_result_has_is_beyond_any_tolerance() {
    let sandbox = block("--name F --set A=1 --set B=1 --time 1,2");
    sandbox.ok("eval r.med --on nodes --name G --set A=1 -o more.med");
    sandbox.ok("convert r.med step.med --time 2");
    sandbox.ok("convert r.med cut.med --component A");
    sandbox.ok("convert r.med part.med --where X>0");
    for (other, said) in
        [("more", "G is only in"), ("step", "steps at 1"), ("cut", "components B"), ("part", "one only")]
    {
        let outcome = sandbox.run(&format!("diff r.med {other}.med --tolerance 1e9"));
        assert!(outcome.status == Some(3) && (outcome.said + &outcome.out).contains(said), "{other}");
    }
    sandbox.refuses(1, "diff r.med fixtures/frame.rmed", "different meshes");
    sandbox.ok("convert r.med far.med --scale 2");
    sandbox.says("diff r.med far.med", "not at the same places");
    sandbox.ok(&format!("convert {FRAME} turned.med --frame global"));
    sandbox.says("diff fixtures/frame.rmed turned.med", "turned axes");
}

//! From Gauss points to nodes, and what must not be averaged there in silence.

use nalgebra::Rotation3;

use crate::meshes::{Mail, cube};
use crate::post::{STUDY, plate, rotations, study};
use crate::sandbox::{Sandbox, assert_close};

const DKT: &str = "[[elements]]\nmodelisation = 'DKT'\nthickness = 0.2\nlayers = 1\ndirection = [0, 1, 0]";
const FLOOR: [[f64; 3]; 4] = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]];

/// Two blocks side by side, in tension and in compression, with a skin on the face between them.
fn two_blocks() -> Sandbox {
    let face = [[1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [1.0, 1.0, 1.0], [1.0, 0.0, 1.0]];
    let mesh = Mail::default().block("LEFT BOTH", [0.0; 3], [1.0; 3], [1; 3]);
    let mesh = mesh.block("BOTH", [1.0, 0.0, 0.0], [2.0, 1.0, 1.0], [1; 3]).cell("SKIN", "QUAD4", &face);
    let sandbox = Sandbox::new();
    sandbox.write("m.mail", mesh.mark("SEAM", face[0]).mark("END", [2.0, 0.0, 0.0]).text());
    let zeros = "--set SIYY=0 --set SIZZ=0 --set SIXY=0 --set SIXZ=0 --set SIYZ=0";
    sandbox
        .ok(&format!("eval m.mail --name SIEF_ELGA --on points --group BOTH --set SIXX=10-14*(X>1) {zeros} -o r.med"));
    sandbox
}

/// A floor, and another plate that shares its edge at X = 1.
fn two_plates(second: [[f64; 3]; 4], model: &str) -> Sandbox {
    let mesh = Mail::default().cell("FLOOR", "QUAD4", &FLOOR).cell("OTHER", "QUAD4", &second);
    study(mesh, Rotation3::identity(), model, ["1", "2", "0", "0", "0", "0"])
}

#[test]
fn a_linear_field_comes_to_the_nodes_exactly_at_each_sub_point() {
    for turn in rotations() {
        let sandbox = plate(turn);
        for location in ["cell-nodes", "nodes"] {
            let line = format!("table {STUDY} --on {location} --time 1");
            let table = sandbox.table(&line);
            let heights = table.column("SOUS_POINT").into_iter().map(|rank| [-10, -5, 0, 0, 5, 10][rank as usize - 1]);
            let along = table.positions().into_iter().map(|position| (turn.inverse() * position).x);
            assert_close(table.column("SIXX"), heights.zip(along).map(|(h, x)| f64::from(h) * (1.0 + x)), 1e-11);
            assert!(!sandbox.ok(&line).said.contains("warning"));
        }
    }
}

#[test]
fn a_face_of_a_shell_is_put_on_its_mesh() {
    let sandbox = plate(Rotation3::identity());
    let top = "--layer -1 --level top --time 1 --component SIXX";
    sandbox.ok(&format!("convert {STUDY} n.med --on nodes {top}"));
    let table = sandbox.table("table n.med");
    assert_close(table.column("SIXX"), table.column("COOR_X").iter().map(|x| 10.0 * (1.0 + x)), 1e-12);
    sandbox.ok(&format!("convert {STUDY} e.vtu --on cell-nodes {top} --ascii"));
    assert_close(sandbox.array("e.vtu", "SIEF_ELGA"), table.column("SIXX"), 1e-12);
    sandbox.ok(&format!("convert {STUDY} g.med {top}"));
    assert_eq!(
        sandbox.table("table g.med").column("SIXX"),
        sandbox.table(&format!("table {STUDY} {top}")).column("SIXX")
    );

    sandbox.refuses(1, &format!("convert {STUDY} x.vtu --on nodes"), "several sub-points at each node");
    sandbox.ok(&format!("convert {STUDY} x.med --on nodes --envelope max --time 1"));
    assert_close(sandbox.table("table x.med").column("SIXX"), table.column("SIXX"), 1e-12);
}

#[test]
fn the_mean_of_invariants_is_not_the_invariant_of_the_mean() {
    let sandbox = two_blocks();
    let seam = "table r.med --on nodes --group SEAM --derive von-mises";
    assert_close(sandbox.table(seam).column("VMIS"), [3.0], 1e-12);
    assert_close(sandbox.table(&format!("{seam} --average invariants")).column("VMIS"), [7.0], 1e-12);
    sandbox.refuses(2, "table r.med --derive von-mises --average invariants", "needs --on nodes");
}

#[test]
fn a_mean_is_of_the_chosen_cells_or_else_of_those_round_the_chosen_nodes() {
    let sandbox = two_blocks();
    let at = |place: [f64; 3], options: &str| {
        sandbox.table(&format!("table r.med --on nodes {options}")).near(place).column("SIXX")
    };
    let seam = [1.0, 0.0, 0.0];
    for (options, expected) in [
        ("--node N2", 3.0),
        ("--at 1.1,0,0", 3.0),
        ("--box 0.9,0,0,1.1,0,0", 3.0),
        ("--group SKIN", 3.0),
        ("--group LEFT", 10.0),
        ("--group LEFT --node N2", 10.0),
        ("--group LEFT --group END", 10.0),
        ("--cell M2", -4.0),
    ] {
        assert_close(at(seam, options), [expected], 1e-12);
    }
    assert_close(at([2.0, 0.0, 0.0], "--group LEFT --group END"), [-4.0], 1e-12);
    assert_close(sandbox.table("table r.med --on cell-nodes --group SEAM").column("SIXX"), [10.0, -4.0], 1e-12);
    sandbox.ok("convert r.med skin.med --group SKIN --on nodes");
    assert_close(sandbox.table("table skin.med").column("SIXX"), [3.0; 4], 1e-12);
}

#[test]
fn a_fold_is_turned_or_warned_of() {
    let wall = [[1.0, 0.0, 0.0], [1.0, 0.0, -1.0], [1.0, 1.0, -1.0], [1.0, 1.0, 0.0]];
    let sandbox = two_plates(wall, DKT);
    let edge = format!("table {STUDY} --on nodes --level top --node N2 --time 1");
    sandbox.says(&edge, "axes differ, by up to 90 degrees at node N2");
    sandbox.says("table r.med --on nodes --level top", "axes differ, by up to 90 degrees");
    sandbox.says(&format!("table {STUDY} --on nodes --section-forces"), "axes differ");
    sandbox.says(&format!("convert {STUDY} m.vtu --on cell-nodes --level top"), "--discontinuous");
    for remedy in ["--frame global", "--group FLOOR", "--derive von-mises --average invariants --component VMIS"] {
        assert!(!sandbox.ok(&format!("{edge} {remedy}")).said.contains("warning"), "{remedy}");
    }
    let turned = sandbox.table(&format!("{edge} --frame global"));
    assert_close(["SIXX", "SIYY", "SIZZ"].map(|name| turned.column(name)[0]), [1.0; 3], 1e-12);
}

#[test]
fn level_plates_are_warned_of_when_their_directions_or_their_normals_differ() {
    let beside = FLOOR.map(|[x, y, z]| [x + 1.0, y, z]);
    let top = format!("table {STUDY} --on nodes --level top");
    let askew = format!("{DKT}\n{}\ngroups = ['OTHER']", DKT.replace("[0, 1, 0]", "[1, 1, 0]"));
    let sandbox = two_plates(beside, &askew);
    sandbox.says(&top, "by up to 45 degrees");
    sandbox.says("table r.med --on nodes --level top", "taken to be the same");

    let flipped = [beside[0], beside[3], beside[2], beside[1]];
    two_plates(flipped, DKT).says(&format!("{top} --frame global"), "unlike places in the section");
}

#[test]
fn unlike_sections_have_no_mean_and_a_grid_is_not_averaged_with_its_slab_in_silence() {
    let mesh = Mail::default().cell("SLAB", "QUAD4", &FLOOR).cell("BARS", "QUAD4", &FLOOR);
    let grid = "[[elements]]\ngroups = ['BARS']\nmodelisation = 'GRILLE_EXCENTRE'\nsection = 0.01\noffset = -0.05\n\
                direction = [0, 1, 0]";
    let sandbox = study(mesh, Rotation3::identity(), &format!("{DKT}\n{grid}"), ["1", "0", "0", "0", "0", "0"]);
    sandbox.refuses(1, &format!("table {STUDY} --on nodes"), "cells of 3 and of 1 sub-points meet");
    sandbox.says(&format!("table {STUDY} --on nodes --sub-point 1"), "unlike places");
    sandbox.says(&format!("table {STUDY} --on nodes --section-forces"), "unlike places");
    let bars = sandbox.table(&format!("table {STUDY} --section-forces --group BARS --point 1 --time 1"));
    assert_close([bars.column("NXX")[0], bars.column("MXX")[0]], [0.01, -0.0005], 1e-15);
}

#[test]
fn means_and_sums_do_not_depend_on_the_threads() {
    let sandbox = Sandbox::new();
    sandbox.write("m.mail", cube(17).text());
    sandbox.ok("eval m.mail --name F --on points --set A=sin(40*X*Y)+exp(Z) -o r.med");
    for job in ["table r.med --on nodes --where A>1", "integrate r.med", "summary r.med -o -"] {
        assert_eq!(sandbox.ok(&format!("{job} --threads 1")).out, sandbox.ok(&format!("{job} --threads 5")).out);
    }
}

#[test]
fn a_projection_takes_its_source_to_the_nodes_first() {
    let sandbox = plate(Rotation3::identity());
    sandbox.write("gauges.csv", "X,Y,Z\n0.1,0.3,0\n0.6,0.9,0\n");
    for on in ["nodes", "cell-nodes"] {
        let table = sandbox.table(&format!("project r.med gauges.csv --on {on} --layer -1 --level top --time 1"));
        assert_close(table.column("SIXX"), [11.0, 16.0], 1e-12);
    }
    sandbox.refuses(1, "project r.med gauges.csv --on nodes -o t.csv", "a source takes one");
    sandbox.refuses(2, "project r.med gauges.csv --on points -o t.csv", "--onto is for the target");

    let sandbox = two_blocks();
    sandbox.write("seam.csv", "X,Y,Z\n1,0.5,0.5\n");
    let at_seam = |options: &str| sandbox.table(&format!("project r.med seam.csv --on nodes {options}")).column("A");
    assert_close(at_seam("--set A=VMIS"), [3.0], 1e-12);
    assert_close(at_seam("--set A=VMIS --average invariants"), [7.0], 1e-12);
    assert_close(at_seam("--set A=VMIS --source-group LEFT"), [10.0], 1e-12);
    assert_close(
        sandbox.table("line r.med --group SKIN --from 1,0,0 --to 1,1,1 --points 2").column("SIXX"),
        [3.0; 2],
        1e-12,
    );
}

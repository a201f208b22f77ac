//! Post-processing against closed forms: a plate and a tube in pure bending, turned at random.

use nalgebra::{Matrix3, Rotation3, Vector3};

use crate::meshes::{Mail, cube, square};
use crate::sandbox::{Sandbox, Table, assert_close};

const TERMS: [(&str, (usize, usize)); 6] =
    [("XX", (0, 0)), ("YY", (1, 1)), ("ZZ", (2, 2)), ("XY", (0, 1)), ("XZ", (0, 2)), ("YZ", (1, 2))];
pub const STUDY: &str = "r.med --model m.toml";

pub fn rotations() -> impl Iterator<Item = Rotation3<f64>> {
    let mut random = fastrand::Rng::with_seed(6);
    (0..3).map(move |_| Rotation3::new(Vector3::from_fn(|_, _| 4.0 * random.f64() - 2.0)))
}

/// The coordinate along one of the turned axes, as a formula.
fn along(turn: Rotation3<f64>, axis: usize) -> String {
    format!("(({:?})*X+({:?})*Y+({:?})*Z)", turn[(0, axis)], turn[(1, axis)], turn[(2, axis)])
}

pub fn study(mesh: Mail, turn: Rotation3<f64>, model: &str, stress: [&str; 6]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("m.mail", mesh.moved(|point| (turn * Vector3::from(point)).into()).text()).write("m.toml", model);
    let settings: String =
        TERMS.iter().zip(stress).map(|((term, _), formula)| format!(" --set SI{term}={formula}")).collect();
    sandbox.ok(&format!("eval m.mail --model m.toml --name SIEF_ELGA --on points --time 1,2,3 -o r.med{settings}"));
    sandbox
}

/// Two layers of 0.1, whose stress along the first side is 100 times the height, and -3 times that at time 2.
pub fn plate(turn: Rotation3<f64>) -> Sandbox {
    let model = format!(
        "[[elements]]\nmodelisation = 'DKT'\nthickness = 0.2\nlayers = 2\ndirection = {:?}",
        (turn * Vector3::new(1.0, 0.0, 0.4)).as_slice()
    );
    let stress = format!("100*{}*(1+{})*(1-4*(INST==2))", along(turn, 2), along(turn, 0));
    study(square(2), turn, &model, [&stress, "0", "0", "0", "0", "0"])
}

/// A tube of radius 1 along the first axis, bent about the third, with a hoop stress of 7 and a shear of 2.
pub fn tube(turn: Rotation3<f64>) -> Sandbox {
    let vector = turn * Vector3::y();
    let model = format!(
        "[[elements]]\nmodelisation = 'TUYAU_3M'\nradius = 1\nthickness = 0.2\nlayers = 2\nsectors = 8\ngeneratrix \
         = {{ at = 'IN', vector = {:?} }}",
        vector.as_slice()
    );
    let mesh = Mail::default().pipe("", 2, |t| [10.0 * t, 0.0, 0.0]).mark("IN", [0.0; 3]);
    study(mesh, turn, &model, [&format!("50*{}", along(turn, 1)), "7", "0", "2", "0", "0"])
}

fn assert_tensors(table: &Table, expected: impl Fn(Vector3<f64>) -> Matrix3<f64>) {
    for (term, place) in TERMS {
        assert_close(
            table.column(&format!("SI{term}")),
            table.positions().into_iter().map(|at| expected(at)[place]),
            1e-11,
        );
    }
}

#[test]
fn a_plates_global_stress_lies_along_its_side() {
    for turn in rotations() {
        let sandbox = plate(turn);
        let side = turn * Vector3::x();
        let table = sandbox.table(&format!("table {STUDY} --step 1 --frame global --axes"));
        assert_tensors(&table, |at| 100.0 * (turn.inverse() * at).z * (1.0 + at.dot(&side)) * side * side.transpose());
        assert_close(
            table.vectors(["AXIS_3_X", "AXIS_3_Y", "AXIS_3_Z"])[0].iter().copied(),
            (turn * Vector3::z()).iter().copied(),
            1e-14,
        );
        sandbox.says(&format!("table {STUDY}"), "SIEF_ELGA is in the local axes");
    }
}

#[test]
fn a_tubes_global_stress_is_axial_and_round_it() {
    for turn in rotations() {
        let axis = turn * Vector3::x();
        assert_tensors(&tube(turn).table(&format!("table {STUDY} --step 1 --frame global")), |at| {
            // Angles turn negatively about the axis.
            let hoop = at.cross(&axis).normalize();
            50.0 * (turn.inverse() * at).y * axis * axis.transpose()
                + 7.0 * hoop * hoop.transpose()
                + 2.0 * (axis * hoop.transpose() + hoop * axis.transpose())
        });
    }
}

#[test]
fn fibres_and_bars_become_whole_tensors() {
    let sandbox = Sandbox::new();
    sandbox.write("m.toml", sandbox.text("mixed.toml").replace("area = 0.01", "transverse_direction = [1, 0, 0]"));
    sandbox.ok("eval mixed.mail --model m.toml --name S --on points --set SIXX=5 -o r.med");
    let table = sandbox.table(&format!("table {STUDY} --frame global"));
    for (cell, direction) in [("TIE", Vector3::x()), ("NET", Vector3::new(0.0, 1.0, 2.0).normalize())] {
        assert_tensors(&table.only("MAILLE", cell), |_| 5.0 * direction * direction.transpose());
    }
    sandbox.refuses(1, "table r.med --frame global -o t.csv", "its element is unknown; give it with --model");
}

#[test]
fn invariants_have_their_closed_forms_in_both_frames() {
    let sandbox = tube(rotations().next().unwrap());
    let axial = sandbox.table(&format!("table {STUDY}")).column("SIXX");
    let principal = |s: f64| {
        let radius = ((s - 7.0) / 2.0).hypot(2.0);
        let mut values = [(s + 7.0) / 2.0 - radius, (s + 7.0) / 2.0 + radius, 0.0];
        values.sort_by(f64::total_cmp);
        values
    };
    for frame in ["local", "global"] {
        let table = sandbox.table(&format!("table {STUDY} --frame {frame} --derive von-mises,tresca,principal,trace"));
        assert_close(table.column("VMIS"), axial.iter().map(|s| (s * s - 7.0 * s + 49.0 + 12.0).sqrt()), 1e-12);
        assert_close(table.column("TRACE"), axial.iter().map(|s| s + 7.0), 1e-12);
        assert_close(table.column("TRESCA"), axial.iter().map(|&s| principal(s)[2] - principal(s)[0]), 1e-12);
        for k in 0..3 {
            assert_close(table.column(&format!("PRIN_{}", k + 1)), axial.iter().map(|&s| principal(s)[k]), 1e-12);
        }
    }
}

#[test]
fn plane_tensors_strains_and_vectors_have_their_invariants() {
    let sandbox = Sandbox::new();
    sandbox.write("m.mail", square(1).text());
    for (settings, name, value) in [
        ("SIXX=1 SIYY=1 SIZZ=1 SIXY=2", "VMIS", 12_f64.sqrt()),
        ("EPXX=2 EPYY=-1 EPZZ=-1 EPXY=0", "INVA_2", 2.0),
        ("DX=3 DY=4 DRZ=9", "NORME", 5.0),
    ] {
        sandbox.ok(&format!("eval m.mail --name F --on cells -o r.med --set {}", settings.replace(' ', " --set ")));
        sandbox.ok("convert r.med d.med --derive von-mises,magnitude");
        assert_close(sandbox.table("table d.med").column(name), [value], 1e-15);
    }
    sandbox.refuses(1, "table r.med --derive tresca", "fits none of the fields");
}

#[test]
fn layers_levels_and_angles_select_as_extr_coque_and_extr_tuyau() {
    let turn = rotations().next().unwrap();
    let plate = plate(turn);
    let tube = tube(turn);
    let local = |sandbox: &Sandbox, options: &str| -> Vec<_> {
        sandbox
            .table(&format!("table {STUDY} --step 1 --point 1 {options}"))
            .only("MAILLE", "M1")
            .positions()
            .iter()
            .map(|at| turn.inverse() * at)
            .collect()
    };
    assert_close(local(&plate, "--layer 2 --level middle").iter().map(|at| at.z), [0.05], 1e-14);
    assert_close(local(&plate, "--level bottom").iter().map(|at| at.z), [-0.1, 0.0], 1e-14);
    assert_close(local(&plate, "--sub-point 6").iter().map(|at| at.z), [0.1], 1e-14);
    assert_close(local(&tube, "--layer 2 --angle 90").iter().map(|at| at.z), [-0.9, -0.95, -1.0], 1e-14);
    assert_close(local(&tube, "--layer 1 --level top").iter().map(|at| at.y.hypot(at.z)), [0.9; 17], 1e-14);
    plate.refuses(1, &format!("table {STUDY} --layer 3"), "no cell has layer 3");
}

#[test]
fn envelopes_say_where_and_when() {
    let sandbox = plate(rotations().next().unwrap());
    let envelope = |options: &str, names: &[&str]| {
        let table = sandbox.table(&format!("table {STUDY} --component SIXX --envelope {options}"));
        (table.rows.len(), names.iter().map(|name| table.column(&format!("SIXX{name}"))[0]).collect::<Vec<_>>())
    };
    let [near, far] = [-1.0, 1.0].map(|side| 10.0 * (1.25 + side * 0.25 / 3_f64.sqrt()));
    for (options, names, rows, values) in [
        ("max", &["", "_SOUS_POINT"][..], 48, vec![near, 6.0]),
        ("min --over cell", &["", "_SOUS_POINT"], 12, vec![-far, 1.0]),
        ("abs --over time", &["", "_INST", "_NUME_ORDRE"], 96, vec![3.0 * near, 2.0, 2.0]),
        ("min --over cell,time", &["", "_SOUS_POINT", "_INST"], 4, vec![-3.0 * far, 6.0, 2.0]),
    ] {
        let (count, found) = envelope(options, names);
        assert_eq!(count, rows, "{options}");
        assert_close(found, values, 1e-12);
    }
    sandbox.ok(&format!("cloud {STUDY} --envelope max --over cell,time --ascii -o e.vtu"));
    assert_eq!(sandbox.array("e.vtu", "SIEF_ELGA_SIXX_INST"), [2.0; 4]);
}

#[test]
fn the_worst_points_are_those_of_the_whole_table_each_once() {
    let sandbox = Sandbox::new();
    sandbox
        .write("m.mail", cube(3).text())
        .ok("eval m.mail --name F --on points --set A=sin(9*X+5*Y+2*Z+INST)*INST --set B=1 --time 1,2,2.1 -o r.med");
    let all = sandbox.table("table r.med").column("A");
    for (sense, score) in [("", f64::abs as fn(f64) -> f64), ("--envelope min", |value| -value)] {
        let mut worst: Vec<f64> = (0..216)
            .map(|point| {
                all.iter().skip(point).step_by(216).copied().max_by(|a, b| score(*a).total_cmp(&score(*b))).unwrap()
            })
            .collect();
        worst.sort_by(|a, b| score(*b).total_cmp(&score(*a)));
        assert_eq!(sandbox.table(&format!("table r.med --top 20 --by A {sense}")).column("A"), worst[..20]);
    }
    sandbox.ok("cloud r.med --top 20 --by A --ascii -o top.vtu");
    assert_eq!(sandbox.array("top.vtu", "MAILLE").len(), 20);
}

#[test]
fn a_rigid_rotation_moves_sub_points_and_solid_corners_with_their_section() {
    let sandbox = tube(rotations().next().unwrap());
    let spin = Vector3::new(0.1, -0.2, 0.3);
    let motion =
        "--set DX=-0.2*Z-0.3*Y --set DY=0.3*X-0.1*Z --set DZ=0.1*Y+0.2*X --set DRX=0.1 --set DRY=-0.2 --set DRZ=0.3";
    sandbox.ok(&format!("eval r.med --name DEPL --on nodes {motion} -o d.med"));
    for style in ["", "--solid"] {
        sandbox.ok(&format!("cloud d.med --model m.toml --ascii {style} -o d.vtu"));
        let moved = sandbox
            .array("d.vtu", "Points")
            .chunks(3)
            .flat_map(|at| <[f64; 3]>::from(spin.cross(&Vector3::from_column_slice(at))))
            .collect::<Vec<_>>();
        assert_close(sandbox.array("d.vtu", "DEPL"), moved, 1e-13);
    }
}

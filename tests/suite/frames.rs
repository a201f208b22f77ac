//! The axes of a pipe against code_aster's figures, and what a file remembers of a field's past.

use nalgebra::{Matrix3, Vector3};

use crate::meshes::{Mail, cube, square};
use crate::sandbox::{Sandbox, Table, assert_close};

/// The pipe of code_aster's case SSLL106 C (EDF), which is loaded by moments of 500.
fn ssll106() -> Sandbox {
    let sandbox = Sandbox::new();
    let model = "[[elements]]\nmodelisation = 'TUYAU_6M'\nradius = 0.04\nthickness = 0.004\n\
                 generatrix = { at = 'A', vector = [0, 0, -1] }";
    let mesh = Mail::default().pipe("", 1, |t| [4.0 * t, 3.0 * t, 0.0]).mark("A", [0.0; 3]);
    sandbox.write("m.mail", mesh.text()).write("m.toml", model);
    sandbox
}

/// The arm of a sub-point of [`ssll106`], and the global tensor there of a field that has one local term.
fn turned(sandbox: &Sandbox, term: &str, value: f64, sub_point: usize) -> (Vector3<f64>, Matrix3<f64>) {
    let prefix = &term[..2];
    let setting = |axes: &str| format!(" --set {prefix}{axes}={}", if term.ends_with(axes) { value } else { 0.0 });
    let settings = ["XX", "YY", "ZZ", "XY"].map(setting).concat();
    sandbox.ok(&format!("eval m.mail --model m.toml --name F --on points -o r.med{settings}"));
    let table = sandbox.table(&format!("table r.med --model m.toml --frame global --point 1 --sub-point {sub_point}"));
    let term = |a: usize, b: usize| format!("{prefix}{}{}", &"XYZ"[a.min(b)..][..1], &"XYZ"[a.max(b)..][..1]);
    let at = table.positions()[0];
    (at - AXIS * at.dot(&AXIS), Matrix3::from_fn(|a, b| table.column(&term(a, b))[0]))
}

const AXIS: Vector3<f64> = Vector3::new(0.8, 0.6, 0.0);

#[test]
fn the_stresses_of_ssll106_turn_about_the_axis_of_their_moment() {
    let sandbox = ssll106();
    let up = Vector3::z();
    for (term, value, sub_point, moment) in
        [("SIXY", -6.73928451e6, 1, AXIS), ("SIXX", 1.33087418e7, 17, up.cross(&AXIS)), ("SIXX", 1.33087418e7, 9, up)]
    {
        let (arm, stress) = turned(&sandbox, term, value, sub_point);
        assert_close(arm.cross(&(stress * AXIS)).normalize().iter().copied(), moment.iter().copied(), 1e-12);
    }
}

#[test]
fn the_shear_angle_of_ssll106_becomes_the_strain_that_hookes_law_gives() {
    let sandbox = ssll106();
    let shear_modulus = 200e9 / (2.0 * 1.3);
    let stress = turned(&sandbox, "SIXY", -6.73928451e6, 1).1;
    let strain = turned(&sandbox, "EPXY", -8.76106987e-5, 1).1;
    assert_close(strain.iter().copied(), stress.iter().map(|term| term / (2.0 * shear_modulus)), 1e-12);
    sandbox.says("table r.med --model m.toml --derive principal", "for the true invariants, add --frame global");
}

/// A shell whose local x is the global Y, with a stress of 1 along it.
fn crosswise() -> Sandbox {
    let sandbox = Sandbox::new();
    let model = "[[elements]]\nmodelisation = 'DKT'\nthickness = 0.1\ndirection = [0, 1, 0]";
    sandbox.write("m.mail", square(1).text()).write("m.toml", model);
    sandbox
}

const ALONG_X: &str = "--name S --set SIXX=1 --set SIYY=0 --set SIZZ=0 --set SIXY=0";

fn diagonal(table: &Table) -> [f64; 2] {
    ["SIXX", "SIYY"].map(|name| table.column(name)[0])
}

#[test]
fn a_tensor_is_turned_once_however_often_it_is_asked() {
    let sandbox = crosswise();
    sandbox.ok(&format!("eval m.mail --on cells {ALONG_X} -o r.med"));
    for file in ["g.med", "g.vtu", "g.vtk", "g.msh", "g.pvd"] {
        sandbox.ok(&format!("convert r.med {file} --model m.toml --frame global"));
        assert_eq!(diagonal(&sandbox.table(&format!("table {file} --model m.toml --frame global"))), [0.0, 1.0]);
        assert_eq!(sandbox.ok(&format!("table {file} --model m.toml")).said, "");
    }
}

#[test]
fn a_volumes_stress_stays_global_on_the_shell_that_it_is_projected_onto() {
    let sandbox = crosswise();
    sandbox.write("cube.mail", cube(1).text()).ok(&format!("eval cube.mail --on nodes {ALONG_X} -o cube.med"));
    sandbox.ok("project cube.med m.mail --model m.toml --onto points -o p.med");
    assert_close(diagonal(&sandbox.table("table p.med --model m.toml --frame global")), [1.0, 0.0], 1e-15);
}

#[test]
fn components_that_were_left_out_or_enveloped_give_no_invariant_in_silence() {
    let sandbox = crosswise();
    sandbox.ok(&format!("eval m.mail --model m.toml --on points {ALONG_X} -o r.med"));
    sandbox.ok("convert r.med part.med --component SIXX");
    sandbox.refuses(1, "table part.med --derive von-mises", "lacks SIYY, SIZZ, SIXY");
    sandbox.ok("convert r.med most.med --envelope max");
    sandbox.says("table most.med --derive von-mises", "is made by an envelope");
}

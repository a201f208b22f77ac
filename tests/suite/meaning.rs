//! What a field is: tensors and vectors under any names, and what is padded, cut or turned.
//!
//! `mast.rmed` is code_aster's, from `mast.comm`.

use nalgebra::Matrix3;

use crate::sandbox::{Sandbox, Table, assert_close};

const MAST: &str = "table mast.rmed --model mast.comm";
const TERMS: [&str; 6] = ["SIXX", "SIYY", "SIZZ", "SIXY", "SIXZ", "SIYZ"];

/// A square of one cell, from X = 1 to 2, with the same `values` at each node under these component `names`.
fn square(names: &str, values: &[f64]) -> String {
    let names: String = names.split(' ').enumerate().map(|(k, name)| format!(" ComponentName{k}='{name}'")).collect();
    let row: String = values.iter().map(|value| format!("{value} ")).collect();
    format!(
        "<VTKFile type='UnstructuredGrid'><UnstructuredGrid><Piece NumberOfPoints='4' NumberOfCells='1'>
         <Points><DataArray type='Float64' NumberOfComponents='3'>1 0 0 2 0 0 2 1 0 1 1 0</DataArray></Points>
         <Cells><DataArray type='Int32' Name='connectivity'>0 1 2 3</DataArray>
         <DataArray type='Int32' Name='offsets'>4</DataArray><DataArray type='UInt8' Name='types'>9</DataArray></Cells>
         <PointData><DataArray type='Float64' Name='F' NumberOfComponents='{}'{names}>{}</DataArray></PointData>
         </Piece></UnstructuredGrid></VTKFile>",
        values.len(),
        row.repeat(4)
    )
}

#[test]
fn a_tensor_has_the_same_invariants_under_any_names() {
    let sandbox = Sandbox::new();
    // XX = 1, YY = 2, ZZ = 3, XY = 4, XZ = 5 and YZ = 6.
    let expected = (3.0_f64 + 3.0 * 77.0).sqrt();
    for (names, values) in [
        ("XX YY ZZ XY YZ ZX", &[1.0, 2.0, 3.0, 4.0, 6.0, 5.0][..]),
        ("S11 S22 S33 S12 S13 S23", &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0]),
        ("s_zy s_xx s_yy s_zz s_yx s_zx", &[6.0, 1.0, 2.0, 3.0, 4.0, 5.0]),
        ("XX XY XZ YX YY YZ ZX ZY ZZ", &[1.0, 4.0, 5.0, 4.0, 2.0, 6.0, 5.0, 6.0, 3.0]),
    ] {
        sandbox.write("f.vtu", square(names, values));
        for file in ["f.vtu", "g.med", "g.vtu", "g.msh"] {
            if file != "f.vtu" {
                sandbox.ok(&format!("convert f.vtu {file}"));
            }
            assert_close(
                sandbox.table(&format!("table {file} --derive von-mises")).column("VMIS"),
                [expected; 4],
                1e-12,
            );
        }
    }
}

#[test]
fn a_tensor_that_is_not_symmetric_or_not_whole_is_said_to_be_so() {
    let sandbox = Sandbox::new();
    sandbox.write("f.vtu", square("XX XY XZ YX YY YZ ZX ZY ZZ", &[0.0, 2.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]));
    sandbox.says("table f.vtu --derive tresca", "F is not symmetric");
    assert_close(sandbox.table("table f.vtu --derive tresca").column("TRESCA"), [2.0; 4], 1e-12);
    sandbox.write("f.vtu", square("SXX SYY SXY", &[1.0, 2.0, 3.0]));
    sandbox.refuses(1, "table f.vtu --derive von-mises", "F lacks SZZ");
    sandbox.write("f.vtu", square("SIXX SIYY", &[1.0, 2.0]));
    sandbox.says("table f.vtu --derive von-mises", "F has no SIZZ, SIXY, which are taken for zero");
}

#[test]
fn numbered_vectors_and_full_tensors_turn_round_an_axis() {
    let sandbox = Sandbox::new();
    sandbox.write("p.csv", "X,Y,Z\n0,0.5,1.5\n");
    // There, the radius is along Z and the hoop direction along -X.
    let turn = Matrix3::new(0.0, 0.0, -1.0, 0.0, 1.0, 0.0, 1.0, 0.0, 0.0);
    let turned = |names: &str, values: &[f64]| {
        let table = sandbox.write("f.vtu", square(names, values)).table("project f.vtu p.csv --axisymmetric y");
        names.split(' ').map(|name| table.column(name)[0]).collect::<Vec<f64>>()
    };
    assert_close(turned("D1 D2 D3 ALL", &[1.0, 2.0, 3.0, 9.0]), [-3.0, 2.0, 1.0, 9.0], 1e-12);
    assert_close(turned("V1 V2 V3", &[1.0, 2.0, 3.0]), [1.0, 2.0, 3.0], 1e-12);

    let terms = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0];
    let expected: Matrix3<f64> = turn * Matrix3::from_row_slice(&terms) * turn.transpose();
    let found = turned("T11 T12 T13 T21 T22 T23 T31 T32 T33", &terms);
    assert_close(found, expected.transpose().iter().copied(), 1e-12);
}

#[test]
fn beams_and_bars_keep_their_stored_zeros_but_have_no_invariant() {
    let sandbox = Sandbox::new();
    for command in [MAST, "table mast.rmed"] {
        let table = sandbox.table(&format!("{command} --field SIEF_ELGA --derive von-mises,principal"));
        for cell in ["M1", "M2"] {
            let rows = table.only("MAILLE", cell);
            assert!(rows.column("SIXX").iter().all(|&value| value == 0.0));
            assert!(rows.texts("VMIS").iter().chain(&rows.texts("PRIN_1")).all(|text| text.is_empty()));
        }
        let bars = table.only("MAILLE", "M4");
        assert_close(bars.column("VMIS"), bars.column("SIXX").iter().map(|value| value.abs()), 1e-12);
    }
}

#[test]
fn envelopes_rankings_and_cell_means_leave_padding_out() {
    let sandbox = Sandbox::new();
    let extremes = sandbox.table(&format!("{MAST} --field SIEF_ELGA --envelope max --over cell"));
    let is_empty = |name: &str| extremes.column(name).iter().map(|value| value.is_nan()).collect::<Vec<bool>>();
    assert_eq!(is_empty("SIXX"), [true, true, false, false, false]);
    assert_eq!(is_empty("N"), [false, false, true, true, true]);
    assert_eq!(is_empty("MFY"), [false, true, true, true, true]);

    let ranked = sandbox.table(&format!("{MAST} --field SIEF_ELGA --top 99 --by MFY"));
    assert_eq!(ranked.texts("MAILLE"), ["M1"; 3]);

    sandbox.ok("convert mast.rmed m.vtu --model mast.comm --field SIEF_ELGA --group POST --group BLOCK");
    let means = sandbox.table("table m.vtu --field SIEF_ELGA_MEAN");
    assert!(means.column("SIXX")[0].is_nan() && means.column("N")[1].is_nan() && means.column("N")[0] != 0.0);
}

/// Ours has no value where code_aster's is padded.
#[track_caller]
fn assert_same_means(ours: &Table, theirs: &Table) {
    for name in &theirs.header[8..] {
        let padded = ours.column(name).into_iter().map(|value| if value.is_nan() { 0.0 } else { value });
        assert_close(padded, theirs.column(name), 1e-10);
    }
}

#[test]
fn nodal_means_are_code_asters_where_unlike_elements_meet() {
    let sandbox = Sandbox::new();
    for (by_cell, by_node) in [("EFGE_ELNO", "EFGE_NOEU"), ("SIGM_ELNO", "block___SIGM_NOEU")] {
        let ours = sandbox.table(&format!("{MAST} --field {by_cell} --on nodes"));
        assert_same_means(&ours, &sandbox.table(&format!("{MAST} --field {by_node}")));
        // Without a model, the brace passes for a beam, and the bars for a shell.
        sandbox.says(&format!("table mast.rmed --field {by_cell} --on nodes"), "means that may be diluted");
    }
}

#[test]
fn components_that_nom_cmp_left_out_are_not_zeros() {
    let sandbox = Sandbox::new();
    sandbox.refuses(1, &format!("{MAST} --field NORMAL --derive von-mises"), "lacks SIXY, SIXZ, SIYZ");
    sandbox.refuses(1, "table mast.rmed --field LEVEL --derive magnitude", "lacks DZ");
    sandbox.says(&format!("{MAST} --field NORMAL --frame global"), "a turn needs SIXY");

    // The trace needs no shear, and the bars have none.
    assert!(!sandbox.ok(&format!("{MAST} --field NORMAL --derive trace")).said.contains("warning"));
    let bars = sandbox.table(&format!("{MAST} --field NORMAL --group BARS --derive von-mises"));
    assert_close(bars.column("VMIS"), bars.column("SIXX").iter().map(|value| value.abs()), 1e-12);

    for file in ["c.med", "c.vtu"] {
        sandbox.ok(&format!("convert mast.rmed {file} --field LEVEL"));
        sandbox.refuses(1, &format!("table {file} --derive magnitude"), "lacks DZ");
    }
}

#[test]
fn level_bars_in_a_solid_are_not_taken_for_global() {
    let sandbox = Sandbox::new();
    let bars = "--field SIEF_ELGA --group BARS --frame global";
    sandbox.refuses(1, &format!("table mast.rmed {bars} -o t.csv"), "cannot be turned to global axes on cell M4");
    let global = sandbox.table(&format!("{MAST} {bars}"));
    assert_close(global.column("SIXY"), global.column("SIXX").iter().map(|value| value / 2.0), 1e-12);
}

#[test]
fn a_shell_stress_that_the_study_turned_has_the_same_global_tensor() {
    let sandbox = Sandbox::new();
    let table = |options: &str| sandbox.table(&format!("{MAST} --field {options}"));
    assert_ne!(table("SKEW").column("SIXX"), table("plate___SIGM_ELGA").column("SIXX"));
    let first = table("plate___SIGM_ELGA --frame global");
    let second = table("SKEW --frame global");
    for term in TERMS {
        assert_close(second.column(term), first.column(term), 1e-8);
    }
    sandbox.says(&format!("{MAST} --field SKEW --axes"), "not in the axes shown");
}

#[test]
fn other_turns_are_named_and_remembered() {
    let sandbox = Sandbox::new();
    sandbox.says(&format!("{MAST} --field polar___SIGM_NOEU --frame global"), "left in those of MODI_REPERE at line");
    assert!(!sandbox.ok(&format!("{MAST} --field block___SIGM_NOEU --frame global")).said.contains("MODI_REPERE"));
    for file in ["c.med", "c.vtu"] {
        sandbox.ok(&format!("convert mast.rmed {file} --model mast.comm --field polar___SIGM_NOEU"));
        sandbox.says(&format!("table {file} --frame global"), "not in global axes");
    }
    // Written under a name that the command file does not account for, it may be either result.
    let renamed = sandbox.text("mast.comm").replace("\"SKEW\"", "\"OTHER\"");
    sandbox.write("renamed.comm", renamed);
    sandbox.says("table mast.rmed --model renamed.comm --field SKEW --frame global", "MODI_REPERE");
}

//! Results that code_aster 18 wrote from the `solved-*` studies, beside its own tables and beside mechanics.
//!
//! Those studies have E = 1 and NU = 0, so that a stress equals its strain.

use nalgebra::{Matrix3, Vector3};

use crate::sandbox::{Sandbox, Table, assert_close};

const FLAT: &str = "solved-flat.rmed --model solved-flat.comm --field SIEF_ELGA";

/// What the flat and the stored study impose.
fn strain() -> Matrix3<f64> {
    Matrix3::new(0.9, 0.2, -0.5, 0.2, -0.4, 0.6, -0.5, 0.6, 0.3)
}

fn axis(table: &Table, number: usize) -> Vec<Vector3<f64>> {
    table.vectors(["X", "Y", "Z"].map(|along| format!("AXIS_{number}_{along}")).each_ref().map(String::as_str))
}

fn strains_along(directions: &[Vector3<f64>]) -> Vec<f64> {
    directions.iter().map(|direction| direction.dot(&(strain() * direction))).collect()
}

#[track_caller]
fn assert_same_rows(ours: &Table, theirs: &Table, values: &str) {
    for name in ["MAILLE", "POINT", "SOUS_POINT"] {
        assert_eq!(ours.texts(name), theirs.texts(name), "{name}");
    }
    for name in ["COOR_X", "COOR_Y", "COOR_Z", values] {
        assert_close(ours.column(name), theirs.column(name), 1e-10);
    }
}

#[test]
fn the_flat_form_has_the_rows_of_crea_table() {
    let sandbox = Sandbox::new();
    let theirs = sandbox.printed("solved-flat.csv");
    assert_same_rows(&sandbox.table(&format!("table {FLAT} --conventions v18")), &theirs, "SIXX");

    let without_model = sandbox.table("table solved-flat.rmed --field SIEF_ELGA");
    assert_eq!(without_model.texts("SOUS_POINT"), theirs.texts("SOUS_POINT"));
    assert_close(without_model.column("SIXX"), theirs.column("SIXX"), 1e-10);

    sandbox.ok("convert solved-flat.rmed again.med");
    let again = sandbox.table("table again.med --model solved-flat.comm --field SIEF_ELGA --conventions v18");
    assert_same_rows(&again, &theirs, "SIXX");
}

#[test]
fn stored_sections_give_the_rows_of_crea_table_with_or_without_a_model() {
    let sandbox = Sandbox::new();
    let groups = "--group SLAB --group SKIN --group REBAR --group LEFT --group RIGHT";
    for model in ["", "--model solved-stored.comm"] {
        let ours =
            sandbox.table(&format!("table solved-stored.rmed {model} --field SIEF_ELGA {groups} --conventions v18"));
        assert_same_rows(&ours, &sandbox.printed("solved-stored.csv"), "SIXX");
    }
}

#[test]
fn a_grid_whose_offset_may_be_lost_gets_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.ok("convert solved-stored.rmed grid.med --field SIEF_ELGA --group REBAR --component SIXX");
    sandbox.says("table grid.med", "warning: result__SIEF_ELGA has values on cells that may be offset grids");
}

#[test]
fn the_axes_of_a_tapered_thick_shell_are_those_of_its_stresses() {
    let sandbox = Sandbox::new();
    // Stresses are computed at the four reduced points, and the centre has their mean.
    let centre = sandbox.table(&format!("table {FLAT} --group SHELL --point 9 --sub-point 2"));
    let reduced = "table solved-flat.rmed --model solved-flat.comm --no-fields --family RIGI --group SHELL --axes";
    let reduced = sandbox.table(&format!("{reduced} --sub-point 2"));
    for (component, number) in [("SIXX", 1), ("SIYY", 2)] {
        let mean = strains_along(&axis(&reduced, number)).iter().sum::<f64>() / 4.0;
        assert_close(centre.column(component), [mean], 1e-10);
    }
}

#[test]
fn the_bars_of_a_curved_grid_feel_the_strain_along_their_axis() {
    let grid = Sandbox::new().table(&format!("table {FLAT} --group NET --axes"));
    assert_close(grid.column("SIXX"), strains_along(&axis(&grid, 1)), 1e-10);
}

#[test]
fn a_shell_of_revolution_gives_back_a_global_stress() {
    // code_aster's figures for the radial strain 2 and the axial strain 5, on the meridian (0.6, 0.8).
    let sandbox = Sandbox::new();
    sandbox.write("cone.mail", "COOR_2D\nA 1 0\nB 1.6 0.8\nC 1.3 0.4\nFINSF\nSEG3\nM A B C\nFINSF\nFIN\n");
    sandbox.write("cone.toml", "[[elements]]\nmodelisation = 'COQUE_AXIS'\nthickness = 0.01");
    let terms = "--set SIXX=3.92 --set SIYY=2 --set SIZZ=0 --set SIXZ=-1.44";
    sandbox.ok(&format!("eval cone.mail --model cone.toml --name S --on points {terms} -o cone.med"));
    let global = sandbox.table("table cone.med --model cone.toml --frame global --point 1 --sub-point 1");
    // The shell has no stress along its normal n = (0.8, -0.6), where the strain is 3.08.
    let expected = [("SIXX", 2.0 - 3.08 * 0.64), ("SIYY", 5.0 - 3.08 * 0.36), ("SIXY", 3.08 * 0.48), ("SIZZ", 2.0)];
    for (component, value) in expected {
        assert_close(global.column(component), [value], 1e-12);
    }
}

#[test]
fn springs_and_incompressible_solids_have_their_own_points() {
    let sandbox = Sandbox::new();
    let command = "table solved.mail --model solved-springs.comm --conventions v18 --weights";
    assert_same_rows(&sandbox.table(command), &sandbox.printed("solved-springs.csv"), "W");
    assert!(!sandbox.ok(command).said.contains("warning"));
    sandbox.says(&format!("{command} --axes"), "the orientation of springs");
}

#[test]
fn each_result_of_a_file_stands_at_its_own_section() {
    let sandbox = Sandbox::new();
    for (file, results) in [
        ("solved-two-sizes.rmed", ["slim", "stout"]),
        ("solved-two-counts.rmed", ["slim", "fine"]),
        ("solved-two-forms.rmed", ["slim", "fine"]),
    ] {
        for result in results {
            let field = format!("{result:_<8}SIEF_ELGA");
            let bent = sandbox
                .table(&format!("table {file} --model solved-twice.comm --concept {result}_cara --field {field}"));
            assert_close(bent.column("COOR_Z"), bent.column("SIXX"), 1e-10);
        }
    }
    sandbox.says("table solved-two-sizes.rmed --field slim____SIEF_ELGA", "keeps only the sections written last");
    sandbox.says("table solved-two-counts.rmed --field slim____SIEF_ELGA", "written with several CARA_ELEM");
    let mismatch = "cloud solved-two-counts.rmed --model solved-twice.comm --concept fine_cara -o both.vtu";
    sandbox.refuses(1, mismatch, "--field and --concept must go together");
}

#[test]
fn a_cut_field_gets_a_warning_whatever_its_name_and_components() {
    let sandbox = Sandbox::new();
    sandbox.says("info solved-cut.rmed", "warning: across is perhaps truncated");
    sandbox.says("table solved-cut.rmed --model solved-flat.comm", "warning: across is probably truncated");
    assert_eq!(sandbox.ok("table solved-flat.rmed --field EFGE_ELNO").said, "");
}

#[test]
fn fibres_of_unknown_area_ask_for_a_model() {
    let sandbox = Sandbox::new();
    sandbox.write("slab.toml", "[[elements]]\ngroups = ['SLAB']\nmodelisation = 'DKT'\nthickness = 0.2\n");
    for command in ["table solved-stored.rmed --field SIEF_ELGA --weights", "cloud solved-stored.rmed --solid -o o.vtu"]
    {
        sandbox.says(command, "warning: the areas of some fibres are unknown");
        assert!(!sandbox.ok(&format!("{command} --model solved-stored.comm")).said.contains("warning"));
        sandbox.says(&format!("{command} --model slab.toml"), "the model does not give them");
        assert!(!sandbox.ok(&format!("{command} --group SLAB")).said.contains("warning"));
    }
}

#[test]
fn the_printed_layouts_of_version_18_are_its_own() {
    let sandbox = Sandbox::new();
    let table = "table solved-stored.rmed --field SIEF_ELGA --group REBAR --component SIXX --conventions v18 --format";
    let mut ours = String::new();
    for layout in ["tableau", "aster", "tableau --digits 8", "aster --digits 2"] {
        ours += &sandbox.ok(&format!("{table} {layout}")).out;
    }
    let theirs = sandbox.text("solved-layouts.txt");
    let untitled = |text: &str| -> Vec<String> {
        let is_title = |line: &&str| line.contains("souspoint") || line.contains("ASTER");
        text.lines().filter(|line| !is_title(line)).map(str::to_owned).collect()
    };
    assert_eq!(untitled(&ours), untitled(&theirs));

    sandbox.ok("eval solved.mail --name MASS --on cells --set M=1 -o mass.med");
    assert!(!sandbox.ok("table mass.med --format aster --conventions v18").out.contains("COOR_X"));
}

#[test]
fn a_plain_run_on_a_sound_result_says_one_note_at_most() {
    let sandbox = Sandbox::new();
    for (result, model) in [
        ("fixtures/frame.rmed", ""),
        ("fixtures/frame.rmed", "--model fixtures/frame.comm"),
        ("solved-stored.rmed", ""),
        ("solved-flat.rmed", "--model solved-flat.comm"),
    ] {
        for command in [
            format!("info {result}"),
            format!("convert {result} o.vtu"),
            format!("convert {result} o.pvd"),
            format!("cloud {result} {model} -o o.vtu"),
            format!("cloud {result} {model} -o o.pvd"),
            format!("table {result} {model} --field SIEF_ELGA"),
            format!("table {result} {model} --field DEPL --on points"),
        ] {
            let said = sandbox.ok(&command).said;
            assert!(said.is_empty() || said.starts_with("note: ") && said.lines().count() == 1, "{command}\n{said}");
        }
    }
    sandbox.says("cloud solved-stored.rmed -o o.vtu", "note: result__EPSI_ELGA, result__SIEF_ELGA");
}

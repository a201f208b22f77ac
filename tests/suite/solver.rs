//! Files that are meant for code_aster. That it takes them is tried in `tests/interop`.

use std::io::Read;

use base64::Engine;

use crate::meshes::{Mail, cube};
use crate::sandbox::{Sandbox, assert_close};

/// A slab of two layers, a plain beam and a pipe, with `heat.med` round them.
fn structure(groups: &[&str]) -> Sandbox {
    let mesh = Mail::default()
        .block("SLAB", [0.0; 3], [2.0, 1.0, 0.0], [2, 1, 0])
        .cell("ROD", "SEG2", &[[0.0, 2.0, 0.0], [1.0, 2.0, 0.0]])
        .pipe("PIPE", 1, |along| [along, 3.0, 0.0]);
    let mut model = String::new();
    for group in groups {
        let element = match *group {
            "SLAB" => "'DKT'\nthickness = 0.2\nlayers = 2",
            "ROD" => "'POU_D_E'",
            _ => "'TUYAU_3M'\nradius = 0.1\nthickness = 0.01\nlayers = 1\nsectors = 8",
        };
        model += &format!("[[elements]]\ngroups = ['{group}']\nmodelisation = {element}\n");
    }
    let sandbox = Sandbox::new();
    sandbox.write("m.mail", mesh.text()).write("m.toml", model);
    sandbox.write("s.mail", Mail::default().block("ALL", [-1.0; 3], [4.0; 3], [1; 3]).text());
    sandbox.ok("eval s.mail --name TEMP --on nodes --time 0,1 --set TEMP=X+2*Y+30*Z*INST -o heat.med");
    sandbox
}

const PROJECT: &str = "project heat.med m.mail --model m.toml";

/// The values of every step of a loader, end to end.
fn loaded(text: &str) -> Vec<f64> {
    let (_, steps) = text.split_once("\nStep(").unwrap();
    let mut bytes = Vec::new();
    for piece in steps.lines().filter_map(|line| line.strip_prefix("b\"")?.strip_suffix("\",")) {
        let packed = base64::engine::general_purpose::STANDARD.decode(piece).unwrap();
        flate2::read::ZlibDecoder::new(&packed[..]).read_to_end(&mut bytes).unwrap();
    }
    bytes.as_chunks().0.iter().map(|value| f64::from_le_bytes(*value)).collect()
}

#[test]
fn a_loader_takes_the_finest_form_that_every_cell_has() {
    for (groups, options, family, said) in [
        (&["SLAB"][..], "", "MATER", "0 of 108 points are outside"),
        (&["SLAB"], "--family noeu", "NOEU", "given at the nodes of each cell"),
        (&["SLAB", "ROD"], "", "FPG1", "warning: TEMP is constant along each cell"),
        (&["SLAB", "ROD"], "--group SLAB", "MATER", "warning: the loader gives no value to 1 other cell"),
        (&["SLAB", "PIPE"], "", "FPG1", "in a model that has TUYAU_3M"),
    ] {
        let sandbox = structure(groups);
        sandbox.says(&format!("{PROJECT} {options} -o t.py"), said);
        let scope = if options.contains("group") { options } else { "" };
        let table = sandbox.table(&format!("{PROJECT} {scope} --family {family}"));
        assert_eq!(loaded(&sandbox.text("t.py")), table.column("TEMP"), "{groups:?} {options}");
    }
}

#[test]
fn a_loader_is_refused_where_code_aster_would_miss_a_value() {
    let sandbox = structure(&["SLAB", "ROD", "PIPE"]);
    let eval = "eval m.mail --model m.toml --name F -o t.py --set";
    sandbox.refuses(1, &format!("{eval} HYDR=1"), "HYDR cannot be loaded: code_aster takes none at MATER points in a");
    sandbox.refuses(1, &format!("{eval} SECH=1"), "at the NOEU points of POU_D_E, TUYAU_3M");
    sandbox.refuses(1, &format!("{eval} IRRA=1"), "no command variable is in F");
    sandbox.refuses(1, &format!("{eval} TEMP=1 --set IRRA=1"), "not all of TEMP, IRRA are such");
    sandbox.refuses(1, &format!("{eval} TEMP=1 --set SECH=1"), "one loader cannot hold both");
    sandbox.refuses(1, &format!("{eval} TEMP=1 --family MATER"), "TEMP cannot be loaded");
    sandbox.refuses(2, &format!("{eval} TEMP=1 --family RIGI"), "only on MATER, NOEU, FPG1");
    sandbox.refuses(2, &format!("{eval} TEMP=1 --on nodes"), "a loader's values are on points");
    sandbox.refuses(2, "project heat.med m.mail -o t.py", "give it with --model");
    sandbox.refuses(2, &format!("{PROJECT} --layer 1 -o t.py"), "--layer does not apply to a loader");
    sandbox.refuses(2, &format!("{PROJECT} --variable TEMP -o t.med"), "--variable applies only to a loader");
    sandbox.refuses(2, "eval m.mail --name F --set T=1 -o t.med", "--on is required");

    let beyond = format!("{PROJECT} --map-target X+3,Y,Z --max-distance 0.1 -o t.py");
    sandbox.refuses(1, &beyond, "TEMP at time 0: cell M2 has a point with no finite value");
    sandbox.ok(&format!("{beyond} --fill 20"));
}

#[test]
fn a_field_of_any_name_can_be_said_to_be_a_variable() {
    let sandbox = structure(&["SLAB"]);
    sandbox.ok("eval s.mail --name T --on nodes --set A=1 --set B=2 -o other.med");
    let project = "project other.med m.mail --model m.toml -o t.py";
    sandbox.refuses(1, project, "--component and --variable");
    sandbox.ok(&format!("{project} --component B --variable sech"));
    assert!(sandbox.text("t.py").contains(r#"Variable("T", "EVOL_SECH", "SECH", "ELNO_TEMP_R", "SECH", ["#));
    assert_close(loaded(&sandbox.text("t.py")), [2.0; 2 * 4 * 6], 1e-14);
}

#[test]
fn a_temperature_at_sub_points_still_goes_to_med_with_a_note() {
    let sandbox = structure(&["SLAB"]);
    sandbox.says(&format!("{PROJECT} --family MATER -o t.med"), "write a loader, whose name ends in .py");
    assert_eq!(sandbox.table("table t.med --model m.toml").rows.len(), 2 * 108);
    assert!(!sandbox.ok("project heat.med m.mail -o t.med").said.contains("loader"));
}

#[test]
fn a_stress_is_kept_off_the_faces_that_carry_loads() {
    let sandbox = Sandbox::new();
    let mesh = cube(1).block("FACE", [0.0; 3], [1.0, 1.0, 0.0], [1, 1, 0]);
    sandbox.write("m.mail", mesh.block("WING", [1.0, 0.0, 0.0], [2.0, 1.0, 0.0], [1, 1, 0]).text());
    sandbox.write("m.toml", "[[elements]]\nmodelisation = '3D'");
    for (options, said, rows) in [
        ("--set SIXX=1 --model m.toml", "note: F is left out on the model's edges and faces (2 cells)", 8),
        ("--set SIXX=1", "warning: F is left out on the edges and faces of other cells (1 cell)", 12),
        ("--set SIXX=1 --group ALL --group FACE", "", 12),
        ("--set PRES=1 --model m.toml", "", 16),
    ] {
        sandbox.says(&format!("eval m.mail --name F --on points {options} -o f.med"), said);
        assert_eq!(sandbox.table("table f.med").rows.len(), rows, "{options}");
    }
}

#[test]
fn what_code_aster_would_refuse_or_ignore_is_mended_or_told() {
    let sandbox = Sandbox::new();
    let name = "é".repeat(12);
    let mesh = Mail::default().cell(&format!("{name} {name}s"), "SEG2", &[[2e-7, 0.0, 1.5e-9], [-1e22, 0.0, 0.0]]);
    sandbox.write("m.mail", mesh.text()).ok("convert m.mail again.mail");
    assert!(sandbox.text("again.mail").contains(" N1 2.0E-7 0.0 1.5E-9\n N2 -1.0E+22 0.0 0.0\n"));
    sandbox.says("convert m.mail m.med", &format!("which shortens them: {name}s\n"));

    sandbox.says("convert types.mail old.med --med-version 3.0", "MED 3.0 has no PENTA18");
    assert_eq!(sandbox.info("old.med")["format"], "MED 3.3.0");
}

//! `view`, as far as no browser is needed. `tests/interop/test_view.py` opens its pages.

use std::io::Read;

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

const FRAME: &str = "fixtures/frame.rmed --model fixtures/frame.comm";

/// What a page's script is told.
fn manifest(page: &str) -> Value {
    let text = page.split_once("id=\"manifest\">").unwrap().1.split_once('<').unwrap().0;
    let mut squeezed = Vec::new();
    for group in text.replace('~', "<").as_bytes().chunks(5) {
        let number = group.iter().rev().fold(0, |number, letter| 85 * number + u32::from(letter - b'('));
        squeezed.extend(&number.to_le_bytes()[..group.len() - 1]);
    }
    let mut json = String::new();
    flate2::read::ZlibDecoder::new(&squeezed[..]).read_to_string(&mut json).unwrap();
    serde_json::from_str(&json).unwrap()
}

fn viewed(sandbox: &Sandbox, arguments: &str) -> Value {
    sandbox.ok(&format!("view {arguments} -o page.html"));
    manifest(&sandbox.text("page.html"))
}

fn each(list: &Value, key: &str) -> Value {
    list.as_array().unwrap().iter().map(|item| item[key].clone()).collect()
}

#[test]
fn a_page_opens_with_the_stress_or_with_the_users_own_criterion() {
    let sandbox = Sandbox::new();
    let page = viewed(&sandbox, FRAME);
    let first = &page["fields"][page["first"].as_u64().unwrap() as usize];
    assert_eq!(first["name"], "RESU____SIEF_ELGA");
    assert_eq!(first["components"][first["leading"].as_u64().unwrap() as usize]["name"], "VMIS");
    assert_eq!(page["title"], "frame.rmed");

    let page = viewed(&sandbox, &format!("{FRAME} --field SIEF_ELGA --set U=VMIS/235 --layer 1 --group VAULT"));
    assert_eq!(page["fields"][page["first"].as_u64().unwrap() as usize]["name"], "U");
    assert_eq!(page["about"], json!(["109 nodes, 79 cells", "groups VAULT", "layers 1", "U = VMIS/235"]));
}

#[test]
fn the_displacement_comes_once_whether_it_is_chosen_or_not() {
    let sandbox = Sandbox::new();
    let cases = [
        ("", json!([true, true])),
        ("--group VAULT", json!([true, true])),
        ("--field SIEF_ELGA", json!([true, false])),
        ("--field DEPL --component DZ", json!([true, false])),
        ("--field SIEF_ELGA --envelope max --over time", json!([true])),
    ];
    for (choice, listed) in cases {
        assert_eq!(each(&viewed(&sandbox, &format!("{FRAME} {choice}"))["fields"], "isListed"), listed, "{choice}");
    }
    let page = viewed(&sandbox, &format!("{FRAME} --field SIEF_ELGA --step 2"));
    assert_eq!(each(&page["fields"][1]["steps"], "number"), json!([2]));

    sandbox.ok("eval fixtures/block.mail --name VITE --on nodes --set DX=1 --set DY=0 --set DZ=0 -o speed.med");
    assert_eq!(each(&viewed(&sandbox, "speed.med")["fields"], "displacement"), json!([null]));
}

#[test]
fn a_page_has_the_warnings_of_its_run() {
    let sandbox = Sandbox::new();
    let said = sandbox.ok("view mast.rmed --model mast.comm --group plate -o page.html").said;
    let warnings: Vec<&str> = said.lines().filter_map(|line| line.strip_prefix("warning: ")).collect();
    assert!(warnings.len() > 1, "{said}");
    assert_eq!(manifest(&sandbox.text("page.html"))["warnings"], json!(warnings));

    sandbox.ok("eval fixtures/block.mail --name T --on nodes --set T=1e300 -o huge.med");
    assert!(viewed(&sandbox, "huge.med")["warnings"][0].as_str().unwrap().contains("beyond single precision"));
}

#[test]
fn a_page_that_is_too_large_is_refused_with_options_that_each_make_it_fit() {
    let sandbox = Sandbox::new();
    let times = Vec::from_iter((1..=500).map(|time| time.to_string())).join(",");
    let stress = ["XX", "YY", "ZZ", "XY", "XZ", "YZ"].map(|term| format!("--set SI{term}=0")).join(" ");
    let model = "--model fixtures/frame.toml";
    sandbox.ok(&format!("eval fixtures/frame.mail {model} --name S --on points {stress} --time {times} -o long.med"));
    let line = format!("view long.med {model} -o page.html");
    sandbox.refuses(1, &line, "would hold 18.5 million values, and the most is 10 million");

    let said = sandbox.run(&line).said;
    let options: Vec<&str> =
        said.lines().filter_map(|line| Some(line.strip_prefix("  ")?.split_once(':')?.0)).collect();
    assert_eq!(options, ["--field S --component VMIS", "--step last", "--group VAULT"], "{said}");
    for option in options {
        sandbox.ok(&format!("{line} {option}"));
    }
}

#[test]
fn where_no_field_step_or_group_would_fit_a_box_does() {
    let sandbox = Sandbox::new();
    let nodes: String = (0..=6000).map(|node| format!("N{node} {node} 0 0\n")).collect();
    let cells: String =
        (0..3000).map(|cell| format!("M{cell} N{} N{} N{}\n", 2 * cell, 2 * cell + 2, 2 * cell + 1)).collect();
    sandbox.write("pipe.mail", format!("COOR_3D\n{nodes}FINSF\nSEG3\n{cells}FINSF\nFIN\n"));
    let section = "modelisation = 'TUYAU_3M'\nradius = 1\nthickness = 0.1\nlayers = 9\nsectors = 32";
    sandbox.write("pipe.toml", format!("conventions = 'v15'\n[[elements]]\n{section}"));
    sandbox.ok("eval pipe.mail --name T --on nodes --set T=1 -o pipe.med");
    let line = "view pipe.med --model pipe.toml --on points -o page.html";
    let said = sandbox.run(line).said;
    let option = said.lines().find_map(|line| line.strip_prefix("  ")?.split_once(':')).unwrap().0;
    assert_eq!(option, "--box -6000,-6000,-6000,1500,6000,6000", "{said}");
    sandbox.ok(&format!("{line} {option}"));
}

#[test]
fn von_mises_is_not_asked_of_groups_that_have_no_stress() {
    let sandbox = Sandbox::new();
    let page = viewed(&sandbox, &format!("{FRAME} --group SUPPORTS"));
    assert_eq!(each(&page["fields"], "name"), json!(["RESU____DEPL"]));
    assert!(sandbox.ok(&format!("summary {FRAME} --group SUPPORTS")).out.contains("worst: NORME"));
}

#[test]
fn what_a_page_cannot_do_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.refuses(2, &format!("view {FRAME} -o page.vtu"), "expected a name that ends in one of .html");
    sandbox.refuses(2, &format!("view {FRAME} --top 3 -o page.html"), "--top does not apply to a view");
    sandbox.refuses(1, "view fixtures/frame.mail --layer 1 -o page.html", "--layer needs a field");
    sandbox.refuses(1, &format!("view {FRAME} --group NONE -o page.html"), "NONE");
    sandbox.refuses(1, &format!("view {FRAME} -o nowhere/page.html"), "there is no folder");
}

#[test]
fn a_page_is_the_same_for_any_number_of_threads() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("view {FRAME} -o one.html --threads 1"));
    sandbox.ok(&format!("view {FRAME} -o many.html --threads 5"));
    assert!(sandbox.bytes("one.html") == sandbox.bytes("many.html"));
}

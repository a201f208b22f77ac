//! A beam and a triangle, in each generation of datasets: valid, cut short and invalid.

use crate::element::CellType::*;
use crate::format::testing::{assert_faults, members, read, read_among};
use crate::mesh::Group;

fn dataset(number: u32, lines: &str) -> String {
    format!("    -1\n{number:6}\n{lines}\n    -1\n")
}

const NODES: &str = "5 1 1 11\n1.0D+00 0 0\n6 1 1 11\n0 2.0D+00 0\n9 1 1 11\n0 0 -1.0D+00";

fn mesh() -> String {
    dataset(2411, NODES) + &dataset(2412, "4 22 1 1 7 3\n0 1 1\n5 9 6\n2 91 1 1 7 3\n5 6 9")
}

#[test]
fn every_generation_gives_the_mesh_and_its_groups() {
    let newest = mesh() + &dataset(2467, "1 0 0 0 0 0 0 3\nSKIN\n8 2 0 0 7 9 0 0\n12 1 0 0");
    let older = dataset(781, NODES)
        + &dataset(780, "4 24 1 1 1 1 7 3\n0 1 1 1 1\n5 9 6\n2 41 1 1 1 1 7 3\n5 6 9")
        + &dataset(2417, "1 0 0 0 0 0 2\nSKIN\n8 2 7 9");
    let oldest = dataset(15, NODES)
        + &dataset(71, "4 35 24 1 1 7 3\n5 9 6\n2 2 91 1 1 7 3\n5 6 9")
        + &dataset(752, "1 0 0 0 0 2\nSKIN\n8 2 7 9");
    for text in [newest.replace('\n', "\r\n"), older, oldest] {
        let found = read(text.as_bytes()).unwrap();
        let mesh = &found.mesh;
        assert_eq!(mesh.nodes, [[1.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, -1.0]]);
        assert_eq!((mesh.cells.kinds(), mesh.cells.connectivity()), (&[Seg3, Tria3][..], &[0, 1, 2, 0, 1, 2][..]));
        assert_eq!([members(&mesh.cell_groups, "SKIN"), members(&mesh.node_groups, "SKIN")], [[1], [2]]);
        assert_eq!(found.newer_ranks.cells, [2, 1]);
    }
}

#[test]
fn groups_have_the_names_that_code_aster_gives_unless_it_gives_none() {
    let names = ["PERMANENT GROUP1", "Top face", "Fixed_Support", "Support_1", "Support_2", "1st", ""];
    let groups: Vec<String> = names.iter().map(|name| format!("7 0 0 0 0 0 0 2\n{name}\n8 2 0 0 7 9 0 0")).collect();
    let mesh = read((mesh() + &dataset(2477, &groups.join("\n"))).as_bytes()).unwrap().mesh;
    let expected = ["1st", "Fixed_Su", "GRMA7", "GROUP_7", "Support_1", "Support_2", "Top"];
    assert_eq!(Group::names(&mesh.cell_groups), expected);
    assert_eq!(members(&mesh.node_groups, "GRNO7"), [2]);
}

#[test]
fn what_is_skipped_or_doubtful_is_named_once() {
    let results = dataset(2414, "1\n        -1\nx");
    let system = dataset(2420, "1\nPart\n1 1 8\nCS1\n1 0 0\n0 1 0\n0 0 1\n0 0 0");
    let text = [system, mesh(), results.clone(), results, dataset(2412, "7 122 1 1 7 2\n5 6")].concat();
    let (_, said) = read_among(&[("a.unv", text.as_bytes())]).unwrap();
    assert_eq!(said.matches("2414").count(), 1);
    assert!(said.contains("1 of descriptor 122") && said.contains("other than the global one (1)"), "{said}");
}

#[test]
fn a_file_that_ends_inside_a_dataset_is_refused() {
    let text = mesh();
    for length in (0..text.len() - 1).filter(|&length| !text[..length].trim_end().ends_with("D+00\n    -1")) {
        assert!(read(&text.as_bytes()[..length]).is_err(), "read when cut to {length} bytes");
    }
}

#[test]
fn faults_are_named() {
    let faults = [
        ["0 2.0D+00 0", "0 two 0", "dataset 2411: line 6: found `two`"],
        ["6 1 1 11", "5 1 1 11", "node 5 is defined twice"],
        ["5 6 9", "5 6 8", "element 2: there is no node 8"],
        ["7 3\n5 6 9", "7 3\n5 6", "cut short"],
        ["7 3\n5 6 9", "7 3000000\n5 6 9", "the count 3000000"],
    ];
    assert_faults(&mesh(), &faults);
}

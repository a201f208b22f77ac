//! Meshes whose text takes many chunks, so that records and words straddle their ends.

use fastrand::Rng;

use super::gmsh::GmshVersion;
use super::testing::{assert_refused, read};
use super::{abaqus, gmsh, mail, unv};
use crate::base::error::Result;
use crate::base::report::Report;
use crate::element::CellType::{Hexa20, Seg2, Tetra10};
use crate::mesh::{Group, Mesh};
use crate::model::Dataset;

const NODES: u32 = 12_000;
/// It is in the text once, as the last node's Z.
const LAST: f64 = 7654.321;

type Write = fn(&mut Vec<u8>, &Dataset, &Report) -> Result<()>;

fn large_mesh() -> Mesh {
    let mut random = Rng::with_seed(5);
    let mut mesh = Mesh { dimension: 3, ..Mesh::default() };
    mesh.nodes = (0..NODES).map(|_| [(); 3].map(|()| f64::from(random.i32(..)) / 1e9)).collect();
    mesh.nodes[NODES as usize - 1][2] = LAST;
    for (kind, count) in [(Hexa20, 9000), (Seg2, 10), (Tetra10, 9000)] {
        mesh.cells.push_block(kind, (0..count * kind.node_count()).map(|_| random.u32(..NODES)).collect()).unwrap();
    }
    // Each is of one dimension, as Gmsh's must be.
    mesh.cell_groups = Group::collect([("ODD".to_owned(), (1..9000).step_by(2).collect())]);
    mesh
}

fn text_of(mesh: &Mesh, write: Write) -> String {
    let mut text = Vec::new();
    write(&mut text, &Dataset::new(mesh.clone(), Vec::new()), &Report::default()).unwrap();
    String::from_utf8(text).unwrap()
}

#[track_caller]
fn assert_reads_as(text: &str, expected: &Mesh) {
    let mesh = read(text.as_bytes()).unwrap().mesh;
    assert!(mesh.nodes == expected.nodes && mesh.cells == expected.cells && mesh.cell_groups == expected.cell_groups);
}

#[test]
fn every_text_format_comes_back_and_a_late_fault_has_its_line() {
    let mesh = large_mesh();
    let writers: [Write; 5] = [
        |out, dataset, report| mail::write(out, dataset, report),
        |out, dataset, report| abaqus::write(out, dataset, report),
        |out, dataset, report| unv::write(out, dataset, report),
        |out, dataset, report| gmsh::write(out, dataset, GmshVersion::V22, report),
        |out, dataset, report| gmsh::write(out, dataset, GmshVersion::V41, report),
    ];
    for write in writers {
        let text = text_of(&mesh, write);
        for line_end in ["\n", "\r\n", "\r"] {
            assert_reads_as(&text.replace('\n', line_end), &mesh);
        }
        let place = text.rfind("7654.321").or_else(|| text.rfind("7.65432")).unwrap();
        let line = text[..place].lines().count();
        let damaged = [&text[..place], "x", &text[place..]].concat();
        assert_refused(damaged.as_bytes(), &format!("line {line}: found `x7"));
    }
}

#[test]
fn a_deck_is_read_wherever_its_lines_have_commas() {
    let mesh = large_mesh();
    let text = text_of(&mesh, |out, dataset, report| abaqus::write(out, dataset, report));
    assert_reads_as(&text.replace(",\n", "\n"), &mesh);
    assert_reads_as(&text.replace(",\n", "\n").replace('\n', ",\n"), &mesh);
}

#[test]
fn names_that_are_not_a_prefix_and_a_number_are_found_too() {
    let mut mesh = large_mesh();
    let name = |node: u32| match node % 4 {
        0 => format!("P{node}"),
        1 => format!("N0{node}"),
        _ => format!("N{}", 7 * node),
    };
    mesh.node_labels.names = Some((0..NODES).map(name).collect());
    assert_reads_as(&text_of(&mesh, |out, dataset, report| mail::write(out, dataset, report)), &mesh);
}

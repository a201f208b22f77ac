//! What the tests of every parser share.

use crate::base::error::Result;
use crate::base::report::Report;
use crate::format::Contents;
use crate::mesh::Group;
use crate::model::Dataset;

/// Reads a file that holds `bytes`, and all its values.
pub(super) fn read(bytes: &[u8]) -> Result<Dataset> {
    read_among(&[("file", bytes)]).map(|(dataset, _)| dataset)
}

/// As [`read`], for the first of these named files. The warnings come too, a line each.
pub(super) fn read_among(files: &[(&str, &[u8])]) -> Result<(Dataset, String)> {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    let report = Report::default();
    let dataset = Contents::open(&folder.path().join(files[0].0), &report)?.load_one(None, "", &report)?;
    for step in dataset.fields.iter().flat_map(|field| &field.steps) {
        step.load()?;
    }
    Ok((dataset, report.warnings().join("\n")))
}

#[track_caller]
pub(super) fn members<'a>(groups: &'a [Group], name: &str) -> &'a [u32] {
    &groups.iter().find(|group| group.name == name).unwrap_or_else(|| panic!("no group {name}")).members
}

#[track_caller]
pub(super) fn assert_refused(bytes: &[u8], said: &str) {
    let message = read(bytes).err().unwrap_or_else(|| panic!("not refused for: {said}")).to_string();
    assert!(message.contains(said), "{message}");
}

/// Each fault is some `text`, what takes its place, and part of the error.
#[track_caller]
pub(super) fn assert_faults(valid: &str, faults: &[[&str; 3]]) {
    for [text, replacement, said] in faults {
        assert!(valid.contains(text), "{text}");
        assert_refused(valid.replacen(text, replacement, 1).as_bytes(), said);
    }
}

/// The file is refused when it ends anywhere before `last`, which is in it once.
#[track_caller]
pub(super) fn assert_refused_when_cut(valid: &[u8], last: &[u8]) {
    let end = memchr::memmem::find(valid, last).unwrap();
    for length in 0..end {
        assert!(read(&valid[..length]).is_err(), "read when cut to {length} bytes");
    }
}

/// Whether it is the triangle of three points on the axes, with T = 1, 2 and 3 at its nodes.
#[track_caller]
pub(super) fn assert_is_triangle(dataset: &Dataset) {
    assert_eq!(dataset.mesh.nodes, [[1.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 3.0]]);
    assert_eq!(dataset.mesh.cells.counts(), [(crate::element::CellType::Tria3, 1)]);
    assert_eq!(dataset.mesh.cells.nodes(0), [0, 1, 2]);
    assert_eq!(dataset.fields[0].name, "T");
    assert_eq!(dataset.fields[0].steps[0].load().unwrap(), [1.0, 2.0, 3.0]);
}

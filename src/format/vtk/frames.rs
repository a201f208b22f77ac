//! A series that one file describes, as XDMF and VTKHDF do. Its meshes are read at once, and its values on demand.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use std::sync::Arc;

use super::digest::hash;
use super::meaning::{self, Finished};
use super::piece::{Data, Piece};
use super::stored::{self, Occurrence, Stored};
use crate::base::error::{Context, Result, ensure};
use crate::base::report::Report;
use crate::field::Stamp;
use crate::format::listing::ListedMesh;
use crate::mesh::Mesh;
use crate::model::Dataset;

/// The mesh and the arrays at one instant.
pub(super) struct Frame {
    /// For its mesh.
    pub name: String,
    /// Its number counts the frames of its series. Blank outside any.
    pub stamp: Stamp,
    pub parts: Vec<Part>,
}

/// Adds one piece's points and cells.
type Fill = Box<dyn Fn(&mut Piece) -> Result<()>>;

pub(super) struct Part {
    /// Where its points and cells are stored. It is the same for two parts only if those are.
    pub key: u64,
    /// The groups that it is in.
    pub blocks: Vec<String>,
    pub fill: Fill,
    pub arrays: Vec<Stored>,
}

/// Makes an empty piece with the file's field data.
pub(super) type Blank = Rc<dyn Fn() -> Result<Piece>>;

/// One mesh for each that the frames have.
pub(super) fn list(frames: Vec<Frame>, blank: &Blank, report: &Report) -> Result<Vec<ListedMesh>> {
    ensure!(!frames.is_empty(), "found no grid");
    let times: Rc<[f64]> =
        frames.iter().filter(|frame| !frame.stamp.is_blank()).map(|frame| frame.stamp.time).collect();
    let mut by_key: HashMap<u64, usize> = HashMap::new();
    let mut by_shape: HashMap<u64, usize> = HashMap::new();
    let mut stretches: Vec<Vec<Frame>> = Vec::new();
    // Most files have one mesh, which need not be read twice.
    let mut first = None;
    for frame in frames {
        let rank = match by_key.entry(frame.key()) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(slot) => {
                let finished = frame.read(blank, report)?;
                let shape = hash((finished.fingerprint(), &finished.sources));
                first.get_or_insert(finished);
                *slot.insert(*by_shape.entry(shape).or_insert(stretches.len()))
            }
        };
        stretches.resize_with(by_shape.len(), Vec::new);
        stretches[rank].push(frame);
    }

    let mut names: Vec<String> = stretches.iter().map(|frames| frames[0].name.clone()).collect();
    if let Some(own) = first.as_ref().map(|first| &first.mesh.name).filter(|name| !name.is_empty()) {
        names[0] = own.clone();
    }
    tell_apart(&mut names, &stretches, report);
    let mut listed = Vec::new();
    for (frames, name) in stretches.into_iter().zip(names) {
        let ready = first.take();
        let blank = Rc::clone(blank);
        let times = Rc::clone(&times);
        let report = report.clone();
        listed.push(ListedMesh::new(name.clone(), move || {
            let finished = ready.map_or_else(|| frames[0].read(&blank, &report), Ok)?;
            dataset(name, finished, frames, &times, &report)
        }));
    }
    Ok(listed)
}

fn tell_apart(names: &mut [String], stretches: &[Vec<Frame>], report: &Report) {
    let timed = stretches.iter().filter(|frames| frames.iter().any(|frame| !frame.stamp.is_blank())).count();
    if stretches.iter().any(|frames| frames[0].stamp.number > 0) {
        report.note(format!(
            "the mesh changes during the series, which is read as {timed} meshes, named after their first steps"
        ));
        for (name, frames) in names.iter_mut().zip(stretches).filter(|(_, frames)| !frames[0].stamp.is_blank()) {
            *name = format!("{name}_{}", frames[0].stamp.number);
        }
    }
    let mut taken = HashSet::new();
    for (rank, name) in names.iter_mut().enumerate() {
        while !taken.insert(name.clone()) {
            *name = format!("{name}_{rank}");
        }
    }
}

/// `times` are those of the whole file.
fn dataset(name: String, finished: Finished, frames: Vec<Frame>, times: &[f64], report: &Report) -> Result<Dataset> {
    let Finished { mesh, loose, mut record, sources, .. } = finished;
    if record.times != times && !record.fields.is_empty() {
        report.warn("the file's own record is of other steps than it has, so each array is taken as a field");
        record.fields.clear();
    }
    let mut occurrences = Vec::new();
    for frame in frames {
        let mut arrays = Vec::new();
        for (rank, part) in frame.parts.into_iter().enumerate() {
            let values = part.arrays.into_iter().filter(|array| !meaning::is_of_mesh(&array.name));
            arrays.extend(values.map(|array| (rank, array)));
        }
        occurrences.push(Occurrence { stamp: frame.stamp, arrays });
    }
    let fields = stored::fields(&mesh, loose, occurrences, &Arc::new(sources), &record)?;
    Ok(Dataset::new(Mesh { name, ..mesh }, fields))
}

impl Frame {
    fn key(&self) -> u64 {
        let mut keys = Vec::new();
        for part in &self.parts {
            keys.push(part.key);
            keys.extend(part.arrays.iter().filter(|array| meaning::is_ghost_mark(&array.name)).map(|array| array.key));
        }
        hash(keys)
    }

    /// The mesh, with the arrays that are part of it.
    fn read(&self, blank: &Blank, report: &Report) -> Result<Finished> {
        let mut piece = blank()?;
        for part in &self.parts {
            let start = piece.end();
            (part.fill)(&mut piece)?;
            for block in &part.blocks {
                piece.name_block(block, start);
            }
            for array in part.arrays.iter().filter(|array| meaning::is_of_mesh(&array.name)) {
                let values = (array.load)().at(|| format!("array {}", array.name))?;
                piece.add_data(array.location, Data::new(array.name.clone(), 1, array.is_integer, values)?)?;
            }
        }
        piece.finish(Some(Stamp::NONE), report)
    }
}

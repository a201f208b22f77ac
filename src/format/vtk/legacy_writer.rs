//! A plan as a legacy `.vtk` file of version 4.2, as text or big-endian binary, a stretch at a time.

use std::io::Write;
use std::ops::Range;

use super::numbers::Kind;
use super::plan::{Entry, Place};
use super::spool::Spool;
use crate::base::error::{Result, ensure};
use crate::format::{Appender, stretches};

const VALUES_PER_LINE: usize = 9;
const VALUES_PER_STRETCH: usize = VALUES_PER_LINE << 12;
const CELLS_PER_STRETCH: usize = 1 << 13;

struct Writer<'a, 'b> {
    spool: &'a Spool<'a, 'b>,
    file: Appender,
    is_ascii: bool,
}

pub(super) fn write(spool: &Spool, file: Appender, is_ascii: bool) -> Result<()> {
    let plan = spool.plan;
    let mut writer = Writer { spool, file, is_ascii };
    let encoding = if is_ascii { "ASCII" } else { "BINARY" };
    writer.line(&format!("# vtk DataFile Version 4.2\nsouspoint\n{encoding}\nDATASET UNSTRUCTURED_GRID"))?;
    writer.arrays(Place::FieldData, "")?;
    for points in writer.entries(Place::Points) {
        writer.array(&format!("POINTS {}", plan.points), points)?;
    }
    writer.cells()?;
    writer.arrays(Place::PointData, &format!("POINT_DATA {}\n", plan.points))?;
    writer.arrays(Place::CellData, &format!("CELL_DATA {}\n", plan.cells))?;
    Ok(writer.file.flush()?)
}

/// Names end at a blank, so VTK writes those as `%20`.
fn escape(name: &str) -> String {
    let is_plain = |byte: u8| byte.is_ascii_graphic() && !b"%\"".contains(&byte);
    name.bytes()
        .map(|byte| if is_plain(byte) { char::from(byte).to_string() } else { format!("%{byte:02X}") })
        .collect()
}

/// In text, it is a line.
#[inline]
fn record(values: &[f64], kind: Kind, is_ascii: bool, out: &mut Vec<u8>) {
    let values = values.iter().copied();
    match kind {
        _ if is_ascii => {
            for (after, value) in (0..values.len()).rev().zip(values) {
                kind.print(value, out);
                out.push(if after == 0 { b'\n' } else { b' ' });
            }
        }
        Kind::U8 => out.extend(values.map(|value| value as u8)),
        Kind::I32 => out.extend(values.flat_map(|value| (value as i32).to_be_bytes())),
        Kind::F32 => out.extend(values.flat_map(|value| (value as f32).to_be_bytes())),
        _ => out.extend(values.flat_map(f64::to_be_bytes)),
    }
}

impl Writer<'_, '_> {
    fn line(&mut self, text: &str) -> Result<()> {
        Ok(writeln!(self.file, "{text}")?)
    }

    fn entries(&self, place: Place) -> Vec<usize> {
        let entries = &self.spool.plan.entries;
        (0..entries.len()).filter(|&entry| entries[entry].place == place).collect()
    }

    fn arrays(&mut self, place: Place, opening: &str) -> Result<()> {
        let entries = self.entries(place);
        if !entries.is_empty() {
            self.line(&format!("{opening}FIELD FieldData {}", entries.len()))?;
        }
        for entry in entries {
            let Entry { name, width, values, .. } = &self.spool.plan.entries[entry];
            self.array(&format!("{} {width} {}", escape(name), values / width), entry)?;
        }
        Ok(())
    }

    /// The size of a `long` depends on who reads it, so wide integers are `int` if they fit, and else `double`.
    fn kind_of(&self, entry: usize) -> Result<Kind> {
        let Entry { kind, values, .. } = self.spool.plan.entries[entry];
        match kind {
            Kind::U8 | Kind::I32 | Kind::F32 | Kind::F64 => return Ok(kind),
            _ => {}
        }
        for stretch in stretches::of(values, VALUES_PER_STRETCH) {
            if !self.spool.stretch(entry, stretch)?.iter().all(|&value| f64::from(value as i32) == value) {
                return Ok(Kind::F64);
            }
        }
        Ok(Kind::I32)
    }

    fn array(&mut self, heading: &str, entry: usize) -> Result<()> {
        let kind = self.kind_of(entry)?;
        self.line(&format!("{heading} {}", kind.legacy_name()))?;
        self.values(entry, kind)
    }

    fn values(&mut self, entry: usize, kind: Kind) -> Result<()> {
        let Self { spool, is_ascii, .. } = *self;
        self.block(spool.plan.entries[entry].values, VALUES_PER_STRETCH, |stretch, out| {
            for line in spool.stretch(entry, stretch)?.chunks(VALUES_PER_LINE) {
                record(line, kind, is_ascii, out);
            }
            Ok(())
        })
    }

    fn block(
        &mut self,
        count: usize,
        length: usize,
        encode: impl Fn(Range<usize>, &mut Vec<u8>) -> Result<()> + Sync,
    ) -> Result<()> {
        stretches::write(&mut self.file, count, length, encode)?;
        if self.is_ascii { Ok(()) } else { self.line("") }
    }

    fn cells(&mut self) -> Result<()> {
        let Self { spool, is_ascii, .. } = *self;
        let plan = spool.plan;
        let [nodes, offsets, types] = ["connectivity", "offsets", "types"].map(|name| plan.of_cells(name).unwrap_or(0));
        let polyhedra = Polyhedra::read(spool)?;
        let size = plan.cells + plan.entries[nodes].values + polyhedra.faces.len() - polyhedra.nodes;
        ensure!(size <= i32::MAX as usize, "there are too many cells for a legacy file; write a .vtu");
        self.line(&format!("CELLS {} {size}", plan.cells))?;
        self.block(plan.cells, CELLS_PER_STRETCH, |cells, out| {
            let mut ends = spool.stretch(offsets, cells.start.saturating_sub(1)..cells.end)?;
            if cells.start == 0 {
                ends.insert(0, 0.0);
            }
            let first = ends[0] as usize;
            let nodes = spool.stretch(nodes, first..ends[cells.len()] as usize)?;
            let mut counted = Vec::new();
            for (cell, ends) in cells.zip(ends.windows(2)) {
                let listed = polyhedra.of(cell).unwrap_or(&nodes[ends[0] as usize - first..ends[1] as usize - first]);
                counted.clear();
                counted.push(listed.len() as f64);
                counted.extend_from_slice(listed);
                record(&counted, Kind::I32, is_ascii, out);
            }
            Ok(())
        })?;
        self.line(&format!("CELL_TYPES {}", plan.cells))?;
        self.values(types, Kind::I32)
    }
}

/// These list their faces in place of their nodes.
#[derive(Default)]
struct Polyhedra {
    faces: Vec<f64>,
    /// Each cell's stretch of `faces`. There are none at all in a mesh without polyhedra.
    spans: Vec<Range<usize>>,
    /// How many nodes they would have listed.
    nodes: usize,
}

impl Polyhedra {
    fn read(spool: &Spool) -> Result<Self> {
        let mut polyhedra = Self { faces: spool.of_cells("faces")?, ..Self::default() };
        if polyhedra.faces.is_empty() {
            return Ok(polyhedra);
        }
        let mut face_start = 0;
        let mut node_start = 0;
        for (face_end, node_end) in spool.of_cells("faceoffsets")?.into_iter().zip(spool.of_cells("offsets")?) {
            let mut span = face_start..face_start;
            if face_end >= 0.0 {
                span.end = face_end as usize;
                polyhedra.nodes += node_end as usize - node_start;
            }
            face_start = span.end;
            node_start = node_end as usize;
            polyhedra.spans.push(span);
        }
        Ok(polyhedra)
    }

    fn of(&self, cell: usize) -> Option<&[f64]> {
        self.spans.get(cell).filter(|span| !span.is_empty()).map(|span| &self.faces[span.clone()])
    }
}

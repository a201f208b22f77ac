//! A mesh or a cloud as XDMF 3, with its arrays in an HDF5 file beside it. Every step names the one mesh.

use std::io::{BufWriter, Write};
use std::path::Path;

use super::{FIELD_DATA, TOPOLOGIES, Topology};
use crate::base::error::{Result, ensure, error};
use crate::element::CellType;
use crate::format::hdf5::{Group, NewFile};
use crate::format::output::{Outputs, folder_of};
use crate::format::vtk::cell_types;
use crate::format::vtk::numbers::Kind;
use crate::format::vtk::plan::{Entry, Place, Plan};
use crate::format::vtk::rounds::Rounds;
use crate::format::vtk::spool::Spool;
use crate::format::vtk::tables::Shelf;
use crate::format::xml::{self, escape};

const CELLS_AT_A_TIME: usize = 1 << 16;
const TOPOLOGY: &str = "Topology";

/// How the cells were stored.
struct Cells {
    /// `None` when they are mixed.
    topology: Option<&'static Topology>,
    kind: Kind,
    rows: usize,
    width: usize,
}

pub(in crate::format::vtk) fn write(
    outputs: &mut Outputs,
    path: &Path,
    rounds: &Rounds,
    is_compressed: bool,
) -> Result<()> {
    let report = outputs.report;
    let heavy = path.with_extension("h5");
    let name = heavy.file_name().unwrap_or_default().to_str().unwrap_or(":");
    let can_be_named = name.trim() == name && name.chars().all(|c| c != ':' && xml::is_allowed(c));
    ensure!(can_be_named, Usage: "cannot write {}: XDMF cannot refer to a file of such a name", path.display());

    // The user named only the XML, and may not know that another file is at stake.
    let is_free = path.exists() || !heavy.exists() || Group::open(&heavy, &[]).is_ok_and(|root| root.has(FIELD_DATA));
    ensure!(is_free, Io: "cannot write {}: its arrays would replace {name}; choose another name", path.display());

    let plan = rounds.plan(0);
    let mut cells = Cells { topology: None, kind: Kind::I32, rows: 0, width: 1 };
    outputs.write(&heavy, |_, temporary| {
        let file = NewFile::create(temporary)?;
        rounds.run(folder_of(temporary), report, |round, spool| {
            let group = file.root().group(&round.to_string(), &[])?;
            let shelf = Shelf { group: &group, is_compressed };
            if round == 0 {
                cells = write_cells(shelf, spool)?;
                let group = file.root().group(FIELD_DATA, &[])?;
                Shelf { group: &group, is_compressed }.field_data(spool, &rounds.record(&plan))?;
            }
            for (index, entry) in plan.entries.iter().enumerate() {
                if round < rounds.count(entry.owner) && !matches!(entry.place, Place::Cells | Place::FieldData) {
                    let table =
                        shelf.table(&dataset_name(entry), entry.kind, entry.values / entry.width, entry.width)?;
                    table.copy(0, spool, index)?;
                }
            }
            Ok(())
        })?;
        file.close()
    })?;
    let light = Light { heavy: escape(name), plan: &plan, cells, rounds };
    outputs.write(path, |file, _| light.write(BufWriter::new(file)))
}

/// Readers cut the place of an array at its colons, and trim it.
fn dataset_name(entry: &Entry) -> String {
    let mut name = format!("{:?}", entry.place);
    if entry.place != Place::Points {
        name.push('.');
        for byte in entry.name.bytes() {
            let is_plain = byte.is_ascii_alphanumeric() || byte == b'_';
            name += &if is_plain { char::from(byte).to_string() } else { format!("-{byte:02X}") };
        }
    }
    name
}

fn topology_of(code: f64) -> Result<&'static Topology> {
    let kind = cell_types::kind_of(code as i64).ok_or_else(|| error!("VTK has no cell type {code}"))?;
    TOPOLOGIES.iter().find(|topology| topology.kind == kind).ok_or_else(
        || error!(Unsuitable: "the mesh has {kind} cells, which XDMF cannot hold; leave them out with <<groups>>"),
    )
}

fn write_cells(shelf: Shelf, spool: &Spool) -> Result<Cells> {
    let plan = spool.plan;
    let [nodes, offsets, types] = ["connectivity", "offsets", "types"].map(|name| plan.of_cells(name).unwrap_or(0));
    let stretches =
        || (0..plan.cells).step_by(CELLS_AT_A_TIME).map(|start| start..plan.cells.min(start + CELLS_AT_A_TIME));
    let mut counts = [0; 256];
    for cells in stretches() {
        for code in spool.stretch(types, cells)? {
            counts[code as usize] += 1;
        }
    }
    let mut present = [None; 256];
    for code in (0..256).filter(|&code| counts[code] > 0) {
        present[code] = Some(topology_of(code as f64)?);
    }
    let kind = plan.entries[nodes].kind;
    if let [only] = present.iter().flatten().collect::<Vec<_>>()[..]
        && !only.kind.is_poly()
    {
        let width = only.kind.node_count();
        shelf.table(TOPOLOGY, kind, plan.cells, width)?.copy(0, spool, nodes)?;
        return Ok(Cells { topology: Some(only), kind, rows: plan.cells, width });
    }

    // The stream is made twice, since its length must be known before it is written.
    let faces = spool.of_cells("faces")?;
    let face_ends = spool.of_cells("faceoffsets")?;
    let for_each_stretch = |visit: &mut dyn FnMut(&[f64]) -> Result<()>| -> Result<()> {
        let mut start = 0;
        let mut face_start = 0;
        for cells in stretches() {
            let ends = spool.stretch(offsets, cells.clone())?;
            let listed = spool.stretch(nodes, start..ends[ends.len() - 1] as usize)?;
            let first = start;
            let mut stream = Vec::new();
            for ((cell, code), end) in cells.clone().zip(spool.stretch(types, cells)?).zip(ends) {
                let topology = present[code as usize].map_or_else(|| topology_of(code), Ok)?;
                let own = &listed[start - first..end as usize - first];
                start = end as usize;
                stream.push(topology.code as f64);
                if topology.kind == CellType::Polyhedron {
                    stream.extend(&faces[face_start..face_ends[cell] as usize]);
                    face_start = face_ends[cell] as usize;
                } else {
                    stream.extend(topology.is_counted().then_some(own.len() as f64));
                    stream.extend(own);
                }
            }
            visit(&stream)?;
        }
        Ok(())
    };
    let mut rows = 0;
    for_each_stretch(&mut |stream| {
        rows += stream.len();
        Ok(())
    })?;
    let table = shelf.table(TOPOLOGY, kind, rows, 1)?;
    let mut done = 0;
    for_each_stretch(&mut |stream| table.write(done, stream).map(|()| done += stream.len()))?;
    Ok(Cells { topology: None, kind, rows, width: 1 })
}

/// The XML.
struct Light<'a, 'b> {
    /// The name of the HDF5 file, escaped.
    heavy: String,
    plan: &'a Plan<'b>,
    cells: Cells,
    rounds: &'a Rounds<'a, 'b>,
}

impl Light<'_, '_> {
    fn write(&self, mut out: impl Write) -> Result<()> {
        writeln!(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<Xdmf Version=\"3.0\">")?;
        writeln!(out, "<Domain {FIELD_DATA}=\"{}:/{FIELD_DATA}\">", self.heavy)?;
        let name = escape(&self.plan.record.mesh);
        if self.rounds.times.is_empty() {
            self.grid(&mut out, &name, 0)?;
        } else {
            writeln!(out, "<Grid Name=\"{name}\" GridType=\"Collection\" CollectionType=\"Temporal\">")?;
            for frame in 0..self.rounds.frames() {
                self.grid(&mut out, &name, frame)?;
            }
            writeln!(out, "</Grid>")?;
        }
        writeln!(out, "</Domain>\n</Xdmf>")?;
        Ok(out.flush()?)
    }

    fn grid(&self, out: &mut impl Write, name: &str, frame: usize) -> Result<()> {
        writeln!(out, "<Grid Name=\"{name}\" GridType=\"Uniform\">")?;
        if let Some(time) = self.rounds.times.get(frame) {
            writeln!(out, "<Time Value=\"{time:?}\"/>")?;
        }
        let Cells { topology, kind, rows, width } = self.cells;
        let shape = topology.map_or("Mixed", |topology| topology.names[0]);
        let size = topology.map(|_| format!(" NodesPerElement=\"{width}\"")).unwrap_or_default();
        let dimensions = if width > 1 { format!("{rows} {width}") } else { rows.to_string() };
        let item = self.item(kind, &dimensions, &format!("0/{TOPOLOGY}"));
        let count = self.plan.cells;
        writeln!(out, "<Topology TopologyType=\"{shape}\" NumberOfElements=\"{count}\"{size}>{item}</Topology>")?;

        for entry in &self.plan.entries {
            let Some(round) = self.rounds.shown(entry.owner, frame) else { continue };
            let rows = entry.values / entry.width;
            let dimensions = if entry.width == 1 { rows.to_string() } else { format!("{rows} {}", entry.width) };
            let item = self.item(entry.kind, &dimensions, &format!("{round}/{}", dataset_name(entry)));
            let centre = match entry.place {
                Place::PointData => "Node",
                Place::CellData => "Cell",
                Place::Points => {
                    writeln!(out, "<Geometry GeometryType=\"XYZ\">{item}</Geometry>")?;
                    continue;
                }
                Place::Cells | Place::FieldData => continue,
            };
            let sort = match entry.width {
                1 => "Scalar",
                3 => "Vector",
                _ => "Tensor",
            };
            let name = escape(&entry.name);
            writeln!(
                out,
                "<Attribute Name=\"{name}\" AttributeType=\"{sort}\" Center=\"{centre}\">{item}</Attribute>"
            )?;
        }
        Ok(writeln!(out, "</Grid>")?)
    }

    fn item(&self, kind: Kind, dimensions: &str, place: &str) -> String {
        let sort = match kind {
            Kind::U8 => "UInt",
            _ if kind.is_integer() => "Int",
            _ => "Float",
        };
        format!(
            "<DataItem DataType=\"{sort}\" Precision=\"{}\" Dimensions=\"{dimensions}\" Format=\"HDF\">\
             {}:/{place}</DataItem>",
            kind.size(),
            self.heavy
        )
    }
}

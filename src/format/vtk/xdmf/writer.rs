//! A mesh or a cloud as XDMF 3, with its arrays in an HDF5 file beside it. Every step names the one mesh.

use std::io::{BufWriter, Write};
use std::path::Path;

use super::FIELD_DATA;
use super::cell_writer::{self, Cells, TOPOLOGY};
use crate::base::error::{Result, ensure};
use crate::format::hdf5::{Group, NewFile};
use crate::format::output::{Outputs, folder_of};
use crate::format::vtk::numbers::Kind;
use crate::format::vtk::plan::{Entry, Place, Plan};
use crate::format::vtk::rounds::Rounds;
use crate::format::vtk::tables::Shelf;
use crate::format::xml::{self, escape};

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
        let shelf = Shelf { group: file.root(), is_compressed };
        rounds.run(folder_of(temporary), report, |round, spool| {
            if round == 0 {
                cells = cell_writer::write(shelf, spool)?;
                let group = file.root().group(FIELD_DATA, &[])?;
                Shelf { group: &group, is_compressed }.field_data(spool, &rounds.record(&plan))?;
            }
            for (index, entry) in plan.entries.iter().enumerate() {
                if round < rounds.count(entry.owner) && !matches!(entry.place, Place::Cells | Place::FieldData) {
                    let rows = entry.values / entry.width;
                    shelf.table(&dataset_name(entry, round), entry.kind, rows, entry.width)?.copy(0, spool, index)?;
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
fn dataset_name(entry: &Entry, round: usize) -> String {
    let mut name = format!("{:?}", entry.place);
    if entry.place != Place::Points {
        name += &format!(".{round}.");
        for byte in entry.name.bytes() {
            let is_plain = byte.is_ascii_alphanumeric() || byte == b'_';
            name += &if is_plain { char::from(byte).to_string() } else { format!("-{byte:02X}") };
        }
    }
    name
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
        let item = self.item(kind, &dimensions, TOPOLOGY);
        let count = self.plan.cells;
        writeln!(out, "<Topology TopologyType=\"{shape}\" NumberOfElements=\"{count}\"{size}>{item}</Topology>")?;

        for entry in &self.plan.entries {
            let Some(round) = self.rounds.shown(entry.owner, frame) else { continue };
            let rows = entry.values / entry.width;
            let dimensions = if entry.width == 1 { rows.to_string() } else { format!("{rows} {}", entry.width) };
            let item = self.item(entry.kind, &dimensions, &dataset_name(entry, round));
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

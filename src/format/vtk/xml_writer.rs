//! A plan as a `.vtu` file: raw, compressed or text.

use std::fmt::Write as _;
use std::fs::File;
use std::io::Write;

use super::plan::{Entry, Place, Plan};
use super::spool::{BLOCK, Spool};
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::report::Report;
use crate::format::arrays::Form;
use crate::format::deflate::Deflater;
use crate::format::positional::{reserve, write_at};
use crate::format::xml::escape;
use crate::format::{Appender, stretches};

/// VTK feeds its XML parser this many bytes at a time.
const PARSER_BLOCK: usize = 4096;
const END: &str = "\n</AppendedData>\n</VTKFile>\n";

/// The XML before each array's own attributes end, in the file's order, and the XML after the last.
fn skeleton(plan: &Plan, is_compressed: bool) -> (Vec<(usize, String)>, String) {
    let compressor = if is_compressed { " compressor=\"vtkZLibDataCompressor\"" } else { "" };
    let mut text = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" \
         byte_order=\"LittleEndian\" header_type=\"UInt64\"{compressor}>\n<UnstructuredGrid>\n"
    );
    let mut openings = Vec::new();
    for place in [Place::FieldData, Place::PointData, Place::CellData, Place::Points, Place::Cells] {
        let entries = || plan.entries.iter().enumerate().filter(|(_, entry)| entry.place == place);
        // ParaView offers the active vectors to Warp By Vector.
        let is_displacement = |entry: &Entry| entry.form == Form::Translation;
        let vectors =
            entries().filter(|(_, entry)| is_displacement(entry)).min_by_key(|(_, entry)| !entry.name.contains("DEPL"));
        let active = vectors.map(|(_, entry)| format!(" Vectors=\"{}\"", escape(&entry.name))).unwrap_or_default();
        let _ = writeln!(text, "<{place:?}{active}>");
        for (index, Entry { name, kind, width, components, values, .. }) in entries() {
            let _ = write!(
                text,
                "<DataArray type=\"{}\" Name=\"{}\" NumberOfComponents=\"{width}\"",
                kind.name(),
                escape(name)
            );
            if place == Place::FieldData {
                let _ = write!(text, " NumberOfTuples=\"{values}\"");
            }
            for (k, name) in components.iter().enumerate() {
                _ = write!(text, " ComponentName{k}=\"{}\"", escape(name));
            }
            openings.push((index, std::mem::take(&mut text)));
        }
        let _ = writeln!(text, "</{place:?}>");
        if place == Place::FieldData {
            let _ = writeln!(text, "<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">", plan.points, plan.cells);
        }
    }
    (openings, text + "</Piece>\n</UnstructuredGrid>\n")
}

/// Offsets have a fixed width, so that the header can be written before they are known.
fn appended_header(plan: &Plan, is_compressed: bool, offsets: &[u64]) -> String {
    let (openings, end) = skeleton(plan, is_compressed);
    let array = |(index, opening): (usize, String)| {
        format!("{opening} format=\"appended\" {:<24}/>\n", format!("offset=\"{}\"", offsets[index]))
    };
    with_appended_tag(openings.into_iter().map(array).collect::<String>() + &end)
}

/// Ends the XML so that ParaView can read it when built on expat 2.6 or later.
///
/// VTK stops parsing at this tag, and feeds expat the rest of it piece by piece. Newer expat puts off an
/// unfinished tag until its buffer has doubled, and may never get to it. It does when the tag's name ends a
/// block, and 17 blanks follow.
fn with_appended_tag(mut xml: String) -> String {
    const TAG: &str = "<AppendedData";
    // An array with hundreds of components has a tag longer than a block, which expat must first catch up with.
    let longest_tag = xml.lines().map(str::len).max().unwrap_or(0);
    let respite = if longest_tag < PARSER_BLOCK { 0 } else { longest_tag + PARSER_BLOCK };
    let end = (xml.len() + respite + TAG.len()).next_multiple_of(PARSER_BLOCK);
    xml.push_str(&" ".repeat(end - TAG.len() - xml.len()));
    xml.push_str(TAG);
    xml.push_str(&" ".repeat(17));
    xml.push_str("encoding=\"raw\">\n_");
    xml
}

pub(super) fn write_raw(plan: &Plan, file: &File, task: &str, report: &Report) -> Result<()> {
    let offsets = plan.starts(8);
    let header = appended_header(plan, false, &offsets);
    let starts: Vec<u64> = offsets.iter().map(|offset| header.len() as u64 + offset + 8).collect();
    reserve(file, starts[plan.entries.len()] - 8 + END.len() as u64)?;
    write_at(file, 0, header.as_bytes())?;
    write_at(file, starts[plan.entries.len()] - 8, END.as_bytes())?;
    for (entry, start) in plan.entries.iter().zip(&starts) {
        write_at(file, start - 8, &entry.bytes().to_le_bytes())?;
    }
    plan.run(file, &starts, task, report)
}

impl Spool<'_, '_> {
    pub fn write_compressed(&self, file: &File, report: &Report) -> Result<()> {
        let mut offsets = vec![0; self.plan.entries.len()];
        let data = appended_header(self.plan, true, &offsets).len() as u64;
        let mut end = data;
        let progress = report.progress("compressing", (0..offsets.len()).map(|entry| self.blocks(entry)).sum());
        for (index, entry) in self.plan.entries.iter().enumerate() {
            let start = end;
            let blocks = self.blocks(index);
            let mut sizes = vec![blocks as u64, BLOCK as u64, entry.bytes() % BLOCK as u64];
            offsets[index] = start - data;
            end = start + 8 * (3 + blocks as u64);
            let compress = |(deflater, packed): &mut (Deflater, Vec<u8>), block| {
                deflater.compress(&self.block(index, block)?, packed)
            };
            parallel::in_order(blocks, compress, |(_, packed), _| {
                write_at(file, end, packed)?;
                sizes.push(packed.len() as u64);
                end += packed.len() as u64;
                progress.advance()
            })?;
            write_at(file, start, &sizes.iter().flat_map(|size| size.to_le_bytes()).collect::<Vec<_>>())?;
        }
        write_at(file, end, END.as_bytes())?;
        write_at(file, 0, appended_header(self.plan, true, &offsets).as_bytes())
    }

    pub fn write_ascii(&self, mut file: Appender) -> Result<()> {
        let (openings, end) = skeleton(self.plan, false);
        for (index, opening) in openings {
            let Entry { kind, width, values, .. } = self.plan.entries[index];
            let per_line = if width == 1 { 8 } else { width };
            file.write_all(format!("{opening} format=\"ascii\">\n").as_bytes())?;
            stretches::write(&mut file, values, BLOCK / kind.size(), |stretch, text| {
                for (rank, value) in (stretch.start + 1..).zip(self.stretch(index, stretch)?) {
                    kind.print(value, text);
                    text.push(if rank % per_line == 0 || rank == values { b'\n' } else { b' ' });
                }
                Ok(())
            })?;
            file.write_all(b"</DataArray>\n")?;
        }
        file.write_all((end + "</VTKFile>\n").as_bytes())?;
        Ok(file.flush()?)
    }
}

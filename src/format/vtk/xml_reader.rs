//! `.vtu` and `.vtp` files, and the `.pvtu` and `.pvtp` that list them.

use std::path::{Path, PathBuf};

use memchr::memmem;

use super::cell_types::{self, POLYHEDRON};
use super::numbers::{Kind, index};
use super::piece::{Data, Piece};
use super::xml::Element;
use super::xml_data::Decoder;
use crate::base::error::{Context, Result, bail, ensure, error};
use crate::base::report::Report;
use crate::base::text;
use crate::field::Location;
use crate::format::{detect, output};

/// Calls `visit` with the root of a file and the means to read its arrays.
pub(super) fn with_document<T>(
    path: &Path,
    report: &Report,
    visit: impl FnOnce(&Element, &Decoder) -> Result<T>,
) -> Result<T> {
    report.reading(path);
    detect::start_of(path)?;
    let bytes = text::narrow(std::fs::read(path)?);
    // Raw data is not XML, so it is split off first.
    let marker = memmem::find(&bytes, b"<AppendedData").and_then(|tag| {
        let end = tag + memchr::memchr(b'>', &bytes[tag..])? + 1;
        bytes[end..]
            .iter()
            .position(|byte| !byte.is_ascii_whitespace())
            .map(|blanks| end + blanks)
            .filter(|&at| bytes[at] == b'_')
    });
    let (head, appended) = marker.map_or((&bytes[..], &[][..]), |at| (&bytes[..at], &bytes[at + 1..]));
    let head = text::guess(head);
    let root = Element::parse(&head, marker.is_some())?;
    ensure!(root.is("VTKFile"), "found <{}>, expected <VTKFile>", root.name);
    visit(&root, &Decoder::new(&root, appended, bytes.len())?)
}

/// A file that another one names.
pub(super) fn beside(list: &Path, name: &str) -> PathBuf {
    let folder = output::folder_of(list);
    Some(folder.join(name)).filter(|path| path.exists()).unwrap_or_else(|| folder.join(name.replace('\\', "/")))
}

/// Adds a file's pieces. Lists may name only files that hold data, so none can lead back to itself.
pub(super) fn read(path: &Path, may_list: bool, piece: &mut Piece, report: &Report) -> Result<()> {
    with_document(path, report, |root, decoder| {
        let kind = root.required("type")?;
        match kind.to_lowercase().as_str() {
            "unstructuredgrid" | "polydata" => read_dataset(root.child(kind)?, decoder, piece),
            "punstructuredgrid" | "ppolydata" if may_list => {
                read_field_data(root.child(kind)?, decoder, piece)?;
                let mut seen = std::collections::HashSet::new();
                for name in root.child(kind)?.all("Piece").filter_map(|piece| piece.attribute("Source")) {
                    let source = beside(path, name);
                    ensure!(seen.insert(source.canonicalize().at(|| name)?), "the piece {name} is listed twice");
                    read(&source, false, piece, report).at(|| name)?;
                }
                Ok(())
            }
            "punstructuredgrid" | "ppolydata" | "collection" => {
                bail!("found another list of files, expected a file of data")
            }
            _ => bail!(
                "found a VTK {kind}, expected UnstructuredGrid or PolyData; ParaView's Merge Blocks or Append \
                 Datasets makes one"
            ),
        }
    })
}

fn read_dataset(dataset: &Element, decoder: &Decoder, piece: &mut Piece) -> Result<()> {
    read_field_data(dataset, decoder, piece)?;
    for part in dataset.all("Piece") {
        let count = part.count("NumberOfPoints")?.unwrap_or(0);
        let points = if count == 0 {
            Vec::new()
        } else {
            decoder.values(part.child("Points")?.child("DataArray")?).at(|| "Points")?
        };
        ensure!(
            Some(points.len()) == count.checked_mul(3),
            "Points has {} values, expected three for each of {count}",
            points.len()
        );
        piece.add_points(points.as_chunks().0);
        if dataset.is("PolyData") {
            for (section, name) in ["Verts", "Lines", "Polys", "Strips"].into_iter().enumerate() {
                let Some(count) = part.count(&format!("NumberOf{name}"))?.filter(|count| *count > 0) else { continue };
                let arrays = Arrays { parent: part.child(name)?, decoder };
                let nodes = arrays.values("connectivity")?;
                let mut add = |nodes: &[f64]| piece.add_cell(cell_types::of_polydata(section, nodes.len()), nodes);
                arrays.cut(&nodes, "offsets", Some(count))?.into_iter().try_for_each(&mut add)?;
            }
        } else if let Some(count) = part.count("NumberOfCells")?.filter(|count| *count > 0) {
            Arrays { parent: part.child("Cells")?, decoder }.read_cells(count, piece)?;
        }
        for (name, location) in [("PointData", Location::Nodes), ("CellData", Location::Cells)] {
            for array in part.all(name).flat_map(|data| &data.children) {
                read_data(array, decoder, piece)?.map_or(Ok(()), |data| piece.add_data(location, data))?;
            }
        }
    }
    Ok(())
}

fn read_field_data(dataset: &Element, decoder: &Decoder, piece: &mut Piece) -> Result<()> {
    for array in dataset.all("FieldData").flat_map(|data| &data.children) {
        let data = read_data(array, decoder, piece)?;
        piece.field_data.extend(data);
    }
    Ok(())
}

fn read_data(array: &Element, decoder: &Decoder, piece: &mut Piece) -> Result<Option<Data>> {
    let name = array.attribute("Name").filter(|name| !name.is_empty()).unwrap_or("ARRAY");
    let mut read = || {
        if ["String", "Bit"].contains(&array.required("type")?) {
            piece.skipped.insert(name.to_owned());
            return Ok(None);
        }
        let width = array.count("NumberOfComponents")?.unwrap_or(1);
        let kind = Kind::named(array.required("type")?)?;
        let mut data = Data::new(name.to_owned(), width, kind.is_integer(), decoder.values(array)?)?;
        for (k, component) in data.components.iter_mut().enumerate() {
            array.attribute(&format!("ComponentName{k}")).unwrap_or_default().clone_into(component);
        }
        Result::<_>::Ok(Some(data))
    };
    read().at(|| format!("array {name}"))
}

/// The arrays that describe cells.
struct Arrays<'a> {
    parent: &'a Element<'a>,
    decoder: &'a Decoder<'a>,
}

impl Arrays<'_> {
    fn find(&self, name: &str) -> Option<&Element<'_>> {
        self.parent
            .children
            .iter()
            .find(|array| array.attribute("Name").is_some_and(|other| other.eq_ignore_ascii_case(name)))
    }

    fn values(&self, name: &str) -> Result<Vec<f64>> {
        let array = self.find(name).ok_or_else(|| error!("<{}> has no array {name}", self.parent.name))?;
        self.decoder.values(array).at(|| format!("array {name}"))
    }

    /// Cuts `items` at the ends that an array lists. An end of -1 marks a cell that has none of them.
    fn cut<'a, T>(&self, items: &'a [T], name: &str, count: Option<usize>) -> Result<Vec<&'a [T]>> {
        let ends = self.values(name)?;
        let mut start = 0;
        ensure!(
            count.is_none_or(|count| count == ends.len()),
            "array {name} has {} values, expected {}",
            ends.len(),
            count.unwrap_or(0)
        );
        let stretch = |end: f64| -> Result<&'a [T]> {
            let end = if end == -1.0 { start } else { index(end)? as usize };
            items
                .get(std::mem::replace(&mut start, end)..end)
                .ok_or_else(|| error!("found {end}, expected it to rise up to {}", items.len()))
        };
        ends.into_iter().map(stretch).collect::<Result<Vec<_>>>().at(|| format!("array {name}"))
    }

    fn read_cells(&self, count: usize, piece: &mut Piece) -> Result<()> {
        let nodes = self.values("connectivity")?;
        let types = self.values("types")?;
        ensure!(types.len() == count, "array types has {} values, expected {count}", types.len());
        let streams = if types.contains(&f64::from(POLYHEDRON)) { self.face_streams(count)? } else { Vec::new() };
        for (cell, (nodes, code)) in self.cut(&nodes, "offsets", Some(count))?.into_iter().zip(types).enumerate() {
            piece.add_cell(code as i64, if code == f64::from(POLYHEDRON) { &streams[cell] } else { nodes })?;
        }
        Ok(())
    }

    /// For each cell, its count of faces and then each face's size and nodes.
    fn face_streams(&self, count: usize) -> Result<Vec<Vec<f64>>> {
        if self.find("faces").is_some() {
            return Ok(self
                .cut(&self.values("faces")?, "faceoffsets", Some(count))?
                .into_iter()
                .map(<[f64]>::to_vec)
                .collect());
        }
        // VTK 9.4 lists each face once.
        let nodes = self.values("face_connectivity")?;
        let listed = self.values("polyhedron_to_faces")?;
        let faces = self.cut(&nodes, "face_offsets", None)?;
        let mut room = 4 * nodes.len();
        let stream = |listed: &[f64]| -> Result<Vec<f64>> {
            let mut stream = vec![listed.len() as f64];
            for &face in listed {
                let nodes = faces
                    .get(index(face)? as usize)
                    .ok_or_else(|| error!("found the face {face}, expected one below {}", faces.len()))?;
                room = room
                    .checked_sub(nodes.len())
                    .ok_or_else(|| error!("faces are shared by more polyhedra than they can touch"))?;
                stream.push(nodes.len() as f64);
                stream.extend_from_slice(nodes);
            }
            Ok(stream)
        };
        self.cut(&listed, "polyhedron_offsets", Some(count))?.into_iter().map(stream).collect()
    }
}

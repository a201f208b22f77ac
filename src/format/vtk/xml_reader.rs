//! The XML files of one step: those that hold data, and the lists of their pieces and blocks.

use std::path::Path;

use memchr::memmem;

use super::cell_types;
use super::digest::hash;
use super::lists::Lists;
use super::meaning::is_ghost_mark;
use super::numbers::{self, Kind, Value};
use super::piece::{Data, Piece};
use super::xml_data::Decoder;
use super::xml_grid;
use crate::base::error::{Context, Result, bail, ensure, error};
use crate::base::report::Report;
use crate::base::text;
use crate::field::Location;
use crate::format::detect::{self, beside};
use crate::format::source::Source;
use crate::format::xml::Element;

/// In bytes.
const USUAL_HEAD: usize = 1 << 18;

/// Calls `visit` with the root of a file and the means to read its arrays.
pub(super) fn with_document<T>(
    path: &Path,
    report: &Report,
    visit: impl FnOnce(&Element, &Decoder) -> Result<T>,
) -> Result<T> {
    report.reading(path);
    detect::start_of(path)?;
    // Appended data is not XML, so it is split off first. It stays on the disk, unless very much comes before it.
    let mut file = Source::open(path)?;
    let mut start = Vec::new();
    file.read(0..USUAL_HEAD, &mut start)?;
    if data_mark(&start).is_none() {
        file = Source::Memory(file.into_bytes()?.into());
    }
    let bytes = if let Source::Memory(bytes) = &file { bytes } else { &start[..] };
    let mark = data_mark(bytes);
    let head = text::guess(&bytes[..mark.unwrap_or(bytes.len())]);
    let root = Element::parse(&head, mark.is_some())?;
    ensure!(root.is("VTKFile"), "found <{}>, expected <VTKFile>", root.name);
    visit(&root, &Decoder::new(&root, &file, mark.map_or(file.len(), |mark| mark + 1))?)
}

/// Where the underscore before appended data is.
fn data_mark(bytes: &[u8]) -> Option<usize> {
    let tag = memmem::find(bytes, b"<AppendedData")?;
    let end = tag + memchr::memchr(b'>', &bytes[tag..])? + 1;
    let mark = end + bytes[end..].iter().position(|byte| !byte.is_ascii_whitespace())?;
    (bytes[mark] == b'_').then_some(mark)
}

/// How a file stands to others. One may list only those of a lower rank.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Rank {
    Data,
    Pieces,
    Blocks,
    Series,
}

const DATASETS: [&str; 5] = ["unstructuredgrid", "polydata", "imagedata", "rectilineargrid", "structuredgrid"];
const COMPOSITES: [&str; 4] =
    ["vtkmultiblockdataset", "vtkmultipiecedataset", "vtkpartitioneddataset", "vtkpartitioneddatasetcollection"];

/// Adds the pieces of a file, which one of the rank `lister` has named.
pub(super) fn read(path: &Path, lister: Rank, piece: &mut Piece, report: &Report) -> Result<()> {
    with_document(path, report, |root, decoder| {
        piece.open(path)?;
        let kind = root.required("type")?;
        let rank = match kind.to_lowercase().as_str() {
            name if DATASETS.contains(&name) => Rank::Data,
            name if name.strip_prefix('p').is_some_and(|name| DATASETS.contains(&name)) => Rank::Pieces,
            name if COMPOSITES.contains(&name) => Rank::Blocks,
            "collection" => Rank::Series,
            _ => bail!(
                "found a VTK {kind}, expected a grid, PolyData or blocks of those; ParaView's Merge Blocks makes one"
            ),
        };
        ensure!(rank < lister, "found another list of files, expected a file of data");
        let dataset = root.child(kind)?;
        read_field_data(root, decoder, piece)?;
        read_field_data(dataset, decoder, piece)?;
        match rank {
            Rank::Data => dataset.all("Piece").try_for_each(|part| read_piece(dataset, part, decoder, piece)),
            Rank::Pieces => {
                let mut names = dataset.all("Piece").filter_map(|piece| piece.attribute("Source"));
                names.try_for_each(|name| read(&beside(path, name), rank, piece, report).at(|| name))
            }
            _ => read_blocks(path, dataset, piece, report),
        }
    })
}

fn read_blocks(path: &Path, parent: &Element, piece: &mut Piece, report: &Report) -> Result<()> {
    for block in parent.children.iter().filter(|child| !child.is("FieldData")) {
        let start = piece.end();
        match block.attribute("file").filter(|name| !name.is_empty()) {
            Some(name) => {
                read(&beside(path, name), Rank::Blocks, piece, report).at(|| name)?;
                piece.take_groups();
            }
            None => read_blocks(path, block, piece, report)?,
        }
        piece.name_block(block.attribute("name").unwrap_or_default(), start);
    }
    Ok(())
}

fn read_piece(dataset: &Element, part: &Element, decoder: &Decoder, piece: &mut Piece) -> Result<()> {
    if let Some(digests) = &mut piece.digests {
        // A fault is named when the mesh is read.
        digests.extend(mesh_digest(dataset, part, decoder).ok());
    }
    if !piece.skips_mesh() {
        read_mesh(dataset, part, decoder, piece)?;
    }
    for (name, location) in [("PointData", Location::Nodes), ("CellData", Location::Cells)] {
        for array in part.all(name).flat_map(|data| &data.children) {
            read_data(array, decoder, piece)?.map_or(Ok(()), |data| piece.add_data(location, data))?;
        }
    }
    Ok(())
}

/// That of all in a piece on which its nodes and cells depend.
fn mesh_digest(dataset: &Element, part: &Element, decoder: &Decoder) -> Result<u64> {
    let mut digests = Vec::new();
    for section in &part.children {
        if !section.is("PointData") && !section.is("CellData") {
            digests.push((&section.name, decoder.digest(section)?));
            continue;
        }
        for marks in section.children.iter().filter(|array| array.attribute("Name").is_some_and(is_ghost_mark)) {
            digests.push((&section.name, decoder.digest(marks)?));
        }
    }
    Ok(hash((&dataset.name, dataset.attributes(), part.attributes(), digests)))
}

fn read_mesh(dataset: &Element, part: &Element, decoder: &Decoder, piece: &mut Piece) -> Result<()> {
    if dataset.is("PolyData") {
        read_points(part, decoder, piece)?;
        for (section, name) in ["Verts", "Lines", "Polys", "Strips"].into_iter().enumerate() {
            let Some(count) = part.count(&format!("NumberOf{name}"))?.filter(|count| *count > 0) else { continue };
            let arrays = Arrays { parent: part.child(name)?, decoder };
            for nodes in arrays.lists(count)?.iter() {
                piece.add_listed(cell_types::of_polydata(section, nodes.len()), nodes)?;
            }
        }
    } else if dataset.is("UnstructuredGrid") {
        read_points(part, decoder, piece)?;
        if let Some(count) = part.count("NumberOfCells")?.filter(|count| *count > 0) {
            Arrays { parent: part.child("Cells")?, decoder }.read_cells(count, piece)?;
        }
    } else {
        xml_grid::read(dataset, part, decoder, piece)?;
    }
    Ok(())
}

fn read_points(part: &Element, decoder: &Decoder, piece: &mut Piece) -> Result<()> {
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
    piece.add_points(numbers::triples(points));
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
    if !piece.wants_array(name) {
        return Ok(None);
    }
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

    fn values<T: Value>(&self, name: &str) -> Result<Vec<T>> {
        let array = self.find(name).ok_or_else(|| error!("<{}> has no array {name}", self.parent.name))?;
        self.decoder.values(array).at(|| format!("array {name}"))
    }

    fn counted<T: Value>(&self, name: &str, count: usize) -> Result<Vec<T>> {
        let values = self.values(name)?;
        ensure!(values.len() == count, "array {name} has {} values, expected {count}", values.len());
        Ok(values)
    }

    /// Cuts `items` at the ends that an array lists.
    fn cut<'a>(&self, items: &'a [f64], name: &str, count: Option<usize>) -> Result<Vec<&'a [f64]>> {
        let ends = count.map_or_else(|| self.values(name), |count| self.counted(name, count))?;
        numbers::cut(items, &ends).at(|| format!("array {name}"))
    }

    fn lists(&self, count: usize) -> Result<Lists> {
        Lists::new(self.values("connectivity")?, self.counted("offsets", count)?).at(|| "array offsets")
    }

    fn read_cells(&self, count: usize, piece: &mut Piece) -> Result<()> {
        let lists = self.lists(count)?;
        piece.add_cells(self.counted("types", count)?, lists, || self.face_streams(count))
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
        cell_types::face_streams(self.cut(&listed, "polyhedron_offsets", Some(count))?, &faces)
    }
}

//! Legacy `.vtk` files, versions 2.0 to 5.1, as text or big-endian binary.

use std::path::Path;

use super::binary::{self, Binary};
use super::cell_types;
use super::digest::{self, hash};
use super::lists::Lists;
use super::meaning::is_ghost_mark;
use super::numbers::{Kind, Value, triples};
use super::piece::{Data, Piece};
use crate::base::error::{Context, Result, bail, ensure, error};
use crate::base::text;
use crate::field::Location;
use crate::format::scanner::unexpected;
use crate::format::source::Source;
use crate::format::window::Window;

const POLYDATA: [&str; 4] = ["VERTICES", "LINES", "POLYGONS", "TRIANGLE_STRIPS"];

/// The sections before the data, which may come in any order.
#[derive(Default)]
struct Geometry {
    points: Option<Vec<f64>>,
    cells: Option<Lists>,
    types: Vec<u32>,
    polydata: [Lists; 4],
    dimensions: Option<[usize; 3]>,
    ticks: [Option<Vec<f64>>; 3],
    origin: [f64; 3],
    spacing: Option<[f64; 3]>,
}

struct Reader<'a> {
    text: Window<'a>,
    is_binary: bool,
    piece: &'a mut Piece,
    /// The arrays that come next are not wanted, and are read as empty.
    is_passing: bool,
    /// If the piece wants them, those of all on which its mesh depends.
    digests: Vec<u64>,
}

/// Adds the file's one piece.
pub(super) fn read(path: &Path, piece: &mut Piece) -> Result<()> {
    piece.open(path)?;
    let source = Source::open(path)?;
    let mut reader =
        Reader { text: Window::new(&source), is_binary: false, piece, is_passing: false, digests: Vec::new() };
    reader.read().at(|| reader.text.place())
}

/// Undoes the `%20` of names.
fn unescape(name: &str) -> String {
    let mut stretches = name.split('%');
    let mut bytes = stretches.next().unwrap_or_default().as_bytes().to_vec();
    for stretch in stretches {
        match stretch.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([&[byte], &stretch.as_bytes()[2..]].concat()),
            None => bytes.extend([b"%", stretch.as_bytes()].concat()),
        }
    }
    text::guess(&bytes).into_owned()
}

impl Reader<'_> {
    fn read(&mut self) -> Result<()> {
        self.text.filled_line()?;
        // The title may be blank, and blank lines may stand before it.
        let mut lines = [self.text.filled_line()?].to_vec();
        if !self.text.peek()?.eq_ignore_ascii_case("DATASET") {
            lines.push(self.text.word()?);
        }
        self.is_binary = match lines[lines.len() - 1].to_uppercase().as_str() {
            "ASCII" => false,
            "BINARY" => true,
            other => return Err(unexpected(other, "ASCII or BINARY")),
        };
        self.text.expect("DATASET")?;
        let dataset = self.text.word()?.to_uppercase();
        let mut geometry = Geometry::default();
        let is_data = |word: &str| {
            word.is_empty() || word.eq_ignore_ascii_case("POINT_DATA") || word.eq_ignore_ascii_case("CELL_DATA")
        };
        while !is_data(&self.text.peek()?) {
            if self.text.accept("FIELD")? {
                let arrays = self.read_field()?;
                self.piece.field_data.extend(arrays);
            } else {
                self.read_mesh_section(&mut geometry)?;
            }
        }
        if !self.piece.skips_mesh() {
            self.build(&dataset, geometry)?;
        }
        while !self.text.peek()?.is_empty() {
            let location =
                if self.text.word()?.eq_ignore_ascii_case("POINT_DATA") { Location::Nodes } else { Location::Cells };
            let found = self.text.numbers().integer()?;
            let expected = self.piece.tuples(location);
            ensure!(found == expected as i64, "found data for {found} {}, expected {expected}", location.name());
            while !is_data(&self.text.peek()?) {
                for data in self.read_attribute(expected)? {
                    if is_ghost_mark(&data.name) {
                        self.digests.push(hash((&data.name, location, bytemuck::cast_slice::<_, u8>(&data.values))));
                    }
                    self.piece.add_data(location, data)?;
                }
            }
        }
        if let Some(digests) = &mut self.piece.digests {
            digests.push(hash((dataset, self.is_binary, &self.digests)));
        }
        Ok(())
    }

    fn read_mesh_section(&mut self, geometry: &mut Geometry) -> Result<()> {
        let start = self.text.offset();
        self.is_passing = !self.piece.wants_mesh();
        self.read_geometry(geometry)?;
        self.is_passing = false;
        if self.piece.digests.is_some() {
            self.digests.push(digest::of_bytes(self.text.source(), start..self.text.offset())?);
        }
        Ok(())
    }

    /// Moves past them, and gives none.
    fn pass_numbers<T>(&mut self, count: usize, kind: Kind) -> Result<Vec<T>> {
        if self.is_binary {
            self.text.line()?;
            self.text.skip(count.saturating_mul(kind.size()))?;
        } else {
            for _ in 0..count {
                self.text.numbers().real()?;
            }
        }
        Ok(Vec::new())
    }

    fn numbers<T: Value>(&mut self, count: usize, kind: Kind) -> Result<Vec<T>> {
        if self.is_passing {
            return self.pass_numbers(count, kind);
        }
        if !self.is_binary {
            let numbers = self.text.numbers();
            let mut values = Vec::new();
            for _ in 0..count {
                values.push(T::of(kind.round(numbers.real()?))?);
            }
            return Ok(values);
        }
        self.text.line()?;
        let blocks = binary::plain_blocks(self.text.skip(count.saturating_mul(kind.size()))?);
        Binary { source: self.text.source(), kind, is_big_endian: true, compressor: None, blocks }.values()
    }

    /// The type, the values, and any metadata. Strings and bits are skipped.
    fn array(&mut self, name: String, width: usize, tuples: usize) -> Result<Option<Data>> {
        let kind = self.text.word()?;
        self.array_of(&kind, name, width, tuples)
    }

    fn array_of(&mut self, kind: &str, name: String, width: usize, tuples: usize) -> Result<Option<Data>> {
        let count = width.saturating_mul(tuples);
        let is_wanted = self.is_passing || self.piece.wants_array(&name);
        let mut data = None;
        match kind.to_lowercase().as_str() {
            "string" | "utf8_string" | "variant" => self.skip_strings(count)?,
            "bit" => drop(self.numbers::<f64>(if self.is_binary { count.div_ceil(8) } else { count }, Kind::U8)?),
            _ => {
                let kind = Kind::named(kind)?;
                let values = if is_wanted { self.numbers(count, kind)? } else { self.pass_numbers(count, kind)? };
                data = Some(Data::new(name.clone(), width, kind.is_integer(), values)?);
            }
        }
        self.piece.skipped.extend(data.is_none().then_some(name));
        self.read_metadata(data.as_mut().map_or(&mut [], |data| &mut data.components))?;
        Ok(data.filter(|_| is_wanted))
    }

    fn skip_strings(&mut self, count: usize) -> Result<()> {
        self.text.line()?;
        for _ in 0..self.text.plausible(count as i64)? {
            if self.is_binary {
                // The top two bits of the length say how many bytes it takes.
                let first = self.text.take(1)?[0];
                let rest = self.text.take([7, 3, 1, 0][usize::from(first >> 6)])?;
                let length =
                    rest.iter().fold(usize::from(first & 0x3f), |length, &byte| length << 8 | usize::from(byte));
                self.text.skip(length)?;
            } else {
                self.text.line()?;
            }
        }
        Ok(())
    }

    fn read_metadata(&mut self, components: &mut [String]) -> Result<()> {
        if !self.text.accept("METADATA")? {
            return Ok(());
        }
        if self.text.accept("COMPONENT_NAMES")? {
            self.text.line()?;
            for name in components.iter_mut() {
                *name = unescape(&self.text.line()?);
            }
        }
        if self.text.accept("INFORMATION")? {
            for _ in 0..self.text.count()? {
                self.text.expect("NAME")?;
                self.text.line()?;
                self.text.expect("DATA")?;
                self.text.line()?;
            }
        }
        Ok(())
    }

    fn values(&mut self, width: usize, tuples: usize) -> Result<Vec<f64>> {
        self.array(String::new(), width, tuples)?
            .map(|data| data.values)
            .ok_or_else(|| error!("found text, expected numbers"))
    }

    fn read_geometry(&mut self, geometry: &mut Geometry) -> Result<()> {
        let keyword = self.text.word()?.to_uppercase();
        let mut triple = || {
            let numbers = self.text.numbers();
            Result::<_>::Ok([numbers.real()?, numbers.real()?, numbers.real()?])
        };
        match keyword.as_str() {
            "DIMENSIONS" => geometry.dimensions = Some(triple()?.map(|size| size as usize)),
            "ORIGIN" => geometry.origin = triple()?,
            "SPACING" | "ASPECT_RATIO" => geometry.spacing = Some(triple()?),
            "POINTS" => geometry.points = Some(self.text.count().and_then(|count| self.values(3, count))?),
            "X_COORDINATES" | "Y_COORDINATES" | "Z_COORDINATES" => {
                geometry.ticks[usize::from(keyword.as_bytes()[0] - b'X')] =
                    Some(self.text.count().and_then(|count| self.values(1, count))?);
            }
            "CELLS" => geometry.cells = Some(self.read_lists()?),
            "CELL_TYPES" => geometry.types = self.text.count().and_then(|count| self.numbers(count, Kind::I32))?,
            _ => match POLYDATA.iter().position(|section| *section == keyword) {
                Some(section) => geometry.polydata[section] = self.read_lists()?,
                None => return Err(unexpected(&keyword, "a section such as POINTS, CELLS or POINT_DATA")),
            },
        }
        Ok(())
    }

    fn read_lists(&mut self) -> Result<Lists> {
        let count = self.text.count()?;
        let size = self.text.count()?;
        if !self.text.accept("OFFSETS")? {
            let numbers = self.numbers(size, Kind::I32)?;
            return if self.is_passing { Ok(Lists::default()) } else { Lists::of_counted(numbers, count) };
        }
        let mut ends = self.indices(count)?;
        self.text.expect("CONNECTIVITY")?;
        let mut nodes = self.indices(size)?;
        if self.is_passing {
            return Ok(Lists::default());
        }
        // The first offset is where the first cell starts.
        let start = ends.drain(..count.min(1)).next().unwrap_or(0);
        let outside = || error!("a cell runs outside its {size} numbers");
        nodes.drain(..size.min(start as usize));
        for end in &mut ends {
            *end = end.checked_sub(start).ok_or_else(outside)?;
        }
        Lists::new(nodes, ends).map_err(|_| outside())
    }

    /// The type, the values, and any metadata.
    fn indices(&mut self, count: usize) -> Result<Vec<u32>> {
        let kind = Kind::named(&self.text.word()?)?;
        let indices = self.numbers(count, kind)?;
        self.read_metadata(&mut [String::new()])?;
        Ok(indices)
    }

    fn build(&mut self, dataset: &str, geometry: Geometry) -> Result<()> {
        let missing = |section: &str| error!("this {dataset} has no {section}, so it may be cut short");
        let points = geometry.points.map(triples).ok_or_else(|| missing("POINTS"));
        match dataset {
            "UNSTRUCTURED_GRID" => {
                self.piece.add_points(points?);
                // Points with their data need no cells, but a file that ends at its points has lost them.
                ensure!(geometry.cells.is_some() || !self.text.peek()?.is_empty(), "{}", missing("CELLS"));
                let lists = geometry.cells.unwrap_or_default();
                let types = geometry.types;
                ensure!(lists.len() == types.len(), "found {} CELL_TYPES for {} cells", types.len(), lists.len());
                self.piece.add_cells(types, lists, || Ok(Vec::new()))
            }
            "POLYDATA" => {
                self.piece.add_points(points?);
                for (section, lists) in geometry.polydata.iter().enumerate() {
                    for nodes in lists.iter() {
                        self.piece.add_listed(cell_types::of_polydata(section, nodes.len()), nodes)?;
                    }
                }
                Ok(())
            }
            "STRUCTURED_GRID" | "STRUCTURED_POINTS" | "RECTILINEAR_GRID" => {
                let sizes = geometry.dimensions.ok_or_else(|| missing("DIMENSIONS"))?;
                let grid = self.piece.grid(sizes, 0)?;
                let nodes = match (dataset, geometry.spacing) {
                    ("STRUCTURED_GRID", _) => points?,
                    ("STRUCTURED_POINTS", None) => return Err(missing("SPACING")),
                    ("STRUCTURED_POINTS", Some(spacing)) => {
                        grid.nodes(|at| std::array::from_fn(|k| geometry.origin[k] + spacing[k] * at[k] as f64))
                    }
                    _ => {
                        let ticks = geometry.ticks.each_ref().map(|ticks| ticks.as_deref().unwrap_or_default());
                        ensure!(
                            ticks.map(<[f64]>::len) == sizes,
                            "found {:?} coordinates, expected {sizes:?}",
                            ticks.map(<[f64]>::len)
                        );
                        grid.nodes(|at| std::array::from_fn(|k| ticks[k][at[k]]))
                    }
                };
                self.piece.add_grid(&grid, nodes)
            }
            _ => bail!("found the dataset `{dataset}`, expected a grid or POLYDATA"),
        }
    }

    fn read_field(&mut self) -> Result<Vec<Data>> {
        self.text.word()?;
        let count = self.text.count()?;
        let mut arrays = Vec::new();
        for _ in 0..count {
            if !self.text.accept("NULL_ARRAY")? {
                let name = unescape(&self.text.word()?);
                let width = self.text.count()?;
                let tuples = self.text.numbers().integer()? as usize;
                arrays.extend(self.array(name, width, tuples)?);
            }
        }
        Ok(arrays)
    }

    fn read_attribute(&mut self, tuples: usize) -> Result<Vec<Data>> {
        if self.text.accept("FIELD")? {
            return self.read_field();
        }
        let keyword = self.text.word()?.to_uppercase();
        let name = unescape(&self.text.word()?);
        let colour = if self.is_binary { Kind::U8 } else { Kind::F32 };
        let width = match keyword.as_str() {
            "VECTORS" | "NORMALS" => 3,
            "TENSORS" => 9,
            "TENSORS6" => 6,
            "GLOBAL_IDS" | "PEDIGREE_IDS" | "EDGE_FLAGS" => 1,
            "TEXTURE_COORDINATES" => self.text.count()?,
            "SCALARS" => return self.read_scalars(name, tuples).map(Vec::from_iter),
            "LOOKUP_TABLE" => {
                return self.text.count().and_then(|count| self.numbers::<f64>(4 * count, colour)).map(|_| Vec::new());
            }
            "COLOR_SCALARS" => {
                let width = self.text.count()?;
                let scale = if self.is_binary { 255.0 } else { 1.0 };
                let values =
                    self.numbers::<f64>(width.saturating_mul(tuples), colour)?.into_iter().map(|value| value / scale);
                return Data::new(name, width, false, values.collect()).map(|data| vec![data]);
            }
            _ => return Err(unexpected(&keyword, "an array such as SCALARS, VECTORS or FIELD")),
        };
        Ok(self.array(name, width, tuples)?.into_iter().collect())
    }

    fn read_scalars(&mut self, name: String, tuples: usize) -> Result<Option<Data>> {
        let kind = self.text.word()?;
        let has_width = self.text.look(Window::line)?.contains(|c: char| c.is_ascii_digit());
        let width = if has_width { self.text.count()? } else { 1 };
        if self.text.accept("LOOKUP_TABLE")? {
            self.text.word()?;
        }
        self.array_of(&kind, name, width, tuples)
    }
}

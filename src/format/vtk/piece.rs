//! What any VTK file holds, gathered from its pieces.

use std::collections::{BTreeSet, HashSet};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::lists::Lists;
use super::numbers::index;
use super::{RECORD, cell_types};
use crate::base::error::{Context, Result, bail, ensure};
use crate::element::CellType;
use crate::field::{Component, Location, MOST_COMPONENTS, Stamp};
use crate::format::arrays;
use crate::format::loose::Loose;
use crate::mesh::{Grid, Mesh};

pub(super) struct Data {
    pub name: String,
    /// Blank where the file gives no name.
    pub components: Vec<String>,
    pub is_integer: bool,
    pub values: Vec<f64>,
}

impl Data {
    pub fn new(name: String, width: usize, is_integer: bool, values: Vec<f64>) -> Result<Self> {
        ensure!(
            (1..=MOST_COMPONENTS).contains(&width),
            "array {name} has {width} components, expected 1 to {MOST_COMPONENTS}"
        );
        Ok(Self { name, components: vec![String::new(); width], is_integer, values })
    }
}

/// How much comes before a piece.
#[derive(Clone, Copy, Default, Hash)]
pub(super) struct Start {
    pub node: u32,
    pub cell: u32,
    /// The file's own cells, each of which may be several of ours, or none.
    pub row: u32,
}

/// The pieces read so far, end to end. Their common nodes are not merged.
#[derive(Default)]
pub(super) struct Piece {
    pub mesh: Mesh,
    pub field_data: Vec<Data>,
    /// Arrays of strings or bits.
    pub skipped: BTreeSet<String>,
    pub overlong: BTreeSet<String>,
    pub loose: Vec<Loose>,
    pub starts: Vec<Start>,
    /// For each cell, the file's cell that it is from.
    pub row_of_cell: Vec<u32>,
    /// The Lagrange cells that became HEXA27.
    pub lagrange_hexahedra: Vec<u32>,
    /// If they are wanted, those of the meshes of the pieces, as these are stored.
    pub digests: Option<Vec<u64>>,
    rows: u32,
    /// The nodes that the current piece's cells count through.
    own_nodes: Range<u32>,
    files: HashSet<PathBuf>,
    /// The size of those files.
    bytes: usize,
    /// For the nodes of one cell.
    scratch: Vec<u32>,
    /// Where only the arrays are read, the starts that an earlier reading found, and its end.
    outline: Vec<Start>,
    /// The names of the arrays to read, unless all are.
    only: Option<Vec<String>>,
}

impl Piece {
    /// For reading again the arrays of files whose pieces have these `starts`, and whose cells are each one of ours.
    pub fn without_mesh(starts: &[Start]) -> Self {
        Self { outline: starts.to_vec(), ..Self::default() }
    }

    pub fn with_digests(self) -> Self {
        Self { digests: Some(Vec::new()), ..self }
    }

    pub fn with_only(self, arrays: &[String]) -> Self {
        Self { only: Some(arrays.to_vec()), ..self }
    }

    pub fn wants_mesh(&self) -> bool {
        self.outline.is_empty()
    }

    pub fn wants_array(&self, name: &str) -> bool {
        name == RECORD || self.only.as_ref().is_none_or(|only| only.iter().any(|other| other == name))
    }

    /// Starts a piece, and says so, if its nodes and cells are not wanted.
    pub fn skips_mesh(&mut self) -> bool {
        if !self.wants_mesh() {
            self.starts.push(self.end());
        }
        !self.wants_mesh()
    }

    /// Counts a file among those that the pieces are from. Each may come once, so none can lead back to itself.
    pub fn open(&mut self, path: &Path) -> Result<()> {
        ensure!(self.files.insert(path.canonicalize()?), "it is listed twice");
        self.bytes += std::fs::metadata(path)?.len() as usize;
        Ok(())
    }

    /// Where the next piece would start.
    pub fn end(&self) -> Start {
        if let Some(known) = self.outline.get(self.starts.len()).or(self.outline.last()) {
            return *known;
        }
        Start { node: self.mesh.nodes.len() as u32, cell: self.mesh.cells.len() as u32, row: self.rows }
    }

    fn current(&self) -> Start {
        self.starts.last().copied().unwrap_or_default()
    }

    /// Starts a piece.
    pub fn add_points(&mut self, points: Vec<[f64; 3]>) {
        self.starts.push(self.end());
        self.mesh.append_nodes(points);
        self.own_nodes = self.current().node..self.end().node;
    }

    /// Starts a piece of more cells on the points of the one before.
    pub fn reuse_points(&mut self) {
        self.starts.push(self.end());
    }

    /// A grid of these sizes, if the files can account for it, with the `values` that were read for it.
    pub fn grid(&self, sizes: [usize; 3], values: usize) -> Result<Grid> {
        let grid = Grid::new(sizes, self.bytes + values)?;
        Grid::new([self.mesh.nodes.len() + grid.node_count(), 1, 1], self.bytes + values)?;
        Ok(grid)
    }

    /// Adds a whole piece.
    pub fn add_grid(&mut self, grid: &Grid, points: Vec<[f64; 3]>) -> Result<()> {
        ensure!(points.len() == grid.node_count(), "found {} points, expected {}", points.len(), grid.node_count());
        self.add_points(points);
        let solid = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]];
        let cells = grid.cells(([[0, 0], [1, 0], [1, 1], [0, 1]], solid))?;
        let first = self.current().node;
        self.mesh.cells.push_block(cells.kind(0), cells.connectivity().iter().map(|node| first + node).collect())?;
        self.row_of_cell.extend(self.rows..self.rows + cells.len() as u32);
        self.rows += cells.len() as u32;
        Ok(())
    }

    /// As [`Piece::add_listed`], from numbers that may not be indices.
    pub fn add_cell(&mut self, code: i64, nodes: &[f64]) -> Result<()> {
        let mut indices = std::mem::take(&mut self.scratch);
        indices.clear();
        for &node in nodes {
            indices.push(index(node).at(|| self.place())?);
        }
        self.add_listed(code, &indices)?;
        self.scratch = indices;
        Ok(())
    }

    /// The file's cell that comes next.
    fn place(&self) -> String {
        format!("cell {}", self.rows - self.current().row)
    }

    /// Adds what one of the file's cells stands for.
    pub fn add_listed(&mut self, code: i64, nodes: &[u32]) -> Result<()> {
        let before = self.mesh.cells.len();
        let first = self.own_nodes.start;
        let count = self.own_nodes.len() as u32;
        let mut push = || {
            cell_types::push(&mut self.mesh.cells, code, nodes, first)?;
            let added = &self.mesh.cells.connectivity()[self.mesh.cells.start(before)..];
            match added.iter().map(|node| node - first).find(|node| *node >= count) {
                Some(node) => bail!("found the point {node}, expected one below {count}"),
                None => Ok(()),
            }
        };
        push().at(|| self.place())?;
        if code == cell_types::LAGRANGE_HEXAHEDRON && nodes.len() == 27 {
            self.lagrange_hexahedra.push(before as u32);
        }
        self.row_of_cell.resize(self.mesh.cells.len(), self.rows);
        self.rows += 1;
        Ok(())
    }

    /// Adds a cell for each of `types`. Where the file keeps the faces of polyhedra apart from its `lists`,
    /// `face_streams` gives one for each cell. It is called only if there are polyhedra.
    pub fn add_cells(
        &mut self,
        types: Vec<u32>,
        lists: Lists,
        face_streams: impl FnOnce() -> Result<Vec<Vec<f64>>>,
    ) -> Result<()> {
        let is_in_range = lists.nodes().iter().max().is_none_or(|&node| (node as usize) < self.own_nodes.len());
        if is_in_range && let Some(kinds) = cell_types::standard_kinds(&types, &lists) {
            drop(types);
            return self.add_standard(&kinds, lists.into_nodes());
        }
        let polyhedron = u32::from(cell_types::POLYHEDRON);
        let streams = if types.contains(&polyhedron) { face_streams()? } else { Vec::new() };
        for (cell, (nodes, code)) in lists.iter().zip(types).enumerate() {
            match streams.get(cell).filter(|_| code == polyhedron) {
                Some(stream) => self.add_cell(code.into(), stream)?,
                None => self.add_listed(code.into(), nodes)?,
            }
        }
        Ok(())
    }

    /// Where each of the file's cells is one of ours, its list of nodes becomes the mesh's.
    fn add_standard(&mut self, kinds: &[CellType], mut nodes: Vec<u32>) -> Result<()> {
        let mut rest = &mut nodes[..];
        for run in kinds.chunk_by(|a, b| a == b) {
            let own = rest.split_off_mut(..run.len() * run[0].node_count()).unwrap_or_default();
            cell_types::reorder(run[0], own);
        }
        if self.own_nodes.start > 0 {
            for node in &mut nodes {
                *node += self.own_nodes.start;
            }
        }
        self.mesh.cells.push_all(kinds, nodes)?;
        self.row_of_cell.extend(self.rows..self.rows + kinds.len() as u32);
        self.rows += kinds.len() as u32;
        Ok(())
    }

    /// How many tuples an array of the current piece has.
    pub fn tuples(&self, location: Location) -> usize {
        let first = self.current();
        let end = self.end();
        (if location == Location::Nodes { end.node - first.node } else { end.row - first.row }) as usize
    }

    pub fn add_data(
        &mut self,
        location: Location,
        Data { name, mut components, is_integer, mut values }: Data,
    ) -> Result<()> {
        let width = components.len();
        let tuples = self.tuples(location);
        ensure!(
            values.len() >= tuples * width,
            "array {name} has {} values, expected {}",
            values.len(),
            tuples * width
        );
        if values.len() > tuples * width {
            values.truncate(tuples * width);
            self.overlong.insert(name.clone());
        }
        let start = self.current();
        let rows = self.row_of_cell.get(start.cell as usize..).unwrap_or_default();
        if location == Location::Cells && self.wants_mesh() && !rows.iter().copied().eq(start.row..self.rows) {
            values =
                rows.iter().flat_map(|row| &values[(row - start.row) as usize * width..][..width]).copied().collect();
        }
        if components.iter().all(String::is_empty) {
            components = arrays::usual_components(&name, width);
        }
        let first = if location == Location::Nodes { start.node } else { start.cell };
        let entities = first..first + (values.len() / width) as u32;
        let components = Component::distinct(components);
        let is_same = |one: &&mut Loose| (&one.name, one.location, &one.components) == (&name, location, &components);
        match self.loose.iter_mut().filter(|one| one.entities.last().is_none_or(|last| *last < first)).find(is_same) {
            Some(one) => {
                one.is_integer &= is_integer;
                one.entities.extend(entities);
                one.values.append(&mut values);
            }
            None => {
                let is_taken =
                    |name: &str| self.loose.iter().any(|one| (one.name.as_str(), one.location) == (name, location));
                let own_name = if is_taken(&name) { format!("{name}_{}", self.loose.len() + 1) } else { name.clone() };
                self.loose.push(Loose {
                    name: own_name,
                    location,
                    components,
                    arrays: vec![name],
                    is_integer,
                    marks: Default::default(),
                    stamp: Stamp::NONE,
                    entities: entities.collect(),
                    values,
                });
            }
        }
        Ok(())
    }
}

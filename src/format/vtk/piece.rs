//! What any VTK file holds, gathered from its pieces.

use std::collections::{BTreeSet, HashSet};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::cell_types;
use super::numbers::index;
use crate::base::error::{Context, Result, bail, ensure};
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
    rows: u32,
    /// The nodes that the current piece's cells count through.
    own_nodes: Range<u32>,
    files: HashSet<PathBuf>,
    /// The size of those files.
    bytes: usize,
}

impl Piece {
    /// Counts a file among those that the pieces are from. Each may come once, so none can lead back to itself.
    pub fn open(&mut self, path: &Path) -> Result<()> {
        ensure!(self.files.insert(path.canonicalize()?), "it is listed twice");
        self.bytes += std::fs::metadata(path)?.len() as usize;
        Ok(())
    }

    /// Where the next piece would start.
    pub fn end(&self) -> Start {
        Start { node: self.mesh.nodes.len() as u32, cell: self.mesh.cells.len() as u32, row: self.rows }
    }

    fn current(&self) -> Start {
        self.starts.last().copied().unwrap_or_default()
    }

    /// Starts a piece.
    pub fn add_points(&mut self, points: &[[f64; 3]]) {
        self.starts.push(self.end());
        self.mesh.nodes.extend_from_slice(points);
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
    pub fn add_grid(&mut self, grid: &Grid, points: &[[f64; 3]]) -> Result<()> {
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

    pub fn add_cell(&mut self, code: i64, nodes: &[f64]) -> Result<()> {
        let before = self.mesh.cells.len();
        let first = Start { node: self.own_nodes.start, ..self.current() };
        let count = self.own_nodes.len() as u32;
        let mut push = || {
            let nodes = nodes
                .iter()
                .map(|&node| index(node).map(|node| node.min(i32::MAX as u32)))
                .collect::<Result<Vec<_>>>()?;
            cell_types::push(&mut self.mesh.cells, code, &nodes, first.node)?;
            let added = &self.mesh.cells.connectivity()[self.mesh.cells.start(before)..];
            match added.iter().map(|node| node - first.node).find(|node| *node >= count) {
                Some(node) => bail!("found the point {node}, expected one below {count}"),
                None => Ok(()),
            }
        };
        push().at(|| format!("cell {}", self.rows - first.row))?;
        if code == cell_types::LAGRANGE_HEXAHEDRON && nodes.len() == 27 {
            self.lagrange_hexahedra.push(before as u32);
        }
        self.row_of_cell.resize(self.mesh.cells.len(), self.rows);
        self.rows += 1;
        Ok(())
    }

    /// Adds a cell for each of `types`. `face_streams` gives one for each cell, and is called only for polyhedra.
    pub fn add_cells(
        &mut self,
        types: &[f64],
        cells: &[&[f64]],
        face_streams: impl FnOnce() -> Result<Vec<Vec<f64>>>,
    ) -> Result<()> {
        let polyhedron = f64::from(cell_types::POLYHEDRON);
        let streams = if types.contains(&polyhedron) { face_streams()? } else { Vec::new() };
        for (cell, (&nodes, &code)) in cells.iter().zip(types).enumerate() {
            self.add_cell(code as i64, if code == polyhedron { &streams[cell] } else { nodes })?;
        }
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
        let rows = &self.row_of_cell[start.cell as usize..];
        if location == Location::Cells && !rows.iter().copied().eq(start.row..self.rows) {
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
                let name = if is_taken(&name) { format!("{name}_{}", self.loose.len() + 1) } else { name };
                self.loose.push(Loose {
                    name,
                    location,
                    components,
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

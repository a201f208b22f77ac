//! The cells that a page holds.
//!
//! They are those that can be seen, whichever groups are hidden. So a volume is left out if it has cells of its own
//! groups on every side, unless it is asked for because it holds an extreme.

use std::sync::Arc;

use super::contents::Contents;
use super::neighbours::Neighbours;
use super::sections::Sections;
use crate::base::error::Result;
use crate::cloud::Placer;
use crate::element::{CellType, Vector};
use crate::field::{Location, Support};
use crate::mesh::{Families, Group, Mesh, marks};

pub(super) struct Scene {
    /// Its mesh has one more cell, a point, for each node that has a value and is in no cell that is drawn.
    pub placer: Placer,
    /// How many of that mesh's cells are the study's own.
    pub own_cells: usize,
    pub sections: Sections,
    pub neighbours: Neighbours,
    /// Those that have cells here.
    pub groups: Vec<Group>,
    pub families: Families,
    /// The cells that only lie on others, as the faces that carry a load do. Ascending.
    pub skin: Vec<u32>,
    /// The volumes that are drawn in part. Ascending.
    pub cut_cells: Vec<u32>,
    /// The page's cells and their nodes. Ascending.
    pub cells: Vec<u32>,
    pub nodes: Vec<u32>,
    /// The volumes that are left out. Ascending.
    pub inner: Vec<u32>,
}

impl Scene {
    /// `supports` are those of the fields.
    pub fn new(placer: &Placer, contents: &Contents, supports: &[&Support]) -> Result<Self> {
        let mut cells = contents.cells.clone();
        let cut_cells = contents.cut_cells.clone();
        let (of_nodes, of_cells): (Vec<&Support>, Vec<&Support>) =
            supports.iter().partition(|support| support.location == Location::Nodes);
        let sections = Sections::new(placer, &cells);
        let mut skin = placer.mesh.skin_among(&cells);
        skin.retain(|&cell| sections.profile_of(cell).is_none());
        let has_values = |cell: u32| of_cells.iter().any(|support| support.contains(cell));
        cells.retain(|&cell| skin.binary_search(&cell).is_err() || has_values(cell));

        let own_cells = placer.mesh.cells.len();
        let placer = with_loose_nodes(placer, &cells, &of_nodes)?;
        let mesh = &placer.mesh;
        cells.extend(own_cells as u32..mesh.cells.len() as u32);

        let is_drawn = marks(&cells, mesh.cells.len());
        let mut groups = mesh.cell_groups.clone();
        groups.retain(|group| group.members.iter().any(|&cell| is_drawn[cell as usize]));
        let families = Families::new(mesh.cells.len(), &groups);
        let mut neighbours = Neighbours::new(mesh, &cells, &sections);
        neighbours.open_round(&cut_cells);
        let (inner, cells): (Vec<u32>, Vec<u32>) = cells.iter().partition(|&&cell| {
            let is_alike = |other: u32| families.of(other) == families.of(cell);
            mesh.cells.kind(cell).dimension() == 3 && neighbours.of(cell).all(|other| other.is_some_and(is_alike))
        });
        let nodes = mesh.nodes_of(&cells);
        Ok(Self { placer, own_cells, sections, neighbours, groups, families, skin, cut_cells, cells, nodes, inner })
    }

    /// Takes in those of `cells` that it lacks, and a cell for each of `nodes` that it lacks. True if there was any.
    pub fn take_in(&mut self, cells: &[u32], nodes: &[u32]) -> bool {
        let mesh = &self.placer.mesh;
        let is_wanted = marks(cells, mesh.cells.len());
        let mut is_lacking = marks(nodes, mesh.nodes.len());
        for &node in &self.nodes {
            is_lacking[node as usize] = false;
        }
        let before = self.cells.len();
        self.cells.extend(self.inner.extract_if(.., |&mut cell| {
            let mut is_taken = is_wanted[cell as usize];
            for &node in mesh.cells.nodes(cell) {
                is_taken |= std::mem::take(&mut is_lacking[node as usize]);
            }
            is_taken
        }));
        self.cells.sort_unstable();
        self.nodes = mesh.nodes_of(&self.cells);
        self.cells.len() > before
    }

    /// The lowest and the highest corner of the box round the page's nodes.
    pub fn bounds(&self) -> [Vector; 2] {
        let points = || self.nodes.iter().map(|&node| self.placer.mesh.point(node));
        [Vector::inf, Vector::sup].map(|pick| points().reduce(|ours, theirs| pick(&ours, &theirs)).unwrap_or_default())
    }

    /// The page's nodes, or its cells.
    pub fn entities(&self, location: Location) -> &[u32] {
        if location == Location::Nodes { &self.nodes } else { &self.cells }
    }
}

fn with_loose_nodes(placer: &Placer, cells: &[u32], supports: &[&Support]) -> Result<Placer> {
    let is_in_cell = marks(&placer.mesh.nodes_of(cells), placer.mesh.nodes.len());
    let mut loose = placer.mesh.all_nodes();
    loose.retain(|&node| !is_in_cell[node as usize] && supports.iter().any(|support| support.contains(node)));
    if loose.is_empty() {
        return Ok(placer.clone());
    }
    let mut mesh = Mesh::clone(&placer.mesh);
    mesh.cells.push_block(CellType::Poi1, loose)?;
    Ok(Placer { mesh: Arc::new(mesh), model: Arc::clone(&placer.model) })
}

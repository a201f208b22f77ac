//! Adding cells after the last one, and taking cells away.

use std::ops::Range;

use super::lineage::{Heirs, Lineage};
use crate::base::error::Result;
use crate::element::CellType;
use crate::mesh::groups::members_of;
use crate::mesh::{Cells, Mesh};

impl Mesh {
    /// Copies of `cells` on the same nodes. Returns where they are.
    pub fn copy_cells(&mut self, cells: &[u32]) -> Result<Range<u32>> {
        let copies = self.cells.pick(cells, |node| node)?;
        self.append_cells(&copies)
    }

    /// A POI1 on each of `nodes`. Returns where they are.
    pub fn add_points(&mut self, nodes: &[u32]) -> Result<Range<u32>> {
        let mut points = Cells::default();
        points.push_block(CellType::Poi1, nodes.to_vec())?;
        self.append_cells(&points)
    }

    /// All the nodes and cells of `other`, joined to none of its own.
    pub fn superpose(&mut self, other: &Self) -> Result<()> {
        let first_node = self.nodes.len();
        self.nodes.extend(&other.nodes);
        self.node_labels.extend(first_node..self.nodes.len(), 'N', Some(&other.node_labels));
        self.dimension = self.dimension.max(other.dimension);

        let first_cell = self.cells.len();
        for cell in 0..other.cells.len() as u32 {
            self.cells.push_copy(&other.cells, cell, |node| node + first_node as u32)?;
        }
        self.cell_labels.extend(first_cell..self.cells.len(), 'M', Some(&other.cell_labels));
        Ok(())
    }

    fn append_cells(&mut self, added: &Cells) -> Result<Range<u32>> {
        let start = self.cells.len();
        for cell in 0..added.len() as u32 {
            self.cells.push_copy(added, cell, |node| node)?;
        }
        self.cell_labels.extend(start..self.cells.len(), 'M', None);
        Ok(start as u32..self.cells.len() as u32)
    }

    /// Only `cells`, which are ascending.
    pub fn keep_cells(&mut self, cells: &[u32]) -> Result<Lineage> {
        let heirs = Heirs::new(cells, self.cells.len());
        self.cell_labels = self.cell_labels.pick(cells);
        let nodes = self.replace_cells(self.cells.pick(cells, |node| node)?)?;
        Ok(Lineage { cells: Some(heirs), nodes: Some(nodes) })
    }

    /// Drops the nodes that only the former cells had. One that was in no cell stays.
    pub(super) fn replace_cells(&mut self, cells: Cells) -> Result<Heirs> {
        let mut stays = vec![true; self.nodes.len()];
        for &node in self.cells.connectivity() {
            stays[node as usize] = false;
        }
        for &node in cells.connectivity() {
            stays[node as usize] = true;
        }
        let kept = members_of(&stays);
        let heirs = Heirs::new(&kept, self.nodes.len());
        self.cells = cells.pick(&Vec::from_iter(0..cells.len() as u32), |node| heirs.of(node).start)?;
        self.nodes = kept.iter().map(|&node| self.nodes[node as usize]).collect();
        self.node_labels = self.node_labels.pick(&kept);
        Ok(heirs)
    }
}

//! New meshes made from the cells of one.

use super::{Cells, Group, Labels, Mesh};
use crate::base::error::Result;

impl Mesh {
    /// These cells and nodes, both ascending. Nodes are renumbered; cells keep their numbers.
    pub fn extract(&self, cells: &[u32], nodes: &[u32]) -> Result<Self> {
        let new_node = new_indices(nodes, self.nodes.len());
        let mut cell_labels = self.cell_labels.pick(cells);
        cell_labels.set_numbers(cells.iter().map(|&cell| self.cell_labels.number(cell)).collect());
        Ok(Self {
            cells: self.cells.pick(cells, |node| new_node[node as usize].unwrap_or_default())?,
            node_labels: self.node_labels.pick(nodes),
            cell_labels,
            node_groups: restrict(&self.node_groups, &new_node),
            cell_groups: restrict(&self.cell_groups, &new_indices(cells, self.cells.len())),
            ..self.with_nodes(nodes)
        })
    }

    /// Puts cell `order[i]` at `i`, and returns where each cell went. The cells count from 1 again.
    pub fn reorder_cells(&mut self, order: &[u32]) -> Result<Vec<u32>> {
        let new_index = reorder_groups(&mut self.cell_groups, order);
        self.cells = self.cells.pick(order, |node| node)?;
        self.cell_labels = self.cell_labels.pick(order);
        Ok(new_index)
    }

    /// Puts node `order[i]` at `i`. The nodes count from 1 again.
    pub fn reorder_nodes(&mut self, order: &[u32]) -> Result<()> {
        let new_index = reorder_groups(&mut self.node_groups, order);
        self.cells = self.cells.pick(&self.all_cells(), |node| new_index[node as usize])?;
        self.nodes = order.iter().map(|&node| self.nodes[node as usize]).collect();
        self.node_labels = self.node_labels.pick(order);
        Ok(())
    }

    /// A mesh whose cells share no node: new node `i` copies `self.cells.connectivity()[i]`.
    pub fn explode(&self) -> Result<Self> {
        let mut cells = Cells::default();
        for cell in 0..self.cells.len() as u32 {
            let start = self.cells.start(cell as usize);
            let nodes = self.cells.nodes(cell);
            if self.cells.faces(cell).next().is_some() {
                cells.push_copy(&self.cells, cell, |node| {
                    (start + nodes.partition_point(|&other| other < node)) as u32
                })?;
            } else {
                cells.push(self.cells.kind(cell), start as u32..(start + nodes.len()) as u32)?;
            }
        }
        let originals = self.cells.connectivity();
        let copies = |group: &Group| {
            let is_member = |(_, node): &(u32, &u32)| group.members.binary_search(node).is_ok();
            Group {
                name: group.name.clone(),
                members: (0..).zip(originals).filter(is_member).map(|(copy, _)| copy).collect(),
            }
        };
        Ok(Self {
            cells,
            node_labels: Labels::default(),
            cell_labels: self.cell_labels.clone(),
            node_groups: self.node_groups.iter().map(copies).collect(),
            cell_groups: self.cell_groups.clone(),
            ..self.with_nodes(originals)
        })
    }

    fn with_nodes(&self, nodes: &[u32]) -> Self {
        Self {
            name: self.name.clone(),
            description: self.description.clone(),
            units: self.units.clone(),
            dimension: self.dimension,
            nodes: nodes.iter().map(|&node| self.nodes[node as usize]).collect(),
            ..Self::default()
        }
    }
}

/// Follows entity `order[i]` to `i`, and returns where each entity went.
fn reorder_groups(groups: &mut [Group], order: &[u32]) -> Vec<u32> {
    let mut new_index = vec![0; order.len()];
    for (new, &old) in (0..).zip(order) {
        new_index[old as usize] = new;
    }
    for group in groups {
        for member in &mut group.members {
            *member = new_index[*member as usize];
        }
        group.members.sort_unstable();
    }
    new_index
}

fn new_indices(kept: &[u32], count: usize) -> Vec<Option<u32>> {
    let mut indices = vec![None; count];
    for (new, &old) in (0..).zip(kept) {
        indices[old as usize] = Some(new);
    }
    indices
}

fn restrict(groups: &[Group], new_index: &[Option<u32>]) -> Vec<Group> {
    let kept = |group: &Group| Group {
        name: group.name.clone(),
        members: group.members.iter().filter_map(|&member| new_index[member as usize]).collect(),
    };
    groups.iter().map(kept).filter(|group| !group.members.is_empty()).collect()
}

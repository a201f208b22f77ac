//! A model as a whole: the element of each cell.

use std::collections::HashMap;

use super::evidence::Evidence;
use super::{Element, Placed};
use crate::base::conventions::Conventions;
use crate::element::Vector;
use crate::mesh::Mesh;

/// GENE_TUYAU: the generatrix at one end of a line.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Generatrix {
    pub node: u32,
    pub vector: Vector,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Model {
    /// Those that the user stated.
    pub conventions: Option<Conventions>,
    /// Only a model file states the conventions, which leaves stored names in CSV and Parquet.
    pub keeps_names: bool,
    /// A user described the study, so a cell without an element is outside it.
    pub is_complete: bool,
    /// The generatrices that the user gave.
    pub given: Vec<Generatrix>,
    pub elements: Vec<Element>,
    /// For each cell, its position in `elements` plus one, or zero. Empty when there is no element.
    pub(super) of_cell: Vec<u32>,
    /// The origin of each pipe cell's angles, at its middle.
    pub(super) generatrices: HashMap<u32, Vector>,
    pub(super) evidence: Evidence,
}

impl Model {
    #[inline]
    pub fn position(&self, cell: u32) -> Option<usize> {
        (*self.of_cell.get(cell as usize)? as usize).checked_sub(1)
    }

    #[inline]
    pub fn element(&self, cell: u32) -> Option<&Element> {
        self.position(cell).map(|position| &self.elements[position])
    }

    pub fn set(&mut self, mesh: &Mesh, element: Element, cells: &[u32]) {
        if !cells.is_empty() {
            self.elements.push(element);
            self.of_cell.resize(mesh.cells.len(), 0);
            for &cell in cells {
                self.of_cell[cell as usize] = self.elements.len() as u32;
            }
        }
    }

    pub fn set_generatrix(&mut self, cell: u32, vector: Vector) {
        self.generatrices.insert(cell, vector);
    }

    /// The element of a cell, placed on the positions of its `nodes`.
    #[inline]
    pub fn place<'a>(&'a self, mesh: &Mesh, cell: u32, nodes: &'a [Vector]) -> Option<Placed<'a>> {
        Some(Placed::new(self.element(cell)?, mesh.cells.kind(cell), nodes, || self.generatrices[&cell]))
    }

    /// The cells of each element, ascending.
    pub fn cells_by_element(&self) -> Vec<Vec<u32>> {
        let mut cells = vec![Vec::new(); self.elements.len()];
        for cell in 0..self.of_cell.len() as u32 {
            if let Some(position) = self.position(cell) {
                cells[position].push(cell);
            }
        }
        cells
    }
}

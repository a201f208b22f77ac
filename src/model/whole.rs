//! A model as a whole: the element of each cell.

use std::collections::HashMap;

use super::evidence::Evidence;
use super::{Element, Gap, Placed, Section};
use crate::base::conventions::Conventions;
use crate::base::error::{Error, Result};
use crate::base::names;
use crate::base::report::Report;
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
    /// It stands on the mesh that its study makes from the input.
    pub is_on_changed_mesh: bool,
    /// The generatrices that the user gave.
    pub given: Vec<Generatrix>,
    pub elements: Vec<Element>,
    /// For each cell, its position in `elements` plus one, or zero. Empty when there is no element.
    pub(super) of_cell: Vec<u32>,
    /// The origin of each pipe cell's angles, at its middle.
    pub(super) generatrices: HashMap<u32, Vector>,
    /// The cells whose axes differ among models that all fit, and that have the same points. Ascending.
    pub disputed_axes: Vec<u32>,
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

    /// Each reason why a section is unknown, with those of `cells` that it holds for.
    pub fn gaps_among(&self, cells: &[u32]) -> Vec<(&Gap, Vec<u32>)> {
        let mut gaps: Vec<(&Gap, Vec<u32>)> = Vec::new();
        if self.elements.iter().all(|element| element.gap().is_none()) {
            return gaps;
        }
        for &cell in cells {
            let Some(gap) = self.element(cell).and_then(Element::gap) else { continue };
            match gaps.iter_mut().find(|(other, _)| other.error.message() == gap.error.message()) {
                Some((_, own)) => own.push(cell),
                None => gaps.push((gap, vec![cell])),
            }
        }
        gaps
    }

    /// Fails if the section of one of `cells` is unknown, unless only code_aster could compute it. Such cells are
    /// returned, after a warning that ends with their `outcome`.
    pub fn check_gaps(&self, cells: &[u32], outcome: &str, report: &Report) -> Result<Vec<u32>> {
        let gaps = self.gaps_among(cells);
        let unknown: Vec<u32> = gaps.iter().flat_map(|(_, cells)| cells).copied().collect();
        let has_others = cells.iter().filter(|&&cell| self.element(cell).is_some()).count() > unknown.len();
        for (gap, cells) in gaps {
            let count = names::count(cells.len(), "cell");
            match (has_others, gap.is_computed) {
                (false, _) => return Err(gap.error.clone()),
                (true, false) => {
                    let fault = gap.error.message();
                    let hint = format!("{fault}. It concerns {count}, which <<groups>> can leave out");
                    return Err(Error::new(gap.error.kind(), hint));
                }
                (true, true) => report.warn(format!("{}. It concerns {count}, {outcome}", gap.error.message())),
            }
        }
        Ok(unknown)
    }

    /// The names of its fibre groups, each once. A result file stores none.
    pub fn fibre_groups(&self) -> Vec<&str> {
        let mut names = Vec::new();
        for element in self.elements.iter().filter(|_| self.is_complete) {
            if let Section::Beam(beam) = &element.section {
                names.extend(beam.groups.iter().map(|group| group.name.as_str()));
            }
        }
        names.sort_unstable();
        names.dedup();
        names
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

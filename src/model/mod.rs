//! Modelisations and sections: which element stands on each cell, and how it is turned.

mod assign;
mod axes;
mod bend;
mod catalogue;
mod dataset;
mod fibres;
mod interpret;
mod modelisation;
mod pipe_line;
mod points;
mod section;
mod station;
mod stored;

pub(crate) use assign::{Entry, check_cells};
pub(crate) use axes::Trihedron;
pub(crate) use bend::Bend;
pub(crate) use catalogue::Nature;
pub(crate) use dataset::{Dataset, MedOrigin};
pub(crate) use fibres::{Fibre, FibreGroup};
pub(crate) use interpret::interpret;
pub(crate) use modelisation::Modelisation;
pub(crate) use pipe_line::Generatrix;
pub(crate) use points::{Basis, CellPoints};
pub(crate) use section::{Beam, Grid, Orientation, Pipe, Section, Shell, SubPoint, direction_of, transverse_of};
pub(crate) use station::{Placed, Station, beam_axes};
pub(crate) use stored::Authority;

use std::collections::HashMap;
use std::sync::Arc;

use crate::base::conventions::Conventions;
use crate::element::{Rule, Vector};
use crate::mesh::Mesh;

#[derive(Debug, Clone)]
pub(crate) struct Element {
    pub modelisation: Modelisation,
    pub section: Section,
    pub sub_points: Arc<[SubPoint]>,
    /// The Gauss points, where a result file gives the element.
    pub stored_rule: Option<Arc<Rule>>,
}

impl Element {
    /// `section` has passed its check.
    pub fn new(modelisation: Modelisation, section: Section) -> Self {
        Self { sub_points: section.sub_points().into(), modelisation, section, stored_rule: None }
    }

    /// Whether a lone sub-point may be away from its Gauss point.
    pub fn is_off_axis(&self) -> bool {
        matches!(self.modelisation.nature(), Nature::OffsetBars | Nature::Fibres)
    }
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
    of_cell: Vec<u32>,
    generatrices: HashMap<u32, Vector>,
    evidence: points::Evidence,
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
            cells.iter().for_each(|&cell| self.of_cell[cell as usize] = self.elements.len() as u32);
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

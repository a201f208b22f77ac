//! The forms in which code_aster 18 takes a command variable, and the elements that take each.
//!
//! A result holds one field for a variable at each time, so one form has to serve every cell. An element that lacks the
//! form gets no value, and the solve then goes on without a word, as if it were not heated. Some elements also keep the
//! form from being made at all, on any cell of their model.

use std::collections::BTreeSet;

use super::{Element, Model, Modelisation, Section};
use crate::field::Variable;
use crate::mesh::Mesh;

/// Where the values stand along a cell. Each form has every sub-point there.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Form {
    /// ELGA, on the points of MATER.
    Mater,
    /// ELNO: interpolated from the cell's nodes.
    Nodes,
    /// ELEM: constant along the cell.
    Centre,
}

const TAKE_MATER: &[&str] = &["DKT", "GRILLE_EXCENTRE", "POU_D_EM", "POU_D_TGM"];
#[rustfmt::skip]
const BAR_MATER: &[&str] = &[
    "DST", "Q4G", "DKTG", "Q4GG", "PLAQ_MITC", "COQUE_3D", "COQUE_AXIS", "GRILLE_MEMBRANE", "MEMBRANE", "POU_D_SQUE",
    "TUYAU_3M", "TUYAU_6M",
];
const TAKE_NODES: &[&str] = &["DKT", "GRILLE_EXCENTRE", "GRILLE_MEMBRANE", "BARRE", "3D", "D_PLAN", "AXIS", "AXIS_SI"];
const BAR_NODES: &[&str] = &["DST", "Q4G", "Q4GG"];

/// The modelisations that stand in the way of a form.
#[derive(Debug, Default)]
pub(crate) struct Obstacles<'a> {
    /// Anywhere in the model.
    pub barring: BTreeSet<&'a str>,
    /// On cells that need a value.
    pub lacking: BTreeSet<&'a str>,
}

impl Obstacles<'_> {
    pub fn is_empty(&self) -> bool {
        self.barring.is_empty() && self.lacking.is_empty()
    }
}

impl Form {
    /// Those that a variable has, finest first.
    pub fn all_of(variable: Variable) -> &'static [Self] {
        match variable {
            Variable::Temperature | Variable::Neutral => &[Self::Mater, Self::Nodes, Self::Centre],
            Variable::Hydration => &[Self::Mater],
            Variable::Drying => &[Self::Nodes],
        }
    }

    pub fn family(self) -> &'static str {
        match self {
            Self::Mater => "MATER",
            Self::Nodes => "NOEU",
            Self::Centre => "FPG1",
        }
    }

    pub fn is_taken_by(self, modelisation: &Modelisation) -> bool {
        match self {
            Self::Mater => TAKE_MATER.contains(&modelisation.name.as_str()),
            Self::Nodes => TAKE_NODES.contains(&modelisation.name.as_str()),
            Self::Centre => true,
        }
    }

    /// What keeps it from serving `cells`. A spring does not expand, so it does not count.
    pub fn obstacles<'a>(self, model: &'a Model, cells: &[u32]) -> Obstacles<'a> {
        let bars = match self {
            Self::Mater => BAR_MATER,
            Self::Nodes => BAR_NODES,
            Self::Centre => &[],
        };
        let mut obstacles = Obstacles::default();
        for (Element { modelisation, .. }, own) in model.elements.iter().zip(model.cells_by_element()) {
            let is_needed = !modelisation.is_discrete() && own.iter().any(|cell| cells.binary_search(cell).is_ok());
            if !own.is_empty() && bars.contains(&modelisation.name.as_str()) {
                obstacles.barring.insert(&modelisation.name);
            } else if is_needed && !self.is_taken_by(modelisation) {
                obstacles.lacking.insert(&modelisation.name);
            }
        }
        obstacles
    }
}

impl Model {
    /// The cells that have a stiffness: all of the model's but the edges and faces that carry loads. Ascending.
    pub fn stiff_cells(&self, mesh: &Mesh) -> Vec<u32> {
        let is_stiff = |cell: u32, element: &Element| !element.modelisation.is_boundary(mesh.cells.kind(cell));
        let mut cells = mesh.all_cells();
        cells.retain(|&cell| self.element(cell).is_some_and(|element| is_stiff(cell, element)));
        cells
    }

    /// With the rings of elbows where COOR_ELGA puts them.
    pub fn with_tilted_rings(&self) -> Self {
        let mut model = self.clone();
        for element in &mut model.elements {
            if let Section::Pipe(pipe) = &mut element.section {
                pipe.has_tilted_rings = true;
            }
        }
        model
    }
}

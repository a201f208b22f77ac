//! What the mesh and the model add to a field's quantity: the sort of element that bears it on each cell.
//!
//! The model says that where it has an element. Elsewhere a volume is a solid, and the sub-points of any field tell
//! shells, fibres and pipes. A face or an edge of higher cells only carries loads, unless code_aster gave it stresses
//! or forces. What remains is unknown, and operations that need to know say so.

use std::sync::Arc;

use super::{Dataset, Model};
use crate::element::CellType;
use crate::field::{Bearer, BearerSet, Bearers, Field, Location, Measure, Sense, TensorFacts, Term};
use crate::mesh::Mesh;

/// Whether it has a tensor or section forces of code_aster's, which differ from one element to another.
fn is_mechanical(field: &Field) -> bool {
    field.tensor().map_or(field.has_section_forces(), |tensor| tensor.measure != Measure::Other)
}

/// Completes the quantity of each of the dataset's fields.
pub(crate) fn interpret(dataset: &mut Dataset, model: &Model) {
    if !dataset.fields.iter().any(|field| is_mechanical(field) || field.is_partial()) {
        return;
    }
    let survey = Survey::new(dataset, model);
    let of_cell = survey.bearers();
    let all = of_cell.iter().fold(BearerSet::default(), |all, one| all.with(*one));
    let is_from_solver = dataset.is_from_solver();
    let moves_along_z = is_from_solver && (!survey.is_plane || all.contains(Bearer::Shell));
    let has_own_axes = all.any(Bearer::has_own_axes);
    let bearers = has_own_axes.then(|| Arc::new(Bearers { of_node: round_nodes(&dataset.mesh, &of_cell), of_cell }));

    for field in &mut dataset.fields {
        let stored = field.quantity.tensor.clone();
        if is_mechanical(field) && has_own_axes {
            field.quantity.bearers = bearers.clone();
        } else if field.is_partial() && !field.quantity.is_vouched_for {
            require_terms(field, all, &dataset.mesh);
        }
        // Only NOM_CMP drops terms unseen. Another program may have written all those that are not zero.
        if !is_from_solver && is_mechanical(field) && !field.quantity.is_cut && !field.quantity.is_vouched_for {
            let assumed = field.missing_terms();
            field.quantity.is_vouched_for = !assumed.is_empty();
            field.quantity.tensor = stored.map(|stored| TensorFacts { assumed, ..stored });
        }
        for vector in &mut field.quantity.vectors {
            vector.required[2] |= moves_along_z && !field.quantity.is_vouched_for;
        }
    }
}

/// For a mesh of solids alone, or a tensor of another program.
fn require_terms(field: &mut Field, bearers: BearerSet, mesh: &Mesh) {
    let is_on_volumes = field.quantity.tensor.is_some() && is_on_volumes(field, mesh);
    let Some(tensor) = field.quantity.tensor.as_mut() else { return };
    if is_on_volumes {
        tensor.require(Term::SYMMETRIC);
    }
    for bearer in [Bearer::Plane, Bearer::PlaneStress] {
        if bearers.contains(bearer) {
            tensor.require(bearer.live_terms(tensor.measure));
        }
    }
}

fn is_on_volumes(field: &Field, mesh: &Mesh) -> bool {
    let mut volumes = (0..mesh.cells.len() as u32).filter(|&cell| mesh.cells.kind(cell).dimension() == 3);
    let supports = field.supports();
    volumes.any(|cell| {
        let entity = if field.location == Location::Nodes { mesh.cells.nodes(cell)[0] } else { cell };
        supports.iter().any(|support| support.contains(entity))
    })
}

fn round_nodes(mesh: &Mesh, of_cell: &[BearerSet]) -> Vec<BearerSet> {
    let mut of_node = vec![BearerSet::default(); mesh.nodes.len()];
    for (cell, bearers) in (0..).zip(of_cell) {
        for &node in mesh.cells.nodes(cell) {
            of_node[node as usize] = of_node[node as usize].with(*bearers);
        }
    }
    of_node
}

/// What a file shows of the cells that the model says nothing of.
struct Survey<'a> {
    dataset: &'a Dataset,
    model: &'a Model,
    /// The highest dimension among the cells.
    top: usize,
    is_plane: bool,
}

impl<'a> Survey<'a> {
    fn new(dataset: &'a Dataset, model: &'a Model) -> Self {
        let top = dataset.mesh.cells.top_dimension();
        let leaves_the_plane =
            |field: &Field| field.has_axis(Sense::Translation, 2) || field.has_axis(Sense::Rotation, 0);
        let is_plane = top < 3
            && dataset.mesh.lies_in_xy_plane()
            && !(dataset.is_from_solver() && dataset.fields.iter().any(leaves_the_plane));
        Self { dataset, model, top, is_plane }
    }

    fn bearers(&self) -> Vec<BearerSet> {
        let cells = &self.dataset.mesh.cells;
        let mut of_cell = Vec::with_capacity(cells.len());
        for run in cells.kinds().chunk_by(|a, b| a == b) {
            let is_highest = run[0].dimension() == self.top;
            let bearers = if is_highest { BearerSet::of(self.usual(run[0])) } else { BearerSet::default() };
            of_cell.resize(of_cell.len() + run.len(), bearers);
        }
        if self.top < 3 || cells.kinds().iter().any(|kind| kind.dimension() < 3) {
            self.learn_from_fields(&mut of_cell);
        }
        if self.model.elements.is_empty() {
            return of_cell;
        }
        for (cell, bearers) in (0..).zip(&mut of_cell) {
            let Some(element) = self.model.element(cell) else { continue };
            let kind = cells.kind(cell);
            if element.modelisation.is_boundary(kind) {
                *bearers = BearerSet::default();
            } else if let Some(bearer) = element.modelisation.bearer() {
                *bearers = BearerSet::of(bearer);
            }
        }
        of_cell
    }

    fn usual(&self, kind: CellType) -> Bearer {
        match kind.dimension() {
            3 => Bearer::Volume,
            2 if self.is_plane => Bearer::Plane,
            2 => Bearer::UnknownSurface,
            1 if self.is_plane && kind == CellType::Seg3 => Bearer::Meridian,
            _ => Bearer::UnknownLine,
        }
    }

    fn with_sub_points(&self, kind: CellType) -> Bearer {
        match kind.dimension() {
            3 => Bearer::Volume,
            2 => Bearer::Shell,
            _ if kind == CellType::Seg2 => Bearer::Fibres,
            _ if self.dataset.mesh.dimension < 3 => Bearer::Meridian,
            _ => Bearer::Pipe,
        }
    }

    fn learn_from_fields(&self, of_cell: &mut [BearerSet]) {
        let cells = &self.dataset.mesh.cells;
        for field in self.dataset.fields.iter().filter(|field| field.location != Location::Nodes) {
            let is_witness = self.dataset.is_from_solver() && is_mechanical(field) && !field.quantity.is_vouched_for;
            for part in field.supports().into_iter().flat_map(|support| support.parts()) {
                if part.layout.sub_points == 1 && !is_witness {
                    continue;
                }
                for &cell in &part.entities {
                    let bearers = &mut of_cell[cell as usize];
                    if part.layout.sub_points > 1 {
                        *bearers = BearerSet::of(self.with_sub_points(cells.kind(cell)));
                    } else if bearers.is_empty() {
                        *bearers = BearerSet::of(self.usual(cells.kind(cell)));
                    }
                }
            }
        }
    }
}

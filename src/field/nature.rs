//! The questions that operations ask of a field's quantity.

use super::bearer::{Bearer, Measure};
use super::component::{Role, Term};
use super::quantity::{Axes, Kind, Marks, Sense};
use super::support::Location;
use super::values::Field;

impl Field {
    pub fn kind(&self) -> Kind {
        match self.tensor() {
            Some(tensor) if tensor.is_full => Kind::FullTensor,
            Some(_) => Kind::SymmetricTensor,
            None if self.leading_vector().is_some() => Kind::Vector,
            None if self.has_section_forces() => Kind::SectionForces,
            None if self.width() == 1 => Kind::Scalar,
            None => Kind::Other,
        }
    }

    /// Whether it is a displacement of the nodes, or one of its rates.
    pub fn is_motion(&self) -> bool {
        let is_usable = self.leading_vector().is_some_and(|vector| self.missing_axes(&vector).is_empty());
        self.quantity.is_motion && self.location == Location::Nodes && is_usable
    }

    /// Whether it is a shape to deform the mesh by.
    pub fn is_displacement(&self) -> bool {
        let quantity = &self.quantity;
        self.is_motion() && !(quantity.is_rate || quantity.is_envelope || quantity.is_sifted || self.has_sub_points())
    }

    /// Whether its tensor is in the own axes of some of its cells.
    pub fn is_local(&self) -> bool {
        matches!(self.quantity.axes, Axes::Element)
            && self.tensor().is_some()
            && self.bearers().any(Bearer::has_own_axes)
    }

    /// Whether it is a strain on pipes, where code_aster stores shear angles: twice the tensor's terms.
    pub fn has_shear_angles(&self) -> bool {
        let is_strain = self.tensor().is_some_and(|tensor| tensor.measure == Measure::Strain);
        is_strain && self.location != Location::Nodes && self.is_local() && self.bearers().contains(Bearer::Pipe)
    }

    /// Whether code_aster computes it at each sub-point: a stress, a strain, an invariant or an internal variable.
    pub fn is_per_sub_point(&self) -> bool {
        let has_solver_tensor = self.tensor().is_some_and(|tensor| tensor.measure != Measure::Other);
        let is_of_material = |role: Role| matches!(role, Role::VonMises | Role::Invariant | Role::Internal);
        let has_directions = self.vectors().iter().any(|vector| vector.sense == Sense::Principal);
        has_solver_tensor || has_directions || self.components.iter().any(|component| is_of_material(component.role))
    }

    /// Whether it holds stresses, strains or internal variables, as only cells that have a stiffness do.
    pub fn is_material_state(&self) -> bool {
        let is_state = |role: Role| matches!(role, Role::Term(_) | Role::Section(_) | Role::Internal);
        self.components.iter().any(|component| is_state(component.role))
    }

    pub fn has_command_variable(&self) -> bool {
        self.components.iter().any(|component| matches!(component.role, Role::Variable(_)))
    }

    /// Whether its tensor or a vector has fewer components than in a volume, be they missing or zero by nature.
    pub fn is_partial(&self) -> bool {
        self.tensor().is_some_and(|tensor| !tensor.has_all(Term::SYMMETRIC))
            || self.vectors().iter().any(|vector| !vector.is_whole())
    }

    /// What a file must record for the field to mean the same when it is read again.
    pub fn marks(&self) -> Marks {
        let lacks_axes = self.vectors().iter().any(|vector| !self.missing_axes(vector).is_empty());
        let is_cut = self.quantity.is_cut || lacks_axes || !self.missing_terms().is_empty();
        Marks {
            is_cut,
            is_whole: self.is_partial() && self.quantity.is_vouched_for && !is_cut && self.assumed_terms().is_empty(),
            is_global: self.tensor().is_some() && matches!(self.quantity.axes, Axes::Global),
            is_turned: self.quantity.axes.turned_by().is_some(),
        }
    }

    /// The field as it is once its values leave their mesh, whose elements no longer say what it holds.
    pub fn detached(&self) -> Self {
        let mut field = self.clone();
        if let Some(tensor) = &mut field.quantity.tensor {
            tensor.require(&self.missing_terms());
        }
        field.quantity.is_vouched_for = true;
        field.quantity.bearers = None;
        field.quantity.axes = match &self.quantity.axes {
            Axes::Element if self.is_local() => Axes::Unknown("the elements of the projection's source".into()),
            Axes::Element | Axes::Global => Axes::Global,
            Axes::Shell(directions) => Axes::Unknown(directions.source.clone()),
            Axes::Unknown(source) => Axes::Unknown(source.clone()),
        };
        field
    }
}

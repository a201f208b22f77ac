//! A field's tensor, as a matrix read from each row.

use nalgebra::Matrix3;

use super::bearer::{Bearer, Measure};
use super::component::{Component, Role, Term};
use super::values::Field;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Tensor {
    pub measure: Measure,
    pub is_full: bool,
    columns: [Option<usize>; 9],
}

impl Tensor {
    pub fn column(&self, term: Term) -> Option<usize> {
        self.columns[term.index()]
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> + use<> {
        self.columns.into_iter().flatten()
    }

    pub fn has_all(&self, terms: &[Term]) -> bool {
        terms.iter().all(|&term| self.column(term).is_some())
    }

    /// Absent terms read as zero, so ask [`Field::missing_terms`] first.
    #[inline]
    pub fn read(&self, row: &[f64]) -> Matrix3<f64> {
        let value = |index: usize| self.columns[index].map_or(0.0, |column| row[column]);
        if self.is_full {
            return Matrix3::from_fn(|row, column| value(Term::at(row, column).index()));
        }
        let [xx, xy, xz, yy, yz, zz] = [0, 1, 2, 4, 5, 8].map(value);
        Matrix3::new(xx, xy, xz, xy, yy, yz, xz, yz, zz)
    }

    #[inline]
    pub fn write(&self, matrix: &Matrix3<f64>, row: &mut [f64]) {
        for term in Term::ALL {
            if let Some(column) = self.column(*term) {
                row[column] = matrix[(term.row(), term.column())];
            }
        }
    }
}

impl Field {
    /// `None` unless the field has a term of one.
    pub fn tensor(&self) -> Option<Tensor> {
        self.tensor_among(&self.components)
    }

    fn tensor_among(&self, components: &[Component]) -> Option<Tensor> {
        let facts = self.quantity.tensor.as_ref()?;
        let mut tensor = Tensor { measure: facts.measure, is_full: facts.is_full, columns: [None; 9] };
        for (column, component) in components.iter().enumerate() {
            if let Role::Term(term) = component.role {
                tensor.columns[term.index()] = Some(column);
            }
        }
        tensor.columns().next().map(|_| tensor)
    }

    /// The tensor once the terms that it lacks are appended to `components`, which start as the field's.
    pub fn complete_tensor(&self, components: &mut Vec<Component>) -> Option<Tensor> {
        let stored = self.tensor()?;
        for &term in self.quantity.tensor.as_ref()?.terms() {
            if stored.column(term).is_none() {
                components.push(Component::with_role(self.term_name(term), Role::Term(term)));
            }
        }
        self.tensor_among(components)
    }

    pub fn term_name(&self, term: Term) -> &str {
        self.quantity.tensor.as_ref().map_or("", |facts| &facts.names[term.index()])
    }

    /// The terms that are absent, and that are not zero by nature on all the field's cells.
    pub fn missing_terms(&self) -> Vec<Term> {
        let (Some(tensor), Some(facts)) = (self.tensor(), &self.quantity.tensor) else { return Vec::new() };
        if tensor.has_all(facts.terms()) {
            return Vec::new();
        }
        let mut required = facts.required.clone();
        if !self.quantity.is_vouched_for {
            let are_bars = self.is_taken_for_bars();
            for bearer in self.bearers().iter() {
                if !(are_bars && bearer == Bearer::UnknownSurface) {
                    required.extend(bearer.live_terms(tensor.measure));
                }
            }
        }
        let is_missing = |term: &Term| required.contains(term) && tensor.column(*term).is_none();
        facts.terms().iter().copied().filter(is_missing).collect()
    }

    /// The names of the absent terms that are taken for zero on no better ground than that they are absent.
    pub fn assumed_terms(&self) -> Vec<&str> {
        let assumed = self.quantity.tensor.iter().flat_map(|facts| &facts.assumed);
        assumed
            .filter(|&&term| self.column_with(Role::Term(term)).is_none())
            .map(|&term| self.term_name(term))
            .collect()
    }

    /// Whether it has XX alone on surfaces whose element is unknown. Only a grid's stress does, unless NOM_CMP cut it.
    pub fn is_taken_for_bars(&self) -> bool {
        let has_one_term = self.quantity.tensor.as_ref().is_some_and(|facts| facts.required == [Term::XX]);
        has_one_term && !self.quantity.is_vouched_for && self.bearers().contains(Bearer::UnknownSurface)
    }
}

//! Telling the zeros that pad a field from those that were computed.
//!
//! A set of components is padding on a row when all its values are zero, and the cell's element has no such
//! components. Where the element is unknown, a tensor and section forces exclude each other, so the set that is zero
//! beside one that is not is the padding. A value other than zero is never left out.

use std::sync::Arc;

use super::bearer::{Bearer, BearerSet, Bearers, Measure};
use super::component::{Effort, Role, Term};
use super::quantity::Axes;
use super::step::Step;
use super::support::Location;
use super::values::Field;

/// The columns of a field that may be padding.
#[derive(Clone)]
pub(crate) struct Padding {
    bearers: Option<Arc<Bearers>>,
    is_on_nodes: bool,
    measure: Measure,
    terms: Vec<(Term, usize)>,
    efforts: Vec<(Effort, usize)>,
    /// A change of axes has filled the terms that the elements lack.
    is_global: bool,
}

/// The columns that are padding on one cell or node, if their values are zero.
#[derive(Default)]
pub(crate) struct Pattern {
    bearers: Option<BearerSet>,
    lacks_tensor: bool,
    /// Of an element that has part of the tensor, such as a grid.
    lacking_terms: Vec<usize>,
    lacking_efforts: Vec<usize>,
    is_unknown: bool,
}

impl Field {
    /// `None` when no component can be padding.
    pub fn padding(&self) -> Option<Padding> {
        let mut terms = Vec::new();
        let mut efforts = Vec::new();
        for (column, component) in self.components.iter().enumerate() {
            match component.role {
                Role::Term(term) => terms.push((term, column)),
                Role::Section(effort) => efforts.push((effort, column)),
                _ => {}
            }
        }
        let measure = self.tensor().map_or(Measure::Other, |tensor| tensor.measure);
        let is_mixed = !terms.is_empty() && !efforts.is_empty();
        let has_bearers = self.quantity.bearers.is_some() && !(terms.is_empty() && efforts.is_empty());
        (is_mixed || has_bearers).then(|| Padding {
            bearers: self.quantity.bearers.clone(),
            is_on_nodes: self.location == Location::Nodes,
            measure,
            terms,
            efforts,
            is_global: matches!(self.quantity.axes, Axes::Global),
        })
    }

    /// The field with no value in place of the tensors and forces that its cells do not have.
    pub fn without_padding(&self) -> Self {
        let Some(padding) = self.padding() else { return self.clone() };
        let blanked = |step: &Step| {
            let padding = padding.clone();
            step.wrap(Arc::clone(&step.support), step.width, move |inner, entities, out| {
                inner.fill(entities, out)?;
                let mut pattern = Pattern::default();
                let mut rows = out.chunks_exact_mut(inner.width);
                for (entity, layout) in inner.support.layouts(entities) {
                    padding.look_up(entity, &mut pattern);
                    for row in rows.by_ref().take(layout.rows()) {
                        padding.blank(&pattern, row);
                    }
                }
                Ok(())
            })
        };
        self.with(self.components.clone(), self.steps.iter().map(blanked).collect())
    }
}

fn are_zero<Key>(columns: &[(Key, usize)], row: &[f64]) -> bool {
    columns.iter().all(|(_, column)| row[*column] == 0.0 || row[*column].is_nan())
}

impl Padding {
    /// Makes `pattern` that of a cell or a node. Neighbours are mostly alike, so it is often right already.
    pub fn look_up(&self, entity: u32, pattern: &mut Pattern) {
        let bearers = self.bearers.as_ref().map(|all| all.at(self.is_on_nodes, entity)).unwrap_or_default();
        if pattern.bearers == Some(bearers) {
            return;
        }
        *pattern = Pattern { bearers: Some(bearers), ..Pattern::default() };
        pattern.is_unknown = bearers.is_empty() || bearers.any(Bearer::is_unknown);
        if bearers.is_empty() {
            return;
        }
        // Version 18 gives a grid's strain as EXX, and pads its EPXX.
        let has_stretch = self.efforts.iter().any(|(effort, _)| *effort == Effort::Stretch);
        let terms_of = |bearer: Bearer| match bearer {
            Bearer::Grid if has_stretch && self.measure == Measure::Strain => &[],
            _ => bearer.terms(self.measure),
        };
        pattern.lacks_tensor = !bearers.any(|bearer| !terms_of(bearer).is_empty());
        for (term, column) in &self.terms {
            if !self.is_global && !bearers.any(|bearer| terms_of(bearer).contains(term)) {
                pattern.lacking_terms.push(*column);
            }
        }
        for (effort, column) in &self.efforts {
            if !bearers.any(|bearer| bearer.has(*effort)) {
                pattern.lacking_efforts.push(*column);
            }
        }
    }

    /// Whether the row has no tensor, but only zeros in its place.
    #[inline]
    pub fn is_tensor_padded(&self, pattern: &Pattern, row: &[f64]) -> bool {
        let may_lack_it = pattern.lacks_tensor || pattern.is_unknown && !are_zero(&self.efforts, row);
        may_lack_it && are_zero(&self.terms, row)
    }

    /// Puts NaN in place of the tensor and the forces that the row does not have.
    pub fn blank(&self, pattern: &Pattern, row: &mut [f64]) {
        if self.is_tensor_padded(pattern, row) {
            for (_, column) in &self.terms {
                row[*column] = f64::NAN;
            }
        } else if pattern.is_unknown && !are_zero(&self.terms, row) && are_zero(&self.efforts, row) {
            for (_, column) in &self.efforts {
                row[*column] = f64::NAN;
            }
        }
        blank_zeros(&pattern.lacking_efforts, row);
    }

    /// Whether one value of a row is padding.
    pub fn is_padded(&self, pattern: &Pattern, row: &[f64], column: usize) -> bool {
        if row[column] != 0.0 {
            return false;
        }
        let mut blanked = row.to_vec();
        self.blank(pattern, &mut blanked);
        blanked[column].is_nan()
    }

    /// Also blanks the terms that are zero by nature and not written, which code_aster's nodal means leave out.
    pub fn blank_for_mean(&self, pattern: &Pattern, row: &mut [f64]) {
        self.blank(pattern, row);
        if !pattern.is_unknown {
            blank_zeros(&pattern.lacking_terms, row);
        }
    }

    /// Gives back its zeros to a mean that only elements with part of the tensor have made.
    pub fn restore_terms(&self, row: &mut [f64]) {
        if self.terms.iter().all(|(_, column)| row[*column].is_nan()) {
            return;
        }
        for (_, column) in &self.terms {
            if row[*column].is_nan() {
                row[*column] = 0.0;
            }
        }
    }

    /// The columns of a blanked row that may be padding all the same: without a model, a bar passes for a beam in pure
    /// tension, and a membrane for a plate that does not bend.
    pub fn doubtful_columns(&self, pattern: &Pattern, row: &[f64]) -> Vec<usize> {
        if !pattern.is_unknown || self.bearers.is_none() {
            return Vec::new();
        }
        let is_least = |column: &usize| {
            let is_least_effort =
                |effort: Effort| matches!(effort, Effort::Tension | Effort::Membrane | Effort::Stretch);
            self.terms.contains(&(Term::XX, *column))
                || self.efforts.iter().any(|(effort, other)| other == column && is_least_effort(*effort))
        };
        let columns =
            self.terms.iter().map(|(_, column)| *column).chain(self.efforts.iter().map(|(_, column)| *column));
        let (least, others): (Vec<usize>, Vec<usize>) =
            columns.filter(|&column| !row[column].is_nan()).partition(is_least);
        let is_loaded = |columns: &[usize]| columns.iter().any(|&column| row[column] != 0.0);
        if is_loaded(&least) && !is_loaded(&others) { others } else { Vec::new() }
    }
}

fn blank_zeros(columns: &[usize], row: &mut [f64]) {
    for &column in columns {
        if row[column] == 0.0 {
            row[column] = f64::NAN;
        }
    }
}

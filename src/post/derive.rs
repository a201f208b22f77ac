//! Invariants of tensors and vectors, as code_aster's SIEQ and EPEQ define them.
//!
//! With s the symmetric part of the tensor and s1 <= s2 <= s3 its principal values:
//!
//! ```text
//! VMIS = sqrt(((s1 - s2)^2 + (s2 - s3)^2 + (s3 - s1)^2) / 2)    INVA_2 = 2/3 of that, for a strain
//! TRESCA = s3 - s1                                              TRACE = s1 + s2 + s3
//! ```
//!
//! A cell that has no tensor, such as a plain beam beside a plate, gets no value.

use nalgebra::Matrix3;

use crate::base::choice::choices;
use crate::base::names;
use crate::base::report::{Remark, Report};
use crate::field::{Component, Field, Measure, Padding, Pattern, Role, Sense, Stretch, Tensor, VectorFacts};

/// A value derived from a tensor or a vector, which becomes a new component.
///
/// ```
/// use souspoint::{Invariant, Query, Study};
///
/// let mut query = Query::of("DEPL");
/// query.derive = vec![Invariant::Magnitude];
/// let batches = Study::open("fixtures/frame.rmed")?.table(&query).batches()?;
/// assert_eq!(batches.components().last(), Some(&"NORME"));
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Invariant {
    /// VMIS of a stress, INVA_2 of a strain.
    VonMises,
    /// TRESCA: the largest principal value less the smallest.
    Tresca,
    /// PRIN_1 to PRIN_3, ascending.
    Principal,
    /// TRACE.
    Trace,
    /// NORME of a vector.
    Magnitude,
    /// VECT_1_X to VECT_3_Z: the unit directions of PRIN_1 to PRIN_3, in the axes of the tensor.
    PrincipalAxes,
}

choices!(Invariant, "invariant", {
    VonMises = "von-mises" | "VMIS",
    Tresca = "tresca",
    Principal = "principal",
    Trace = "trace",
    Magnitude = "magnitude" | "NORME",
    PrincipalAxes = "principal-axes",
});

/// What is averaged at a node, when invariants are asked for there.
///
/// ```
/// use souspoint::{Average, Invariant, Location, Query, Study};
///
/// let mut query = Query::of("SIEF_ELGA");
/// query.groups = vec!["VAULT".into()];
/// query.on = Some(Location::Nodes);
/// query.derive = vec![Invariant::VonMises];
/// query.average = Some(Average::Invariants);
/// let study = Study::open_with_model("fixtures/frame.rmed", "fixtures/frame.toml")?;
/// assert!(study.table(&query).batches()?.components().contains(&"VMIS"));
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Average {
    /// The cells' tensors. The invariants are those of their mean.
    Tensor,
    /// The cells' invariants, as in SIEQ_NOEU.
    Invariants,
}

choices!(Average, "average", { Tensor = "tensor" | "components", Invariants = "invariants" });

const DIRECTIONS: [&str; 9] =
    ["VECT_1_X", "VECT_1_Y", "VECT_1_Z", "VECT_2_X", "VECT_2_Y", "VECT_2_Z", "VECT_3_X", "VECT_3_Y", "VECT_3_Z"];

/// Whether a field has what an invariant is made of.
#[derive(PartialEq, Eq)]
pub(crate) enum Fit {
    Yes,
    No,
    /// It is of the right kind, but these components are absent and cannot be taken for zeros.
    Lacks(String),
}

impl Invariant {
    pub(crate) fn fit(self, field: &Field) -> Fit {
        let missing: Vec<&str> = if self == Self::Magnitude {
            if magnitude_columns(field).is_empty() {
                return Fit::No;
            }
            field.leading_vector().map(|vector| field.missing_axes(&vector)).unwrap_or_default()
        } else {
            if field.tensor().is_none() {
                return Fit::No;
            }
            let mut terms = field.missing_terms();
            terms.retain(|term| self != Self::Trace || term.row() == term.column());
            terms.into_iter().map(|term| field.term_name(term)).collect()
        };
        if missing.is_empty() { Fit::Yes } else { Fit::Lacks(names::list(missing)) }
    }

    pub(crate) fn fits(self, field: &Field) -> bool {
        self.fit(field) == Fit::Yes
    }

    fn names(self, is_strain: bool) -> &'static [&'static str] {
        match self {
            Self::VonMises if is_strain => &["INVA_2"],
            Self::VonMises => &["VMIS"],
            Self::Tresca => &["TRESCA"],
            Self::Principal => &["PRIN_1", "PRIN_2", "PRIN_3"],
            Self::Trace => &["TRACE"],
            Self::Magnitude => &["NORME"],
            Self::PrincipalAxes => &DIRECTIONS,
        }
    }

    /// The one that gives a component of this name.
    pub(crate) fn giving(name: &str) -> Option<Self> {
        let gives =
            |one: &Self| [one.names(false), one.names(true)].concat().iter().any(|own| own.eq_ignore_ascii_case(name));
        Self::SPELLINGS.iter().map(|(invariant, _)| *invariant).find(gives)
    }
}

/// The leading vector's, or else those of any field of two or three components that is no tensor.
fn magnitude_columns(field: &Field) -> Vec<usize> {
    match field.leading_vector() {
        Some(vector) => vector.columns.into_iter().flatten().collect(),
        None if matches!(field.width(), 2 | 3) && field.tensor().is_none() && !field.quantity.is_cut => {
            (0..field.width()).collect()
        }
        None => Vec::new(),
    }
}

/// One new component.
struct Output {
    invariant: Invariant,
    /// Among the principal values, or among the components of their directions.
    rank: usize,
    column: usize,
}

struct Derivation {
    name: String,
    tensor: Option<Tensor>,
    is_strain: bool,
    vector: Vec<usize>,
    padding: Option<Padding>,
    outputs: Vec<Output>,
    needs_principal: bool,
    needs_directions: bool,
    old_width: usize,
    new_width: usize,
    report: Report,
}

/// The field with those of `invariants` that fit it. A component of the same name is replaced.
pub(crate) fn derive(field: &Field, invariants: &[Invariant], report: &Report) -> Field {
    let tensor = field.tensor();
    let is_strain = tensor.is_some_and(|tensor| tensor.measure == Measure::Strain);
    let mut components = field.components.clone();
    let mut vectors = field.quantity.vectors.clone();
    let mut outputs = Vec::new();
    for &invariant in invariants.iter().filter(|invariant| invariant.fits(field)) {
        let first_vector = vectors.len();
        if invariant == Invariant::PrincipalAxes {
            for names in DIRECTIONS.as_chunks::<3>().0 {
                vectors.push(VectorFacts {
                    sense: Sense::Principal,
                    names: names.map(str::to_owned),
                    required: [true; 3],
                });
            }
        }
        for (rank, name) in invariant.names(is_strain).iter().enumerate() {
            let role = match invariant {
                Invariant::VonMises if !is_strain => Role::VonMises,
                Invariant::Magnitude => Role::Plain,
                Invariant::PrincipalAxes => Role::Axis { vector: first_vector + rank / 3, axis: rank % 3 },
                _ => Role::Invariant,
            };
            let column = components.iter().position(|other| other.name == *name).unwrap_or(components.len());
            components.resize(components.len().max(column + 1), Component::new(""));
            components[column] = Component::derived(*name, role);
            outputs.push(Output { invariant, rank, column });
        }
    }
    if outputs.is_empty() {
        return field.clone();
    }

    let derivation = Derivation {
        name: field.name.clone(),
        tensor,
        is_strain,
        vector: magnitude_columns(field),
        padding: field.padding(),
        needs_principal: outputs.iter().any(|one| matches!(one.invariant, Invariant::Tresca | Invariant::Principal)),
        needs_directions: outputs.iter().any(|one| one.invariant == Invariant::PrincipalAxes),
        outputs,
        old_width: field.width(),
        new_width: components.len(),
        report: report.clone(),
    };
    let mut derived = field.map_batches(components, move |stretch, out| {
        derivation.fill(&stretch, out);
        Ok(())
    });
    derived.quantity.vectors = vectors;
    Field { is_integer: false, ..derived }
}

impl Derivation {
    fn fill(&self, stretch: &Stretch, out: &mut [f64]) {
        let mut rows = stretch.values.chunks_exact(self.old_width).zip(out.chunks_exact_mut(self.new_width));
        let mut pattern = Pattern::default();
        let mut is_symmetric = true;
        for (entity, layout) in stretch.support.layouts(stretch.entities) {
            if let Some(padding) = &self.padding {
                padding.look_up(entity, &mut pattern);
            }
            for (row, out) in rows.by_ref().take(layout.rows()) {
                let mut matrix = self.tensor.map_or_else(Matrix3::zeros, |tensor| tensor.read(row));
                if self.padding.as_ref().is_some_and(|padding| padding.is_tensor_padded(&pattern, row)) {
                    matrix.fill(f64::NAN);
                }
                if self.tensor.is_some_and(|tensor| tensor.is_full) {
                    // Single precision, or six printed digits, may part two equal terms by this much.
                    let is_skew = (matrix - matrix.transpose()).amax() > 1e-5 * matrix.amax();
                    is_symmetric &= !is_skew;
                    matrix = (matrix + matrix.transpose()) / 2.0;
                }
                self.fill_row(row, &matrix, out);
            }
        }
        if !is_symmetric {
            self.report.warn_of(&self.name, Remark::is("not symmetric; the invariants are of the symmetric part"));
        }
    }

    #[inline]
    fn fill_row(&self, row: &[f64], matrix: &Matrix3<f64>, out: &mut [f64]) {
        out[..row.len()].copy_from_slice(row);
        let principal = if self.needs_principal { principal_values(matrix) } else { [0.0; 3] };
        let directions = if self.needs_directions { principal_directions(matrix) } else { Matrix3::zeros() };
        for output in &self.outputs {
            out[output.column] = match output.invariant {
                Invariant::VonMises => von_mises(matrix) * if self.is_strain { 2.0 / 3.0 } else { 1.0 },
                Invariant::Tresca => principal[2] - principal[0],
                Invariant::Principal => principal[output.rank],
                Invariant::PrincipalAxes => directions[output.rank],
                Invariant::Trace => matrix.trace(),
                Invariant::Magnitude => self.vector.iter().map(|&k| row[k] * row[k]).sum::<f64>().sqrt(),
            };
        }
    }
}

/// From differences, which a large pressure does not drown.
fn von_mises(s: &Matrix3<f64>) -> f64 {
    let normal = (s.m11 - s.m22).powi(2) + (s.m22 - s.m33).powi(2) + (s.m33 - s.m11).powi(2);
    (normal / 2.0 + 3.0 * (s.m12 * s.m12 + s.m13 * s.m13 + s.m23 * s.m23)).sqrt()
}

/// By iteration: the cubic's closed form loses half the digits when two values meet.
fn principal_values(matrix: &Matrix3<f64>) -> [f64; 3] {
    if !matrix.iter().all(|term| term.is_finite()) {
        return [f64::NAN; 3];
    }
    let mut values: [f64; 3] = matrix.symmetric_eigenvalues().into();
    values.sort_by(f64::total_cmp);
    values
}

/// As columns, in the order of [`principal_values`]. A direction has no sense, so its largest component is positive.
fn principal_directions(matrix: &Matrix3<f64>) -> Matrix3<f64> {
    if !matrix.iter().all(|term| term.is_finite()) || *matrix == Matrix3::zeros() {
        return Matrix3::repeat(f64::NAN);
    }
    let eigen = matrix.symmetric_eigen();
    let mut order = [0, 1, 2];
    order.sort_by(|&a, &b| eigen.eigenvalues[a].total_cmp(&eigen.eigenvalues[b]));
    Matrix3::from_columns(&order.map(|rank| {
        let direction = eigen.eigenvectors.column(rank);
        // Adding zero turns -0 into 0.
        (direction * direction[direction.iamax()].signum()).add_scalar(0.0)
    }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::element::Vector;
    use crate::testing::random_rotation;

    #[test]
    fn invariants_hold_in_any_frame_when_values_repeat_or_nearly_do() {
        let mut random = fastrand::Rng::with_seed(6);
        for values in [
            [-2.0, 1.0, 5.0],
            [1.0, 1.0, 4.0],
            [-3.0, 2.0, 2.0],
            [7.0; 3],
            [1.0, 1.0 + 1e-9, 1.0 + 2e-9],
            [0.0, 0.0, 1.0],
            [0.0; 3],
        ] {
            let diagonal = Matrix3::from_diagonal(&Vector::from(values));
            for _ in 0..2000 {
                let turn = random_rotation(&mut random).into_inner();
                let turned = turn * diagonal * turn.transpose();
                assert!((Vector::from(principal_values(&turned)) - Vector::from(values)).amax() < 1e-13, "{values:?}");
                let directions = principal_directions(&turned);
                let misfit = (turned * directions - directions * diagonal).amax();
                assert!(misfit < 1e-12 || values == [0.0; 3], "{values:?}: {misfit}");
                assert!((von_mises(&turned) - von_mises(&diagonal)).abs() < 1e-13);
            }
        }
    }
}

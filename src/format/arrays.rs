//! Fields as the arrays that viewers want.
//!
//! ParaView warps by an array of three components and takes six for a tensor, so one field may become
//! several arrays. A [`super::record::Record`], stored in the file, lets us put them together again.

use serde::{Deserialize, Serialize};

use crate::base::names::Legal;
use crate::base::report::Report;
use crate::field::{Field, Sense, Term, VectorColumns};

/// The start of the name of an array that marks a group's members.
pub(super) const GROUP: &str = "group:";

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Array {
    pub name: String,
    /// The field's component in each column; none for a zero that completes a vector or a tensor.
    pub columns: Vec<Option<usize>>,
    #[serde(skip)]
    pub components: Vec<String>,
    #[serde(skip)]
    pub form: Form,
}

/// What a viewer may take an array for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Form {
    #[default]
    Columns,
    Translation,
    Vector,
    /// XX, YY, ZZ, XY, YZ and XZ.
    SymmetricTensor,
    /// Row by row.
    FullTensor,
}

/// The arrays of a field. With `is_plane`, the terms that a plane element lacks are zeros.
pub(super) fn split(field: &Field, is_plane: bool) -> Vec<Array> {
    let mut arrays = match tensor_array(field, is_plane) {
        Some(tensor) => vec![tensor],
        None => vector_arrays(field, is_plane),
    };
    let directions = field.vectors().into_iter().filter(|vector| vector.sense == Sense::Principal && vector.is_whole());
    for vector in directions
        .filter(|vector| vector.columns[0].is_some_and(|first| first > 0 && field.components[first].is_derived))
    {
        let name = format!("{}_{}", field.name, field.axis_name(&vector, 0).trim_end_matches("_X"));
        arrays.push(vector_array(name, field, &vector));
    }
    let is_left = |column: &usize| arrays.iter().all(|array| !array.columns.contains(&Some(*column)));
    let (derived, others): (Vec<usize>, Vec<usize>) =
        (0..field.width()).filter(is_left).partition(|&column| field.components[column].is_derived);
    if !others.is_empty() {
        let name = if arrays.is_empty() { field.name.clone() } else { format!("{}_OTHER", field.name) };
        arrays.push(plain_array(name, field, &others));
    }
    for column in derived {
        arrays.push(plain_array(format!("{}_{}", field.name, field.components[column].name), field, &[column]));
    }
    arrays
}

/// As [`split`], for formats whose arrays are a scalar, a vector, or all nine terms of a tensor.
pub(super) fn split_plainly(field: &Field, is_plane: bool) -> Vec<Array> {
    let mut arrays = Vec::new();
    for array in split(field, is_plane) {
        match array.form {
            Form::SymmetricTensor => {
                let columns = [0, 3, 5, 3, 1, 4, 5, 4, 2].map(|k| array.columns[k]).to_vec();
                arrays.push(Array { columns, form: Form::FullTensor, components: Vec::new(), ..array });
            }
            Form::Columns if array.columns.len() > 1 => {
                for (&column, name) in array.columns.iter().flatten().zip(&array.components) {
                    arrays.push(plain_array(format!("{}_{name}", field.name), field, &[column]));
                }
            }
            _ => arrays.push(array),
        }
    }
    arrays
}

pub(super) fn plain_array(name: String, field: &Field, columns: &[usize]) -> Array {
    let components = columns.iter().map(|&column| field.components[column].name.clone()).collect();
    Array { name, columns: columns.iter().copied().map(Some).collect(), components, form: Form::Columns }
}

fn tensor_array(field: &Field, is_plane: bool) -> Option<Array> {
    const PARAVIEW: &[Term] = &[Term::XX, Term::YY, Term::ZZ, Term::XY, Term::YZ, Term::XZ];
    let tensor = field.tensor()?;
    let terms = if tensor.is_full { Term::ALL } else { PARAVIEW };
    let is_of_plane = is_plane && tensor.has_all(Term::PLANE) && field.missing_terms().is_empty();
    (tensor.has_all(terms) || is_of_plane).then(|| Array {
        name: field.name.clone(),
        columns: terms.iter().map(|&term| tensor.column(term)).collect(),
        components: terms.iter().map(|&term| field.term_name(term).to_owned()).collect(),
        form: if tensor.is_full { Form::FullTensor } else { Form::SymmetricTensor },
    })
}

fn vector_array(name: String, field: &Field, vector: &VectorColumns) -> Array {
    Array {
        name,
        columns: vector.columns.to_vec(),
        components: (0..3).map(|axis| field.axis_name(vector, axis).to_owned()).collect(),
        form: if vector.sense == Sense::Translation { Form::Translation } else { Form::Vector },
    }
}

/// The leading vector, and the rotation that goes with a translation.
fn vector_arrays(field: &Field, is_plane: bool) -> Vec<Array> {
    let is_usable = |vector: &VectorColumns| vector.is_whole() || is_plane && field.missing_axes(vector).is_empty();
    let leading = field.leading_vector().filter(|vector| vector.columns[0].is_some() && is_usable(vector));
    let Some(leading) = leading else { return Vec::new() };
    let mut arrays = vec![vector_array(field.name.clone(), field, &leading)];
    if leading.sense == Sense::Translation
        && let Some(rotation) = field.vector(Sense::Rotation).filter(is_usable)
    {
        arrays.push(vector_array(format!("{}_ROTATION", field.name), field, &rotation));
    }
    arrays
}

/// Gives arrays legal names, distinct from each other and from `reserved`.
pub(super) fn fit_names<'a>(
    arrays: impl Iterator<Item = &'a mut Array>,
    reserved: &[&str],
    legal: Legal,
    report: &Report,
) {
    let arrays: Vec<&mut Array> = arrays.collect();
    let names: Vec<&str> = reserved.iter().copied().chain(arrays.iter().map(|array| array.name.as_str())).collect();
    let fitted = legal.fit("array", &names, report);
    for (array, name) in arrays.into_iter().zip(&fitted[reserved.len()..]) {
        array.name = name.clone();
    }
}

/// The names of the components of an array that gives none.
pub(super) fn usual_components(name: &str, width: usize) -> Vec<String> {
    let names: &[&str] = match width {
        1 if name.len() <= 16 => &[name],
        1 => &["VALUE"],
        2 | 3 => &["X", "Y", "Z"][..width],
        6 => &["XX", "YY", "ZZ", "XY", "YZ", "XZ"],
        9 => &["T11", "T12", "T13", "T21", "T22", "T23", "T31", "T32", "T33"],
        _ => &[],
    };
    (0..width).map(|k| names.get(k).copied().unwrap_or_default().to_owned()).collect()
}

//! Fields as the arrays that viewers want, and back.
//!
//! ParaView warps by an array of three components and takes six for a tensor, so one field may become
//! several arrays. A [`Record`], stored in the file, lets us put them together again.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::base::names::Legal;
use crate::base::report::Report;
use crate::field::{Component, Field, Location, Marks, Sense, Stamp, Step, Support, Term, VectorColumns};
use crate::mesh::Mesh;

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

/// What a VTK or Gmsh file cannot say by itself. Later versions may add keys, and must read these.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Record {
    pub mesh: String,
    pub description: String,
    pub units: Vec<String>,
    pub dimension: usize,
    pub fields: Vec<FieldRecord>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct FieldRecord {
    pub name: String,
    pub location: String,
    /// Each name with its unit.
    pub components: Vec<[String; 2]>,
    pub is_integer: bool,
    pub marks: Marks,
    /// The number, iteration and time of each step in the file.
    pub steps: Vec<(i64, i64, f64)>,
    pub arrays: Vec<Array>,
}

impl Record {
    pub fn new(mesh: &Mesh) -> Self {
        let Mesh { name, description, units, dimension, .. } = mesh;
        Self {
            mesh: name.clone(),
            description: description.clone(),
            units: units.clone(),
            dimension: *dimension,
            fields: Vec::new(),
        }
    }

    pub fn add(&mut self, field: &Field, location: Location, stamps: impl Iterator<Item = Stamp>, arrays: Vec<Array>) {
        self.fields.push(FieldRecord {
            name: field.name.clone(),
            location: location.name().to_owned(),
            components: field
                .components
                .iter()
                .map(|component| [component.name.clone(), component.unit.clone()])
                .collect(),
            is_integer: field.is_integer,
            marks: field.marks(),
            steps: stamps.map(|stamp| (stamp.number, stamp.iteration, stamp.time)).collect(),
            arrays,
        });
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }

    pub fn from_json(json: &[u8], report: &Report) -> Self {
        serde_json::from_slice(json).unwrap_or_else(|_| {
            report.warn("the file's own record of its fields is damaged, so each array is taken as a field");
            Self::default()
        })
    }

    pub fn restore(&self, mesh: &mut Mesh) {
        (mesh.name, mesh.description, mesh.units) = (self.mesh.clone(), self.description.clone(), self.units.clone());
        let holds = |dimension: usize| {
            (1..3).contains(&dimension) && mesh.nodes.iter().all(|node| node[dimension..].iter().all(|x| *x == 0.0))
        };
        mesh.dimension = if holds(self.dimension) { self.dimension } else { 3 };
    }
}

/// The arrays of a field. With `is_plane`, the terms that a plane element lacks are zeros.
pub(super) fn split(field: &Field, is_plane: bool) -> Vec<Array> {
    let mut arrays = match tensor_array(field, is_plane) {
        Some(tensor) => vec![tensor],
        None => vector_arrays(field, is_plane),
    };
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

/// The leading vector, and the rotation that goes with a translation.
fn vector_arrays(field: &Field, is_plane: bool) -> Vec<Array> {
    let is_usable = |vector: &VectorColumns| vector.is_whole() || is_plane && field.missing_axes(vector).is_empty();
    let array = |name: String, vector: &VectorColumns| Array {
        name,
        columns: vector.columns.to_vec(),
        components: (0..3).map(|axis| field.axis_name(vector, axis).to_owned()).collect(),
        form: if vector.sense == Sense::Translation { Form::Translation } else { Form::Vector },
    };
    let leading = field.leading_vector().filter(|vector| vector.columns[0].is_some() && is_usable(vector));
    let Some(leading) = leading else { return Vec::new() };
    let mut arrays = vec![array(field.name.clone(), &leading)];
    if leading.sense == Sense::Translation
        && let Some(rotation) = field.vector(Sense::Rotation).filter(is_usable)
    {
        arrays.push(array(format!("{}_ROTATION", field.name), &rotation));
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
    arrays.into_iter().zip(&fitted[reserved.len()..]).for_each(|(array, name)| array.name = name.clone());
}

/// One step of an array or a field, in memory.
pub(super) struct Loose {
    pub name: String,
    pub location: Location,
    pub components: Vec<Component>,
    pub is_integer: bool,
    pub marks: Marks,
    pub stamp: Stamp,
    /// Ascending.
    pub entities: Vec<u32>,
    pub values: Vec<f64>,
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

impl FieldRecord {
    /// Takes this field's arrays at one step out of `loose`, if they are all there as they were written.
    fn join(&self, (number, iteration, time): (i64, i64, f64), loose: &mut Vec<Loose>) -> Option<Loose> {
        let is = |array: &Array, one: &Loose| {
            (&one.name, one.location.name(), one.components.len()) == (&array.name, &self.location, array.columns.len())
        };
        let found: Vec<usize> =
            self.arrays.iter().map(|array| loose.iter().position(|one| is(array, one))).collect::<Option<_>>()?;
        let (first, width) = (&loose[*found.first()?], self.components.len());
        let has = |k: usize| self.arrays.iter().any(|array| array.columns.contains(&Some(k)));
        if width == 0 || !(0..width).all(has) || found.iter().any(|&other| loose[other].entities != first.entities) {
            return None;
        }
        let mut values = vec![f64::NAN; first.values.len() / first.components.len() * width];
        for (array, &position) in self.arrays.iter().zip(&found) {
            for (row, out) in
                loose[position].values.chunks_exact(array.columns.len()).zip(values.chunks_exact_mut(width))
            {
                array.columns.iter().zip(row).for_each(|(column, value)| {
                    column.and_then(|k| out.get_mut(k)).into_iter().for_each(|out| *out = *value)
                });
            }
        }
        let mut components = Component::distinct(self.components.iter().map(|[name, _]| name.clone()));
        components.iter_mut().zip(&self.components).for_each(|(component, [_, unit])| component.unit = unit.clone());
        let (location, entities, stamp) = (first.location, first.entities.clone(), Stamp { number, iteration, time });
        let mut positions = 0..;
        loose.retain(|_| positions.next().is_some_and(|position| !found.contains(&position)));
        Some(Loose {
            name: self.name.clone(),
            location,
            components,
            is_integer: self.is_integer,
            marks: self.marks,
            stamp,
            entities,
            values,
        })
    }
}

/// The recorded fields, then the other arrays, each without the nodes or cells that hold only NaN.
pub(super) fn rejoin(mut loose: Vec<Loose>, record: &Record) -> Vec<Loose> {
    let steps = record.fields.iter().flat_map(|field| field.steps.iter().map(move |step| (field, *step)));
    let mut joined: Vec<Loose> = steps.filter_map(|(field, step)| field.join(step, &mut loose)).collect();
    joined.append(&mut loose);
    for one in joined
        .iter_mut()
        .filter(|one| one.location != Location::CellNodes && one.values.iter().any(|value| value.is_nan()))
    {
        let rows = one.entities.iter().zip(one.values.chunks_exact(one.components.len()));
        let (entities, rows): (Vec<u32>, Vec<&[f64]>) =
            rows.filter(|(_, row)| !row.iter().all(|value| value.is_nan())).unzip();
        (one.entities, one.values) = (entities, rows.concat());
    }
    joined.retain(|one| !one.entities.is_empty());
    joined
}

/// Collects steps into fields. Steps on the same nodes or cells share a support.
#[derive(Default)]
pub(super) struct Collector {
    pub fields: Vec<Field>,
    /// For each field, as its file gives them.
    headings: Vec<(Vec<Component>, Marks)>,
    supports: Vec<Arc<Support>>,
}

impl Collector {
    /// `step` makes the step from its support and its values.
    pub fn add(&mut self, mesh: &Mesh, one: Loose, step: impl FnOnce(Stamp, Arc<Support>, usize, Vec<f64>) -> Step) {
        let known = self
            .supports
            .iter()
            .rfind(|support| support.location == one.location && support.entities() == one.entities);
        let support = known.cloned().unwrap_or_else(|| {
            let is_at_nodes = one.location == Location::CellNodes;
            let support = Arc::new(if is_at_nodes {
                Support::cell_nodes(mesh, &one.entities)
            } else {
                Support::plain(one.location, one.entities)
            });
            self.supports.push(Arc::clone(&support));
            support
        });
        let step = step(one.stamp, support, one.components.len(), one.values);
        let heading = (one.components, one.marks);
        for (field, known) in self.fields.iter_mut().zip(&self.headings) {
            if field.name == one.name && field.location == one.location && *known == heading {
                field.is_integer &= one.is_integer;
                field.steps.push(step);
                return;
            }
        }
        let field = Field::new(one.name, one.location, heading.0.clone(), vec![step]).marked(one.marks);
        self.fields.push(Field { is_integer: one.is_integer, ..field });
        self.headings.push(heading);
    }
}

/// Says what a format that has only arrays loses of a mesh.
pub(super) fn warn_of_labels(mesh: &Mesh, format: &str, report: &Report) {
    for (labels, what, letter) in [(&mesh.node_labels, "nodes", 'N'), (&mesh.cell_labels, "cells", 'M')] {
        if labels.has_own_names(letter) {
            report.warn(format!("the names of the {what} are left out, since {format} holds none"));
        }
        if labels.mesher_numbers.as_ref().is_some_and(|numbers| !numbers.iter().copied().eq(1..=numbers.len() as i64)) {
            report.warn(format!("the mesher's own numbers of the {what} are left out"));
        }
    }
}

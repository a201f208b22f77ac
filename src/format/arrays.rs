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
    /// Linear wedges are listed as VTK 9.6 has them.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub has_older_wedges: bool,
    /// In a file that holds a whole series, the time that it gives to each frame.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub times: Vec<f64>,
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
    /// Those in the file.
    pub steps: Vec<StampRecord>,
    pub arrays: Vec<Array>,
    /// In a file that holds a whole series, the frame of each step.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub frames: Vec<usize>,
    /// In such a file, whether NaN fills some of its rows.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_partial: bool,
}

/// A step's number, iteration and time, which JSON holds as a list.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(super) struct StampRecord(i64, i64, f64);

impl From<Stamp> for StampRecord {
    fn from(stamp: Stamp) -> Self {
        Self(stamp.number, stamp.iteration, stamp.time)
    }
}

impl Record {
    pub fn new(mesh: &Mesh) -> Self {
        let Mesh { name, description, units, dimension, .. } = mesh;
        Self {
            mesh: name.clone(),
            description: description.clone(),
            units: units.clone(),
            dimension: *dimension,
            ..Self::default()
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
            steps: stamps.map(StampRecord::from).collect(),
            arrays,
            ..FieldRecord::default()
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
        mesh.name = self.mesh.clone();
        mesh.description = self.description.clone();
        mesh.units = self.units.clone();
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
    for (array, name) in arrays.into_iter().zip(&fitted[reserved.len()..]) {
        array.name = name.clone();
    }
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
    /// The positions of this field's arrays among `headings`, if they are all there as they were written.
    pub fn find<'a>(&self, headings: impl Iterator<Item = &'a Loose> + Clone) -> Option<Vec<usize>> {
        let mut found = Vec::new();
        for array in &self.arrays {
            found.push(headings.clone().position(|one| {
                one.name == array.name
                    && one.location.name() == self.location
                    && one.components.len() == array.columns.len()
            })?);
        }
        let width = self.components.len();
        let is_stored = |column: usize| self.arrays.iter().any(|array| array.columns.contains(&Some(column)));
        (width > 0 && (0..width).all(is_stored)).then_some(found)
    }

    pub fn layout(&self) -> Split {
        Split { width: self.components.len(), arrays: self.arrays.clone() }
    }

    /// One of its steps, with no rows yet.
    pub fn heading(&self, StampRecord(number, iteration, time): StampRecord, location: Location) -> Loose {
        let mut components = Component::distinct(self.components.iter().map(|[name, _]| name.clone()));
        for (component, [_, unit]) in components.iter_mut().zip(&self.components) {
            component.unit = unit.clone();
        }
        Loose {
            name: self.name.clone(),
            location,
            components,
            is_integer: self.is_integer,
            marks: self.marks,
            stamp: Stamp { number, iteration, time },
            entities: Vec::new(),
            values: Vec::new(),
        }
    }

    /// Takes this field's arrays at one step out of `loose`.
    fn join(&self, stamp: StampRecord, loose: &mut Vec<Loose>) -> Option<Loose> {
        let found = self.find(loose.iter())?;
        let first = &loose[found[0]];
        if found.iter().any(|&position| loose[position].entities != first.entities) {
            return None;
        }
        let values = self.layout().merge(found.iter().map(|&position| &loose[position].values[..]));
        let joined = Loose { entities: first.entities.clone(), values, ..self.heading(stamp, first.location) };
        remove(loose, &found);
        Some(joined)
    }
}

/// How a field of `width` components was shared out among arrays.
pub(super) struct Split {
    width: usize,
    arrays: Vec<Array>,
}

impl Split {
    /// The field's rows, from those of each array.
    pub fn merge<'a>(&self, parts: impl Iterator<Item = &'a [f64]>) -> Vec<f64> {
        let mut values = Vec::new();
        for (array, part) in self.arrays.iter().zip(parts) {
            let rows = part.chunks_exact(array.columns.len());
            values.resize(rows.len() * self.width, f64::NAN);
            for (row, out) in rows.zip(values.chunks_exact_mut(self.width)) {
                for (column, value) in array.columns.iter().zip(row) {
                    if let Some(column) = column.filter(|column| *column < self.width) {
                        out[column] = *value;
                    }
                }
            }
        }
        values
    }
}

pub(super) fn remove<T>(items: &mut Vec<T>, positions: &[usize]) {
    let mut all = 0..;
    items.retain(|_| all.next().is_some_and(|position| !positions.contains(&position)));
}

/// The recorded fields, then the other arrays, each without the nodes or cells that hold only NaN.
pub(super) fn rejoin(mut loose: Vec<Loose>, record: &Record) -> Vec<Loose> {
    let mut joined = Vec::new();
    for field in &record.fields {
        for &stamp in &field.steps {
            joined.extend(field.join(stamp, &mut loose));
        }
    }
    joined.append(&mut loose);
    for one in &mut joined {
        if one.location != Location::CellNodes && one.values.iter().any(|value| value.is_nan()) {
            one.drop_empty_rows();
        }
    }
    joined.retain(|one| !one.entities.is_empty());
    joined
}

impl Loose {
    pub fn drop_empty_rows(&mut self) {
        self.keep_rows(|entity, row| (!row.iter().all(|value| value.is_nan())).then_some(entity));
    }

    /// Keeps the rows for which `renumber` gives a node or a cell.
    pub fn keep_rows(&mut self, renumber: impl Fn(u32, &[f64]) -> Option<u32>) {
        let entities = std::mem::take(&mut self.entities);
        let values = std::mem::take(&mut self.values);
        for (entity, row) in entities.into_iter().zip(values.chunks_exact(self.components.len())) {
            if let Some(entity) = renumber(entity, row) {
                self.entities.push(entity);
                self.values.extend_from_slice(row);
            }
        }
    }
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
    /// The fields of a file that has been read whole.
    pub fn in_memory(mesh: &Mesh, loose: Vec<Loose>) -> Vec<Field> {
        let mut collector = Self::default();
        for one in loose {
            collector.add(mesh, one, Step::in_memory);
        }
        collector.fields
    }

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

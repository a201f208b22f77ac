//! What our own VTK, XDMF and Gmsh files record of their fields, and putting those together again from their arrays.

use serde::{Deserialize, Serialize};

use super::arrays::Array;
use super::loose::Loose;
use crate::base::report::Report;
use crate::field::{Component, Field, Location, Marks, Stamp};
use crate::mesh::Mesh;

/// What the format cannot say by itself. Later versions may add keys, and must read these.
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

impl FieldRecord {
    /// The positions of this field's arrays among `headings`, if they are all there as they were written.
    pub fn find<'a>(&self, headings: impl Iterator<Item = &'a Loose> + Clone) -> Option<Vec<usize>> {
        let mut found = Vec::new();
        for array in &self.arrays {
            let position = headings.clone().position(|one| {
                one.name == array.name
                    && one.location.name() == self.location
                    && one.components.len() == array.columns.len()
            });
            found.push(position.filter(|position| !found.contains(position))?);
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
            arrays: Vec::new(),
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
        let mut joined = self.heading(stamp, first.location);
        joined.arrays = found.iter().flat_map(|&position| loose[position].arrays.clone()).collect();
        joined.entities = std::mem::take(&mut loose[found[0]].entities);
        let parts = found.iter().map(|&position| std::mem::take(&mut loose[position].values));
        joined.values = self.layout().merge(parts.collect());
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
    /// Whether one array holds the field as it is.
    fn is_plain(&self) -> bool {
        matches!(&self.arrays[..], [only] if only.columns.iter().copied().eq((0..self.width).map(Some)))
    }

    /// The field's rows, from those of each array.
    pub fn merge(&self, mut parts: Vec<Vec<f64>>) -> Vec<f64> {
        if self.is_plain() {
            return parts.pop().unwrap_or_default();
        }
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

/// A search that cannot stop early takes several values at a time.
fn has_nan(values: &[f64]) -> bool {
    values.iter().fold(false, |found, value| found | value.is_nan())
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
        if one.location != Location::CellNodes && has_nan(&one.values) {
            one.drop_empty_rows();
        }
    }
    joined.retain(|one| !one.entities.is_empty());
    joined
}

//! Fields as the arrays that viewers want, and back.
//!
//! ParaView warps by an array of three components and takes six for a tensor, so one field may become
//! several arrays. A [`Record`], stored in the file, lets us put them together again.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::base::names::Legal;
use crate::base::report::Report;
use crate::field::{Component, Field, Location, Marks, Stamp, Step, Support, Tensor, Vectors};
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
            marks: field.marks,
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
    let mut arrays: Vec<Array> = Vec::new();
    let mut add = |suffix: &str, columns: Vec<Option<usize>>, missing: &dyn Fn(usize) -> String| {
        let name = |(rank, column): (usize, &Option<usize>)| {
            column.map_or_else(|| missing(rank), |k| field.components[k].name.clone())
        };
        let components = columns.iter().enumerate().map(name).collect();
        arrays.push(Array {
            name: if arrays.is_empty() { field.name.clone() } else { format!("{}_{suffix}", field.name) },
            columns,
            components,
        });
    };
    let is_whole = |columns: &[Option<usize>], plane: usize| {
        columns.iter().take(if is_plane { plane } else { 6 }).all(Option::is_some)
    };
    let mut taken: Vec<Option<usize>> = Vec::new();
    if let Some(tensor) = Tensor::find(field).filter(|tensor| is_whole(&tensor.columns, 4)) {
        const PARAVIEW: [usize; 6] = [0, 1, 2, 3, 5, 4];
        add("", PARAVIEW.map(|term| tensor.columns[term]).to_vec(), &|rank| {
            format!("{}{}", tensor.prefix, Tensor::TERMS[PARAVIEW[rank]].0)
        });
        taken.extend(tensor.columns);
    } else if let Some(leading) = Vectors::leading(field).filter(|vector| is_whole(&vector.columns, 2)) {
        let rotation = Some(Vectors::with_prefix(field, &format!("{}R", leading.prefix)))
            .filter(|rotation| rotation.columns[2].is_some());
        for vector in [leading].into_iter().chain(rotation.filter(|rotation| is_whole(&rotation.columns, 0))) {
            add("ROTATION", vector.columns.to_vec(), &|rank| format!("{}{}", vector.prefix, ["X", "Y", "Z"][rank]));
            taken.extend(vector.columns);
        }
    }
    let (derived, other): (Vec<usize>, _) =
        (0..field.width()).filter(|k| !taken.contains(&Some(*k))).partition(|&k| field.components[k].is_derived);
    if !other.is_empty() {
        add("OTHER", other.into_iter().map(Some).collect(), &|_| String::new());
    }
    let alone = |k: usize| {
        let name = field.components[k].name.clone();
        Array { name: format!("{}_{name}", field.name), columns: vec![Some(k)], components: vec![name] }
    };
    arrays.into_iter().chain(derived.into_iter().map(alone)).collect()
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
        let is_same = |field: &&mut Field| {
            (&field.name, field.location, &field.components, field.marks)
                == (&one.name, one.location, &one.components, one.marks)
        };
        match self.fields.iter_mut().find(is_same) {
            Some(field) => {
                field.is_integer &= one.is_integer;
                field.steps.push(step);
            }
            None => self.fields.push(Field {
                is_integer: one.is_integer,
                marks: one.marks,
                ..Field::new(one.name, one.location, one.components, vec![step])
            }),
        }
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

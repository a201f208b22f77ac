//! What a file holds, for programs, for people and as JSON.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use serde::{Serialize, Serializer};

use super::cautions;
use crate::base::report::Report;
use crate::base::{names, text};
use crate::element::CellType;
use crate::field::{Field, Kind, Location, Stamp};
use crate::mesh::{Group, Mesh, Volume};
use crate::model::{Dataset, Model};

/// Nodes are at one place within this share of the mesh's size, which is about what single precision blurs.
const COINCIDENT: f64 = 1e-7;

/// What a file or a study holds. It prints as a summary for people.
///
/// ```
/// let info = souspoint::Study::open("fixtures/frame.rmed")?.info();
/// assert!(info.to_string().contains("field RESU____DEPL"));
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Info {
    /// As in `MED 4.1.0`.
    pub format: String,
    /// In the file's order.
    pub meshes: Vec<MeshInfo>,
    /// Mesh by mesh.
    pub fields: Vec<FieldInfo>,
}

/// The sizes of a mesh.
///
/// ```
/// let mesh = &souspoint::Study::open("fixtures/block.mail")?.info().meshes[0];
/// assert_eq!((mesh.dimension, mesh.inside_out), (3, 0));
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct MeshInfo {
    /// The file's own name for it, or else the file's stem.
    pub name: String,
    /// How many coordinates the file holds for a node.
    pub dimension: usize,
    /// How many there are.
    pub nodes: usize,
    /// The lowest and the highest corner of the box round the nodes.
    pub bounds: Option<[[f64; 3]; 2]>,
    /// How many there are of each type, by its name.
    pub cells: BTreeMap<&'static str, usize>,
    /// How many volumes are inside-out.
    pub inside_out: usize,
    /// How many cells have no length, no area or no volume.
    pub flat_cells: usize,
    /// How many nodes are at the place of an earlier one, within 1e-7 of the mesh's size.
    pub coincident_nodes: usize,
    /// How many nodes are in no cell.
    pub unused_nodes: usize,
    /// The size of each.
    pub cell_groups: BTreeMap<String, usize>,
    /// The size of each.
    pub node_groups: BTreeMap<String, usize>,
    /// How many cells have their section in the file.
    pub stored_sections: usize,
}

/// What a field is, and where and when it has values.
///
/// ```
/// let field = &souspoint::Study::open("fixtures/frame.rmed")?.info().fields[0];
/// assert_eq!(field.on, [souspoint::Location::Nodes]);
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct FieldInfo {
    /// In full.
    pub name: String,
    /// The name of its mesh.
    pub mesh: String,
    /// A MED field may have values at several locations.
    #[serde(serialize_with = "as_texts")]
    pub on: Vec<Location>,
    /// What its components are together.
    #[serde(serialize_with = "as_text")]
    pub kind: Kind,
    /// Their names.
    pub components: Vec<String>,
    /// By number.
    pub steps: Vec<StepInfo>,
    /// At the last step; none for a nodal field.
    pub layouts: BTreeSet<LayoutInfo>,
}

/// When a step is.
///
/// ```
/// let info = souspoint::Study::open("fixtures/frame.rmed")?.info();
/// assert!(info.fields[0].steps.is_sorted_by_key(|step| step.time));
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct StepInfo {
    /// NUME_ORDRE; or -1, for an isolated field and where only `iteration` counts.
    pub step: i64,
    /// MED's second counter, which code_aster sets to the first.
    pub iteration: i64,
    /// INST.
    pub time: f64,
}

impl StepInfo {
    /// Those of the fields of one name, each once.
    pub(super) fn all_of(alike: &[Field]) -> Vec<Self> {
        let stamps = alike.iter().flat_map(|field| &field.steps).map(|step| step.stamp);
        let mut steps: Vec<Self> =
            stamps.map(|Stamp { number, iteration, time }| Self { step: number, iteration, time }).collect();
        steps.sort_by_key(|step| (step.step, step.iteration));
        steps.dedup();
        steps
    }

    fn stamp(self) -> Stamp {
        Stamp { number: self.step, iteration: self.iteration, time: self.time }
    }
}

/// How many rows a field has on some cells.
///
/// ```
/// let info = souspoint::Study::open("fixtures/frame.rmed")?.info();
/// assert!(info.fields[1].layouts.iter().any(|layout| layout.cell == "QUAD4" && layout.points == 4));
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub struct LayoutInfo {
    /// The name of their type.
    pub cell: &'static str,
    /// Gauss points, or the cell's nodes, or one.
    pub points: usize,
    /// At each of those.
    pub sub_points: usize,
}

fn as_text<S: Serializer>(value: &impl fmt::Display, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(value)
}

fn as_texts<S: Serializer>(values: &[Location], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(values.iter().map(|value| value.name()))
}

impl Info {
    /// Everything, as JSON whose keys are the names of the fields here.
    ///
    /// ```
    /// let json = souspoint::Study::open("fixtures/frame.rmed")?.info().to_json();
    /// assert!(json.contains(r#""kind": "vector""#));
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn to_json(&self) -> String {
        // Only a map whose keys are not text could fail.
        text::escaped(&serde_json::to_string_pretty(self).unwrap_or_default())
    }

    pub(super) fn new(format: &str) -> Self {
        Self { format: format.to_owned(), meshes: Vec::new(), fields: Vec::new() }
    }

    pub(super) fn add(&mut self, dataset: &Dataset, model: &Model, report: &Report) {
        self.meshes.push(MeshInfo::new(dataset));
        for alike in dataset.fields.chunk_by(|a, b| a.name == b.name) {
            self.fields.push(FieldInfo::new(&dataset.mesh, alike));
        }
        for field in &dataset.fields {
            cautions::warn_of_values(dataset, model, field, report);
        }
    }
}

/// A name and its text, in the summary. An empty text leaves the line out.
type Line = (&'static str, String);

impl MeshInfo {
    fn new(Dataset { mesh, sections, .. }: &Dataset) -> Self {
        let sizes = |groups: &[Group]| groups.iter().map(|group| (group.name.clone(), group.members.len())).collect();
        let volumes = mesh.volumes();
        let cells_that_are = |volume: Volume| volumes.iter().filter(|other| **other == volume).count();
        let stand_ins = mesh.stand_ins(COINCIDENT * mesh.size());
        Self {
            name: mesh.name.clone(),
            dimension: mesh.dimension,
            nodes: mesh.nodes.len(),
            bounds: mesh.bounds().map(|bounds| bounds.map(Into::into)),
            cells: mesh.cells.counts().into_iter().map(|(kind, count)| (kind.name(), count)).collect(),
            inside_out: cells_that_are(Volume::InsideOut),
            flat_cells: cells_that_are(Volume::Flat),
            coincident_nodes: (0..).zip(stand_ins).filter(|(node, stand_in)| node != stand_in).count(),
            unused_nodes: mesh.nodes.len() - mesh.nodes_of(&mesh.all_cells()).len(),
            cell_groups: sizes(&mesh.cell_groups),
            node_groups: sizes(&mesh.node_groups),
            stored_sections: sections.iter().flat_map(Model::cells_by_element).map(|cells| cells.len()).sum(),
        }
    }

    fn lines(&self) -> Vec<Line> {
        let groups = |groups: &BTreeMap<String, usize>| {
            names::list(groups.iter().map(|(name, size)| format!("{name} ({size})")))
        };
        let extent = |[low, high]: [[f64; 3]; 2]| {
            names::list((0..3).map(|k| format!("{} {} to {}", ["X", "Y", "Z"][k], low[k] as f32, high[k] as f32)))
        };
        let counted = |count: usize, noun: &str, rest: &str| {
            if count == 0 { String::new() } else { names::count(count, noun) + rest }
        };
        vec![
            ("nodes", format!("{}, in {}D", self.nodes, self.dimension)),
            ("extent", self.bounds.map(extent).unwrap_or_default()),
            ("cells", names::list(self.cells.iter().map(|(name, count)| format!("{count} {name}")))),
            ("inside-out", counted(self.inside_out, "cell", "")),
            ("flat", counted(self.flat_cells, "cell", "")),
            ("coincident", counted(self.coincident_nodes, "node", ", each at the place of an earlier one")),
            ("unused", counted(self.unused_nodes, "node", ", in no cell")),
            ("cell groups", groups(&self.cell_groups)),
            ("node groups", groups(&self.node_groups)),
            ("sections", counted(self.stored_sections, "cell", ", which need no model")),
        ]
    }
}

impl FieldInfo {
    /// From the fields of one name, one for each location.
    fn new(mesh: &Mesh, alike: &[Field]) -> Self {
        let mut layouts = BTreeSet::new();
        for field in alike {
            let Some(last) = field.steps.last().filter(|_| field.location != Location::Nodes) else { continue };
            for part in last.support.parts() {
                let kinds: BTreeSet<CellType> = part.entities.iter().map(|&cell| mesh.cells.kind(cell)).collect();
                for kind in kinds {
                    let sub_points = part.layout.sub_points;
                    layouts.insert(LayoutInfo { cell: kind.name(), points: part.layout.points, sub_points });
                }
            }
        }
        Self {
            name: alike[0].name.clone(),
            mesh: mesh.name.clone(),
            on: alike.iter().map(|field| field.location).collect(),
            kind: alike[0].kind(),
            components: alike[0].components.iter().map(|component| component.name.clone()).collect(),
            steps: StepInfo::all_of(alike),
            layouts,
        }
    }

    fn lines(&self) -> Vec<Line> {
        let steps = match &self.steps[..] {
            [] => String::new(),
            [only] if only.stamp().is_blank() => "none: an isolated field".to_owned(),
            [only] => format!("{}, at time {}", only.stamp().order(), only.time),
            all @ [first, .., last] => {
                let [from, to] = [first, last].map(|step| step.stamp().order());
                format!("{from} to {to} ({} steps), time {} to {}", all.len(), first.time, last.time)
            }
        };
        let describe = |&LayoutInfo { cell, points, sub_points }: &LayoutInfo| match sub_points {
            1 if !self.on.contains(&Location::Points) => cell.to_owned(),
            1 => format!("{cell} ({})", names::count(points, "point")),
            _ => format!("{cell} ({} x {sub_points} sub-points)", names::count(points, "point")),
        };
        let mut on = self.on.iter().map(|location| location.name()).collect::<Vec<_>>().join(" and ");
        if !self.layouts.is_empty() {
            on += &format!(" of {}", names::list(self.layouts.iter().map(describe)));
        }
        let kind = if self.kind == Kind::Other { String::new() } else { self.kind.to_string() };
        vec![("on", on), ("kind", kind), ("components", names::list(&self.components)), ("steps", steps)]
    }
}

fn write_block(out: &mut fmt::Formatter<'_>, title: &str, lines: &[Line]) -> fmt::Result {
    writeln!(out, "\n{}", text::printable(title))?;
    for (name, line) in lines.iter().filter(|(_, line)| !line.is_empty()) {
        writeln!(out, "  {name:<12} {}", text::printable(line))?;
    }
    Ok(())
}

impl fmt::Display for Info {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}", self.format)?;
        for mesh in &self.meshes {
            write_block(out, &format!("mesh {}", mesh.name), &mesh.lines())?;
            for field in self.fields.iter().filter(|field| field.mesh == mesh.name) {
                write_block(out, &format!("field {}", field.name), &field.lines())?;
            }
        }
        Ok(())
    }
}

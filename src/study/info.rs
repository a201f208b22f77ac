//! What a file holds, for people and as JSON.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use serde::Serialize;

use super::cautions;
use crate::base::error::Result;
use crate::base::names;
use crate::base::report::Report;
use crate::field::{Field, Location};
use crate::format::Contents;
use crate::mesh::Group;
use crate::model::{Dataset, Model};

#[derive(Serialize)]
pub(crate) struct Info {
    pub format: String,
    pub meshes: Vec<MeshInfo>,
    pub fields: Vec<FieldInfo>,
}

#[derive(Serialize)]
pub(crate) struct MeshInfo {
    pub name: String,
    pub dimension: usize,
    pub nodes: usize,
    pub bounds: Option<[[f64; 3]; 2]>,
    pub cells: BTreeMap<&'static str, usize>,
    pub inside_out: usize,
    pub cell_groups: BTreeMap<String, usize>,
    pub node_groups: BTreeMap<String, usize>,
    /// How many cells have their section in the file.
    pub stored_sections: usize,
}

#[derive(Serialize)]
pub(crate) struct FieldInfo {
    pub name: String,
    pub mesh: String,
    pub on: Vec<&'static str>,
    pub components: Vec<String>,
    pub steps: Vec<StepInfo>,
    /// At the last step; none for a nodal field.
    pub layouts: BTreeSet<LayoutInfo>,
}

#[derive(Serialize, PartialEq)]
pub(crate) struct StepInfo {
    pub step: i64,
    pub iteration: i64,
    pub time: f64,
}

#[derive(Serialize, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct LayoutInfo {
    pub cell: &'static str,
    pub points: usize,
    pub sub_points: usize,
}

impl Info {
    pub fn read(path: &Path, mesh: Option<&str>, report: &Report) -> Result<Self> {
        let contents = Contents::open(path, report)?;
        let mut info = Self { format: contents.format.clone(), meshes: Vec::new(), fields: Vec::new() };
        for dataset in contents.load(mesh, report)? {
            info.meshes.push(MeshInfo::new(&dataset));
            info.fields
                .extend(dataset.fields.chunk_by(|a, b| a.name == b.name).map(|alike| FieldInfo::new(&dataset, alike)));
            let no_model = Model::default();
            for field in &dataset.fields {
                cautions::warn_of_values(&dataset, dataset.sections.as_ref().unwrap_or(&no_model), field, report);
            }
        }
        Ok(info)
    }
}

impl MeshInfo {
    fn new(Dataset { mesh, sections, .. }: &Dataset) -> Self {
        let sizes = |groups: &[Group]| groups.iter().map(|group| (group.name.clone(), group.members.len())).collect();
        Self {
            name: mesh.name.clone(),
            dimension: mesh.dimension,
            nodes: mesh.nodes.len(),
            bounds: mesh.bounds().map(|bounds| bounds.map(Into::into)),
            cells: mesh.cells.counts().into_iter().map(|(kind, count)| (kind.name(), count)).collect(),
            inside_out: mesh.count_inside_out(),
            cell_groups: sizes(&mesh.cell_groups),
            node_groups: sizes(&mesh.node_groups),
            stored_sections: sections.iter().flat_map(|model| model.cells_by_element()).map(|cells| cells.len()).sum(),
        }
    }
}

impl FieldInfo {
    fn new(dataset: &Dataset, alike: &[Field]) -> Self {
        let stamps = alike.iter().flat_map(|field| &field.steps).map(|step| step.stamp);
        let mut steps: Vec<StepInfo> =
            stamps.map(|stamp| StepInfo { step: stamp.number, iteration: stamp.iteration, time: stamp.time }).collect();
        steps.sort_by_key(|step| (step.step, step.iteration));
        steps.dedup();
        let parts = alike
            .iter()
            .filter(|field| field.location != Location::Nodes)
            .filter_map(|field| field.steps.last())
            .flat_map(|step| step.support.parts());
        let layouts = parts.flat_map(|part| {
            let kinds: BTreeSet<_> = part.entities.iter().map(|&cell| dataset.mesh.cells.kind(cell)).collect();
            kinds.into_iter().map(|kind| LayoutInfo {
                cell: kind.name(),
                points: part.layout.points,
                sub_points: part.layout.sub_points,
            })
        });
        Self {
            name: alike[0].name.clone(),
            mesh: dataset.mesh.name.clone(),
            on: alike.iter().map(|field| field.location.name()).collect(),
            components: alike[0].components.iter().map(|component| component.name.clone()).collect(),
            steps,
            layouts: layouts.collect(),
        }
    }

    fn lines(&self) -> Vec<(&'static str, String)> {
        let steps = match &self.steps[..] {
            [only] if only.step == -1 => "none: an isolated field".to_owned(),
            [only] => format!("{}, at time {}", only.step, only.time),
            all => format!(
                "{} to {} ({} steps), time {} to {}",
                all[0].step,
                all[all.len() - 1].step,
                all.len(),
                all[0].time,
                all[all.len() - 1].time
            ),
        };
        let layout =
            |LayoutInfo { cell, points, sub_points }: &LayoutInfo| match (self.on.contains(&"points"), sub_points) {
                (false, 1) => cell.to_string(),
                (_, 1) => format!("{cell} ({})", names::count(*points, "point")),
                _ => format!("{cell} ({} x {sub_points} sub-points)", names::count(*points, "point")),
            };
        let of = if self.layouts.is_empty() {
            String::new()
        } else {
            format!(" of {}", names::list(self.layouts.iter().map(layout)))
        };
        vec![("on", self.on.join(" and ") + &of), ("components", names::list(&self.components)), ("steps", steps)]
    }
}

impl std::fmt::Display for Info {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let block = |out: &mut std::fmt::Formatter<'_>, title: String, lines: Vec<(&str, String)>| {
            writeln!(out, "\n{title}")?;
            lines
                .iter()
                .filter(|(_, text)| !text.is_empty())
                .try_for_each(|(name, text)| writeln!(out, "  {name:<12} {text}"))
        };
        writeln!(out, "{}", self.format)?;
        for mesh in &self.meshes {
            let groups = |groups: &BTreeMap<String, usize>| {
                names::list(groups.iter().map(|(name, size)| format!("{name} ({size})")))
            };
            let extent = |[low, high]: [[f64; 3]; 2]| {
                names::list((0..3).map(|k| format!("{} {} to {}", ["X", "Y", "Z"][k], low[k] as f32, high[k] as f32)))
            };
            let counted =
                |count: usize, what: &str| if count == 0 { String::new() } else { names::count(count, "cell") + what };
            block(
                out,
                format!("mesh {}", mesh.name),
                vec![
                    ("nodes", format!("{}, in {}D", mesh.nodes, mesh.dimension)),
                    ("extent", mesh.bounds.map(extent).unwrap_or_default()),
                    ("cells", names::list(mesh.cells.iter().map(|(name, count)| format!("{count} {name}")))),
                    ("inside-out", counted(mesh.inside_out, "")),
                    ("cell groups", groups(&mesh.cell_groups)),
                    ("node groups", groups(&mesh.node_groups)),
                    ("sections", counted(mesh.stored_sections, ", which need no model")),
                ],
            )?;
            self.fields
                .iter()
                .filter(|field| field.mesh == mesh.name)
                .try_for_each(|field| block(out, format!("field {}", field.name), field.lines()))?;
        }
        Ok(())
    }
}

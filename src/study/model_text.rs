//! The model as TOML: resolved, or as a starting point.

use std::collections::BTreeMap;

use super::subject::Subject;
use super::suggestion;
use crate::base::error::Result;
use crate::base::{names, text};
use crate::element::CellType;
use crate::format::model_file;
use crate::mesh::Mesh;
use crate::model::Model;

pub(super) fn write(subject: &Subject) -> Result<String> {
    let Subject { dataset, placer, report, .. } = subject;
    let mut model = Model::clone(&placer.model);
    if dataset.sections.is_some() {
        model.given = model.inferred_generatrices(&dataset.mesh, report)?;
    }
    if model.is_complete {
        model.check_gaps(&dataset.mesh.all_cells(), "left out here", report)?;
        if model.is_on_changed_mesh {
            report.warn("this model is for the mesh that the study makes, which <<convert>> writes with <<model>>");
        }
        // Of several sets of sections, a model is one, and cannot fit every field.
        if !dataset.has_rival_sections() {
            subject.check_sections(&dataset.fields)?;
        }
        return Ok(model_file::write(&model, &dataset.mesh));
    }

    let mut text = commented(&overview(&dataset.mesh));
    if !model.elements.is_empty() {
        text += "\n# The sections that the file stores.\n";
        text += &model_file::write(&model, &dataset.mesh);
    }
    for entry in suggestions(subject) {
        text += "\n";
        text += &commented(&entry);
    }
    Ok(text)
}

fn commented(text: &str) -> String {
    text::printable(text).lines().map(|line| format!("# {line}").trim_end().to_owned() + "\n").collect()
}

fn overview(mesh: &Mesh) -> String {
    let types = |cells: &[u32]| {
        names::list(mesh.cells.by_kind(cells).iter().map(|(kind, cells)| format!("{} {kind}", cells.len())))
    };
    let mut text = format!(
        "A starting point for mesh {}. Uncomment the entries that apply, and fill in each `...`.\nCells: {}",
        mesh.name,
        types(&mesh.all_cells())
    );
    for group in &mesh.cell_groups {
        text += &format!("\n  {}: {}", group.name, types(&group.members));
    }
    text
}

/// Cells that can share an entry. Those with sub-points come first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Sort {
    is_plain: bool,
    kind: CellType,
    sub_points: usize,
}

/// An entry for each type and count of sub-points that the fields have, then one for each other type.
fn suggestions(Subject { dataset, placer, .. }: &Subject) -> Vec<String> {
    let mesh = &dataset.mesh;
    let mut counts = vec![1; mesh.cells.len()];
    for support in dataset.fields.iter().flat_map(|field| field.supports()) {
        for part in support.parts().iter().filter(|part| part.layout.sub_points > 1) {
            for &cell in &part.entities {
                counts[cell as usize] = part.layout.sub_points;
            }
        }
    }
    let mut alike: BTreeMap<Sort, Vec<u32>> = BTreeMap::new();
    for (cell, sub_points) in (0..).zip(counts) {
        if placer.model.element(cell).is_none() {
            let sort = Sort { is_plain: sub_points == 1, kind: mesh.cells.kind(cell), sub_points };
            alike.entry(sort).or_default().push(cell);
        }
    }

    let top = mesh.cells.top_dimension();
    let mut entries = Vec::new();
    for (Sort { is_plain, kind, sub_points }, cells) in alike {
        let title = names::count(cells.len(), &format!("{kind} cell"));
        if !is_plain {
            let entry = suggestion::for_sub_points(mesh, kind, sub_points, &cells);
            entries.push(format!("{title}, with {sub_points} sub-points\n{entry}"));
        } else if let Some(entry) = suggestion::for_type(mesh, kind, &cells) {
            let doubt = if kind.dimension() < top { ", unless they only carry loads" } else { "" };
            entries.push(format!("{title}{doubt}\n{entry}"));
        }
    }
    entries
}

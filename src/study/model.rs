//! The model as TOML: resolved, or as a starting point.

use std::collections::BTreeMap;

use super::{Study, suggestion};
use crate::base::error::Result;
use crate::base::{names, text};
use crate::element::CellType;
use crate::format::model_file;
use crate::model::Model;

pub(crate) fn model(study: &Study) -> Result<String> {
    let Study { dataset, placer, report, .. } = study;
    let mut model = Model::clone(&placer.model);
    if dataset.sections.is_some() {
        model.given = model.inferred_generatrices(&dataset.mesh, report)?;
    }
    if model.is_complete {
        // Of several sets of sections, a model is one, and cannot fit every field.
        if !dataset.has_rival_sections() {
            study.check_sections(&dataset.fields)?;
        }
        return Ok(model_file::write(&model, &dataset.mesh));
    }
    let stored = if model.elements.is_empty() {
        String::new()
    } else {
        format!("\n# The sections that the file stores.\n{}", model_file::write(&model, &dataset.mesh))
    };
    let commented = |text: String| {
        text::printable(&text).lines().map(|line| format!("# {line}").trim_end().to_owned() + "\n").collect::<String>()
    };
    let entries: String = suggestions(study).into_iter().map(|entry| format!("\n{}", commented(entry))).collect();
    Ok(commented(overview(study)) + &stored + &entries)
}

fn overview(Study { dataset, .. }: &Study) -> String {
    let mesh = &dataset.mesh;
    let types = |cells: &[u32]| {
        names::list(mesh.cells.by_kind(cells).iter().map(|(kind, cells)| format!("{} {kind}", cells.len())))
    };
    let groups: String =
        mesh.cell_groups.iter().map(|group| format!("\n  {}: {}", group.name, types(&group.members))).collect();
    format!(
        "A starting point for mesh {}. Uncomment the entries that apply, and fill in each `...`.\nCells: {}{groups}",
        mesh.name,
        types(&mesh.all_cells())
    )
}

/// An entry for each type and count of sub-points that the fields have, then one for each other type.
fn suggestions(Study { dataset, placer, .. }: &Study) -> Vec<String> {
    let (mesh, mut counts) = (&dataset.mesh, vec![1; dataset.mesh.cells.len()]);
    for part in dataset
        .fields
        .iter()
        .flat_map(|field| field.supports())
        .flat_map(|support| support.parts())
        .filter(|part| part.layout.sub_points > 1)
    {
        part.entities.iter().for_each(|&cell| counts[cell as usize] = part.layout.sub_points);
    }
    let mut alike: BTreeMap<(bool, CellType, usize), Vec<u32>> = BTreeMap::new();
    for (cell, count) in (0..).zip(counts).filter(|(cell, _)| placer.model.element(*cell).is_none()) {
        alike.entry((count == 1, mesh.cells.kind(cell), count)).or_default().push(cell);
    }
    let top = mesh.cells.kinds().iter().map(|kind| kind.dimension()).max().unwrap_or(0);
    let entry = |((is_unknown, kind, count), cells): ((bool, CellType, usize), Vec<u32>)| {
        let title = names::count(cells.len(), &format!("{kind} cell"));
        if !is_unknown {
            return Some(format!(
                "{title}, with {count} sub-points\n{}",
                suggestion::for_sub_points(mesh, kind, count, &cells)
            ));
        }
        let doubt = if kind.dimension() < top { ", unless they only carry loads" } else { "" };
        Some(format!("{title}{doubt}\n{}", suggestion::for_type(mesh, kind, &cells)?))
    };
    alike.into_iter().filter_map(entry).collect()
}

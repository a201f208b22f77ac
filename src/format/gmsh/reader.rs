//! The mesh that the sections of a Gmsh file describe.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::data_reader::{self, Numbering};
use super::ranks::Listed;
use super::repeats::{self, Made};
use super::sections::{Key, Run, Sections};
use crate::base::error::{Result, ensure};
use crate::base::names;
use crate::base::report::Report;
use crate::field::Location;
use crate::format::source::Source;
use crate::format::tags::Tags;
use crate::mesh::{Cells, Group, Mesh};
use crate::model::Dataset;

pub(in crate::format) fn read(source: &Source, report: &Report) -> Result<Dataset> {
    let mut sections = Sections::parse(source, report)?;
    let mut mesh = Mesh { nodes: std::mem::take(&mut sections.nodes), ..Mesh::default() };
    let nodes = sort_nodes(&sections.node_tags, &mut mesh.nodes)?;
    let mut listed = Cells::default();
    let tags = std::mem::take(&mut sections.elements).add_to(&mut listed, |tag, _| nodes.find(tag))?;
    let made = repeats::without_repeats(listed, &tags, &sections.runs, &mut mesh.cells)?;
    mesh.check_coordinates()?;
    add_groups(&sections, &made, &mut mesh);

    let has_values = sections.views.iter().any(|view| view.location != Location::Nodes);
    let cells = if has_values { made.numbering(&tags)? } else { Tags::new("element", &[])? };
    let numbering = Numbering { nodes, cells };
    let record = sections.record.unwrap_or_default();
    record.restore(&mut mesh);
    let fields = data_reader::fields(sections.views, &mut mesh, &numbering, &record, report)?;
    let mut dataset = Dataset::new(mesh, fields);
    if made.is_ghost.contains(&true) {
        return without_ghosts(&dataset, &made.is_ghost, report);
    }
    if sections.is_for_solver {
        let nodes = sections.node_tags.iter().filter_map(|&tag| numbering.nodes.get(tag)).collect();
        dataset.newer_ranks = Arc::new(Listed { nodes, cells: made.cell_of }.ranks(&dataset.mesh));
    }
    Ok(dataset)
}

/// Puts the nodes in the order of their tags, each once.
fn sort_nodes(tags: &[i64], nodes: &mut Vec<[f64; 3]>) -> Result<Tags> {
    if tags.is_sorted_by(|a, b| a < b) {
        nodes.shrink_to_fit();
        return Tags::new("node", tags);
    }
    let mut order = repeats::by_tag(tags);
    for pair in order.windows(2) {
        let [first, second] = [pair[0] as usize, pair[1] as usize];
        let is_sound = tags[first] != tags[second] || nodes[first] == nodes[second];
        ensure!(is_sound, "node {} is defined twice, at different places", tags[first]);
    }
    order.dedup_by_key(|rank| tags[*rank as usize]);
    *nodes = order.iter().map(|&rank| nodes[rank as usize]).collect();
    Tags::of_pairs("node", order.iter().map(|&rank| tags[rank as usize]).zip(0..))
}

fn add_groups(sections: &Sections, made: &Made, mesh: &mut Mesh) {
    let Sections { names, physicals, is_for_solver, .. } = sections;
    // code_aster also reads the second tag as a group, and our own files count on that.
    let reads_both_tags = *is_for_solver && sections.record.is_some();
    let mut members: BTreeMap<Key, Vec<u32>> = names.keys().map(|key| (*key, Vec::new())).collect();
    for Run { elements, owners } in &sections.runs {
        let entity = &owners.entity;
        let second = (reads_both_tags && names.contains_key(entity)).then_some(&entity.tag);
        let groups = physicals.get(entity).into_iter().flatten().chain([&owners.physical]).chain(second);
        for group in groups.filter(|group| **group != 0) {
            let key = Key { tag: group.saturating_abs(), ..*entity };
            members.entry(key).or_default().extend(&made.cell_of[elements.clone()]);
        }
    }

    let name_of = |key: &Key| {
        // It has no names, and a study that reads it has these.
        if sections.is_first_format {
            return format!("GM{}", key.tag);
        }
        let given = names.get(key).filter(|name| !name.is_empty());
        given.cloned().unwrap_or_else(|| Group::gmsh_name(key.dimension, key.tag))
    };
    // To code_aster, a group of points is a group of nodes too.
    let points = members.iter().filter(|(key, _)| *is_for_solver && key.dimension == 0);
    let nodes_of = |cells: &[u32]| cells.iter().map(|&cell| mesh.cells.nodes(cell)[0]).collect();
    mesh.node_groups = Group::collect(points.map(|(key, cells)| (name_of(key), nodes_of(cells))));
    mesh.cell_groups = Group::collect(members.into_iter().map(|(key, cells)| (name_of(&key), cells)));
}

fn without_ghosts(dataset: &Dataset, is_ghost: &[bool], report: &Report) -> Result<Dataset> {
    let kept = dataset.mesh.all_but(is_ghost);
    let ghosts = names::count(is_ghost.len() - kept.cells.len(), "ghost cell");
    report.note(format!("left out, as copies from other partitions: {ghosts}"));
    let mut own = dataset.extract(kept)?;
    Arc::make_mut(&mut own.mesh).cell_labels.numbers = None;
    Ok(own)
}

//! The mesh that the sections of a Gmsh file describe.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::data_reader::{self, Numbering};
use super::ranks::Listed;
use super::sections::{Element, Key, Owners, Sections};
use crate::base::error::{Context, Result, bail, ensure};
use crate::base::names;
use crate::base::report::Report;
use crate::element::CellType;
use crate::field::Location;
use crate::format::tags::Tags;
use crate::mesh::{Group, Mesh};
use crate::model::Dataset;

/// What the repeats of one element share.
#[derive(PartialEq, Eq, Hash)]
struct Identity<'a> {
    kind: CellType,
    entity: i64,
    tags: &'a [i64],
}

struct Sighting {
    cell: u32,
    physical: i64,
}

/// The cells, which are in the order of their tags.
#[derive(Default)]
struct Made {
    /// For each element, as listed.
    cell_of: Vec<u32>,
    /// Each tag, with its cell.
    pairs: Vec<(i64, u32)>,
    /// One that several cells have.
    shared_tag: Option<i64>,
    is_ghost: Vec<bool>,
}

pub(in crate::format) fn read(bytes: &[u8], report: &Report) -> Result<Dataset> {
    let mut sections = Sections::parse(bytes, report)?;
    let listed_tags: Vec<i64> = sections.nodes.iter().map(|node| node.tag).collect();
    let mut mesh = Mesh::default();
    let nodes = add_nodes(&mut sections, &mut mesh)?;
    let made = add_cells(&sections, &nodes, &mut mesh)?;
    mesh.check_coordinates()?;
    add_groups(&sections, &made, &mut mesh);
    if let Some(tag) = made.shared_tag {
        let has_values = sections.views.iter().any(|view| view.location != Location::Nodes);
        ensure!(!has_values, "several elements have the tag {tag}, so the values on elements have no sure place");
    }

    let numbering = Numbering { nodes, cells: Tags::of_pairs("element", made.pairs.iter().copied())? };
    let record = sections.record.unwrap_or_default();
    record.restore(&mut mesh);
    let fields = data_reader::fields(sections.views, &mut mesh, &numbering, &record, report)?;
    let mut dataset = Dataset::new(mesh, fields);
    if made.is_ghost.contains(&true) {
        return without_ghosts(&dataset, &made.is_ghost, report);
    }
    if sections.is_for_solver {
        let nodes = listed_tags.iter().filter_map(|&tag| numbering.nodes.get(tag)).collect();
        dataset.newer_ranks = Arc::new(Listed { nodes, cells: made.cell_of }.ranks(&dataset.mesh));
    }
    Ok(dataset)
}

fn add_nodes(sections: &mut Sections, mesh: &mut Mesh) -> Result<Tags> {
    let mut nodes = std::mem::take(&mut sections.nodes);
    nodes.sort_by_key(|node| node.tag);
    nodes.dedup();
    if let Some(pair) = nodes.windows(2).find(|pair| pair[0].tag == pair[1].tag) {
        bail!("node {} is defined twice, at different places", pair[0].tag);
    }
    mesh.nodes = nodes.iter().map(|node| node.position).collect();
    Tags::of_pairs("node", nodes.iter().map(|node| node.tag).zip(0..))
}

fn add_cells(sections: &Sections, node_tags: &Tags, mesh: &mut Mesh) -> Result<Made> {
    let elements = &sections.elements;
    let mut order: Vec<usize> = (0..elements.len()).collect();
    order.sort_by_key(|&rank| elements[rank].tag);
    let mut made = Made { cell_of: vec![0; elements.len()], ..Made::default() };
    let mut first_seen: HashMap<Identity, Sighting> = HashMap::new();
    let mut nodes = Vec::new();
    for rank in order {
        let Element { tag, kind, start, owners: Owners { entity, physical, is_ghost } } = elements[rank];
        let tags = &sections.connectivity[start..start + kind.node_count()];
        nodes.clear();
        for &node in tags {
            nodes.push(node_tags.find(node).at(|| format!("element {tag}"))?);
        }

        let next = mesh.cells.len() as u32;
        let namesake = made.pairs.last().filter(|(last, _)| *last == tag).map(|(_, cell)| *cell);
        // Partitions repeat an element under its tag, and version 2 for each group that it is in.
        let mut cell = namesake.filter(|&cell| mesh.cells.nodes(cell) == nodes).unwrap_or(next);
        if physical != 0 {
            let first = first_seen.entry(Identity { kind, entity, tags }).or_insert(Sighting { cell, physical });
            if first.physical != physical {
                cell = first.cell;
            }
        }
        if cell == next {
            mesh.cells.push(kind, nodes.iter().copied())?;
            made.is_ghost.push(true);
        }
        made.is_ghost[cell as usize] &= is_ghost;
        made.cell_of[rank] = cell;
        match namesake {
            None => made.pairs.push((tag, cell)),
            Some(other) if other != cell => made.shared_tag = Some(tag),
            Some(_) => {}
        }
    }
    Ok(made)
}

fn add_groups(sections: &Sections, made: &Made, mesh: &mut Mesh) {
    let Sections { names, physicals, is_for_solver, .. } = sections;
    // code_aster also reads the second tag as a group, and our own files count on that.
    let reads_both_tags = *is_for_solver && sections.record.is_some();
    let mut members: BTreeMap<Key, Vec<u32>> = names.keys().map(|key| (*key, Vec::new())).collect();
    for (Element { kind, owners, .. }, &cell) in sections.elements.iter().zip(&made.cell_of) {
        let dimension = kind.dimension();
        let entity = Key { dimension, tag: owners.entity };
        let second = (reads_both_tags && names.contains_key(&entity)).then_some(&owners.entity);
        let groups = physicals.get(&entity).into_iter().flatten().chain([&owners.physical]).chain(second);
        for group in groups.filter(|group| **group != 0) {
            members.entry(Key { dimension, tag: group.saturating_abs() }).or_default().push(cell);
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

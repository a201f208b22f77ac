//! The mesh in Gmsh's format 2.2, written for code_aster.
//!
//! The format repeats a cell for each group that it is in, but code_aster would make a cell of each entry, and count
//! its stiffness twice. So a cell is written once. code_aster takes both of its tags for groups, which leaves room for
//! two; other programs see the first.

use std::collections::BTreeMap;
use std::io::Write;

use super::{code_of, end_element, end_line, start_line};
use crate::base::error::Result;
use crate::base::names;
use crate::base::report::Report;
use crate::element::CellType;
use crate::format::{short_names, stretches};
use crate::mesh::Mesh;

/// The part of a group that has one dimension. Its tag is its rank, from 1.
struct Physical<'a> {
    name: &'a str,
    dimension: usize,
    cells: Vec<u32>,
    /// Those of a group of nodes, each of which gets a POI1.
    nodes: &'a [u32],
}

pub(super) fn write_mesh(out: &mut (impl Write + Send), mesh: &Mesh, report: &Report) -> Result<()> {
    let mut physicals = Vec::new();
    let mut tags = vec![[0; 2]; mesh.cells.len()];
    add_cell_groups(mesh, &mut physicals, &mut tags, report);
    add_node_groups(mesh, &mut physicals, report);
    if mesh.cells.kinds().contains(&CellType::Quad9) {
        report.warn("code_aster reads the QUAD9 of a Gmsh file as QUAD8; MED keeps them");
    }

    let wanted: Vec<&str> = physicals.iter().map(|physical| physical.name).collect();
    writeln!(out, "$PhysicalNames\n{}", physicals.len())?;
    for ((tag, physical), name) in (1..).zip(&physicals).zip(short_names::fit(&wanted, 120, report)) {
        writeln!(out, "{} {tag} \"{name}\"", physical.dimension)?;
    }
    writeln!(out, "$EndPhysicalNames\n$Nodes\n{}", mesh.nodes.len())?;
    stretches::write_records(out, mesh.nodes.len(), |node, text| {
        start_line([node + 1], text);
        end_line(mesh.nodes[node], text);
    })?;
    writeln!(out, "$EndNodes")?;
    write_elements(out, mesh, &physicals, &tags)
}

/// `tags` gets the two of each cell, with zero for none. The larger groups take the first.
fn add_cell_groups<'a>(mesh: &'a Mesh, physicals: &mut Vec<Physical<'a>>, tags: &mut [[usize; 2]], report: &Report) {
    let mut groups: Vec<_> = mesh.cell_groups.iter().collect();
    groups.sort_by_key(|group| std::cmp::Reverse(group.members.len()));
    let mut second = Vec::new();
    let mut left_out = Vec::new();
    for group in groups {
        let crowding = |cell: &u32| tags[*cell as usize].iter().filter(|tag| **tag != 0).count();
        match group.members.iter().map(crowding).max() {
            None | Some(2) => {
                left_out.push(&group.name);
                continue;
            }
            Some(1) => second.push(&group.name),
            Some(_) => {}
        }
        let mut by_dimension: BTreeMap<usize, Vec<u32>> = BTreeMap::new();
        for &cell in &group.members {
            by_dimension.entry(mesh.cells.kind(cell).dimension()).or_default().push(cell);
        }
        if by_dimension.len() > 1 {
            let name = &group.name;
            report.warn(format!("group {name} is split by dimension, and only the highest keeps its name"));
        }
        for (dimension, cells) in by_dimension.into_iter().rev() {
            for &cell in &cells {
                let own = &mut tags[cell as usize];
                own[usize::from(own[0] != 0)] = physicals.len() + 1;
            }
            physicals.push(Physical { name: &group.name, dimension, cells, nodes: &[] });
        }
    }
    if !second.is_empty() {
        report.warn(format!(
            "groups that overlap larger ones take a cell's second tag, which code_aster reads as a group, and Gmsh \
             as an entity: {}",
            names::list(second)
        ));
    }
    if !left_out.is_empty() {
        report.warn(format!(
            "Gmsh 2.2 gives code_aster no empty group, and at most two for a cell, so these are left out: {}; MED \
             holds them all",
            names::list(left_out)
        ));
    }
}

fn add_node_groups<'a>(mesh: &'a Mesh, physicals: &mut Vec<Physical<'a>>, report: &Report) {
    for group in mesh.node_groups.iter().filter(|group| !group.members.is_empty()) {
        let is_it = |physical: &Physical| {
            physical.dimension == 0 && physical.name == group.name && mesh.nodes_of(&physical.cells) == group.members
        };
        if !physicals.iter().any(is_it) {
            report.note("each node of a group gets a POI1, from which code_aster makes the group again");
            physicals.push(Physical { name: &group.name, dimension: 0, cells: Vec::new(), nodes: &group.members });
        }
    }
}

fn write_elements(
    out: &mut (impl Write + Send),
    mesh: &Mesh,
    physicals: &[Physical],
    tags: &[[usize; 2]],
) -> Result<()> {
    // An entity's tag must be no group's. Gmsh keeps one node on a point, so each POI1 has its own.
    let entity_of_group = |tag: usize| physicals.len() + 1 + tag;
    let entity_of_point = |element: usize| 2 * physicals.len() + 1 + element;
    let added: usize = physicals.iter().map(|physical| physical.nodes.len()).sum();
    writeln!(out, "$Elements\n{}", mesh.cells.len() + added)?;
    for (kind, run) in mesh.cells.runs() {
        let code = code_of(kind)? as usize;
        stretches::write_records(out, run.len(), |rank, text| {
            let cell = run.start as usize + rank;
            let [physical, second] = tags[cell];
            let entity = match second {
                0 if kind == CellType::Poi1 => entity_of_point(cell + 1),
                0 => entity_of_group(physical),
                _ => second,
            };
            start_line([cell + 1, code, 2, physical, entity], text);
            end_element(&mesh.cells, cell as u32, text);
        })?;
    }
    let mut element = mesh.cells.len();
    let point = code_of(CellType::Poi1)?;
    for (tag, physical) in (1..).zip(physicals) {
        for node in physical.nodes {
            element += 1;
            writeln!(out, "{element} {point} 2 {tag} {} {}", entity_of_point(element), node + 1)?;
        }
    }
    Ok(writeln!(out, "$EndElements")?)
}

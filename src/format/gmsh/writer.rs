//! Writing Gmsh: a view for each array, and in 4.1 an entity for each family of cells.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;

use super::{RECORD, code_of, end_element, end_line, old_writer, order, spaced, start_line};
use crate::base::choice::choices;
use crate::base::error::Result;
use crate::base::names::Legal;
use crate::base::report::Report;
use crate::element::CellType;
use crate::field::{self, Field, Location, Step};
use crate::format::arrays::{self, Array, GROUP};
use crate::format::record::Record;
use crate::format::{bare, stretches};
use crate::mesh::{Families, Group, Mesh};
use crate::model::Dataset;

const NAME: Legal = Legal { bytes: 120, character: |c| c != '"' && !c.is_control() };

/// The format of a Gmsh file that is written.
///
/// ```
/// assert_eq!("2.2".parse::<souspoint::GmshVersion>()?, souspoint::GmshVersion::V22);
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum GmshVersion {
    /// 2.2, which code_aster reads.
    V22,
    /// 4.1.
    #[default]
    V41,
}

choices!(GmshVersion, "Gmsh version", { V22 = "2.2" | "2", V41 = "4.1" });

pub(crate) fn write(
    mut out: impl Write + Send,
    dataset: &Dataset,
    version: GmshVersion,
    report: &Report,
) -> Result<()> {
    let Dataset { mesh, fields, .. } = dataset;
    bare::warn_of_labels(mesh, "Gmsh", report);
    writeln!(out, "$MeshFormat\n{version} 0 8\n$EndMeshFormat")?;
    if version == GmshVersion::V22 {
        old_writer::write_mesh(&mut out, mesh, report)?;
    } else {
        write_mesh(&mut out, mesh, report)?;
        write_node_groups(&mut out, mesh, report)?;
    }

    let fields: Vec<Field> =
        fields.iter().map(|field| field::per_cell_or_node(field, report)).collect::<Result<Vec<_>>>()?.concat();
    let is_plane = mesh.lies_in_xy_plane();
    let mut views: Vec<Vec<Array>> = fields.iter().map(|field| arrays::split_plainly(field, is_plane)).collect();
    arrays::fit_names(views.iter_mut().flatten(), &[], NAME, report);
    let mut record = Record::new(mesh);
    for (field, views) in fields.iter().zip(views) {
        for (rank, step) in field.steps.iter().enumerate() {
            for view in &views {
                write_view(&mut out, mesh, view, rank, step)?;
            }
        }
        record.add(field, field.location, field.steps.iter().map(|step| step.stamp), views);
    }
    writeln!(out, "{RECORD}\n{}\n$End{}", record.to_json(), &RECORD[1..])?;
    Ok(out.flush()?)
}

fn write_node_groups(out: &mut impl Write, mesh: &Mesh, report: &Report) -> Result<()> {
    for (group, name) in mesh.node_groups.iter().zip(NAME.fit("group", &Group::names(&mesh.node_groups), report)) {
        report.note(format!("Gmsh has no groups of nodes, so each is a view named {GROUP}NAME"));
        writeln!(out, "$NodeData\n1\n\"{GROUP}{name}\"\n1\n0\n3\n0\n1\n{}", group.members.len())?;
        for node in &group.members {
            writeln!(out, "{} 1", node + 1)?;
        }
        writeln!(out, "$EndNodeData")?;
    }
    Ok(())
}

/// Gmsh puts each element in an entity of its dimension, and gives groups to entities.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entity {
    dimension: usize,
    tag: u32,
}

fn write_mesh(out: &mut (impl Write + Send), mesh: &Mesh, report: &Report) -> Result<()> {
    let families = Families::new(mesh.cells.len(), &mesh.cell_groups);
    let mut blocks: BTreeMap<(Entity, CellType), Vec<u32>> = BTreeMap::new();
    let mut groups_of: BTreeMap<Entity, &[usize]> = BTreeMap::new();
    // Gmsh keeps one node on a point, so each POI1 is an entity.
    let block_of = |cell: u32| {
        let kind = mesh.cells.kind(cell);
        let tag = 1 + if kind == CellType::Poi1 { cell } else { families.of(cell) };
        (Entity { dimension: kind.dimension(), tag }, kind)
    };
    for run in mesh.all_cells().chunk_by(|a, b| block_of(*a) == block_of(*b)) {
        let (entity, kind) = block_of(run[0]);
        blocks.entry((entity, kind)).or_default().extend(run);
        groups_of.insert(entity, &families.groups[families.of(run[0]) as usize]);
    }
    // One entity holds all the nodes, and lends its dimension to the empty groups.
    let highest = groups_of.keys().last().copied().filter(|entity| entity.dimension > 0);
    let home = highest.unwrap_or(Entity { dimension: 3, tag: 1 });
    groups_of.entry(home).or_insert(&[]);

    write_group_names(out, mesh, &groups_of, home, report)?;
    write_entities(out, mesh, &groups_of)?;
    let count = mesh.nodes.len();
    writeln!(out, "$Nodes\n1 {count} 1 {count}\n{} {} 0 {count}", home.dimension, home.tag)?;
    stretches::write_records(out, count, |node, text| {
        start_line([node + 1], text);
        end_line([], text);
    })?;
    stretches::write_records(out, count, |node, text| end_line(mesh.nodes[node], text))?;
    writeln!(out, "$EndNodes")?;
    write_elements(out, mesh, &blocks)
}

fn write_group_names(
    out: &mut impl Write,
    mesh: &Mesh,
    groups_of: &BTreeMap<Entity, &[usize]>,
    home: Entity,
    report: &Report,
) -> Result<()> {
    let names = NAME.fit("group", &Group::names(&mesh.cell_groups), report);
    let mut physicals = BTreeSet::new();
    for (entity, groups) in groups_of {
        physicals.extend(groups.iter().map(|&group| (entity.dimension, group)));
    }
    for group in (0..names.len()).filter(|&group| mesh.cell_groups[group].members.is_empty()) {
        physicals.insert((home.dimension, group));
    }
    writeln!(out, "$PhysicalNames\n{}", physicals.len())?;
    for (dimension, group) in physicals {
        writeln!(out, "{dimension} {} \"{}\"", group + 1, names[group])?;
    }
    Ok(writeln!(out, "$EndPhysicalNames")?)
}

fn write_entities(out: &mut impl Write, mesh: &Mesh, groups_of: &BTreeMap<Entity, &[usize]>) -> Result<()> {
    let [low, high] = mesh.bounds().unwrap_or_default().map(|corner| spaced(corner.iter().copied()));
    let count = |dimension: usize| groups_of.keys().filter(|entity| entity.dimension == dimension).count();
    writeln!(out, "$Entities\n{} {} {} {}", count(0), count(1), count(2), count(3))?;
    for (&Entity { dimension, tag }, groups) in groups_of {
        let mut list = groups.len().to_string();
        for group in *groups {
            list += &format!(" {}", group + 1);
        }
        match dimension {
            0 => writeln!(out, "{tag} {} {list}", spaced(mesh.nodes[mesh.cells.nodes(tag - 1)[0] as usize]))?,
            _ => writeln!(out, "{tag} {low} {high} {list} 0")?,
        }
    }
    Ok(writeln!(out, "$EndEntities")?)
}

fn write_elements(
    out: &mut (impl Write + Send),
    mesh: &Mesh,
    blocks: &BTreeMap<(Entity, CellType), Vec<u32>>,
) -> Result<()> {
    let count = mesh.cells.len();
    writeln!(out, "$Elements\n{} {count} {} {count}", blocks.len(), count.min(1))?;
    for ((entity, kind), cells) in blocks {
        let code = code_of(*kind)?;
        writeln!(out, "{} {} {code} {}", entity.dimension, entity.tag, cells.len())?;
        stretches::write_records(out, cells.len(), |rank, text| {
            start_line([cells[rank] as usize + 1], text);
            end_element(&mesh.cells, cells[rank], text);
        })?;
    }
    Ok(writeln!(out, "$EndElements")?)
}

fn write_view(out: &mut (impl Write + Send), mesh: &Mesh, view: &Array, rank: usize, step: &Step) -> Result<()> {
    let support = &step.support;
    let reader = step.open()?;
    let section = ["NodeData", "ElementData", "ElementNodeData"][support.location as usize];
    let time = spaced([step.stamp.time]);
    let count = support.entities().len();
    writeln!(out, "${section}\n1\n\"{}\"\n1\n{time}\n3\n{rank}\n{}\n{count}", view.name, view.columns.len())?;
    let is_at_nodes = support.location == Location::CellNodes;
    stretches::write(out, support.batches().len(), 1, |batch, text| {
        let entities = support.batch(batch.start);
        let values = reader.read(entities)?;
        let mut start = 0;
        for &entity in entities {
            let rows = if is_at_nodes { order(mesh.cells.kind(entity)) } else { &[0] };
            let value = |row: usize, column: &Option<usize>| {
                column.map_or(0.0, |column| values[(start + row) * step.width + column])
            };
            start_line(std::iter::once(entity as usize + 1).chain(is_at_nodes.then_some(rows.len())), text);
            end_line(rows.iter().flat_map(|&row| view.columns.iter().map(move |column| value(row, column))), text);
            start += rows.len();
        }
        Ok(())
    })?;
    Ok(writeln!(out, "$End{section}")?)
}

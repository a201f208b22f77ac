//! Writing Gmsh 4.1: an entity for each family of cells, and a view for each array.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;

use super::{RECORD, TYPES, order};
use crate::base::error::{Result, error};
use crate::base::names::Legal;
use crate::base::report::Report;
use crate::element::CellType;
use crate::field::{self, Field, Location, Step};
use crate::format::arrays::{self, Array, Form, GROUP, Record};
use crate::mesh::{Families, Group, Mesh};
use crate::model::Dataset;

const NAME: Legal = Legal { bytes: 120, character: |c| c != '"' && !c.is_control() };

pub(crate) fn write(mut out: impl Write, Dataset { mesh, fields, .. }: &Dataset, report: &Report) -> Result<()> {
    arrays::warn_of_labels(mesh, "Gmsh", report);
    writeln!(out, "$MeshFormat\n4.1 0 8\n$EndMeshFormat")?;
    write_mesh(&mut out, mesh, report)?;
    for (group, name) in mesh.node_groups.iter().zip(NAME.fit("group", &Group::names(&mesh.node_groups), report)) {
        report.note(format!("Gmsh has no groups of nodes, so each is a view named {GROUP}NAME"));
        writeln!(out, "$NodeData\n1\n\"{GROUP}{name}\"\n1\n0\n3\n0\n1\n{}", group.members.len())?;
        group.members.iter().try_for_each(|node| writeln!(out, "{} 1", node + 1))?;
        writeln!(out, "$EndNodeData")?;
    }

    let fields: Vec<Field> =
        fields.iter().map(|field| field::per_cell_or_node(field, report)).collect::<Result<Vec<_>>>()?.concat();
    let mut views: Vec<Vec<Array>> = fields.iter().map(|field| views(field, mesh.lies_in_xy_plane())).collect();
    arrays::fit_names(views.iter_mut().flatten(), &[], NAME, report);
    let mut record = Record::new(mesh);
    for (field, views) in fields.iter().zip(views) {
        for (rank, step) in field.steps.iter().enumerate() {
            views.iter().try_for_each(|view| write_view(&mut out, mesh, view, rank, step))?;
        }
        record.add(field, field.location, field.steps.iter().map(|step| step.stamp), views);
    }
    writeln!(out, "{RECORD}\n{}\n$End{}", record.to_json(), &RECORD[1..])?;
    Ok(out.flush()?)
}

fn write_mesh(out: &mut impl Write, mesh: &Mesh, report: &Report) -> Result<()> {
    let families = Families::new(mesh.cells.len(), &mesh.cell_groups);
    let mut blocks: BTreeMap<(usize, u32, CellType), Vec<u32>> = BTreeMap::new();
    for (cell, &kind) in (0..).zip(mesh.cells.kinds()) {
        // Gmsh keeps one node on a point, so each POI1 is an entity.
        let entity = if kind == CellType::Poi1 { cell } else { families.of_entity[cell as usize] };
        blocks.entry((kind.dimension(), entity + 1, kind)).or_default().push(cell);
    }
    let groups_of = |cell: u32| &families.groups[families.of_entity[cell as usize] as usize][..];
    let mut entities: BTreeMap<(usize, u32), &[usize]> =
        blocks.iter().map(|(key, cells)| ((key.0, key.1), groups_of(cells[0]))).collect();
    let home = entities.keys().last().copied().filter(|(dimension, _)| *dimension > 0).unwrap_or((3, 1));
    entities.entry(home).or_insert(&[]);

    let names = NAME.fit("group", &Group::names(&mesh.cell_groups), report);
    let used = entities.iter().flat_map(|((dimension, _), groups)| groups.iter().map(|group| (*dimension, *group)));
    let physicals: BTreeSet<_> = used
        .chain(
            (0..names.len()).filter(|&group| mesh.cell_groups[group].members.is_empty()).map(|group| (home.0, group)),
        )
        .collect();
    writeln!(out, "$PhysicalNames\n{}", physicals.len())?;
    physicals
        .iter()
        .try_for_each(|(dimension, group)| writeln!(out, "{dimension} {} \"{}\"", group + 1, names[*group]))?;

    let [low, high] = mesh.bounds().unwrap_or_default().map(|corner| spaced(corner.iter().copied()));
    let counts = (0..4).map(|wanted| entities.keys().filter(|(dimension, _)| *dimension == wanted).count().to_string());
    writeln!(out, "$EndPhysicalNames\n$Entities\n{}", counts.collect::<Vec<_>>().join(" "))?;
    for ((dimension, tag), groups) in entities {
        let groups = groups.iter().fold(groups.len().to_string(), |list, group| format!("{list} {}", group + 1));
        match dimension {
            0 => writeln!(out, "{tag} {} {groups}", spaced(mesh.nodes[mesh.cells.nodes(tag - 1)[0] as usize]))?,
            _ => writeln!(out, "{tag} {low} {high} {groups} 0")?,
        }
    }

    let (nodes, cells) = (mesh.nodes.len(), mesh.cells.len());
    writeln!(out, "$EndEntities\n$Nodes\n1 {nodes} 1 {nodes}\n{} {} 0 {nodes}", home.0, home.1)?;
    (1..=nodes).try_for_each(|tag| writeln!(out, "{tag}"))?;
    mesh.nodes.iter().try_for_each(|node| writeln!(out, "{}", spaced(*node)))?;
    writeln!(out, "$EndNodes\n$Elements\n{} {cells} {} {cells}", blocks.len(), cells.min(1))?;
    for ((dimension, entity, kind), cells) in blocks {
        let code = TYPES.iter().find(|(other, _)| *other == kind).map(|(_, code)| code);
        let code = code.ok_or_else(|| {
            error!("the mesh has {kind} cells, which Gmsh cannot hold; leave them out with <<groups>>")
        })?;
        writeln!(out, "{dimension} {entity} {code} {}", cells.len())?;
        for cell in cells {
            write!(out, "{}", cell + 1)?;
            order(kind).iter().try_for_each(|&rank| write!(out, " {}", mesh.cells.nodes(cell)[rank] + 1))?;
            writeln!(out)?;
        }
    }
    Ok(writeln!(out, "$EndElements")?)
}

fn spaced(values: impl IntoIterator<Item = f64>) -> String {
    values.into_iter().map(|value| zmij::Buffer::new().format(value).to_owned()).collect::<Vec<_>>().join(" ")
}

/// A view is a scalar, a vector, or all nine terms of a tensor.
fn views(field: &Field, is_plane: bool) -> Vec<Array> {
    let mut views = Vec::new();
    for array in arrays::split(field, is_plane) {
        match array.form {
            Form::SymmetricTensor => {
                let columns = [0, 3, 5, 3, 1, 4, 5, 4, 2].map(|k| array.columns[k]).to_vec();
                views.push(Array { columns, ..array });
            }
            Form::Columns if array.columns.len() > 1 => {
                for (&column, name) in array.columns.iter().flatten().zip(&array.components) {
                    views.push(arrays::plain_array(format!("{}_{name}", field.name), field, &[column]));
                }
            }
            _ => views.push(array),
        }
    }
    views
}

fn write_view(out: &mut impl Write, mesh: &Mesh, view: &Array, rank: usize, step: &Step) -> Result<()> {
    let (support, reader) = (&step.support, step.open()?);
    let section = ["NodeData", "ElementData", "ElementNodeData"][support.location as usize];
    let (time, count) = (spaced([step.stamp.time]), support.entities().len());
    writeln!(out, "${section}\n1\n\"{}\"\n1\n{time}\n3\n{rank}\n{}\n{count}", view.name, view.columns.len())?;
    for entities in (0..support.batches().len()).map(|batch| support.batch(batch)) {
        let (values, mut start) = (reader.read(entities)?, 0);
        for &entity in entities {
            let is_at_nodes = support.location == Location::CellNodes;
            let rows = if is_at_nodes { order(mesh.cells.kind(entity)) } else { &[0] };
            let value = |row: usize, column: &Option<usize>| {
                column.map_or(0.0, |column| values[(start + row) * step.width + column])
            };
            let values = spaced(rows.iter().flat_map(|&row| view.columns.iter().map(move |column| value(row, column))));
            writeln!(
                out,
                "{}{} {values}",
                entity + 1,
                if is_at_nodes { format!(" {}", rows.len()) } else { String::new() }
            )?;
            start += rows.len();
        }
    }
    Ok(writeln!(out, "$End{section}")?)
}

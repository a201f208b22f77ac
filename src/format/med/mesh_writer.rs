//! Writing a MED mesh, with its groups as families.
//!
//! ```text
//! /ENS_MAA/<mesh>/<step>/NOE              COO, and FAM, NUM and NOM for each node
//! /ENS_MAA/<mesh>/<step>/MAI/<geometry>   NOD, and the same three for each cell
//! /FAS/<mesh>/NOEUD or ELEME/<family>     its number, positive for nodes, and its groups
//! ```

use super::geometry::{self, NO_PROFILE};
use crate::base::error::Result;
use crate::base::names::{self, Legal};
use crate::base::report::Report;
use crate::element::CellType;
use crate::format::hdf5::Attribute::*;
use crate::format::hdf5::{Attribute, NewGroup};
use crate::mesh::{Families, Group, LabelStyle, Labels, Mesh};

pub(super) const SHORT_NAME: Legal = Legal { bytes: 16, character: |c| !c.is_control() };
const GROUP_NAME: Legal = Legal { bytes: 80, ..SHORT_NAME };
/// LIRE_MAILLAGE drops a group whose name has more bytes.
const LONGEST_SOLVER_GROUP: usize = 24;
/// Padded with NULs, as SALOME does: Gmsh would keep blanks in the name.
const GROUP_SLOT: (usize, u8) = (GROUP_NAME.bytes, 0);
const ENTITY_SLOT: (usize, u8) = (SHORT_NAME.bytes, b' ');
const ENTITIES: [(&str, Attribute); 3] = [("CGT", Integer(1)), ("CGS", Integer(1)), ("PFL", Text(NO_PROFILE))];

/// Names end to end, in 16 bytes each.
pub(super) fn joined(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let padded = |name: String| name.clone() + &" ".repeat(16 - name.len());
    names
        .into_iter()
        .map(|name| if name.as_ref().is_empty() { String::new() } else { SHORT_NAME.cut(name.as_ref(), 16) })
        .map(padded)
        .collect()
}

pub(super) fn step_name(number: i64, iteration: i64) -> String {
    format!("{number:020}{iteration:020}")
}

fn counted(count: usize) -> [(&'static str, Attribute<'static>); 2] {
    [("NBR", Integer(count as i64)), ("CGT", Integer(1))]
}

pub(super) fn write(meshes: &NewGroup, families: &NewGroup, mesh: &Mesh, name: &str, report: &Report) -> Result<()> {
    let blocks = mesh.cells.by_kind(&mesh.all_cells());
    let top = blocks.iter().map(|(kind, _)| kind.dimension()).max().unwrap_or(0);
    let space = mesh.dimension.max(top);
    let units = joined((0..space).map(|axis| mesh.units.get(axis).map_or("", String::as_str)));
    let description = &mesh.description[..mesh.description.floor_char_boundary(200)];
    let header = meshes.group(
        name,
        &[
            ("DIM", Integer(top as i64)),
            ("ESP", Integer(space as i64)),
            ("TYP", Integer(0)),
            ("REP", Integer(0)),
            ("SRT", Integer(0)),
            ("DES", Text(description)),
            ("NOM", Text(&joined(&["X", "Y", "Z"][..space]))),
            ("UNI", Text(&units)),
            ("UNT", Text("")),
            ("NXT", Integer(-1)),
            ("NXI", Integer(-1)),
        ],
    )?;
    let neighbours = ["NDT", "NOR", "NXT", "NXI", "PVT", "PVI"].map(|name| (name, Integer(-1)));
    let body =
        header.group(&step_name(-1, -1), &[&neighbours[..], &[("PDT", Real(0.0)), ("CGT", Integer(1))]].concat())?;

    let families = families.group(name, &[])?;
    families.group("FAMILLE_ZERO", &[("NUM", Integer(0))])?;
    // A name that is both a group of nodes and a group of cells must stay so when it is cut.
    let mut all_names = [Group::names(&mesh.node_groups), Group::names(&mesh.cell_groups)].concat();
    all_names.sort_unstable();
    all_names.dedup();
    let fitted = GROUP_NAME.fit("group", &all_names, report);
    warn_of_long_names(&fitted, report);
    let rename = |group: &Group| fitted[all_names.partition_point(|name| *name < group.name.as_str())].as_str();

    let nodes = body.group("NOE", &ENTITIES)?;
    let count = mesh.nodes.len();
    nodes.array::<f64>("COO", space * count, &counted(count))?.fill(count, space, |axis, rows, out| {
        out.extend(mesh.nodes[rows].iter().map(|node| node[axis]));
    })?;
    let of_node = write_families(&families, 1, mesh.nodes.len(), &mesh.node_groups, rename)?;
    Numbering::new(&mesh.node_labels, "node", of_node, false, report).write(&nodes, &mesh.all_nodes())?;

    // Without numbers, a reader takes the cells type by type.
    let needs_numbers = mesh.cell_labels.numbers.is_some() || !mesh.cells.kinds().is_sorted();
    let of_cell = write_families(&families, -1, mesh.cells.len(), &mesh.cell_groups, rename)?;
    let numbering = Numbering::new(&mesh.cell_labels, "cell", of_cell, needs_numbers, report);
    let all = (!blocks.is_empty()).then(|| body.group("MAI", &[("CGT", Integer(1))])).transpose()?;
    for ((kind, cells), all) in blocks.iter().zip(all.iter().cycle()) {
        let group =
            all.group(geometry::name(*kind), &[&ENTITIES[..], &[("GEO", Integer(geometry::code(*kind)))]].concat())?;
        write_cells(&group, mesh, *kind, cells)?;
        numbering.write(&group, cells)?;
    }
    Ok(())
}

/// The names stay whole, since SALOME and Gmsh take them.
fn warn_of_long_names(groups: &[String], report: &Report) {
    let long: Vec<&String> = groups.iter().filter(|name| name.len() > LONGEST_SOLVER_GROUP).collect();
    if !long.is_empty() {
        report.warn(format!(
            "code_aster will ignore the groups whose names pass {LONGEST_SOLVER_GROUP} bytes; rename them, or write \
             .mail, which shortens them: {}",
            names::list(long)
        ));
    }
}

fn write_cells(group: &NewGroup, mesh: &Mesh, kind: CellType, cells: &[u32]) -> Result<()> {
    let number = |node: &u32| *node as i32 + 1;
    if !kind.is_poly() {
        let order = geometry::order(kind);
        let array = group.array::<i32>("NOD", cells.len() * order.len(), &counted(cells.len()))?;
        return array.fill(cells.len(), order.len(), |column, rows, out| {
            out.extend(cells[rows].iter().map(|&cell| number(&mesh.cells.nodes(cell)[order[column]])));
        });
    }
    let write = |name: &str, values: Vec<i32>| {
        group.array::<i32>(name, values.len(), &counted(values.len()))?.write(0, &values)
    };
    let index = |sizes: &mut dyn Iterator<Item = usize>| {
        sizes.fold(vec![1], |mut index: Vec<i32>, size| {
            index.push(index[index.len() - 1] + size as i32);
            index
        })
    };
    let rings: Vec<&[u32]> = if kind == CellType::Polyhedron {
        write("IFN", index(&mut cells.iter().map(|&cell| mesh.cells.faces(cell).count())))?;
        cells.iter().flat_map(|&cell| mesh.cells.faces(cell)).collect()
    } else {
        cells.iter().map(|&cell| mesh.cells.nodes(cell)).collect()
    };
    write("INN", index(&mut rings.iter().map(|ring| ring.len())))?;
    write("NOD", rings.into_iter().flatten().map(number).collect())
}

/// Returns each entity's family, whose `sign` is positive for nodes. Empty when there is no group.
fn write_families<'a>(
    all: &NewGroup,
    sign: i32,
    count: usize,
    groups: &[Group],
    name: impl Fn(&Group) -> &'a str + Sync,
) -> Result<Vec<i32>> {
    if groups.is_empty() {
        return Ok(Vec::new());
    }
    let side = all.group(if sign > 0 { "NOEUD" } else { "ELEME" }, &[])?;
    let mut families = Families::new(count, groups);
    families
        .groups
        .extend((0..groups.len()).filter(|&group| groups[group].members.is_empty()).map(|group| vec![group]));
    for (list, number) in families.groups.iter().zip(0..).skip(1) {
        let family = side.group(&format!("FAM_{}", sign * number), &[("NUM", Integer((sign * number).into()))])?;
        let spell = |rank: usize, out: &mut String| name(&groups[list[rank]]).clone_into(out);
        family.group("GRO", &[("NBR", Integer(list.len() as i64))])?.names(
            "NOM",
            GROUP_SLOT,
            list.len(),
            spell,
            &[],
        )?;
    }
    Ok(families.of_entity.into_iter().map(|family| sign * family as i32).collect())
}

/// The family, number and name of every node or cell.
struct Numbering<'a> {
    families: Vec<i32>,
    labels: &'a Labels,
    needs_numbers: bool,
    letter: char,
    /// All the names, if some are too long.
    shortened: Option<Vec<String>>,
}

impl<'a> Numbering<'a> {
    fn new(labels: &'a Labels, what: &str, families: Vec<i32>, needs_numbers: bool, report: &Report) -> Self {
        let letter = if what == "node" { 'N' } else { 'M' };
        let too_long = labels.names.as_ref().filter(|names| names.iter().any(|name| name.len() > SHORT_NAME.bytes));
        let shortened = too_long.map(|names| {
            let names: Vec<String> = (0..names.len() as u32).map(|index| labels.name(index, letter)).collect();
            SHORT_NAME.fit(what, &names, report)
        });
        Self { families, labels, needs_numbers, letter, shortened }
    }

    fn write(&self, group: &NewGroup, entities: &[u32]) -> Result<()> {
        let count = entities.len();
        let narrow = |name: &str, value: &(dyn Fn(u32) -> i32 + Sync)| {
            group.array::<i32>(name, count, &counted(count))?.fill(count, 1, |_, rows, out| {
                out.extend(entities[rows].iter().map(|&entity| value(entity)));
            })
        };
        narrow("FAM", &|entity| self.families.get(entity as usize).copied().unwrap_or(0))?;
        match &self.labels.mesher_numbers {
            Some(numbers) if entities.iter().all(|&entity| i32::try_from(numbers[entity as usize]).is_ok()) => {
                narrow("NUM", &|entity| numbers[entity as usize] as i32)?;
            }
            Some(numbers) => {
                let wide: Vec<i64> = entities.iter().map(|&entity| numbers[entity as usize]).collect();
                group.array::<i64>("NUM", count, &counted(count))?.write(0, &wide)?;
            }
            None if self.needs_numbers => narrow("NUM", &|entity| self.labels.number(entity) as i32)?,
            None => {}
        }
        if self.labels.names.is_none() {
            return Ok(());
        }
        let spell = |rank: usize, out: &mut String| match &self.shortened {
            Some(names) => out.clone_from(&names[entities[rank] as usize]),
            None => self.labels.write(entities[rank], self.letter, LabelStyle::Name, out),
        };
        group.names("NOM", ENTITY_SLOT, count, spell, &counted(count))
    }
}

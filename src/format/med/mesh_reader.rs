//! A MED mesh: nodes, grids, names, numbers and families.

use std::collections::{BTreeMap, HashSet};

use super::{cell_reader, geometry};
use crate::base::error::{Result, ensure, error};
use crate::base::report::Report;
use crate::base::{names, parallel};
use crate::element::CellType;
use crate::format::hdf5::{Array, Group};
use crate::mesh::{self, Grid, Labels, Mesh, Names};

/// A mesh, and where its cells are in the file.
pub(super) struct Stored {
    pub mesh: Mesh,
    /// The cells of each geometry, in the file's order.
    pub blocks: BTreeMap<CellType, Vec<u32>>,
    /// The group that holds NOE, MAI and STR.
    pub body: Group,
    /// The cells are in the order of code_aster's own numbers.
    pub is_numbered: bool,
}

pub(super) fn read(root: &Group, name: &str, has_fields: bool, report: &Report) -> Result<Stored> {
    let header = root.group("ENS_MAA")?.group(name)?;
    let body = body(&header, report)?;
    let node_group = body.group("NOE")?;
    let mut mesh = Mesh { name: name.to_owned(), description: header.text("DES")?, ..Mesh::default() };
    let is_grid = header.optional_integer("TYP")? == Some(1);
    if is_grid {
        read_grid(&header, &node_group, &mut mesh)?;
    } else {
        (mesh.nodes, mesh.dimension) = coordinates(&header, &node_group)?;
    }
    let axes = if header.has("NOE") && node_group.has("COO") { &node_group.attributes_of("COO")? } else { &header };
    mesh.units = axes.texts("UNI", 16, mesh.dimension)?;
    if axes.optional_integer("REP")?.is_some_and(|frame| (1..=2).contains(&frame))
        || header.optional_integer("GTY")? == Some(1)
    {
        report.warn(format!(
            "mesh {name} says that its axes are polar; its coordinates are taken as X, Y and Z all the same"
        ));
    }

    let mut geometries = Vec::new();
    for (link, group) in body.optional_group("MAI")?.map_or(Ok(Vec::new()), |cells| cells.groups())? {
        let kind =
            geometry::named(&link).ok_or_else(|| error!("{} is a type of cell that is not supported", group.path()))?;
        geometries.push((kind, group));
    }
    geometries.extend(particles(&body, &mesh.name, report)?);
    geometries.sort_by_key(|(kind, _)| *kind);
    let mut sources: Vec<(Option<&Group>, usize)> = Vec::new();
    if is_grid {
        let own = geometries.iter().find(|(kind, _)| *kind == mesh.cells.kind(0));
        sources.push((own.map(|(_, group)| group), mesh.cells.len()));
    }
    for (kind, group) in geometries.iter().filter(|_| !is_grid) {
        let before = mesh.cells.len();
        cell_reader::read(group, *kind, mesh.nodes.len(), &mut mesh.cells)?;
        sources.push((Some(group), mesh.cells.len() - before));
    }
    if body.has("FAC") || body.has("ARE") || is_grid && geometries.len() > 1 {
        report.warn(format!(
            "mesh {name} also lists faces or edges that are not cells; they are left out, with their groups"
        ));
    }

    let families = if header.has("FAS") {
        Some(header.group("FAS")?)
    } else {
        root.optional_group("FAS")?.map_or(Ok(None), |all| all.optional_group(name))?
    };
    let node_source = [(Some(&node_group), mesh.nodes.len())];
    (mesh.node_labels, mesh.cell_labels) = (labels(&node_source)?, labels(&sources)?);
    mesh.check_coordinates()?;
    let (of_nodes, of_cells) = (family_groups(families.as_ref(), "NOEUD")?, family_groups(families.as_ref(), "ELEME")?);
    mesh.node_groups = groups(&of_nodes, &of_cells, &node_source)?;
    mesh.cell_groups = groups(&of_cells, &of_nodes, &sources)?;

    let mut indices = 0_u32..;
    let mut blocks =
        mesh.cells.counts().into_iter().map(|(kind, count)| (kind, indices.by_ref().take(count).collect())).collect();
    // code_aster numbers cells but not nodes, and only in results. It ignores a mesher's numbers.
    let is_numbered =
        has_fields && mesh.node_labels.mesher_numbers.is_none() && sort_by_number(&mut mesh, &mut blocks)?;
    Ok(Stored { mesh, blocks, body, is_numbered })
}

/// The mesh's first step, or the mesh itself in versions 2.x.
pub(super) fn body(header: &Group, report: &Report) -> Result<Group> {
    if header.has("NOE") {
        return header.itself();
    }
    let steps = header.groups()?.into_iter().filter(|(_, step)| step.has("NOE"));
    let steps = steps.map(|(_, step)| Ok(((step.integer("NDT")?, step.integer("NOR")?), step)));
    let mut steps = steps.collect::<Result<Vec<_>>>()?;
    steps.sort_by_key(|(order, _)| *order);
    if steps.len() > 1 {
        report.warn(format!(
            "{} changes over {} steps; only the first is read, for the fields of every step",
            header.path(),
            steps.len()
        ));
    }
    steps.into_iter().next().map(|(_, step)| step).ok_or_else(|| error!("{} has no nodes", header.path()))
}

/// The nodes, and how many coordinates each has.
pub(super) fn coordinates(header: &Group, nodes: &Group) -> Result<(Vec<[f64; 3]>, usize)> {
    const NODES_PER_READ: usize = 1 << 14;
    let profile = nodes.text("PFL")?;
    ensure!(
        profile.is_empty() || profile == geometry::NO_PROFILE,
        "the nodes have the profile {profile}, which is not supported"
    );
    let Some(array) = nodes.optional_array("COO")?.filter(|array| array.len() > 0) else { return Ok((Vec::new(), 3)) };
    let count = nodes.attributes_of("COO")?.count("NBR")?;
    let dimension = if header.has("NOE") { array.len() / count.max(1) } else { header.count("ESP")? };
    ensure!((1..=3).contains(&dimension), "the nodes have {dimension} coordinates, expected 1, 2 or 3");
    let array = array.sized(count * dimension)?;
    let mut points = vec![[0.0; 3]; count];
    parallel::each_of(points.chunks_mut(NODES_PER_READ), |column: &mut Vec<f64>, batch, points| {
        column.resize(points.len(), 0.0);
        for axis in 0..dimension {
            array.read_reals(axis * count + batch * NODES_PER_READ, column)?;
            points.iter_mut().zip(&*column).for_each(|(point, &value)| point[axis] = value);
        }
        Ok(())
    })?;
    Ok((points, dimension))
}

fn read_grid(header: &Group, nodes: &Group, mesh: &mut Mesh) -> Result<()> {
    const AXES: [&str; 3] = ["IN1", "IN2", "IN3"];
    let grid = if nodes.has("IN1") {
        let ticks = AXES.iter().map(|axis| nodes.optional_array(axis)?.as_ref().map_or(Ok(vec![0.0]), Array::reals));
        let ticks: Vec<Vec<f64>> = ticks.collect::<Result<_>>()?;
        let grid = Grid::new(std::array::from_fn(|axis| ticks[axis].len()), header.file_size())?;
        mesh.nodes = grid.nodes(|at| std::array::from_fn(|axis| ticks[axis][at[axis]]));
        mesh.dimension = AXES.iter().filter(|axis| nodes.has(axis)).count();
        grid
    } else {
        (mesh.nodes, mesh.dimension) = coordinates(header, nodes)?;
        let (shape, mut sizes) = (nodes.attributes_of("COO")?, [1; 3]);
        for (size, axis) in sizes.iter_mut().zip(AXES) {
            *size = shape.optional_integer(axis)?.map_or(1, |size| size as usize);
        }
        let grid = Grid::new(sizes, header.file_size())?;
        ensure!(grid.node_count() == mesh.nodes.len(), "the grid is {sizes:?}, but has {} nodes", mesh.nodes.len());
        grid
    };
    // The corners as MEDCoupling takes them, which decides where ELNO and ELGA values are.
    let solid = [[1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 0], [1, 0, 1], [1, 1, 1], [0, 1, 1], [0, 0, 1]];
    mesh.cells = grid.cells(([[1, 0], [0, 0], [0, 1], [1, 1]], solid))?;
    Ok(())
}

/// SALOME's balls, which become points. Other structural elements that repeat no cell are named in a warning.
fn particles(body: &Group, mesh: &str, report: &Report) -> Result<Option<(CellType, Group)>> {
    let Some(models) = body.optional_group("STR")? else { return Ok(None) };
    let others: Vec<&str> = models.children().filter(|name| !name.starts_with("SP_") && *name != "MED_BALL").collect();
    if !others.is_empty() {
        report.warn(format!("structural elements of mesh {mesh} that are left out: {}", names::list(others)));
    }
    let balls = models.optional_group("MED_BALL")?;
    if balls.is_some() {
        report.warn(format!("the balls of mesh {mesh} are read as POI1 cells, without their diameters"));
    }
    Ok(balls.map(|balls| (CellType::Poi1, balls)))
}

/// An optional array of integers of each geometry, end to end, with zeros where one is missing.
fn integers(sources: &[(Option<&Group>, usize)], name: &str) -> Result<Option<Vec<i64>>> {
    let (mut values, mut start) = (Vec::new(), 0);
    for &(group, count) in sources {
        if let Some(array) = group.map_or(Ok(None), |group| group.optional_array(name))?.filter(|array| array.len() > 0)
        {
            let array = array.sized(count)?;
            if values.is_empty() {
                values = vec![0; sources.iter().map(|(_, count)| count).sum()];
            }
            array.read_integers(0, &mut values[start..start + count])?;
        }
        start += count;
    }
    Ok((!values.is_empty()).then_some(values))
}

fn labels(sources: &[(Option<&Group>, usize)]) -> Result<Labels> {
    let mut names = Names::default();
    let has_names = sources.iter().any(|(group, _)| group.is_some_and(|group| group.has("NOM")));
    for &(group, count) in sources.iter().filter(|_| has_names) {
        let end = names.len() + count;
        if let Some(array) = group.map_or(Ok(None), |group| group.optional_array("NOM"))? {
            array.for_each_name(16, |name| {
                if names.len() < end {
                    names.push(name);
                }
            })?;
        }
        (names.len()..end).for_each(|_| names.push(""));
    }
    let mesher_numbers = integers(sources, "NUM")?.filter(|numbers| !numbers.contains(&0));
    Ok(Labels { names: has_names.then_some(names), mesher_numbers, ..Labels::default() })
}

/// Each group of each family under `side`, with the family's number.
fn family_groups(families: Option<&Group>, side: &str) -> Result<Vec<(i64, String)>> {
    let mut named = Vec::new();
    for (_, family) in
        families.map_or(Ok(None), |all| all.optional_group(side))?.map_or(Ok(Vec::new()), |side| side.groups())?
    {
        let Some(list) = family.optional_group("GRO")?.filter(|list| list.has("NOM")) else { continue };
        let (number, end) = (family.integer("NUM")?, named.len() + list.count("NBR")?);
        list.array("NOM")?
            .for_each_name(80, |name| named.extend((named.len() < end).then(|| (number, name.to_owned()))))?;
    }
    named.retain(|(_, name)| !name.is_empty());
    Ok(named)
}

/// Some files keep the families of their cells among those of their nodes, so the `others` count too.
fn groups(
    own: &[(i64, String)],
    others: &[(i64, String)],
    sources: &[(Option<&Group>, usize)],
) -> Result<Vec<mesh::Group>> {
    let of_entity = if own.is_empty() && others.is_empty() { None } else { integers(sources, "FAM")? };
    let numbers: HashSet<i64> = own.iter().map(|(number, _)| *number).chain([0]).collect();
    let families = own.iter().chain(others.iter().filter(|(number, _)| !numbers.contains(number)));
    let mut groups = mesh::Group::from_families(
        of_entity.unwrap_or_default(),
        families.map(|(number, name)| (*number, name.as_str())),
    );
    let names: HashSet<&String> = own.iter().map(|(_, name)| name).collect();
    groups.retain(|group| !group.members.is_empty() || names.contains(&group.name));
    Ok(groups)
}

/// Puts the cells in the order of their stored numbers, if those are positive and distinct. Says whether they are.
fn sort_by_number(mesh: &mut Mesh, blocks: &mut BTreeMap<CellType, Vec<u32>>) -> Result<bool> {
    let Some(numbers) = &mesh.cell_labels.mesher_numbers else { return Ok(false) };
    let mut order = mesh.all_cells();
    order.sort_by_key(|&cell| numbers[cell as usize]);
    let sorted: Option<Vec<u32>> =
        order.iter().map(|&cell| i32::try_from(numbers[cell as usize]).ok()?.try_into().ok()).collect();
    let Some(sorted) = sorted.filter(|sorted| sorted.is_sorted_by(|a, b| a < b)) else { return Ok(false) };
    mesh.cell_labels.mesher_numbers = None;
    if !order.is_sorted() {
        let new_index = mesh.reorder_cells(&order)?;
        for cell in blocks.values_mut().flatten() {
            *cell = new_index[*cell as usize];
        }
    }
    mesh.cell_labels.set_numbers(sorted);
    Ok(true)
}

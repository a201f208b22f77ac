//! A MED mesh: nodes, grids, names, numbers and families.

use std::collections::{BTreeMap, HashSet};

use super::{cell_reader, geometry};
use crate::base::error::{Result, bail, ensure, error};
use crate::base::report::Report;
use crate::base::{names, parallel};
use crate::element::CellType;
use crate::format::hdf5::{Array, Group};
use crate::mesh::{self, Grid, Labels, Mesh, Names, Ranks};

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

impl Stored {
    /// Those that LIRE_MAILLAGE would give.
    pub fn newer_ranks(&self) -> Ranks {
        if !self.is_numbered && self.blocks.keys().is_sorted_by_key(|kind| kind.newer_rank()) {
            return Ranks::default();
        }
        let mut kinds: Vec<&CellType> = self.blocks.keys().collect();
        kinds.sort_by_key(|kind| kind.newer_rank());
        let cells = kinds.into_iter().flat_map(|kind| &self.blocks[kind]).copied();
        Ranks::new(&self.mesh, cells, 0..self.mesh.nodes.len() as u32)
    }
}

/// The nodes, or the cells of one geometry, and the group that holds their names, numbers and families.
#[derive(Clone, Copy)]
struct Source<'a> {
    /// A grid may have none.
    group: Option<&'a Group>,
    count: usize,
}

impl Source<'_> {
    fn array(self, name: &str) -> Result<Option<Array>> {
        self.group.map_or(Ok(None), |group| group.optional_array(name))
    }
}

/// One group of one family.
struct Membership {
    family: i64,
    group: String,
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
    read_axes(&header, &node_group, &mut mesh, report)?;

    let geometries = geometries(&body, name, report)?;
    let mut cells = Vec::new();
    if is_grid {
        cells.push(Source {
            group: geometries.get(&mesh.cells.kind(0)).map(|groups| &groups[0]),
            count: mesh.cells.len(),
        });
    } else {
        for (kind, groups) in &geometries {
            for group in groups {
                let before = mesh.cells.len();
                cell_reader::read(group, *kind, mesh.nodes.len(), &mut mesh.cells)?;
                cells.push(Source { group: Some(group), count: mesh.cells.len() - before });
            }
        }
    }
    if body.has("FAC") || body.has("ARE") || is_grid && geometries.len() > 1 {
        report.warn(format!(
            "mesh {name} also lists faces or edges that are not cells; they are left out, with their groups"
        ));
    }

    let nodes = [Source { group: Some(&node_group), count: mesh.nodes.len() }];
    warn_of_extras(root, &header, name, &[&nodes[..], &cells].concat(), report)?;
    mesh.node_labels = labels(&nodes)?;
    mesh.cell_labels = labels(&cells)?;
    mesh.check_coordinates()?;
    let families = match root.optional_group("FAS")? {
        Some(all) if !header.has("FAS") => all.optional_group(name)?,
        _ => header.optional_group("FAS")?,
    };
    let of_nodes = memberships(families.as_ref(), "NOEUD")?;
    let of_cells = memberships(families.as_ref(), "ELEME")?;
    mesh.node_groups = groups(&of_nodes, &of_cells, &nodes)?;
    mesh.cell_groups = groups(&of_cells, &of_nodes, &cells)?;

    let mut blocks = BTreeMap::new();
    let mut indices = 0_u32..;
    for (kind, count) in mesh.cells.counts() {
        blocks.insert(kind, indices.by_ref().take(count).collect());
    }
    // code_aster numbers cells but not nodes, and only in results. It ignores a mesher's numbers.
    let may_be_numbered = has_fields && mesh.node_labels.mesher_numbers.is_none();
    let is_numbered = may_be_numbered && sort_by_number(&mut mesh, &mut blocks)?;
    Ok(Stored { mesh, blocks, body, is_numbered })
}

/// Names what MED can attach to a mesh, and a mesh here has no place for.
fn warn_of_extras(root: &Group, header: &Group, mesh: &str, sources: &[Source], report: &Report) -> Result<()> {
    let has = |link: &str| -> Result<bool> {
        // Versions 2.x keep them in the mesh.
        let own = match root.optional_group(link)? {
            Some(all) => all.optional_group(mesh)?,
            None => header.optional_group(link)?,
        };
        Ok(own.is_some_and(|own| own.children().next().is_some()))
    };
    let has_global_numbers = sources.iter().any(|source| source.group.is_some_and(|group| group.has("GLB")));
    let extras = [("joints", has("JNT")?), ("global numbers", has_global_numbers), ("equivalences", has("EQS")?)];
    let present = names::list(extras.iter().filter(|(_, is_present)| *is_present).map(|(name, _)| name));
    if !present.is_empty() {
        report.warn(format!("these parts of mesh {mesh} are left out: {present}"));
    }
    Ok(())
}

fn read_axes(header: &Group, nodes: &Group, mesh: &mut Mesh, report: &Report) -> Result<()> {
    // Versions 2.x describe the axes on the array of coordinates.
    let axes = if header.has("NOE") && nodes.has("COO") { &nodes.attributes_of("COO")? } else { header };
    mesh.units = axes.texts("UNI", 16, mesh.dimension)?;
    if matches!(axes.optional_integer("REP")?, Some(1 | 2)) || header.optional_integer("GTY")? == Some(1) {
        let name = &mesh.name;
        report.warn(format!(
            "mesh {name} says that its axes are polar; its coordinates are taken as X, Y and Z all the same"
        ));
    }
    Ok(())
}

/// The groups that hold the cells of each type. Points may be in two.
fn geometries(body: &Group, mesh: &str, report: &Report) -> Result<BTreeMap<CellType, Vec<Group>>> {
    let mut geometries: BTreeMap<CellType, Vec<Group>> = BTreeMap::new();
    for (link, group) in body.groups_in("MAI")? {
        let Some(kind) = geometry::named(&link) else {
            bail!("{} is a type of cell that is not supported", group.path())
        };
        geometries.entry(kind).or_default().push(group);
    }
    if let Some(balls) = balls(body, mesh, report)? {
        geometries.entry(CellType::Poi1).or_default().push(balls);
    }
    Ok(geometries)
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
            for (point, &value) in points.iter_mut().zip(&*column) {
                point[axis] = value;
            }
        }
        Ok(())
    })?;
    Ok((points, dimension))
}

fn read_grid(header: &Group, nodes: &Group, mesh: &mut Mesh) -> Result<()> {
    const AXES: [&str; 3] = ["IN1", "IN2", "IN3"];
    // A curvilinear grid has the coordinates of every node, and only its sizes under those names.
    let grid = if !nodes.has("COO") {
        let ticks = AXES.iter().map(|axis| nodes.optional_array(axis)?.as_ref().map_or(Ok(vec![0.0]), Array::reals));
        let ticks: Vec<Vec<f64>> = ticks.collect::<Result<_>>()?;
        let grid = Grid::new(std::array::from_fn(|axis| ticks[axis].len()), header.file_size())?;
        mesh.nodes = grid.nodes(|at| std::array::from_fn(|axis| ticks[axis][at[axis]]));
        mesh.dimension = AXES.iter().filter(|axis| nodes.has(axis)).count();
        grid
    } else {
        (mesh.nodes, mesh.dimension) = coordinates(header, nodes)?;
        let shape = nodes.attributes_of("COO")?;
        let mut sizes = [1; 3];
        for (size, axis) in sizes.iter_mut().zip(AXES) {
            *size = match nodes.optional_array(axis)? {
                Some(array) => array.sized(1)?.reals()?[0] as usize,
                // Versions 2.x keep them beside the coordinates.
                None => shape.optional_integer(axis)?.map_or(1, |size| size as usize),
            };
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
fn balls(body: &Group, mesh: &str, report: &Report) -> Result<Option<Group>> {
    let Some(models) = body.optional_group("STR")? else { return Ok(None) };
    let others: Vec<&str> = models.children().filter(|name| !name.starts_with("SP_") && *name != "MED_BALL").collect();
    if !others.is_empty() {
        report.warn(format!("structural elements of mesh {mesh} that are left out: {}", names::list(others)));
    }
    let balls = models.optional_group("MED_BALL")?;
    if balls.is_some() {
        report.warn(format!("the balls of mesh {mesh} are read as POI1 cells, without their diameters"));
    }
    Ok(balls)
}

/// An optional array of integers of each source, end to end, with zeros where one is missing.
fn integers(sources: &[Source], name: &str) -> Result<Option<Vec<i64>>> {
    let mut values = Vec::new();
    let mut start = 0;
    for source in sources {
        if let Some(array) = source.array(name)?.filter(|array| array.len() > 0) {
            let array = array.sized(source.count)?;
            if values.is_empty() {
                values = vec![0; sources.iter().map(|source| source.count).sum()];
            }
            array.read_integers(0, &mut values[start..start + source.count])?;
        }
        start += source.count;
    }
    Ok((!values.is_empty()).then_some(values))
}

fn labels(sources: &[Source]) -> Result<Labels> {
    let has_names = sources.iter().any(|source| source.group.is_some_and(|group| group.has("NOM")));
    let names = has_names.then(|| entity_names(sources)).transpose()?;
    let mesher_numbers = integers(sources, "NUM")?.filter(|numbers| !numbers.contains(&0));
    Ok(Labels { names, mesher_numbers, ..Labels::default() })
}

/// Blank where a source has none.
fn entity_names(sources: &[Source]) -> Result<Names> {
    let mut names = Names::default();
    for source in sources {
        let end = names.len() + source.count;
        if let Some(array) = source.array("NOM")? {
            array.for_each_name(16, |name| {
                if names.len() < end {
                    names.push(name);
                }
            })?;
        }
        while names.len() < end {
            names.push("");
        }
    }
    Ok(names)
}

/// Those of the families under `side`.
fn memberships(families: Option<&Group>, side: &str) -> Result<Vec<Membership>> {
    let Some(families) = families else { return Ok(Vec::new()) };
    let mut memberships = Vec::new();
    for (_, family) in families.groups_in(side)? {
        let Some(list) = family.optional_group("GRO")?.filter(|list| list.has("NOM")) else { continue };
        let number = family.integer("NUM")?;
        let end = memberships.len() + list.count("NBR")?;
        list.array("NOM")?
            .for_each_name(80, |name| memberships.push(Membership { family: number, group: name.into() }))?;
        memberships.truncate(end);
    }
    memberships.retain(|one| !one.group.is_empty());
    Ok(memberships)
}

/// Some files keep the families of their cells among those of their nodes, so the `others` count too.
fn groups(own: &[Membership], others: &[Membership], sources: &[Source]) -> Result<Vec<mesh::Group>> {
    if own.is_empty() && others.is_empty() {
        return Ok(Vec::new());
    }
    let of_entity = integers(sources, "FAM")?.unwrap_or_default();
    let own_families: HashSet<i64> = own.iter().map(|one| one.family).chain([0]).collect();
    let strays = others.iter().filter(|one| !own_families.contains(&one.family));
    let all = own.iter().chain(strays).map(|one| (one.family, one.group.as_str()));
    let mut groups = mesh::Group::from_families(of_entity, all);
    let own_names: HashSet<&String> = own.iter().map(|one| &one.group).collect();
    groups.retain(|group| !group.members.is_empty() || own_names.contains(&group.name));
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

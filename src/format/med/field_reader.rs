//! MED fields: their steps, and the nodes or cells that each has values on.
//!
//! ```text
//! /CHA/<field>/<step>/<entity>/<profile>/CO       since version 3
//! /CHA/<field>/<entity>/<step>/<mesh>/CO          before
//! ```
//!
//! Each array `CO` is one part of a step's support. Only its layout is read here; `values` reads the numbers.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::Arc;

use super::mesh_reader::Stored;
use super::structural::{Sections, Structural};
use super::values::{self, Values};
use super::{geometry, localisation};
use crate::base::error::{Context, Result, bail, ensure, error};
use crate::base::report::{Remark, Report};
use crate::element::{CellType, Rule};
use crate::field::{
    Component, Field, Layout, Location, MOST_COMPONENTS, MOST_SUB_POINTS, Marks, Part, Stamp, Step, Support,
};
use crate::format::hdf5::{Array, Group};

pub(super) struct Listed {
    pub name: String,
    pub mesh: String,
}

/// Every field with its mesh. Before version 3, a field may have several.
pub(super) fn list(root: &Group) -> Result<Vec<Listed>> {
    let mut listed = Vec::new();
    for (name, field) in root.groups_in("CHA")? {
        let mut meshes = vec![field.text("MAI")?];
        if meshes[0].is_empty() {
            meshes = old_pieces(&field)?.iter().flat_map(|(_, step)| step.children().map(str::to_owned)).collect();
            meshes.sort();
            meshes.dedup();
        }
        listed.extend(meshes.into_iter().map(|mesh| Listed { name: name.clone(), mesh }));
    }
    Ok(listed)
}

/// Before version 3, steps are inside supports.
fn old_pieces(field: &Group) -> Result<Vec<(String, Group)>> {
    let mut pieces = Vec::new();
    for (entity, steps) in field.groups()? {
        pieces.extend(steps.groups()?.into_iter().map(|(_, step)| (entity.clone(), step)));
    }
    Ok(pieces)
}

/// What decides the entities and rows of one array.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    /// `NOE`, `MAI.HE8`, `NOE.HE8` or `STR.SP_PIPE SE3`.
    entity: String,
    profile: String,
    localisation: String,
    rows: usize,
}

struct Piece {
    key: Key,
    array: Array,
}

/// One key, worked out.
struct Resolved {
    location: Location,
    kind: Option<CellType>,
    part: Part,
    profile: Option<Profile>,
    doubt: Option<Remark>,
}

/// A choice among all the nodes, or all the cells of one geometry.
struct Profile {
    positions: Vec<u32>,
    total: usize,
}

/// An array, with the entities and rows that it is for.
struct Placed {
    piece: Piece,
    resolved: Arc<Resolved>,
}

struct StoredStep {
    stamp: Stamp,
    pieces: Vec<Piece>,
}

struct Reader<'a> {
    root: &'a Group,
    path: &'a Path,
    stored: &'a Stored,
    structural: Structural<'a>,
    resolved: HashMap<Key, Option<Arc<Resolved>>>,
    supports: HashMap<(Location, Vec<Key>), Arc<Support>>,
    report: &'a Report,
}

/// The fields of these names, one for each location that a name has, and the sections that they store.
pub(super) fn read(
    root: &Group,
    path: &Path,
    stored: &Stored,
    names: &[String],
    report: &Report,
) -> Result<(Vec<Field>, Sections)> {
    let structural = Structural::new(root, stored, report);
    let mut reader =
        Reader { root, path, stored, structural, resolved: HashMap::new(), supports: HashMap::new(), report };
    let mut fields = Vec::new();
    let all = root.optional_group("CHA")?;
    for (name, all) in names.iter().zip(all.iter().cycle()) {
        fields.extend(reader.field(name, &all.group(name)?).at(|| format!("field {name}"))?);
    }
    let sections = reader.structural.finish(&fields)?;
    Ok((fields, sections))
}

fn stamp(step: &Group) -> Result<Stamp> {
    let number = step.integer("NDT")?;
    let time = step.optional_real("PDT")?.unwrap_or(0.0);
    // Writers leave the time of an isolated field uninitialised.
    let time = if number == Stamp::NONE.number && !(1e-100..1e100).contains(&time.abs()) { 0.0 } else { time };
    ensure!(time.is_finite(), "step {number} has the time {time}, expected a finite one");
    Ok(Stamp { number, iteration: step.integer("NOR")?, time })
}

fn piece(entity: &str, profile: String, holder: &Group) -> Result<Option<Piece>> {
    let Some(array) = holder.optional_array("CO")?.filter(|array| array.len() > 0) else { return Ok(None) };
    let profile = if profile == geometry::NO_PROFILE { String::new() } else { profile };
    let rows = holder.count("NGA")?.max(1);
    ensure!(rows <= array.len(), "{} has {} values, fewer than the {rows} of one cell", array.path, array.len());
    Ok(Some(Piece { key: Key { entity: entity.to_owned(), profile, localisation: holder.text("GAU")?, rows }, array }))
}

/// The field without its steps.
fn outline(name: &str, group: &Group) -> Result<Field> {
    let width = group.count("NCO")?;
    ensure!((1..=MOST_COMPONENTS).contains(&width), "found {width} components, expected 1 to {MOST_COMPONENTS}");
    let mut components = Component::distinct(group.texts("NOM", 16, width)?);
    for (component, unit) in components.iter_mut().zip(group.texts("UNI", 16, width)?) {
        component.unit = unit;
    }
    let is_marked = |mark: &str| group.optional_integer(mark).map(|value| value == Some(1));
    let marks = Marks {
        is_cut: is_marked(geometry::IS_CUT)?,
        is_global: is_marked(geometry::IS_GLOBAL)?,
        is_turned: is_marked(geometry::IS_TURNED)?,
        is_whole: is_marked(geometry::IS_WHOLE)?,
    };
    let mut field = Field::new(name, Location::Nodes, components, Vec::new()).marked(marks);
    field.is_integer = group.integer("TYP")? >= 24;
    field.time_unit = group.text("UNT")?;
    Ok(field)
}

impl Reader<'_> {
    fn steps(&self, field: &Group) -> Result<Vec<StoredStep>> {
        let mut steps = BTreeMap::new();
        let mut add = |stamp: Stamp, piece: Option<Piece>| {
            let step = steps.entry((stamp.number, stamp.iteration)).or_insert(StoredStep { stamp, pieces: Vec::new() });
            step.pieces.extend(piece);
        };
        if field.text("MAI")?.is_empty() {
            for (entity, step) in old_pieces(field)? {
                if let Some(holder) = step.optional_group(&self.stored.mesh.name)? {
                    add(stamp(&step)?, piece(&entity, holder.text("PFL")?, &holder)?);
                }
            }
        } else {
            for (_, step) in field.groups()? {
                for (entity, profiles) in step.groups()? {
                    for (profile, holder) in profiles.groups()? {
                        add(stamp(&step)?, piece(&entity, profile, &holder)?);
                    }
                }
            }
        }
        Ok(steps.into_values().collect())
    }

    fn field(&mut self, name: &str, group: &Group) -> Result<Vec<Field>> {
        let outline = outline(name, group)?;
        let mut fields: BTreeMap<Location, Field> = BTreeMap::new();
        for StoredStep { stamp, pieces } in self.steps(group)? {
            for (location, placed) in self.by_location(name, pieces)? {
                let field = fields.entry(location).or_insert_with(|| Field { location, ..outline.clone() });
                for doubt in placed.iter().filter_map(|one| one.resolved.doubt.as_ref()) {
                    if !field.caveats.contains(doubt) {
                        field.caveats.push(doubt.clone());
                    }
                }
                field.steps.push(self.step(stamp, location, outline.width(), placed)?);
            }
        }
        if fields.is_empty() {
            self.report.warn_of(name, Remark::is("left out, having no value on the nodes or cells of the mesh"));
        }
        Ok(fields.into_values().collect())
    }

    fn by_location(&mut self, name: &str, pieces: Vec<Piece>) -> Result<BTreeMap<Location, Vec<Placed>>> {
        let mut all = Vec::new();
        for piece in pieces {
            match self.resolve(&piece.key)? {
                Some(resolved) => all.push(Placed { piece, resolved }),
                None => {
                    let remark = format!("left out on {}: those are not cells of the mesh", piece.key.entity);
                    self.report.warn_of(name, Remark::is(remark));
                }
            }
        }
        // code_aster gives no localisation to elements that have a single point.
        let has_points = name.contains("ELGA") || all.iter().any(|one| one.resolved.location == Location::Points);
        let mut by_location: BTreeMap<Location, Vec<Placed>> = BTreeMap::new();
        for one in all {
            let location = match one.resolved.location {
                Location::Cells if has_points => Location::Points,
                location => location,
            };
            by_location.entry(location).or_default().push(one);
        }
        Ok(by_location)
    }

    fn step(&mut self, stamp: Stamp, location: Location, width: usize, placed: Vec<Placed>) -> Result<Step> {
        let keys = placed.iter().map(|one| one.piece.key.clone()).collect();
        let make =
            || Arc::new(Support::new(location, placed.iter().map(|one| one.resolved.part_at(location)).collect()));
        let support = Arc::clone(self.supports.entry((location, keys)).or_insert_with(make));
        let mut arrays = Vec::new();
        for Placed { piece, resolved } in placed {
            arrays.push(resolved.values(piece.array, width)?);
        }

        let held = arrays.iter().map(|values| values.array.held(width)).sum();
        let shared = Arc::clone(&support);
        let path = self.path.to_owned();
        let open = move || {
            let arrays: Vec<Values> = arrays.iter().map(Values::reopened).collect();
            let support = Arc::clone(&shared);
            let path = path.clone();
            Ok(move |entities: &[u32], out: &mut [f64]| {
                values::fill(&arrays, &support, width, entities, out).at(|| path.display())
            })
        };
        Ok(Step::new(stamp, support, width, open).holding(held))
    }

    fn resolve(&mut self, key: &Key) -> Result<Option<Arc<Resolved>>> {
        if !self.resolved.contains_key(key) {
            let resolved = self.work_out(key).at(|| &key.entity)?;
            self.resolved.insert(key.clone(), resolved.map(Arc::new));
        }
        Ok(self.resolved[key].clone())
    }

    /// `None` for entities that are not read, such as faces.
    fn work_out(&mut self, key: &Key) -> Result<Option<Resolved>> {
        let (side, name) = key.entity.split_once('.').unwrap_or((&key.entity, ""));
        let cells = |kind: CellType| Some((kind, self.stored.blocks.get(&kind)?.clone()));
        let found = match (side, name) {
            ("NOE", "") => Some((None, self.stored.mesh.all_nodes())),
            ("MAI" | "NOE", _) => geometry::named(name).and_then(cells).map(|(kind, cells)| (Some(kind), cells)),
            ("STR", _) => self.structural.cells(name)?.map(|(kind, cells)| (Some(kind), cells)),
            _ => None,
        };
        let Some((kind, mut entities)) = found else { return Ok(None) };
        let profile = (!key.profile.is_empty()).then(|| self.profile(&key.profile, entities.len())).transpose()?;
        let profile = profile.map(|positions| Profile { positions, total: entities.len() });
        if let Some(Profile { positions, .. }) = &profile {
            entities = positions.iter().map(|&position| entities[position as usize]).collect();
        }
        let is_at_nodes =
            |kind: CellType| side == "NOE" || key.localisation.contains("_ELNO") && key.rows == kind.node_count();
        let (location, layout, doubt) = match kind {
            None if key.rows == 1 => (Location::Nodes, Layout::plain(1), None),
            None => bail!("found {} values at each node, expected one", key.rows),
            Some(kind) if is_at_nodes(kind) => {
                let nodes = kind.node_count();
                ensure!(
                    nodes > 0 && key.rows.is_multiple_of(nodes),
                    "found {} values on each {kind}, expected one per node",
                    key.rows
                );
                (Location::CellNodes, Layout { sub_points: key.rows / nodes, ..Layout::plain(nodes) }, None)
            }
            Some(_) if key.localisation.is_empty() && key.rows == 1 => (Location::Cells, Layout::plain(1), None),
            Some(kind) => {
                let reference = (side == "STR").then(|| self.structural.reference(name)).transpose()?;
                let found = localisation::read(self.root, &key.localisation, kind, key.rows, reference)?;
                if side == "STR" {
                    self.structural.learn(
                        name,
                        &key.localisation,
                        &found.layout,
                        profile.as_ref().map(|profile| &profile.positions[..]),
                    )?;
                }
                (Location::Points, found.layout, found.doubt)
            }
        };
        ensure!(
            layout.sub_points <= MOST_SUB_POINTS,
            "found {} sub-points, expected at most {MOST_SUB_POINTS}",
            layout.sub_points
        );
        Ok(Some(Resolved { location, kind, part: Part { entities, layout }, profile, doubt }))
    }

    fn profile(&self, name: &str, total: usize) -> Result<Vec<u32>> {
        let position = |number: i64| {
            let is_valid = (1..=total as i64).contains(&number);
            is_valid
                .then(|| number as u32 - 1)
                .ok_or_else(|| error!("profile {name} has the position {number}, expected 1 to {total}"))
        };
        self.root.group("PROFILS")?.group(name)?.array("PFL")?.integers()?.into_iter().map(position).collect()
    }
}

impl Resolved {
    /// One value per cell is at the cell's centre, when the rest of its field is at Gauss points.
    fn part_at(&self, location: Location) -> Part {
        let mut part = self.part.clone();
        if let Some(kind) = self.kind.filter(|_| location != self.location) {
            part.layout = Layout::gauss(Arc::new(Rule::centre(kind)), part.layout.sub_points);
        }
        part
    }

    fn values(&self, array: Array, width: usize) -> Result<Values> {
        let Layout { sub_points, .. } = self.part.layout;
        let count = self.part.entities.len();
        let size = width * self.part.layout.rows();
        let nodes =
            self.kind.filter(|kind| self.location == Location::CellNodes && kind.dimension() == 3).map(geometry::order);
        let order =
            nodes.map(|nodes| nodes.iter().flat_map(|node| node * sub_points..(node + 1) * sub_points).collect());
        Ok(match &self.profile {
            // Version 2.2 may keep room for the entities that the profile leaves out.
            Some(Profile { positions, total }) if *total != count && array.len() == total * size => {
                Values { array, stride: *total, slots: Some(positions[..].into()), order }
            }
            _ => Values { array: array.sized(count * size)?, stride: count, slots: None, order },
        })
    }
}

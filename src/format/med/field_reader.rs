//! MED fields: their steps, and the nodes or cells that each has values on.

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
    for (name, field) in root.optional_group("CHA")?.map_or(Ok(Vec::new()), |all| all.groups())? {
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
    /// Positions among all the nodes, or all the cells of the geometry, and how many those are.
    profile: Option<(Vec<u32>, usize)>,
    doubt: Option<Remark>,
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
    let (mut fields, all) = (Vec::new(), root.optional_group("CHA")?);
    for (name, all) in names.iter().zip(all.iter().cycle()) {
        fields.extend(reader.field(name, &all.group(name)?).at(|| format!("field {name}"))?);
    }
    let sections = reader.structural.finish(&fields)?;
    Ok((fields, sections))
}

fn stamp(step: &Group) -> Result<Stamp> {
    let (number, time) = (step.integer("NDT")?, step.optional_real("PDT")?.unwrap_or(0.0));
    // Writers leave the time of an isolated field uninitialised.
    let time = if number == Stamp::NONE.number && !(1e-100..1e100).contains(&time.abs()) { 0.0 } else { time };
    ensure!(time.is_finite(), "step {number} has the time {time}, expected a finite one");
    Ok(Stamp { number, iteration: step.integer("NOR")?, time })
}

fn piece(entity: &str, profile: String, holder: &Group) -> Result<Option<Piece>> {
    let Some(array) = holder.optional_array("CO")?.filter(|array| array.len() > 0) else { return Ok(None) };
    let (profile, rows) =
        (if profile == geometry::NO_PROFILE { String::new() } else { profile }, holder.count("NGA")?.max(1));
    ensure!(rows <= array.len(), "{} has {} values, fewer than the {rows} of one cell", array.path, array.len());
    Ok(Some(Piece { key: Key { entity: entity.to_owned(), profile, localisation: holder.text("GAU")?, rows }, array }))
}

impl Reader<'_> {
    fn pieces(&self, field: &Group) -> Result<Vec<(Stamp, Vec<Piece>)>> {
        let mut steps: BTreeMap<(i64, i64), (Stamp, Vec<Piece>)> = BTreeMap::new();
        let mut add = |stamp: Stamp, piece| {
            steps.entry((stamp.number, stamp.iteration)).or_insert((stamp, Vec::new())).1.extend(piece)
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
        let width = group.count("NCO")?;
        ensure!((1..=MOST_COMPONENTS).contains(&width), "found {width} components, expected 1 to {MOST_COMPONENTS}");
        let mut components = Component::distinct(group.texts("NOM", 16, width)?);
        components.iter_mut().zip(group.texts("UNI", 16, width)?).for_each(|(component, unit)| component.unit = unit);
        let is_integer = group.integer("TYP")? >= 24;
        let is_marked = |mark: &str| group.optional_integer(mark).map(|value| value == Some(1));
        let marks = Marks {
            is_cut: is_marked(geometry::IS_CUT)?,
            is_global: is_marked(geometry::IS_GLOBAL)?,
            is_turned: is_marked(geometry::IS_TURNED)?,
            is_whole: is_marked(geometry::IS_WHOLE)?,
        };
        let mut outline = Field::new(name, Location::Nodes, components, Vec::new()).marked(marks);
        outline.is_integer = is_integer;
        outline.time_unit = group.text("UNT")?;
        let mut fields: BTreeMap<Location, Field> = BTreeMap::new();
        for (stamp, pieces) in self.pieces(group)? {
            let mut found = Vec::new();
            for piece in pieces {
                match self.resolve(&piece.key)? {
                    Some(resolved) => found.push((piece, resolved)),
                    None => {
                        let remark = format!("left out on {}: those are not cells of the mesh", piece.key.entity);
                        self.report.warn_of(name, Remark::is(remark));
                    }
                }
            }
            // code_aster gives no localisation to elements that have a single point.
            let has_points =
                name.contains("ELGA") || found.iter().any(|(_, resolved)| resolved.location == Location::Points);
            let location = |resolved: &Resolved| {
                if has_points && resolved.location == Location::Cells { Location::Points } else { resolved.location }
            };
            let mut by_location: BTreeMap<Location, Vec<_>> = BTreeMap::new();
            found.into_iter().for_each(|found| by_location.entry(location(&found.1)).or_default().push(found));
            for (location, found) in by_location {
                let field = fields.entry(location).or_insert_with(|| Field { location, ..outline.clone() });
                for doubt in found.iter().filter_map(|(_, resolved)| resolved.doubt.as_ref()) {
                    if !field.caveats.contains(doubt) {
                        field.caveats.push(doubt.clone());
                    }
                }
                field.steps.push(self.step(stamp, location, width, found)?);
            }
        }
        if fields.is_empty() {
            self.report.warn_of(name, Remark::is("left out, having no value on the nodes or cells of the mesh"));
        }
        Ok(fields.into_values().collect())
    }

    fn step(
        &mut self,
        stamp: Stamp,
        location: Location,
        width: usize,
        found: Vec<(Piece, Arc<Resolved>)>,
    ) -> Result<Step> {
        let part = |resolved: &Resolved| match resolved.kind.filter(|_| location != resolved.location) {
            Some(kind) => Part {
                layout: Layout::gauss(Arc::new(Rule::centre(kind)), resolved.part.layout.sub_points),
                ..resolved.part.clone()
            },
            None => resolved.part.clone(),
        };
        let keys = found.iter().map(|(piece, _)| piece.key.clone()).collect();
        let support = self.supports.entry((location, keys));
        let support = Arc::clone(
            support
                .or_insert_with(|| Arc::new(Support::new(location, found.iter().map(|(_, one)| part(one)).collect()))),
        );
        let arrays = Arc::new(
            found
                .into_iter()
                .map(|(piece, resolved)| resolved.values(piece.array, width))
                .collect::<Result<Vec<_>>>()?,
        );
        let (shared, path) = (Arc::clone(&support), self.path.to_owned());
        Ok(Step::new(stamp, support, width, move || {
            let (arrays, support, path) = (Arc::clone(&arrays), Arc::clone(&shared), path.clone());
            Ok(move |entities: &[u32], out: &mut [f64]| {
                values::fill(&arrays, &support, width, entities, out).at(|| path.display())
            })
        }))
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
        let profile = profile.map(|positions| (positions, entities.len()));
        if let Some((positions, _)) = &profile {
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
                        profile.as_ref().map(|(positions, _)| &positions[..]),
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
    fn values(&self, array: Array, width: usize) -> Result<Values> {
        let Layout { sub_points, .. } = self.part.layout;
        let (count, size) = (self.part.entities.len(), width * self.part.layout.rows());
        let nodes =
            self.kind.filter(|kind| self.location == Location::CellNodes && kind.dimension() == 3).map(geometry::order);
        let order =
            nodes.map(|nodes| nodes.iter().flat_map(|node| node * sub_points..(node + 1) * sub_points).collect());
        Ok(match &self.profile {
            // Version 2.2 may keep room for the entities that the profile leaves out.
            Some((positions, total)) if *total != count && array.len() == total * size => {
                Values { array, stride: *total, slots: Some(positions.clone()), order }
            }
            _ => Values { array: array.sized(count * size)?, stride: count, slots: None, order },
        })
    }
}

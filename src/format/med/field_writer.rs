//! Writing MED fields, with their profiles and localisations, a batch at a time.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::geometry::{self, IS_CUT, IS_GLOBAL, IS_TURNED, IS_WHOLE, NO_PROFILE, OBJECT_NAME};
use super::localisation;
use super::mesh_writer::{SHORT_NAME, joined, step_name};
use crate::base::error::{Context, Result, ensure};
use crate::base::parallel;
use crate::base::report::{Remark, Report};
use crate::element::{CellType, Rule};
use crate::field::{Field, Layout, Location, Part, Reader, Stamp, Step, Support};
use crate::format::hdf5::Attribute::*;
use crate::format::hdf5::NewGroup;
use crate::mesh::Mesh;
use crate::model::Dataset;

/// The values of one array: one geometry, one localisation.
struct Piece {
    entity: String,
    profile: String,
    localisation: String,
    /// What NBR says: all the entities of the geometry, with or without a value.
    total: usize,
    support: Support,
    /// The row that each stored one is.
    order: Vec<usize>,
}

struct Writer<'a> {
    root: &'a NewGroup,
    /// `PROFILS` and `GAUSS`, each made when it is first needed.
    profile_group: Option<NewGroup>,
    localisation_group: Option<NewGroup>,
    /// The names of those written so far.
    profiles: HashMap<Vec<i32>, String>,
    localisations: Vec<(Layout, String)>,
    report: &'a Report,
}

pub(super) fn write(root: &NewGroup, datasets: &[Dataset], mesh_names: &[String], report: &Report) -> Result<()> {
    // A field that has several locations is several of ours, side by side.
    let is_same = |a: &Field, b: &Field| a.name == b.name && a.components == b.components && a.location < b.location;
    let mut fields = Vec::new();
    for (dataset, mesh_name) in datasets.iter().zip(mesh_names) {
        fields.extend(dataset.fields.chunk_by(is_same).map(|alike| (&*dataset.mesh, mesh_name, alike)));
    }
    if fields.is_empty() {
        return Ok(());
    }
    let names =
        OBJECT_NAME.fit("field", &fields.iter().map(|(_, _, alike)| &alike[0].name).collect::<Vec<_>>(), report);
    let all = root.group("CHA", &[])?;
    let mut writer = Writer {
        root,
        profile_group: None,
        localisation_group: None,
        profiles: HashMap::new(),
        localisations: Vec::new(),
        report,
    };
    for ((mesh, mesh_name, alike), name) in fields.into_iter().zip(names) {
        writer.field(&all, &name, mesh, mesh_name, alike).at(|| format!("field {name}"))?;
    }
    Ok(())
}

fn shared<'a>(root: &NewGroup, slot: &'a mut Option<NewGroup>, name: &str) -> Result<&'a NewGroup> {
    let group = slot.take().map_or_else(|| root.group(name, &[]), Ok)?;
    Ok(slot.insert(group))
}

/// Whether every value is an integer of 32 bits, the only kind that every MED library reads.
fn holds_integers(fields: &[Field]) -> Result<bool> {
    for step in fields.iter().flat_map(|field| &field.steps) {
        let reader = step.open()?;
        for batch in 0..step.support.batches().len() {
            if !reader.read(step.support.batch(batch))?.iter().all(|&value| f64::from(value as i32) == value) {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

impl Writer<'_> {
    fn field(&mut self, all: &NewGroup, name: &str, mesh: &Mesh, mesh_name: &str, fields: &[Field]) -> Result<()> {
        let first = &fields[0];
        let is_integer = first.is_integer && holds_integers(fields)?;
        if first.is_integer && !is_integer {
            self.report.warn_of(name, Remark::is("written as reals, having gaps, or integers beyond 32 bits"));
        }
        let marks = first.marks();
        let marks = [
            (IS_CUT, marks.is_cut),
            (IS_GLOBAL, marks.is_global),
            (IS_TURNED, marks.is_turned),
            (IS_WHOLE, marks.is_whole),
        ];
        let marks = marks.into_iter().filter(|(_, is_set)| *is_set).map(|(mark, _)| (mark, Integer(1)));
        let components = joined(SHORT_NAME.fit("component", &first.component_names(), self.report));
        let units = joined(first.components.iter().map(|component| &component.unit));
        let time_unit = joined([&first.time_unit]);
        let attributes = [
            ("MAI", Text(mesh_name)),
            ("TYP", Integer(if is_integer { 24 } else { 6 })),
            ("NCO", Integer(first.width() as i64)),
            ("NOM", Text(&components)),
            ("UNI", Text(&units)),
            ("UNT", Text(time_unit.trim_end())),
        ];
        let group = all.group(name, &attributes.into_iter().chain(marks).collect::<Vec<_>>())?;
        let mut steps: BTreeMap<(i64, i64), Vec<&Step>> = BTreeMap::new();
        for step in fields.iter().flat_map(|field| &field.steps) {
            steps.entry((step.stamp.number, step.stamp.iteration)).or_default().push(step);
        }
        let mut pieces: HashMap<*const Support, Vec<Piece>> = HashMap::new();
        let progress = self.report.progress(name, steps.len());
        for steps in steps.values() {
            let Stamp { number, iteration, time } = steps[0].stamp;
            ensure!(steps.iter().all(|step| step.stamp.time == time), "several steps have the number {number}");
            let attributes = [
                ("NDT", Integer(number)),
                ("NOR", Integer(iteration)),
                ("PDT", Real(time)),
                ("RDT", Integer(-1)),
                ("ROR", Integer(-1)),
            ];
            let holder = group.group(&step_name(number, iteration), &attributes)?;
            let mut entities: HashMap<String, NewGroup> = HashMap::new();
            for step in steps {
                let key = Arc::as_ptr(&step.support);
                if let Entry::Vacant(slot) = pieces.entry(key) {
                    slot.insert(self.pieces(name, mesh, &step.support)?);
                }
                let reader = step.open()?;
                for piece in &pieces[&key] {
                    if !entities.contains_key(&piece.entity) {
                        let attributes = [("GAU", Text(&piece.localisation)), ("PFL", Text(&piece.profile))];
                        entities.insert(piece.entity.clone(), holder.group(&piece.entity, &attributes)?);
                    }
                    if piece.write(&entities[&piece.entity], &reader, is_integer)? {
                        let remark = "gaps on nodes or cells that have other values; MED holds NaN there";
                        self.report.warn_of(name, Remark::has(remark));
                    }
                }
            }
            progress.advance()?;
        }
        Ok(())
    }

    fn pieces(&mut self, name: &str, mesh: &Mesh, support: &Support) -> Result<Vec<Piece>> {
        let location = support.location;
        let kind_of = |entity: u32| (location != Location::Nodes).then(|| mesh.cells.kind(entity));
        let mut totals = [0; CellType::COUNT];
        let mut positions = Vec::new();
        for &kind in mesh.cells.kinds().iter().take_while(|_| location != Location::Nodes) {
            totals[kind as usize] += 1;
            positions.push(totals[kind as usize]);
        }
        let parts = support.parts();
        let first_alike: Vec<usize> = parts
            .iter()
            .map(|part| parts.iter().position(|other| other.layout.matches(&part.layout)).unwrap_or(0))
            .collect();
        let keyed = support
            .entities()
            .iter()
            .filter_map(|&entity| Some((entity, (kind_of(entity), first_alike[support.find(entity)?.part]))));
        let mut pieces = Vec::new();
        for part in Part::group(keyed, |_, &(_, part)| Result::<_>::Ok(Some(parts[part].layout.clone())))? {
            let layout = &part.layout;
            let kind = kind_of(part.entities[0]);
            ensure!(
                layout.kept.is_none(),
                "MED holds whole cells, not a choice among their points; write VTK or a table"
            );
            ensure!(
                layout.sub_points == 1 || location == Location::Points,
                "MED holds sub-points at Gauss points only"
            );
            if kind.is_some_and(CellType::is_poly) && layout.rows() > 1 {
                let remark = "left out on polygons and polyhedra, where MED holds one value per cell";
                self.report.warn_of(name, Remark::is(remark));
                continue;
            }
            let total = kind.map_or(mesh.nodes.len(), |kind| totals[kind as usize] as usize);
            let numbers = part
                .entities
                .iter()
                .map(|&entity| if kind.is_some() { positions[entity as usize] } else { entity as i32 + 1 });
            pieces.push(Piece {
                entity: kind.map_or("NOE".to_owned(), |kind| {
                    format!("{}.{}", if location == Location::CellNodes { "NOE" } else { "MAI" }, geometry::name(kind))
                }),
                profile: if part.entities.len() == total {
                    NO_PROFILE.to_owned()
                } else {
                    self.profile(numbers.collect())?
                },
                localisation: self.localisation(layout)?,
                total,
                order: kind
                    .filter(|_| location == Location::CellNodes)
                    .map_or_else(|| (0..layout.rows()).collect(), |kind| geometry::order(kind).to_vec()),
                support: Support::new(location, vec![part]),
            });
        }
        Ok(pieces)
    }

    fn profile(&mut self, numbers: Vec<i32>) -> Result<String> {
        let Self { profile_group: all, profiles: known, .. } = self;
        if let Some(name) = known.get(&numbers) {
            return Ok(name.clone());
        }
        let name = format!("PROFIL__{:08}", known.len() + 1);
        let group = shared(self.root, all, "PROFILS")?.group(&name, &[("NBR", Integer(numbers.len() as i64))])?;
        group.array::<i32>("PFL", numbers.len(), &[])?.write(0, &numbers)?;
        known.insert(numbers, name.clone());
        Ok(name)
    }

    fn localisation(&mut self, layout: &Layout) -> Result<String> {
        let has_places = |rule: &&Arc<Rule>| !rule.kind.is_poly() && (rule.kind != CellType::Poi1 || layout.rows() > 1);
        let Some(rule) = layout.rule.as_ref().filter(has_places) else { return Ok(String::new()) };
        let Self { localisation_group: all, localisations: known, .. } = self;
        if let Some((_, name)) = known.iter().find(|(other, _)| other.matches(layout)) {
            return Ok(name.clone());
        }
        let mut names = (0..).map(|serial| localisation::name(rule, layout.sub_points, serial));
        let name = names.find(|name| known.iter().all(|(_, other)| other != name)).unwrap_or_default();
        localisation::write(shared(self.root, all, "GAUSS")?, &name, rule, layout.sub_points)?;
        known.push((layout.clone(), name.clone()));
        Ok(name)
    }
}

impl Piece {
    /// Returns whether a value was missing.
    fn write(&self, entity: &NewGroup, reader: &Reader, is_integer: bool) -> Result<bool> {
        let support = &self.support;
        let width = reader.width;
        let rows = self.order.len();
        let attributes =
            [("GAU", Text(&self.localisation)), ("NBR", Integer(self.total as i64)), ("NGA", Integer(rows as i64))];
        let holder = entity.group(&self.profile, &attributes)?;
        let size = support.rows() * width;
        let array =
            if is_integer { holder.array::<i32>("CO", size, &[]) } else { holder.array::<f64>("CO", size, &[]) }?;
        let has_gaps = AtomicBool::new(false);
        let fill = |(values, columns): &mut (Vec<f64>, Vec<f64>), batch| {
            reader.read_into(support.batch(batch), values)?;
            has_gaps.fetch_or(values.iter().any(|value| value.is_nan()), Ordering::Relaxed);
            columns.clear();
            for component in 0..width {
                for cell in values.chunks_exact(rows * width) {
                    columns.extend(self.order.iter().map(|row| cell[row * width + component]));
                }
            }
            Ok(())
        };
        parallel::in_order(support.batches().len(), fill, |(_, columns), batch| {
            let stretch = &support.batches()[batch].rows;
            for (component, column) in columns.chunks(stretch.len()).enumerate() {
                let start = component * support.rows() + stretch.start;
                if is_integer {
                    array.write(start, &column.iter().map(|&value| value as i32).collect::<Vec<_>>())
                } else {
                    array.write(start, column)
                }?;
            }
            Ok(())
        })?;
        Ok(has_gaps.into_inner())
    }
}

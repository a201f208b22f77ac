//! Any XML or legacy file as a series of steps: those that a `.pvd` or a `.series` lists, or its own.
//!
//! Each file may have another mesh, and may fill other rows, so all are read once to begin with. A mesh that is stored
//! as that of the step before is not built again. Values are read again on demand.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;
use std::sync::Arc;

use super::digest::{GroupDigests, hash};
use super::meaning::{Finished, Varying};
use super::piece::{Piece, Start};
use super::series_list::{self, Listed};
use super::series_values::{Cache, Seen};
use crate::base::error::Result;
use crate::base::names;
use crate::base::report::Report;
use crate::field::{Location, Stamp, Step};
use crate::format::detect::Format;
use crate::format::listing::ListedMesh;
use crate::format::loose::{Collector, Loose};
use crate::mesh::Mesh;
use crate::model::Dataset;

/// Consecutive steps that have one mesh.
struct Stretch {
    shape: u64,
    name: String,
    first: Arc<Listed>,
    /// That of the first step, if it is still at hand.
    mesh: Option<Mesh>,
    /// Those of the first step.
    groups: GroupDigests,
    /// The names of the groups that some later step has otherwise.
    changed_groups: BTreeSet<String>,
    fields: Collector,
    /// The hash of each isolated field, for as long as every file repeats it.
    constants: HashMap<(String, Location), Option<u64>>,
}

/// The last step whose mesh was built.
struct Built {
    listed: Arc<Listed>,
    /// Without its fields.
    finished: Finished,
    shape: u64,
    /// Those of its pieces, if its arrays need no mesh to be placed.
    starts: Option<Vec<Start>>,
    /// It is the first, or is stored as the one before, so the next is likely to be too.
    is_steady: bool,
}

/// One mesh, or one for each stretch of steps over which the mesh stays the same.
pub(in crate::format) fn read(path: &Path, format: Format, report: &Report) -> Result<Vec<ListedMesh>> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let Some(steps) = series_list::list(path, format, report)? else {
        let mut piece = Piece::default();
        series_list::read_file(path, &mut piece, report)?;
        let Finished { mesh, loose, .. } = piece.finish(None, report)?;
        let fields = Collector::in_memory(&mesh, loose);
        return Ok(vec![ListedMesh::ready(Dataset::new(Mesh { name: name_of(&mesh, &stem), ..mesh }, fields))]);
    };

    let stretches = survey(steps, &stem, report)?;
    let is_changing = stretches.len() > 1;
    if is_changing {
        report.note(format!(
            "the mesh changes during the series, which is read as {} meshes, named after their first steps",
            stretches.len()
        ));
    }
    let loader = |stretch: Stretch| {
        let name =
            if is_changing { format!("{}_{}", stretch.name, stretch.first.stamp.number) } else { stretch.name.clone() };
        let report = report.clone();
        ListedMesh::new(name.clone(), move || stretch.load(name, &report))
    };
    Ok(stretches.into_iter().map(loader).collect())
}

fn name_of(mesh: &Mesh, stem: &str) -> String {
    if mesh.name.is_empty() { stem.to_owned() } else { mesh.name.clone() }
}

/// Reads each step, and keeps what is needed to read it again. One mesh is held at a time.
fn survey(steps: Vec<Listed>, stem: &str, report: &Report) -> Result<Vec<Stretch>> {
    let cache = Arc::new(Cache::default());
    let progress = report.progress("reading the series", steps.len());
    let mut stretches: Vec<Stretch> = Vec::new();
    let mut last: Option<Built> = None;
    for step in steps.into_iter().map(Arc::new) {
        let (built, Varying { loose, groups }) = Built::with_fields(&step, last.take(), report)?;
        let mut stretch = match stretches.pop_if(|stretch| stretch.shape == built.shape) {
            Some(continued) => continued,
            None => Stretch::new(&built, groups.clone(), stem),
        };
        stretch.changed_groups.extend(stretch.groups.differences(&groups));
        let seen = Seen::new(step, built.starts.clone(), &loose);
        stretch.add(&built.finished.mesh, loose, &Arc::new(seen), &cache, report);
        stretches.push(stretch);
        last = Some(built);
        progress.advance()?;
    }
    if let (Some(stretch), Some(built)) = (stretches.last_mut(), last)
        && Arc::ptr_eq(&stretch.first, &built.listed)
    {
        stretch.mesh = Some(built.finished.mesh);
    }
    Ok(stretches)
}

impl Built {
    /// The mesh of a step, which may be the `earlier` one, and its fields and groups.
    fn with_fields(step: &Arc<Listed>, earlier: Option<Self>, report: &Report) -> Result<(Self, Varying)> {
        let storage = earlier.as_ref().map(|earlier| earlier.finished.storage);
        if let Some(earlier) = earlier
            && let Some(varying) = earlier.fields_of(step, report)
        {
            return Ok((earlier, varying));
        }
        let mut finished = step.read(Piece::default().with_digests(), report)?;
        let varying = Varying { loose: std::mem::take(&mut finished.loose), groups: GroupDigests::of(&finished.mesh) };
        let built = Self {
            listed: Arc::clone(step),
            shape: finished.fingerprint(),
            starts: finished.sources.are_whole().then(|| finished.sources.starts.clone()),
            is_steady: finished.storage.is_some() && storage.is_none_or(|before| before == finished.storage),
            finished,
        };
        Ok((built, varying))
    }

    /// Those of a later step, if it is seen to have this mesh. Any fault of its files is left to a full reading.
    fn fields_of(&self, step: &Listed, report: &Report) -> Option<Varying> {
        let starts = self.starts.as_ref().filter(|_| self.is_steady)?;
        let piece = step.fill(Piece::without_mesh(starts).with_digests(), report).ok()?;
        piece.finish_like(&self.finished, step.stamp, report)
    }
}

impl Stretch {
    fn new(first: &Built, groups: GroupDigests, stem: &str) -> Self {
        Self {
            shape: first.shape,
            name: name_of(&first.finished.mesh, stem),
            first: Arc::clone(&first.listed),
            mesh: None,
            groups,
            changed_groups: BTreeSet::new(),
            fields: Collector::default(),
            constants: HashMap::new(),
        }
    }

    /// Adds a step to each field. Their values are dropped.
    fn add(&mut self, mesh: &Mesh, loose: Vec<Loose>, seen: &Arc<Seen>, cache: &Arc<Cache>, report: &Report) {
        for (rank, mut one) in loose.into_iter().enumerate() {
            self.restamp(&mut one, &seen.listed);
            let seen = Arc::clone(seen);
            let cache = Arc::clone(cache);
            let report = report.clone();
            self.fields.add(mesh, one, |stamp, support, width, _| {
                Step::loaded(stamp, support, width, move || seen.values(rank, &cache, &report))
            });
        }
    }

    /// A file's own record gives the step's number, but the series has the last word on its time.
    fn restamp(&mut self, one: &mut Loose, listed: &Listed) {
        let is_isolated = one.stamp.is_blank();
        let values = is_isolated.then(|| hash((&one.entities, bytemuck::cast_slice::<_, u8>(&one.values))));
        let constant = self.constants.entry((one.name.clone(), one.location)).or_insert(values);
        *constant = values.filter(|_| *constant == values);
        if is_isolated || one.stamp.time != listed.stamp.time && !listed.is_counted {
            one.stamp = listed.stamp;
        }
    }

    fn load(self, name: String, report: &Report) -> Result<Dataset> {
        if !self.changed_groups.is_empty() {
            report.warn(format!(
                "groups that change during the series are as at its step {} throughout: {}",
                self.first.stamp.number,
                names::list(&self.changed_groups)
            ));
        }
        let mut fields = self.fields.fields;
        for field in fields.iter_mut().filter(|field| self.constants[&(field.name.clone(), field.location)].is_some()) {
            field.steps = vec![field.steps[0].at(Stamp::NONE)];
        }
        let mesh = match self.mesh {
            Some(mesh) => mesh,
            None => self.first.read(Piece::default(), report)?.mesh,
        };
        Ok(Dataset::new(Mesh { name, ..mesh }, fields))
    }
}

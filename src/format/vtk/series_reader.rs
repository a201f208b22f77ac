//! Any XML or legacy file as a series of steps: those that a `.pvd` or a `.series` lists, or its own.
//!
//! Each file may have another mesh, so all are read once to begin with. Their values are read again on demand.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use serde::Deserialize;

use super::meaning::{Finished, hash};
use super::piece::Piece;
use super::xml_reader::{self, Rank, with_document};
use super::{COUNTED, legacy_reader};
use crate::base::error::{Context, Error, Result, bail, ensure, error};
use crate::base::report::{Report, lock};
use crate::base::text;
use crate::field::{Location, Stamp, Step};
use crate::format::detect::{self, Format, beside};
use crate::format::listing::ListedMesh;
use crate::format::loose::{Collector, Loose};
use crate::mesh::Mesh;
use crate::model::Dataset;

/// The files of one step, each with the part that it is.
struct Listed {
    stamp: Stamp,
    parts: Vec<(String, PathBuf)>,
    /// The series counts its files, in place of their times.
    is_counted: bool,
}

/// Consecutive steps that have one mesh.
struct Stretch {
    shape: u64,
    name: String,
    first: Arc<Listed>,
    fields: Collector,
    /// The hash of each isolated field, for as long as every file repeats it.
    constants: HashMap<(String, Location), Option<u64>>,
}

/// The step last read, since its fields are usually wanted together.
type Cache = Mutex<Option<Cached>>;

struct Cached {
    step: i64,
    /// Those of each field.
    values: Vec<Arc<Vec<f64>>>,
}

/// One mesh, or one for each stretch of steps over which the mesh stays the same.
pub(in crate::format) fn read(path: &Path, format: Format, report: &Report) -> Result<Vec<ListedMesh>> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let named = |mesh: &Mesh| if mesh.name.is_empty() { stem.to_string() } else { mesh.name.clone() };
    let steps = match format {
        Format::VtkSeries => Some(list_json(path)?),
        Format::VtkXml => list_collection(path, report)?,
        _ => None,
    };
    let Some(steps) = steps else {
        let mut piece = Piece::default();
        read_file(path, &mut piece, report)?;
        let Finished { mesh, loose, .. } = piece.finish(None, report)?;
        let fields = Collector::in_memory(&mesh, loose);
        return Ok(vec![ListedMesh::ready(Dataset::new(Mesh { name: named(&mesh), ..mesh }, fields))]);
    };

    let cache = Arc::new(Cache::default());
    let progress = report.progress("reading the series", steps.len());
    let mut stretches: Vec<Stretch> = Vec::new();
    for step in steps.into_iter().map(Arc::new) {
        let finished = step.read(report)?;
        let shape = finished.fingerprint();
        let Finished { mesh, loose, .. } = finished;
        let continued = stretches.pop_if(|last| last.shape == shape);
        let new = || Stretch {
            shape,
            name: named(&mesh),
            first: Arc::clone(&step),
            fields: Collector::default(),
            constants: HashMap::new(),
        };
        let mut stretch = continued.unwrap_or_else(new);
        for (rank, mut one) in loose.into_iter().enumerate() {
            stretch.restamp(&mut one, &step);
            let step = Arc::clone(&step);
            let cache = Arc::clone(&cache);
            let report = report.clone();
            stretch.fields.add(&mesh, one, |stamp, support, width, values| {
                let size = values.len();
                Step::loaded(stamp, support, width, move || step.values(rank, size, &cache, &report))
            });
        }
        stretches.push(stretch);
        progress.advance()?;
    }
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

impl Stretch {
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
        let mut fields = self.fields.fields;
        for field in fields.iter_mut().filter(|field| self.constants[&(field.name.clone(), field.location)].is_some()) {
            field.steps = vec![field.steps[0].at(Stamp::NONE)];
        }
        Ok(Dataset::new(Mesh { name, ..self.first.read(report)?.mesh }, fields))
    }
}

fn read_file(path: &Path, piece: &mut Piece, report: &Report) -> Result<()> {
    report.reading(path);
    match detect::detect(path)? {
        Format::VtkXml => xml_reader::read(path, Rank::Series, piece, report),
        Format::VtkLegacy => legacy_reader::read(path, piece),
        _ => bail!("found another format, expected VTK's XML or legacy one"),
    }
}

#[derive(Deserialize)]
struct JsonSeries {
    files: Vec<JsonFile>,
}

#[derive(Deserialize)]
struct JsonFile {
    name: String,
    time: f64,
}

fn list_json(path: &Path) -> Result<Vec<Listed>> {
    let series: JsonSeries = serde_json::from_str(&text::decode(std::fs::read(path)?)?).map_err(Error::invalid)?;
    ensure!(!series.files.is_empty(), "the series lists no file");
    let mut files = series.files;
    files.sort_by(|a, b| a.time.total_cmp(&b.time));
    let step = |(number, JsonFile { name, time })| Listed {
        stamp: Stamp::new(number, time),
        parts: vec![(String::new(), beside(path, &name))],
        is_counted: false,
    };
    Ok((0..).zip(files).map(step).collect())
}

/// `None` unless the file is a collection.
fn list_collection(path: &Path, report: &Report) -> Result<Option<Vec<Listed>>> {
    let start = text::narrow(detect::start_of(path)?).to_ascii_lowercase();
    if memchr::memmem::find(&start, b"<collection").is_none() {
        return Ok(None);
    }
    with_document(path, report, |root, _| {
        let mut entries = Vec::new();
        let is_counted = root.child("Collection")?.attribute(COUNTED).is_some();
        for entry in root.child("Collection")?.all("DataSet") {
            let time = entry
                .attribute("timestep")
                .filter(|time| !time.is_empty())
                .map_or(Ok(0.0), text::finite)
                .at(|| "timestep")?;
            let part = ["group", "part", "name"].map(|key| entry.attribute(key).unwrap_or_default()).join("/");
            entries.push((time, part, beside(path, entry.required("file")?)));
        }
        ensure!(!entries.is_empty(), "the collection lists no file");
        entries.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut steps: Vec<Listed> = Vec::new();
        for (time, part, file) in entries {
            match steps
                .last_mut()
                .filter(|last| last.stamp.time == time && last.parts.iter().all(|(other, _)| *other != part))
            {
                Some(last) => last.parts.push((part, file)),
                None => steps.push(Listed {
                    stamp: Stamp::new(steps.len() as i64, time),
                    parts: vec![(part, file)],
                    is_counted,
                }),
            }
        }
        Ok(Some(steps))
    })
}

impl Listed {
    fn read(&self, report: &Report) -> Result<Finished> {
        let mut piece = Piece::default();
        for (_, path) in &self.parts {
            read_file(path, &mut piece, report).at(|| path.display())?;
        }
        piece.finish(Some(self.stamp), report).at(|| self.parts[0].1.display())
    }

    /// The `size` values of the field of this rank.
    fn values(&self, rank: usize, size: usize, cache: &Cache, report: &Report) -> Result<Arc<Vec<f64>>> {
        let mut cache = lock(cache);
        let step = self.stamp.number;
        let cached = match cache.take().filter(|cached| cached.step == step) {
            Some(cached) => cached,
            None => {
                let loose = self.read(report)?.loose;
                Cached { step, values: loose.into_iter().map(|one| Arc::new(one.values)).collect() }
            }
        };
        let values = cache.insert(cached).values.get(rank).filter(|values| values.len() == size);
        values.cloned().ok_or_else(|| error!("{} changed while it was being read", self.parts[0].1.display()))
    }
}

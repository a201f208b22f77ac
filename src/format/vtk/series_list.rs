//! The files that a `.pvd` or a `.series` lists, step by step.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::meaning::Finished;
use super::piece::Piece;
use super::xml_reader::{self, Rank, with_document};
use super::{COUNTED, legacy_reader};
use crate::base::error::{Context, Error, Result, bail, ensure};
use crate::base::report::Report;
use crate::base::text;
use crate::field::Stamp;
use crate::format::detect::{self, Format, beside};

/// The files of one step, each with the part that it is.
pub(super) struct Listed {
    pub stamp: Stamp,
    parts: Vec<(String, PathBuf)>,
    /// The series counts its files, in place of their times.
    pub is_counted: bool,
}

impl Listed {
    /// For messages.
    pub fn path(&self) -> &Path {
        &self.parts[0].1
    }

    pub fn fill(&self, mut piece: Piece, report: &Report) -> Result<Piece> {
        for (_, path) in &self.parts {
            read_file(path, &mut piece, report).at(|| path.display())?;
        }
        Ok(piece)
    }

    /// Its mesh and its fields. `piece` is empty.
    pub fn read(&self, piece: Piece, report: &Report) -> Result<Finished> {
        self.fill(piece, report)?.finish(Some(self.stamp), report).at(|| self.path().display())
    }
}

/// The steps of a series, by rising time. `None` if the file is no series.
pub(super) fn list(path: &Path, format: Format, report: &Report) -> Result<Option<Vec<Listed>>> {
    match format {
        Format::VtkSeries => list_json(path).map(Some),
        Format::VtkXml => list_collection(path, report),
        _ => Ok(None),
    }
}

pub(super) fn read_file(path: &Path, piece: &mut Piece, report: &Report) -> Result<()> {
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

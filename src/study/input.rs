//! An open file, before one of its meshes is chosen.

use std::path::Path;

use super::output::{BARE, Output, WITH_FIELDS};
use super::query::MENDS;
use super::subject::{Origin, Subject};
use super::{Info, Options, Query, Style, convert};
use crate::base::error::{Context, Result};
use crate::base::report::Report;
use crate::format::{Contents, Extension};

/// An open file of any format that is read, such as MED, VTK or a CSV of points. It may hold several meshes.
///
/// [`Study::open`](crate::Study::open) is the short way, for a file with one mesh and with no listener.
///
/// ```
/// use souspoint::{Input, Options, Report};
///
/// let report = Report::new(|event| eprintln!("{event:?}"));
/// let study = Input::open("fixtures/frame.rmed", &report)?.study(&Options::default())?;
/// assert_eq!(study.fields().len(), 2);
/// # Ok::<(), souspoint::Error>(())
/// ```
pub struct Input {
    contents: Contents,
    origin: Origin,
    report: Report,
}

impl Input {
    /// Opens a file, which is known by its contents. Whatever is done with it speaks through `report`.
    ///
    /// ```
    /// assert!(souspoint::Input::open("Cargo.toml", &Default::default()).is_err());
    /// ```
    pub fn open(path: impl AsRef<Path>, report: &Report) -> Result<Self> {
        let path = path.as_ref();
        let contents = Contents::open(path, report)?;
        let origin =
            Origin { name: path.display().to_string(), format: contents.format.clone(), path: Some(path.to_owned()) };
        Ok(Self { contents, origin, report: report.clone() })
    }

    /// The names of its meshes.
    ///
    /// ```
    /// let input = souspoint::Input::open("fixtures/block.mail", &Default::default())?;
    /// assert_eq!(input.meshes(), ["block"]);
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn meshes(&self) -> Vec<&str> {
        self.contents.names()
    }

    /// What it holds: every mesh with its fields, or the one of that name.
    ///
    /// ```
    /// let info = souspoint::Input::open("fixtures/frame.rmed", &Default::default())?.info(None)?;
    /// assert!(info.format.starts_with("MED"));
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn info(self, mesh: Option<&str>) -> Result<Info> {
        let mut info = Info::new(&self.origin.format);
        for dataset in self.contents.load(mesh, &self.report)? {
            info.add(&dataset, &dataset.sections.clone().unwrap_or_default(), &self.report);
        }
        self.report.flushed(Ok(info))
    }

    /// Converts it as [`Study::convert`](crate::Study::convert) does. From MED to MED, with no model and nothing
    /// selected or derived, every mesh is kept.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("two.med");
    /// use souspoint::{Input, Options, Query, Report, Style};
    ///
    /// let input = Input::open("tests/samples/two.med", &Report::default())?;
    /// input.convert(&Options::default(), &Query::default(), &path, &Style::default())?;
    /// assert_eq!(Input::open(&path, &Report::default())?.meshes().len(), 2);
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn convert(self, options: &Options, query: &Query, path: impl AsRef<Path>, style: &Style) -> Result<()> {
        let report = self.report.clone();
        report.flushed(self.convert_to(options, query, path.as_ref(), style))
    }

    fn convert_to(self, options: &Options, query: &Query, path: &Path, style: &Style) -> Result<()> {
        let Self { contents, origin, report } = self;
        let output = Output::new(path, &[WITH_FIELDS, BARE], style)?;
        let is_for_med = output.extension == Extension::Med;
        let fits_any_mesh =
            |setting: &&str| ["no_fields", "frame", "envelope", "over"].contains(setting) || MENDS.contains(setting);
        let datasets = if is_for_med && options.model.is_none() && query.given().iter().all(fits_any_mesh) {
            contents.load(options.mesh.as_deref(), &report)?
        } else {
            vec![contents.load_one(options.mesh.as_deref(), "<<mesh>>", &report)?]
        };

        let mut converted = Vec::new();
        for mut dataset in datasets {
            // These groups come first, since the model may name them.
            convert::add_groups(&mut dataset, &query.groups_from).at(|| &origin.name)?;
            let subject = Subject::new(origin.clone(), dataset, options, &report)?;
            let query = Query { groups_from: Vec::new(), ..query.clone() };
            converted.push(convert::dataset(&subject, &query, output.extension, style)?);
        }
        output.meshes(&converted, &report)
    }

    pub(super) fn subject(self, options: &Options) -> Result<Subject> {
        let dataset = self.contents.load_one(options.mesh.as_deref(), "<<mesh>>", &self.report)?;
        Subject::new(self.origin, dataset, options, &self.report)
    }
}

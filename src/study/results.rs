//! A job that is ready to run, and the ways of taking its results.

use std::io::Write;
use std::path::Path;

use super::chain::Chain;
use super::columns::{self, ColumnBatches};
use super::evaluate::{self, Definition};
use super::output::{BARE, LOADER, Output, TABLES, VTK, WITH_FIELDS};
use super::project::Transfer;
use super::subject::Subject;
use super::{Batches, Options, Projection, Query, Style, cloud, convert, table};
use crate::base::error::{Result, bail};
use crate::base::report::Report;
use crate::field::{Field, Location};
use crate::format::Extension;
use crate::format::table::{Column, Table, write_text};
use crate::model::Dataset;
use crate::post;

#[derive(Clone)]
pub(super) enum Job {
    Table,
    Cloud,
    Convert,
    Evaluate(Definition),
    Project {
        source: Subject,
        projection: Box<Projection>,
    },
    /// Fields that are made already, on the subject's mesh.
    Given(Vec<Field>),
}

/// The answer to a query. Nothing is computed, and no fault is found, until it is taken: as a file, as text, as
/// batches, or as a new [`Study`](crate::Study).
///
/// ```
/// use souspoint::{Query, Study};
///
/// let results = Study::open("fixtures/frame.rmed")?.table(&Query::of("DEPL"));
/// # let folder = tempfile::tempdir()?;
/// results.write(folder.path().join("displacements.csv"))?;
/// assert_eq!(results.batches()?.components()[0], "DX");
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Clone)]
#[must_use = "nothing is computed until the results are taken"]
pub struct Results {
    /// Whose mesh the results are on.
    pub(super) subject: Subject,
    pub(super) job: Job,
    pub(super) query: Query,
}

impl Results {
    /// Writes a file, whole or not at all, in the format that its name ends in.
    ///
    /// A table is `.csv`, `.txt` or `.parquet`, and a cloud is `.vtu`, `.vtk`, `.pvd`, `.vtkhdf` or `.xdmf`. A
    /// conversion is one of those five, `.med` or `.msh`; or `.mail`, `.inp` or `.unv`, which hold no field. Formulas
    /// and projections take any that holds one, and also `.py`: a loader, whose `load(model, cara)` gives code_aster
    /// the values for AFFE_VARC.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("frame.vtu");
    /// let study = souspoint::Study::open("fixtures/frame.mail")?;
    /// study.convert(&Default::default()).write(&path)?;
    /// assert_eq!(souspoint::Study::open(&path)?.nodes(), study.nodes());
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        self.write_with(path, &Style::default())
    }

    /// As [`Results::write`], in a style.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("solid.vtu");
    /// let mut style = souspoint::Style::default();
    /// style.solid = true;
    /// let study = souspoint::Study::open_with_model("fixtures/frame.rmed", "fixtures/frame.toml")?;
    /// study.cloud(&Default::default()).write_with(&path, &style)?;
    /// # assert!(path.exists());
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn write_with(&self, path: impl AsRef<Path>, style: &Style) -> Result<()> {
        self.subject.report.flushed(self.write_file(path.as_ref(), style))
    }

    /// Writes the results as a table of text.
    ///
    /// ```
    /// let study = souspoint::Study::open("fixtures/frame.rmed")?;
    /// study.table(&souspoint::Query::of("DEPL")).print(std::io::stdout(), &Default::default())?;
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn print(&self, mut out: impl Write + Send, style: &Style) -> Result<()> {
        self.subject.report.flushed(self.print_to(&mut out, style))
    }

    /// The rows of the results' table, a batch at a time.
    ///
    /// ```
    /// let study = souspoint::Study::open("fixtures/frame.rmed")?;
    /// let mut sag: f64 = 0.0;
    /// for batch in study.table(&souspoint::Query::of("DEPL")).batches()? {
    ///     for row in batch?.rows() {
    ///         sag = sag.max(row.values[2].abs());
    ///     }
    /// }
    /// assert!(sag > 0.0);
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn batches(&self) -> Result<Batches> {
        let field = self.subject.report.flushed(self.rows())?;
        Ok(Batches::new(field, &self.subject.placer, &self.subject.report))
    }

    /// The whole of the results' table, in memory, with the columns of its CSV. Cells and nodes are given by number.
    ///
    /// ```
    /// let study = souspoint::Study::open("fixtures/frame.rmed")?;
    /// assert_eq!(study.table(&souspoint::Query::of("DEPL")).columns()?[2].name, "INST");
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn columns(&self) -> Result<Vec<Column>> {
        self.subject.report.flushed(self.rows().and_then(|field| columns::all(&self.subject, field)))
    }

    /// As [`Results::columns`], a part at a time.
    ///
    /// ```
    /// let study = souspoint::Study::open("fixtures/frame.rmed")?;
    /// for columns in study.table(&souspoint::Query::of("DEPL")).column_batches()? {
    ///     assert_eq!(columns?[2].name, "INST");
    /// }
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn column_batches(&self) -> Result<ColumnBatches> {
        Ok(ColumnBatches::new(&self.subject, self.subject.report.flushed(self.rows())?))
    }

    /// The same results, whose work speaks through `report`. See [`Study::with_report`](crate::Study::with_report).
    ///
    /// ```
    /// let report = souspoint::Report::default();
    /// report.cancel();
    /// let results = souspoint::Study::open("fixtures/frame.rmed")?.table(&souspoint::Query::of("DEPL"));
    /// assert!(results.with_report(&report).columns().is_err() && results.columns().is_ok());
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn with_report(&self, report: &Report) -> Self {
        let mut job = self.job.clone();
        if let Job::Project { source, .. } = &mut job {
            *source = source.with_report(report);
        }
        Self { subject: self.subject.with_report(report), job, query: self.query.clone() }
    }

    fn write_file(&self, path: &Path, style: &Style) -> Result<()> {
        let Self { subject, job, query } = self;
        let allowed: &[&[Extension]] = match job {
            Job::Table => &[TABLES],
            Job::Cloud => &[VTK],
            Job::Convert => &[WITH_FIELDS, BARE],
            Job::Evaluate(_) | Job::Project { .. } => &[WITH_FIELDS, TABLES, LOADER],
            Job::Given(_) => &[WITH_FIELDS, TABLES],
        };
        let output = Output::new(path, allowed, style)?;
        match job {
            _ if output.extension.is_table() => output.table(subject, self.rows()?),
            Job::Cloud => output.clouds(subject, &cloud::clouds(subject, query, output.extension)?),
            Job::Convert => output.meshes(&[self.dataset(output.extension, style)?], &subject.report),
            Job::Evaluate(definition) if output.extension == Extension::Loader => {
                output.loader(subject, &evaluate::loads(subject, definition, query, style.variable)?)
            }
            Job::Project { source, projection } if output.extension == Extension::Loader => {
                let transfer = Transfer { source, target: subject, projection, query, extension: output.extension };
                output.loader(subject, &transfer.loads(style.variable)?)
            }
            _ => {
                let mut dataset = self.dataset(output.extension, style)?;
                dataset.fields = Chain { subject, query }.for_file(dataset.fields, output.extension)?;
                output.fields(subject, dataset)
            }
        }
    }

    fn print_to(&self, out: &mut (dyn Write + Send), style: &Style) -> Result<()> {
        let Subject { dataset, placer, report, .. } = &self.subject;
        style.check(Extension::Text)?;
        write_text(out, &Table { placer, field: &self.rows()?, labels: &dataset.labels }, style.dialect(false), report)
    }

    /// The results as one table.
    fn rows(&self) -> Result<Field> {
        let Self { subject, job, query } = self;
        match job {
            Job::Table | Job::Convert => table::rows(subject, query),
            Job::Cloud => table::rows(subject, &Query { on: Some(Location::Points), ..query.clone() }),
            Job::Evaluate(_) | Job::Project { .. } => {
                Ok(self.dataset(Extension::Text, &Style::default())?.fields.swap_remove(0))
            }
            Job::Given(fields) => {
                post::joined(&table::one_of_each(fields.clone(), query)?, &subject.placer.mesh, &subject.report)
            }
        }
    }

    /// The results with their mesh, as suits a format.
    fn dataset(&self, extension: Extension, style: &Style) -> Result<Dataset> {
        let Self { subject, job, query } = self;
        match job {
            Job::Table | Job::Cloud => bail!(Usage: "a table or a cloud is no study; <<convert>> gives one"),
            Job::Convert => convert::dataset(subject, query, extension, style),
            Job::Given(fields) => Ok(subject.dataset.with_fields(fields.clone())),
            Job::Evaluate(definition) => {
                Ok(subject.dataset.with_fields(evaluate::fields(subject, definition, query, extension)?))
            }
            Job::Project { source, projection } => {
                let fields = Transfer { source, target: subject, projection, query, extension }.fields()?;
                Ok(Dataset { sections: None, ..subject.dataset.with_fields(fields) })
            }
        }
    }

    /// What a MED file of the results would hold, with the model if the cells are the same.
    pub(super) fn subject(&self) -> Result<Subject> {
        let Subject { origin, report, .. } = &self.subject;
        let dataset = self.dataset(Extension::Med, &Style::default())?;
        if matches!(self.job, Job::Convert) && (self.query.chooses_cells() || self.query.mends()) {
            return Subject::new(origin.clone(), Dataset { sections: None, ..dataset }, &Options::default(), report);
        }
        Ok(self.subject.with(dataset))
    }
}

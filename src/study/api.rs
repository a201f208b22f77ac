//! [`Study`]: opening one, looking at it, and the jobs that it offers.

use std::path::Path;

use super::evaluate::Definition;
use super::results::Job;
use super::subject::Subject;
use super::{
    Difference, Info, Input, Line, Options, Point, Projection, Query, Results, Sheet, StepInfo, Summary, View,
};
use super::{diff, integrate, line, model_text, summary, view};
use crate::base::error::Result;
use crate::base::report::Report;
use crate::field::Location;

/// A result or a mesh, and the model that places its sub-points.
///
/// A field is named in full, or by an end that only it has: `SIEF_ELGA` finds `RESU____SIEF_ELGA`. Values stay in the
/// file until they are asked for. A clone is cheap, and shares the report.
///
/// ```
/// let study = souspoint::Study::open_with_model("fixtures/frame.rmed", "fixtures/frame.toml")?;
/// println!("{}", study.info());
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Clone)]
pub struct Study {
    pub(super) subject: Subject,
}

impl Input {
    /// Reads one mesh with its fields, and its model.
    ///
    /// ```
    /// let input = souspoint::Input::open("tests/samples/two.med", &Default::default())?;
    /// let mut options = souspoint::Options::default();
    /// options.mesh = Some(input.meshes()[1].to_owned());
    /// assert!(!input.study(&options)?.nodes().is_empty());
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn study(self, options: &Options) -> Result<Study> {
        Ok(Study { subject: self.subject(options)? })
    }
}

impl Results {
    /// The results of a conversion, of formulas or of a projection, as a study to work on further.
    ///
    /// It holds what a MED file of them would. It keeps the model, unless a conversion chose groups.
    ///
    /// ```
    /// use souspoint::{Query, Study};
    ///
    /// let block = Study::open("fixtures/block.mail")?;
    /// let heated = block.evaluate("HEAT", &[("TEMP", "20 + 5*Z")], &Query::default()).study()?;
    /// assert_eq!(heated.fields(), ["HEAT"]);
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn study(&self) -> Result<Study> {
        Ok(Study { subject: self.subject.report.flushed(self.subject())? })
    }
}

impl Study {
    /// Opens a file that holds one mesh, in any format that is read, or a CSV of points.
    ///
    /// Without a model, sub-points stand at their Gauss point unless the file stores their sections.
    ///
    /// ```
    /// assert!(souspoint::Study::open("fixtures/frame.mail")?.fields().is_empty());
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Input::open(path, &Report::default())?.study(&Options::default())
    }

    /// As [`Study::open`], with a model file or the study's `.comm`.
    ///
    /// ```
    /// let study = souspoint::Study::open_with_model("fixtures/frame.mail", "fixtures/frame.toml")?;
    /// assert!(study.model_text()?.contains("DKT"));
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn open_with_model(path: impl AsRef<Path>, model: impl AsRef<Path>) -> Result<Self> {
        let options = Options { model: Some(model.as_ref().to_owned()), ..Options::default() };
        Input::open(path, &Report::default())?.study(&options)
    }

    /// The full names of the fields.
    ///
    /// ```
    /// let study = souspoint::Study::open("fixtures/frame.rmed")?;
    /// assert_eq!(study.fields(), ["RESU____DEPL", "RESU____SIEF_ELGA"]);
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn fields(&self) -> Vec<String> {
        let mut names: Vec<String> = self.subject.dataset.fields.iter().map(|field| field.name.clone()).collect();
        names.dedup();
        names
    }

    /// The names of a field's components.
    ///
    /// ```
    /// let study = souspoint::Study::open("fixtures/frame.rmed")?;
    /// assert_eq!(study.components("DEPL")?[..3], ["DX", "DY", "DZ"]);
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn components(&self, field: &str) -> Result<Vec<String>> {
        let named = self.subject.named(&[field.to_owned()])?;
        Ok(named[0].components.iter().map(|component| component.name.clone()).collect())
    }

    /// The steps of a field, by number.
    ///
    /// ```
    /// assert_eq!(souspoint::Study::open("fixtures/frame.rmed")?.steps("DEPL")?[1].time, 1.0);
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn steps(&self, field: &str) -> Result<Vec<StepInfo>> {
        Ok(StepInfo::all_of(&self.subject.named(&[field.to_owned()])?))
    }

    /// Its mesh, groups, fields and steps.
    ///
    /// ```
    /// let info = souspoint::Study::open("fixtures/frame.rmed")?.info();
    /// assert!(info.meshes[0].cell_groups.contains_key("VAULT"));
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn info(&self) -> Info {
        let Subject { origin, dataset, placer, report } = &self.subject;
        let mut info = Info::new(&origin.format);
        info.add(dataset, &placer.model, report);
        report.flushed(info)
    }

    /// The model as a model file would give it, or a starting point when there is none.
    ///
    /// ```
    /// let text = souspoint::Study::open("fixtures/frame.mail")?.model_text()?;
    /// assert!(text.starts_with("# A starting point"));
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn model_text(&self) -> Result<String> {
        self.subject.report.flushed(model_text::write(&self.subject))
    }

    /// Fields side by side, or the points alone, with the rows and columns of CREA_TABLE.
    ///
    /// ```
    /// let mut query = souspoint::Query::of("SIEF_ELGA");
    /// query.groups = vec!["VAULT".into()];
    /// query.layers = vec![-1];
    /// let study = souspoint::Study::open_with_model("fixtures/frame.rmed", "fixtures/frame.toml")?;
    /// let first = study.table(&query).batches()?.next().unwrap()?;
    /// assert!(first.sub_points.iter().all(|&sub_point| sub_point > 3));
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn table(&self, query: &Query) -> Results {
        self.results(Job::Table, query)
    }

    /// Fields at every Gauss point and sub-point, for ParaView. Those stored elsewhere are interpolated there.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// let study = souspoint::Study::open_with_model("fixtures/frame.rmed", "fixtures/frame.toml")?;
    /// study.cloud(&souspoint::Query::of("DEPL")).write(folder.path().join("cloud.pvd"))?;
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn cloud(&self, query: &Query) -> Results {
        self.results(Job::Cloud, query)
    }

    /// The mesh with its groups and fields, whole or in part. Groups and cells cut the mesh, and the other choices
    /// only its values.
    ///
    /// ```
    /// let mut query = souspoint::Query::of("DEPL");
    /// query.groups = vec!["VAULT".into()];
    /// let frame = souspoint::Study::open("fixtures/frame.rmed")?;
    /// assert!(frame.convert(&query).study()?.nodes().len() < frame.nodes().len());
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn convert(&self, query: &Query) -> Results {
        self.results(Job::Convert, query)
    }

    /// A new field, with a formula of X, Y, Z and INST for each component.
    ///
    /// The query gives its location, which is the nodes by default, and its family, groups and times.
    ///
    /// ```
    /// let mut query = souspoint::Query::default();
    /// query.times = vec![0.0, 60.0];
    /// let block = souspoint::Study::open("fixtures/block.mail")?;
    /// let last = block.evaluate("HEAT", &[("TEMP", "20 + INST")], &query).batches()?.last().unwrap()?;
    /// assert_eq!(last.values[0], 80.0);
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn evaluate(&self, name: &str, formulas: &[(&str, &str)], query: &Query) -> Results {
        let formulas = formulas.iter().map(|&(component, formula)| (component.into(), formula.into())).collect();
        self.results(Job::Evaluate(Definition { name: name.to_owned(), formulas }), query)
    }

    /// This study's fields on the mesh of `target`, or on its sub-points, as PROJ_CHAMP gives them.
    ///
    /// The query's groups, location, family and points are the target's. The warnings are this study's.
    ///
    /// ```
    /// use souspoint::{Location, Projection, Query, Study};
    ///
    /// let block = Study::open("fixtures/block.mail")?;
    /// let heated = block.evaluate("HEAT", &[("TEMP", "20 + 5*Z")], &Query::default()).study()?;
    /// let frame = Study::open_with_model("fixtures/frame.mail", "fixtures/frame.toml")?;
    /// let mut query = Query::default();
    /// query.on = Some(Location::Points);
    /// let batch = heated.project(&frame, &Projection::default(), &query).batches()?.next().unwrap()?;
    /// assert!(batch.rows().all(|row| (row.values[0] - 20.0 - 5.0 * row.position[2]).abs() < 1e-9));
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn project(&self, target: &Self, projection: &Projection, query: &Query) -> Results {
        let source = self.subject.clone();
        source.report.also_reading(&target.subject.report);
        let subject = Subject { report: source.report.clone(), ..target.subject.clone() };
        let job = Job::Project { source, projection: Box::new(projection.clone()) };
        Results { subject, job, query: query.clone() }
    }

    /// The volume of each group at each step, and the integral and the mean of each component, as POST_ELEM gives them.
    ///
    /// ```
    /// let mut query = souspoint::Query::of("SIEF_ELGA");
    /// query.groups = vec!["BEAM".into()];
    /// query.formulas = vec![("YIELDED".into(), "abs(SIXX) > 235".into())];
    /// let study = souspoint::Study::open_with_model("fixtures/frame.rmed", "fixtures/frame.toml")?;
    /// let sheet = study.integrate(&query)?;
    /// assert!(sheet.numbers("MOYE_YIELDED").unwrap()[1] > 0.0);
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn integrate(&self, query: &Query) -> Result<Sheet> {
        self.subject.report.flushed(integrate::integrals(&self.subject, query))
    }

    /// The sum of nodal forces on each group at each step, and their moment `about` a point, as in POST_RELEVE_T.
    ///
    /// ```
    /// use souspoint::{Query, Study};
    ///
    /// let block = Study::open("fixtures/block.mail")?;
    /// let loaded = block.evaluate("FORC", &[("DX", "0"), ("DY", "0"), ("DZ", "-1")], &Query::default()).study()?;
    /// let sheet = loaded.resultant(&Query::default(), [0.0; 3])?;
    /// assert_eq!(sheet.numbers("RESULT_Z").unwrap(), [-(block.nodes().len() as f64)]);
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn resultant(&self, query: &Query, about: [f64; 3]) -> Result<Sheet> {
        self.subject.report.flushed(integrate::resultants(&self.subject, query, about))
    }

    /// The values along a line at each step, as MACR_LIGN_COUPE gives them, or their membrane and bending parts.
    ///
    /// ```
    /// use souspoint::{Line, Query, Study};
    ///
    /// let block = Study::open("fixtures/block.mail")?;
    /// let heated = block.evaluate("HEAT", &[("TEMP", "20 + 5*Z")], &Query::default()).study()?;
    /// let sheet = heated.line(&Line::new([0.0, 0.0, 0.0], [0.0, 0.0, 1.0], 3), &Query::default())?;
    /// assert_eq!(sheet.numbers("ABSC_CURV").unwrap(), [0.0, 0.5, 1.0]);
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn line(&self, line: &Line, query: &Query) -> Result<Sheet> {
        self.subject.report.flushed(line::along(&self.subject, line, query))
    }

    /// The extremes of each field in each group, with von Mises for a tensor and the length of a vector.
    ///
    /// ```
    /// let study = souspoint::Study::open_with_model("fixtures/frame.rmed", "fixtures/frame.toml")?;
    /// println!("{}", study.summary(&Default::default())?);
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn summary(&self, query: &Query) -> Result<Summary> {
        self.subject.report.flushed(summary::of(&self.subject, query))
    }

    /// One HTML page that shows the structure in a browser, with the section and the history of any point.
    ///
    /// It holds the chosen fields where they are, the extremes of [`Study::summary`], and the [`Study::warnings`] so
    /// far. A page of more than 10 million values is refused, with the settings that would make it fit.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// let study = souspoint::Study::open_with_model("fixtures/frame.rmed", "fixtures/frame.toml")?;
    /// study.view(&Default::default())?.write(folder.path().join("frame.html"))?;
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn view(&self, query: &Query) -> Result<View> {
        self.subject.report.flushed(view::of(&self.subject, query))
    }

    /// How `other`, which has the same mesh, differs from this study. The warnings are this study's.
    ///
    /// ```
    /// let study = souspoint::Study::open("fixtures/frame.rmed")?;
    /// println!("{}", study.diff(&study, &Default::default())?);
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn diff(&self, other: &Self, query: &Query) -> Result<Difference> {
        let report = &self.subject.report;
        report.also_reading(&other.subject.report);
        let other = Subject { report: report.clone(), ..other.subject.clone() };
        report.flushed(diff::between(&self.subject, &other, query))
    }

    /// The same study, whose jobs speak through `report` and stop when that is cancelled. So each of several jobs that
    /// run at once can have its own. What the study's own values have to say still goes to the report that made them.
    ///
    /// ```
    /// let study = souspoint::Study::open("fixtures/frame.rmed")?;
    /// let report = souspoint::Report::default();
    /// study.with_report(&report).group("vault", souspoint::Location::Cells)?;
    /// assert!(report.warnings().len() == 1 && study.warnings().is_empty());
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn with_report(&self, report: &Report) -> Self {
        Self { subject: self.subject.with_report(report) }
    }

    /// Everything that was lost, assumed or doubtful so far. Read these before trusting the numbers.
    ///
    /// ```
    /// let study = souspoint::Study::open("fixtures/frame.rmed")?;
    /// study.group("vault", souspoint::Location::Cells)?;
    /// assert_eq!(study.warnings(), ["group `vault` is taken to mean `VAULT`"]);
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn warnings(&self) -> Vec<String> {
        self.subject.report.warnings()
    }

    /// Calls `visit` with each row of the [`Study::cloud`] of one field, by step, cell, point and sub-point.
    ///
    /// ```
    /// let study = souspoint::Study::open_with_model("fixtures/frame.rmed", "fixtures/frame.toml")?;
    /// let mut highest: f64 = 0.0;
    /// study.for_each_point("SIEF_ELGA", |point| highest = highest.max(point.values[0].abs()))?;
    /// assert!(highest > 0.0);
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn for_each_point(&self, field: &str, mut visit: impl FnMut(Point<'_>)) -> Result<()> {
        let query = Query { on: Some(Location::Points), ..Query::of(field) };
        for batch in self.table(&query).batches()? {
            for point in batch?.rows() {
                visit(point);
            }
        }
        Ok(())
    }

    /// Writes the [`Study::cloud`] of every field.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// let study = souspoint::Study::open_with_model("fixtures/frame.rmed", "fixtures/frame.toml")?;
    /// study.write_cloud(folder.path().join("cloud.pvd"))?;
    /// assert!(study.warnings().is_empty());
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn write_cloud(&self, path: impl AsRef<Path>) -> Result<()> {
        self.cloud(&Query::default()).write(path)
    }

    /// Writes the [`Study::table`] of a field, or with `None` of the points alone. The path `-` is the standard output.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// let study = souspoint::Study::open_with_model("fixtures/frame.mail", "fixtures/frame.toml")?;
    /// study.write_table(None, folder.path().join("points.csv"))?;
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn write_table(&self, field: Option<&str>, path: impl AsRef<Path>) -> Result<()> {
        let results = self.table(&field.map_or(Query { no_fields: true, ..Query::default() }, Query::of));
        if path.as_ref() == "-" { results.print(std::io::stdout(), &Default::default()) } else { results.write(path) }
    }

    fn results(&self, job: Job, query: &Query) -> Results {
        Results { subject: self.subject.clone(), job, query: query.clone() }
    }
}

//! A small table of answers, held in memory.

use std::io::{BufWriter, Write};
use std::path::Path;

use super::Style;
use super::output::{Output, TABLES};
use super::subject::Subject;
use crate::base::error::Result;
use crate::base::report::Report;
use crate::base::text;
use crate::field::{Field, Label, Location, Stamp, Support};
use crate::format::Extension;
use crate::format::output::Outputs;
use crate::format::table::{Column, Entries, Labeller, Named, Records};

/// A table of integrals, of values along a line, or of extremes, with the columns of code_aster's own.
///
/// ```
/// use souspoint::{Query, Study};
///
/// let mut query = Query::of("DEPL");
/// query.groups = vec!["VAULT".into()];
/// let sheet = Study::open("fixtures/frame.rmed")?.integrate(&query)?;
/// assert_eq!(sheet.texts("GROUP_MA").unwrap(), ["VAULT", "VAULT"]);
/// assert!(sheet.numbers("MOYE_DZ").unwrap()[1] < 0.0);
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Clone)]
pub struct Sheet {
    records: Records,
    title: String,
    report: Report,
}

impl Sheet {
    pub(super) fn new(subject: &Subject, what: &str, records: Records) -> Self {
        Self { records, title: format!("{} {what}", subject.dataset.mesh.name), report: subject.report.clone() }
    }

    /// The names of its columns, in order.
    ///
    /// ```
    /// let study = souspoint::Study::open_with_model("fixtures/frame.rmed", "fixtures/frame.toml")?;
    /// let sheet = study.integrate(&souspoint::Query::of("DEPL"))?;
    /// assert_eq!(sheet.columns()[..4], ["INST", "NUME_ORDRE", "GROUP_MA", "VOL"]);
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn columns(&self) -> Vec<&str> {
        self.records.columns().iter().map(|(name, _)| name.as_str()).collect()
    }

    /// How many rows it has.
    ///
    /// ```
    /// let study = souspoint::Study::open_with_model("fixtures/frame.rmed", "fixtures/frame.toml")?;
    /// let sheet = study.integrate(&souspoint::Query::of("DEPL"))?;
    /// assert_eq!(sheet.rows(), 2);
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn rows(&self) -> usize {
        self.records.rows()
    }

    /// A column of reals or of integers, with NaN where there is no value. `None` if there is no such column. MAILLE
    /// and NOEUD are both numbers and texts.
    ///
    /// ```
    /// let study = souspoint::Study::open_with_model("fixtures/frame.rmed", "fixtures/frame.toml")?;
    /// let sheet = study.integrate(&souspoint::Query::of("DEPL"))?;
    /// assert_eq!(sheet.numbers("INST").unwrap(), [0.5, 1.0]);
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn numbers(&self, column: &str) -> Option<&[f64]> {
        match self.records.column(column)? {
            Entries::Integers(numbers) | Entries::Reals(numbers) | Entries::Labels(_, numbers) => Some(numbers),
            Entries::Texts(_) => None,
        }
    }

    /// A column of text, which is empty where there is no value. `None` if there is no such column.
    ///
    /// ```
    /// let study = souspoint::Study::open_with_model("fixtures/frame.rmed", "fixtures/frame.toml")?;
    /// let sheet = study.integrate(&souspoint::Query::of("DEPL"))?;
    /// assert_eq!(sheet.texts("GROUP_MA").unwrap()[0], "TOUT");
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn texts(&self, column: &str) -> Option<&[String]> {
        match self.records.column(column)? {
            Entries::Texts(texts) | Entries::Labels(texts, _) => Some(texts),
            Entries::Integers(_) | Entries::Reals(_) => None,
        }
    }

    /// All its columns, as [`Results::columns`](crate::Results::columns) gives them.
    ///
    /// ```
    /// let study = souspoint::Study::open_with_model("fixtures/frame.rmed", "fixtures/frame.toml")?;
    /// let sheet = study.integrate(&souspoint::Query::of("DEPL"))?;
    /// assert_eq!(sheet.to_columns()[0].values, souspoint::Values::Reals(vec![0.5, 1.0]));
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn to_columns(&self) -> Vec<Column> {
        self.records.to_columns()
    }

    /// Writes a `.csv`, a `.txt` or a `.parquet`, whole or not at all.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// let study = souspoint::Study::open_with_model("fixtures/frame.rmed", "fixtures/frame.toml")?;
    /// let sheet = study.integrate(&souspoint::Query::of("DEPL"))?;
    /// sheet.write(folder.path().join("means.csv"))?;
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        self.write_with(path, &Style::default())
    }

    /// As [`Sheet::write`], in a style.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// let mut style = souspoint::Style::default();
    /// style.decimal_comma = true;
    /// let study = souspoint::Study::open_with_model("fixtures/frame.rmed", "fixtures/frame.toml")?;
    /// let sheet = study.integrate(&souspoint::Query::of("DEPL"))?;
    /// sheet.write_with(folder.path().join("moyennes.csv"), &style)?;
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn write_with(&self, path: impl AsRef<Path>, style: &Style) -> Result<()> {
        let path = path.as_ref();
        let output = Output::new(path, &[TABLES], style)?;
        let mut outputs = Outputs::new(&self.report);
        outputs.write(path, |file, _| match output.extension {
            #[cfg(feature = "parquet")]
            Extension::Parquet => crate::format::table::write_records(file, &self.records),
            _ => self.records.write_text(&mut BufWriter::new(file), &self.title, style.dialect(true)),
        })?;
        self.report.flushed(outputs.commit())
    }

    /// Writes it as text.
    ///
    /// ```
    /// let study = souspoint::Study::open_with_model("fixtures/frame.rmed", "fixtures/frame.toml")?;
    /// let sheet = study.integrate(&souspoint::Query::of("DEPL"))?;
    /// sheet.print(std::io::stdout(), &Default::default())?;
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn print(&self, mut out: impl Write, style: &Style) -> Result<()> {
        style.check(Extension::Text)?;
        self.records.write_text(&mut out, &self.title, style.dialect(false))
    }
}

/// When a step of a field is. An isolated field has no time.
pub(super) fn stamp_of(field: &Field, step: usize) -> Option<Stamp> {
    (!field.is_timeless()).then(|| field.steps[step].stamp)
}

pub(super) fn add_stamp(records: &mut Records, stamp: Option<Stamp>) {
    records.real("INST", stamp.map_or(f64::NAN, |stamp| stamp.time));
    records.integer("NUME_ORDRE", stamp.map(Stamp::order));
}

pub(super) fn add_position(records: &mut Records, position: [f64; 3]) {
    for (name, coordinate) in ["COOR_X", "COOR_Y", "COOR_Z"].into_iter().zip(position) {
        records.real(name, coordinate);
    }
}

/// Where and when a value is.
#[derive(Clone)]
pub(super) struct Spot {
    pub stamp: Option<Stamp>,
    pub cell: Option<Named>,
    pub node: Option<Named>,
    pub point: Option<i64>,
    pub sub_point: Option<i64>,
    has_sub_points: bool,
    pub position: [f64; 3],
    /// All that, but for the time and the position, in words.
    pub name: String,
}

impl Spot {
    pub fn new(subject: &Subject, labeller: &Labeller, field: &Field, step: usize, entity: u32, label: Label) -> Self {
        let support: &Support = &field.steps[step].support;
        let node = match field.location {
            Location::Nodes => Some(entity),
            Location::CellNodes => Some(subject.placer.mesh.cells.nodes(entity)[label.point]),
            Location::Cells | Location::Points => None,
        };
        let is_in_cell = field.location != Location::Nodes;
        Self {
            stamp: stamp_of(field, step),
            cell: is_in_cell.then(|| labeller.cell(entity)),
            node: node.map(|node| labeller.node(node)),
            point: (field.location == Location::Points).then_some(label.point as i64 + 1),
            sub_point: (is_in_cell || support.has_sub_points()).then_some(label.sub_point as i64 + 1),
            has_sub_points: support.layout(entity).is_some_and(|layout| layout.sub_points > 1),
            position: subject.placer.position(support, entity, label),
            name: subject.placer.row_name(support, entity, label),
        }
    }

    pub fn add_to(&self, records: &mut Records) {
        add_stamp(records, self.stamp);
        records.label("MAILLE", self.cell.as_ref());
        records.label("NOEUD", self.node.as_ref());
        records.integer("POINT", self.point);
        records.integer("SOUS_POINT", self.sub_point);
        add_position(records, self.position);
    }

    /// As in `M9 p1 s18`.
    pub fn short_name(&self) -> String {
        let mut words: Vec<String> = self.cell.iter().chain(&self.node).map(|label| label.name.clone()).collect();
        words.extend(self.point.map(|point| format!("p{point}")));
        words.extend(self.sub_point.filter(|_| self.has_sub_points).map(|sub_point| format!("s{sub_point}")));
        words.join(" ")
    }

    /// The time, for people to read.
    pub fn time(&self) -> String {
        self.stamp.map(|stamp| text::brief(stamp.time)).unwrap_or_default()
    }
}

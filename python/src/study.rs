//! A study: opening or building one, looking at it, and starting its jobs.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use souspoint::{CellType, Input, Location, Query};

use crate::array::{Array, from_bytes};
use crate::errors::checked;
use crate::keywords::Keywords;
use crate::results::{Difference, Manner, Results, Sheet, View};
use crate::settings::{self, PLACE};
use crate::work::{General, Work};

#[pyclass(frozen, module = "souspoint._native")]
pub(crate) struct Study {
    inner: souspoint::Study,
}

impl From<souspoint::Study> for Study {
    fn from(inner: souspoint::Study) -> Self {
        Self { inner }
    }
}

/// The cells of one type.
#[derive(Default)]
struct Block {
    indices: Vec<u32>,
    nodes: Vec<u32>,
    sizes: Vec<u32>,
}

impl Study {
    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        general: General,
        job: impl FnOnce(souspoint::Study) -> souspoint::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let study = self.inner.clone();
        Work::new(general).run(py, move |report| job(study.with_report(report)))
    }

    fn results(
        &self,
        function: &'static str,
        keywords: &Bound<'_, PyDict>,
        job: impl FnOnce(&souspoint::Study, &Query) -> souspoint::Results,
    ) -> PyResult<Results> {
        let mut keywords = Keywords::new(function, keywords)?;
        let query = settings::query(&mut keywords)?;
        Ok(Results { inner: job(&self.inner, &query), manner: Manner::of(keywords)? })
    }

    /// `keywords` has lost those that are the job's own.
    fn figures<T: Send + 'static>(
        &self,
        py: Python<'_>,
        mut keywords: Keywords,
        job: impl FnOnce(souspoint::Study, &Query) -> souspoint::Result<T> + Send + 'static,
    ) -> PyResult<(T, Manner)> {
        let query = settings::query(&mut keywords)?;
        let manner = Manner::of(keywords)?;
        Ok((self.run(py, manner.general, move |study| job(study, &query))?, manner))
    }
}

#[pymethods]
impl Study {
    /// With the keywords that would open it again.
    #[staticmethod]
    fn open<'py>(py: Python<'py>, path: PathBuf, keywords: &Bound<'_, PyDict>) -> PyResult<(Self, Bound<'py, PyDict>)> {
        let mut keywords = Keywords::new("open", keywords)?;
        let options = settings::options(&mut keywords)?;
        let again = settings::keywords_of(py, &options);
        let study = Work::new(keywords.finish()?).run(py, move |report| Input::open(path, report)?.study(&options))?;
        Ok((study.into(), again?))
    }

    #[staticmethod]
    fn from_arrays(py: Python<'_>, nodes: &[u8], blocks: Vec<(String, Bound<'_, PyBytes>)>) -> PyResult<Self> {
        let nodes = from_bytes(nodes, f64::from_ne_bytes);
        let mut cells: Vec<(CellType, Vec<u32>)> = Vec::new();
        for (kind, indices) in blocks {
            cells.push((checked(py, kind.parse())?, from_bytes(indices.as_bytes(), u32::from_ne_bytes)));
        }
        Work::default().run(py, move |report| {
            let cells: Vec<(CellType, &[u32])> = cells.iter().map(|(kind, indices)| (*kind, &indices[..])).collect();
            souspoint::Study::from_arrays(nodes.as_chunks().0, &cells, report).map(Self::from)
        })
    }

    fn with_model(&self, py: Python<'_>, keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let mut keywords = Keywords::new("with_model", keywords)?;
        let options = settings::options(&mut keywords)?;
        self.run(py, keywords.finish()?, move |study| study.with_model(&options).map(Self::from))
    }

    fn with_group(&self, py: Python<'_>, name: String, of: String, members: &[u8]) -> PyResult<Self> {
        let members = from_bytes(members, u32::from_ne_bytes);
        self.run(py, General::default(), move |study| study.with_group(&name, of.parse()?, &members).map(Self::from))
    }

    fn with_field(
        &self,
        py: Python<'_>,
        name: String,
        on: String,
        components: Vec<String>,
        time: Option<f64>,
        values: &[u8],
    ) -> PyResult<Self> {
        let values = from_bytes(values, f64::from_ne_bytes);
        self.run(py, General::default(), move |study| {
            let components: Vec<&str> = components.iter().map(String::as_str).collect();
            study.with_field(&name, on.parse()?, &components, time, &values).map(Self::from)
        })
    }

    fn fields(&self) -> Vec<String> {
        self.inner.fields()
    }

    fn components(&self, py: Python<'_>, field: &str) -> PyResult<Vec<String>> {
        checked(py, self.inner.components(field))
    }

    /// Each with its number and its time.
    fn steps(&self, py: Python<'_>, field: &str) -> PyResult<Vec<(i64, f64)>> {
        let steps = checked(py, self.inner.steps(field))?;
        Ok(steps.iter().map(|step| (if step.step == -1 { step.iteration } else { step.step }, step.time)).collect())
    }

    fn info(&self, py: Python<'_>, json: bool) -> PyResult<String> {
        let info = self.run(py, General::default(), |study| Ok(study.info()))?;
        Ok(if json { info.to_json() } else { info.to_string() })
    }

    fn model_text(&self, py: Python<'_>) -> PyResult<String> {
        self.run(py, General::default(), |study| study.model_text())
    }

    fn nodes(&self) -> Array {
        Array::of_nodes(&self.inner)
    }

    fn cell_counts(&self) -> Vec<(String, usize)> {
        let mut counts: BTreeMap<CellType, usize> = BTreeMap::new();
        for (kind, _) in self.inner.cells() {
            *counts.entry(kind).or_default() += 1;
        }
        counts.into_iter().map(|(kind, count)| (kind.to_string(), count)).collect()
    }

    /// For each type: its name, the index of each cell, their nodes end to end, and how many each has.
    fn cells(&self, py: Python<'_>) -> Vec<(String, Array, Array, Array)> {
        py.detach(|| {
            let mut blocks: BTreeMap<CellType, Block> = BTreeMap::new();
            for (index, (kind, nodes)) in (0..).zip(self.inner.cells()) {
                let block = blocks.entry(kind).or_default();
                block.indices.push(index);
                block.nodes.extend(nodes);
                block.sizes.push(nodes.len() as u32);
            }
            let lent = |(kind, Block { indices, nodes, sizes }): (CellType, Block)| {
                (kind.to_string(), Array::of_indices(indices), Array::of_indices(nodes), Array::of_indices(sizes))
            };
            blocks.into_iter().map(lent).collect()
        })
    }

    fn numbers(&self, py: Python<'_>, of: &str) -> PyResult<Array> {
        checked(py, of.parse().and_then(|of| self.inner.numbers(of)).map(Array::of_indices))
    }

    fn groups(&self, py: Python<'_>, of: &str) -> PyResult<Vec<(String, Array)>> {
        let of: Location = checked(py, of.parse())?;
        let mut groups = Vec::new();
        for name in checked(py, self.inner.groups(of))? {
            groups.push((name.to_owned(), Array::of_indices(checked(py, self.inner.group(name, of))?.iter().copied())));
        }
        Ok(groups)
    }

    fn table(&self, keywords: &Bound<'_, PyDict>) -> PyResult<Results> {
        self.results("table", keywords, souspoint::Study::table)
    }

    fn cloud(&self, keywords: &Bound<'_, PyDict>) -> PyResult<Results> {
        self.results("cloud", keywords, souspoint::Study::cloud)
    }

    fn convert(&self, keywords: &Bound<'_, PyDict>) -> PyResult<Results> {
        self.results("convert", keywords, souspoint::Study::convert)
    }

    /// Here `set` gives the components of the new field.
    fn evaluate(&self, name: &str, keywords: &Bound<'_, PyDict>) -> PyResult<Results> {
        self.results("eval", keywords, |study, query| {
            let mut query = query.clone();
            let formulas = std::mem::take(&mut query.formulas);
            let formulas: Vec<(&str, &str)> = formulas.iter().map(|(name, formula)| (&**name, &**formula)).collect();
            study.evaluate(name, &formulas, &query)
        })
    }

    fn project(&self, target: &Self, keywords: &Bound<'_, PyDict>) -> PyResult<Results> {
        let mut keywords = Keywords::new("project", keywords)?;
        let mut query = settings::query(&mut keywords)?;
        let projection = settings::projection(&mut keywords, &mut query)?;
        Ok(Results { inner: self.inner.project(&target.inner, &projection, &query), manner: Manner::of(keywords)? })
    }

    fn integrate(&self, py: Python<'_>, keywords: &Bound<'_, PyDict>) -> PyResult<Sheet> {
        let mut keywords = Keywords::new("integrate", keywords)?;
        let is_resultant = keywords.flag("resultant")?.unwrap_or_default();
        let about = keywords.one("about", |value| match is_resultant {
            true => value.exactly(PLACE).map(|[about]| about),
            false => Err(value.wrong("nothing, without `resultant=True`")),
        })?;
        let (inner, manner) = self.figures(py, keywords, move |study, query| match is_resultant {
            true => study.resultant(query, about.unwrap_or_default()),
            false => study.integrate(query),
        })?;
        Ok(Sheet { inner, manner })
    }

    fn line(&self, py: Python<'_>, keywords: &Bound<'_, PyDict>) -> PyResult<Sheet> {
        let mut keywords = Keywords::new("line", keywords)?;
        let line = settings::line(&mut keywords)?;
        let (inner, manner) = self.figures(py, keywords, move |study, query| study.line(&line, query))?;
        Ok(Sheet { inner, manner })
    }

    /// The text, and the table.
    fn summary(&self, py: Python<'_>, keywords: &Bound<'_, PyDict>) -> PyResult<(String, Sheet)> {
        let (summary, manner) =
            self.figures(py, Keywords::new("summary", keywords)?, |study, query| study.summary(query))?;
        Ok((summary.to_string(), Sheet { inner: summary.sheet().clone(), manner }))
    }

    fn view(&self, py: Python<'_>, keywords: &Bound<'_, PyDict>) -> PyResult<View> {
        let mut keywords = Keywords::new("view", keywords)?;
        let query = settings::query(&mut keywords)?;
        Ok(View { inner: self.run(py, keywords.finish()?, move |study| study.view(&query).map(Arc::new))? })
    }

    fn diff(&self, py: Python<'_>, other: &Self, keywords: &Bound<'_, PyDict>) -> PyResult<Difference> {
        let other = other.inner.clone();
        let (inner, manner) =
            self.figures(py, Keywords::new("diff", keywords)?, move |study, query| study.diff(&other, query))?;
        Ok(Difference { inner, manner })
    }
}

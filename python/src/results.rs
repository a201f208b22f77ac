//! What jobs give: results to write or to read, small tables, pages, and differences.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use pyo3::prelude::*;
use pyo3::types::PyDict;
use souspoint::{ColumnBatches, Style};

use crate::columns::Columns;
use crate::keywords::Keywords;
use crate::settings;
use crate::study::Study;
use crate::work::{General, Work};

/// The keywords of a job that are about how it is run and written.
#[derive(Clone)]
pub(crate) struct Manner {
    pub style: Style,
    pub general: General,
}

impl Manner {
    /// Takes the last keywords of a job.
    pub fn of(mut keywords: Keywords) -> PyResult<Self> {
        let gives_table = ["table", "summary", "integrate", "line"].contains(&keywords.function);
        let style = if gives_table { settings::table_style } else { settings::style };
        Ok(Self { style: style(&mut keywords, Style::default())?, general: keywords.finish()? })
    }

    fn with(&self, keywords: &Bound<'_, PyDict>) -> PyResult<Self> {
        let mut keywords = Keywords::new("write", keywords)?;
        Ok(Self {
            style: settings::style(&mut keywords, self.style.clone())?,
            general: keywords.finish_from(self.general)?,
        })
    }
}

#[pyclass(frozen, module = "souspoint._native")]
pub(crate) struct Results {
    pub inner: souspoint::Results,
    pub manner: Manner,
}

impl Results {
    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: &Work,
        job: impl FnOnce(souspoint::Results) -> souspoint::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let results = self.inner.clone();
        work.run(py, move |report| job(results.with_report(report)))
    }
}

#[pymethods]
impl Results {
    fn write(&self, py: Python<'_>, path: PathBuf, keywords: &Bound<'_, PyDict>) -> PyResult<()> {
        let Manner { style, general } = self.manner.with(keywords)?;
        self.run(py, &Work::new(general), move |results| results.write_with(path, &style))
    }

    fn columns(&self, py: Python<'_>) -> PyResult<Columns> {
        self.run(py, &Work::new(self.manner.general), |results| results.columns().map(Columns::new))
    }

    fn batches(&self, py: Python<'_>) -> PyResult<Batches> {
        let work = Work::new(self.manner.general);
        let inner = self.run(py, &work, |results| results.column_batches())?;
        Ok(Batches { inner: Arc::new(Mutex::new(inner)), work })
    }

    fn study(&self, py: Python<'_>) -> PyResult<Study> {
        self.run(py, &Work::new(self.manner.general), |results| results.study().map(Study::from))
    }
}

#[pyclass(frozen, module = "souspoint._native")]
pub(crate) struct Batches {
    inner: Arc<Mutex<ColumnBatches>>,
    work: Work,
}

#[pymethods]
impl Batches {
    /// `None` after the last.
    fn take(&self, py: Python<'_>) -> PyResult<Option<Columns>> {
        let batches = Arc::clone(&self.inner);
        self.work.run(py, move |_| {
            let columns = batches.lock().unwrap_or_else(PoisonError::into_inner).next().transpose()?;
            Ok(columns.map(Columns::new))
        })
    }
}

#[pyclass(frozen, module = "souspoint._native")]
pub(crate) struct Sheet {
    pub inner: souspoint::Sheet,
    pub manner: Manner,
}

#[pymethods]
impl Sheet {
    fn write(&self, py: Python<'_>, path: PathBuf, keywords: &Bound<'_, PyDict>) -> PyResult<()> {
        let Manner { style, general } = self.manner.with(keywords)?;
        let sheet = self.inner.clone();
        Work::new(general).run(py, move |_| sheet.write_with(path, &style))
    }

    fn columns(&self, py: Python<'_>) -> PyResult<Columns> {
        let sheet = self.inner.clone();
        Work::new(self.manner.general).run(py, move |_| Ok(Columns::new(sheet.to_columns())))
    }
}

#[pyclass(frozen, module = "souspoint._native")]
pub(crate) struct View {
    pub inner: Arc<souspoint::View>,
}

#[pymethods]
impl View {
    fn html(&self) -> &str {
        self.inner.html()
    }

    fn write(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let view = Arc::clone(&self.inner);
        Work::default().run(py, move |_| view.write(path))
    }
}

#[pyclass(frozen, module = "souspoint._native")]
pub(crate) struct Difference {
    pub inner: souspoint::Difference,
    pub manner: Manner,
}

#[pymethods]
impl Difference {
    fn text(&self) -> String {
        self.inner.to_string()
    }

    fn exceeds(&self, tolerance: f64) -> bool {
        self.inner.exceeds(tolerance)
    }

    fn sheet(&self) -> Sheet {
        // The style that came with the job is for its results.
        Sheet { inner: self.inner.sheet().clone(), manner: Manner { style: Style::default(), ..self.manner } }
    }

    fn results(&self) -> Results {
        Results { inner: self.inner.results().clone(), manner: self.manner.clone() }
    }
}

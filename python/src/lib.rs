//! `souspoint._native`: the public Rust library, as the Python package calls it.
//!
//! The package, in `python/souspoint`, gives the names, the types and the documents. Here keywords become settings,
//! jobs run without the GIL, and columns are lent to NumPy and Arrow.

#[path = "../../src/cli/allocator.rs"]
mod allocator;
mod array;
mod columns;
mod errors;
mod keywords;
mod results;
mod settings;
mod spelling;
mod study;
mod work;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::path::PathBuf;
    use std::process::ExitCode;

    use pyo3::prelude::*;
    use pyo3::types::PyDict;
    use souspoint::{CellType, Input};

    #[pymodule_export]
    use crate::array::Array;
    #[pymodule_export]
    use crate::columns::Columns;
    use crate::errors::checked;
    use crate::keywords::Keywords;
    #[pymodule_export]
    use crate::results::{Batches, Difference, Results, Sheet, View};
    use crate::settings;
    #[pymodule_export]
    use crate::study::Study;
    use crate::work::Work;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command, and returns its exit status.
    #[pyfunction]
    fn run(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        let status = py.detach(|| souspoint::run(arguments));
        (0..=u8::MAX).find(|&code| ExitCode::from(code) == status).unwrap_or(1)
    }

    /// `None` for polygons and polyhedra.
    #[pyfunction]
    fn node_count(py: Python<'_>, kind: &str) -> PyResult<Option<usize>> {
        let kind: CellType = checked(py, kind.parse())?;
        Ok(Some(kind.node_count()).filter(|count| *count > 0))
    }

    #[pyfunction]
    fn info(py: Python<'_>, path: PathBuf, json: bool, keywords: &Bound<'_, PyDict>) -> PyResult<String> {
        let mut keywords = Keywords::new("info", keywords)?;
        let mesh = keywords.text("mesh")?;
        let work = Work::new(keywords.finish()?);
        let info = work.run(py, move |report| Input::open(path, report)?.info(mesh.as_deref()))?;
        Ok(if json { info.to_json() } else { info.to_string() })
    }

    #[pyfunction]
    fn convert(py: Python<'_>, input: PathBuf, output: PathBuf, keywords: &Bound<'_, PyDict>) -> PyResult<()> {
        let mut keywords = Keywords::new("convert", keywords)?;
        let query = settings::query(&mut keywords)?;
        let mut options = settings::options(&mut keywords)?;
        options.fields =
            query.fields.iter().filter(|name| query.tensors.iter().all(|(made, _)| made != *name)).cloned().collect();
        let style = settings::style(&mut keywords, Default::default())?;
        let work = Work::new(keywords.finish()?);
        work.run(py, move |report| Input::open(input, report)?.convert(&options, &query, output, &style))
    }

    #[pyfunction]
    fn paraview_plugin(py: Python<'_>, output: PathBuf, command: Option<PathBuf>) -> PyResult<()> {
        Work::default().run(py, move |report| souspoint::write_paraview_plugin(output, command.as_deref(), report))
    }
}

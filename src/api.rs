//! The library's public face.

use std::path::Path;
use std::sync::{Arc, Mutex};

use crate::base::error::Result;
use crate::base::report::{Event, Report, lock};
use crate::field::Location;
use crate::study::{self, ModelOptions, Selection, Styles, View};

/// A result or a mesh, and the model that places its sub-points.
///
/// A field is named in full, or by an end that only it has: `SIEF_ELGA` finds `RESU____SIEF_ELGA`.
pub struct Study {
    inner: study::Study,
    warnings: Arc<Mutex<Vec<String>>>,
}

/// One Gauss point or sub-point at one step. Numbers start at 1, as in code_aster.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Point<'a> {
    /// NUME_ORDRE, or -1 for a field without steps.
    pub step: i64,
    /// INST.
    pub time: f64,
    /// The number of the cell.
    pub cell: usize,
    /// POINT.
    pub point: usize,
    /// SOUS_POINT.
    pub sub_point: usize,
    /// X, Y and Z.
    pub position: [f64; 3],
    /// In the order of [`Study::components`], and NaN where there is none.
    pub values: &'a [f64],
}

impl Study {
    /// Opens a MED, VTK, Gmsh or `.mail` file that holds one mesh.
    ///
    /// Without a model, sub-points stand at their Gauss point unless the file stores their sections.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::new(path.as_ref(), &ModelOptions::default())
    }

    /// As [`Study::open`], with a model file or the study's `.comm`.
    pub fn open_with_model(path: impl AsRef<Path>, model: impl AsRef<Path>) -> Result<Self> {
        Self::new(path.as_ref(), &ModelOptions { model: Some(model.as_ref().to_owned()), ..ModelOptions::default() })
    }

    fn new(path: &Path, options: &ModelOptions) -> Result<Self> {
        let warnings = Arc::new(Mutex::new(Vec::new()));
        let kept = Arc::clone(&warnings);
        let report = Report::new(move |event| {
            if let Event::Warning(message) = event {
                lock(&kept).push(message.to_owned());
            }
        });
        Ok(Self { inner: study::Study::open(path, options, &report)?, warnings })
    }

    /// The full names of the fields.
    ///
    /// ```
    /// let study = souspoint::Study::open("fixtures/frame.rmed")?;
    /// assert_eq!(study.fields(), ["RESU____DEPL", "RESU____SIEF_ELGA"]);
    /// assert_eq!(study.components("DEPL")?[..3], ["DX", "DY", "DZ"]);
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn fields(&self) -> Vec<String> {
        let mut names: Vec<String> = self.inner.dataset.fields.iter().map(|field| field.name.clone()).collect();
        names.dedup();
        names
    }

    /// The names of a field's components.
    pub fn components(&self, field: &str) -> Result<Vec<String>> {
        Ok(self.inner.named(&[field.to_owned()])?[0]
            .components
            .iter()
            .map(|component| component.name.clone())
            .collect())
    }

    /// Calls `visit` with each point of a field, by step, cell, point and sub-point.
    ///
    /// A field that is not stored at Gauss points is interpolated there. Values are read a batch at a time.
    pub fn for_each_point(&self, field: &str, mut visit: impl FnMut(Point<'_>)) -> Result<()> {
        let field = study::rows_of_table(&self.inner, &view(Some(field)), Some(Location::Points))?;
        let (placer, mut positions, mut values) = (&self.inner.placer, Vec::new(), Vec::new());
        for step in &field.steps {
            let (reader, support) = (step.open()?, &step.support);
            for cells in (0..support.batches().len()).map(|batch| support.batch(batch)) {
                placer.positions(support, cells, &mut positions);
                reader.read_into(cells, &mut values)?;
                let labels =
                    support.layouts(cells).flat_map(|(cell, layout)| layout.labels().map(move |label| (cell, label)));
                for (((cell, (point, sub_point)), &position), values) in
                    labels.zip(&positions).zip(values.chunks_exact(step.width))
                {
                    let cell = placer.mesh.cell_labels.number(cell) as usize;
                    visit(Point {
                        step: step.stamp.number,
                        time: step.stamp.time,
                        cell,
                        point: point + 1,
                        sub_point: sub_point + 1,
                        position,
                        values,
                    });
                }
            }
        }
        Ok(())
    }

    /// Writes every field at every point, as `souspoint cloud` does, to a `.vtu` or a `.pvd`.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("cloud.pvd");
    /// let study = souspoint::Study::open_with_model("fixtures/frame.rmed", "fixtures/frame.toml")?;
    /// study.write_cloud(&path)?;
    /// assert!(study.warnings().is_empty());
    /// # Ok::<(), souspoint::Error>(())
    /// ```
    pub fn write_cloud(&self, path: impl AsRef<Path>) -> Result<()> {
        study::cloud(&self.inner, &view(None), path.as_ref(), &Styles::default())
    }

    /// Writes a field, or with `None` the points alone, as `souspoint table` does, to a `.csv` or a `.parquet`.
    pub fn write_table(&self, field: Option<&str>, path: impl AsRef<Path>) -> Result<()> {
        let view = View { no_fields: field.is_none(), ..view(field) };
        study::table(&self.inner, &view, None, Some(path.as_ref()), &Styles::default())
    }

    /// Everything that was lost, assumed or doubtful so far. Read these before trusting the numbers.
    pub fn warnings(&self) -> Vec<String> {
        self.inner.report.flush();
        lock(&self.warnings).clone()
    }
}

fn view(field: Option<&str>) -> View {
    View {
        selection: Selection { fields: field.into_iter().map(str::to_owned).collect(), ..Selection::default() },
        ..View::default()
    }
}

//! Opening any input, and choosing among its meshes.

use std::path::{Path, PathBuf};

use super::detect::{self, Format};
use super::{Load, gmsh, mail, med, points, vtk};
use crate::base::error::{Context, Error, Result, bail};
use crate::base::report::Report;
use crate::base::{names, text};
use crate::model::Dataset;

/// An open file. A mesh is read when it is chosen, and the values of a MED field when they are used.
pub(crate) struct Contents {
    /// For people, as in `MED 4.1.0`.
    pub format: String,
    path: PathBuf,
    meshes: Vec<(String, Load)>,
}

impl Contents {
    pub fn open(path: &Path, report: &Report) -> Result<Self> {
        report.reading(path);
        let open = || {
            let whole = |format: &str, mut dataset: Dataset| {
                if dataset.mesh.name.is_empty() {
                    std::sync::Arc::make_mut(&mut dataset.mesh).name =
                        path.file_stem().unwrap_or_default().to_string_lossy().into();
                }
                (format.to_owned(), vec![(dataset.mesh.name.clone(), Box::new(|| Ok(dataset)) as Load)])
            };
            Ok(match detect::detect(path)? {
                Format::Med => med::read(path, report)?,
                Format::Mail => whole(
                    "code_aster mesh",
                    Dataset::new(mail::read(&text::decode(std::fs::read(path)?)?, report)?, Vec::new()),
                ),
                Format::Gmsh => whole("Gmsh", gmsh::read(&text::narrow(std::fs::read(path)?), report)?),
                Format::VtkXml => ("VTK XML".to_owned(), vtk::read_xml(path, report)?),
                Format::VtkLegacy => {
                    whole("legacy VTK", vtk::read_legacy(&text::narrow(std::fs::read(path)?), report)?)
                }
                Format::Csv => whole("CSV of points", points::read(std::fs::read(path)?, report)?),
            })
        };
        let opened: Result<_> = open();
        let (format, meshes) = opened.map_err(Error::in_file).at(|| path.display())?;
        Ok(Self { format, path: path.to_owned(), meshes })
    }

    /// The mesh of that name, or every mesh.
    pub fn load(mut self, name: Option<&str>, report: &Report) -> Result<Vec<Dataset>> {
        if let Some(name) = name {
            let position = names::find("mesh", name, &self.names(), report).at(|| self.path.display())?;
            self.meshes = vec![self.meshes.swap_remove(position)];
        }
        self.meshes.into_iter().map(|(_, load)| load().at(|| self.path.display())).collect()
    }

    /// The mesh of that name, or the only one. `option` is how the user would choose.
    pub fn load_one(self, name: Option<&str>, option: &str, report: &Report) -> Result<Dataset> {
        if name.is_none() && self.meshes.len() > 1 {
            bail!(Ambiguous:
                "{}: there are {} meshes; choose one with {option}: {}",
                self.path.display(),
                self.meshes.len(),
                names::list(self.names())
            );
        }
        Ok(self.load(name, report)?.remove(0))
    }

    pub fn names(&self) -> Vec<&str> {
        self.meshes.iter().map(|(name, _)| name.as_str()).collect()
    }
}

/// A text input that is not a mesh.
pub(crate) fn read_text(path: &Path, report: &Report) -> Result<String> {
    report.reading(path);
    detect::start_of(path).and_then(|_| text::decode(std::fs::read(path)?)).at(|| path.display())
}

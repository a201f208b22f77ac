//! Opening any input, and choosing among its meshes.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::detect::{self, Format};
use super::hdf5::Group;
use super::listing::{ListedMesh, Listing};
use super::source::{self, Source};
use super::{abaqus, gmsh, mail, med, points, unv, vtk};
use crate::base::error::{Context, Error, Result, bail};
use crate::base::report::Report;
use crate::base::{names, text};
use crate::model::Dataset;

/// An open file. A mesh is read when it is chosen, and values when they are used, if the format allows.
pub(crate) struct Contents {
    /// For people, as in `MED 4.1.0`.
    pub format: String,
    path: PathBuf,
    meshes: Vec<ListedMesh>,
}

fn list(path: &Path, report: &Report) -> Result<Listing> {
    let bytes = || source::read_whole(path);
    let listing = |format: &str, meshes| Ok(Listing { format: format.to_owned(), meshes });
    let (format, mut dataset) = match detect::detect(path)? {
        Format::Hdf5 => {
            let root = Group::open(path, med::NAMED_BY_USERS)?;
            if root.has(vtk::HDF_ROOT) {
                return listing("VTKHDF", vtk::read_hdf(&root, path, report)?);
            }
            return med::read(root, path, report);
        }
        Format::VtkXml => return listing("VTK XML", vtk::read(path, Format::VtkXml, report)?),
        Format::VtkLegacy => return listing("legacy VTK", vtk::read(path, Format::VtkLegacy, report)?),
        Format::VtkSeries => return listing("VTK series", vtk::read(path, Format::VtkSeries, report)?),
        Format::Xdmf => return listing("XDMF", vtk::read_xdmf(path, report)?),
        Format::Abaqus => ("Abaqus", abaqus::read(path, report)?),
        Format::Unv => ("I-DEAS universal", unv::read(&Source::open(path)?, report)?),
        Format::Mail => ("code_aster mesh", mail::read(text::decode(bytes()?)?, report)?),
        Format::Gmsh => ("Gmsh", gmsh::read(&Source::open(path)?, report)?),
        Format::Csv => ("CSV of points", points::read(bytes()?, report)?),
    };
    if dataset.mesh.name.is_empty() {
        Arc::make_mut(&mut dataset.mesh).name = path.file_stem().unwrap_or_default().to_string_lossy().into();
    }
    listing(format, vec![ListedMesh::ready(dataset)])
}

impl Contents {
    pub fn open(path: &Path, report: &Report) -> Result<Self> {
        report.reading(path);
        let Listing { format, meshes } = list(path, report).map_err(Error::in_file).at(|| path.display())?;
        Ok(Self { format, path: path.to_owned(), meshes })
    }

    /// The mesh of that name, or every mesh.
    pub fn load(mut self, name: Option<&str>, report: &Report) -> Result<Vec<Dataset>> {
        if let Some(name) = name {
            let position = names::find("mesh", name, &self.names(), report).at(|| self.path.display())?;
            self.meshes = vec![self.meshes.swap_remove(position)];
        }
        self.meshes.into_iter().map(|mesh| (mesh.load)().at(|| self.path.display())).collect()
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
        self.meshes.iter().map(|mesh| mesh.name.as_str()).collect()
    }
}

/// A text input that is not a mesh.
pub(crate) fn read_text(path: &Path, report: &Report) -> Result<String> {
    report.reading(path);
    detect::start_of(path).and_then(|_| text::decode(std::fs::read(path)?)).at(|| path.display())
}

//! MED, SALOME's format: versions 2.2 to 5 are read, and 3.0 to 4.0 written.
//!
//! Arrays are flat and component-major: every x and then every y, every first node and then every second.

mod cell_reader;
mod cut;
mod field_reader;
mod field_writer;
mod geometry;
mod localisation;
mod mesh_reader;
mod mesh_writer;
mod outline;
mod structural;
#[cfg(test)]
mod tests;
mod values;

pub(crate) use cut::cut_short;

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use self::structural::Sections;
use super::detect;
use super::hdf5::Attribute::Integer;
use super::hdf5::{Group, NewFile};
use super::listing::{ListedMesh, Listing};
use crate::base::choice::choices;
use crate::base::conventions::Conventions;
use crate::base::error::{Context, Result, bail, ensure};
use crate::base::names;
use crate::base::report::Report;
use crate::element::CellType;
use crate::mesh::Ranks;
use crate::model::{Dataset, MedOrigin};

/// The groups whose children have names that may be in Latin-1.
pub(super) const NAMED_BY_USERS: &[&str] = &["FAS/*/*", "ENS_MAA/*/FAS/*", "CHA", "PROFILS", "GAUSS"];

pub(super) fn read(root: Group, path: &Path, report: &Report) -> Result<Listing> {
    let root = Rc::new(root);
    let version = version(&root, report)?;
    let solver = solver_version(&root);
    let meshes: Vec<String> =
        root.optional_group("ENS_MAA")?.iter().flat_map(Group::children).map(str::to_owned).collect();
    ensure!(!meshes.is_empty(), "the file holds no mesh; fields can only be read from the file that holds theirs");
    let fields = field_reader::list(&root)?;
    let orphans: Vec<&str> =
        fields.iter().filter(|field| !meshes.contains(&field.mesh)).map(|field| field.name.as_str()).collect();
    if !orphans.is_empty() {
        report.warn(format!("fields whose mesh is not in the file are left out: {}", names::list(orphans)));
    }
    let list = |name: &String| {
        let listed = name.clone();
        let root = Rc::clone(&root);
        let name = name.clone();
        let path = path.to_owned();
        let report = report.clone();
        let fields: Vec<String> =
            fields.iter().filter(|field| field.mesh == name).map(|field| field.name.clone()).collect();
        let load = move || {
            let stored = mesh_reader::read(&root, &name, !fields.is_empty(), &report).at(|| format!("mesh {name}"))?;
            let (fields, sections) = field_reader::read(&root, &path, &stored, &fields, &report)?;
            let origin = MedOrigin {
                is_from_solver: solver.is_some() || stored.mesh.description.contains("CODE_ASTER"),
                conventions: solver.and_then(Conventions::of_version),
                is_numbered: stored.is_numbered,
                has_rival_sections: matches!(sections, Sections::Rival),
            };
            let sections = match sections {
                Sections::One(model) => Some(*model),
                Sections::None | Sections::Rival => None,
            };
            let is_result = origin.is_from_solver && origin.is_numbered || sections.is_some();
            let newer_ranks = Arc::new(if is_result { Ranks::default() } else { stored.newer_ranks() });
            Ok(Dataset { sections, med: Some(origin), newer_ranks, ..Dataset::new(Arc::new(stored.mesh), fields) })
        };
        ListedMesh::new(listed, load)
    };
    Ok(Listing { format: format!("MED {version}"), meshes: meshes.iter().map(list).collect() })
}

/// Whether a file is HDF5 and has fields, or is too damaged to say that it has none.
pub(crate) fn may_hold_fields(path: &Path) -> bool {
    let has_fields = || -> Result<bool> {
        let fields = Group::open(path, &["CHA"])?.optional_group("CHA")?;
        Ok(fields.is_some_and(|fields| fields.children().next().is_some()))
    };
    detect::start_of(path).is_ok_and(|start| detect::is_hdf5(&start)) && has_fields().unwrap_or(true)
}

/// The major version of the code_aster that signed the file, as in `CODE_ASTER - 18.01.08 - ...`.
fn solver_version(root: &Group) -> Option<u32> {
    let signature = root.text("descripteur de fichier").ok()?;
    let version = signature.strip_prefix("CODE_ASTER")?.trim_start_matches([' ', '-']);
    version.split('.').next()?.parse().ok()
}

fn version(root: &Group, report: &Report) -> Result<String> {
    let Some(general) = root.optional_group("INFOS_GENERALES")? else {
        if root.has("ENS_MAA") {
            bail!("found MED 2.1, which is too old; convert it with SALOME's `medimport`");
        }
        bail!("found an HDF5 file that is not MED: it holds {}", names::list(root.children().chain(["no mesh"])));
    };
    let major = general.integer("MAJ")?;
    let minor = general.integer("MIN")?;
    ensure!(
        (major, minor) >= (2, 2),
        "found MED {major}.{minor}, which is too old; convert it with SALOME's `medimport`"
    );
    if major > 5 {
        report.warn(format!("MED {major}.{minor} is newer than any version tested, and is read as 5.0"));
    }
    Ok(format!("{major}.{minor}.{}", general.optional_integer("REL")?.unwrap_or(0)))
}

/// The version that a MED file is labelled with. The layout is the same for all.
///
/// ```
/// assert_eq!(souspoint::MedVersion::default().to_string(), "3.3");
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MedVersion {
    /// 3.0.
    V30,
    /// 3.3.
    #[default]
    V33,
    /// 4.0.
    V40,
}

choices!(MedVersion, "MED version", { V30 = "3.0", V33 = "3.3", V40 = "4.0" });

impl MedVersion {
    /// This version, or the first that has all the types of cell. The MED library refuses a file that claims less.
    fn fit_for(self, datasets: &[Dataset], report: &Report) -> Self {
        let has_penta18 = |dataset: &Dataset| dataset.mesh.cells.kinds().contains(&CellType::Penta18);
        if self != Self::V30 || !datasets.iter().any(has_penta18) {
            return self;
        }
        report.warn("MED 3.0 has no PENTA18, so the file is labelled 3.3");
        Self::V33
    }
}

pub(crate) fn write(path: &Path, datasets: &[Dataset], version: MedVersion, report: &Report) -> Result<()> {
    let version = version.fit_for(datasets, report);
    let file = NewFile::create(path)?;
    let root = file.root();
    let [major, minor] = [[3, 0], [3, 3], [4, 0]][version as usize];
    root.group("INFOS_GENERALES", &[("MAJ", Integer(major)), ("MIN", Integer(minor)), ("REL", Integer(0))])?;
    let meshes = root.group("ENS_MAA", &[])?;
    let families = root.group("FAS", &[])?;
    let names = geometry::OBJECT_NAME.fit(
        "mesh",
        &datasets.iter().map(|dataset| &dataset.mesh.name).collect::<Vec<_>>(),
        report,
    );
    for (dataset, name) in datasets.iter().zip(&names) {
        mesh_writer::write(&meshes, &families, &dataset.mesh, name, report)?;
        if dataset.sections.is_some() {
            report.warn(
                "structural elements are flattened: the values at sub-points are kept, but not the sections; \
                 <<model_text>> saves those from the original file",
            );
        }
    }
    field_writer::write(root, datasets, &names, report)?;
    file.close()
}

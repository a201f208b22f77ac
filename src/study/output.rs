//! Writing a result in the format that the output's name asks for.

use std::path::Path;
use std::sync::Arc;

use super::Style;
use super::style::refuse;
use super::subject::Subject;
use crate::base::error::{Result, ensure};
use crate::base::names::{self, Legal};
use crate::base::report::{Remark, Report};
use crate::cloud::Cloud;
use crate::field::{Field, Location};
use crate::format::loader::{self, Load};
use crate::format::output::Outputs;
use crate::format::table::{self, Table};
use crate::format::{Appender, Extension, abaqus, gmsh, mail, med, unv, vtk};
use crate::model::Dataset;

pub(super) const VTK: &[Extension] = Extension::VTK;
pub(super) const TABLES: &[Extension] = &[Extension::Text, Extension::Parquet];
pub(super) const WITH_FIELDS: &[Extension] = &[
    Extension::Med,
    Extension::Vtu,
    Extension::Pvd,
    Extension::Vtk,
    Extension::VtkHdf,
    Extension::Xdmf,
    Extension::Gmsh,
];
/// Those that hold a mesh and its groups, and no field.
pub(super) const BARE: &[Extension] = &[Extension::Mail, Extension::Abaqus, Extension::Unv];
pub(super) const LOADER: &[Extension] = &[Extension::Loader];

/// An output whose name and style have been checked, before any long work.
pub(super) struct Output<'a> {
    path: &'a Path,
    pub extension: Extension,
    style: &'a Style,
}

impl<'a> Output<'a> {
    pub fn new(path: &'a Path, allowed: &[&[Extension]], style: &'a Style) -> Result<Self> {
        let allowed = allowed.concat();
        // IMPR_TABLE's files have no extension of their own.
        let is_printed = style.format.is_some() && allowed.contains(&Extension::Text) && !Extension::is_of_data(path);
        let extension = if is_printed { Extension::Text } else { Extension::of(path, &allowed)? };
        let is_built = extension != Extension::Parquet || cfg!(feature = "parquet");
        ensure!(is_built, Usage: "cannot write {}: this build lacks the feature `parquet`", path.display());
        style.check(extension)?;
        Ok(Self { path, extension, style })
    }

    /// Only MED takes several.
    pub fn meshes(&self, datasets: &[Dataset], report: &Report) -> Result<()> {
        refuse("solid", self.style.solid, "clouds")?;
        if let Some(dataset) = datasets.iter().find(|dataset| !dataset.labels.is_empty()) {
            let columns = names::list(dataset.labels.iter().map(|(name, _)| name));
            report.warn(format!("columns that only a table keeps are left out: {columns}"));
        }
        let path = self.path;
        let version = self.style.med_version.unwrap_or_default();
        let mut outputs = Outputs::new(report);
        match self.extension {
            Extension::Med => {
                outputs.write(path, |_, temporary| med::write(temporary, datasets, version, report))?;
                if datasets.iter().all(|dataset| dataset.fields.is_empty()) && med::may_hold_fields(path) {
                    let spare = outputs.keep_old(path)?;
                    let spare = spare.file_name().unwrap_or_default().display();
                    let path = path.display();
                    report.warn(format!("{path} held fields, and now holds none; the old file is kept as {spare}"));
                }
            }
            Extension::Mail => outputs.write(path, |file, _| mail::write(Appender::new(file), &datasets[0], report))?,
            Extension::Gmsh => {
                let version = self.style.gmsh_version.unwrap_or_default();
                outputs.write(path, |file, _| gmsh::write(Appender::new(file), &datasets[0], version, report))?
            }
            Extension::Abaqus => {
                outputs.write(path, |file, _| abaqus::write(Appender::new(file), &datasets[0], report))?
            }
            Extension::Unv => outputs.write(path, |file, _| unv::write(Appender::new(file), &datasets[0], report))?,
            _ => vtk::write_mesh(&mut outputs, path, &datasets[0], self.style.for_vtk())?,
        }
        outputs.commit()
    }

    /// The first cloud takes the output's name, and each other one adds its field's to it.
    pub fn clouds(&self, subject: &Subject, clouds: &[Cloud]) -> Result<()> {
        const FILE_NAME: Legal = Legal { bytes: 80, character: |c| c.is_alphanumeric() || "_-".contains(c) };
        let Subject { placer, report, .. } = subject;
        refuse("discontinuous", self.style.discontinuous, "meshes")?;
        if self.style.solid {
            for cloud in clouds {
                subject.check_areas(&cloud.support, "their pieces are as wide as the gaps between them");
            }
        }
        let names: Vec<&String> = clouds.iter().map(|cloud| &cloud.name).collect();
        let names = FILE_NAME.fit("file", &names, &Report::default());
        let extension = self.path.extension().unwrap_or_default().to_string_lossy();
        let mut outputs = Outputs::new(report);
        for (rank, (cloud, name)) in clouds.iter().zip(names).enumerate() {
            let mut path = self.path.to_owned();
            if rank > 0 {
                path.set_extension(format!("{name}.{extension}"));
                let remark = format!("written to {}, having other points", path.display());
                for field in cloud.fields.iter().filter(|field| !clouds[0].has_field(&field.name)) {
                    report.note_of(&field.name, Remark::is(&remark));
                }
            }
            vtk::write_cloud(&mut outputs, &path, placer, cloud, self.style.for_vtk())?;
        }
        outputs.commit()
    }

    pub fn table(&self, subject: &Subject, field: Field) -> Result<()> {
        let Subject { dataset, placer, report, .. } = subject;
        let table = Table { placer, field: &field, labels: &dataset.labels };
        let mut outputs = Outputs::new(report);
        outputs.write(self.path, |file, _| match self.extension {
            #[cfg(feature = "parquet")]
            Extension::Parquet => table::write_parquet(file, &table, report),
            _ => table::write_text(&mut Appender::new(file), &table, self.style.dialect(true), report),
        })?;
        outputs.commit()
    }

    pub fn loader(&self, subject: &Subject, loads: &[Load]) -> Result<()> {
        let Subject { placer, report, .. } = subject;
        let mut outputs = Outputs::new(report);
        outputs.write(self.path, |file, _| loader::write(Appender::new(file), placer, loads, report))?;
        outputs.commit()
    }

    /// New fields on a subject's mesh: as clouds when all are on points, or else with the mesh.
    pub fn fields(&self, subject: &Subject, mut dataset: Dataset) -> Result<()> {
        if self.extension.is_vtk() && dataset.fields.iter().all(|field| field.location == Location::Points) {
            return self.clouds(subject, &subject.placer.clouds(&dataset.fields, None, &subject.report)?);
        }
        if self.extension == Extension::Med {
            point_to_loader(&dataset.fields, &subject.report);
        }
        // In a file with fields, the numbers of cells are taken for code_aster's, and a mesher's are not those.
        let mesh = &dataset.mesh;
        let would_mislead = mesh.cell_labels.mesher_numbers.is_some() && mesh.node_labels.mesher_numbers.is_none();
        if would_mislead && self.extension == Extension::Med {
            Arc::make_mut(&mut dataset.mesh).cell_labels.mesher_numbers = None;
        }
        self.meshes(&[dataset], &subject.report)
    }
}

fn point_to_loader(fields: &[Field], report: &Report) {
    for field in fields {
        if field.location == Location::Points && field.has_command_variable() {
            let remark = "on points, where code_aster reads no command variable from MED; for AFFE_VARC, write a \
                          loader, whose name ends in .py";
            report.note_of(&field.name, Remark::is(remark));
        }
    }
}

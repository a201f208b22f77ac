//! From meshes and clouds to files: one `.vtu` or `.vtk`, or a `.pvd` and its series.

use std::fmt::Write as _;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::cloud_plan::{self, Labels};
use super::numbers::Kind;
use super::plan::Plan;
use super::xml_writer::{self, Spool};
use super::{COUNTED, legacy_writer, mesh_plan, xml};
use crate::base::error::{Context, Result, bail};
use crate::base::parallel;
use crate::base::report::{Remark, Report, lock};
use crate::cloud::{Cloud, Placer, Solid};
use crate::field::{self, Field, Location, Snapshot};
use crate::format::output::{Outputs, folder_of};
use crate::format::{Extension, arrays};
use crate::model::Dataset;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Encoding {
    #[default]
    Raw,
    Compressed,
    Ascii,
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Style {
    pub encoding: Encoding,
    pub is_float32: bool,
    /// In a mesh, cells get their own nodes, so that ELNO values are not averaged.
    pub is_discontinuous: bool,
    /// In a cloud, rows are drawn as pieces of the structure.
    pub is_solid: bool,
}

impl Style {
    fn real(self) -> Kind {
        if self.is_float32 { Kind::F32 } else { Kind::F64 }
    }
}

pub(crate) fn write_mesh(outputs: &mut Outputs, path: &Path, dataset: &Dataset, style: Style) -> Result<()> {
    let report = outputs.report;
    let original = &dataset.mesh;
    arrays::warn_of_labels(original, "VTK", report);
    let mesh = if style.is_discontinuous { Arc::new(original.explode()?) } else { Arc::clone(original) };
    let originals = style.is_discontinuous.then(|| Arc::new(original.cells.connectivity().to_vec()));
    let on_mesh = |field: Field| match (field.location, &originals) {
        (Location::Nodes, Some(originals)) => field::extract(&field, originals),
        (Location::CellNodes, Some(_)) => field::explode(&field, original),
        (Location::CellNodes, None) => {
            report
                .note_of(&field.name, Remark::is("averaged at the nodes; <<discontinuous>> keeps each cell's values"));
            field::average_at_nodes(&field, original, report)
        }
        _ => Ok(field),
    };
    let fields =
        dataset.fields.iter().map(|field| field::per_cell_or_node(field, report)).collect::<Result<Vec<_>>>()?;
    let fields: Vec<Field> = fields.into_iter().flatten().map(on_mesh).collect::<Result<_>>()?;
    write_snapshots(outputs, path, &fields, style, |snapshot| mesh_plan::plan(&mesh, snapshot, style.real(), report))
}

pub(crate) fn write_cloud(
    outputs: &mut Outputs,
    path: &Path,
    placer: &Placer,
    cloud: &Cloud,
    style: Style,
) -> Result<()> {
    let report = outputs.report;
    let labels = Labels::new(placer, &cloud.support);
    let solid = style.is_solid.then(|| Solid::new(placer, &cloud.support));
    write_snapshots(outputs, path, &cloud.fields, style, |snapshot| match &solid {
        Some(solid) => cloud_plan::pieces(&labels, solid, cloud, snapshot, style.real(), report),
        None => cloud_plan::vertices(&labels, cloud, snapshot, style.real(), report),
    })
}

fn write_snapshots<'a>(
    outputs: &mut Outputs,
    path: &Path,
    fields: &[Field],
    style: Style,
    plan: impl Fn(&Snapshot) -> Plan<'a> + Sync,
) -> Result<()> {
    let report = outputs.report;
    let extension = Extension::of(path, &[Extension::Vtu, Extension::Pvd, Extension::Vtk])?;
    if extension == Extension::Vtk && style.encoding == Encoding::Compressed {
        bail!(Usage: "a legacy .vtk cannot be compressed; write a .vtu");
    }
    if extension == Extension::Vtk && fields.iter().any(|field| field.width() > 1) {
        report.note("a legacy .vtk shows no names of components in ParaView; a .vtu does");
    }
    let write = |(file, temporary): &(File, PathBuf), path: &Path, snapshot: &Snapshot, is_followed: bool| {
        let plan = plan(snapshot);
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let report = if is_followed { report } else { &Report::default() };
        let spool = || Spool::new(&plan, folder_of(temporary), &name, report);
        let written = match style.encoding {
            encoding if extension == Extension::Vtk => {
                spool().and_then(|spool| legacy_writer::write(&spool, file, encoding == Encoding::Ascii))
            }
            Encoding::Raw => xml_writer::write_raw(&plan, file, &name, report),
            Encoding::Compressed => spool().and_then(|spool| spool.write_compressed(file, report)),
            Encoding::Ascii => spool().and_then(|spool| spool.write_ascii(file)),
        };
        written.at(|| format!("writing {}", path.display()))
    };
    if extension != Extension::Pvd {
        return write(&outputs.create(path)?, path, &field::last_snapshot(fields, report), true);
    }

    let snapshots = field::snapshots(fields);
    let has_repeats = snapshots.windows(2).any(|pair| pair[0].stamp.time == pair[1].stamp.time);
    if has_repeats {
        report.warn("some steps share a time, which ParaView cannot show; the series counts its files from 0 instead");
    }
    let mark = if has_repeats { format!(" {COUNTED}=\"1\"") } else { String::new() };
    let mut list = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n\
         <Collection{mark}>\n"
    );
    let name = |rank: usize| format!("{}_{rank:04}.vtu", path.file_stem().unwrap_or_default().to_string_lossy());
    let shared = Mutex::new(&mut *outputs);
    let progress = report.progress("series", snapshots.len());
    parallel::side_by_side(snapshots.len(), |rank| {
        let path = path.with_file_name(name(rank));
        let created = lock(&shared).create(&path)?;
        write(&created, &path, &snapshots[rank], snapshots.len() == 1).map(|()| progress.advance())
    })?;
    for (rank, snapshot) in snapshots.iter().enumerate() {
        let time = if has_repeats { rank as f64 } else { snapshot.stamp.time };
        let _ = writeln!(list, "<DataSet timestep=\"{time:?}\" part=\"0\" file=\"{}\"/>", xml::escape(&name(rank)));
    }
    outputs.write(path, |mut file, _| Ok(file.write_all((list + "</Collection>\n</VTKFile>\n").as_bytes())?))
}

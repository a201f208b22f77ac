//! From meshes and clouds to files: one step in a file, a `.pvd` and its files, or a whole series in one.

use std::fmt::Write as _;
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::cloud_plan::{self, Labels};
use super::numbers::Kind;
use super::plan::{Dialect, Plan};
use super::rounds::{self, Rounds};
use super::spool::Spool;
use super::{COUNTED, hdf, legacy_writer, mesh_plan, xdmf, xml_writer};
use crate::base::choice::choices;
use crate::base::error::{Context, Result, bail};
use crate::base::names::Legal;
use crate::base::parallel;
use crate::base::report::{Remark, Report, lock};
use crate::cloud::{Cloud, Placer, Solid};
use crate::field::{self, Field, Location, Snapshot};
use crate::format::output::{Outputs, folder_of};
use crate::format::{Appender, Extension, bare, xml};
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
    pub wedges: WedgeOrder,
}

/// The order of a linear wedge's nodes in VTK, which changed with version 9.7. In the other order, ParaView draws
/// wedges as usual, but finds their volumes negative.
///
/// ```
/// assert_eq!("older".parse::<souspoint::WedgeOrder>()?, souspoint::WedgeOrder::Older);
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum WedgeOrder {
    /// That of VTK 9.7 and later, which is code_aster's.
    #[default]
    Newer,
    /// That of VTK 9.6 and earlier.
    Older,
}

choices!(WedgeOrder, "wedge order", { Newer = "newer", Older = "older" });

impl Style {
    fn dialect(self, path: &Path) -> Result<Dialect> {
        let extension = Extension::of(path, Extension::VTK)?;
        let is_in_hdf5 = matches!(extension, Extension::VtkHdf | Extension::Xdmf);
        match self.encoding {
            Encoding::Compressed if extension == Extension::Vtk => {
                bail!(Usage: "a legacy .vtk cannot be compressed; write a .vtu")
            }
            Encoding::Ascii if is_in_hdf5 => bail!(Usage: "<<ascii>> applies only to .vtu, .pvd and .vtk"),
            _ => {}
        }
        let character = if is_in_hdf5 { |c| xml::is_allowed(c) && c != '/' } else { xml::is_allowed };
        Ok(Dialect {
            real: if self.is_float32 { Kind::F32 } else { Kind::F64 },
            names: Legal { bytes: 240, character },
            has_older_wedges: self.wedges == WedgeOrder::Older,
            is_plain: extension == Extension::Xdmf,
        })
    }
}

pub(crate) fn write_mesh(outputs: &mut Outputs, path: &Path, dataset: &Dataset, style: Style) -> Result<()> {
    let report = outputs.report;
    let dialect = style.dialect(path)?;
    let original = &dataset.mesh;
    bare::warn_of_labels(original, "VTK", report);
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
    write_snapshots(outputs, path, &fields, style, |snapshot| mesh_plan::plan(&mesh, snapshot, dialect, report))
}

pub(crate) fn write_cloud(
    outputs: &mut Outputs,
    path: &Path,
    placer: &Placer,
    cloud: &Cloud,
    style: Style,
) -> Result<()> {
    let report = outputs.report;
    let dialect = style.dialect(path)?;
    let labels = Labels::new(placer, &cloud.support);
    let solid = style.is_solid.then(|| Solid::new(placer, &cloud.support));
    write_snapshots(outputs, path, &cloud.fields, style, |snapshot| match &solid {
        Some(solid) => cloud_plan::pieces(&labels, solid, cloud, snapshot, dialect, report),
        None => cloud_plan::vertices(&labels, cloud, snapshot, dialect, report),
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
    let extension = Extension::of(path, Extension::VTK)?;
    if matches!(extension, Extension::Vtk | Extension::VtkHdf) && fields.iter().any(|field| field.width() > 1) {
        let format = if extension == Extension::Vtk { "a legacy .vtk" } else { "VTKHDF" };
        report.note(format!("{format} shows no names of components in ParaView; a .vtu does"));
    }
    let is_compressed = style.encoding == Encoding::Compressed;
    match extension {
        Extension::VtkHdf => return hdf::write(outputs, path, &Rounds::new(fields, &plan, report), is_compressed),
        Extension::Xdmf => return xdmf::write(outputs, path, &Rounds::new(fields, &plan, report), is_compressed),
        _ => {}
    }
    let write = |(file, temporary): &(File, PathBuf), path: &Path, snapshot: &Snapshot, is_followed: bool| {
        let plan = plan(snapshot);
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let report = if is_followed { report } else { &Report::default() };
        let spool = || Spool::new(&plan, folder_of(temporary), &name, report);
        let in_turn = || file.try_clone().map(Appender::new);
        let written = match style.encoding {
            encoding if extension == Extension::Vtk => {
                spool().and_then(|spool| legacy_writer::write(&spool, in_turn()?, encoding == Encoding::Ascii))
            }
            Encoding::Raw => xml_writer::write_raw(&plan, file, &name, report),
            Encoding::Compressed => spool().and_then(|spool| spool.write_compressed(file, report)),
            Encoding::Ascii => spool().and_then(|spool| spool.write_ascii(in_turn()?)),
        };
        written.at(|| format!("writing {}", path.display()))
    };
    if extension != Extension::Pvd {
        return write(&outputs.create(path)?, path, &field::last_snapshot(fields, report), true);
    }

    let snapshots = field::snapshots(fields);
    let has_repeats = rounds::must_count(&snapshots, report);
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
        write(&created, &path, &snapshots[rank], snapshots.len() == 1)?;
        progress.advance()
    })?;
    for (rank, snapshot) in snapshots.iter().enumerate() {
        let time = if has_repeats { rank as f64 } else { snapshot.stamp.time };
        let _ = writeln!(list, "<DataSet timestep=\"{time:?}\" part=\"0\" file=\"{}\"/>", xml::escape(&name(rank)));
    }
    outputs.write(path, |mut file, _| Ok(file.write_all((list + "</Collection>\n</VTKFile>\n").as_bytes())?))
}

//! Writing a result in the format that the output's name asks for.

use std::io::BufWriter;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::Study;
use crate::base::error::{Error, Result};
use crate::base::names::{self, Legal};
use crate::base::report::{Remark, Report};
use crate::cloud::Cloud;
use crate::field::{Field, Location};
use crate::format::output::Outputs;
use crate::format::table::{self, Dialect, Layout, Table};
use crate::format::vtk::{self, Encoding, Style};
use crate::format::{Extension, gmsh, mail, med};
use crate::model::Dataset;

#[derive(Default, Clone, clap::Args)]
#[command(next_help_heading = "VTK output")]
pub(crate) struct VtkOptions {
    /// Compress the arrays with zlib
    #[arg(long, conflicts_with = "ascii")]
    pub compress: bool,
    /// Write the arrays as text
    #[arg(long)]
    pub ascii: bool,
    /// Write reals in single precision, which is enough for viewing
    #[arg(long)]
    pub float32: bool,
    /// In a mesh, give each cell its own nodes, so that ELNO values are not averaged
    #[arg(long)]
    pub discontinuous: bool,
    /// In a cloud, draw each point as its piece of the shell, pipe or beam
    #[arg(long)]
    pub solid: bool,
}

#[derive(Default, Clone, clap::Args)]
#[command(next_help_heading = "Table output")]
pub(crate) struct TableOptions {
    /// The layout of a table [default: csv]
    #[arg(long, ignore_case = true)]
    pub format: Option<Layout>,
    /// Between columns: one character, or `tab`
    /// [default: a comma; `;` with --decimal-comma; a blank in IMPR_TABLE's layouts]
    #[arg(long, value_name = "CHARACTER", value_parser = separator)]
    pub separator: Option<u8>,
    /// Write 1,5 for 1.5, as French spreadsheets want
    #[arg(long)]
    pub decimal_comma: bool,
    /// Digits after the point in IMPR_TABLE's layouts [default: 5]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(0..=17))]
    pub digits: Option<u8>,
}

#[derive(Default, Clone, clap::Args)]
#[command(next_help_heading = "MED output")]
pub(crate) struct MedOptions {
    /// The version that the file is labelled with [default: 3.3]
    #[arg(long, value_name = "VERSION")]
    pub med_version: Option<med::Version>,
}

fn separator(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        [byte] if b",;|:!&\t ".contains(byte) => Ok(*byte),
        _ => Err("expected one of , ; | : ! & a blank, or `tab`"),
    }
}

/// The options of every format. Those of a format that is not being written are refused.
#[derive(Default, Clone, clap::Args)]
pub(crate) struct Styles {
    #[command(flatten)]
    pub vtk: VtkOptions,
    #[command(flatten)]
    pub table: TableOptions,
    #[command(flatten)]
    pub med: MedOptions,
}

pub(super) const VTK: &[Extension] = &[Extension::Vtu, Extension::Pvd, Extension::Vtk];
pub(super) const TABLES: &[Extension] = &[Extension::Text, Extension::Parquet];
pub(super) const MESHES: &[Extension] =
    &[Extension::Med, Extension::Vtu, Extension::Pvd, Extension::Vtk, Extension::Gmsh];

/// An output whose name and options have been checked, before any long work.
pub(super) struct Output<'a> {
    /// `None` is the standard output.
    path: Option<&'a Path>,
    pub extension: Extension,
    styles: &'a Styles,
}

fn refuse(options: &[(&str, bool)], owner: &str) -> Result<()> {
    options
        .iter()
        .find(|(_, is_given)| *is_given)
        .map_or(Ok(()), |(name, _)| Err(Error::usage(format_args!("{name} applies only to {owner}"))))
}

impl<'a> Output<'a> {
    pub fn new(path: Option<&'a Path>, allowed: &[&[Extension]], styles: &'a Styles) -> Result<Self> {
        let (Styles { vtk, table, med }, allowed) = (styles, allowed.concat());
        let path = path.filter(|path| *path != "-" || !allowed.contains(&Extension::Text));
        let extension = match path {
            // IMPR_TABLE's files have no extension of their own.
            Some(path) if table.format.is_some() => Extension::of(path, &allowed)
                .or_else(|error| if Extension::is_known(path) { Err(error) } else { Ok(Extension::Text) })?,
            Some(path) => Extension::of(path, &allowed)?,
            None => Extension::Text,
        };
        if !VTK.contains(&extension) {
            let given = [
                ("--compress", vtk.compress),
                ("--ascii", vtk.ascii),
                ("--float32", vtk.float32),
                ("--discontinuous", vtk.discontinuous),
                ("--solid", vtk.solid),
            ];
            refuse(&given, "VTK output")?;
        }
        if extension != Extension::Text {
            refuse(
                &[
                    ("--format", table.format.is_some()),
                    ("--separator", table.separator.is_some()),
                    ("--decimal-comma", table.decimal_comma),
                ],
                "tables of text",
            )?;
        }
        refuse(
            &[("--digits", table.digits.is_some() && table.format.unwrap_or_default() == Layout::Csv)],
            "--format tableau and aster",
        )?;
        refuse(&[("--med-version", med.med_version.is_some() && extension != Extension::Med)], "MED output")?;
        let is_aster = table.format == Some(Layout::Aster);
        refuse(
            &[
                ("--separator", is_aster && table.separator.is_some_and(|byte| byte != b' ')),
                ("--decimal-comma", is_aster && table.decimal_comma),
            ],
            "--format csv and tableau",
        )?;
        refuse(
            &[("--decimal-comma", table.decimal_comma && table.separator == Some(b','))],
            "a separator other than the comma",
        )?;
        Ok(Self { path, extension, styles })
    }

    pub fn is_table(&self) -> bool {
        TABLES.contains(&self.extension)
    }

    pub fn is_vtk(&self) -> bool {
        VTK.contains(&self.extension)
    }

    fn style(&self) -> Style {
        let VtkOptions { compress, ascii, float32, discontinuous, solid } = self.styles.vtk;
        let encoding = if compress {
            Encoding::Compressed
        } else if ascii {
            Encoding::Ascii
        } else {
            Encoding::Raw
        };
        Style { encoding, is_float32: float32, is_discontinuous: discontinuous, is_solid: solid }
    }

    fn commit(&self, report: &Report, write: impl FnOnce(&mut Outputs, &Path) -> Result<()>) -> Result<()> {
        let mut outputs = Outputs::new(report);
        write(&mut outputs, self.path.unwrap_or(Path::new("-")))?;
        outputs.commit()
    }

    /// Only MED takes several.
    pub fn meshes(&self, datasets: &[Dataset], report: &Report) -> Result<()> {
        refuse(&[("--solid", self.styles.vtk.solid)], "clouds")?;
        if let Some(dataset) = datasets.iter().find(|dataset| !dataset.labels.is_empty()) {
            report.warn(format!(
                "columns that only a table keeps are left out: {}",
                names::list(dataset.labels.iter().map(|(name, _)| name))
            ));
        }
        self.commit(report, |outputs, path| match self.extension {
            Extension::Med => outputs.write(path, |_, temporary| {
                med::write(temporary, datasets, self.styles.med.med_version.unwrap_or_default(), report)
            }),
            Extension::Mail => outputs.write(path, |file, _| mail::write(BufWriter::new(file), &datasets[0], report)),
            Extension::Gmsh => outputs.write(path, |file, _| gmsh::write(BufWriter::new(file), &datasets[0], report)),
            _ => vtk::write_mesh(outputs, path, &datasets[0], self.style()),
        })
    }

    /// The first cloud takes the output's name, and each other one adds its field's to it.
    pub fn clouds(&self, study: &Study, clouds: &[Cloud]) -> Result<()> {
        const FILE_NAME: Legal = Legal { bytes: 80, character: |c| c.is_alphanumeric() || "_-".contains(c) };
        let Study { placer, report, .. } = study;
        refuse(&[("--discontinuous", self.styles.vtk.discontinuous)], "meshes")?;
        if self.styles.vtk.solid {
            for cloud in clouds {
                study.check_areas(&cloud.support, "their pieces are as wide as the gaps between them");
            }
        }
        let names =
            FILE_NAME.fit("file", &clouds.iter().map(|cloud| &cloud.name).collect::<Vec<_>>(), &Report::silent());
        self.commit(report, |outputs, first| {
            for (rank, (cloud, name)) in clouds.iter().zip(names).enumerate() {
                let extension = format!("{name}.{}", first.extension().unwrap_or_default().to_string_lossy());
                let path: PathBuf = if rank == 0 { first.to_owned() } else { first.with_extension(extension) };
                if rank > 0 {
                    let remark = format!("written to {}, having other points", path.display());
                    for field in cloud.fields.iter().filter(|field| !clouds[0].has_field(&field.name)) {
                        report.note_of(&field.name, Remark::is(&remark));
                    }
                }
                vtk::write_cloud(outputs, &path, placer, cloud, self.style())?;
            }
            Ok(())
        })
    }

    pub fn table(&self, table: &Table, report: &Report) -> Result<()> {
        let TableOptions { format, separator, decimal_comma, digits } = self.styles.table;
        let layout = format.unwrap_or_default();
        let usual = if layout != Layout::Csv {
            b' '
        } else if decimal_comma {
            b';'
        } else {
            b','
        };
        let dialect = Dialect {
            layout,
            separator: separator.unwrap_or(usual),
            has_decimal_comma: decimal_comma,
            digits: digits.unwrap_or(5).into(),
        };
        if self.path.is_none() {
            return table::write_text(std::io::stdout(), table, dialect, report);
        }
        self.commit(report, |outputs, path| {
            outputs.write(path, |file, _| match self.extension {
                Extension::Parquet => table::write_parquet(file, table, report),
                _ => table::write_text(BufWriter::new(file), table, dialect, report),
            })
        })
    }

    /// New fields on a study's mesh: as a table, as clouds when all are on points, or else with the mesh.
    pub fn fields(&self, study: &Study, mut fields: Vec<Field>, has_old_fields: bool) -> Result<()> {
        let Study { dataset, placer, report, .. } = study;
        if self.is_table() {
            return self.table(&Table { placer, field: fields.swap_remove(0), labels: &dataset.labels }, report);
        }
        if self.is_vtk() && fields.iter().all(|field| field.location == Location::Points) {
            return self.clouds(study, &placer.clouds(&fields, None, report)?);
        }
        let mut written =
            Dataset { fields, sections: dataset.sections.clone().filter(|_| has_old_fields), ..dataset.clone() };
        // In a file with fields, the numbers of cells are taken for code_aster's, and a mesher's are not those.
        if written.mesh.cell_labels.mesher_numbers.is_some()
            && self.extension == Extension::Med
            && written.mesh.node_labels.mesher_numbers.is_none()
        {
            Arc::make_mut(&mut written.mesh).cell_labels.mesher_numbers = None;
        }
        self.meshes(&[written], report)
    }
}

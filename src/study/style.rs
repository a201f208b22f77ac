//! How an output is laid out, as plain data.

use crate::base::error::{Result, bail, ensure};
use crate::field::Variable;
use crate::format::Extension;
use crate::format::gmsh::GmshVersion;
use crate::format::med::MedVersion;
use crate::format::table::{Dialect, TableFormat};
use crate::format::vtk::{self, Encoding, WedgeOrder};

/// How a file is written. Its name gives the format, and the settings of any other format are refused.
///
/// ```
/// use souspoint::{Query, Study, Style};
///
/// let mut style = Style::default();
/// style.decimal_comma = true;
/// let mut text = Vec::new();
/// Study::open("fixtures/frame.rmed")?.table(&Query::of("DEPL")).print(&mut text, &style)?;
/// assert!(text.starts_with(b"RESULTAT;NOM_CHAM;INST"));
/// # Ok::<(), souspoint::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Style {
    /// VTK: compresses the arrays with zlib.
    pub compress: bool,
    /// VTK: writes the arrays as text.
    pub ascii: bool,
    /// VTK: writes reals in single precision, which is enough for viewing.
    pub float32: bool,
    /// VTK meshes: gives each cell its own nodes, so that ELNO values are not averaged.
    pub discontinuous: bool,
    /// VTK clouds: draws each point as its piece of the shell, pipe or beam.
    pub solid: bool,
    /// VTK: the order of a linear wedge's nodes. The default is that of VTK 9.7.
    pub wedge_order: Option<WedgeOrder>,
    /// Tables of text: their layout. The default is CSV.
    pub format: Option<TableFormat>,
    /// Tables of text: one of `, ; | : ! &`, a blank or a tab.
    pub separator: Option<char>,
    /// Tables of text: writes 1,5 for 1.5, as French spreadsheets want. A CSV file then starts with a byte order mark,
    /// and so does printed CSV that has accents.
    pub decimal_comma: bool,
    /// IMPR_TABLE's layouts: the digits after the point, up to 17. The default is 5.
    pub digits: Option<u8>,
    /// MED: the version that the file is labelled with. The default is 3.3.
    pub med_version: Option<MedVersion>,
    /// Gmsh: the format. The default is 4.1, and code_aster reads 2.2.
    pub gmsh_version: Option<GmshVersion>,
    /// Loaders: the command variable that the field is. By default, its names tell.
    pub variable: Option<Variable>,
}

pub(super) fn refuse(setting: &str, is_given: bool, owner: &str) -> Result<()> {
    ensure!(!is_given, Usage: "<<{setting}>> applies only to {owner}");
    Ok(())
}

impl Style {
    pub(super) fn check(&self, extension: Extension) -> Result<()> {
        if !extension.is_vtk() {
            refuse("compress", self.compress, "VTK output")?;
            refuse("ascii", self.ascii, "VTK output")?;
            refuse("float32", self.float32, "VTK output")?;
            refuse("discontinuous", self.discontinuous, "VTK output")?;
            refuse("solid", self.solid, "VTK output")?;
            refuse("wedge_order", self.wedge_order.is_some(), "VTK output")?;
        }
        if extension != Extension::Text {
            refuse("format", self.format.is_some(), "tables of text")?;
            refuse("separator", self.separator.is_some(), "tables of text")?;
            refuse("decimal_comma", self.decimal_comma, "tables of text")?;
        }
        let format = self.format.unwrap_or_default();
        refuse("digits", self.digits.is_some() && format == TableFormat::Csv, "<<format tableau>> and aster")?;
        refuse("med_version", self.med_version.is_some() && extension != Extension::Med, "MED output")?;
        refuse("gmsh_version", self.gmsh_version.is_some() && extension != Extension::Gmsh, "Gmsh output")?;
        refuse("variable", self.variable.is_some() && extension != Extension::Loader, "a loader, which ends in .py")?;
        if format == TableFormat::Aster {
            let has_separator = self.separator.is_some_and(|separator| separator != ' ');
            refuse("separator", has_separator, "<<format csv>> and tableau")?;
            refuse("decimal_comma", self.decimal_comma, "<<format csv>> and tableau")?;
        }
        let has_two_commas = self.decimal_comma && self.separator == Some(',');
        refuse("decimal_comma", has_two_commas, "a separator other than the comma")?;

        ensure!(!(self.compress && self.ascii), Usage: "give <<compress>> or <<ascii>>, not both");
        ensure!(self.digits.is_none_or(|digits| digits <= 17), Usage: "<<digits>> must be at most 17");
        if let Some(separator) = self.separator.filter(|separator| !",;|:!&\t ".contains(*separator)) {
            bail!(Usage: "<<separator>> is {separator:?}, expected one of , ; | : ! & a blank or a tab");
        }
        Ok(())
    }

    pub(super) fn for_vtk(&self) -> vtk::Style {
        let encoding = match self {
            Self { compress: true, .. } => Encoding::Compressed,
            Self { ascii: true, .. } => Encoding::Ascii,
            _ => Encoding::Raw,
        };
        vtk::Style {
            encoding,
            is_float32: self.float32,
            is_discontinuous: self.discontinuous,
            is_solid: self.solid,
            wedges: self.wedge_order.unwrap_or_default(),
        }
    }

    pub(super) fn dialect(&self, is_for_file: bool) -> Dialect {
        let format = self.format.unwrap_or_default();
        let usual = match format {
            TableFormat::Csv if self.decimal_comma => ';',
            TableFormat::Csv => ',',
            _ => ' ',
        };
        Dialect {
            format,
            separator: self.separator.unwrap_or(usual) as u8,
            has_decimal_comma: self.decimal_comma,
            digits: self.digits.unwrap_or(5).into(),
            is_for_file,
        }
    }
}

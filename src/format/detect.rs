//! Recognising a file by what it holds.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::base::error::{Result, bail, ensure};
use crate::base::{names, text};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    Med,
    Mail,
    Gmsh,
    VtkXml,
    VtkLegacy,
    Csv,
}

const HDF5: &[u8] = b"\x89HDF\r\n\x1a\n";

/// Opens an input, naming the usual things that are there instead of one.
pub(super) fn start_of(path: &Path) -> Result<Vec<u8>> {
    ensure!(!path.is_dir(), Io: "found a folder, expected a file");
    ensure!(std::fs::metadata(path)?.is_file(), Io: "found a pipe or a device, expected an ordinary file");
    let mut start = Vec::new();
    File::open(path)?.take(1 << 16).read_to_end(&mut start)?;
    ensure!(!start.is_empty(), "the file is empty");
    ensure!(
        !start.starts_with(b"version https://git-lfs"),
        "found a Git LFS pointer, not the file it stands for; run `git lfs pull`"
    );
    Ok(start)
}

pub(super) fn detect(path: &Path) -> Result<Format> {
    let start = start_of(path)?;
    if [0, 512, 1024, 2048, 4096].iter().any(|&at| start.get(at..).is_some_and(|rest| rest.starts_with(HDF5))) {
        return Ok(Format::Med);
    }
    ensure!(
        !start.starts_with(b"\x89HDF"),
        "found an HDF5 file that is cut short, or was damaged by a transfer in text mode"
    );
    ensure!(
        !start.starts_with(b"\x1f\x8b") && !start.starts_with(b"PK\x03\x04"),
        "found a compressed archive; unpack it first"
    );
    let start = text::narrow(start);
    let upper = text::guess(&start).trim_start().to_uppercase();
    ensure!(!upper.is_empty(), "the file is empty, apart from blanks");
    let lines = || upper.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
    let opens_section = |line: &str| {
        let word = line.split([' ', '\t', '%']).next().unwrap_or_default();
        ["TITRE", "COOR_1D", "COOR_2D", "COOR_3D", "FINSF"].contains(&word)
    };
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    Ok(match () {
        () if upper.starts_with("# VTK") || upper.starts_with("#\tVTK") => Format::VtkLegacy,
        () if upper.starts_with('<') && upper.contains("<VTKFILE") => Format::VtkXml,
        () if upper.starts_with("$MESHFORMAT") || upper.starts_with("$COMMENTS") => Format::Gmsh,
        () if upper.starts_with("$NOD") => bail!("found Gmsh's format 1, expected 2.2 or 4.1; save it again with Gmsh"),
        () if upper.starts_with("<!DOCTYPE HTML") || upper.starts_with("<HTML") => {
            bail!("found a web page, not the file it offers")
        }
        // A stray zero byte is left to the text's reader, which gives its line.
        () if 100 * memchr::memchr_iter(0, &start).count() > start.len() + 100 => {
            bail!("found binary data of no known format, expected MED, VTK, Gmsh, .mail or CSV")
        }
        () if extension == "csv" => Format::Csv,
        () if lines().any(opens_section) || extension == "mail" => Format::Mail,
        () if upper.contains("DEBUT(") || upper.contains("AFFE_MODELE") => {
            bail!("found a command file, expected a mesh; give it to <<model>>")
        }
        () if super::points::is_table(&upper) => Format::Csv,
        () => {
            let first = text::guess(&start).lines().map(str::trim).find(|line| !line.is_empty()).map(names::excerpt);
            bail!(
                "found text that starts `{}`, expected MED, VTK, Gmsh, .mail or a CSV of X, Y, Z",
                first.unwrap_or_default()
            )
        }
    })
}

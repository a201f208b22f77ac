//! Recognising a file by what it holds.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::{output, points};
use crate::base::error::{Result, bail, ensure};
use crate::base::{names, text};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    /// MED or VTKHDF.
    Hdf5,
    Mail,
    Gmsh,
    VtkXml,
    VtkLegacy,
    VtkSeries,
    Xdmf,
    Abaqus,
    Unv,
    Csv,
}

const KNOWN: &str = "MED, VTK, XDMF, Gmsh, .inp, .unv, .mail or a CSV of X, Y, Z";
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

/// A file that another one names.
pub(super) fn beside(list: &Path, name: &str) -> PathBuf {
    let folder = output::folder_of(list);
    Some(folder.join(name)).filter(|path| path.exists()).unwrap_or_else(|| folder.join(name.replace('\\', "/")))
}

pub(super) fn is_hdf5(start: &[u8]) -> bool {
    [0, 512, 1024, 2048, 4096].iter().any(|&at| start.get(at..).is_some_and(|rest| rest.starts_with(HDF5)))
}

pub(super) fn detect(path: &Path) -> Result<Format> {
    let start = start_of(path)?;
    if is_hdf5(&start) {
        return Ok(Format::Hdf5);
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
    let upper = text::guess(&start).trim_start().to_ascii_uppercase();
    ensure!(!upper.is_empty(), "the file is empty, apart from blanks");
    if let Some(format) = by_signature(&upper)? {
        return Ok(format);
    }
    // A stray zero byte is left to the text's reader, which gives its line.
    let is_binary = 100 * memchr::memchr_iter(0, &start).count() > start.len() + 100;
    ensure!(!is_binary, "found binary data of no known format, expected {KNOWN}");

    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    if extension == "csv" {
        return Ok(Format::Csv);
    }
    if extension == "inp" && upper.starts_with('*') || upper.split(['\n', '\r']).any(opens_abaqus_card) {
        return Ok(Format::Abaqus);
    }
    if extension == "mail" || upper.split(['\n', '\r']).any(opens_mail_section) {
        return Ok(Format::Mail);
    }
    let has_commands = upper.contains("DEBUT(") || upper.contains("AFFE_MODELE");
    ensure!(!has_commands, "found a command file, expected a mesh; give it to <<model>>");
    if points::is_table(&upper) {
        return Ok(Format::Csv);
    }
    let text = text::guess(&start);
    let first = names::excerpt(text.lines().map(str::trim).find(|line| !line.is_empty()).unwrap_or_default());
    bail!("found text that starts `{first}`, expected {KNOWN}")
}

/// The formats of text that say what they are in their first words, here in upper case.
fn by_signature(upper: &str) -> Result<Option<Format>> {
    let starts = |words: &[&str]| words.iter().any(|word| upper.starts_with(word));
    if starts(&["# VTK", "#\tVTK"]) {
        return Ok(Some(Format::VtkLegacy));
    }
    if starts(&["<"]) && upper.contains("<VTKFILE") {
        return Ok(Some(Format::VtkXml));
    }
    if starts(&["<"]) && upper.contains("<XDMF") {
        return Ok(Some(Format::Xdmf));
    }
    if starts(&["{"]) && upper.contains("\"FILES\"") {
        return Ok(Some(Format::VtkSeries));
    }
    let mut lines = upper.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
    if lines.next() == Some("-1") && lines.next().is_some_and(|line| line.parse::<u16>().is_ok()) {
        return Ok(Some(Format::Unv));
    }
    ensure!(!starts(&["<!DOCTYPE HTML", "<HTML"]), "found a web page, not the file it offers");
    Ok(starts(&["$MESHFORMAT", "$COMMENTS", "$NOD", "$NOE"]).then_some(Format::Gmsh))
}

fn opens_abaqus_card(line: &str) -> bool {
    let keyword = line.split(',').next().unwrap_or_default().trim();
    ["*HEADING", "*NODE", "*PART", "*INCLUDE"].contains(&keyword)
}

fn opens_mail_section(line: &str) -> bool {
    let word = line.trim().split([' ', '\t', '%']).next().unwrap_or_default();
    ["TITRE", "COOR_1D", "COOR_2D", "COOR_3D", "FINSF"].contains(&word)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn detected(bytes: &[u8]) -> Result<Format> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, bytes).unwrap();
        detect(file.path())
    }

    #[test]
    fn a_file_is_known_by_its_contents() {
        assert_eq!(detected(HDF5).unwrap(), Format::Hdf5);
        assert_eq!(detected(b"% mesh\r coor_3d\r").unwrap(), Format::Mail);
        assert_eq!(detected(b"\n$MeshFormat").unwrap(), Format::Gmsh);
        assert_eq!(detected(b"<?xml version='1.0'?><VTKFile>").unwrap(), Format::VtkXml);
        assert_eq!(detected(b"\xef\xbb\xbf# vtk DataFile").unwrap(), Format::VtkLegacy);
        assert_eq!(detected(b"** mesh\n*Node, nset=all\n").unwrap(), Format::Abaqus);
        assert_eq!(detected(b"    -1\r\n  2411\r\n").unwrap(), Format::Unv);
        assert_eq!(detected(b"<?xml version='1.0'?><Xdmf>").unwrap(), Format::Xdmf);
        assert_eq!(detected(b"{ \"files\": [").unwrap(), Format::VtkSeries);
        assert_eq!(detected(b"x;y\n1;2").unwrap(), Format::Csv);
    }

    #[test]
    fn what_is_there_instead_is_named() {
        for (bytes, said) in [
            (&HDF5[..5], "cut short"),
            (b" \n", "empty"),
            (b"\x1f\x8b\x08", "archive"),
            (b"DEBUT()", "command file"),
            (b"<html>", "web page"),
            (b"hello", "starts `hello`"),
        ] {
            let message = detected(bytes).unwrap_err().to_string();
            assert!(message.contains(said), "{message}");
        }
    }
}

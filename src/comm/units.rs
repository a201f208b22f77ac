//! The file behind a logical unit, as the study's `.export` says.

use std::path::{Path, PathBuf};

use crate::base::error::{Result, bail};
use crate::base::report::Report;
use crate::format::output::folder_of;
use crate::format::read_text;

/// The last part of a path of any system.
fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\', ':']).next().unwrap_or(path)
}

/// Each line `F type path flags unit`, as its path and its unit. A path may hold blanks.
fn files(export: &str) -> Vec<(&str, &str)> {
    fn entry(line: &str) -> Option<(&str, &str)> {
        let (_, rest) = line.trim().strip_prefix('F')?.trim_start().split_once(char::is_whitespace)?;
        let (rest, unit) = rest.rsplit_once(char::is_whitespace)?;
        Some((rest.trim_end().rsplit_once(char::is_whitespace)?.0.trim(), unit))
    }
    export.lines().filter_map(entry).collect()
}

pub(super) fn find(comm: &Path, unit: usize, report: &Report) -> Result<PathBuf> {
    let folder = folder_of(comm);
    let is_export = |path: &PathBuf| {
        path.is_file()
            && (path.extension().is_some_and(|end| end.eq_ignore_ascii_case("export")) || path.ends_with("export"))
    };
    let mut paths: Vec<PathBuf> =
        std::fs::read_dir(folder)?.filter_map(|entry| Some(entry.ok()?.path())).filter(is_export).collect();
    if paths.iter().any(|path| path.file_stem() == comm.file_stem()) {
        paths.retain(|path| path.file_stem() == comm.file_stem());
    }
    let exports = paths.iter().map(|path| read_text(path, report)).collect::<Result<Vec<_>>>()?;
    let is_ours =
        |files: &Vec<(&str, &str)>| exports.len() == 1 || files.iter().any(|(path, _)| comm.ends_with(file_name(path)));
    let listed = exports.iter().map(|export| files(export)).filter(is_ours).flatten();
    let mut listed: Vec<&str> = listed.filter(|(_, number)| number.parse() == Ok(unit)).map(|(path, _)| path).collect();
    listed.dedup();
    let hint = format!("give it with <<units {unit}=FILE>>");
    match listed[..] {
        // The study may have been moved since it ran.
        [path] => match [folder.join(path), folder.join(file_name(path))].into_iter().find(|path| path.is_file()) {
            Some(found) => Ok(found),
            None => bail!("the .export gives {path} for UNITE={unit}, and there is no such file; {hint}"),
        },
        [] => bail!("no .export beside the command file says which file UNITE={unit} is; {hint}"),
        _ => bail!("the .export files beside the command file disagree on UNITE={unit}; {hint}"),
    }
}

//! code_aster's `.export`, which lists the files of a run in lines such as `F mmed mesh.med D 20`.

use std::path::Path;

/// One file of a run.
#[cfg(feature = "comm")]
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Entry {
    /// As it was on the machine that ran the study.
    pub path: String,
    pub unit: usize,
    pub is_command_file: bool,
    /// The run reads it. It may also write it.
    pub is_read: bool,
    pub is_written: bool,
}

pub(crate) fn is_named_so(path: &Path) -> bool {
    path.extension().is_some_and(|end| end.eq_ignore_ascii_case("export")) || path.ends_with("export")
}

/// Its other lines are settings of the run.
#[cfg(feature = "comm")]
pub(crate) fn entries(text: &str) -> Vec<Entry> {
    text.lines().filter_map(Entry::parse).collect()
}

#[cfg(feature = "comm")]
impl Entry {
    /// A path may hold blanks.
    fn parse(line: &str) -> Option<Self> {
        let (kind, rest) = line.trim().strip_prefix('F')?.trim_start().split_once(char::is_whitespace)?;
        let (rest, unit) = rest.rsplit_once(char::is_whitespace)?;
        let (path, flags) = rest.trim_end().rsplit_once(char::is_whitespace)?;
        Some(Self {
            path: path.trim().to_owned(),
            unit: unit.parse().ok()?,
            is_command_file: kind == "comm",
            is_read: flags.contains('D'),
            is_written: flags.contains('R'),
        })
    }

    /// The last part of its path, on any system.
    pub fn file_name(&self) -> &str {
        self.path.rsplit(['/', '\\', ':']).next().unwrap_or(&self.path)
    }
}

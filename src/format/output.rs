//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use crate::base::error::{Context, Result, ensure};
use crate::base::report::Report;
use crate::base::temporary::{self, Temporary};

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// All that one job writes. Nothing takes its name before [`Outputs::commit`].
pub(crate) struct Outputs<'a> {
    pub report: &'a Report,
    pending: Vec<(Temporary, PathBuf)>,
}

impl<'a> Outputs<'a> {
    pub fn new(report: &'a Report) -> Self {
        Self { report, pending: Vec::new() }
    }

    /// Calls `fill` with an empty file, and its path, that will become `path`.
    pub fn write(&mut self, path: &Path, fill: impl FnOnce(File, &Path) -> Result<()>) -> Result<()> {
        let (file, temporary) = self.create(path)?;
        fill(file, &temporary).at(|| format!("writing {}", path.display()))
    }

    pub fn create(&mut self, path: &Path) -> Result<(File, PathBuf)> {
        let mut create = || {
            ensure!(!self.report.has_read(path), Unsuitable: "it is one of the inputs; choose another name");
            ensure!(folder_of(path).is_dir(), Io: "there is no folder {}", folder_of(path).display());
            // A link is followed, so that it still leads to the output.
            let destination = path.canonicalize().unwrap_or_else(|_| path.to_owned());
            let existing = match fs::metadata(&destination) {
                Err(error) if error.kind() == std::io::ErrorKind::NotFound => None,
                found => Some(found?),
            };
            ensure!(existing.as_ref().is_none_or(fs::Metadata::is_file), Io: "it exists, and is not an ordinary file");
            let is_read_only = existing.as_ref().is_some_and(|file| file.permissions().readonly());
            ensure!(!is_read_only, Io: "it exists, and is read-only");
            let (temporary, file) = Temporary::new(folder_of(&destination))?;
            existing.map(|existing| file.set_permissions(existing.permissions())).transpose()?;
            let created = (file, temporary.path().to_owned());
            self.pending.push((temporary, destination));
            Ok(created)
        };
        create().at(|| format!("cannot write {}", path.display()))
    }

    /// Gives the file at `path` a second name that is free, so that it outlives its replacement. Returns that name.
    pub fn keep_old(&self, path: &Path) -> Result<PathBuf> {
        let old = path.canonicalize()?;
        let extension = old.extension().unwrap_or_default().to_string_lossy();
        let mut spare = old.with_extension(format!("old.{extension}"));
        let mut serial = 1;
        while spare.symlink_metadata().is_ok() {
            serial += 1;
            spare = old.with_extension(format!("old{serial}.{extension}"));
        }
        // Some file systems have no links.
        let kept = fs::hard_link(&old, &spare).or_else(|_| fs::rename(&old, &spare));
        kept.at(|| format!("cannot keep {} as {}", path.display(), spare.display()))?;
        Ok(spare)
    }

    /// Renames the files in the order made, so an index such as a `.pvd` comes after its parts.
    pub fn commit(self) -> Result<()> {
        self.report.check_cancelled()?;
        temporary::persist(&self.pending)
    }
}

//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard};

use crate::base::error::{Context, Result, ensure};
use crate::base::report::{Report, lock};

/// Every temporary file of the process, for an interrupt to remove.
static TEMPORARIES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Removes every temporary file. No other is made or renamed while the result is held.
pub(crate) fn abandon() -> MutexGuard<'static, Vec<PathBuf>> {
    let mut temporaries = lock(&TEMPORARIES);
    temporaries.drain(..).for_each(|path| drop(fs::remove_file(path)));
    temporaries
}

/// A file that is removed when this is dropped.
pub(crate) struct Temporary(PathBuf);

impl Temporary {
    pub fn new(folder: &Path) -> Result<(Self, File)> {
        static SERIAL: AtomicUsize = AtomicUsize::new(0);
        let mut temporaries = lock(&TEMPORARIES);
        loop {
            let path = folder.join(format!(
                ".souspoint-{}-{}.part",
                std::process::id(),
                SERIAL.fetch_add(1, Ordering::Relaxed)
            ));
            match File::options().read(true).write(true).create_new(true).open(&path) {
                Err(error) if error.kind() == std::io::ErrorKind::AlreadyExists => {}
                opened => {
                    let file = opened?;
                    temporaries.push(path.clone());
                    return Ok((Self(path), file));
                }
            }
        }
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let mut temporaries = lock(&TEMPORARIES);
        drop(fs::remove_file(&self.0));
        temporaries.retain(|path| *path != self.0);
    }
}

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
            ensure!(!self.report.has_read(path), "it is one of the inputs; choose another name");
            ensure!(folder_of(path).is_dir(), "there is no folder {}", folder_of(path).display());
            // A link is followed, so that it still leads to the output.
            let destination = path.canonicalize().unwrap_or_else(|_| path.to_owned());
            let existing = match fs::metadata(&destination) {
                Err(error) if error.kind() == std::io::ErrorKind::NotFound => None,
                found => Some(found?),
            };
            ensure!(existing.as_ref().is_none_or(fs::Metadata::is_file), "it exists, and is not an ordinary file");
            ensure!(existing.as_ref().is_none_or(|file| !file.permissions().readonly()), "it exists, and is read-only");
            let (temporary, file) = Temporary::new(folder_of(&destination))?;
            existing.map(|existing| file.set_permissions(existing.permissions())).transpose()?;
            let created = (file, temporary.path().to_owned());
            self.pending.push((temporary, destination));
            Ok(created)
        };
        create().at(|| format!("cannot write {}", path.display()))
    }

    /// Renames the files in the order made, so an index such as a `.pvd` comes after its parts.
    pub fn commit(self) -> Result<()> {
        let _uninterrupted = lock(&TEMPORARIES);
        let rename = |(temporary, path): &(Temporary, PathBuf)| {
            fs::rename(temporary.path(), path).at(|| format!("cannot write {}", path.display()))
        };
        self.pending.iter().try_for_each(rename)
    }
}

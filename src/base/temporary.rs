//! Temporary files that an interrupt can remove too, although it runs no destructor.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard};

use tempfile::TempPath;

use super::error::{Context, Result};
use super::report::lock;

/// Every temporary file of the process. Each is removed when it leaves this list.
static LIVE: Mutex<Vec<TempPath>> = Mutex::new(Vec::new());

/// Removes every temporary file. No other is made or renamed while the result is held.
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) fn abandon() -> MutexGuard<'static, Vec<TempPath>> {
    let mut live = lock(&LIVE);
    live.clear();
    live
}

/// A file that is removed when this is dropped.
pub(crate) struct Temporary(PathBuf);

impl Temporary {
    pub fn new(folder: &Path) -> Result<(Self, File)> {
        let mut live = lock(&LIVE);
        // An output has the permissions of any new file, and not the private ones that `tempfile` gives.
        let create = |path: &Path| File::options().read(true).write(true).create_new(true).open(path);
        let made = tempfile::Builder::new().prefix(".souspoint-").suffix(".part").make_in(folder, create)?;
        let (file, path) = made.into_parts();
        let temporary = Self(path.to_path_buf());
        live.push(path);
        Ok((temporary, file))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        lock(&LIVE).retain(|path| **path != *self.0);
    }
}

/// Gives each file its name, in turn, with no interrupt between.
pub(crate) fn persist(files: &[(Temporary, PathBuf)]) -> Result<()> {
    let mut live = lock(&LIVE);
    for (temporary, name) in files {
        for path in live.extract_if(.., |path| **path == *temporary.0) {
            path.persist(name).map_err(std::io::Error::from).at(|| format!("cannot write {}", name.display()))?;
        }
    }
    Ok(())
}

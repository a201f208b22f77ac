//! Temporary files that are removed even at an interrupt, or when memory runs out, although no destructor runs then.
//!
//! The thread that runs out of memory must be able to take the lock on their list, so nothing allocates under it,
//! but for the copy that Rust makes of a path of several hundred bytes.

use std::collections::LinkedList;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard};

use super::error::{Context, Result};
use super::report::lock;

/// Every temporary file of the process. A linked list can take in an item that was allocated beforehand.
static LIVE: Mutex<LinkedList<PathBuf>> = Mutex::new(LinkedList::new());

/// Removes every temporary file. No other is made or renamed while the result is held.
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) fn abandon() -> MutexGuard<'static, LinkedList<PathBuf>> {
    let mut live = lock(&LIVE);
    while let Some(path) = live.pop_front() {
        drop(fs::remove_file(path));
    }
    live
}

/// Takes a file off the list, and says whether it was on it.
fn forget(live: &mut LinkedList<PathBuf>, path: &Path) -> bool {
    live.extract_if(|other| other.as_os_str() == path).next().is_some()
}

/// A file that is removed when this is dropped.
pub(crate) struct Temporary(PathBuf);

impl Temporary {
    pub fn new(folder: &Path) -> Result<(Self, File)> {
        // An output has the permissions of any new file, and not the private ones that `tempfile` gives.
        let create = |path: &Path| {
            let temporary = path.to_owned();
            let mut entry = LinkedList::from([path.to_owned()]);
            let mut live = lock(&LIVE);
            let file = File::options().read(true).write(true).create_new(true).open(path)?;
            live.append(&mut entry);
            Ok((Self(temporary), file))
        };
        let mut names = tempfile::Builder::new();
        Ok(names.prefix(".souspoint-").suffix(".part").disable_cleanup(true).make_in(folder, create)?.into_parts().0)
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let mut live = lock(&LIVE);
        if forget(&mut live, &self.0) {
            drop(fs::remove_file(&self.0));
        }
    }
}

/// Gives each file its name, in turn, with no interrupt between.
pub(crate) fn persist(files: &[(Temporary, PathBuf)]) -> Result<()> {
    let mut live = lock(&LIVE);
    for (temporary, name) in files {
        if let Err(error) = fs::rename(temporary.path(), name) {
            drop(live);
            return Err(error).at(|| format!("cannot write {}", name.display()));
        }
        forget(&mut live, temporary.path());
    }
    Ok(())
}

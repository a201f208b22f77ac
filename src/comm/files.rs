//! The files of a study: what stands behind each logical unit, as the user or the study's own `.export` says.

use std::path::{Path, PathBuf};

use super::python::{CommandFile, Inclusion};
use crate::base::error::{Result, bail, ensure, error};
use crate::base::names;
use crate::base::report::Report;
use crate::format::export::{self, Entry};
use crate::format::output::folder_of;
use crate::format::read_text;

pub(super) struct Files<'a> {
    folder: &'a Path,
    /// They win over the `.export`.
    given: &'a [(usize, PathBuf)],
    /// Those of the exports that are taken for this study's.
    entries: Vec<Entry>,
    /// An export that has the study's name, and runs a command file of another name.
    namesake: Option<String>,
    /// The exports of other studies.
    strangers: Vec<String>,
}

/// What a run does with a file.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Usage {
    pub unit: usize,
    pub is_read: bool,
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
}

impl<'a> Files<'a> {
    /// `path` is a command file or an export. Also returns the command files to follow.
    pub fn new(
        path: &'a Path,
        text: &str,
        given: &'a [(usize, PathBuf)],
        report: &Report,
    ) -> Result<(Self, Vec<CommandFile>)> {
        let mut files =
            Self { folder: folder_of(path), given, entries: Vec::new(), namesake: None, strangers: Vec::new() };
        if !export::is_named_so(path) {
            files.find_exports(path, report);
            return Ok((files, vec![CommandFile { name: None, text: text.to_owned() }]));
        }
        files.entries = export::entries(text);
        let mut commands = Vec::new();
        for entry in files.entries.iter().filter(|entry| entry.is_command_file && entry.is_read) {
            let found = files.locate(entry).ok_or_else(|| error!(Io: "there is no command file {}", entry.path))?;
            commands.push(command_file(&found, report)?);
        }
        ensure!(!commands.is_empty(), "found no command file, expected a line such as `F comm study.comm D 1`");
        Ok((files, commands))
    }

    /// An export is the study's if it runs its command file; or, if it runs none, when no other could be.
    fn find_exports(&mut self, comm: &Path, report: &Report) {
        let listing = std::fs::read_dir(self.folder).into_iter().flatten().flatten();
        let mut paths: Vec<PathBuf> = listing.map(|entry| entry.path()).collect();
        paths.retain(|path| export::is_named_so(path) && path.is_file());
        paths.sort();
        let has_same_stem = |path: &PathBuf| path.file_stem() == comm.file_stem();
        if paths.iter().any(has_same_stem) {
            paths.retain(has_same_stem);
        }
        for path in &paths {
            let entries = export::entries(&read_text(path, report).unwrap_or_default());
            let runs_it = entries.iter().any(|entry| comm.ends_with(entry.file_name()));
            let runs_another = !runs_it && entries.iter().any(|entry| entry.is_command_file);
            if runs_it || has_same_stem(path) || paths.len() == 1 && !runs_another {
                self.entries.extend(entries);
                self.namesake = runs_another.then(|| file_name(path));
            } else {
                self.strangers.push(file_name(path));
            }
        }
    }

    /// The study may have been moved since it ran.
    fn places(&self, entry: &Entry) -> [PathBuf; 2] {
        [self.folder.join(&entry.path), self.folder.join(entry.file_name())]
    }

    fn locate(&self, entry: &Entry) -> Option<PathBuf> {
        self.places(entry).into_iter().find(|path| path.is_file())
    }

    /// The file that the study reads from `unit`.
    pub fn path_of(&self, unit: usize, report: &Report) -> Result<PathBuf> {
        if let Some((_, path)) = self.given.iter().rfind(|(number, _)| *number == unit) {
            return Ok(path.clone());
        }
        let mut listed: Vec<&Entry> = self.entries.iter().filter(|entry| entry.unit == unit && entry.is_read).collect();
        listed.dedup_by_key(|entry| &entry.path);
        let hint = format!("give it with <<units {unit}=FILE>>");
        let entry = match listed[..] {
            [entry] => entry,
            [] if self.strangers.is_empty() => bail!("no .export of the study says which file UNITE={unit} is; {hint}"),
            [] => bail!(
                "no .export of the study says which file UNITE={unit} is, since another command file is run by {}; \
                 {hint}",
                names::list(&self.strangers)
            ),
            _ => bail!("the .export files beside the command file disagree on UNITE={unit}; {hint}"),
        };
        let Some(path) = self.locate(entry) else {
            bail!("the .export gives {} for UNITE={unit}, and there is no such file; {hint}", entry.path)
        };
        if let Some(export) = &self.namesake {
            report.warn(format!(
                "{export} runs a command file of another name, yet its {} is taken for UNITE={unit}; if that is \
                 wrong, {hint}",
                entry.file_name()
            ));
        }
        Ok(path)
    }

    /// What the study does with a file. A unit that the user gives counts as read.
    pub fn usages(&self, path: &Path) -> Vec<Usage> {
        let given = self.given.iter().filter(|(_, given)| is_same_file(given, path));
        let usages: Vec<Usage> = given.map(|&(unit, _)| Usage { unit, is_read: true }).collect();
        if !usages.is_empty() || self.namesake.is_some() {
            return usages;
        }
        let is_it = |entry: &&Entry| self.places(entry).iter().any(|place| is_same_file(place, path));
        let is_one_way = |entry: &&Entry| entry.is_read != entry.is_written;
        let is_replaced = |entry: &&Entry| self.given.iter().any(|(unit, _)| *unit == entry.unit);
        let entries = self.entries.iter().filter(is_it).filter(is_one_way).filter(|entry| !is_replaced(entry));
        entries.map(|entry| Usage { unit: entry.unit, is_read: entry.is_read }).collect()
    }

    pub fn included(&self, inclusion: &Inclusion, report: &Report) -> Result<CommandFile> {
        let path = match inclusion {
            Inclusion::Unit(unit) => self.path_of(*unit, report)?,
            Inclusion::File(name) => {
                let wanted = file_name(Path::new(name));
                let listed = self.entries.iter().find(|entry| entry.is_read && entry.file_name() == wanted);
                let found = listed.and_then(|entry| self.locate(entry));
                found.ok_or_else(|| error!("no .export of the study lists {}", names::excerpt(name)))?
            }
        };
        command_file(&path, report)
    }
}

fn command_file(path: &Path, report: &Report) -> Result<CommandFile> {
    Ok(CommandFile { name: Some(file_name(path)), text: read_text(path, report)? })
}

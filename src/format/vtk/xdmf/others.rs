//! Inclusions of other XML files, as in a series that has a file for each step.
//!
//! What each points at is copied into the document, with the references within its own file followed. An included file
//! may not include another, so none leads back to itself.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::FIELD_DATA;
use super::document::{self, Document};
use super::item::split_place;
use crate::base::error::{Context, Result, ensure};
use crate::base::report::Report;
use crate::base::text;
use crate::format::detect::{self, beside};
use crate::format::xml::{self, Element};

/// A file may be included at every step. So much may be read and copied, and more for each byte of the files.
const FREE_BYTES: usize = 64 << 20;
const BYTES_PER_BYTE: usize = 50;
/// About what an element takes in memory, apart from its text.
const BYTES_OF_ELEMENT: usize = 200;

pub(super) struct Others<'a> {
    path: &'a Path,
    report: &'a Report,
    seen: HashSet<PathBuf>,
    /// The size of the document and of those.
    pub bytes: usize,
    spent: usize,
}

impl<'a> Others<'a> {
    /// For the document at `path`, of so many `bytes`.
    pub fn new(path: &'a Path, bytes: usize, report: &'a Report) -> Self {
        Self { path, report, seen: HashSet::new(), bytes, spent: 0 }
    }

    /// Replaces each inclusion of a file under `parent`.
    pub fn splice(&mut self, parent: &mut Element) -> Result<()> {
        for mut child in std::mem::take(&mut parent.children) {
            if let Some(name) = document::included_file(&child) {
                parent.children.extend(self.read(name, child.attribute("xpointer")).at(|| name)?);
            } else {
                self.splice(&mut child)?;
                parent.children.push(child);
            }
        }
        Ok(())
    }

    fn spend(&mut self, bytes: usize) -> Result<()> {
        self.spent += bytes;
        let most = FREE_BYTES + BYTES_PER_BYTE * self.bytes;
        ensure!(self.spent <= most, "the inclusions make more than files of this size may hold");
        Ok(())
    }

    fn read(&mut self, name: &str, pointer: Option<&str>) -> Result<Vec<Element<'static>>> {
        let path = beside(self.path, name);
        self.report.reading(&path);
        detect::start_of(&path)?;
        let text = text::decode(std::fs::read(&path)?)?;
        if self.seen.insert(path.canonicalize()?) {
            self.bytes += text.len();
        }
        self.spend(text.len())?;
        let root = Element::parse(&text, false)?;
        let document = Document::new(&root, text.len());
        let mut copies = Vec::new();
        for element in document.pointed_at(pointer.unwrap_or("/*"))? {
            copies.push(self.copy(&document, element, Path::new(name), 0)?);
        }
        Ok(copies)
    }

    /// A place that the included `file` names, as the document must name it: in that file's folder, if it is there.
    fn moved(&self, file: &Path, place: &str) -> String {
        let moved = file.with_file_name(place.trim()).to_string_lossy().into_owned();
        let name = split_place(&moved).map_or(&*moved, |(name, _)| name);
        let is_there = [name.trim(), &moved].iter().any(|name| beside(self.path, name).is_file());
        if is_there { moved } else { place.to_owned() }
    }

    fn copy<'b>(
        &mut self,
        from: &Document<'b>,
        element: &'b Element<'b>,
        file: &Path,
        depth: usize,
    ) -> Result<Element<'static>> {
        ensure!(depth < xml::DEEPEST, "elements nest more than {} deep", xml::DEEPEST);
        let mut text = element.texts.concat();
        self.spend(BYTES_OF_ELEMENT + element.size_of_attributes() + text.len())?;
        if element.attribute("Format").is_some_and(|format| !format.eq_ignore_ascii_case("XML")) {
            text = self.moved(file, &text);
        }
        let mut copy = element.with_text(text);
        if let Some(place) = copy.attribute_mut(FIELD_DATA) {
            *place = self.moved(file, place);
        }
        for child in from.children(element)? {
            copy.children.push(self.copy(from, child, file, depth + 1)?);
        }
        Ok(copy)
    }
}

//! The words of one section, read on all cores.
//!
//! A record may span lines, so the words of each stretch of lines are counted first. Each stretch then knows which
//! records start in it, and puts them straight in their places.

use std::ops::Range;

use super::{COLUMNS, SEPARATORS};
use crate::base::error::{Context, Result, ensure};
use crate::base::{names, parallel};
use crate::format::scanner::{self, Scanner};
use crate::mesh::Names;

pub(super) struct Body<'a> {
    /// The file as far as the end of the section, so that a message can give its line.
    file: &'a str,
    start: usize,
    stretches: Vec<Stretch>,
}

#[derive(Default)]
struct Stretch {
    bytes: Range<usize>,
    /// The ranks of its words in the section.
    words: Range<usize>,
    has_long_line: bool,
}

impl Stretch {
    fn count_words(&mut self, file: &str) {
        let text = &file[self.bytes.clone()];
        let mut was_separator = true;
        for &byte in text.as_bytes() {
            let is_separator = SEPARATORS.has(byte);
            self.words.end += usize::from(was_separator & !is_separator);
            was_separator = is_separator;
        }
        let mut start = 0;
        for end in memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]) {
            self.has_long_line |= end - start > COLUMNS && text[start..end].trim_end().chars().count() > COLUMNS;
            start = end + 1;
        }
    }
}

/// The form of the records of a section: a name, and then values.
pub(super) struct Form<'a> {
    pub keyword: &'a str,
    /// `node` or `cell`.
    pub what: &'static str,
    pub values: usize,
    /// How many places each record takes in the array that is filled.
    pub stride: usize,
}

impl<'a> Body<'a> {
    pub fn new(file: &'a str, range: Range<usize>) -> Result<Self> {
        let file = &file[..range.end];
        let cuts = scanner::stretches_of_lines(file.as_bytes(), range.start, |_| true);
        let mut stretches: Vec<Stretch> =
            cuts.into_iter().map(|bytes| Stretch { bytes, ..Stretch::default() }).collect();
        parallel::each_of(&mut stretches, |(), _, stretch| {
            stretch.count_words(file);
            Ok(())
        })?;
        let mut before = 0;
        for stretch in &mut stretches {
            stretch.words = before..before + stretch.words.end;
            before = stretch.words.end;
        }
        Ok(Self { file, start: range.start, stretches })
    }

    pub fn file(&self) -> &'a str {
        self.file
    }

    pub fn text(&self) -> &'a str {
        &self.file[self.start..]
    }

    pub fn has_long_line(&self) -> bool {
        self.stretches.iter().any(|stretch| stretch.has_long_line)
    }

    fn word_count(&self) -> usize {
        self.stretches.last().map_or(0, |last| last.words.end)
    }

    /// The last may lack some values.
    pub fn record_count(&self, form: &Form) -> usize {
        self.word_count().div_ceil(1 + form.values)
    }

    /// A cursor before the word of this rank.
    fn scanner_at(&self, word: usize) -> Scanner<'a> {
        let mut scanner = Scanner::with(self.file.as_bytes(), &SEPARATORS);
        let stretch = self.stretches.get(self.stretches.partition_point(|stretch| stretch.words.end <= word));
        scanner.move_to(stretch.map_or(self.file.len(), |stretch| stretch.bytes.start));
        for _ in stretch.map_or(word, |stretch| stretch.words.start)..word {
            scanner.token();
        }
        scanner
    }

    /// The line of the record of this rank.
    pub fn place_of(&self, record: usize, form: &Form) -> String {
        let mut scanner = self.scanner_at(record * (1 + form.values));
        scanner.token();
        scanner.place()
    }

    /// Fills `out` with the values of the records, each as `read` takes it, and appends their names to `all_names`.
    pub fn records<T: Send>(
        &self,
        form: &Form,
        out: &mut [T],
        all_names: &mut Names,
        read: impl Fn(&mut Scanner) -> Result<T> + Sync,
    ) -> Result<()> {
        let size = 1 + form.values;
        let records = |stretch: &Stretch| stretch.words.start.div_ceil(size)..stretch.words.end.div_ceil(size);
        let outs = parallel::split(out, self.stretches.iter().map(|stretch| records(stretch).len() * form.stride));
        let mut named = vec![Names::default(); outs.len()];
        let word_count = self.word_count();
        parallel::each_of(outs.into_iter().zip(&mut named), |(), stretch, (out, named)| {
            let records = records(&self.stretches[stretch]);
            let mut scanner = self.scanner_at(records.start * size);
            for (record, out) in records.zip(out.chunks_exact_mut(form.stride)) {
                let start = scanner.next_word_start();
                scanner.finish_word();
                let name = &self.file[start..scanner.offset()];
                named.push(name);
                let found = form.values.min(word_count - record * size - 1);
                for value in &mut out[..found] {
                    let place =
                        |scanner: &Scanner| format!("{} {}: {}", form.what, names::excerpt(name), scanner.place());
                    *value = read(&mut scanner).at(|| place(&scanner))?;
                }
                ensure!(
                    found == form.values,
                    "{}: {} {name} has {found} values, expected {} in {}",
                    self.place_of(record, form),
                    form.what,
                    form.values,
                    form.keyword
                );
            }
            Ok(())
        })?;
        for names in named {
            all_names.append(&names);
        }
        Ok(())
    }

    /// The words from the one of rank `first` on, each as `read` takes it.
    pub fn list(&self, first: usize, read: impl Fn(&mut Scanner) -> Result<u32> + Sync) -> Result<Vec<u32>> {
        let words = |stretch: &Stretch| stretch.words.start.max(first)..stretch.words.end;
        let mut all = vec![0; self.word_count().saturating_sub(first)];
        let outs = parallel::split(&mut all, self.stretches.iter().map(|stretch| words(stretch).len()));
        parallel::each_of(outs, |(), stretch, out| {
            let mut scanner = self.scanner_at(words(&self.stretches[stretch]).start);
            for value in out {
                *value = read(&mut scanner).at(|| scanner.place())?;
            }
            Ok(())
        })?;
        Ok(all)
    }
}

//! A deck as its cards: each a keyword line, and the lines of data up to the next.
//!
//! An included file stands in for its `*INCLUDE`, so it may hold the data of the card before.

use std::collections::HashSet;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::base::error::{Context, Result, ensure, error};
use crate::base::report::Report;
use crate::base::{parallel, text};
use crate::format::detect::{self, beside};
use crate::format::scanner::{self, Scanner};
use crate::format::source;

const DEEPEST: usize = 16;
/// Files may be included again and again, until they make the deck so many times their size.
const MOST_GROWTH: usize = 100;
/// The cards whose data is read, and may be in the file that their INPUT names.
const WITH_INPUT: [&str; 5] = ["NODE", "ELEMENT", "NSET", "ELSET", "SURFACE"];

struct Source {
    /// As the deck names it. Empty for the deck itself, which every message names anyway.
    name: String,
    text: String,
}

/// Some lines of one file.
#[derive(Clone)]
pub(super) struct Stretch {
    source: Rc<Source>,
    range: Range<usize>,
}

pub(super) struct Card {
    /// In upper case, without its star and its blanks.
    pub keyword: String,
    /// As the deck spells it.
    pub spelling: String,
    /// Each name, as a keyword is, with its value, which may be empty.
    parameters: Vec<(String, String)>,
    pub heading: Stretch,
    data: Vec<Stretch>,
}

pub(super) struct Deck {
    pub cards: Vec<Card>,
    /// The size of its files, each counted once.
    pub bytes: usize,
    files: HashSet<PathBuf>,
    bytes_read: usize,
    /// The files that are being read, from the deck itself on.
    open: Vec<PathBuf>,
}

impl Stretch {
    /// For messages.
    pub fn place(&self) -> String {
        self.place_at(self.range.start)
    }

    fn place_at(&self, offset: usize) -> String {
        let Source { name, text } = &*self.source;
        let line = text::line_of(text.as_bytes(), offset);
        if name.is_empty() { format!("line {line}") } else { format!("{name}: line {line}") }
    }

    /// Calls `visit` with each line that holds anything, from a place in the file on. A fault names its line.
    fn visit_from(&self, start: usize, visit: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let mut scanner = Scanner::new(&self.source.text.as_bytes()[..self.range.end]);
        scanner.move_to(start);
        visit_lines(&mut scanner, visit).at(|| self.place_at(scanner.offset() - 1))
    }

    /// Says up to where in the file the lines have been added to `whole`.
    ///
    /// It stops before a cut that has a fault, or that ends within a record, since the next would start within it.
    fn gather_on_all_cores<P: Part>(
        &self,
        whole: &mut P,
        read: &(impl Fn(&mut P, &[u8]) -> Result<()> + Sync),
    ) -> usize {
        let text = &self.source.text.as_bytes()[..self.range.end];
        let may_end_record = |line: &[u8]| !line.trim_ascii_end().ends_with(b",");
        let cuts = scanner::stretches_of_lines(text, self.range.start, may_end_record);
        let mut done = self.range.start;
        if cuts.len() < 2 || !whole.is_complete() {
            return done;
        }
        let fill = |part: &mut P, rank: usize| {
            visit_lines(&mut Scanner::new(&text[cuts[rank].clone()]), |line| read(part, line))?;
            ensure!(part.is_complete(), "a record goes on");
            Ok(())
        };
        let _rest_is_left = parallel::in_order(cuts.len(), fill, |part, rank| {
            whole.append(part);
            done = cuts[rank].end;
            Ok(())
        });
        done
    }
}

fn visit_lines(scanner: &mut Scanner, mut visit: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
    loop {
        match scanner.filled_line_bytes() {
            [] => return Ok(()),
            line => visit(line)?,
        }
    }
}

fn squeezed(word: &str) -> String {
    word.split_whitespace().collect::<String>().to_uppercase()
}

/// What stands between the commas of a line, without blanks or quotes round it. A comma at the end adds none.
pub(super) fn fields(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut is_quoted = false;
    let is_break = move |byte: &u8| {
        is_quoted ^= *byte == b'"';
        *byte == b',' && !is_quoted
    };
    let end = line.iter().rposition(|byte| !matches!(byte, b',' | b' ' | b'\t')).map_or(0, |last| last + 1);
    line[..end].split(is_break).map(<[u8]>::trim_ascii)
}

pub(super) fn unquoted(field: &[u8]) -> String {
    text::guess(field).replace('"', "").trim().to_owned()
}

impl Card {
    fn new(heading: Stretch) -> Self {
        let line = heading.source.text[heading.range.clone()].trim_start();
        let mut items = fields(&line.as_bytes()[1..]).map(unquoted);
        let spelling = items.next().unwrap_or_default();
        let mut parameters = Vec::new();
        for item in items {
            let (name, value) = item.split_once('=').unwrap_or((&item, ""));
            parameters.push((squeezed(name), value.trim().to_owned()));
        }
        Self { keyword: squeezed(&spelling), spelling, parameters, heading, data: Vec::new() }
    }

    pub fn value(&self, name: &str) -> Option<&str> {
        self.parameters.iter().find(|(other, _)| other == name).map(|(_, value)| value.as_str())
    }

    pub fn required(&self, name: &str) -> Result<&str> {
        let value = self.value(name).filter(|value| !value.is_empty());
        value.ok_or_else(|| error!("{}: *{} has no {name}", self.heading.place(), self.spelling))
    }

    /// Calls `visit` with each line of data that holds anything, and names that line in an error.
    pub fn for_each_line(&self, mut visit: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        for stretch in &self.data {
            stretch.visit_from(stretch.range.start, &mut visit)?;
        }
        Ok(())
    }

    /// Adds its lines to `whole`, reading them on all cores as far as that goes well. `read` adds one line to a part.
    pub fn gather<P: Part>(&self, whole: &mut P, read: impl Fn(&mut P, &[u8]) -> Result<()> + Sync) -> Result<()> {
        for stretch in &self.data {
            let done = stretch.gather_on_all_cores(whole, &read);
            stretch.visit_from(done, |line| read(whole, line))?;
        }
        Ok(())
    }
}

/// What some lines of a card define.
pub(super) trait Part: Default + Send {
    /// Whether its last record has ended.
    fn is_complete(&self) -> bool {
        true
    }

    /// Moves all of a `later` one to the end of this.
    fn append(&mut self, later: &mut Self);
}

/// Where the next line that opens with a star starts, from the start of a line on.
fn next_star(text: &str, mut offset: usize) -> Option<usize> {
    loop {
        let star = offset + memchr::memchr(b'*', &text.as_bytes()[offset..])?;
        let start = text[..star].rfind('\n').map_or(0, |end| end + 1);
        if text[start..star].trim().is_empty() {
            return Some(start);
        }
        offset = text::line_end(text, star);
    }
}

/// The end of a keyword line. After a comma it goes on, unless data follows: some writers end every line so.
fn keyword_end(text: &str, start: usize) -> usize {
    let mut end = text::line_end(text, start);
    while end < text.len() && text[start..end].trim_end().ends_with(',') {
        let next_end = text::line_end(text, end + 1);
        let next = text[end + 1..next_end].trim();
        let is_flag = |word: &str| ["GENERATE", "INTERNAL", "UNSORTED"].contains(&squeezed(word).as_str());
        if next.starts_with('*') || !(next.contains('=') || next.split(',').any(is_flag)) {
            break;
        }
        end = next_end;
    }
    end
}

impl Deck {
    pub fn read(path: &Path, report: &Report) -> Result<Self> {
        let mut deck = Self { cards: Vec::new(), bytes: 0, files: HashSet::new(), bytes_read: 0, open: Vec::new() };
        let source = deck.load(path, "", report)?;
        deck.add(path, &source, report)?;
        Ok(deck)
    }

    fn load(&mut self, path: &Path, name: &str, report: &Report) -> Result<Rc<Source>> {
        report.reading(path);
        let metadata = std::fs::metadata(path)?;
        if !metadata.is_file() || metadata.len() > 0 {
            detect::start_of(path)?;
        }
        let size = (metadata.len() as usize).max(4096);
        if self.files.insert(path.canonicalize()?) {
            self.bytes += size;
        }
        self.bytes_read += size;
        ensure!(
            self.bytes_read <= MOST_GROWTH * self.bytes,
            "inclusions make the deck over {MOST_GROWTH} times its files"
        );
        Ok(Rc::new(Source { name: name.to_owned(), text: text::decode(source::read_whole(path)?)? }))
    }

    fn add(&mut self, path: &Path, source: &Rc<Source>, report: &Report) -> Result<()> {
        self.open.push(path.to_owned());
        let text = &source.text;
        let stretch = |range| Stretch { source: Rc::clone(source), range };
        let mut offset = 0;
        while offset < text.len() {
            let start = next_star(text, offset).unwrap_or(text.len());
            if let Some(card) = self.cards.last_mut().filter(|_| start > offset) {
                card.data.push(stretch(offset..start));
            }
            let rest = text[start..].trim_start();
            if rest.is_empty() || rest.starts_with("**") {
                offset = text::line_end(text, start) + 1;
                continue;
            }
            let end = keyword_end(text, start);
            offset = end + 1;
            self.add_card(Card::new(stretch(start..end)), report)?;
        }
        self.open.pop();
        Ok(())
    }

    fn add_card(&mut self, card: Card, report: &Report) -> Result<()> {
        let heading = card.heading.clone();
        let input = match card.keyword.as_str() {
            "INCLUDE" => Some(card.required("INPUT")?.to_owned()),
            keyword => card.value("INPUT").filter(|_| WITH_INPUT.contains(&keyword)).map(str::to_owned),
        };
        if card.keyword != "INCLUDE" {
            self.cards.push(card);
        }
        let Some(name) = input else { return Ok(()) };

        // The solvers look beside the deck, and other programs beside the file that includes.
        let places = [&self.open[0], &self.open[self.open.len() - 1]].map(|file| beside(file, &name));
        let path = places.iter().find(|path| path.exists()).unwrap_or(&places[0]);
        let place = || format!("{}: {name}", heading.place());
        ensure!(
            self.open.len() < DEEPEST,
            "{}: files are included over {DEEPEST} deep, or include themselves",
            place()
        );
        let source = self.load(path, &name, report).at(place)?;
        self.add(path, &source, report)
    }
}

//! Numbers in text, parsed ahead of their reader on all cores.
//!
//! The text is cut into chunks anywhere, and a word belongs to the chunk in which it starts. A *wave* of chunks is
//! parsed at once, and the reader then takes their numbers one by one, so it need not know beforehand how they are laid
//! out. Parsing stops at the first word that is no number. Waves start small, so that a short list costs little.
//! Once they are full, the rest of a file comes by a conveyor, which parses while the reader takes.

use std::ops::Range;

use super::scanner::{self, Scanner};
use super::source::Source;
use crate::base::conveyor::Conveyor;
use crate::base::error::Result;
use crate::base::parallel;

const FIRST_WAVE: usize = 1 << 10;
const CHUNK: usize = 1 << 17;
const CHUNKS_PER_THREAD: usize = 8;
/// No number is longer.
const LONGEST_WORD: usize = 1 << 10;
const NOT_SMALL: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Number {
    real: f64,
    /// Its value if it is only a few digits, or else [`NOT_SMALL`].
    small: u32,
    /// Where it ends in the text of its chunk.
    end: u32,
}

#[derive(Default)]
struct Chunk {
    /// Where `text` starts in the source.
    origin: usize,
    text: Vec<u8>,
    /// Where its own words start in `text`.
    start: usize,
    numbers: Vec<Number>,
    /// A word that is no number follows them.
    is_last: bool,
}

impl Chunk {
    /// Parses the words that start in the chunk of this `rank` in `stretch`.
    /// Unless it `is_first`, it may start within a word of the chunk before.
    fn fill(&mut self, source: &Source, stretch: Range<usize>, rank: usize, is_first: bool) -> Result<()> {
        let start = stretch.start + rank * CHUNK;
        let range = start..stretch.end.min(start + CHUNK);
        self.origin = range.start - usize::from(!is_first);
        source.read(self.origin..range.end + LONGEST_WORD, &mut self.text)?;
        let is_whole = self.origin + self.text.len() == source.len();
        let mut scanner = Scanner::new(&self.text);
        if !is_first {
            scanner.finish_word();
        }
        self.start = scanner.offset();
        self.numbers.clear();
        self.is_last = false;
        while scanner.next_word_start() < range.end - self.origin {
            let small = scanner.small_integer();
            let real = small.map(f64::from).or_else(|| scanner.number());
            let Some(real) = real.filter(|_| is_whole || !scanner.rest().is_empty()) else {
                self.is_last = true;
                break;
            };
            self.numbers.push(Number { real, small: small.unwrap_or(NOT_SMALL), end: scanner.offset() as u32 });
        }
        Ok(())
    }

    /// Where the first `count` numbers end in `text`.
    fn end_of(&self, count: usize) -> usize {
        count.checked_sub(1).map_or(self.start, |last| self.numbers[last].end as usize)
    }
}

pub(super) struct Numbers<'a> {
    source: &'a Source<'a>,
    start: usize,
    /// Where the next wave starts.
    frontier: usize,
    wave: Vec<Chunk>,
    /// How many chunks of `wave` have been `current`.
    used: usize,
    /// Of the chunks from `frontier` on.
    conveyor: Option<Conveyor<Chunk>>,
    current: Chunk,
    /// How many of its numbers have been taken.
    taken: usize,
    /// Where the last word that was taken ends, until one is taken from `current`.
    earlier_end: usize,
}

impl<'a> Numbers<'a> {
    /// Those from `start` on, which is not within a word.
    pub fn new(source: &'a Source<'a>, start: usize) -> Self {
        Self {
            source,
            start,
            frontier: start,
            wave: Vec::new(),
            used: 0,
            conveyor: None,
            current: Chunk::default(),
            taken: 0,
            earlier_end: start,
        }
    }

    /// Where the last word that was taken, or refused, ends.
    pub fn offset(&self) -> usize {
        if self.taken == 0 { self.earlier_end } else { self.current.origin + self.current.end_of(self.taken) }
    }

    /// Whether only blanks are left.
    #[inline]
    pub fn is_done(&mut self) -> Result<bool> {
        Ok(!self.has_number()? && !self.current.is_last)
    }

    #[inline]
    pub fn real(&mut self) -> Result<f64> {
        if !self.has_number()? {
            return Err(scanner::unexpected_bytes(self.refuse(), "a number"));
        }
        self.taken += 1;
        Ok(self.current.numbers[self.taken - 1].real)
    }

    #[inline(always)]
    pub fn integer(&mut self) -> Result<i64> {
        match self.current.numbers.get(self.taken) {
            Some(number) if number.small != NOT_SMALL => {
                self.taken += 1;
                Ok(number.small.into())
            }
            _ => self.other_integer(),
        }
    }

    /// Takes the next `count` numbers if they are all small integers, and at hand. It is only a short cut.
    #[inline(always)]
    pub fn small_integers(&mut self, count: usize) -> Option<impl Iterator<Item = u32>> {
        let numbers = self.current.numbers.get(self.taken..self.taken + count)?;
        if numbers.iter().any(|number| number.small == NOT_SMALL) {
            return None;
        }
        self.taken += count;
        Some(numbers.iter().map(|number| number.small))
    }

    /// Appends every number that is left.
    pub fn reals_into(&mut self, values: &mut Vec<f64>) -> Result<()> {
        while !self.is_done()? {
            values.push(self.real()?);
        }
        Ok(())
    }

    fn other_integer(&mut self) -> Result<i64> {
        if !self.has_number()? {
            return Err(scanner::unexpected_bytes(self.refuse(), "an integer"));
        }
        let start = self.current.end_of(self.taken);
        self.taken += 1;
        Scanner::new(&self.current.text[start..]).integer()
    }

    #[inline]
    fn has_number(&mut self) -> Result<bool> {
        if self.taken < self.current.numbers.len() { Ok(true) } else { self.find_number() }
    }

    #[cold]
    fn find_number(&mut self) -> Result<bool> {
        while self.taken == self.current.numbers.len() {
            let end = self.offset();
            if self.current.is_last || !self.next_chunk()? {
                return Ok(false);
            }
            self.earlier_end = end;
            self.taken = 0;
        }
        Ok(true)
    }

    /// Makes it `current`. Says whether any text was left.
    fn next_chunk(&mut self) -> Result<bool> {
        if self.used == self.wave.len() && self.conveyor.is_none() {
            self.parse_more()?;
        }
        if let Some(conveyor) = &mut self.conveyor {
            return conveyor.exchange(&mut self.current);
        }
        let Some(next) = self.wave.get_mut(self.used) else { return Ok(false) };
        std::mem::swap(&mut self.current, next);
        self.used += 1;
        Ok(true)
    }

    /// Parses the next wave, or starts the conveyor.
    fn parse_more(&mut self) -> Result<()> {
        let Self { source, start, frontier, .. } = *self;
        let longest = CHUNK * CHUNKS_PER_THREAD * parallel::threads();
        if frontier >= start + longest
            && let Some(file) = source.shared()
        {
            let count = (file.len() - frontier).div_ceil(CHUNK);
            let fill = move |chunk: &mut Chunk, rank| chunk.fill(&file, frontier..file.len(), rank, false);
            self.conveyor = Conveyor::start(count, fill);
            if self.conveyor.is_some() {
                return Ok(());
            }
        }
        let end = source.len().min(frontier + (frontier - start).clamp(FIRST_WAVE, longest));
        self.wave.resize_with(end.saturating_sub(frontier).div_ceil(CHUNK), Chunk::default);
        self.used = 0;
        self.frontier = end;
        parallel::each_of(&mut self.wave, |(), rank, chunk| {
            chunk.fill(source, frontier..end, rank, rank == 0 && frontier == start)
        })
    }

    /// The word at which parsing stopped; empty at the end.
    #[cold]
    fn refuse(&mut self) -> &[u8] {
        let start = self.current.end_of(self.taken);
        let mut scanner = Scanner::new(&self.current.text[start..]);
        let word = scanner.token();
        self.earlier_end = self.current.origin + start + scanner.offset();
        self.current.numbers.clear();
        self.taken = 0;
        word
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_of_every_sort_come_in_order_across_chunks_and_waves() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut text = String::from("head");
        let mut words = Vec::new();
        while text.len() < 5 * CHUNK {
            text += [" ", "\n", " \r\n\t "][random.usize(..3)];
            let word = match random.u8(..4) {
                0 => (random.u64(..) >> random.u8(1..64)).to_string(),
                1 => (-random.i64(0..1000)).to_string(),
                2 => format!("{:e}", random.f64() - 0.5),
                _ => format!("{:.3}D+02", random.f64()),
            };
            text += &word;
            words.push((word, text.len()));
        }
        let source = Source::of(text.as_bytes());
        let mut numbers = Numbers::new(&source, "head".len());
        for (word, end) in words {
            match word.parse::<i64>() {
                Ok(integer) if random.bool() => assert_eq!(numbers.integer().unwrap(), integer),
                _ => assert_eq!(numbers.real().unwrap(), word.replace('D', "e").parse::<f64>().unwrap()),
            }
            assert_eq!(numbers.offset(), end);
        }
        assert!(numbers.is_done().unwrap());
        assert!(numbers.real().unwrap_err().to_string().contains("cut short"));
    }

    #[test]
    fn chunks_that_are_parsed_beside_the_reader_come_in_turn_and_stop_at_a_word() {
        const COUNT: u32 = 2_000_000;
        let numbers: String = (0..COUNT).map(|number| format!("{number} ")).collect();
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, format!("{numbers}end {numbers}")).unwrap();
        let source = Source::open(file.path()).unwrap();
        let read = || {
            let mut ahead = Numbers::new(&source, 0);
            let mut was_beside = false;
            for first in (0..COUNT).step_by(5) {
                was_beside |= ahead.conveyor.is_some();
                let quick: Option<Vec<u32>> = ahead.small_integers(5).map(Iterator::collect);
                let found = quick.unwrap_or_else(|| (0..5).map(|_| ahead.integer().unwrap() as u32).collect());
                assert!(found.into_iter().eq(first..first + 5));
            }
            assert_eq!(ahead.offset(), numbers.len() - 1);
            assert_eq!(ahead.real().unwrap_err().to_string(), "found `end`, expected a number");
            was_beside
        };
        for threads in [1, 2] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            assert_eq!(pool.install(read), threads > 1);
        }
    }

    #[test]
    fn a_word_that_is_no_number_is_named_wherever_a_chunk_ends() {
        for blanks in FIRST_WAVE - 8..FIRST_WAVE + 2 {
            let text = format!("1.5{}12x4 7", " ".repeat(blanks));
            let source = Source::of(text.as_bytes());
            let mut numbers = Numbers::new(&source, 0);
            assert_eq!(numbers.integer().unwrap_err().to_string(), "found `1.5`, expected an integer");
            assert!(!numbers.is_done().unwrap());
            assert_eq!(numbers.real().unwrap_err().to_string(), "found `12x4`, expected a number");
            assert_eq!(numbers.offset(), text.len() - 2);
        }
    }
}

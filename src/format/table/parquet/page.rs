//! One page of a Parquet column: some rows, encoded and compressed apart from all others, and so on any thread.
//!
//! ```text
//! length of the marks (4 bytes) | a mark for each row, 1 if it has a value | the values that there are
//! ```
//!
//! Marks, and indices into a dictionary, are *runs*. A run opens with a count, doubled. If that is even, one value
//! follows, to repeat. If one is added, so many groups of eight values follow, in as many bits as each needs.

use parquet::basic::Encoding;
use parquet::column::page::{self, CompressedPage};

use crate::base::error::{Error, Result};

/// A value as Parquet compares it.
#[derive(Clone, PartialEq, PartialOrd)]
pub(super) enum Value {
    Real(f64),
    Integer(i64),
    Text(String),
}

impl Value {
    fn put(&self, out: &mut Vec<u8>) {
        match self {
            Self::Real(value) => out.extend(value.to_le_bytes()),
            Self::Integer(value) => out.extend(value.to_le_bytes()),
            Self::Text(text) => put_text(text, out),
        }
    }
}

fn put_text(text: &str, out: &mut Vec<u8>) {
    out.extend((text.len() as u32).to_le_bytes());
    out.extend_from_slice(text.as_bytes());
}

fn put_count(mut count: usize, out: &mut Vec<u8>) {
    while count >= 128 {
        out.push(count as u8 | 128);
        count >>= 7;
    }
    out.push(count as u8);
}

/// The lowest and the highest of some values, which let a reader skip them.
#[derive(Clone)]
pub(super) struct Bounds {
    pub lowest: Value,
    pub highest: Value,
}

pub(super) struct Page {
    pub packed: CompressedPage,
    pub nulls: usize,
    /// `None` if all its rows are null.
    pub bounds: Option<Bounds>,
}

/// Makes pages, in buffers that it keeps.
pub(super) struct Encoder {
    plain: Vec<u8>,
    packed: Vec<u8>,
    snappy: snap::raw::Encoder,
}

impl Default for Encoder {
    fn default() -> Self {
        Self { plain: Vec::new(), packed: Vec::new(), snappy: snap::raw::Encoder::new() }
    }
}

impl Encoder {
    /// NaN is null.
    pub fn numbers(&mut self, numbers: &[f64], is_integer: bool) -> Result<Page> {
        let nulls = numbers.iter().filter(|number| number.is_nan()).count();
        if nulls == 0 {
            self.start_full(numbers.len());
        } else {
            self.start_with_gaps(numbers);
        }
        if nulls == 0 && !is_integer && cfg!(target_endian = "little") {
            self.plain.extend_from_slice(bytemuck::cast_slice(numbers));
        } else {
            for &number in numbers.iter().filter(|number| !number.is_nan()) {
                self.plain.extend(if is_integer { (number as i64).to_le_bytes() } else { number.to_le_bytes() });
            }
        }
        let value = |number: f64| if is_integer { Value::Integer(number as i64) } else { Value::Real(number) };
        let [lowest, highest] = extremes(numbers).map(value);
        let bounds = (nulls < numbers.len()).then_some(Bounds { lowest, highest });
        Ok(Page { nulls, ..self.finish(numbers.len(), Encoding::PLAIN, bounds)? })
    }

    /// `fill` calls its argument with each text, and with how many of the `rows` in turn have it.
    pub fn texts(&mut self, rows: usize, fill: impl FnOnce(&mut dyn FnMut(&str, usize))) -> Result<Page> {
        self.start_full(rows);
        let mut extremes: Option<[String; 2]> = None;
        fill(&mut |text, count| {
            if count == 0 {
                return;
            }
            let [lowest, highest] = extremes.get_or_insert_with(|| [text.to_owned(), text.to_owned()]);
            if text < lowest.as_str() {
                text.clone_into(lowest);
            } else if text > highest.as_str() {
                text.clone_into(highest);
            }
            let start = self.plain.len();
            put_text(text, &mut self.plain);
            let end = start + count * (self.plain.len() - start);
            while self.plain.len() < end {
                let length = (self.plain.len() - start).min(end - self.plain.len());
                self.plain.extend_from_within(start..start + length);
            }
        });
        let bounds = extremes.map(|extremes| {
            let [lowest, highest] = extremes.map(Value::Text);
            Bounds { lowest, highest }
        });
        self.finish(rows, Encoding::PLAIN, bounds)
    }

    /// Numbers that count from 1, given as their `ranks`, which are their indices in a dictionary of 1, 2, 3...
    pub fn counts(&mut self, ranks: &[u32]) -> Result<Page> {
        let lowest = ranks.iter().copied().min().unwrap_or(0);
        let highest = ranks.iter().copied().max().unwrap_or(0);
        if lowest == highest {
            return self.repeated(ranks.len(), lowest, Value::Integer(i64::from(lowest) + 1));
        }
        // Whole bytes keep the pattern of each cell the same, which Snappy then takes out.
        self.start_full(ranks.len());
        let width = if highest <= u8::MAX.into() { 1 } else { 4 };
        self.plain.push(8 * width as u8);
        put_count(2 * ranks.len().div_ceil(8) + 1, &mut self.plain);
        let end = self.plain.len() + width * ranks.len().next_multiple_of(8);
        if width == 1 {
            self.plain.extend(ranks.iter().map(|&rank| rank as u8));
        } else {
            self.plain.extend(ranks.iter().flat_map(|rank| rank.to_le_bytes()));
        }
        self.plain.resize(end, 0);
        let [lowest, highest] = [lowest, highest].map(|rank| Value::Integer(i64::from(rank) + 1));
        self.finish(ranks.len(), Encoding::RLE_DICTIONARY, Some(Bounds { lowest, highest }))
    }

    /// All its rows have one value, which has this index in the dictionary.
    pub fn repeated(&mut self, rows: usize, index: u32, value: Value) -> Result<Page> {
        self.start_full(rows);
        let width = (u32::BITS - index.leading_zeros()).max(1);
        self.plain.push(width as u8);
        put_count(2 * rows, &mut self.plain);
        self.plain.extend(&index.to_le_bytes()[..width.div_ceil(8) as usize]);
        self.finish(rows, Encoding::RLE_DICTIONARY, Some(Bounds { lowest: value.clone(), highest: value }))
    }

    pub fn dictionary(&mut self, values: &[Value]) -> Result<CompressedPage> {
        self.plain.clear();
        for value in values {
            value.put(&mut self.plain);
        }
        let buf = self.compress()?;
        let num_values = values.len() as u32;
        let page = page::Page::DictionaryPage { buf, num_values, encoding: Encoding::PLAIN, is_sorted: false };
        Ok(CompressedPage::new(page, self.plain.len()))
    }

    /// Starts a page in which every row has a value.
    fn start_full(&mut self, rows: usize) {
        self.start(|marks| {
            put_count(2 * rows, marks);
            marks.push(1);
        });
    }

    fn start_with_gaps(&mut self, numbers: &[f64]) {
        self.start(|marks| {
            put_count(2 * numbers.len().div_ceil(8) + 1, marks);
            for group in numbers.chunks(8) {
                marks.push(group.iter().rfold(0, |bits, number| bits << 1 | u8::from(!number.is_nan())));
            }
        });
    }

    fn start(&mut self, put_marks: impl FnOnce(&mut Vec<u8>)) {
        self.plain.clear();
        self.plain.extend([0; 4]);
        put_marks(&mut self.plain);
        let length = self.plain.len() as u32 - 4;
        self.plain[..4].copy_from_slice(&length.to_le_bytes());
    }

    fn compress(&mut self) -> Result<bytes::Bytes> {
        let room = snap::raw::max_compress_len(self.plain.len());
        self.packed.resize(room.max(self.packed.len()), 0);
        let length = self.snappy.compress(&self.plain, &mut self.packed).map_err(Error::invalid)?;
        Ok(bytes::Bytes::copy_from_slice(&self.packed[..length]))
    }

    fn finish(&mut self, rows: usize, encoding: Encoding, bounds: Option<Bounds>) -> Result<Page> {
        let page = page::Page::DataPage {
            buf: self.compress()?,
            num_values: rows as u32,
            encoding,
            def_level_encoding: Encoding::RLE,
            rep_level_encoding: Encoding::RLE,
            statistics: None,
        };
        Ok(Page { packed: CompressedPage::new(page, self.plain.len()), nulls: 0, bounds })
    }
}

/// The lowest and the highest, without NaN. Several lanes let the processor compare several at once.
fn extremes(numbers: &[f64]) -> [f64; 2] {
    const LANES: usize = 8;
    let mut lowest = [f64::INFINITY; LANES];
    let mut highest = [f64::NEG_INFINITY; LANES];
    let (groups, rest) = numbers.as_chunks::<LANES>();
    let last = std::array::from_fn(|lane| rest.get(lane).copied().unwrap_or(f64::NAN));
    for group in groups.iter().chain([&last]) {
        for lane in 0..LANES {
            lowest[lane] = if group[lane] < lowest[lane] { group[lane] } else { lowest[lane] };
            highest[lane] = if group[lane] > highest[lane] { group[lane] } else { highest[lane] };
        }
    }
    [lowest.into_iter().fold(f64::INFINITY, f64::min), highest.into_iter().fold(f64::NEG_INFINITY, f64::max)]
}

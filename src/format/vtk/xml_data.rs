//! The values of a `DataArray`: text, base64 or raw, inline or appended, and perhaps compressed.

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::Range;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::binary::{self, Binary, Block, Compressor};
use super::digest::{self, hash};
use super::numbers::{Kind, Value};
use crate::base::error::{Result, bail, ensure, error};
use crate::base::parallel;
use crate::format::ahead::Numbers;
use crate::format::source::Source;
use crate::format::xml::Element;

/// A compressed file may hold this many values, and [`VALUES_PER_BYTE`] more for each of its bytes.
const FREE_VALUES: usize = 32_000_000;
const VALUES_PER_BYTE: usize = 25;
/// Of base64, whose groups are four letters for three bytes.
const GROUPS_PER_BATCH: usize = 1 << 16;

pub(super) struct Decoder<'a> {
    is_big_endian: bool,
    header: Kind,
    compressor: Option<Compressor>,
    file: &'a Source<'a>,
    /// Where the appended data starts in the file.
    appended: usize,
    /// Where each array starts in appended base64, ascending; `None` when the data is raw.
    offsets: Option<Vec<usize>>,
    values_left: Cell<usize>,
}

impl<'a> Decoder<'a> {
    pub fn new(root: &Element, file: &'a Source<'a>, appended: usize) -> Result<Self> {
        let compressor = match root.attribute("compressor").unwrap_or_default().to_lowercase().as_str() {
            "" => None,
            "vtkzlibdatacompressor" => Some(Compressor::Zlib),
            "vtklz4datacompressor" => Some(Compressor::Lz4),
            "vtklzmadatacompressor" => Some(Compressor::Lzma),
            other => bail!("found the compressor `{other}`, expected zlib, LZ4 or LZMA"),
        };
        let is_encoded = root
            .all("AppendedData")
            .any(|data| data.attribute("encoding").is_some_and(|name| name.eq_ignore_ascii_case("base64")));
        let mut offsets: Vec<usize> =
            root.descendants().iter().filter_map(|array| array.count("offset").ok()?).collect();
        offsets.sort_unstable();
        Ok(Self {
            is_big_endian: root.attribute("byte_order").is_some_and(|order| order.eq_ignore_ascii_case("BigEndian")),
            header: Kind::named(root.attribute("header_type").unwrap_or("UInt32"))?,
            compressor,
            file,
            appended,
            offsets: is_encoded.then_some(offsets),
            values_left: Cell::new(file.len().saturating_mul(VALUES_PER_BYTE).saturating_add(FREE_VALUES)),
        })
    }

    pub fn values<T: Value>(&self, array: &Element) -> Result<Vec<T>> {
        let kind = Kind::named(array.required("type")?)?;
        let values = match array.attribute("format").unwrap_or("ascii").to_lowercase().as_str() {
            "ascii" => printed(array, kind),
            "binary" => self.unpack(&base64(inline_text(array).as_bytes())?, 0, kind),
            "appended" => self.appended(array, kind),
            other => bail!("found the format `{other}`, expected ascii, binary or appended"),
        }?;
        self.values_left.set(self.values_left.get().saturating_sub(values.len()));
        Ok(values)
    }

    /// The same for two elements only if they, and all within them, hold the same. It unpacks nothing.
    pub fn digest(&self, element: &Element) -> Result<u64> {
        let mut parts = vec![hash((self.is_big_endian, self.header, self.compressor, self.offsets.is_some()))];
        parts.push(hash((&element.name, element.children.len())));
        // An array moves when those before it change in size.
        parts.extend(element.attributes().iter().filter(|(name, _)| !name.eq_ignore_ascii_case("offset")).map(hash));
        for text in &element.texts {
            parts.push(digest::of_bytes(&Source::of(text.as_bytes()), 0..text.len())?);
        }
        if element.attribute("format").is_some_and(|format| format.eq_ignore_ascii_case("appended")) {
            parts.push(digest::of_bytes(self.file, self.stored_bytes(element)?)?);
        }
        for child in &element.children {
            parts.push(self.digest(child)?);
        }
        Ok(hash(parts))
    }

    /// Where an appended array starts in the file.
    fn start_of(&self, array: &Element) -> Result<usize> {
        let offset = array.count("offset")?.ok_or_else(|| error!("it is appended, but has no offset"))?;
        let start = self.appended.saturating_add(offset);
        ensure!(start <= self.file.len(), "the file is cut short before its offset, {offset}");
        Ok(start)
    }

    /// Where an appended array lies in the file, with its header.
    fn stored_bytes(&self, array: &Element) -> Result<Range<usize>> {
        let start = self.start_of(array)?;
        let Some(offsets) = &self.offsets else {
            let blocks = self.blocks(self.file, start)?;
            return Ok(start..blocks.last().map_or(start, |last| last.stored.end));
        };
        let next = offsets.get(offsets.partition_point(|offset| *offset <= start - self.appended));
        let end = next.map_or(usize::MAX, |next| self.appended.saturating_add(*next));
        Ok(start..end.min(self.file.len()))
    }

    fn appended<T: Value>(&self, array: &Element, kind: Kind) -> Result<Vec<T>> {
        if self.offsets.is_none() {
            return self.unpack(self.file, self.start_of(array)?, kind);
        }
        let stored = self.stored_bytes(array)?;
        let mut text = Vec::new();
        self.file.read(stored.clone(), &mut text)?;
        if stored.end == self.file.len() {
            text.truncate(memchr::memchr(b'<', &text).unwrap_or(text.len()));
        }
        let bytes = base64(&text)?;
        drop(text);
        self.unpack(&bytes, 0, kind)
    }

    /// Takes `count` sizes from the start of the `rest` of a source.
    fn sizes(&self, source: &Source, rest: &mut Range<usize>, count: usize) -> Result<Vec<usize>> {
        let mut bytes = Vec::new();
        source.read(take(rest, count.saturating_mul(self.header.size()))?, &mut bytes)?;
        let mut sizes = Vec::new();
        self.header.decode(&bytes, self.is_big_endian, &mut sizes);
        Ok(sizes.into_iter().map(|size| size as usize).collect())
    }

    /// Those of the array whose header is at `start`.
    fn blocks(&self, source: &Source, start: usize) -> Result<Vec<Block>> {
        let mut rest = start..source.len();
        if rest.is_empty() {
            return Ok(Vec::new());
        }
        // It is the count of bytes, or of compressed blocks.
        let first = self.sizes(source, &mut rest, 1)?[0];
        if self.compressor.is_none() {
            return Ok(binary::plain_blocks(take(&mut rest, first)?));
        }
        let sizes = self.sizes(source, &mut rest, first.saturating_add(2))?;
        let mut blocks = Vec::new();
        for (rank, &stored) in sizes[2..].iter().enumerate() {
            let size = if rank + 1 == first && sizes[1] > 0 { sizes[1] } else { sizes[0] };
            blocks.push(Block { stored: take(&mut rest, stored)?, size });
        }
        Ok(blocks)
    }

    /// The array whose header is at `start`.
    fn unpack<T: Value>(&self, source: &Source, start: usize, kind: Kind) -> Result<Vec<T>> {
        let blocks = self.blocks(source, start)?;
        let binary = Binary { source, kind, is_big_endian: self.is_big_endian, compressor: self.compressor, blocks };
        let count = binary.count();
        ensure!(
            count <= self.values_left.get(),
            "it claims {count} values, more than a file of this size may unpack to"
        );
        binary.values()
    }
}

fn take(rest: &mut Range<usize>, length: usize) -> Result<Range<usize>> {
    ensure!(length <= rest.len(), "the data is cut short: expected {length} more bytes, found {}", rest.len());
    rest.start += length;
    Ok(rest.start - length..rest.start)
}

fn printed<T: Value>(array: &Element, kind: Kind) -> Result<Vec<T>> {
    let mut values = Vec::new();
    for text in &array.texts {
        let source = Source::of(text.as_bytes());
        let mut numbers = Numbers::new(&source, 0);
        while !numbers.is_done()? {
            values.push(T::of(kind.round(numbers.real()?))?);
        }
    }
    Ok(values)
}

/// It is copied only if other elements cut it in pieces.
fn inline_text<'a>(array: &'a Element) -> Cow<'a, str> {
    let filled: Vec<&str> = array.texts.iter().map(|text| text.trim_ascii()).filter(|text| !text.is_empty()).collect();
    match filled[..] {
        [only] => only.into(),
        _ => filled.concat().into(),
    }
}

/// Writers may encode a header and its data apart, so padding can come in the middle.
fn base64(text: &[u8]) -> Result<Source<'static>> {
    let mut text = Cow::Borrowed(text.trim_ascii());
    if memchr::memchr3(b' ', b'\n', b'\r', &text).or_else(|| memchr::memchr2(b'\t', 0x0c, &text)).is_some() {
        text.to_mut().retain(|byte| !byte.is_ascii_whitespace());
    }
    let mut batches = Vec::new();
    let mut rest = &text[..];
    while !rest.is_empty() {
        let most = rest.len().min(4 * GROUPS_PER_BATCH);
        let length = memchr::memchr(b'=', &rest[..most]).map_or(most, |at| most.min((at / 4 + 1) * 4));
        batches.extend(rest.split_off(..length));
    }
    let size = |text: &&[u8]| 3 * memchr::memchr(b'=', text).unwrap_or(text.len()) / 4;
    let sizes: Vec<usize> = batches.iter().map(size).collect();
    let mut bytes = vec![0; sizes.iter().sum()];
    parallel::each_of(parallel::split(&mut bytes, sizes), |(), batch, out| {
        let decoded = STANDARD.decode_slice(batches[batch], out);
        decoded.map(drop).map_err(|problem| error!("the base64 is damaged: {problem}"))
    })?;
    Ok(Source::Memory(bytes.into()))
}

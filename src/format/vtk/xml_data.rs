//! The values of a `DataArray`: text, base64 or raw, inline or appended, and perhaps compressed.

use std::cell::Cell;
use std::io::Read;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use rayon::prelude::*;

use super::numbers::Kind;
use crate::base::error::{Result, bail, ensure, error};
use crate::format::xml::Element;

/// A compressed file may hold this many values, and [`VALUES_PER_BYTE`] more for each of its bytes.
const FREE_VALUES: usize = 32_000_000;
const VALUES_PER_BYTE: usize = 25;

#[derive(Clone, Copy)]
enum Compressor {
    Zlib,
    Lz4,
    Lzma,
}

pub(super) struct Decoder<'a> {
    is_big_endian: bool,
    header: Kind,
    compressor: Option<Compressor>,
    appended: &'a [u8],
    /// Where each array starts in appended base64, ascending; `None` when the data is raw.
    offsets: Option<Vec<usize>>,
    values_left: Cell<usize>,
}

impl<'a> Decoder<'a> {
    pub fn new(root: &Element, appended: &'a [u8], file_bytes: usize) -> Result<Self> {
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
            appended,
            offsets: is_encoded.then_some(offsets),
            values_left: Cell::new(file_bytes.saturating_mul(VALUES_PER_BYTE).saturating_add(FREE_VALUES)),
        })
    }

    pub fn values(&self, array: &Element) -> Result<Vec<f64>> {
        let kind = Kind::named(array.required("type")?)?;
        let values = match array.attribute("format").unwrap_or("ascii").to_lowercase().as_str() {
            "ascii" => array.numbers().map(|values| values.into_iter().map(|value| kind.round(value)).collect()),
            "binary" => self.unpack(&base64(array.texts.concat().as_bytes())?, kind),
            "appended" => {
                let offset = array.count("offset")?.ok_or_else(|| error!("it is appended, but has no offset"))?;
                let rest = self
                    .appended
                    .get(offset..)
                    .ok_or_else(|| error!("the file is cut short before its offset, {offset}"))?;
                match &self.offsets {
                    None => self.unpack(rest, kind),
                    Some(offsets) => {
                        let next = offsets
                            .get(offsets.partition_point(|other| *other <= offset))
                            .map(|next| (next - offset).min(rest.len()));
                        self.unpack(
                            &base64(&rest[..next.or_else(|| memchr::memchr(b'<', rest)).unwrap_or(rest.len())])?,
                            kind,
                        )
                    }
                }
            }
            other => bail!("found the format `{other}`, expected ascii, binary or appended"),
        }?;
        self.values_left.set(self.values_left.get().saturating_sub(values.len()));
        Ok(values)
    }

    /// Takes `count` sizes from the start of `bytes`.
    fn sizes(&self, bytes: &mut &[u8], count: usize) -> Result<Vec<usize>> {
        let mut sizes = Vec::new();
        self.header.decode(take(bytes, count.saturating_mul(self.header.size()))?, self.is_big_endian, &mut sizes);
        Ok(sizes.into_iter().map(|size| size as usize).collect())
    }

    /// Room for the values in `bytes` bytes, if the file can plausibly hold them.
    fn room(&self, bytes: usize, kind: Kind) -> Result<Vec<f64>> {
        let count = bytes / kind.size();
        let mut values = Vec::new();
        ensure!(
            count <= self.values_left.get(),
            "it claims {count} values, more than a file of this size may unpack to"
        );
        values.try_reserve_exact(count).map_err(|_| error!("there is not enough memory for its {count} values"))?;
        Ok(values)
    }

    fn unpack(&self, mut bytes: &[u8], kind: Kind) -> Result<Vec<f64>> {
        if bytes.is_empty() {
            return Ok(Vec::new());
        }
        let first = self.sizes(&mut bytes, 1)?[0];
        let Some(compressor) = self.compressor else {
            let bytes = take(&mut bytes, first)?;
            let mut values = self.room(first, kind)?;
            kind.decode(bytes, self.is_big_endian, &mut values);
            return Ok(values);
        };
        let sizes = self.sizes(&mut bytes, first.saturating_add(2))?;
        let size = |block: usize| if block + 1 == first && sizes[1] > 0 { sizes[1] } else { sizes[0] };
        let blocks = (0..first)
            .map(|block| Ok((take(&mut bytes, sizes[2 + block])?, size(block))))
            .collect::<Result<Vec<_>>>()?;
        let mut values = self.room(blocks.iter().fold(0, |total, (_, size)| size.saturating_add(total)), kind)?;
        // A number may straddle two blocks.
        let mut pending = Vec::new();
        for group in blocks.chunks(256) {
            for block in group.par_iter().map(|(block, size)| compressor.inflate(block, *size)).collect::<Vec<_>>() {
                pending.extend(block?);
            }
            kind.decode(&pending, self.is_big_endian, &mut values);
            pending.drain(..pending.len() - pending.len() % kind.size());
        }
        Ok(values)
    }
}

fn take<'a>(bytes: &mut &'a [u8], length: usize) -> Result<&'a [u8]> {
    let left = bytes.len();
    bytes.split_off(..length).ok_or_else(|| error!("the data is cut short: expected {length} more bytes, found {left}"))
}

/// Writers may encode a header and its data apart, so padding can come in the middle.
fn base64(text: &[u8]) -> Result<Vec<u8>> {
    let text: Vec<u8> = text.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect();
    let mut bytes = Vec::new();
    let mut rest = &text[..];
    while !rest.is_empty() {
        let (stretch, after) =
            rest.split_at(memchr::memchr(b'=', rest).map_or(rest.len(), |at| ((at / 4 + 1) * 4).min(rest.len())));
        STANDARD.decode_vec(stretch, &mut bytes).map_err(|problem| error!("the base64 is damaged: {problem}"))?;
        rest = after;
    }
    Ok(bytes)
}

impl Compressor {
    fn inflate(self, block: &[u8], size: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let limit = size as u64 + 1;
        let outcome = match self {
            Self::Zlib => flate2::read::ZlibDecoder::new(block).take(limit).read_to_end(&mut bytes).is_ok(),
            Self::Lzma => lzma_rust2::XzReader::new(block, false).take(limit).read_to_end(&mut bytes).is_ok(),
            // LZ4 shrinks nothing by more than 255.
            Self::Lz4 => {
                size / 256 <= block.len() && lz4_flex::block::decompress(block, size).map(|whole| bytes = whole).is_ok()
            }
        };
        ensure!(
            outcome && bytes.len() == size,
            "a compressed block is damaged: it does not unpack to its {size} bytes"
        );
        Ok(bytes)
    }
}

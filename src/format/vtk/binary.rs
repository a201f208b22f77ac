//! A binary array of VTK, in blocks that may be compressed, decoded on all cores straight into its values.

use std::io::Read;
use std::ops::Range;

use flate2::{Decompress, FlushDecompress, Status};

use super::numbers::{Kind, Value};
use crate::base::error::{Result, ensure, error};
use crate::base::parallel;
use crate::format::source::Source;

const PLAIN_BLOCK: usize = 1 << 15;
/// A number may straddle two blocks, but so many of one size always end where a number does.
const BLOCKS_PER_BATCH: usize = 8;

#[derive(Clone, Copy, Hash)]
pub(super) enum Compressor {
    Zlib,
    Lz4,
    Lzma,
}

pub(super) struct Block {
    /// Its place in the source.
    pub stored: Range<usize>,
    /// How many bytes it unpacks to.
    pub size: usize,
}

pub(super) struct Binary<'a> {
    pub source: &'a Source<'a>,
    pub kind: Kind,
    pub is_big_endian: bool,
    pub compressor: Option<Compressor>,
    /// End to end. All but the last unpack to one size.
    pub blocks: Vec<Block>,
}

/// What a thread reuses.
#[derive(Default)]
struct Buffers {
    stored: Vec<u8>,
    unpacked: Vec<u8>,
    numbers: Vec<f64>,
    zlib: Option<Decompress>,
}

/// The blocks of an array that is not compressed.
pub(super) fn plain_blocks(bytes: Range<usize>) -> Vec<Block> {
    let block = |start: usize| {
        let stored = start..bytes.end.min(start + PLAIN_BLOCK);
        Block { size: stored.len(), stored }
    };
    bytes.clone().step_by(PLAIN_BLOCK).map(block).collect()
}

impl Binary<'_> {
    /// How many values it claims to hold.
    pub fn count(&self) -> usize {
        self.count_in(&self.blocks)
    }

    fn count_in(&self, blocks: &[Block]) -> usize {
        blocks.iter().fold(0, |bytes, block| block.size.saturating_add(bytes)) / self.kind.size()
    }

    pub fn values<T: Value>(&self) -> Result<Vec<T>> {
        let count = self.count();
        let values = bytemuck::allocation::try_zeroed_vec(count);
        let mut values = values.map_err(|()| error!("there is not enough memory for its {count} values"))?;
        let batches: Vec<&[Block]> = self.blocks.chunks(BLOCKS_PER_BATCH).collect();
        let outs = parallel::split(&mut values, batches.iter().map(|blocks| self.count_in(blocks)));
        parallel::each_of(outs, |buffers, batch, out| self.fill(batches[batch], buffers, out))?;
        Ok(values)
    }

    fn fill<T: Value>(&self, blocks: &[Block], buffers: &mut Buffers, out: &mut [T]) -> Result<()> {
        let Buffers { stored, unpacked, numbers, zlib } = buffers;
        let start = blocks[0].stored.start;
        self.source.read(start..blocks[blocks.len() - 1].stored.end, stored)?;
        if let Some(compressor) = self.compressor {
            unpacked.clear();
            for Block { stored: place, size } in blocks {
                let end = unpacked.len() + size;
                let is_sound =
                    compressor.inflate(&stored[place.start - start..place.end - start], *size, zlib, unpacked);
                ensure!(
                    is_sound && unpacked.len() == end,
                    "a compressed block is damaged: it does not unpack to its {size} bytes"
                );
            }
            std::mem::swap(stored, unpacked);
        }
        if !self.is_big_endian && T::copy_directly(self.kind, stored, out) {
            return Ok(());
        }
        numbers.clear();
        self.kind.decode(stored, self.is_big_endian, numbers);
        T::copy(numbers, out)
    }
}

impl Compressor {
    /// Appends about `size` bytes to `out`, and says whether the block is sound.
    fn inflate(self, block: &[u8], size: usize, zlib: &mut Option<Decompress>, out: &mut Vec<u8>) -> bool {
        // Deflate shrinks nothing by more than 1,032, and LZ4 by more than 255.
        match self {
            Self::Zlib if size / 1100 <= block.len() => {
                let zlib = zlib.get_or_insert_with(|| Decompress::new(true));
                zlib.reset(true);
                out.reserve(size + 1);
                matches!(zlib.decompress_vec(block, out, FlushDecompress::Finish), Ok(Status::StreamEnd))
            }
            Self::Lz4 if size / 256 <= block.len() => {
                lz4_flex::block::decompress(block, size).map(|bytes| out.extend(bytes)).is_ok()
            }
            Self::Lzma => lzma_rust2::XzReader::new(block, false).take(size as u64 + 1).read_to_end(out).is_ok(),
            _ => false,
        }
    }
}

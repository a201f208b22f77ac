//! Arrays of 32-bit words, made small without loss. `page/unpack.js` undoes each step.
//!
//! 1. A word becomes its difference from the one a *stride* before it, with the sign in its lowest bit. Reals are taken
//!    by their bits. The stride 0 leaves the words as they are.
//! 2. The bytes are parted into four planes, since the high ones are much alike.
//! 3. zlib, which browsers have built in.
//! 4. Base 85, which is 6% shorter than Base64. Its usual alphabets have `<`, so this one runs from `(` with `~` for it.

use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use serde::Serialize;

use crate::base::error::Result;
use crate::base::parallel;

/// How the script finds an array.
#[derive(Clone, Copy, Serialize)]
pub(super) struct Packed {
    block: usize,
    stride: usize,
}

/// The arrays of a page.
#[derive(Default)]
pub(super) struct Pack {
    blocks: Vec<Block>,
}

struct Block {
    words: Vec<u32>,
    stride: usize,
}

impl Pack {
    /// `strides` are the distances at which words may be alike, other than 1. The best is taken.
    pub fn words(&mut self, words: Vec<u32>, strides: &[usize]) -> Packed {
        let mut best = (0, entropy(&words, 0));
        for &stride in [1].iter().chain(strides).filter(|&&stride| stride < words.len()) {
            let bits = entropy(&words, stride);
            if bits < best.1 {
                best = (stride, bits);
            }
        }
        self.blocks.push(Block { words, stride: best.0 });
        Packed { block: self.blocks.len() - 1, stride: best.0 }
    }

    pub fn reals(&mut self, reals: impl IntoIterator<Item = f32>, strides: &[usize]) -> Packed {
        self.words(reals.into_iter().map(f32::to_bits).collect(), strides)
    }

    /// An array for each column of the rows.
    pub fn columns<const WIDTH: usize>(&mut self, rows: &[[f32; WIDTH]], strides: &[usize]) -> Vec<Packed> {
        (0..WIDTH).map(|column| self.reals(rows.iter().map(|row| row[column]), strides)).collect()
    }

    /// The text of each array.
    pub fn into_texts(self) -> Result<Vec<String>> {
        let mut texts = vec![String::new(); self.blocks.len()];
        parallel::each_of(self.blocks.into_iter().zip(&mut texts), |(), _, (block, text)| {
            *text = squeezed(&block.planes())?;
            Ok(())
        })?;
        Ok(texts)
    }
}

impl Block {
    fn planes(&self) -> [Vec<u8>; 4] {
        let mut planes: [Vec<u8>; 4] = std::array::from_fn(|_| Vec::with_capacity(self.words.len()));
        for rank in 0..self.words.len() {
            for (plane, byte) in planes.iter_mut().zip(residue(&self.words, rank, self.stride).to_le_bytes()) {
                plane.push(byte);
            }
        }
        planes
    }
}

#[inline]
fn residue(words: &[u32], rank: usize, stride: usize) -> u32 {
    if stride == 0 || rank < stride {
        return words[rank];
    }
    let difference = words[rank].wrapping_sub(words[rank - stride]) as i32;
    (difference << 1 ^ difference >> 31) as u32
}

/// How many bits the planes would take, if each byte were coded alone.
fn entropy(words: &[u32], stride: usize) -> f64 {
    let mut counts = [[0_u32; 256]; 4];
    for rank in 0..words.len() {
        for (plane, byte) in counts.iter_mut().zip(residue(words, rank, stride).to_le_bytes()) {
            plane[usize::from(byte)] += 1;
        }
    }
    let total = words.len() as f64;
    let met = counts.as_flattened().iter().filter(|&&count| count > 0).map(|&count| f64::from(count));
    met.map(|count| count * (total / count).log2()).sum()
}

/// The parts end to end, through zlib and base 85.
pub(super) fn squeezed(parts: &[Vec<u8>]) -> Result<String> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    for part in parts {
        encoder.write_all(part)?;
        // Each part gets codes of its own.
        encoder.flush()?;
    }
    Ok(base85(&encoder.finish()?))
}

/// Each four bytes, or the last few, are a number with one digit more. The lowest byte and digit come first.
fn base85(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len() / 4 * 5 + 4);
    for group in bytes.chunks(4) {
        let mut number = group.iter().rev().fold(0, |number, &byte| number << 8 | u32::from(byte));
        for _ in 0..=group.len() {
            let letter = char::from(b'(' + (number % 85) as u8);
            text.push(if letter == '<' { '~' } else { letter });
            number /= 85;
        }
    }
    text
}

//! zlib's compression, spent only where it gains.
//!
//! The low bytes of computed reals are noise, on which deflate is at its slowest and saves next to nothing. So each
//! stretch is looked at first, and stored as it is if it is such.

use miniz_oxide::deflate::core::{
    CompressorOxide, TDEFLFlush, TDEFLStatus, compress_to_output, create_comp_flags_from_zip_params,
};

use crate::base::error::{Result, ensure};

pub(super) const LEVEL: u32 = 1;
const STRETCH: usize = 1 << 16;
const SAMPLE: usize = 1 << 11;
/// A stretch is noise if its bytes hold more bits each than this, and LZ4 leaves more than this share of it.
const NOISE_BITS: f64 = 7.2;
const NOISE_SHARE: f64 = 0.98;

/// Deflate with a window of 32 kB, at a fast level.
const HEADER: [u8; 2] = [0x78, 0x01];
/// A stored block that is the last, and is empty.
const END: [u8; 5] = [1, 0, 0, 0xff, 0xff];

/// It keeps its tables from one stream to the next.
pub(super) struct Deflater {
    compressor: Box<CompressorOxide>,
    trial: Vec<u8>,
}

impl Default for Deflater {
    fn default() -> Self {
        // A negative window asks for no header.
        let flags = create_comp_flags_from_zip_params(LEVEL as i32, -15, 0);
        let trial = vec![0; lz4_flex::block::get_maximum_output_size(STRETCH)];
        Self { compressor: Box::new(CompressorOxide::new(flags)), trial }
    }
}

impl Deflater {
    /// Makes `out` one zlib stream of `bytes`.
    pub fn compress(&mut self, bytes: &[u8], out: &mut Vec<u8>) -> Result<()> {
        out.clear();
        out.extend(HEADER);
        let is_noise: Vec<bool> = bytes.chunks(STRETCH).map(|stretch| self.is_noise(stretch)).collect();
        let mut rest = bytes;
        for run in is_noise.chunk_by(|a, b| a == b) {
            let (stretches, later) = rest.split_at(rest.len().min(run.len() * STRETCH));
            if run[0] {
                store(stretches, out);
            } else {
                self.squeeze(stretches, out)?;
            }
            rest = later;
        }
        out.extend(END);
        out.extend(miniz_oxide::mz_adler32_oxide(miniz_oxide::MZ_ADLER32_INIT, bytes).to_be_bytes());
        Ok(())
    }

    /// Appends blocks that refer to nothing before them, and end on a whole byte.
    fn squeeze(&mut self, bytes: &[u8], out: &mut Vec<u8>) -> Result<()> {
        self.compressor.reset();
        let (status, taken) = compress_to_output(&mut self.compressor, bytes, TDEFLFlush::Sync, |packed| {
            out.extend_from_slice(packed);
            true
        });
        ensure!(status == TDEFLStatus::Okay && taken == bytes.len(), "the compression failed");
        Ok(())
    }

    /// Deflate gains from bytes that are unevenly spread, and from repeats, which LZ4 finds many times faster.
    fn is_noise(&mut self, stretch: &[u8]) -> bool {
        let mut share =
            || lz4_flex::block::compress_into(stretch, &mut self.trial).unwrap_or(0) as f64 / stretch.len() as f64;
        entropy(&stretch[..stretch.len().min(SAMPLE)]) > NOISE_BITS && share() > NOISE_SHARE
    }
}

/// Appends stored blocks: each a zero, its length, the complement of that, and its bytes.
fn store(bytes: &[u8], out: &mut Vec<u8>) {
    for block in bytes.chunks(u16::MAX.into()) {
        let length = block.len() as u16;
        out.push(0);
        out.extend(length.to_le_bytes());
        out.extend((!length).to_le_bytes());
        out.extend_from_slice(block);
    }
}

/// In bits for each byte.
fn entropy(bytes: &[u8]) -> f64 {
    let mut counts = [0_u32; 256];
    for &byte in bytes {
        counts[usize::from(byte)] += 1;
    }
    let shares = counts.into_iter().filter(|count| *count > 0).map(|count| f64::from(count) / bytes.len() as f64);
    shares.map(|share| -share * share.log2()).sum()
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;

    #[test]
    fn noise_is_stored_and_order_is_squeezed_in_one_stream() {
        let mut random = fastrand::Rng::with_seed(3);
        let noise: Vec<u8> = (0..2 * STRETCH).map(|_| random.u8(..)).collect();
        let order = noise[..500].repeat(400);
        let mut deflater = Deflater::default();
        for (bytes, most) in [([&noise[..], &order, &noise].concat(), 5 * STRETCH), (order, 9000), (Vec::new(), 12)] {
            let mut packed = Vec::new();
            deflater.compress(&bytes, &mut packed).unwrap();
            assert!(packed.len() < most, "{}", packed.len());
            let mut back = Vec::new();
            flate2::read::ZlibDecoder::new(&packed[..]).read_to_end(&mut back).unwrap();
            assert!(back == bytes);
        }
    }
}

//! Writing a file from start to end, in the way that costs the kernel least.
//!
//! Writes that fill whole aligned blocks, into room that was claimed ahead, take a third less time than others.

use std::fs::File;
use std::io::{Result, Write};

use super::positional::{LONGEST_WRITE, claim_ahead};

/// Room is claimed for a quarter as much again as has been written, from this size on.
const WORTH_CLAIMING: u64 = 4 << 20;

/// It must be flushed at the end, which also gives back the room that is left.
pub(crate) struct Appender {
    file: File,
    /// Less than a block.
    held: Vec<u8>,
    written: u64,
    claimed: u64,
}

impl Appender {
    pub fn new(file: File) -> Self {
        Self { file, held: Vec::new(), written: 0, claimed: 0 }
    }

    fn put(&mut self, block: &[u8]) -> Result<()> {
        let end = self.written + block.len() as u64;
        if end > self.claimed.max(WORTH_CLAIMING) {
            self.claimed = (end + end / 4).next_multiple_of(LONGEST_WRITE as u64);
            claim_ahead(&self.file, self.written..self.claimed);
        }
        self.written = end;
        self.file.write_all(block)
    }

    fn put_held(&mut self) -> Result<()> {
        let mut held = std::mem::take(&mut self.held);
        self.put(&held)?;
        held.clear();
        self.held = held;
        Ok(())
    }
}

impl Write for Appender {
    fn write(&mut self, bytes: &[u8]) -> Result<usize> {
        let taken = &bytes[..bytes.len().min(LONGEST_WRITE - self.held.len())];
        if taken.len() == LONGEST_WRITE {
            self.put(taken)?;
        } else {
            self.held.extend_from_slice(taken);
            if self.held.len() == LONGEST_WRITE {
                self.put_held()?;
            }
        }
        Ok(taken.len())
    }

    fn flush(&mut self) -> Result<()> {
        self.put_held()?;
        if self.claimed > self.written {
            self.claimed = self.written;
            self.file.set_len(self.written)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn writes_of_any_length_make_the_file_and_no_more() {
        let mut random = fastrand::Rng::with_seed(7);
        let bytes: Vec<u8> = (0..6_000_001).map(|_| random.u8(..)).collect();
        let file = tempfile::NamedTempFile::new().unwrap();
        let mut appender = Appender::new(file.reopen().unwrap());
        let mut rest = &bytes[..];
        while !rest.is_empty() {
            let length = random.usize(..3 * LONGEST_WRITE) >> random.u8(..8);
            appender.write_all(rest.split_off(..length.min(rest.len())).unwrap()).unwrap();
        }
        appender.flush().unwrap();
        assert!(std::fs::read(file).unwrap() == bytes);
    }
}

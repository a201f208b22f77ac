//! Arrays that several threads fill in a file, gathered into the writes that cost the kernel least.
//!
//! A write that starts or ends inside an aligned stretch of the file makes Linux cache that stretch in small pages, at
//! up to twice the cost. So each array is cut into *blocks* where the file is aligned, and a block is written once it
//! is whole. Every byte of an array must be given exactly once.
//!
//! A file takes one write at a time, and a second writer spins in the kernel. So a thread that finds the file busy
//! leaves its block to the one that is writing, and goes on with its work. A thread that has the file to itself, as
//! in a series, writes its parts as they come: gathering those was measured to be slower.

use std::fs::File;
use std::ops::Range;
use std::sync::Mutex;

use super::positional::write_at;
use crate::base::error::{Result, ensure};
use crate::base::report::lock;

/// Twice this is no faster, and eight times is slower on a virtual machine.
const ALIGNMENT: u64 = 1 << 17;
const MOST_WAITING: usize = 32;

pub(super) struct Blocks<'a> {
    file: &'a File,
    arrays: Vec<Array>,
    is_shared: bool,
    /// Held by the thread that is writing.
    turn: Mutex<()>,
    /// Whole blocks that are left to it.
    waiting: Mutex<Vec<Block>>,
    /// The buffers of blocks that have been written.
    spare: Mutex<Vec<Vec<u8>>>,
}

struct Array {
    place: Range<u64>,
    begun: Mutex<Vec<Block>>,
}

struct Block {
    start: u64,
    bytes: Vec<u8>,
    missing: usize,
}

impl<'a> Blocks<'a> {
    /// For arrays at these `places` of the file, which so many `threads` fill.
    pub fn new(file: &'a File, places: impl IntoIterator<Item = Range<u64>>, threads: usize) -> Self {
        let arrays = places.into_iter().map(|place| Array { place, begun: Mutex::default() }).collect();
        Self {
            file,
            arrays,
            is_shared: threads > 1,
            turn: Mutex::default(),
            waiting: Mutex::default(),
            spare: Mutex::default(),
        }
    }

    /// Gives the bytes of an array from its `first` on. Any thread may call this at once with others.
    pub fn put(&self, array: usize, first: u64, mut bytes: &[u8]) -> Result<()> {
        let array = &self.arrays[array];
        let mut offset = array.place.start + first;
        ensure!(offset + bytes.len() as u64 <= array.place.end, "an array was given more values than it declares");
        if !self.is_shared {
            return write_at(self.file, offset, bytes);
        }
        while !bytes.is_empty() {
            let block = array.block_around(offset);
            let (part, rest) = bytes.split_at(bytes.len().min((block.end - offset) as usize));
            let is_whole = part.len() as u64 == block.end - block.start;
            if is_whole && let Ok(_turn) = self.turn.try_lock() {
                write_at(self.file, offset, part)?;
                self.write_waiting()?;
            } else if let Some(whole) = self.gather(array, block, offset, part) {
                self.hand_in(whole)?;
            }
            offset += part.len() as u64;
            bytes = rest;
        }
        Ok(())
    }

    /// Copies `part` into the block at `place`, and gives the block if that makes it whole.
    fn gather(&self, array: &Array, place: Range<u64>, offset: u64, part: &[u8]) -> Option<Block> {
        let mut begun = lock(&array.begun);
        let rank = begun.iter().position(|block| block.start == place.start).unwrap_or_else(|| {
            let mut bytes = lock(&self.spare).pop().unwrap_or_default();
            bytes.resize((place.end - place.start) as usize, 0);
            begun.push(Block { start: place.start, missing: bytes.len(), bytes });
            begun.len() - 1
        });
        let block = &mut begun[rank];
        block.bytes[(offset - place.start) as usize..][..part.len()].copy_from_slice(part);
        block.missing -= part.len();
        (block.missing == 0).then(|| begun.swap_remove(rank))
    }

    fn hand_in(&self, block: Block) -> Result<()> {
        if lock(&self.waiting).len() >= MOST_WAITING {
            return self.write(block);
        }
        lock(&self.waiting).push(block);
        match self.turn.try_lock() {
            Ok(_turn) => self.write_waiting(),
            Err(_) => Ok(()),
        }
    }

    fn write_waiting(&self) -> Result<()> {
        loop {
            let Some(block) = lock(&self.waiting).pop() else { return Ok(()) };
            self.write(block)?;
        }
    }

    fn write(&self, block: Block) -> Result<()> {
        write_at(self.file, block.start, &block.bytes)?;
        lock(&self.spare).push(block.bytes);
        Ok(())
    }

    /// Writes the blocks that came just as the last writer left.
    pub fn finish(self) -> Result<()> {
        self.write_waiting()?;
        let are_whole = self.arrays.iter().all(|array| lock(&array.begun).is_empty());
        ensure!(are_whole, "an array was given fewer values than it declares");
        Ok(())
    }
}

impl Array {
    fn block_around(&self, offset: u64) -> Range<u64> {
        let aligned = offset - offset % ALIGNMENT;
        aligned.max(self.place.start)..(aligned + ALIGNMENT).min(self.place.end)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::parallel;

    #[test]
    fn parts_of_any_length_in_any_order_fill_the_arrays_and_spare_what_lies_between() {
        let mut random = fastrand::Rng::with_seed(7);
        let places = [3..3, 5..90, 100..ALIGNMENT, ALIGNMENT..9 * ALIGNMENT + 1, 9 * ALIGNMENT + 8..99 * ALIGNMENT - 1];
        let mut expected = vec![1; 99 * ALIGNMENT as usize];
        let mut parts = Vec::new();
        for (array, place) in places.iter().enumerate() {
            let mut start = place.start;
            while start < place.end {
                let end = place.end.min(start + (random.u64(..3 * ALIGNMENT) >> random.u8(..8)));
                expected[start as usize..end as usize].fill_with(|| random.u8(2..));
                parts.push((array, start - place.start, start as usize..end as usize));
                start = end;
            }
        }
        random.shuffle(&mut parts);

        for (threads, is_always_busy) in [(1, false), (2, false), (2, true)] {
            let file = tempfile::NamedTempFile::new().unwrap();
            std::fs::write(&file, vec![1; expected.len()]).unwrap();
            let blocks = Blocks::new(file.as_file(), places.clone(), threads);
            let turn = is_always_busy.then(|| lock(&blocks.turn));
            parallel::each_of(parts.clone(), |(), _, (array, first, part)| blocks.put(array, first, &expected[part]))
                .unwrap();
            drop(turn);
            assert!(lock(&blocks.waiting).len() < MOST_WAITING + parallel::threads());
            blocks.finish().unwrap();
            assert!(std::fs::read(file).unwrap() == expected);
        }
    }

    #[test]
    fn too_many_or_too_few_bytes_are_errors() {
        let file = tempfile::tempfile().unwrap();
        let blocks = Blocks::new(&file, [0..4, 4..8], 2);
        assert!(blocks.put(0, 2, &[1; 3]).unwrap_err().to_string().contains("more values"));
        blocks.put(1, 0, &[1; 3]).unwrap();
        assert!(blocks.finish().unwrap_err().to_string().contains("fewer values"));
    }
}

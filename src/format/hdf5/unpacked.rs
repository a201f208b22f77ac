//! The chunks of a compressed array, kept while they are being read.
//!
//! A chunk may be a thousand times what a batch asks for, and unpacks only as a whole. It is kept until as many values
//! have been read from it as it holds. So one pass over an array unpacks each chunk once, in whatever order, and holds
//! only those that it is part of the way through.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use crate::base::error::Result;
use crate::base::report::lock;

/// Smaller chunks are unpacked several at a time.
const LEAST_PAGE: usize = 1 << 13;

/// Whole chunks.
struct Page<T> {
    /// `None` until it is unpacked.
    values: Mutex<Option<Arc<Vec<T>>>>,
}

struct Kept<T> {
    page: Arc<Page<T>>,
    values_read: usize,
}

pub(super) struct Unpacked<T> {
    len: usize,
    page_len: usize,
    pages: Mutex<HashMap<usize, Kept<T>>>,
}

impl<T: Copy + Default> Unpacked<T> {
    /// For an array of `len` values, in chunks of `chunk`.
    pub fn new(len: usize, chunk: usize) -> Self {
        Self { len, page_len: LEAST_PAGE.next_multiple_of(chunk.max(1)), pages: Mutex::default() }
    }

    /// Fills `out` from `start` on, all of which is in the array. `unpack` does the same, at the cost of whole chunks.
    pub fn read(
        &self,
        mut start: usize,
        mut out: &mut [T],
        unpack: impl Fn(usize, &mut [T]) -> Result<()>,
    ) -> Result<()> {
        while !out.is_empty() {
            let first = start - start % self.page_len;
            let size = self.page_len.min(self.len - first);
            let (wanted, rest) = out.split_at_mut(out.len().min(first + size - start));
            if wanted.len() == size {
                unpack(first, wanted)?;
            } else {
                let values = self.claim(first, size, wanted.len()).values(size, |all| unpack(first, all))?;
                wanted.copy_from_slice(&values[start - first..][..wanted.len()]);
            }
            start += wanted.len();
            out = rest;
        }
        Ok(())
    }

    /// The page that starts at `first`, for reading `count` of its `size` values.
    fn claim(&self, first: usize, size: usize, count: usize) -> Arc<Page<T>> {
        let mut pages = lock(&self.pages);
        let new = || Kept { page: Arc::new(Page { values: Mutex::new(None) }), values_read: 0 };
        let kept = pages.entry(first).or_insert_with(new);
        let page = Arc::clone(&kept.page);
        kept.values_read += count;
        if kept.values_read >= size {
            pages.remove(&first);
        }
        page
    }
}

impl<T: Copy + Default> Page<T> {
    /// Other threads wait while one unpacks it.
    fn values(&self, size: usize, unpack: impl FnOnce(&mut [T]) -> Result<()>) -> Result<Arc<Vec<T>>> {
        let mut slot = lock(&self.values);
        if let Some(values) = &*slot {
            return Ok(Arc::clone(values));
        }
        let mut values = vec![T::default(); size];
        unpack(&mut values)?;
        Ok(Arc::clone(slot.insert(Arc::new(values))))
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    #[test]
    fn a_pass_in_any_order_unpacks_each_value_once_and_keeps_none() {
        let len = 100_000;
        let unpacked = Unpacked::new(len, 30_000);
        let count = Cell::new(0);
        let unpack = |first: usize, out: &mut [usize]| {
            count.set(count.get() + out.len());
            out.copy_from_slice(&Vec::from_iter(first..first + out.len()));
            Ok(())
        };
        let mut starts: Vec<usize> = (0..len).step_by(700).collect();
        fastrand::Rng::with_seed(4).shuffle(&mut starts);
        for start in starts {
            let mut out = vec![0; 700.min(len - start)];
            unpacked.read(start, &mut out, unpack).unwrap();
            assert_eq!(out, Vec::from_iter(start..start + out.len()));
        }
        assert_eq!(count.get(), len);
        assert!(lock(&unpacked.pages).is_empty());
    }
}

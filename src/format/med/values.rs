//! Reading the values of some nodes or cells from a step's arrays.

use std::sync::Arc;

use crate::base::error::Result;
use crate::field::{Slot, Support};
use crate::format::hdf5::Array;

/// Skipping fewer values than this costs more than reading them.
const WORTH_SKIPPING: usize = 512;
const LONGEST_READ: usize = 1 << 15;
/// So many components go into the rows in one pass.
const SIDE_BY_SIDE: usize = 3;

/// The array behind one part of a support.
pub(super) struct Values {
    pub array: Array,
    /// How many entities each component's stretch holds.
    pub stride: usize,
    /// The place of each entity of the part, when it is not its rank.
    pub slots: Option<Arc<[u32]>>,
    /// The row that each stored one is, for values at nodes that MED orders otherwise.
    pub order: Option<Arc<[usize]>>,
}

/// Entities that are consecutive in the array, and in the output.
struct Stretch {
    slot: usize,
    count: usize,
    first_row: usize,
}

pub(super) fn fill(parts: &[Values], support: &Support, width: usize, entities: &[u32], out: &mut [f64]) -> Result<()> {
    let mut wanted: Vec<Vec<Stretch>> = parts.iter().map(|_| Vec::new()).collect();
    let mut row = 0;
    let is_in_order = support.is_span() && parts[0].slots.is_none();
    for run in entities.chunk_by(|a, b| is_in_order && a + 1 == *b) {
        let Some(Slot { part, rank }) = support.find(run[0]) else { continue };
        let slot = parts[part].slots.as_ref().map_or(rank, |slots| slots[rank] as usize);
        let rows = support.parts()[part].layout.rows();
        match wanted[part].last_mut() {
            Some(last) if last.slot + last.count == slot && last.first_row + last.count * rows == row => {
                last.count += run.len()
            }
            _ => wanted[part].push(Stretch { slot, count: run.len(), first_row: row }),
        }
        row += run.len() * rows;
    }
    let mut columns: [Vec<f64>; SIDE_BY_SIDE] = Default::default();
    for ((values, mut stretches), part) in parts.iter().zip(wanted).zip(support.parts()) {
        let rows = part.layout.rows();
        stretches.sort_unstable_by_key(|stretch| stretch.slot);
        let is_close = |a: &Stretch, b: &Stretch| {
            b.slot.saturating_sub(a.slot + a.count) * rows < WORTH_SKIPPING
                && a.slot * rows / LONGEST_READ == b.slot * rows / LONGEST_READ
        };
        for window in stretches.chunk_by(is_close) {
            let first = window[0].slot;
            let end = window.iter().map(|stretch| stretch.slot + stretch.count).max().unwrap_or(0);
            let length = (end - first) * rows;
            for component in (0..width).step_by(SIDE_BY_SIDE) {
                let columns = &mut columns[..SIDE_BY_SIDE.min(width - component)];
                for (column, component) in columns.iter_mut().zip(component..) {
                    column.resize(length, 0.0);
                    values.array.read_reals((component * values.stride + first) * rows, column)?;
                }
                for stretch in window {
                    let stored = (stretch.slot - first) * rows..(stretch.slot + stretch.count - first) * rows;
                    let out = &mut out[stretch.first_row * width..][..stored.len() * width];
                    match &*columns {
                        [a, b, c] => values.interleave([a, b, c].map(|x| &x[stored.clone()]), component, width, out),
                        [a, b] => values.interleave([a, b].map(|x| &x[stored.clone()]), component, width, out),
                        _ => values.interleave([&columns[0][stored]], component, width, out),
                    }
                }
            }
        }
    }
    Ok(())
}

impl Values {
    /// See [`Array::reopened`].
    pub fn reopened(&self) -> Self {
        Self { array: self.array.reopened(), stride: self.stride, slots: self.slots.clone(), order: self.order.clone() }
    }

    /// Puts columns of the same length into the rows of `out`, as its components from the `first` on.
    fn interleave<const COUNT: usize>(&self, columns: [&[f64]; COUNT], first: usize, width: usize, out: &mut [f64]) {
        let copy = |stored: usize, row: &mut [f64]| {
            for (value, column) in row[first..first + COUNT].iter_mut().zip(columns) {
                *value = column[stored];
            }
        };
        let Some(order) = &self.order else {
            for (stored, row) in out.chunks_exact_mut(width).enumerate() {
                copy(stored, row);
            }
            return;
        };
        for (rank, cell) in out.chunks_exact_mut(order.len() * width).enumerate() {
            for (node, row) in order.iter().enumerate() {
                copy(rank * order.len() + node, &mut cell[row * width..]);
            }
        }
    }
}

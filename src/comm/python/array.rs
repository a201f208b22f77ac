//! NumPy's arrays of numbers. A slice, a row or a transpose is a view: it shares its values with the array.

use std::cell::RefCell;
use std::collections::HashSet;
use std::rc::Rc;

use crate::comm::unknown::{Known, Unknown, bounded, unknown};

/// Integers are held as reals, which are exact below this.
const LARGEST_INTEGER: f64 = (1_u64 << 53) as f64;
const MOST_AXES: usize = 4;

#[derive(Clone)]
pub(super) struct Array {
    buffer: Rc<RefCell<Known<Vec<f64>>>>,
    /// Where each item is in `buffer`. The last axis runs fastest.
    places: Rc<[usize]>,
    pub shape: Vec<usize>,
    /// A real that is stored in it loses its fraction.
    pub is_integer: bool,
}

/// What an index takes along one axis.
pub(super) enum Pick {
    /// The axis is dropped.
    One(usize),
    Several(Vec<usize>),
}

/// How many items an array of this shape has.
pub(super) fn size_of(shape: &[usize]) -> Known<usize> {
    if shape.len() > MOST_AXES {
        return unknown(format!("an array has more than {MOST_AXES} axes"));
    }
    // An axis of no length must not hide how long the others are.
    bounded(shape.iter().fold(1, |size: usize, length| size.saturating_mul(*length.max(&1))))?;
    Ok(shape.iter().product())
}

/// The shape that broadcasting gives to an operation on two arrays.
pub(super) fn common_shape(first: &[usize], second: &[usize]) -> Vec<usize> {
    let (longer, shorter) = if first.len() < second.len() { (second, first) } else { (first, second) };
    let mut shape = longer.to_vec();
    for (length, other) in shape.iter_mut().rev().zip(shorter.iter().rev()) {
        if *length == 1 {
            *length = *other;
        }
    }
    shape
}

/// Each sum of one offset from each list, the last list running fastest.
fn sums(lists: impl IntoIterator<Item = Vec<usize>>) -> Vec<usize> {
    let mut sums = vec![0];
    for list in lists {
        sums = sums.iter().flat_map(|sum| list.iter().map(move |offset| sum + offset)).collect();
    }
    sums
}

fn stored(value: f64, is_integer: bool) -> Known<f64> {
    if !value.is_finite() || is_integer && value.abs() >= LARGEST_INTEGER {
        return unknown("an array has a value that is too large, or not finite");
    }
    // Adding zero turns -0 into 0, which an integer cannot be.
    Ok(if is_integer { value.trunc() + 0.0 } else { value })
}

impl Array {
    pub fn new(values: Vec<f64>, shape: Vec<usize>, is_integer: bool) -> Known<Self> {
        let places = (0..size_of(&shape)?).collect();
        let values = values.into_iter().map(|value| stored(value, is_integer)).collect::<Known<_>>()?;
        Ok(Self { buffer: Rc::new(RefCell::new(Ok(values))), places, shape, is_integer })
    }

    pub fn vector(values: Vec<f64>, is_integer: bool) -> Known<Self> {
        let shape = vec![values.len()];
        Self::new(values, shape, is_integer)
    }

    pub fn size(&self) -> usize {
        self.places.len()
    }

    /// The same for all its views.
    pub fn identity(&self) -> usize {
        Rc::as_ptr(&self.buffer) as usize
    }

    pub fn check(&self) -> Known<()> {
        self.buffer.borrow().as_ref().map(drop).map_err(Clone::clone)
    }

    pub fn spoil(&self, why: &Unknown) {
        *self.buffer.borrow_mut() = Err(why.clone());
    }

    pub fn values(&self) -> Known<Vec<f64>> {
        let buffer = self.buffer.borrow();
        let buffer = buffer.as_ref().map_err(Clone::clone)?;
        Ok(self.places.iter().map(|&place| buffer[place]).collect())
    }

    /// How far apart neighbours along an axis are, among its items.
    fn stride(&self, axis: usize) -> usize {
        self.shape[axis + 1..].iter().product()
    }

    fn view(&self, items: Vec<usize>, shape: Vec<usize>) -> Self {
        Self { places: items.into_iter().map(|item| self.places[item]).collect(), shape, ..self.clone() }
    }

    /// The axes after those of `picks` are taken whole.
    pub fn pick(&self, picks: &[Pick]) -> Self {
        let mut shape = Vec::new();
        let mut offsets = Vec::new();
        for (axis, &length) in self.shape.iter().enumerate() {
            let ranks = match picks.get(axis) {
                Some(Pick::One(rank)) => vec![*rank],
                Some(Pick::Several(ranks)) => ranks.clone(),
                None => (0..length).collect(),
            };
            if !matches!(picks.get(axis), Some(Pick::One(_))) {
                shape.push(ranks.len());
            }
            offsets.push(ranks.into_iter().map(|rank| rank * self.stride(axis)).collect());
        }
        self.view(sums(offsets), shape)
    }

    pub fn transposed(&self) -> Self {
        let along = |axis: usize| (0..self.shape[axis]).map(|rank| rank * self.stride(axis)).collect();
        self.view(sums((0..self.shape.len()).rev().map(along)), self.shape.iter().rev().copied().collect())
    }

    /// `None` where its items are scattered, and NumPy may return a copy.
    pub fn reshaped(&self, shape: Vec<usize>) -> Option<Self> {
        let is_in_one_piece = self.places.windows(2).all(|pair| pair[1] == pair[0] + 1);
        is_in_one_piece.then(|| Self { shape, ..self.clone() })
    }

    /// Its values, repeated to fill `shape` as broadcasting does.
    pub fn spread(&self, shape: &[usize]) -> Known<Vec<f64>> {
        size_of(shape)?;
        let Some(added) = shape.len().checked_sub(self.shape.len()) else { return unknown("arrays differ in shape") };
        let mut offsets = Vec::new();
        for (axis, &length) in shape.iter().enumerate() {
            let stride = match axis.checked_sub(added) {
                Some(own) if self.shape[own] == length => self.stride(own),
                Some(own) if self.shape[own] != 1 => return unknown("arrays differ in shape"),
                _ => 0,
            };
            offsets.push((0..length).map(|rank| rank * stride).collect());
        }
        let values = self.values()?;
        Ok(sums(offsets).into_iter().map(|item| values[item]).collect())
    }

    /// `self[...] = source`
    pub fn fill(&self, source: &Self) -> Known<()> {
        let step = |array: &Self| array.places.get(..2).map(|pair| pair[1].wrapping_sub(pair[0]));
        if self.identity() == source.identity() && step(self) != step(source) {
            let read: HashSet<&usize> = source.places.iter().collect();
            if self.places.iter().any(|place| read.contains(place)) {
                // NumPy may then read a value that it has just written.
                return unknown("an array is assigned to a part of itself that crosses it");
            }
        }
        let values = source.spread(&self.shape)?;
        let mut buffer = self.buffer.borrow_mut();
        let buffer = buffer.as_mut().map_err(|why| why.clone())?;
        for (&place, value) in self.places.iter().zip(values) {
            buffer[place] = stored(value, self.is_integer)?;
        }
        Ok(())
    }
}

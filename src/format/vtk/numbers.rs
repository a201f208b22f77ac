//! The types of number that VTK files hold.

use crate::base::error::{Result, error};
use crate::base::names;
use crate::format::digits;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

use Kind::*;

/// The name in XML, then those in legacy files.
const NAMES: [(Kind, &[&str]); 10] = [
    (I8, &["Int8", "char", "signed_char", "vtktypeint8"]),
    (U8, &["UInt8", "unsigned_char", "vtktypeuint8"]),
    (I16, &["Int16", "short", "vtktypeint16"]),
    (U16, &["UInt16", "unsigned_short", "vtktypeuint16"]),
    (I32, &["Int32", "int", "vtkIdType", "vtktypeint32"]),
    (U32, &["UInt32", "unsigned_int", "vtktypeuint32"]),
    (I64, &["Int64", "long", "vtktypeint64"]),
    (U64, &["UInt64", "unsigned_long", "vtktypeuint64"]),
    (F32, &["Float32", "float", "vtktypefloat32"]),
    (F64, &["Float64", "double", "vtktypefloat64"]),
];

impl Kind {
    pub fn named(name: &str) -> Result<Self> {
        let found = NAMES.iter().find(|(_, names)| names.iter().any(|other| other.eq_ignore_ascii_case(name)));
        found
            .map(|(kind, _)| *kind)
            .ok_or_else(|| error!("found the type `{}`, expected a type of number", names::excerpt(name)))
    }

    pub fn name(self) -> &'static str {
        NAMES[self as usize].1[0]
    }

    pub fn legacy_name(self) -> &'static str {
        NAMES[self as usize].1[1]
    }

    pub fn size(self) -> usize {
        [1, 1, 2, 2, 4, 4, 8, 8, 4, 8][self as usize]
    }

    pub fn is_integer(self) -> bool {
        !matches!(self, F32 | F64)
    }

    /// The narrowest type that holds counts up to `most`.
    pub fn for_counts(most: usize) -> Self {
        if most <= i32::MAX as usize { I32 } else { I64 }
    }

    /// Appends the numbers in `bytes`. Every index fits an `f64`, so one type serves all arrays.
    pub fn decode(self, bytes: &[u8], is_big_endian: bool, out: &mut Vec<f64>) {
        macro_rules! widen {
            ($type:ty) => {
                if is_big_endian {
                    out.extend(bytes.as_chunks().0.iter().map(|bytes| <$type>::from_be_bytes(*bytes) as f64))
                } else {
                    out.extend(bytes.as_chunks().0.iter().map(|bytes| <$type>::from_le_bytes(*bytes) as f64))
                }
            };
        }
        match self {
            I8 => widen!(i8),
            U8 => widen!(u8),
            I16 => widen!(i16),
            U16 => widen!(u16),
            I32 => widen!(i32),
            U32 => widen!(u32),
            I64 => widen!(i64),
            U64 => widen!(u64),
            F32 => widen!(f32),
            F64 => widen!(f64),
        }
    }

    /// Appends the shortest text that reads back as this type holds the value.
    #[inline]
    pub fn print(self, value: f64, out: &mut Vec<u8>) {
        match self {
            F64 => digits::shortest(value, out),
            F32 => digits::shortest(value as f32, out),
            _ => digits::integer(value as i64, out),
        }
    }

    /// A number from text, as VTK would hold it, so that every encoding of a file gives the same.
    pub fn round(self, value: f64) -> f64 {
        if self == F32 { f64::from(value as f32) } else { value }
    }
}

/// What an array is read as: reals, or indices, which take half the room.
pub(super) trait Value: bytemuck::Pod + Send {
    fn of(number: f64) -> Result<Self>;

    /// Fills `out` from little-endian `bytes` with no detour through reals, if their kind and values allow it.
    fn copy_directly(kind: Kind, bytes: &[u8], out: &mut [Self]) -> bool;

    fn copy(numbers: &[f64], out: &mut [Self]) -> Result<()> {
        for (value, &number) in out.iter_mut().zip(numbers) {
            *value = Self::of(number)?;
        }
        Ok(())
    }
}

impl Value for f64 {
    #[inline]
    fn of(number: f64) -> Result<Self> {
        Ok(number)
    }

    fn copy_directly(kind: Kind, bytes: &[u8], out: &mut [Self]) -> bool {
        if kind != F64 {
            return false;
        }
        for (value, bytes) in out.iter_mut().zip(bytes.as_chunks().0) {
            *value = Self::from_le_bytes(*bytes);
        }
        true
    }
}

impl Value for u32 {
    #[inline]
    fn of(number: f64) -> Result<Self> {
        index(number)
    }

    fn copy_directly(kind: Kind, bytes: &[u8], out: &mut [Self]) -> bool {
        match kind {
            U8 => narrow(bytes, |[byte]| byte.into(), out),
            I32 => narrow(bytes, |bytes| i32::from_le_bytes(bytes).into(), out),
            I64 => narrow(bytes, i64::from_le_bytes, out),
            _ => false,
        }
    }
}

/// Fills `out` with the integers in `bytes`, and says whether all fit.
fn narrow<const SIZE: usize>(bytes: &[u8], decode: impl Fn([u8; SIZE]) -> i64, out: &mut [u32]) -> bool {
    let mut all_bits = 0;
    for (index, bytes) in out.iter_mut().zip(bytes.as_chunks().0) {
        let integer = decode(*bytes);
        all_bits |= integer;
        *index = integer as u32;
    }
    u32::try_from(all_bits).is_ok()
}

pub(super) fn indices(numbers: &[f64]) -> Result<Vec<u32>> {
    let mut indices = vec![0; numbers.len()];
    u32::copy(numbers, &mut indices).map(|()| indices)
}

/// Coordinates as points, without a copy. Any that are left over are dropped.
pub(super) fn triples(mut coordinates: Vec<f64>) -> Vec<[f64; 3]> {
    coordinates.shrink_to_fit();
    bytemuck::allocation::try_cast_vec(coordinates)
        .unwrap_or_else(|(_, coordinates)| coordinates.as_chunks().0.to_vec())
}

/// Cuts `items` at these `ends`. An end of -1 marks a cell that has none of them.
pub(super) fn cut<'a>(items: &'a [f64], ends: &[f64]) -> Result<Vec<&'a [f64]>> {
    let mut start = 0;
    let mut stretches = Vec::with_capacity(ends.len());
    for &end in ends {
        let end = if end == -1.0 { start } else { index(end)? as usize };
        let stretch = items.get(start..end);
        stretches.push(stretch.ok_or_else(|| error!("found {end}, expected it to rise up to {}", items.len()))?);
        start = end;
    }
    Ok(stretches)
}

/// An offset, a size or the index of a node.
#[inline]
pub(super) fn index(value: f64) -> Result<u32> {
    Some(value as u32)
        .filter(|index| f64::from(*index) == value)
        .ok_or_else(|| error!("found {value}, expected an index from 0"))
}

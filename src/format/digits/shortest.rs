//! The shortest digits that read back as the same real, exactly as `zmij` spells them.
//!
//! They are most of the work of a CSV. Reals from 1e-5 to 1e15, which need no exponent, are done here in three fifths
//! of the time, and the rest go to `zmij`. Each step for one number waits on the step before. So a row's numbers go
//! through each of three short stages together, and the processor works on several at once.

use std::ops::Range;

use super::powers::FIVES;
use super::sheet::Sheet;

const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);
/// The gap between reals is 2^-twos, for these `twos`, from just below 1e15 down to 1e-5.
const TWOS: Range<usize> = 3..70;
/// Each gap, times its power of ten, with 64 bits after the point.
static GAPS: [u64; TWOS.end] = {
    let mut gaps = [0; TWOS.end];
    let mut twos = TWOS.start;
    while twos < TWOS.end {
        gaps[twos] = (FIVES[tens_for(twos)] as u64) << (64 + tens_for(twos) - twos);
        twos += 1;
    }
    gaps
};

/// 1233 / 4096 is log10(2).
const fn tens_for(twos: usize) -> usize {
    (twos * 1233) >> 12
}

/// The four digits of each number below 10,000.
static FOURS: [u32; 10_000] = {
    let mut fours = [0; 10_000];
    let mut number = 0;
    while number < 10_000 {
        let digits = [number / 1000, number / 100 % 10, number / 10 % 10, number % 10];
        fours[number as usize] = ZEROS as u32 | digits[0] | digits[1] << 8 | digits[2] << 16 | digits[3] << 24;
        number += 1;
    }
    fours
};

/// A real as `(integer + tenths / 10) / 10^tens`, where the integer has 15 or 16 digits. Zero leaves it to `zmij`.
#[derive(Clone, Copy, Default)]
struct Decimal {
    integer: u64,
    tenths: u8,
    tens: u8,
}

impl Decimal {
    /// A real stands for all that is within half a *gap* of it. It is scaled by the power of ten that makes a gap
    /// between a tenth and one. At most one integer is then near enough. That is the answer, or else the nearest tenth.
    #[inline(always)]
    fn of(value: f64) -> Self {
        let bits = value.abs().to_bits();
        let fraction = bits & ((1 << 52) - 1);
        // Below a power of two the gap is half as wide.
        if !(1e-5_f64.to_bits()..1e15_f64.to_bits()).contains(&bits) || fraction == 0 {
            return Self::default();
        }
        let twos = 1075 - (bits >> 52) as usize;
        // These have 64 bits after the point.
        let gap = GAPS[twos];
        let scaled = u128::from(fraction | 1 << 52) * u128::from(gap);
        let highest = scaled + u128::from(gap / 2);
        let tenths = 10 * u128::from(scaled as u64) + (1 << 63);

        let is_midway = tenths as u64 == 0;
        if is_midway {
            return Self::default();
        }
        let is_near_integer = (highest as u64) < gap;
        let tenths = std::hint::select_unpredictable(is_near_integer, 0, (tenths >> 64) as u8);
        Self { integer: (highest >> 64) as u64, tenths, tens: tens_for(twos) as u8 }
    }
}

/// A real's text in three parts: `whole` bytes of `digits` from `start` on, a `mark`, and the bytes that follow those.
#[derive(Clone, Copy)]
struct Spelling {
    digits: [u8; 56],
    start: u8,
    whole: u8,
    mark: u8,
    is_negative: bool,
    /// Of the three parts.
    length: u8,
}

impl Spelling {
    const EMPTY: Self = Self { digits: [b'0'; 56], start: 0, whole: 0, mark: 0, is_negative: false, length: 0 };
    /// Where the integer ends in `digits`. Zeros come before it, for a real below one.
    const END: u8 = 24;

    #[inline(always)]
    fn set(&mut self, value: f64, Decimal { integer, tenths, tens }: Decimal) {
        if integer == 0 {
            return self.set_other(value);
        }
        let eight = |number: u32| {
            u64::from(FOURS[(number / 10_000) as usize]) | u64::from(FOURS[(number % 10_000) as usize]) << 32
        };
        let high = eight((integer / 100_000_000) as u32);
        let low = eight((integer % 100_000_000) as u32);
        for (slot, bytes) in self.digits.as_chunks_mut().0.iter_mut().zip([ZEROS, high, low, ZEROS + u64::from(tenths)])
        {
            *slot = bytes.to_le_bytes();
        }
        let last_zeros = |digits: u64| ((digits ^ ZEROS).swap_bytes().trailing_zeros() / 8) as u8;
        let zeros = if low == ZEROS { 8 + last_zeros(high) } else { last_zeros(low) };
        let end = std::hint::select_unpredictable(tenths == 0, Self::END - zeros, Self::END + 1);
        let first = Self::END - 16 + u8::from(integer < 10_u64.pow(15));
        let point = Self::END - tens;
        self.start = first.min(point - 1);
        self.whole = point - self.start;
        self.mark = b'.';
        self.is_negative = value < 0.0;
        self.length = end.max(point + 1) + 1 - self.start;
    }

    /// Its first letter is the mark.
    fn set_other(&mut self, value: f64) {
        *self = Self::EMPTY;
        let mut buffer = zmij::Buffer::new();
        if let [first, rest @ ..] = if value.is_nan() { &[] } else { buffer.format(value).as_bytes() } {
            self.digits[..rest.len()].copy_from_slice(rest);
            self.mark = *first;
            self.length = 1 + rest.len() as u8;
        }
    }

    /// Stores it at the start of `text`, with whatever follows it, and returns its length.
    #[inline(always)]
    fn put(&self, text: &mut [u8; 48]) -> usize {
        // The remainders change nothing, and spare the checks of bounds.
        let start = usize::from(self.start % 16);
        let whole = usize::from(self.whole % 16);
        let sign = usize::from(self.is_negative);
        text[0] = b'-';
        text[sign..][..16].copy_from_slice(&self.digits[start..][..16]);
        text[sign + whole] = self.mark;
        text[sign + whole + 1..][..24].copy_from_slice(&self.digits[start + whole..][..24]);
        sign + usize::from(self.length % 32)
    }
}

/// Spells several reals at a time, in buffers that it keeps.
#[derive(Default)]
pub(in crate::format) struct Speller {
    decimals: Vec<Decimal>,
    spellings: Vec<Spelling>,
}

impl Speller {
    /// Appends each of `values`, with the `separator` after it. NaN is left empty.
    #[inline]
    pub fn put(&mut self, values: &[f64], separator: u8, out: &mut Sheet) {
        self.decimals.clear();
        self.decimals.extend(values.iter().map(|&value| Decimal::of(value)));
        self.spellings.resize(values.len(), Spelling::EMPTY);
        for ((spelling, &value), &decimal) in self.spellings.iter_mut().zip(values).zip(&self.decimals) {
            spelling.set(value, decimal);
        }

        const LONGEST: usize = "-1.2345678901234567e-308,".len();
        out.write(LONGEST * values.len() + 48, |text| {
            let mut end = 0;
            for spelling in &self.spellings {
                let Some(room) = text[end..].first_chunk_mut() else { unreachable!("there is room for the longest") };
                let length = spelling.put(room);
                room[length] = separator;
                end += length + 1;
            }
            end
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_text_is_that_of_zmij() {
        let mut random = fastrand::Rng::with_seed(6);
        let mut text = Sheet::default();
        let mut speller = Speller::default();
        let mut check = |middle: f64| {
            for value in [middle.next_down(), -middle, middle.next_up()] {
                text.clear();
                speller.put(&[value], b',', &mut text);
                assert_eq!(
                    str::from_utf8(text.text()).unwrap().strip_suffix(','),
                    Some(zmij::Buffer::new().format(value))
                );
            }
        };
        for value in [0.0, f64::MIN_POSITIVE, 1.234_567_890_123_456_7e-300] {
            check(value);
        }
        for power in -25..60 {
            check(2_f64.powi(power));
            check(format!("1e{power}").parse().unwrap());
        }
        for _ in 0..200_000 {
            check(f64::from_bits(random.u64(1e-6_f64.to_bits()..1e16_f64.to_bits()) >> 3 << 3));
            check((random.u64(..) >> random.u8(..64)) as f64 / 10_f64.powi(random.i32(0..22)));
            check((random.u64(..) >> random.u8(..64)) as f64 / 2_f64.powi(random.i32(0..60)));
        }
    }
}

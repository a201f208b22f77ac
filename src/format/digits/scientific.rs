//! Reals with a fixed count of digits and an exponent, rounded exactly with integers.

use std::io::Write;

use super::plain::padded;
use super::powers::{FIVES, powers};

/// Those that fit in 64 bits.
const TENS: [u128; 20] = powers(10);

/// As C's `%width.decimalsE`, whose exponent has a sign and at least two digits.
#[inline]
pub(in crate::format) fn scientific(value: f64, decimals: usize, width: usize, out: &mut Vec<u8>) {
    let Some(Decimal { mut digits, exponent }) = Decimal::of(value.abs(), decimals) else {
        return padded(&slow_scientific(value, decimals), width, out);
    };
    let is_negative = value.is_sign_negative();
    let length = usize::from(is_negative) + 1 + usize::from(decimals > 0) + decimals + 4;
    let end = out.len() + width.max(length);
    out.resize(end, b' ');
    let (mantissa, tail) = out[end - length..].split_at_mut(length - 4);
    let size = exponent.unsigned_abs() as u8;
    tail.copy_from_slice(&[b'E', if exponent < 0 { b'-' } else { b'+' }, b'0' + size / 10, b'0' + size % 10]);
    let (head, fraction) = mantissa.split_at_mut(length - 4 - decimals);
    for digit in fraction.iter_mut().rev() {
        *digit = b'0' + (digits % 10) as u8;
        digits /= 10;
    }
    head[0] = b'-';
    head[head.len() - 1] = b'.';
    head[usize::from(is_negative)] = b'0' + digits as u8;
}

#[cold]
fn slow_scientific(value: f64, decimals: usize) -> Vec<u8> {
    let plain = format!("{value:.decimals$E}");
    let Some((digits, exponent)) = plain.split_once('E') else { return plain.into_bytes() };
    let mut text = Vec::new();
    let _ = write!(text, "{digits}E{:+03}", exponent.parse::<i32>().unwrap_or(0));
    text
}

/// A number as `digits`, the first of which is worth ten to the `exponent`.
struct Decimal {
    digits: u64,
    exponent: i32,
}

impl Decimal {
    /// Rounded exactly, a tie to the even digit. `None` where 128 bits are too few.
    #[inline]
    fn of(magnitude: f64, decimals: usize) -> Option<Self> {
        let limit = *TENS.get(decimals + 1)?;
        if !magnitude.is_normal() {
            return (magnitude == 0.0).then_some(Self { digits: 0, exponent: 0 });
        }
        let bits = magnitude.to_bits();
        let significand = bits & ((1 << 52) - 1) | 1 << 52;
        let highest_bit = (bits >> 52) as i32 - 1023;
        // The top bits, as a number in fixed point, are a little less than log2; and 315653 / 2^20 is log10(2). So
        // this is the exponent, or now and then one less.
        let log2 = (bits >> 42) as i64 - (1023 << 10) - 1;
        let mut exponent = ((log2 * 315_653) >> 30) as i32;
        loop {
            let digits = scaled(significand, highest_bit - 52, decimals as i32 - exponent)?;
            if digits < limit {
                return Some(Self { digits: digits as u64, exponent });
            }
            exponent += 1;
        }
    }
}

/// `significand * 2^twos * 10^tens`, to the nearest integer.
#[inline]
fn scaled(significand: u64, twos: i32, tens: i32) -> Option<u128> {
    let fives = *FIVES.get(tens.unsigned_abs() as usize)?;
    let twos = twos + tens;
    let shifted = |value: u128, bits: u32| (bits < value.leading_zeros()).then(|| value << bits);
    let numerator = shifted(u128::from(significand) * if tens >= 0 { fives } else { 1 }, twos.max(0) as u32)?;
    let denominator = shifted(if tens >= 0 { 1 } else { fives }, (-twos).max(0) as u32)?;
    let quotient = if tens >= 0 { numerator >> (-twos).max(0) } else { numerator / denominator };
    let twice_remainder = 2 * (numerator - quotient * denominator);
    Some(quotient + u128::from(twice_remainder + quotient % 2 > denominator))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scientific_digits_are_those_of_the_standard_library() {
        let mut random = fastrand::Rng::with_seed(2);
        let mut values = vec![0.0, -0.0, 0.5, 2.5, 1.25, 1.375, 9.999_995, 9.5, 1e22, 1e-310, f64::MAX, f64::INFINITY];
        for power in -60..60 {
            let twos = (0..4).map(|rank| 2_f64.powi(4 * power + rank));
            for edge in twos.chain([format!("1e{power}").parse().unwrap()]) {
                values.extend([edge.next_down(), edge, edge.next_up()]);
            }
            values.extend((0..40).map(|_| (random.f64() - 0.5) * 10_f64.powi(power)));
            values.extend((0..10).map(|_| f64::from(random.u16(..)) / 64.0));
        }
        for value in values {
            for decimals in 0..20 {
                let mut text = Vec::new();
                scientific(value, decimals, 12, &mut text);
                let expected = String::from_utf8(slow_scientific(value, decimals)).unwrap();
                assert_eq!(String::from_utf8(text).unwrap(), format!("{expected:>12}"));
            }
        }
    }
}

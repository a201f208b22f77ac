//! The integer at the start of some text. Most of the words of a mesh are such.

/// Up to nine digits at the start of some text.
pub(super) struct Digits {
    pub value: u32,
    pub count: usize,
}

impl Digits {
    /// Eight bytes are taken as one integer, which spares a branch for each digit.
    #[inline]
    pub fn at(text: &[u8]) -> Self {
        const EACH: u64 = 0x0101_0101_0101_0101;
        let bytes = text.first_chunk().copied().unwrap_or_else(|| {
            let mut padded = [0; 8];
            padded[..text.len()].copy_from_slice(text);
            padded
        });
        // A digit becomes 0 to 9. Anything else has its top bit set, at the latest once 128 - 10 is added.
        let digits = u64::from_le_bytes(bytes) ^ (EACH * u64::from(b'0'));
        let others = (digits | digits.wrapping_add(EACH * (128 - 10))) & (EACH * 128);
        let count = others.trailing_zeros() / 8;

        // With zeros put before them, neighbours are joined into pairs, then fours, then all eight.
        let ones = digits.unbounded_shl(64 - 8 * count);
        let pairs = (ones.wrapping_mul(10) + (ones >> 8)) & 0x00ff_00ff_00ff_00ff;
        let fours = (pairs.wrapping_mul(100) + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
        let value = fours.wrapping_mul(10_000).wrapping_add(fours >> 32) as u32;
        match text.get(8) {
            Some(ninth) if count == 8 && ninth.is_ascii_digit() => {
                Self { value: 10 * value + u32::from(ninth - b'0'), count: 9 }
            }
            _ => Self { value, count: count as usize },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_end_at_any_other_byte() {
        for count in 0..=10 {
            let digits = &"9081726354"[..count];
            for other in (0..=u8::MAX).filter(|byte| !byte.is_ascii_digit()) {
                for text in [digits.as_bytes(), &[digits.as_bytes(), &[other], b"77777777"].concat()] {
                    let found = Digits::at(text);
                    assert_eq!(found.count, count.min(9));
                    assert_eq!(found.value, digits[..found.count].parse().unwrap_or(0));
                }
            }
        }
    }
}

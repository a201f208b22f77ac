//! Tables of powers, for scaling a real exactly.

pub(super) const fn powers<const COUNT: usize>(base: u128) -> [u128; COUNT] {
    let mut powers = [1; COUNT];
    let mut rank = 1;
    while rank < COUNT {
        powers[rank] = base * powers[rank - 1];
        rank += 1;
    }
    powers
}

/// Those whose product with a significand of 53 bits fits in 128.
pub(super) const FIVES: [u128; 33] = powers(5);

//! The hash of a name, and what the engines derive from it.

use xxhash_rust::{const_xxh3, xxh3};

/// An odd number with no pattern in its bits: 2^64 divided by the golden ratio.
pub const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// XXH3 of `bytes`.
#[inline(always)]
pub fn hash(bytes: &[u8]) -> u64 {
    if bytes.len() <= 16 {
        super::unlikely();
    }
    xxh3::xxh3_64(bytes)
}

/// [`hash`] as a call, which saves the caller half a kilobyte of code.
#[inline(never)]
pub fn hash_out_of_line(bytes: &[u8]) -> u64 {
    hash(bytes)
}

/// [`hash`] at compile time.
pub const fn const_hash(bytes: &[u8]) -> u64 {
    const_xxh3::xxh3_64(bytes)
}

/// [`hash`] of the concatenation of `pieces`, without allocating.
pub fn hash_pieces<'a>(pieces: impl Iterator<Item = &'a [u8]>) -> u64 {
    let mut state = xxh3::Xxh3Default::new();
    pieces.for_each(|piece| state.update(piece));
    state.digest()
}

/// The `number`th of a fixed sequence of unrelated words (SplitMix64).
pub const fn seed(number: u64) -> u64 {
    let mut word = number.wrapping_add(1).wrapping_mul(GOLDEN);
    word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}

/// Both halves of the product, XORed. Stored images depend on it.
#[inline(always)]
pub fn fold(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    product as u64 ^ (product >> 64) as u64
}

/// Scales a uniform `word` to `0..range`. The result is below `range` unless that is 0.
#[inline(always)]
pub fn reduce(word: u32, range: u32) -> u32 {
    ((u64::from(word) * u64::from(range)) >> 32) as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_three_forms_agree() {
        let text: Vec<u8> = (0..1500).map(|i| seed(i) as u8).collect();
        for len in 0..text.len() {
            let bytes = &text[..len];
            assert_eq!(const_hash(bytes), hash(bytes));
            assert_eq!(hash_pieces(bytes.chunks(7)), hash(bytes));
        }
    }
}

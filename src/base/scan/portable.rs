//! A vector in plain Rust, for every other processor. The compiler maps the lane-wise operations
//! to whatever vector instructions the target has.

use super::narrow::{Vector, WIDTH};
use core::array::from_fn;

#[derive(Clone, Copy)]
pub(super) struct Portable([u8; WIDTH]);

fn lane(holds: bool) -> u8 {
    u8::from(holds).wrapping_neg()
}

impl Portable {
    #[inline(always)]
    fn zip(self, other: Self, operation: impl Fn(u8, u8) -> u8) -> Self {
        Portable(from_fn(|i| operation(self.0[i], other.0[i])))
    }
}

impl Vector for Portable {
    #[inline(always)]
    fn new(bytes: &[u8; WIDTH]) -> Self {
        Portable(*bytes)
    }

    #[inline(always)]
    fn of_words(low: u64, high: u64) -> Self {
        Portable((u128::from(high) << 64 | u128::from(low)).to_le_bytes())
    }

    #[inline(always)]
    fn splat(byte: u8) -> Self {
        Portable([byte; WIDTH])
    }

    #[inline(always)]
    fn equal(self, other: Self) -> Self {
        self.zip(other, |a, b| lane(a == b))
    }

    #[inline(always)]
    fn less(self, other: Self) -> Self {
        self.zip(other, |a, b| lane((a as i8) < b as i8))
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        self.zip(other, |a, b| a ^ b)
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        self.zip(other, |a, b| a & b)
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        self.zip(other, |a, b| a | b)
    }

    #[inline(always)]
    fn and_not(self, other: Self) -> Self {
        self.zip(other, |a, b| a & !b)
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        self.zip(other, u8::min)
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.zip(other, u8::max)
    }

    #[inline(always)]
    fn lanes(self) -> u32 {
        // Keep bit i of byte i; the product then adds all eight bytes up in the highest.
        let gather = |half: u64| (half & 0x8040_2010_0804_0201).wrapping_mul(u64::MAX / 255) >> 56;
        let bits = u128::from_le_bytes(self.0);
        (gather(bits as u64) | gather((bits >> 64) as u64) << 8) as u32
    }

    #[inline(always)]
    fn matching_words(words: &[u16; WIDTH], word: u16) -> Self {
        Portable(from_fn(|i| lane(words[i] == word)))
    }

    #[inline(always)]
    fn words_at_least(words: &[u16; WIDTH], least: u16) -> Self {
        Portable(from_fn(|i| lane(words[i] >= least)))
    }
}

//! Scanning and comparing strings with vector instructions. No scan reads outside its slices, so its
//! last vector overlaps the one before it.
//!
//! The vectors of 16 bytes are `wide`'s: SSE2 on x86, NEON on 64-bit Arm, and arrays elsewhere. Long rows
//! of words use AVX2 where the processor has it.
//!
//! The hot loads are unchecked. With bounds checks, a lookup of a long name takes a quarter more time.
#![allow(unsafe_code)]

mod bytes;
mod steps;
#[cfg(test)]
mod tests;
mod words;

pub use bytes::*;
pub use steps::{Excerpt, equal, may_have_marker};
pub use words::*;

/// The bytes in a vector. Strings that are at least this long are compared fastest.
pub const WIDTH: usize = 16;

/// One bit for each lane of a comparison, the first lane lowest.
#[inline(always)]
fn lanes(comparison: wide::u8x16) -> u32 {
    comparison.move_mask() as u32
}

/// The items of one vector from `at` on, if there are that many.
#[inline(always)]
fn chunk<T>(items: &[T], at: usize) -> Option<&[T; WIDTH]> {
    items.get(at..at.checked_add(WIDTH)?)?.try_into().ok()
}

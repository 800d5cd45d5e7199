//! Scanning and comparing strings with vector instructions. No scan reads outside its slices.
//!
//! x86-64 uses SSE2, and AVX2 for long rows of words. Other processors use portable code.
#![allow(unsafe_code)]

#[cfg(all(target_arch = "x86_64", feature = "full"))]
mod avx2;
mod narrow;
#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
mod portable;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod sse2;
mod steps;
#[cfg(test)]
mod tests;

pub use steps::{equal, may_have_marker};

use core::ops::Range;
#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
use portable::Portable as Native;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
use sse2::Sse2 as Native;

/// The bytes in a vector. Strings that are at least this long are compared fastest.
pub const WIDTH: usize = narrow::WIDTH;

/// The length of the common prefix of `a` and `b`, given that it is at least `known`.
#[inline(always)]
pub fn common_prefix(a: &[u8], b: &[u8], known: usize) -> usize {
    narrow::common_prefix::<Native>(a, b, known)
}

/// The length of the common prefix of two strings, given that it is at least `known`, and the next byte of
/// each, which is 0 at its end. Each is given with its NUL and further bytes, [`WIDTH`] in all.
#[inline(always)]
pub fn padded_difference(a: &[u8], b: &[u8], known: usize) -> (usize, u8, u8) {
    narrow::padded_difference::<Native>(a, b, known)
}

/// The byte at `at`, or 0 beyond the end, without a branch.
#[inline(always)]
pub fn byte_or_nul(bytes: &[u8], at: usize) -> u8 {
    // SAFETY: the first pointer is chosen only if it lies within `bytes`.
    unsafe { *super::select(at < bytes.len(), bytes.as_ptr().wrapping_add(at), &0) }
}

/// The offset of the first byte that is `a` or `b`.
#[inline]
pub fn find_either(bytes: &[u8], a: u8, b: u8) -> Option<usize> {
    narrow::find_either::<Native>(bytes, a, b)
}

/// Whether `accept` holds for the offset of each marker in `path`, in order. A marker is a
/// backslash, or a byte up to `/`, other than a dot, that is the first or follows a slash or a dot.
#[inline(always)]
pub fn all_markers(path: &[u8], accept: impl FnMut(usize) -> bool) -> bool {
    narrow::all_markers::<Native>(path, accept)
}

/// How many bytes [`matching_bytes`] takes.
pub const GROUP: usize = 64;

/// One bit for each of `bytes` that is `byte`, the first lowest.
#[inline(always)]
pub fn matching_bytes(bytes: &[u8; GROUP], byte: u8) -> u64 {
    narrow::matching_bytes::<Native>(bytes, byte)
}

/// As [`matching_bytes`], in the lowest eight bits. The others may be set.
#[inline(always)]
pub fn matching_of_eight(bytes: [u8; 8], byte: u8) -> u32 {
    use narrow::Vector;
    let padded = u128::from(u64::from_le_bytes(bytes)).to_le_bytes();
    Native::new(&padded).equal(Native::splat(byte)).lanes()
}

/// One bit for each of `words` that is `word`, the first lowest.
#[inline(always)]
pub fn matching_words(words: &[u16; narrow::WIDTH], word: u16) -> u32 {
    use narrow::Vector;
    Native::matching_words(words, word).lanes()
}

/// The index of the first `word` in `words`.
#[inline(always)]
pub fn find_word(words: &[u16], word: u16) -> Option<usize> {
    if words.len() < 128 {
        return find_by_groups(
            words,
            word,
            #[inline(always)]
            |group| narrow::find_in_group::<Native, 16>(group, word),
        );
    }
    #[cfg(all(target_arch = "x86_64", feature = "full"))]
    if std::is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has the instructions.
        return unsafe { avx2::find_word(words, word) };
    }
    find_by_groups(words, word, |group| narrow::find_in_group::<Native, 64>(group, word))
}

/// The first index in `range` at which `words` has `least` or more, and that word. It may read the
/// words around the range.
#[inline(always)]
pub fn find_at_least(words: &[u16], range: Range<usize>, least: u16) -> Option<(usize, u16)> {
    let at = narrow::find_at_least::<Native>(words, range, least)?;
    Some((at, *words.get(at)?))
}

/// As [`find_at_least`], for the last.
#[inline(always)]
pub fn rfind_at_least(words: &[u16], range: Range<usize>, least: u16) -> Option<(usize, u16)> {
    let at = narrow::rfind_at_least::<Native>(words, range, least)?;
    Some((at, *words.get(at)?))
}

/// Searches whole groups of `N` words with `find`. The last group overlaps the one before it.
#[inline(always)]
fn find_by_groups<const N: usize>(
    words: &[u16],
    word: u16,
    find: impl Fn(&[u16; N]) -> Option<usize>,
) -> Option<usize> {
    let Some(last) = words.last_chunk() else {
        return words.iter().position(|&other| other == word);
    };
    let mut at = 0;
    while at + N < words.len() {
        // SAFETY: a whole group is left from `at` on.
        if let Some(found) = find(unsafe { &*words.as_ptr().add(at).cast() }) {
            return Some(at + found);
        }
        at += N;
    }
    Some(words.len() - N + find(last)?)
}

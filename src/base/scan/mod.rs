//! Scanning and comparing strings, 16 bytes at a time.
//!
//! Each algorithm is written once, over [`Vector`]. None reads outside its slices: the last vector
//! overlaps the one before it, and a string shorter than a vector is read byte by byte.
#![allow(unsafe_code)]

#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
mod portable;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod sse2;
#[cfg(test)]
mod tests;

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
use portable::Portable as Native;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
use sse2::Sse2 as Native;

const WIDTH: usize = 16;
const ALL_LANES: u32 = (1 << WIDTH) - 1;

/// Sixteen bytes. A comparison sets every bit of each lane where it holds.
trait Vector: Copy {
    fn new(bytes: &[u8; WIDTH]) -> Self;
    fn splat(byte: u8) -> Self;
    fn equal(self, other: Self) -> Self;
    fn at_most(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    /// One bit for each lane of a comparison, the first lane lowest.
    fn lanes(self) -> u32;
    /// One bit for each of `words` that equals `word`, the first lowest.
    fn matching_words(words: &[u16; WIDTH], word: u16) -> u32;
}

/// # Safety
/// `at + WIDTH <= bytes.len()`.
#[inline(always)]
unsafe fn load<V: Vector>(bytes: &[u8], at: usize) -> V {
    debug_assert!(at + WIDTH <= bytes.len());
    // SAFETY: the caller keeps the array inside `bytes`.
    V::new(unsafe { &*bytes.as_ptr().add(at).cast() })
}

/// Combines `vector(at)` over offsets that cover `0..len`, none above `len - WIDTH`.
///
/// It works from both ends in rounds of 32 bytes, as XXH3 does. A name is hashed just before or
/// after it is scanned, so the processor has to guess its length only once.
#[inline(always)]
fn fold<V: Vector>(len: usize, vector: impl Fn(usize) -> V, combine: impl Fn(V, V) -> V) -> V {
    let (mut front, mut back) = (0, len - WIDTH);
    let mut result = combine(vector(front), vector(back));
    while front + WIDTH < back {
        (front, back) = (front + WIDTH, back - WIDTH);
        result = combine(result, combine(vector(front), vector(back)));
    }
    result
}

/// `a == b`.
#[inline(always)]
pub fn equal(a: &[u8], b: &[u8]) -> bool {
    equal_with::<Native>(a, b)
}

#[inline(always)]
fn equal_with<V: Vector>(a: &[u8], b: &[u8]) -> bool {
    if a.len() != b.len() || a.len() < WIDTH {
        return a == b;
    }
    // SAFETY: `fold` stays a vector's width below the length of both.
    let same = |at| unsafe { load::<V>(a, at).equal(load(b, at)) };
    fold(a.len(), same, V::and).lanes() == ALL_LANES
}

/// The length of the common prefix of `a` and `b`, given that it is at least `known`.
#[inline(always)]
pub fn common_prefix(a: &[u8], b: &[u8], known: usize) -> usize {
    common_prefix_with::<Native>(a, b, known)
}

#[inline(always)]
fn common_prefix_with<V: Vector>(a: &[u8], b: &[u8], known: usize) -> usize {
    let len = a.len().min(b.len());
    let Some(last) = len.checked_sub(WIDTH) else {
        return a.iter().zip(b).take_while(|(a, b)| a == b).count();
    };
    let mut at = known.min(last);
    loop {
        // SAFETY: `at <= last`, which is a vector's width below the length of both.
        let different = unsafe { load::<V>(a, at).equal(load(b, at)) }.lanes() ^ ALL_LANES;
        if different != 0 {
            return at + different.trailing_zeros() as usize;
        }
        if at == last {
            return len;
        }
        at = (at + WIDTH).min(last);
    }
}

/// Whether `text` holds `anywhere`, or a byte up to `separator` at its start or after `separator`.
#[inline(always)]
pub fn has_marker(text: &[u8], anywhere: u8, separator: u8) -> bool {
    has_marker_with::<Native>(text, anywhere, separator)
}

#[inline(always)]
fn has_marker_with<V: Vector>(text: &[u8], anywhere: u8, separator: u8) -> bool {
    let is_marker = |before, byte| (byte == anywhere) | (before == separator) & (byte <= separator);
    let Some((&first, rest)) = text.split_first() else { return false };
    if rest.len() < WIDTH {
        let pairs = text.iter().zip(rest);
        return pairs.fold(is_marker(separator, first), |any, (&a, &b)| any | is_marker(a, b));
    }
    let markers = |at| {
        // SAFETY: `fold` stays a vector's width below the length of `rest`, the shorter one.
        let (before, bytes) = unsafe { (load::<V>(text, at), load::<V>(rest, at)) };
        let leading = before.equal(V::splat(separator)).and(bytes.at_most(V::splat(separator)));
        leading.or(bytes.equal(V::splat(anywhere)))
    };
    is_marker(separator, first) | (fold(rest.len(), markers, V::or).lanes() != 0)
}

/// The index of the first `word` in `words`.
#[inline(always)]
pub fn find_word(words: &[u16], word: u16) -> Option<usize> {
    find_word_with::<Native>(words, word)
}

#[inline(always)]
fn find_word_with<V: Vector>(words: &[u16], word: u16) -> Option<usize> {
    let Some(last) = words.len().checked_sub(WIDTH) else {
        return words.iter().position(|&other| other == word);
    };
    let mut at = 0;
    loop {
        let matches = V::matching_words(words.get(at..)?.first_chunk()?, word);
        if matches != 0 {
            return Some(at + matches.trailing_zeros() as usize);
        }
        if at == last {
            return None;
        }
        at = (at + WIDTH).min(last);
    }
}

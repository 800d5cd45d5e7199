//! The scans with vectors of 16 bytes, each written once over [`Vector`].
//!
//! The last vector overlaps the one before it.

use super::GROUP;
use crate::base::unlikely;
use core::ops::Range;

pub(super) const WIDTH: usize = 16;
const ALL_LANES: u32 = (1 << WIDTH) - 1;

/// Sixteen bytes. A comparison sets every bit of each lane where it holds.
pub(super) trait Vector: Copy {
    fn new(bytes: &[u8; WIDTH]) -> Self;
    /// The bytes of two words, the lowest first.
    fn of_words(low: u64, high: u64) -> Self;
    fn splat(byte: u8) -> Self;
    fn equal(self, other: Self) -> Self;
    /// Compares the bytes as signed numbers.
    fn less(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn and_not(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    /// One bit for each lane of a comparison, the first lane lowest.
    fn lanes(self) -> u32;
    /// A comparison of each of `words` with `word`.
    fn matching_words(words: &[u16; WIDTH], word: u16) -> Self;
    /// The same for being at least `least`.
    fn words_at_least(words: &[u16; WIDTH], least: u16) -> Self;
}

/// # Safety
/// `at + WIDTH <= bytes.len()`.
#[inline(always)]
unsafe fn load<V: Vector>(bytes: &[u8], at: usize) -> V {
    debug_assert!(at + WIDTH <= bytes.len());
    // SAFETY: the caller keeps the array inside `bytes`.
    V::new(unsafe { &*bytes.as_ptr().add(at).cast() })
}

#[inline(always)]
pub(super) fn common_prefix<V: Vector>(a: &[u8], b: &[u8], known: usize) -> usize {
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

#[inline(always)]
pub(super) fn padded_difference<V: Vector>(a: &[u8], b: &[u8], known: usize) -> (usize, u8, u8) {
    let mut at = known;
    // Branches, unlike a `min`, let the loads start before the lengths have arrived.
    while let (Some(own), Some(theirs)) = (chunk(a, at), chunk(b, at)) {
        let theirs_vector = V::new(theirs);
        let same = V::new(own).equal(theirs_vector).and_not(theirs_vector.equal(V::splat(0)));
        let lane = same.lanes().trailing_ones() as usize;
        if let (Some(&a), Some(&b)) = (own.get(lane), theirs.get(lane)) {
            return (at + lane, a, b);
        }
        at += WIDTH;
    }
    // `known` was wrong, so any answer will do.
    (0, 0, 1)
}

#[inline(always)]
fn chunk(bytes: &[u8], at: usize) -> Option<&[u8; WIDTH]> {
    bytes.get(at..at.checked_add(WIDTH)?)?.try_into().ok()
}

#[inline(always)]
pub(super) fn find_either<V: Vector>(bytes: &[u8], a: u8, b: u8) -> Option<usize> {
    let Some(last) = bytes.len().checked_sub(WIDTH) else {
        return bytes.iter().position(|&byte| byte == a || byte == b);
    };
    (0..last).step_by(WIDTH).chain([last]).find_map(|at| {
        let vector = V::new(bytes.get(at..)?.first_chunk()?);
        let lanes = vector.equal(V::splat(a)).or(vector.equal(V::splat(b))).lanes();
        (lanes != 0).then(|| at + lanes.trailing_zeros() as usize)
    })
}

#[inline(always)]
fn is_marker(before: u8, byte: u8) -> bool {
    // A dot and a slash differ only in the lowest bit.
    (byte == b'\\') | (before | 1 == b'/') & (byte ^ 1 < b'/')
}

/// [`is_marker`] in each lane.
#[inline(always)]
fn markers<V: Vector>(before: V, bytes: V) -> V {
    // Flipping the highest bit as well makes a signed comparison an unsigned one.
    let flipped = bytes.xor(V::splat(0x81));
    let follows = before.or(V::splat(1)).equal(V::splat(b'/'));
    let leading = follows.and(flipped.less(V::splat(b'/' ^ 0x80)));
    leading.or(flipped.equal(V::splat(b'\\' ^ 0x81)))
}

/// Whether any of `bytes` is a backslash, or is at most a slash like the one of `before` in its place.
#[inline(always)]
pub(super) fn has_suspect<V: Vector>(before: [u64; 4], bytes: [u64; 4]) -> bool {
    // Either leaves a low lane.
    let half = |at: usize| {
        let [before, bytes] = [before, bytes].map(|words| V::of_words(words[at], words[at + 1]));
        before.max(bytes).and_not(bytes.equal(V::splat(b'\\')))
    };
    let lowest = half(0).min(half(2));
    lowest.min(V::splat(b'/')).equal(lowest).lanes() != 0
}

#[inline(always)]
pub(super) fn all_markers<V: Vector>(text: &[u8], mut accept: impl FnMut(usize) -> bool) -> bool {
    let Some((&first, rest)) = text.split_first() else { return true };
    if is_marker(b'/', first) && !accept(0) {
        return false;
    }
    let Some(last) = rest.len().checked_sub(WIDTH) else {
        let mut pairs = text.iter().zip(rest).zip(1..);
        return pairs.all(|((&before, &byte), at)| !is_marker(before, byte) || accept(at));
    };
    (0..rest.len()).step_by(WIDTH).all(|start| {
        let at = start.min(last);
        // SAFETY: `last` is a vector's width below the length of `rest`, which is one short.
        let markers = unsafe { markers::<V>(load(text, at), load(rest, at)) };
        let mut lanes = markers.lanes() >> start.saturating_sub(last);
        while lanes != 0 && accept(1 + start + lanes.trailing_zeros() as usize) {
            lanes &= lanes - 1;
        }
        lanes == 0
    })
}

#[inline(always)]
pub(super) fn matching_bytes<V: Vector>(bytes: &[u8; GROUP], byte: u8) -> u64 {
    let vectors = bytes.chunks_exact(WIDTH).filter_map(|bytes| Some(V::new(bytes.first_chunk()?)));
    let lanes = vectors.map(|vector| u64::from(vector.equal(V::splat(byte)).lanes()));
    lanes.rev().fold(0, |later, lanes| later << WIDTH | lanes)
}

/// Where `word` is first in a group of `N` words, a multiple of the width.
#[inline(always)]
#[allow(clippy::needless_range_loop, reason = "see the comment")]
pub(super) fn find_in_group<V: Vector, const N: usize>(
    words: &[u16; N],
    word: u16,
) -> Option<usize> {
    // Plain loops, since iterators of vectors are not inlined into code for another processor.
    let (mut matches, mut any, mut lanes) = ([V::splat(0); 4], V::splat(0), 0);
    const { assert!(N <= 4 * WIDTH) };
    for number in 0..N / WIDTH {
        matches[number] = V::matching_words(words[number * WIDTH..].first_chunk()?, word);
        any = any.or(matches[number]);
    }
    if any.lanes() == 0 {
        return None;
    }
    for number in 0..N / WIDTH {
        lanes |= u64::from(matches[number].lanes()) << (number * WIDTH);
    }
    Some(lanes.trailing_zeros() as usize)
}

#[inline(always)]
pub(super) fn find_at_least<V: Vector>(
    words: &[u16],
    range: Range<usize>,
    least: u16,
) -> Option<usize> {
    let mut at = range.start;
    let in_groups = range.end.min(words.len().saturating_sub(WIDTH - 1));
    while at < in_groups {
        // SAFETY: a whole group is left from `at` on.
        let lanes = V::words_at_least(unsafe { &*words.as_ptr().add(at).cast() }, least).lanes();
        if lanes != 0 {
            return Some(at + lanes.trailing_zeros() as usize).filter(|&at| at < range.end);
        }
        at += WIDTH;
    }
    Some(at + words.get(at..range.end)?.iter().position(|&word| word >= least)?)
}

#[inline(always)]
pub(super) fn rfind_at_least<V: Vector>(
    words: &[u16],
    range: Range<usize>,
    least: u16,
) -> Option<usize> {
    let mut rest = words.get(..range.end)?;
    while rest.len() > range.start {
        let Some((earlier, group)) = rest.split_last_chunk() else {
            unlikely();
            return rest.iter().rposition(|&word| word >= least).filter(|&at| at >= range.start);
        };
        if let Some(lane) = V::words_at_least(group, least).lanes().checked_ilog2() {
            return Some(earlier.len() + lane as usize).filter(|&at| at >= range.start);
        }
        rest = earlier;
    }
    None
}

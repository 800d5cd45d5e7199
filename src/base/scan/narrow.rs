//! The scans with vectors of 16 bytes, each written once over [`Vector`].
//!
//! The last vector overlaps the one before it, and a string shorter than a vector is read byte by
//! byte.

use super::{GROUP, Padded};
use crate::base::unlikely;
use core::ops::Range;

pub(super) const WIDTH: usize = 16;
const ALL_LANES: u32 = (1 << WIDTH) - 1;

/// Sixteen bytes. A comparison sets every bit of each lane where it holds.
pub(super) trait Vector: Copy {
    fn new(bytes: &[u8; WIDTH]) -> Self;
    fn splat(byte: u8) -> Self;
    fn equal(self, other: Self) -> Self;
    /// Compares the bytes as signed numbers.
    fn less(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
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

/// Combines `vector(at)` over offsets from 0 to `last` that cover a string of `len` bytes. `last` is
/// `len - WIDTH`, or one less.
///
/// It works from both ends in rounds of 32 bytes, and so branches on the same lengths as the hash.
#[inline(always)]
fn fold<V: Vector>(
    (len, last): (usize, usize),
    vector: impl Fn(usize) -> V,
    combine: impl Fn(V, V) -> V,
) -> V {
    let round = |number: usize| combine(vector(number * WIDTH), vector(last - number * WIDTH));
    let mut result = round(0);
    if len > 2 * WIDTH {
        result = combine(result, round(1));
        if len > 4 * WIDTH {
            result = combine(result, round(2));
            let mut number = 3;
            while len > number * 2 * WIDTH {
                result = combine(result, round(number));
                number += 1;
            }
        }
    }
    result
}

/// Compares the first and the last `N` bytes, if there are that many.
#[inline(always)]
fn equal_ends<const N: usize>(a: &[u8], b: &[u8]) -> Option<bool> {
    Some((a.first_chunk::<N>()? == b.first_chunk()?) & (a.last_chunk::<N>()? == b.last_chunk()?))
}

#[inline(always)]
pub(super) fn equal<V: Vector>(a: &[u8], b: &[u8]) -> bool {
    if a.len() != b.len() {
        return false;
    }
    if a.len() < WIDTH {
        unlikely();
        return equal_ends::<8>(a, b)
            .or_else(|| equal_ends::<4>(a, b))
            .or_else(|| equal_ends::<2>(a, b))
            .unwrap_or_else(|| a.first() == b.first());
    }
    // SAFETY: `fold` stays a vector's width below the length of both.
    let difference = |at| unsafe { load::<V>(a, at).xor(load(b, at)) };
    fold((a.len(), a.len() - WIDTH), difference, V::or).equal(V::splat(0)).lanes() == ALL_LANES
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
pub(super) fn difference<V: Vector>(
    a: Padded,
    b: &[u8],
    known: usize,
) -> Option<(usize, u32, u32)> {
    let last = b.len().checked_sub(WIDTH)?;
    let mut at = known.min(last);
    // Branches, unlike a `min`, let the loads start before the length has arrived.
    while at <= a.len {
        // SAFETY: `at` is within `a` or at its end, where the padding is as wide as a vector.
        let own: &[u8; WIDTH] = unsafe { &*a.start.add(at).cast() };
        // SAFETY: `at <= last`, which is a vector's width below the length of `b`.
        let different = V::new(own).equal(unsafe { load(b, at) }).lanes() ^ ALL_LANES;
        if different != 0 {
            let lane = different.trailing_zeros() as usize;
            // SAFETY: a lane is below the width, so this is a byte of each vector.
            let (own, theirs) = unsafe { (*own.get_unchecked(lane), *b.get_unchecked(at + lane)) };
            return Some((at + lane, own.into(), theirs.into()));
        }
        if at == last {
            unlikely();
            // SAFETY: it is a byte of `a`, or its NUL.
            let next = (b.len() <= a.len).then(|| unsafe { *a.start.add(b.len()) })?;
            return Some((b.len(), next.into(), 0));
        }
        at = (at + WIDTH).min(last);
    }
    None
}

#[inline(always)]
fn is_marker(before: u8, byte: u8) -> bool {
    // A dot and a slash differ only in the lowest bit.
    (byte == b'\\') | (before | 1 == b'/') & (byte ^ 1 < b'/')
}

/// [`is_marker`] for each of the bytes that follow the one at `at`.
///
/// # Safety
/// `at + WIDTH < text.len()`.
#[inline(always)]
unsafe fn markers<V: Vector>(text: &[u8], at: usize) -> V {
    // SAFETY: the caller keeps both inside `text`.
    let (before, bytes) = unsafe { (load::<V>(text, at), load::<V>(text, at + 1)) };
    // Flipping the highest bit as well makes a signed comparison an unsigned one.
    let flipped = bytes.xor(V::splat(0x81));
    let follows = before.or(V::splat(1)).equal(V::splat(b'/'));
    let leading = follows.and(flipped.less(V::splat(b'/' ^ 0x80)));
    leading.or(flipped.equal(V::splat(b'\\' ^ 0x81)))
}

#[inline(always)]
pub(super) fn has_marker<V: Vector>(text: &[u8]) -> bool {
    let (Some(&first), Some(last)) = (text.first(), text.len().checked_sub(WIDTH + 1)) else {
        return !all_markers::<V>(text, |_| false);
    };
    // SAFETY: `fold` goes no further than `last`.
    let markers = |at| unsafe { markers::<V>(text, at) };
    is_marker(b'/', first) || fold((text.len(), last), markers, V::or).lanes() != 0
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
        // SAFETY: `last` is a vector's width below the length of `rest`, which is one short.
        let markers = unsafe { markers::<V>(text, start.min(last)) };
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

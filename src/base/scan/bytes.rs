//! The scans of bytes.

use super::{WIDTH, chunk, lanes};
use bytemuck::cast;
use wide::{CmpLt, i8x16, u8x16};

const ALL_LANES: u32 = (1 << WIDTH) - 1;

/// # Safety
/// `at + WIDTH <= bytes.len()`.
#[inline(always)]
pub(super) unsafe fn load(bytes: &[u8], at: usize) -> u8x16 {
    debug_assert!(at + WIDTH <= bytes.len());
    // SAFETY: the caller keeps the array inside `bytes`.
    u8x16::new(unsafe { *bytes.as_ptr().add(at).cast() })
}

/// A comparison of each of `bytes` with `byte`.
#[inline(always)]
fn is(bytes: u8x16, byte: u8) -> u8x16 {
    bytes.cmp_eq(u8x16::splat(byte))
}

/// `bytes`, with 0 in the lanes where `comparison` holds.
#[inline(always)]
fn unless(bytes: u8x16, comparison: u8x16) -> u8x16 {
    bytes & (comparison ^ u8x16::splat(0xff))
}

/// The length of the common prefix of `a` and `b`, given that it is at least `known`.
#[inline(always)]
pub fn common_prefix(a: &[u8], b: &[u8], known: usize) -> usize {
    let len = a.len().min(b.len());
    let Some(last) = len.checked_sub(WIDTH) else {
        return a.iter().zip(b).take_while(|(a, b)| a == b).count();
    };
    let mut at = known.min(last);
    loop {
        // SAFETY: `at <= last`, which is a vector's width below the length of both.
        let different = lanes(unsafe { load(a, at).cmp_eq(load(b, at)) }) ^ ALL_LANES;
        if different != 0 {
            return at + different.trailing_zeros() as usize;
        }
        if at == last {
            return len;
        }
        at = (at + WIDTH).min(last);
    }
}

/// The length of the common prefix of two strings, given that it is at least `known`, and the next byte of
/// each, which is 0 at its end. Each is given with its NUL and further bytes, [`WIDTH`] in all.
#[inline(always)]
pub fn padded_difference(a: &[u8], b: &[u8], known: usize) -> (usize, u8, u8) {
    let mut at = known;
    // Branches, unlike a `min`, let the loads start before the lengths have arrived.
    while let (Some(own), Some(theirs)) = (chunk(a, at), chunk(b, at)) {
        let theirs_vector = u8x16::new(*theirs);
        let same = unless(u8x16::new(*own).cmp_eq(theirs_vector), is(theirs_vector, 0));
        let lane = lanes(same).trailing_ones() as usize;
        if let (Some(&a), Some(&b)) = (own.get(lane), theirs.get(lane)) {
            return (at + lane, a, b);
        }
        at += WIDTH;
    }
    // `known` was wrong, so any answer will do.
    (0, 0, 1)
}

/// The byte at `at`, or 0 beyond the end.
#[inline(always)]
pub fn byte_or_nul(bytes: &[u8], at: usize) -> u8 {
    bytes.get(at).copied().unwrap_or(0)
}

/// The offset of the first byte that is `a` or `b`.
#[inline]
pub fn find_either(bytes: &[u8], a: u8, b: u8) -> Option<usize> {
    let first = |bytes: [u8; WIDTH]| {
        let found = lanes(is(u8x16::new(bytes), a) | is(u8x16::new(bytes), b));
        (found != 0).then(|| found.trailing_zeros() as usize)
    };
    let Some(last) = bytes.len().checked_sub(WIDTH) else {
        let Some((&head, &tail)) = bytes.first_chunk::<8>().zip(bytes.last_chunk::<8>()) else {
            return bytes.iter().position(|&byte| byte == a || byte == b);
        };
        // The halves of the vector overlap in `bytes`.
        let lane = first(bytemuck::cast([head, tail]))?;
        return Some(if lane < 8 { lane } else { lane + bytes.len() - WIDTH });
    };
    (0..last)
        .step_by(WIDTH)
        .chain([last])
        .find_map(|at| Some(at + first(*bytes.get(at..)?.first_chunk()?)?))
}

/// The offset of the first byte that is `a`, `b` or a control character, unless that lies in the last few.
#[cfg(feature = "std")]
#[inline]
pub fn find_either_or_control(bytes: &[u8], a: u8, b: u8) -> Option<usize> {
    (0..).step_by(WIDTH).zip(bytes.as_chunks().0).find_map(|(at, &chunk)| {
        let vector = u8x16::new(chunk);
        let found = lanes(is(vector, a) | is(vector, b) | is(vector & u8x16::splat(!0x1f), 0));
        (found != 0).then(|| at + found.trailing_zeros() as usize)
    })
}

/// Whether any of `bytes` is 0. Helgrind would take the dispatch of `memchr` for a race.
#[inline]
pub fn has_nul(bytes: &[u8]) -> bool {
    find_either(bytes, 0, 0).is_some()
}

#[inline(always)]
fn is_marker(before: u8, byte: u8) -> bool {
    // A dot and a slash differ only in the lowest bit.
    (byte == b'\\') | (before | 1 == b'/') & (byte ^ 1 < b'/')
}

/// [`is_marker`] in each lane.
#[inline(always)]
fn markers(before: u8x16, bytes: u8x16) -> u8x16 {
    // Flipping the highest bit as well makes a signed comparison an unsigned one.
    let flipped = bytes ^ u8x16::splat(0x81);
    let is_low = cast::<_, i8x16>(flipped).cmp_lt(i8x16::splat((b'/' ^ 0x80) as i8));
    is(before | u8x16::splat(1), b'/') & cast::<_, u8x16>(is_low) | is(flipped, b'\\' ^ 0x81)
}

/// Whether the vectors of either pair differ.
#[inline(always)]
pub(super) fn has_difference([first, second]: [(u8x16, u8x16); 2]) -> bool {
    lanes(first.0.cmp_eq(first.1) & second.0.cmp_eq(second.1)) != ALL_LANES
}

/// Whether the first vector of either pair has a backslash, or a byte that is at most a slash like the one
/// of the second in its place.
#[inline(always)]
pub(super) fn has_suspect([first, second]: [(u8x16, u8x16); 2]) -> bool {
    // Either leaves a low lane.
    let low = |(bytes, before): (u8x16, u8x16)| unless(before.max(bytes), is(bytes, b'\\'));
    let lowest = low(first).min(low(second));
    lanes(lowest.min(u8x16::splat(b'/')).cmp_eq(lowest)) != 0
}

/// Whether `accept` holds for the offset of each marker in `path`, in order. A marker is a
/// backslash, or a byte up to `/`, other than a dot, that is the first or follows a slash or a dot.
#[inline(always)]
pub fn all_markers(path: &[u8], mut accept: impl FnMut(usize) -> bool) -> bool {
    let Some((&first, rest)) = path.split_first() else { return true };
    if is_marker(b'/', first) && !accept(0) {
        return false;
    }
    let Some(last) = rest.len().checked_sub(WIDTH) else {
        let mut pairs = path.iter().zip(rest).zip(1..);
        return pairs.all(|((&before, &byte), at)| !is_marker(before, byte) || accept(at));
    };
    (0..rest.len()).step_by(WIDTH).all(|start| {
        let at = start.min(last);
        let (Some(before), Some(bytes)) = (chunk(path, at), chunk(rest, at)) else { return false };
        let markers = markers(u8x16::new(*before), u8x16::new(*bytes));
        let mut left = lanes(markers) >> start.saturating_sub(last);
        while left != 0 && accept(1 + start + left.trailing_zeros() as usize) {
            left &= left - 1;
        }
        left == 0
    })
}

/// How many bytes [`matching_bytes`] takes.
pub const GROUP: usize = 64;

/// One bit for each of `bytes` that is `byte`, the first lowest.
#[inline(always)]
pub fn matching_bytes(bytes: &[u8; GROUP], byte: u8) -> u64 {
    let vectors: [u8x16; GROUP / WIDTH] = cast(*bytes);
    vectors.iter().rev().fold(0, |later, &next| later << WIDTH | u64::from(lanes(is(next, byte))))
}

/// As [`matching_bytes`], in the lowest eight bits. The others may be set.
#[inline(always)]
pub fn matching_of_eight(bytes: [u8; 8], byte: u8) -> u32 {
    lanes(is(cast([bytes; 2]), byte))
}

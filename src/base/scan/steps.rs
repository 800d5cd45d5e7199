//! The scans that read a string in the steps of the hash, so that the processor has to guess its length
//! only once. They are plain loops over a step, which the compiler turns into the widest vectors that the
//! calling function may use.

use super::WIDTH;
use super::bytes::{self, load};
use crate::base::hash::{STEP, short_words};
use crate::base::unlikely;
use core::ops::Range;
use wide::u8x16;

type Step = [u8; STEP];

/// Some bytes within others that a scan may read too. Then a vector fits even if they are few, and the
/// processor has no such branch to guess.
#[derive(Clone, Copy)]
pub struct Excerpt<'a> {
    whole: &'a [u8],
    /// At most `end`.
    start: usize,
    /// At most the length of `whole`.
    end: usize,
}

impl<'a> From<&'a [u8]> for Excerpt<'a> {
    #[inline(always)]
    fn from(whole: &'a [u8]) -> Self {
        Excerpt::new(whole, 0..whole.len())
    }
}

impl<'a> Excerpt<'a> {
    /// As much of `part` as lies in `whole`.
    #[inline(always)]
    pub fn new(whole: &'a [u8], part: Range<usize>) -> Self {
        let end = part.end.min(whole.len());
        Excerpt { whole, start: part.start.min(end), end }
    }

    /// The last `len` bytes of `whole`, or none if it is shorter.
    #[inline(always)]
    pub fn last(whole: &'a [u8], len: usize) -> Self {
        Excerpt::new(whole, whole.len().wrapping_sub(len)..whole.len())
    }

    #[inline(always)]
    pub fn bytes(self) -> &'a [u8] {
        // SAFETY: see the fields.
        unsafe { self.whole.get_unchecked(self.start..self.end) }
    }

    /// How many others there are before the bytes, and after them.
    #[inline(always)]
    pub fn margins(self) -> (usize, usize) {
        (self.start, self.whole.len() - self.end)
    }

    /// Whether `other` equals the whole, given that their margins are equal.
    #[inline(always)]
    pub fn matches(self, other: &[u8]) -> bool {
        self.whole.len() == other.len()
            && match self.any_pair(other, |a, b| a != b, bytes::has_difference) {
                Some(differs) => !differs,
                None => short_words(self.whole) == short_words(other),
            }
    }

    /// Whether a test holds for any pieces of the whole and of `other` at one offset. The pieces cover the
    /// bytes, and are steps if those are more than one. `None` if a vector does not fit.
    #[inline(always)]
    fn any_pair(
        self,
        other: &[u8],
        test_steps: impl Fn(&Step, &Step) -> bool,
        test_vectors: impl Fn([(u8x16, u8x16); 2]) -> bool,
    ) -> Option<bool> {
        let Excerpt { whole, start, end } = self;
        let other = other.get(..whole.len())?;
        if end - start <= STEP {
            let (first, last) = (whole.len().checked_sub(WIDTH)?, end.saturating_sub(WIDTH));
            // SAFETY: neither offset is beyond the last vector of both strings.
            let pair = |at: usize| unsafe { (load(whole, at), load(other, at)) };
            return Some(test_vectors([pair(first.min(start)), pair(last)]));
        }
        let test = |at: usize| {
            // SAFETY: each use below leaves a step from `at` to `end`.
            unsafe { test_steps(&*whole.as_ptr().add(at).cast(), &*other.as_ptr().add(at).cast()) }
        };
        if test(start) | test(end - STEP) {
            return Some(true);
        }
        if end - start > 2 * STEP {
            unlikely();
            // From both ends to the middle, so that there are few lengths to tell apart.
            let mut done = STEP;
            while 2 * done < end - start {
                if test(start + done) | test(end - STEP - done) {
                    return Some(true);
                }
                done += STEP;
            }
        }
        Some(false)
    }
}

/// `a == b`. Pass first the one whose length is known sooner.
#[inline(always)]
pub fn equal(a: &[u8], b: &[u8]) -> bool {
    Excerpt::from(a).matches(b)
}

/// True if [`super::all_markers`] would find one, and for few other paths. Any byte before the path
/// is a slash.
#[inline(always)]
pub fn may_have_marker(path: Excerpt) -> bool {
    /// A marker is a backslash, or a low byte after another.
    #[inline(always)]
    fn is_suspect(before: u8, byte: u8) -> bool {
        (before.max(byte) <= b'/') | (byte == b'\\')
    }
    #[inline(always)]
    fn has_suspect(bytes: &Step, before: &Step) -> bool {
        let mut found = false;
        for lane in 0..STEP {
            found |= is_suspect(before[lane], bytes[lane]);
        }
        found
    }
    let text = path.whole.get(..path.end).unwrap_or_default();
    let Some((&first, rest)) = text.split_first() else { return false };
    if path.start == 0 && is_suspect(b'/', first) {
        return true;
    }
    // Each byte of `rest` has the one before it at the same offset in `text`.
    let later = Excerpt { whole: rest, start: path.start.saturating_sub(1), end: rest.len() };
    later.any_pair(text, has_suspect, bytes::has_suspect).unwrap_or_else(
        #[inline(always)]
        || match (ends(rest), text.split_last().and_then(|(_, before)| ends(before))) {
            (Some(later), Some(before)) => bytes::has_suspect([(later, before); 2]),
            _ => rest.iter().zip(text).any(|(&byte, &before)| is_suspect(before, byte)),
        },
    )
}

/// The first and the last eight of `bytes`.
#[inline(always)]
fn ends(bytes: &[u8]) -> Option<u8x16> {
    Some(bytemuck::cast::<[[u8; 8]; 2], _>([*bytes.first_chunk()?, *bytes.last_chunk()?]))
}

//! The scans that read a string in the steps of the hash, so that the processor has to guess its length
//! only once. They are plain loops over a step, which the compiler turns into the widest vectors that the
//! calling function may use.

use super::bytes;
use crate::base::hash::{STEP, short_words};
use crate::base::unlikely;

type Step = [u8; STEP];

/// Whether `test` holds for any steps of `a` and `b` at one offset. The steps cover the first `len` bytes
/// of both, which are more than one step.
#[inline(always)]
fn any_step(a: &[u8], b: &[u8], len: usize, test: impl Fn(&Step, &Step) -> bool) -> bool {
    assert!(STEP < len && len <= a.len() && len <= b.len());
    // SAFETY: each use below leaves a step of both strings from `at` on.
    let at = |at: usize| unsafe { (&*a.as_ptr().add(at).cast(), &*b.as_ptr().add(at).cast()) };
    let (first, last) = (at(0), at(len - STEP));
    if test(first.0, first.1) | test(last.0, last.1) {
        return true;
    }
    if len <= 2 * STEP {
        return false;
    }
    unlikely();
    // From both ends to the middle, so that there are few lengths to tell apart.
    let mut done = STEP;
    while 2 * done < len {
        let (front, back) = (at(done), at(len - STEP - done));
        if test(front.0, front.1) | test(back.0, back.1) {
            return true;
        }
        done += STEP;
    }
    false
}

/// `a == b`. Pass first the one whose length is known sooner.
#[inline(always)]
pub fn equal(a: &[u8], b: &[u8]) -> bool {
    /// Compares the first and the last `N` bytes, if there are that many.
    #[inline(always)]
    fn ends<const N: usize>(a: &[u8], b: &[u8]) -> Option<bool> {
        Some(
            (a.first_chunk::<N>()? == b.first_chunk()?)
                & (a.last_chunk::<N>()? == b.last_chunk()?),
        )
    }
    if a.len() != b.len() {
        false
    } else if a.len() > STEP {
        !any_step(a, b, a.len(), |a, b| a != b)
    } else if let Some(is_equal) = ends::<16>(a, b) {
        is_equal
    } else if let Some(is_equal) = ends::<8>(a, b) {
        is_equal
    } else {
        short_words(a) == short_words(b)
    }
}

/// True if [`super::all_markers`] would find one, and for few other paths.
#[inline(always)]
pub fn may_have_marker(path: &[u8]) -> bool {
    /// A marker is a backslash, or a low byte after another.
    #[inline(always)]
    fn is_suspect(before: u8, byte: u8) -> bool {
        (before.max(byte) <= b'/') | (byte == b'\\')
    }
    #[inline(always)]
    fn has_suspect(before: &Step, bytes: &Step) -> bool {
        let mut found = false;
        for lane in 0..STEP {
            found |= is_suspect(before[lane], bytes[lane]);
        }
        found
    }
    let Some((&first, rest)) = path.split_first() else { return false };
    is_suspect(0, first)
        || match rest.len() {
            len if len > STEP => any_step(path, rest, len, has_suspect),
            len @ 8.. => bytes::has_suspect(short_words(&path[..len]), short_words(rest)),
            _ => {
                unlikely();
                path.iter().zip(rest).any(|(&before, &byte)| is_suspect(before, byte))
            }
        }
}

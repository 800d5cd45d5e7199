//! Scanning and comparing strings with vector instructions. No scan reads outside its slices.
//!
//! x86-64 uses SSE2, and AVX2 once [`detect`] has found it. Other processors use portable code.
//!
//! There is no AVX-512. A Skylake server lowers its clock by a fifth even if it only guesses a branch
//! into such code, so a test at run time does not protect it.
#![allow(unsafe_code)]

#[cfg(all(target_arch = "x86_64", not(miri)))]
mod avx2;
mod narrow;
#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
mod portable;
#[cfg(all(target_arch = "x86_64", not(miri)))]
mod processor;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod sse2;
#[cfg(test)]
mod tests;

use super::hash::STEP;
#[cfg(all(target_arch = "x86_64", not(miri)))]
pub use avx2::Avx2;
use core::marker::PhantomData;
use core::ops::Range;
#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
use portable::Portable as Native;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
use sse2::Sse2 as Native;

/// Lets the scans use AVX2, if the processor has it. Only the first call takes time.
#[inline]
pub fn detect() {
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    processor::detect();
}

/// The scans that a function can inline, which depend on the processor that it is compiled for.
pub trait Inlined: Copy {
    /// As [`equal`].
    fn equal(self, a: &[u8], b: &[u8]) -> bool;
    /// `!`[`has_marker`] for most paths, and false for the rest.
    fn surely_has_no_marker(self, path: &[u8]) -> bool;
    /// As [`find_word`].
    #[inline(always)]
    fn find_word(self, words: &[u16], word: u16) -> Option<usize> {
        find_word(words, word)
    }
}

/// Any processor.
#[derive(Clone, Copy)]
pub struct Baseline;

impl Inlined for Baseline {
    #[inline(always)]
    fn equal(self, a: &[u8], b: &[u8]) -> bool {
        equal(a, b)
    }

    #[inline(always)]
    fn surely_has_no_marker(self, path: &[u8]) -> bool {
        !narrow::has_marker::<Native>(path)
    }
}

/// A function of two words that is worth compiling for the processor at hand.
pub trait Work<A, B> {
    /// Its result.
    type Output;
    /// The function, which has to be inlined.
    fn run(a: A, b: B, scans: impl Inlined) -> Self::Output;
    /// The same on an x86-64 without AVX2, which is too rare to have a copy of its own.
    fn without_vectors(a: A, b: B) -> Self::Output;
}

/// Calls the best copy of `W` for this processor.
#[inline(always)]
pub fn fastest<W: Work<A, B>, A, B>(a: A, b: B) -> W::Output {
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    {
        let Some(avx2) = Avx2::get() else {
            super::unlikely();
            return W::without_vectors(a, b);
        };
        avx2.run(
            #[inline(always)]
            move || W::run(a, b, avx2),
        )
    }
    #[cfg(not(all(target_arch = "x86_64", not(miri))))]
    {
        #[inline(never)]
        fn run<W: Work<A, B>, A, B>(a: A, b: B) -> W::Output {
            W::run(a, b, Baseline)
        }
        run::<W, A, B>(a, b)
    }
}

/// The longest string that [`by_length`] takes.
pub const LONGEST_INLINED: usize = 4 * STEP;

/// Runs a copy of `work` for a string of `len` bytes. In each copy the compiler knows how many steps
/// the hash and the scans take, so that they need no branches of their own.
#[inline(always)]
#[allow(clippy::if_same_then_else, reason = "each is compiled for its lengths")]
pub fn by_length<T>(len: usize, work: impl FnOnce() -> T) -> T {
    if len > 2 * STEP {
        if len > 3 * STEP { work() } else { work() }
    } else if len > STEP {
        work()
    } else if len > STEP / 2 {
        work()
    } else {
        super::unlikely();
        work()
    }
}

/// `a == b`. Pass first the one whose length is known sooner.
#[inline(always)]
pub fn equal(a: &[u8], b: &[u8]) -> bool {
    narrow::equal::<Native>(a, b)
}

/// The length of the common prefix of `a` and `b`, given that it is at least `known`.
#[inline(always)]
pub fn common_prefix(a: &[u8], b: &[u8], known: usize) -> usize {
    narrow::common_prefix::<Native>(a, b, known)
}

/// The byte at `at`, or 0 beyond the end, without a branch.
#[inline(always)]
pub fn byte_or_nul(bytes: &[u8], at: usize) -> u8 {
    // SAFETY: the first pointer is chosen only if it lies within `bytes`.
    unsafe { *super::select(at < bytes.len(), bytes.as_ptr().wrapping_add(at), &0) }
}

/// How many bytes follow those of a [`Padded`].
pub const PADDING: usize = narrow::WIDTH;

/// Bytes that a vector may be read from at any offset, without a look at their length.
#[derive(Clone, Copy)]
pub struct Padded<'a> {
    start: *const u8,
    len: usize,
    bytes: PhantomData<&'a [u8]>,
}

impl Padded<'_> {
    /// # Safety
    /// `start` has `len` bytes and then [`PADDING`] more, the first of them a NUL. All are
    /// initialised, and stay as they are while the result is in use.
    #[inline(always)]
    pub unsafe fn new(start: *const u8, len: usize) -> Self {
        Padded { start, len, bytes: PhantomData }
    }

    /// The length of the prefix that this shares with `other`, given that it is at least `known`, and
    /// the next byte of each, which is 0 at its end. `other` has no NUL. `None` if it is shorter than a
    /// vector.
    #[inline(always)]
    pub fn difference(self, other: &[u8], known: usize) -> Option<(usize, u32, u32)> {
        narrow::difference::<Native>(self, other, known)
    }
}

/// Whether `accept` holds for the offset of each marker in `path`, in order. A marker is a
/// backslash, or a byte up to `/`, other than a dot, that is the first or follows a slash or a dot.
#[inline(always)]
pub fn all_markers(path: &[u8], accept: impl FnMut(usize) -> bool) -> bool {
    narrow::all_markers::<Native>(path, accept)
}

/// Whether [`all_markers`] would find one.
#[inline(always)]
pub fn has_marker(path: &[u8]) -> bool {
    #[inline(never)]
    fn narrowly(path: &[u8]) -> bool {
        narrow::has_marker::<Native>(path)
    }
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    if Avx2::get().is_some_and(|avx2| {
        avx2.run(
            #[inline(always)]
            move || avx2.surely_has_no_marker(path),
        )
    }) {
        return false;
    }
    narrowly(path)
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

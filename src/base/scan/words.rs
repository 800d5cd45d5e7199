//! The scans of 16-bit words. Comparing [`WIDTH`] of them gives a vector with a byte for each.

use super::{WIDTH, chunk, lanes};
use crate::base::unlikely;
use bytemuck::cast;
use core::num::NonZeroU64;
use core::ops::Range;
use wide::{CmpEq, i8x16, u8x16, u16x16};

/// A byte for each word, which is 0 or all ones exactly if the word is.
#[inline(always)]
fn narrowed(words: u16x16) -> u8x16 {
    cast(i8x16::from_i16x16_saturate(cast(words)))
}

#[inline(always)]
fn compare(words: &[u16; WIDTH], word: u16) -> u8x16 {
    narrowed(u16x16::new(*words).cmp_eq(u16x16::splat(word)))
}

/// One bit for each of `words` that is `word`, the first lowest.
#[inline(always)]
pub fn matching_words(words: &[u16; WIDTH], word: u16) -> u32 {
    lanes(compare(words, word))
}

/// The same for being at least `least`.
#[inline(always)]
fn words_at_least(words: &[u16; WIDTH], least: u16) -> u32 {
    let lack = u16x16::splat(least).saturating_sub(u16x16::new(*words));
    lanes(narrowed(lack).cmp_eq(u8x16::splat(0)))
}

/// The index of the first `word` in `words`.
#[inline(always)]
pub fn find_word(words: &[u16], word: u16) -> Option<usize> {
    if words.len() < 128 {
        return find_by_groups(
            words,
            word,
            #[inline(always)]
            |group| find_in_group::<16>(group, word),
        );
    }
    #[cfg(all(target_arch = "x86_64", feature = "std"))]
    if std::is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has the instructions.
        return unsafe { find_word_with_avx2(words, word) };
    }
    find_by_groups(words, word, |group| find_in_group::<64>(group, word))
}

/// The index of the first of up to 4,096 `words` that is `word` but for the bits `ignored`. None in `gap` is.
///
/// This is for some hundred words, where a wrong guess of the processor costs more than reading them all. So
/// it notes which groups have such a word, and branches on none of them.
#[inline(always)]
pub fn find_word_around(
    words: &[u16],
    gap: Range<usize>,
    word: u16,
    ignored: u16,
) -> Option<usize> {
    debug_assert!(words.len() <= 64 * u64::BITS as usize);
    match words.len() {
        64.. => find_around::<64>(words, gap, word | ignored, ignored),
        16.. => find_around::<16>(words, gap, word | ignored, ignored),
        _ => words.iter().position(|&other| other | ignored == word | ignored),
    }
}

/// [`find_word_around`] in groups of `N`. The last group overlaps the one before it.
#[inline(always)]
#[allow(clippy::needless_range_loop, reason = "see `find_in_group`")]
fn find_around<const N: usize>(
    words: &[u16],
    gap: Range<usize>,
    word: u16,
    ignored: u16,
) -> Option<usize> {
    let (last, mut found) = (words.len().checked_sub(N)?, 0_u64);
    // SAFETY: no group starts beyond `last`.
    let group = |start: usize| unsafe { *words.as_ptr().add(start.min(last)).cast::<[u16; N]>() };
    for taken in [0..gap.start, gap.end..words.len()] {
        let mut start = taken.start / N * N;
        while start.max(taken.start) < taken.end {
            let (group, mut any) = (group(start), false);
            for lane in 0..N {
                any |= group[lane] | ignored == word;
            }
            found |= u64::from(any).wrapping_shl((start / N) as u32);
            start += N;
        }
    }
    let start = NonZeroU64::new(found)?.trailing_zeros() as usize * N;
    let mut group = group(start);
    for lane in 0..N {
        group[lane] |= ignored;
    }
    Some(start.min(last) + find_in_group(&group, word)?)
}

/// [`find_word`] is the one scan that is worth a version for AVX2.
#[cfg(all(target_arch = "x86_64", feature = "std"))]
#[inline]
#[target_feature(enable = "avx2")]
fn find_word_with_avx2(words: &[u16], word: u16) -> Option<usize> {
    use core::arch::x86_64::*;
    find_by_groups(words, word, |group: &[u16; 128]| {
        let wanted = _mm256_set1_epi16(word as i16);
        let vectors: [__m256i; 8] = bytemuck::cast(*group);
        let matches = |number: usize| _mm256_cmpeq_epi16(vectors[number], wanted);
        let pair = |number: usize| _mm256_packs_epi16(matches(2 * number), matches(2 * number + 1));
        let pairs = [pair(0), pair(1), pair(2), pair(3)];
        let halves = [_mm256_or_si256(pairs[0], pairs[1]), _mm256_or_si256(pairs[2], pairs[3])];
        if _mm256_movemask_epi8(_mm256_or_si256(halves[0], halves[1])) == 0 {
            return None;
        }
        // Packing interleaves the halves of two vectors, and the permutation undoes that.
        let lanes = |number: usize| {
            let ordered = _mm256_permute4x64_epi64::<0b11_01_10_00>(pairs[number]);
            u128::from(_mm256_movemask_epi8(ordered) as u32) << (32 * number)
        };
        Some((lanes(0) | lanes(1) | lanes(2) | lanes(3)).trailing_zeros() as usize)
    })
}

/// Searches whole groups of `N` words with `find`. The last group overlaps the one before it.
#[inline(always)]
pub(super) fn find_by_groups<const N: usize>(
    words: &[u16],
    word: u16,
    find: impl Fn(&[u16; N]) -> Option<usize>,
) -> Option<usize> {
    let Some(last) = words.last_chunk() else {
        return words.iter().position(|&other| other == word);
    };
    let mut at = 0;
    while at + N < words.len() {
        if let Some(found) = find(words.get(at..at + N)?.try_into().ok()?) {
            return Some(at + found);
        }
        at += N;
    }
    Some(words.len() - N + find(last)?)
}

/// Where `word` is first in a group of `N` words, a multiple of the width.
#[inline(always)]
#[allow(clippy::needless_range_loop, reason = "see the comment")]
pub(super) fn find_in_group<const N: usize>(words: &[u16; N], word: u16) -> Option<usize> {
    // Plain loops, since iterators of vectors are not inlined into code for another processor.
    let (mut matches, mut any, mut found) = ([u8x16::splat(0); 4], u8x16::splat(0), 0);
    const { assert!(N <= 4 * WIDTH) };
    for number in 0..N / WIDTH {
        matches[number] = compare(chunk(words, number * WIDTH)?, word);
        any |= matches[number];
    }
    if lanes(any) == 0 {
        return None;
    }
    for number in 0..N / WIDTH {
        found |= u64::from(lanes(matches[number])) << (number * WIDTH);
    }
    Some(found.trailing_zeros() as usize)
}

/// The first index in `range` at which `words` has `least` or more, and that word. It may read the
/// words around the range.
#[inline(always)]
pub fn find_at_least(words: &[u16], range: Range<usize>, least: u16) -> Option<(usize, u16)> {
    let found = |at: usize| (at < range.end).then_some((at, *words.get(at)?));
    let mut at = range.start;
    let in_groups = range.end.min(words.len().saturating_sub(WIDTH - 1));
    while at < in_groups {
        // SAFETY: a whole group is left from `at` on.
        let high = words_at_least(unsafe { &*words.as_ptr().add(at).cast() }, least);
        if high != 0 {
            return found(at + high.trailing_zeros() as usize);
        }
        at += WIDTH;
    }
    found(at + words.get(at..range.end)?.iter().position(|&word| word >= least)?)
}

/// As [`find_at_least`], for the last.
#[inline(always)]
pub fn rfind_at_least(words: &[u16], range: Range<usize>, least: u16) -> Option<(usize, u16)> {
    let found = |at: usize| (at >= range.start).then_some((at, *words.get(at)?));
    let mut rest = words.get(..range.end)?;
    while rest.len() > range.start {
        let Some((earlier, group)) = rest.split_last_chunk() else {
            unlikely();
            return found(rest.iter().rposition(|&word| word >= least)?);
        };
        if let Some(lane) = words_at_least(group, least).checked_ilog2() {
            return found(earlier.len() + lane as usize);
        }
        rest = earlier;
    }
    None
}

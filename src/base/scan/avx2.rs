//! The scans that are faster with AVX2, though that takes a call.

use super::narrow::is_marker;
use super::processor::{self, Level};
use core::arch::x86_64::*;

/// As [`super::has_marker`]; `None` if the processor has no AVX2, or the path is short or long.
#[inline(always)]
pub(super) fn has_marker(path: &[u8]) -> Option<bool> {
    let is_served = processor::has(Level::Avx2) && (17..=128).contains(&path.len());
    // SAFETY: that is what the scan needs.
    is_served.then(|| unsafe { scan_for_marker(path) })
}

/// It branches on the same lengths as XXH3, so the processor has to guess a length only once.
///
/// # Safety
/// The processor has AVX2, and `path` has 17 to 128 bytes.
#[target_feature(enable = "avx2")]
unsafe fn scan_for_marker(path: &[u8]) -> bool {
    let (start, len) = (path.as_ptr(), path.len());
    // SAFETY: a vector from `at` reads up to `at + 32`, which each arm keeps below `len`. So does the
    // first with its halves.
    unsafe {
        let splat = |byte: u8| _mm256_set1_epi8(byte as i8);
        // The same test as in `narrow::markers`.
        let markers = |before, bytes| {
            let flipped = _mm256_xor_si256(bytes, splat(0x81));
            let follows = _mm256_cmpeq_epi8(_mm256_or_si256(before, splat(1)), splat(b'/'));
            let leading = _mm256_and_si256(follows, _mm256_cmpgt_epi8(splat(b'/' ^ 0x80), flipped));
            _mm256_or_si256(leading, _mm256_cmpeq_epi8(bytes, splat(b'\\')))
        };
        let load = |at: usize| _mm256_loadu_si256(start.add(at).cast());
        let from = |at: usize| markers(load(at), load(at + 1));
        let mut found;
        if len <= 32 {
            let halves = |at: usize| {
                _mm256_loadu2_m128i(start.add(at).cast(), start.add(at + len - 17).cast())
            };
            found = markers(halves(0), halves(1));
        } else {
            found = _mm256_or_si256(from(0), from(len - 33));
            if len > 64 {
                found = _mm256_or_si256(found, from(32));
                if len > 96 {
                    found = _mm256_or_si256(found, from(64));
                }
            }
        }
        (_mm256_movemask_epi8(found) != 0) | is_marker(b'/', *start)
    }
}

/// As [`super::find_word`]; `None` if the processor has no AVX2.
#[inline(always)]
pub(super) fn find_word(words: &[u16], word: u16) -> Option<Option<usize>> {
    // SAFETY: the processor has what the scan needs.
    processor::has(Level::Avx2).then(|| unsafe { scan_for_word(words, word) })
}

/// # Safety
/// The processor has AVX2.
#[target_feature(enable = "avx2")]
unsafe fn scan_for_word(words: &[u16], word: u16) -> Option<usize> {
    // SAFETY: the eight loads are the group.
    super::find_by_groups(words, word, |group: &[u16; 128]| unsafe {
        let wanted = _mm256_set1_epi16(word as i16);
        let matches = |number: usize| {
            let vector = _mm256_loadu_si256(group.as_ptr().cast::<__m256i>().add(number));
            _mm256_cmpeq_epi16(vector, wanted)
        };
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

//! The scan that is worth a version for AVX2.

use core::arch::x86_64::*;

/// [`super::find_word`].
#[inline]
#[target_feature(enable = "avx2")]
pub fn find_word(words: &[u16], word: u16) -> Option<usize> {
    super::words::find_by_groups(words, word, |group: &[u16; 128]| {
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

//! The vector that every x86-64 processor has.
//!
//! This module is compiled only where SSE2 is enabled, which is all that its intrinsics ask for.

use super::narrow::{Vector, WIDTH};
use core::arch::x86_64::*;

#[derive(Clone, Copy)]
pub(super) struct Sse2(__m128i);

impl Vector for Sse2 {
    #[inline(always)]
    fn new(bytes: &[u8; WIDTH]) -> Self {
        // SAFETY: SSE2 is enabled; the load is unaligned and of the array's size.
        Sse2(unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) })
    }

    #[inline(always)]
    fn of_words(low: u64, high: u64) -> Self {
        // SAFETY: SSE2 is enabled.
        Sse2(unsafe { _mm_set_epi64x(high as i64, low as i64) })
    }

    #[inline(always)]
    fn splat(byte: u8) -> Self {
        // SAFETY: SSE2 is enabled.
        Sse2(unsafe { _mm_set1_epi8(byte as i8) })
    }

    #[inline(always)]
    fn equal(self, other: Self) -> Self {
        // SAFETY: SSE2 is enabled.
        Sse2(unsafe { _mm_cmpeq_epi8(self.0, other.0) })
    }

    #[inline(always)]
    fn less(self, other: Self) -> Self {
        // SAFETY: SSE2 is enabled.
        Sse2(unsafe { _mm_cmplt_epi8(self.0, other.0) })
    }

    #[inline(always)]
    fn xor(self, other: Self) -> Self {
        // SAFETY: SSE2 is enabled.
        Sse2(unsafe { _mm_xor_si128(self.0, other.0) })
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        // SAFETY: SSE2 is enabled.
        Sse2(unsafe { _mm_and_si128(self.0, other.0) })
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        // SAFETY: SSE2 is enabled.
        Sse2(unsafe { _mm_or_si128(self.0, other.0) })
    }

    #[inline(always)]
    fn and_not(self, other: Self) -> Self {
        // SAFETY: SSE2 is enabled.
        Sse2(unsafe { _mm_andnot_si128(other.0, self.0) })
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        // SAFETY: SSE2 is enabled.
        Sse2(unsafe { _mm_min_epu8(self.0, other.0) })
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        // SAFETY: SSE2 is enabled.
        Sse2(unsafe { _mm_max_epu8(self.0, other.0) })
    }

    #[inline(always)]
    fn lanes(self) -> u32 {
        // SAFETY: SSE2 is enabled.
        unsafe { _mm_movemask_epi8(self.0) as u32 }
    }

    #[inline(always)]
    fn matching_words(words: &[u16; WIDTH], word: u16) -> Self {
        let halves = words.as_ptr().cast::<__m128i>();
        // SAFETY: SSE2 is enabled; the two unaligned loads are the two halves of the array.
        let matches = unsafe {
            let half =
                |i| _mm_cmpeq_epi16(_mm_loadu_si128(halves.add(i)), _mm_set1_epi16(word as i16));
            _mm_packs_epi16(half(0), half(1))
        };
        Sse2(matches)
    }

    #[inline(always)]
    fn words_at_least(words: &[u16; WIDTH], least: u16) -> Self {
        let halves = words.as_ptr().cast::<__m128i>();
        // SAFETY: as in `matching_words`.
        let matches = unsafe {
            let lack =
                |i| _mm_subs_epu16(_mm_set1_epi16(least as i16), _mm_loadu_si128(halves.add(i)));
            // Packing keeps a word that is not 0 from becoming 0.
            _mm_cmpeq_epi8(_mm_packs_epi16(lack(0), lack(1)), _mm_setzero_si128())
        };
        Sse2(matches)
    }
}

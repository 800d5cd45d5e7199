//! The scans that are faster with AVX2.

use super::Inlined;
use super::processor;
use crate::base::unlikely;
use core::arch::x86_64::*;

/// Proof that the processor has AVX2, BMI1 and BMI2.
#[derive(Clone, Copy)]
pub struct Avx2(());

impl Avx2 {
    /// The proof, if [`super::detect`] has found them.
    #[inline(always)]
    pub fn get() -> Option<Avx2> {
        processor::has_avx2().then_some(Avx2(()))
    }

    /// Runs `work`, compiled for such a processor as far as it is inlined.
    #[inline(always)]
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2,bmi1,bmi2")]
        unsafe fn compiled<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: `self` proves the instructions.
        unsafe { compiled(work) }
    }
}

/// These are fast only in the work of [`Avx2::run`].
impl Inlined for Avx2 {
    #[inline(always)]
    fn equal(self, a: &[u8], b: &[u8]) -> bool {
        let len = a.len();
        if len != b.len() {
            return false;
        }
        if !(33..=128).contains(&len) {
            unlikely();
            return super::narrow::equal::<super::Native>(a, b);
        }
        let (a, b) = (a.as_ptr(), b.as_ptr());
        // SAFETY: `self` proves the instructions, and each offset is 32 or more below the length.
        unsafe {
            let mut found = _mm256_or_si256(difference(a, b, 0), difference(a, b, len - 32));
            if len > 64 {
                found = _mm256_or_si256(found, difference(a, b, 32));
                if len > 96 {
                    found = _mm256_or_si256(found, difference(a, b, 64));
                }
            }
            _mm256_testz_si256(found, found) != 0
        }
    }

    #[inline(always)]
    fn find_word(self, words: &[u16], word: u16) -> Option<usize> {
        if words.len() < 128 {
            return super::find_word(words, word);
        }
        // SAFETY: `self` proves the instructions.
        unsafe { scan_for_word(words, word) }
    }

    #[inline(always)]
    fn surely_has_no_marker(self, path: &[u8]) -> bool {
        // SAFETY: `self` proves the instructions, and the scan takes these lengths.
        (17..=128).contains(&path.len()) && !unsafe { may_have_marker(path) }
    }
}

/// # Safety
/// The processor has AVX2, and both strings have 32 bytes from `at` on.
#[inline(always)]
unsafe fn difference(a: *const u8, b: *const u8, at: usize) -> __m256i {
    // SAFETY: the caller vouches for both.
    unsafe { _mm256_xor_si256(load(a.add(at)), load(b.add(at))) }
}

/// # Safety
/// There are 32 bytes at `at`.
#[inline(always)]
unsafe fn load(at: *const u8) -> __m256i {
    // SAFETY: the caller vouches for them.
    unsafe { at.cast::<__m256i>().read_unaligned() }
}

/// # Safety
/// The processor has AVX2, and `path` has 17 to 128 bytes.
#[inline(always)]
unsafe fn may_have_marker(path: &[u8]) -> bool {
    let (start, len) = (path.as_ptr(), path.len());
    // SAFETY: `markers_after(at)` reads up to `at + 32`, which each arm keeps below `len`. So does
    // the first arm with its halves.
    unsafe {
        let mut found;
        if len <= 32 {
            let (front, back) = (start, start.add(len - 17));
            let before = _mm256_loadu2_m128i(front.cast(), back.cast());
            found = markers(before, _mm256_loadu2_m128i(front.add(1).cast(), back.add(1).cast()));
        } else {
            found = _mm256_or_si256(markers_after(start), markers_after(start.add(len - 33)));
            if len > 64 {
                found = _mm256_or_si256(found, markers_after(start.add(32)));
                if len > 96 {
                    found = _mm256_or_si256(found, markers_after(start.add(64)));
                }
            }
        }
        _mm256_movemask_epi8(found) != 0 || *start <= b'/' || *start == b'\\'
    }
}

/// # Safety
/// The processor has AVX2, and there are 33 bytes at `at`.
#[inline(always)]
unsafe fn markers_after(at: *const u8) -> __m256i {
    // SAFETY: the caller vouches for both.
    unsafe { markers(load(at), load(at.add(1))) }
}

/// The same test as in `narrow::markers`.
///
/// # Safety
/// The processor has AVX2.
#[inline(always)]
unsafe fn markers(before: __m256i, bytes: __m256i) -> __m256i {
    // SAFETY: the caller vouches for the processor.
    unsafe {
        let flipped = _mm256_xor_si256(bytes, _mm256_set1_epi8(0x81_u8 as i8));
        let slashes = _mm256_or_si256(before, _mm256_set1_epi8(1));
        let follows = _mm256_cmpeq_epi8(slashes, _mm256_set1_epi8(b'/' as i8));
        let low = _mm256_cmpgt_epi8(_mm256_set1_epi8((b'/' ^ 0x80) as i8), flipped);
        let backslashes = _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(b'\\' as i8));
        _mm256_or_si256(_mm256_and_si256(follows, low), backslashes)
    }
}

/// # Safety
/// The processor has AVX2.
#[inline]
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

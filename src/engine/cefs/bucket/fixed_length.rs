//! Signatures as a list of bytes, which one vector comparison searches.
#![allow(unsafe_code)]

use super::Bucket;

const CELLS: usize = 12;
const LAST: usize = CELLS - 1;

/// A bucket of the paper's section 3.2.2, with (k, a) = (8, 12).
///
/// The last cell has no signature: it answers for every word that matches no other, and relies on
/// its fingerprint. A lookup thus has no branch, and an insertion moves nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C, align(64))]
pub struct FixedLength<const LOAD: usize> {
    /// The signature of each cell but the last, in whose place is the number of cells taken. Cells
    /// are taken in order, so the first match is never a free cell if a taken one matches.
    signatures: [u8; CELLS],
    /// The filter of fallen names.
    fallen: u32,
    cells: [u32; CELLS],
}

impl<const LOAD: usize> FixedLength<LOAD> {
    /// The first cell with the signature of `word`, or else the last.
    #[inline(always)]
    fn slot(&self, word: u64) -> usize {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        {
            use core::arch::x86_64::*;
            // SAFETY: the target has SSE2, and a bucket starts with 16 aligned, initialised bytes.
            let matches = unsafe {
                let wanted = _mm_set1_epi32((u32::from(word as u8) * 0x0101_0101) as i32);
                _mm_movemask_epi8(_mm_cmpeq_epi8(_mm_load_si128((&raw const *self).cast()), wanted))
            };
            (matches | 1 << LAST).trailing_zeros() as usize
        }
        #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
        self.portable_slot(word)
    }

    #[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
    #[inline(always)]
    fn portable_slot(&self, word: u64) -> usize {
        const ONES: u128 = u128::MAX / 0xff;
        let mut bytes = [0; 16];
        bytes[..CELLS].copy_from_slice(&self.signatures);
        let differences = u128::from_le_bytes(bytes) ^ (ONES * u128::from(word as u8));
        // A borrow can mark a byte wrongly, but only above one that is 0.
        let zeros = differences.wrapping_sub(ONES) & !differences & ONES << 7;
        (zeros | 1 << (8 * LAST)).trailing_zeros() as usize / 8
    }
}

impl<const LOAD: usize> Bucket for FixedLength<LOAD> {
    const LOAD: usize = LOAD;
    const SIGNATURE_BITS: u32 = u8::BITS;
    const CELLS: usize = CELLS;
    const VACANT: u32 = u32::MAX;
    const EMPTY: Self =
        FixedLength { signatures: [0; CELLS], fallen: 0, cells: [Self::VACANT; CELLS] };

    #[inline(always)]
    fn cell(&self, word: u64) -> u32 {
        self.cells.get(self.slot(word)).copied().unwrap_or(Self::VACANT)
    }

    #[inline(always)]
    fn insert(&mut self, word: u64, cell: u32, _: u32) -> bool {
        let taken = usize::from(self.signatures[LAST]);
        if taken >= CELLS || self.slot(word) < taken {
            return false;
        }
        self.cells[taken] = cell;
        self.signatures[taken] = word as u8;
        self.signatures[LAST] = taken as u8 + 1;
        true
    }

    fn vacate(&mut self, word: u64) {
        let slot = self.slot(word);
        if let Some(cell) = self.cells.get_mut(slot) {
            *cell = Self::VACANT;
        }
    }

    fn note_fall(&mut self, word: u64) {
        self.fallen |= 1 << (word % 32);
    }

    #[inline(always)]
    fn may_have_fallen(&self, word: u64) -> bool {
        self.fallen & 1 << (word % 32) != 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::hash::seed;

    #[test]
    fn both_searches_find_the_first_match() {
        for case in 0..if cfg!(miri) { 2 } else { 200 } {
            let mut bucket = FixedLength::<7>::EMPTY;
            let byte = |i| [0, 1, 0x7f, 0x80, 0x81, 0xff, case as u8][(seed(i) % 7) as usize];
            bucket.signatures = core::array::from_fn(|i| byte(case << 8 | i as u64));
            bucket.fallen = seed(case) as u32;
            for signature in 0..=u8::MAX {
                let first = bucket.signatures.iter().position(|&s| s == signature).unwrap_or(LAST);
                let word = seed(case) << 8 | u64::from(signature);
                assert_eq!((bucket.slot(word), bucket.portable_slot(word)), (first, first));
            }
        }
    }
}

//! Fewer cells, each with a hint beside it.

use super::Bucket;
use crate::base::scan::matching_of_eight;

const CELLS: usize = 7;
const LAST: usize = CELLS - 1;

/// As [`super::FixedLength`], with (k, a) = (8, 7) and 32 bits of the user's for each cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C, align(64))]
pub struct Hinted<const LOAD: usize> {
    /// The signature of each cell but the last, the number of cells taken, and the filter of fallen
    /// names.
    head: [u8; 8],
    cells: [u32; CELLS],
    hints: [u32; CELLS],
}

const TAKEN: usize = LAST;
const FALLEN: usize = LAST + 1;

impl<const LOAD: usize> Hinted<LOAD> {
    /// The first cell with the signature of `word`, or else the last.
    #[inline(always)]
    fn slot(&self, word: u64) -> usize {
        (matching_of_eight(self.head, word as u8) | 1 << LAST).trailing_zeros() as usize
    }
}

impl<const LOAD: usize> Bucket for Hinted<LOAD> {
    const LOAD: usize = LOAD;
    const SIGNATURE_BITS: u32 = u8::BITS;
    const CELLS: usize = CELLS;
    const VACANT: u32 = u32::MAX;
    const EMPTY: Self = Hinted { head: [0; 8], cells: [Self::VACANT; CELLS], hints: [0; CELLS] };

    #[inline(always)]
    fn cell(&self, word: u64) -> u32 {
        self.cells.get(self.slot(word)).copied().unwrap_or(Self::VACANT)
    }

    #[inline(always)]
    fn hint(&self, word: u64) -> u32 {
        self.hints.get(self.slot(word)).copied().unwrap_or(0)
    }

    #[inline(always)]
    fn insert(&mut self, word: u64, cell: u32, hint: u32) -> bool {
        let taken = usize::from(self.head[TAKEN]);
        if taken >= CELLS || self.slot(word) < taken {
            return false;
        }
        (self.cells[taken], self.hints[taken], self.head[taken]) = (cell, hint, word as u8);
        self.head[TAKEN] = taken as u8 + 1;
        true
    }

    fn vacate(&mut self, word: u64) {
        let slot = self.slot(word);
        if let Some(cell) = self.cells.get_mut(slot) {
            *cell = Self::VACANT;
        }
    }

    fn note_fall(&mut self, word: u64) {
        self.head[FALLEN] |= 1 << (word % 8);
    }

    #[inline(always)]
    fn may_have_fallen(&self, word: u64) -> bool {
        self.head[FALLEN] & 1 << (word % 8) != 0
    }
}

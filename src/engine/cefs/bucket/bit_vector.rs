//! Signatures as a bit vector: a name's cell is the number of set bits below its own.
#![allow(unsafe_code)]

use super::Bucket;

/// The line is full, so the filter of fallen names is made of the top bit of each cell.
const FALLEN: u32 = 1 << 31;

/// A bucket of the paper's section 3.2.1, with 64 signatures in each of one or two `WORDS`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C, align(64))]
pub struct BitVector<const LOAD: usize, const WORDS: usize, const CELLS: usize> {
    signatures: [u64; WORDS],
    /// In the order of their signatures.
    cells: [u32; CELLS],
}

impl<const LOAD: usize, const WORDS: usize, const CELLS: usize> BitVector<LOAD, WORDS, CELLS> {
    /// Which of `signatures` has the bit for `word`, and that bit.
    #[inline(always)]
    fn bit(word: u64) -> (usize, u64) {
        const { assert!(WORDS == 1 || WORDS == 2) };
        (word as usize / 64 % WORDS, 1 << (word % 64))
    }

    #[inline(always)]
    fn has(&self, word: u64) -> bool {
        let (half, bit) = Self::bit(word);
        self.signatures[half] & bit != 0
    }

    /// How many signatures are below that of `word`.
    #[inline(always)]
    fn rank(&self, word: u64) -> usize {
        let (half, bit) = Self::bit(word);
        popcount(self.signatures[half] & (bit - 1)) + half * popcount(self.signatures[0])
    }

    /// The cell that has the filter's bit for `word`.
    #[inline(always)]
    fn filter_slot(word: u64) -> usize {
        usize::from(word as u8) * CELLS / 256
    }
}

impl<const LOAD: usize, const WORDS: usize, const CELLS: usize> Bucket
    for BitVector<LOAD, WORDS, CELLS>
{
    const LOAD: usize = LOAD;
    const SIGNATURE_BITS: u32 = (64 * WORDS).ilog2();
    const CELLS: usize = CELLS;
    const VACANT: u32 = !FALLEN;
    const EMPTY: Self = BitVector { signatures: [0; WORDS], cells: [Self::VACANT; CELLS] };

    #[inline(always)]
    fn cell(&self, word: u64) -> u32 {
        if !self.has(word) {
            return Self::VACANT;
        }
        self.cells.get(self.rank(word)).map_or(Self::VACANT, |cell| cell & !FALLEN)
    }

    #[inline(always)]
    fn insert(&mut self, word: u64, cell: u32, _: u32) -> bool {
        if self.has(word) || self.signatures.into_iter().map(popcount).sum::<usize>() == CELLS {
            return false;
        }
        let rank = self.rank(word);
        let (half, bit) = Self::bit(word);
        self.signatures[half] |= bit;
        // The cells from `rank` on move up, and the filter's bits stay where they are.
        let mut carried = cell;
        for place in self.cells.iter_mut().skip(rank) {
            (*place, carried) = (*place & FALLEN | carried, *place & !FALLEN);
        }
        true
    }

    fn vacate(&mut self, word: u64) {
        let rank = self.has(word).then(|| self.rank(word));
        if let Some(cell) = rank.and_then(|rank| self.cells.get_mut(rank)) {
            *cell |= Self::VACANT;
        }
    }

    fn note_fall(&mut self, word: u64) {
        self.cells[Self::filter_slot(word)] |= FALLEN;
    }

    #[inline(always)]
    fn may_have_fallen(&self, word: u64) -> bool {
        self.cells[Self::filter_slot(word)] & FALLEN != 0
    }
}

/// Not every x86-64 has POPCNT, so the compiler would count with a dozen other instructions.
#[inline(always)]
fn popcount(bits: u64) -> usize {
    #[cfg(all(target_arch = "x86_64", feature = "full", not(miri)))]
    if std::is_x86_feature_detected!("popcnt") {
        let mut count = bits;
        // SAFETY: the processor has the instruction, which touches one register and the flags.
        unsafe { core::arch::asm!("popcnt {0}, {0}", inout(reg) count, options(nomem, nostack)) };
        return count as usize;
    }
    bits.count_ones() as usize
}

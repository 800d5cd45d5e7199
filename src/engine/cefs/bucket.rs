//! A bucket: one cache line of signatures and 32-bit cells.
//!
//! Signatures are a list of bytes (the paper's section 3.2.2), which a vector comparison searches.
//! The paper's other encoding, a bit vector, takes over twice as long to build, and half as long
//! again for a hit among a million names.

use crate::base::scan::matching_of_eight;
use core::marker::PhantomData;

/// The shape of a store's buckets. A signature always has 8 bits: the paper's k.
pub trait Parameters: Copy + Send + Sync + 'static {
    /// How many names a level has for each bucket: the paper's b.
    const LOAD: usize;
    /// How many cells a bucket has: the paper's a.
    const CELLS: usize;
    /// Whether each cell has a hint beside it.
    const HAS_HINTS: bool;
}

/// About 9 bytes a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standard {}

impl Parameters for Standard {
    const LOAD: usize = 7;
    const CELLS: usize = 12;
    const HAS_HINTS: bool = false;
}

/// About 16 bytes a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WithHints {}

impl Parameters for WithHints {
    const LOAD: usize = 4;
    const CELLS: usize = 7;
    const HAS_HINTS: bool = true;
}

/// A cell that holds no name.
pub const VACANT: u32 = u32::MAX;

const FIELDS: usize = 16;

/// The cells, then their hints, then the *head*. That has the signature of each cell but the last,
/// the number of cells taken, and in its remaining bytes the filter of fallen names.
///
/// The last cell has no signature: it answers for every word that matches no other, and relies on
/// its fingerprint. A lookup thus has no branch, and an insertion moves nothing. Cells are taken in
/// order, so the first match is never a free cell if a taken one matches.
///
/// A name is given as a `word`, whose lowest byte is its signature. Once a word has been offered to
/// [`insert`](Self::insert), taken or not, no later insertion changes its [`cell`](Self::cell).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(64))]
pub struct Bucket<P>([[u8; 4]; FIELDS], PhantomData<P>);

impl<P: Parameters> Bucket<P> {
    const LAST: usize = P::CELLS - 1;
    const HEAD_START: usize = if P::HAS_HINTS { 2 * P::CELLS } else { P::CELLS };
    /// The byte of the head that counts the cells taken.
    const TAKEN: usize = Self::LAST;
    const FILTER_BYTES: usize = 4 * (FIELDS - Self::HEAD_START) - P::CELLS;

    pub const EMPTY: Self = {
        let (mut fields, mut slot) = ([[0; 4]; FIELDS], 0);
        while slot < P::CELLS {
            fields[slot] = VACANT.to_ne_bytes();
            slot += 1;
        }
        Bucket(fields, PhantomData)
    };

    /// The only cell that can be that of `word`.
    #[inline(always)]
    pub fn cell(&self, word: u64) -> u32 {
        u32::from_ne_bytes(self.0[self.slot(word)])
    }

    /// The hint beside that cell, or 0 if there are no hints.
    #[inline(always)]
    pub fn hint(&self, word: u64) -> u32 {
        if P::HAS_HINTS { u32::from_ne_bytes(self.0[P::CELLS + self.slot(word)]) } else { 0 }
    }

    /// Stores `cell` and `hint` for `word`, unless the bucket is full or the signature taken.
    #[inline(always)]
    pub fn insert(&mut self, word: u64, cell: u32, hint: u32) -> bool {
        let taken = usize::from(self.head()[Self::TAKEN]);
        if taken >= P::CELLS || self.slot(word) < taken {
            return false;
        }
        self.0[taken] = cell.to_ne_bytes();
        if P::HAS_HINTS {
            self.0[P::CELLS + taken] = hint.to_ne_bytes();
        }
        self.head_mut()[taken] = word as u8;
        self.head_mut()[Self::TAKEN] = taken as u8 + 1;
        true
    }

    /// Makes the cell for `word` vacant. It is not used again, and its signature stays taken.
    pub fn vacate(&mut self, word: u64) {
        self.0[self.slot(word)] = VACANT.to_ne_bytes();
    }

    /// Records that `word` went on to the next level.
    pub fn note_fall(&mut self, word: u64) {
        let (byte, bit) = Self::filter_bit(word);
        self.head_mut()[byte] |= bit;
    }

    /// True for every word given to [`note_fall`](Self::note_fall), and for few others.
    #[inline(always)]
    pub fn may_have_fallen(&self, word: u64) -> bool {
        let (byte, bit) = Self::filter_bit(word);
        self.head()[byte] & bit != 0
    }

    /// The first cell with the signature of `word`, or else the last.
    #[inline(always)]
    fn slot(&self, word: u64) -> usize {
        let matches = |eight: Option<&[u8; 8]>| {
            eight.map_or(0, |&signatures| matching_of_eight(signatures, word as u8))
        };
        let (low, high) = (self.head().first_chunk(), self.head()[8..].first_chunk());
        (matches(low) & 0xff | matches(high) << 8 | 1 << Self::LAST).trailing_zeros() as usize
    }

    #[inline(always)]
    fn filter_bit(word: u64) -> (usize, u8) {
        (P::CELLS + word as usize / 8 % Self::FILTER_BYTES, 1 << (word % 8))
    }

    #[inline(always)]
    fn head(&self) -> &[u8] {
        self.0[Self::HEAD_START..].as_flattened()
    }

    #[inline(always)]
    fn head_mut(&mut self) -> &mut [u8] {
        self.0[Self::HEAD_START..].as_flattened_mut()
    }
}

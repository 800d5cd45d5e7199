//! What is in a bucket: the paper's two practical encodings of signatures (section 3.2).

mod bit_vector;
mod fixed_length;
mod hinted;

pub use bit_vector::BitVector;
pub use fixed_length::FixedLength;
pub use hinted::Hinted;

/// One cache line of signatures and 32-bit cells, with the parameters that go with it.
///
/// A name is given as a `word`, whose lowest bits are its signature. Once a word has been offered
/// to [`insert`](Self::insert), taken or not, no later insertion changes its [`cell`](Self::cell).
pub trait Bucket: Copy + Send + Sync {
    /// How many names a level has for each bucket: the paper's b.
    const LOAD: usize;
    /// The length of a signature: the paper's k.
    const SIGNATURE_BITS: u32;
    /// How many cells there are: the paper's a.
    const CELLS: usize;
    /// A cell with all its bits set, which are at least the lowest 31.
    const VACANT: u32;
    /// A bucket with no names.
    const EMPTY: Self;

    /// The only cell that can be that of `word`, or [`VACANT`](Self::VACANT).
    fn cell(&self, word: u64) -> u32;

    /// The hint beside that cell, if the bucket keeps hints.
    #[inline(always)]
    fn hint(&self, _word: u64) -> u32 {
        0
    }

    /// Stores `cell` and `hint` for `word`, unless the bucket is full or the signature taken.
    fn insert(&mut self, word: u64, cell: u32, hint: u32) -> bool;

    /// Makes the cell for `word` vacant. It is not used again, and its signature stays taken.
    fn vacate(&mut self, word: u64);

    /// Records that `word` went on to the next level.
    fn note_fall(&mut self, word: u64);

    /// True for every word given to [`note_fall`](Self::note_fall), and for few others.
    fn may_have_fallen(&self, word: u64) -> bool;
}

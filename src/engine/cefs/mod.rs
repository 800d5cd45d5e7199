//! The cache-efficient function store: from a name's hash to its position, in about one cache line.
//!
//! A hash picks a bucket, which is one cache line, and a short signature picks a cell in it. Names
//! that find their bucket full or their signature taken fall to the next, much smaller level. What
//! is left after [`MAX_LEVELS`] goes to an OPMPHM.
//!
//! Follows Zhou, "A Compact Cache-Efficient Function Store with Constant Evaluation Time" (2013),
//! with these departures:
//!
//! - The bits of a cell that a position does not need hold a fingerprint, which rejects most absent
//!   names.
//! - Of the names that share a signature the first stays, if its fingerprint tells it from the
//!   others. The paper lets them all fall, which takes more reads and more space.
//! - Each bucket has a small filter of the names that fell from it. An absent name thus seldom goes
//!   past the first level, where in the paper it reads them all.
//! - A cell can have a *hint* beside it. A KeySet puts most of a Key's address there, and so loads the
//!   Key while it still waits for the pointer to it.
//! - The build does not sort: see `build.rs`.

mod bucket;
mod build;
mod level;
#[cfg(test)]
mod tests;

pub use bucket::{Parameters, Standard, WithHints};
pub use build::useful_threads;

use crate::base::prefetch::prefetch;
use crate::engine::opmphm::Opmphm;
use alloc::{boxed::Box, vec::Vec};
use bucket::Bucket;
use level::Level;

/// The most names that one store holds. The fallback must be able to take them all.
pub const MAX_NAMES: usize = 1 << 30;

/// The most levels of buckets: the paper's t.
const MAX_LEVELS: usize = 8;

/// What stands for `hash` on the level at `depth`. The upper half picks the bucket, the lowest bits
/// are the signature, and the fingerprint comes from between them. The lowest bits of a hash
/// may be the same for most names.
#[inline(always)]
fn word(hash: u64, depth: usize) -> u64 {
    if depth == 0 {
        hash ^ hash >> 32
    } else {
        crate::base::hash::seed(hash.wrapping_add(depth as u64))
    }
}

/// How a cell holds a position in its low bits, and a fingerprint in the rest.
#[derive(Clone, Copy)]
struct CellFormat {
    len: u32,
    /// Leaves bits enough for `len` itself, so that no fingerprint makes a vacant cell a position.
    fingerprint_mask: u32,
}

impl CellFormat {
    fn new(len: u32) -> Self {
        let position_mask = u32::MAX >> (len | 1).leading_zeros();
        CellFormat { len, fingerprint_mask: !position_mask }
    }

    #[inline(always)]
    fn encode(self, word: u64, position: u32) -> u32 {
        position ^ (word as u32 & self.fingerprint_mask)
    }

    /// The position in `cell`, unless that is vacant or has another fingerprint than `word`.
    #[inline(always)]
    fn decode(self, word: u64, cell: u32) -> Option<usize> {
        let position = self.encode(word, cell);
        (position < self.len).then_some(position as usize)
    }
}

/// The names that fell through every level.
struct Fallback {
    /// From a hash to an index of `positions`.
    map: Opmphm,
    positions: Vec<u32>,
}

/// Maps each of the hashes that it was built from to its position.
pub struct Cefs<P: Parameters = Standard> {
    format: CellFormat,
    top: Level<P>,
    lower: Vec<Level<P>>,
    fallback: Option<Box<Fallback>>,
}

impl<P: Parameters> Cefs<P> {
    /// The position of `hash`. For one that the store was not built from, this is `None`, or any
    /// position with a probability of about n / 2^35 (for [`Standard`]).
    #[inline(always)]
    pub fn get(&self, hash: u64) -> Option<usize> {
        let (bucket, word) = (self.top.bucket(hash), word(hash, 0));
        match self.format.decode(word, bucket.cell(word)) {
            None if bucket.may_have_fallen(word) => self.get_fallen(hash),
            answer => answer,
        }
    }

    /// The hint that was given for `hash`, if that is on the first level.
    #[inline(always)]
    pub fn hint(&self, hash: u64) -> u32 {
        self.top.bucket(hash).hint(word(hash, 0))
    }

    /// Starts loading the one cache line that [`get`](Self::get) nearly always needs.
    #[inline(always)]
    pub fn prefetch(&self, hash: u64) {
        prefetch(self.top.bucket(hash));
    }

    /// The heap memory that the store occupies.
    pub fn bytes(&self) -> usize {
        let fallback = self.fallback.as_deref().map_or(0, |fallback| {
            size_of::<Fallback>() + fallback.map.bytes() + size_of_val(&*fallback.positions)
        });
        let levels: usize = self.levels().map(Level::bytes).sum();
        levels + self.lower.capacity() * size_of::<Level<P>>() + fallback
    }

    fn levels(&self) -> impl Iterator<Item = &Level<P>> {
        core::iter::once(&self.top).chain(&self.lower)
    }

    /// Looks for `hash` below the first level.
    #[cold]
    #[inline(never)]
    fn get_fallen(&self, hash: u64) -> Option<usize> {
        for (depth, level) in self.levels().enumerate().skip(1) {
            let word = word(hash, depth);
            let bucket = level.bucket(word);
            let answer = self.format.decode(word, bucket.cell(word));
            if answer.is_some() || !bucket.may_have_fallen(word) {
                return answer;
            }
        }
        let Fallback { map, positions } = self.fallback.as_deref()?;
        positions.get(map.get(hash)?).map(|&position| position as usize)
    }
}

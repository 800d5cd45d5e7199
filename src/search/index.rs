//! An index over sorted names, whichever engine it uses.

use crate::base::memory::{fill, try_with_capacity};
use crate::engine::{BuildError, opmphm::Opmphm};

/// What an index needs to know of n sorted names.
pub trait SortedNames {
    /// How many there are.
    fn count(&self) -> usize;
    /// Their hashes, in order.
    fn hashes(&self) -> impl Iterator<Item = u64>;
}

impl SortedNames for [u64] {
    fn count(&self) -> usize {
        self.len()
    }

    fn hashes(&self) -> impl Iterator<Item = u64> {
        self.iter().copied()
    }
}

/// Proposes a position for a hash. It never changes, so copies of a set share it.
pub struct Index(Opmphm);

impl Index {
    pub(super) fn build(names: &(impl SortedNames + ?Sized)) -> Result<Self, BuildError> {
        let mut hashes = try_with_capacity(names.count())?;
        fill(&mut hashes, names.hashes());
        Opmphm::build(&hashes).map(Index)
    }

    /// The only position where a name with this hash can be. The caller compares the names.
    #[inline(always)]
    pub fn candidate(&self, hash: u64) -> Option<usize> {
        self.0.get(hash)
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>() + self.0.bytes()
    }
}

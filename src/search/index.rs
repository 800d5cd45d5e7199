//! An index over sorted names, whichever engine it uses.

#[cfg(feature = "std")]
use super::prefetching::Prefetching;
use crate::base::memory::{OutOfMemory, fill, try_with_capacity};
use crate::base::shared::Shared;
use crate::engine::{BuildError, cefs::Cefs, opmphm::Opmphm};
use alloc::vec::Vec;

/// What a search needs to know of n sorted names.
pub trait SortedNames {
    /// Whether they can have a *table*: an index of their own, which follows their alterations.
    const CAN_KEEP_A_TABLE: bool = false;
    /// Whether they have [`SortedNames::addresses`].
    const HAVE_ADDRESSES: bool = false;

    /// How many there are.
    fn count(&self) -> usize;
    /// Their hashes, in order.
    fn hashes(&self) -> impl Iterator<Item = u64>;

    /// Their hashes in a vector. Names that several threads can read may use up to `threads`.
    fn collect_hashes(&self, _threads: usize) -> Result<Vec<u64>, OutOfMemory> {
        let mut hashes = try_with_capacity(self.count())?;
        fill(&mut hashes, self.hashes());
        Ok(hashes)
    }

    /// For each, the address that a comparison reads first. It is only ever prefetched.
    fn addresses(&self) -> impl Iterator<Item = usize> {
        core::iter::empty()
    }

    /// Tells them that an index will answer many lookups, so they may make a position cheap to reach.
    fn expect_positions(&mut self) {}

    /// Whether they have a table.
    fn has_table(&self) -> bool {
        false
    }

    /// Builds their table. It is asked only of names that can keep one.
    fn build_table(&mut self) -> Result<(), BuildError> {
        Ok(())
    }
}

/// The engines that an [`Index`] can use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// See [`Opmphm`].
    Opmphm,
    /// See [`Cefs`].
    Cefs,
}

/// Proposes a position for a hash. It never changes, so copies of a set share it.
#[derive(Clone)]
pub enum Index {
    Opmphm(Shared<Opmphm>),
    Cefs(Shared<Cefs>),
    #[cfg(feature = "std")]
    Prefetching(Shared<Prefetching>),
}

impl Index {
    pub(super) fn build<N: SortedNames>(
        names: &N,
        engine: Engine,
        threads: usize,
    ) -> Result<Self, BuildError> {
        let hashes = names.collect_hashes(threads)?;
        Ok(match engine {
            Engine::Opmphm => Index::Opmphm(Shared::new(Opmphm::build(&hashes)?)?),
            #[cfg(feature = "std")]
            Engine::Cefs if N::HAVE_ADDRESSES => {
                let store = Prefetching::build(&hashes, names.addresses(), threads)?;
                Index::Prefetching(Shared::new(store)?)
            }
            Engine::Cefs => Index::Cefs(Shared::new(Cefs::build(&hashes, threads)?)?),
        })
    }

    /// The only position where a name with this hash can be. The caller compares the names.
    #[inline(always)]
    pub fn candidate(&self, hash: u64) -> Option<usize> {
        match self {
            Index::Opmphm(map) => map.get(hash),
            Index::Cefs(store) => store.get(hash),
            #[cfg(feature = "std")]
            Index::Prefetching(store) => store.get(hash),
        }
    }

    /// The candidate, or else a number that is no position. It spares a test if the caller makes one.
    #[inline(always)]
    pub fn number(&self, hash: u64) -> usize {
        match self {
            Index::Opmphm(map) => map.number(hash),
            _ => self.candidate(hash).unwrap_or(usize::MAX),
        }
    }

    /// The lowest [`Index::number`] of `first` and the higher hashes that differ from it in their lowest bits
    /// alone. The names have no others of those than `possible`.
    #[inline(always)]
    pub fn lowest_number(&self, first: u64, possible: impl Iterator<Item = u64>) -> usize {
        if let Index::Opmphm(map) = self {
            return map.lowest_number(first);
        }
        let mut lowest = usize::MAX;
        for sibling in possible {
            lowest = lowest.min(self.number(sibling));
        }
        lowest
    }

    /// Starts loading what [`Index::candidate`] will read for `hash`.
    #[inline(always)]
    pub fn prefetch(&self, hash: u64) {
        match self {
            Index::Opmphm(map) => map.prefetch(hash),
            Index::Cefs(store) => store.prefetch(hash),
            #[cfg(feature = "std")]
            Index::Prefetching(store) => store.cefs.prefetch(hash),
        }
    }

    /// Whether it gives each of `names` its position.
    pub(super) fn is_of(&self, names: &impl SortedNames) -> bool {
        names.hashes().enumerate().all(|(position, hash)| self.candidate(hash) == Some(position))
    }

    pub(super) fn bytes(&self) -> usize {
        match self {
            Index::Opmphm(map) => size_of::<Opmphm>() + map.bytes(),
            Index::Cefs(store) => size_of::<Cefs>() + store.bytes(),
            #[cfg(feature = "std")]
            Index::Prefetching(store) => size_of::<Prefetching>() + store.cefs.bytes(),
        }
    }
}

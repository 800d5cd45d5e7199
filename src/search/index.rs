//! An index over sorted names, whichever engine it uses.

use crate::base::memory::{OutOfMemory, fill, try_with_capacity};
use crate::engine::{BuildError, cefs::Cefs, opmphm::Opmphm};
use alloc::vec::Vec;

/// What an index needs to know of n sorted names.
pub trait SortedNames {
    /// Whether they can have an index of their own, which follows their alterations.
    const CAN_OWN_AN_INDEX: bool = false;
    /// Whether they have [`SortedNames::hints`].
    const HAVE_HINTS: bool = false;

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

    /// For each, 32 bits that tell its user what to prefetch.
    fn hints(&self) -> impl Iterator<Item = u32> {
        core::iter::empty()
    }

    /// Whether they have an index of their own.
    fn has_own_index(&self) -> bool {
        false
    }

    /// Builds their own index. It is asked only of names that can own one.
    fn build_own_index(&self) -> Result<(), BuildError> {
        Ok(())
    }
}

impl SortedNames for [u64] {
    fn count(&self) -> usize {
        self.len()
    }

    fn hashes(&self) -> impl Iterator<Item = u64> {
        self.iter().copied()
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
#[allow(missing_docs)]
#[repr(u8)]
pub enum Index {
    Opmphm(Opmphm),
    Cefs(Cefs),
    #[cfg(feature = "full")]
    HintedCefs(Cefs<crate::engine::cefs::WithHints>),
}

impl Index {
    pub(super) fn build<N: SortedNames + ?Sized>(
        names: &N,
        engine: Engine,
        threads: usize,
    ) -> Result<Self, BuildError> {
        let hashes = names.collect_hashes(threads)?;
        match engine {
            Engine::Opmphm => Opmphm::build(&hashes).map(Index::Opmphm),
            #[cfg(feature = "full")]
            Engine::Cefs if N::HAVE_HINTS => {
                let mut hints = try_with_capacity(hashes.len())?;
                fill(&mut hints, names.hints());
                Cefs::build_with_hints(&hashes, &hints, threads).map(Index::HintedCefs)
            }
            Engine::Cefs => Cefs::build(&hashes, threads).map(Index::Cefs),
        }
    }

    /// The only position where a name with this hash can be. The caller compares the names.
    #[inline(always)]
    pub fn candidate(&self, hash: u64) -> Option<usize> {
        match self {
            Index::Opmphm(map) => map.get(hash),
            Index::Cefs(store) => store.get(hash),
            #[cfg(feature = "full")]
            Index::HintedCefs(store) => store.get(hash),
        }
    }

    /// Starts loading what [`Index::candidate`] will read for `hash`.
    #[inline(always)]
    pub fn prefetch(&self, hash: u64) {
        match self {
            Index::Opmphm(map) => map.prefetch(hash),
            Index::Cefs(store) => store.prefetch(hash),
            #[cfg(feature = "full")]
            Index::HintedCefs(store) => store.prefetch(hash),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>()
            + match self {
                Index::Opmphm(map) => map.bytes(),
                Index::Cefs(store) => store.bytes(),
                #[cfg(feature = "full")]
                Index::HintedCefs(store) => store.bytes(),
            }
    }
}

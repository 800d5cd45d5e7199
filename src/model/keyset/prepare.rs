//! Building the index on request, which alone may start threads.
#![allow(unsafe_code)]

use super::{KeySet, Keys};
use crate::base::memory::OutOfMemory;
use crate::base::threads::try_from_fn_on;
use crate::engine::{BuildError, cefs::useful_threads};
use crate::search::SortedNames;

/// Keys whose hashes several threads collect. With a cache miss for each Key, that takes as long as
/// the build proper.
struct Hashes<'a>(&'a Keys);

// SAFETY: the threads only read names, and nothing changes a Key while its set is being indexed.
unsafe impl Sync for Hashes<'_> {}

impl Hashes<'_> {
    #[inline(always)]
    fn at(&self, position: usize) -> u64 {
        self.0.get(position).map_or(0, |key| key.name().full_hash())
    }
}

impl SortedNames for Hashes<'_> {
    const CAN_OWN_AN_INDEX: bool = Keys::CAN_OWN_AN_INDEX;
    const HAVE_HINTS: bool = Keys::HAVE_HINTS;

    fn has_own_index(&self) -> bool {
        self.0.has_own_index()
    }

    fn build_own_index(&self) -> Result<(), BuildError> {
        self.0.build_own_index()
    }

    fn count(&self) -> usize {
        self.0.count()
    }

    fn hashes(&self) -> impl Iterator<Item = u64> {
        self.0.hashes()
    }

    fn hints(&self) -> impl Iterator<Item = u32> {
        self.0.hints()
    }

    fn collect_hashes(&self, threads: usize) -> Result<Vec<u64>, OutOfMemory> {
        let count = self.count();
        try_from_fn_on(useful_threads(threads, count), count, |position| self.at(position))
    }
}

impl KeySet {
    /// Builds the index on up to `threads` threads, unless there is one or the set is empty.
    pub fn build_index(&mut self, threads: usize) -> Result<(), BuildError> {
        if let Some(keys) = self.storage.keys().filter(|keys| !keys.is_empty()) {
            self.search.prepare(&Hashes(keys), threads)?;
            self.storage.straighten();
        }
        Ok(())
    }
}

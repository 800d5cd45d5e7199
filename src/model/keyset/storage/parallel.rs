//! Reading the hashes of Keys on several threads, for an index that is built on request.
#![allow(unsafe_code)]

use super::tiered::Tiered;
use crate::base::memory::OutOfMemory;
use crate::base::threads::try_from_fn_on;
use crate::model::key::OwnedKey;

struct Hashes<'a>(&'a Tiered<OwnedKey>);

// SAFETY: the threads only read hashes, which is atomic where it writes, and the thread that has the
// Keys waits for them.
unsafe impl Sync for Hashes<'_> {}

impl Hashes<'_> {
    #[inline(always)]
    fn at(&self, position: usize) -> u64 {
        self.0.get(position).map_or(0, |key| key.full_hash())
    }
}

/// The full hashes of `keys`, in order.
pub fn hashes(keys: &Tiered<OwnedKey>, threads: usize) -> Result<Vec<u64>, OutOfMemory> {
    let hashes = Hashes(keys);
    try_from_fn_on(threads, keys.len(), |position| hashes.at(position))
}

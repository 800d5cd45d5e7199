//! CEFS with most of each name's address as its hint. A lookup in a large set then loads the name
//! while it still waits for the pointer to it.

use crate::base::memory::{fill, try_with_capacity};
use crate::base::prefetch::{LINE, prefetch};
use crate::engine::BuildError;
use crate::engine::cefs::{Cefs, WithHints};

/// A hint is the low 32 bits of the number of a cache line, and so reaches 256 GB.
const REACH: u64 = (LINE as u64) << u32::BITS;

pub struct Prefetching {
    pub(super) cefs: Cefs<WithHints>,
    /// Where the hints count from. A name that lies elsewhere is just not prefetched.
    base: u64,
}

impl Prefetching {
    pub(super) fn build(
        hashes: &[u64],
        addresses: impl Iterator<Item = usize>,
        threads: usize,
    ) -> Result<Self, BuildError> {
        let mut addresses = addresses.peekable();
        let base = addresses.peek().map_or(0, |&first| first as u64 / REACH * REACH);
        let mut hints = try_with_capacity(hashes.len())?;
        fill(&mut hints, addresses.map(|address| (address / LINE) as u32));
        Ok(Prefetching { cefs: Cefs::build_with_hints(hashes, &hints, threads)?, base })
    }

    #[inline(always)]
    pub(super) fn get(&self, hash: u64) -> Option<usize> {
        let position = self.cefs.get(hash)?;
        let line = self.base + u64::from(self.cefs.hint(hash)) * LINE as u64;
        let line = core::ptr::without_provenance::<u8>(line as usize);
        prefetch(line);
        prefetch(line.wrapping_add(LINE));
        Some(position)
    }
}

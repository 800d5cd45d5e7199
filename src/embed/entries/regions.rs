//! Packs a large place, such as an address, into 31 bits: the number of its region, and its offset there.
//!
//! The entries of one list lie in few regions of 16 MiB, wherever those are.

use crate::base::memory::try_push;
use alloc::vec::Vec;

/// The places in a region.
const REGION: usize = 1 << 24;
const MAX_REGIONS: usize = (1 << 31) / REGION;

#[derive(Default)]
pub struct Regions {
    /// The first place of each. They may overlap.
    starts: Vec<usize>,
}

impl Regions {
    /// `None` if `place` needs a new region, and there is no number or no memory for that.
    pub fn pack(&mut self, place: usize) -> Option<usize> {
        let mut offsets = self.starts.iter().map(|&start| place.checked_sub(start)).enumerate();
        if let Some((number, Some(offset))) =
            offsets.rfind(|(_, offset)| offset.is_some_and(|offset| offset < REGION))
        {
            return Some(number * REGION + offset);
        }
        let number = Some(self.starts.len()).filter(|&number| number < MAX_REGIONS)?;
        try_push(&mut self.starts, place - place % REGION).ok()?;
        Some(number * REGION + place % REGION)
    }

    #[inline]
    pub fn unpack(&self, packed: usize) -> Option<usize> {
        Some(self.starts.get(packed / REGION)? + packed % REGION)
    }

    /// What `packed` has to become when [`Regions::renumber`] follows with the same function.
    pub fn renumbered(&self, packed: usize, new: impl Fn(usize) -> usize) -> Option<usize> {
        let (start, offset) = (*self.starts.get(packed / REGION)?, packed % REGION);
        Some(packed - offset + (new(start + offset) - new(start)))
    }

    /// Moves each region along with its places. They stay in it, if `new` keeps their order and
    /// takes no two further apart.
    pub fn renumber(&mut self, new: impl Fn(usize) -> usize) {
        self.starts.iter_mut().for_each(|start| *start = new(*start));
    }
}

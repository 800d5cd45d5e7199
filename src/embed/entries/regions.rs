//! Packs a large place, such as an address, into 31 bits: the number of a region, and an offset.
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
        let holds = |&start: &usize| start <= place && place - start < REGION;
        let number = self.starts.iter().rposition(holds).unwrap_or(self.starts.len());
        if number == self.starts.len() && number < MAX_REGIONS {
            try_push(&mut self.starts, place - place % REGION).ok()?;
        }
        let offset = place - self.starts.get(number)?;
        Some(number * REGION + offset)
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

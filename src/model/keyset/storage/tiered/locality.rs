//! Where the latest changes were, and what that says about the next.

/// Two changes are close if no more items than this lie between them, or fewer in a short sequence.
pub const CLOSE: usize = if cfg!(test) { 4 } else { 32 };

pub struct Locality {
    /// The position of the latest change.
    latest: u32,
    /// One bit for each of the last changes that was close to the one before, the latest lowest.
    history: u32,
}

impl Default for Locality {
    fn default() -> Self {
        Locality { latest: 0, history: u32::MAX }
    }
}

impl Locality {
    /// Notes a change at `position` among `len` items.
    #[inline(always)]
    pub fn note(&mut self, position: usize, len: usize) {
        let is_close = position.abs_diff(self.latest as usize) <= CLOSE.min(len / 64 + 4);
        self.history = self.history << 1 | u32::from(is_close);
        self.latest = position as u32;
    }

    /// Whether the latest change was close to the one before.
    #[inline(always)]
    pub fn was_close(&self) -> bool {
        self.history & 1 != 0
    }

    /// Whether there were no three close changes in a row of late.
    #[inline(always)]
    pub fn is_scattered(&self) -> bool {
        self.history & self.history >> 1 & self.history >> 2 == 0
    }

    /// The position of the latest change, if three of the last sixteen were close. Scattered changes
    /// manage fewer by chance.
    #[inline(always)]
    pub fn hint(&self) -> Option<usize> {
        let without_lowest = |bits: u16| bits & bits.wrapping_sub(1);
        (without_lowest(without_lowest(self.history as u16)) != 0).then_some(self.latest as usize)
    }
}

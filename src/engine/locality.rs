//! Where the latest changes or lookups were, and what that says about the next.

/// Two positions are close if they are no further apart than this.
pub const CLOSE: usize = if cfg!(test) { 4 } else { 32 };

pub struct Locality {
    /// The latest position.
    latest: u32,
    /// One bit for each of the last positions that was close to the one before, the latest lowest.
    history: u32,
}

impl Locality {
    /// What expects the first position to be 0, and the others to be close to it.
    pub const AT_THE_START: Locality = Locality { latest: 0, history: u32::MAX };
    /// What expects nothing.
    pub const SCATTERED: Locality = Locality { latest: 0, history: 0 };

    /// Notes `position`, which is close if it is within `reach` of the one before.
    #[inline(always)]
    pub fn note(&mut self, position: usize, reach: usize) {
        let is_close = position.wrapping_sub(self.latest as usize).wrapping_add(reach) <= 2 * reach;
        self.history = self.history << 1 | u32::from(is_close);
        self.latest = position as u32;
    }

    /// Notes a `position` that counts as close.
    #[inline(always)]
    pub fn note_close(&mut self, position: usize) {
        (self.latest, self.history) = (position as u32, self.history << 1 | 1);
    }

    /// Whether the latest was close to the one before.
    #[inline(always)]
    pub fn was_close(&self) -> bool {
        self.history & 1 != 0
    }

    /// Whether no more were close of late than may be by chance.
    #[inline(always)]
    pub fn is_scattered(&self) -> bool {
        self.history.count_ones() < 6
    }

    /// The latest position, if three of the last sixteen were close. Scattered ones
    /// manage fewer by chance.
    #[inline(always)]
    pub fn hint(&self) -> Option<usize> {
        let without_lowest = |bits: u16| bits & bits.wrapping_sub(1);
        (without_lowest(without_lowest(self.history as u16)) != 0).then_some(self.latest as usize)
    }
}

//! The capacity that `ksGetAlloc` reports. It follows Elektra's rules, which Elektra's tests check,
//! and has nothing to do with the memory that the set uses.

const SMALLEST: usize = 15;

/// A capacity. It is kept as one more, which leaves 0 for [`Capacity::NO_STORAGE`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Capacity(u32);

impl Capacity {
    /// That of a set that Elektra would say has no storage.
    pub const NO_STORAGE: Capacity = Capacity(0);

    fn exactly(keys: usize) -> Self {
        Capacity(u32::try_from(keys).unwrap_or(u32::MAX).saturating_add(1))
    }

    /// That of a set that was made for `keys` Keys.
    #[inline]
    pub fn for_keys(keys: usize) -> Self {
        if keys == 0 { Capacity::NO_STORAGE } else { Capacity::exactly(keys.max(SMALLEST)) }
    }

    #[inline(always)]
    pub fn get(self) -> usize {
        self.0.saturating_sub(1) as usize
    }

    #[inline(always)]
    pub fn has_storage(self) -> bool {
        self != Capacity::NO_STORAGE
    }

    /// After a change that needs room for `keys` Keys.
    #[inline]
    pub fn grow_to(&mut self, keys: usize) {
        if keys >= self.0 as usize {
            let mut capacity = self.get();
            while capacity < keys {
                capacity = capacity.saturating_mul(2).saturating_add(1).max(SMALLEST);
            }
            *self = Capacity::exactly(capacity);
        }
    }

    /// After one Key was removed, leaving `keys`.
    pub fn shrink_to(&mut self, keys: usize) {
        let half = self.get().div_ceil(2);
        if keys + 1 < half {
            *self = Capacity::for_keys(half - 1);
        }
    }

    /// That of a deep copy.
    pub fn of_deep_copy(self) -> Self {
        Capacity::for_keys(if self.get() == 0 { 0 } else { self.get().saturating_add(1) })
    }

    /// Asks for `wanted` in a set of `keys` Keys, and returns whether that is granted.
    pub fn resize(&mut self, wanted: usize, keys: usize) -> bool {
        let refused = wanted < keys || wanted < self.get() && self.get() == SMALLEST;
        if !refused {
            *self = Capacity::for_keys(wanted.max(1));
        }
        !refused
    }
}

//! The capacity that `ksGetAlloc` reports. It follows Elektra's rules, which Elektra's tests check,
//! and has nothing to do with the memory that the set uses.

const SMALLEST: u32 = 15;

/// A capacity, or `None` for a set that Elektra would say has no storage.
#[derive(Clone, Copy, Default)]
pub struct Capacity(Option<u32>);

impl Capacity {
    /// That of a set that was made for `keys` Keys.
    pub fn for_keys(keys: usize) -> Self {
        Capacity((keys != 0).then(|| u32::try_from(keys).unwrap_or(u32::MAX).max(SMALLEST)))
    }

    pub fn get(self) -> usize {
        self.0.unwrap_or(0) as usize
    }

    #[inline(always)]
    pub fn has_storage(self) -> bool {
        self.0.is_some()
    }

    /// After a change that needs room for `keys` Keys.
    #[inline]
    pub fn grow_to(&mut self, keys: usize) {
        if self.0.is_some_and(|capacity| keys <= capacity as usize) {
            return;
        }
        let capacity = self.0.get_or_insert(0);
        while (*capacity as usize) < keys.min(u32::MAX as usize) {
            *capacity = capacity.saturating_mul(2).saturating_add(1).max(SMALLEST);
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
        let refused = wanted < keys || wanted < self.get() && self.0 == Some(SMALLEST);
        if !refused {
            *self = Capacity::for_keys(wanted.max(1));
        }
        !refused
    }
}

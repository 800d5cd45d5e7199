//! The index of the `dynamic` policy, which follows every alteration.
//!
//! One insertion changes the positions of half the Keys, so this index leads to a Key itself, and
//! its position is worked out only if the cursor is read.
#![allow(unsafe_code)]

use crate::base::{memory::try_box, once::OnceBox};
use crate::engine::{BuildError, dynamic::Dynamic};
use crate::model::key::{Key, Unheld};

/// An index over the Keys of one storage, or nothing. It has one entry for each time that a Key is
/// there. Whatever it cannot follow (short memory, a Key renamed in place, two names with one hash)
/// leaves nothing, so no entry outlives its Key.
///
/// Sets that share the storage share the index, and any of them may build it.
#[derive(Default)]
pub struct Table(OnceBox<Dynamic<Unheld>>);

impl Table {
    /// Whether there is an index.
    #[inline(always)]
    pub fn exists(&self) -> bool {
        self.0.get().is_some()
    }

    /// Indexes the `count` Keys of the storage.
    ///
    /// # Safety
    /// From now on each of `keys`, and each that is added, is removed here before it is released or
    /// else the table is not read again.
    pub(super) unsafe fn build<'a>(
        &self,
        count: usize,
        keys: impl Iterator<Item = &'a Key>,
    ) -> Result<(), BuildError> {
        let mut map = Dynamic::with_capacity(count + count / 8)?;
        for key in keys {
            if map.insert(key.full_hash(), Unheld::of(key))?.is_some() {
                return Err(BuildError::NoSeed);
            }
        }
        self.0.fill(try_box(map)?);
        Ok(())
    }

    /// The table for a second storage of the same Keys.
    ///
    /// # Safety
    /// As for [`Table::build`].
    pub(super) unsafe fn copy(&self) -> Table {
        let copy = Table::default();
        if let Some(map) = self.0.get().and_then(|map| try_box(map.try_clone().ok()?).ok()) {
            copy.0.fill(map);
        }
        copy
    }

    /// The function from a hash to the only Key that may have it, if there is an index.
    #[inline(always)]
    pub fn reader<'a>(&'a self) -> Option<impl Fn(u64) -> Option<&'a Key>> {
        let map = self.0.get()?;
        // SAFETY: the builder has promised that no entry outlives its Key.
        Some(
            #[inline(always)]
            move |hash| unsafe { map.candidate(hash)?.key() },
        )
    }

    /// As [`Table::reader`], but by [`Dynamic::guess`]: the function may give another Key even for a
    /// hash that is present, and gives up with `None` on the few hashes that take longer.
    #[inline(always)]
    pub fn quick_reader<'a>(&'a self) -> Option<impl Fn(u64) -> Option<Option<&'a Key>>> {
        let map = self.0.get()?;
        // SAFETY: as in `reader`.
        Some(
            #[inline(always)]
            move |hash| Some(map.guess(hash)?.and_then(|key| unsafe { key.key() })),
        )
    }

    /// Starts loading what a change to the entry for `hash` touches.
    #[inline(always)]
    pub(super) fn prefetch(&self, hash: u64) {
        self.0.get().inspect(|map| map.prefetch(hash));
    }

    /// Follows the entering of `key`.
    #[inline(always)]
    pub(super) fn add(&mut self, key: &Key) {
        self.follow(|map| {
            map.insert(key.full_hash(), Unheld::of(key)).is_ok_and(|old| old.is_none())
        });
    }

    /// Follows the leaving of `key`.
    #[inline(always)]
    pub(super) fn remove(&mut self, key: &Key) {
        self.follow(|map| map.remove(key.full_hash()) == Some(Unheld::of(key)));
    }

    #[inline(always)]
    fn follow(&mut self, change: impl FnOnce(&mut Dynamic<Unheld>) -> bool) {
        if self.0.get_mut().is_some_and(|map| !change(map)) {
            self.discard();
        }
    }

    /// Drops the index.
    #[inline(never)]
    pub(super) fn discard(&mut self) {
        self.0 = OnceBox::default();
    }

    /// The memory that the index occupies.
    pub fn bytes(&self) -> usize {
        self.0.get().map_or(0, |map| size_of_val(map) + map.bytes())
    }
}

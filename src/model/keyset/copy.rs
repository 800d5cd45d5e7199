//! Copies of a set. Each shares the search, and is announced to the copy hook.

use super::capacity::Capacity;
use super::{KeySet, SetState, Storage};
use crate::model::Result;
use crate::model::access::Access;
use crate::search::{Hooks, SortedNames};

impl KeySet {
    #[inline(always)]
    fn announce_copy(&self, copy: &KeySet, access: &Access) {
        if let Some(hook) = self.state(access).searching.hooks().and_then(Hooks::copying) {
            hook(self, core::ptr::from_ref(copy).cast_mut());
        }
    }

    /// A set that shares the storage. Takes constant time.
    #[inline]
    pub fn duplicate(&self, access: &Access) -> Result<Box<KeySet>> {
        let set = self.state(access);
        let copy = set.copy_with(set.storage(), set.capacity)?;
        self.announce_copy(&copy, access);
        Ok(copy)
    }

    /// A set with a duplicate of each Key, and its cursor on the last.
    pub fn deep_duplicate(&self, access: &mut Access) -> Result<Box<KeySet>> {
        // The share keeps the Keys in their places while a copy hook looks up in the set.
        let (source, mut storage) = (self.state(access).storage(), Storage::default());
        if let Some(keys) = source.keys() {
            let copies = storage.edit(keys.len())?;
            for (key, marks) in keys.entries(0..keys.len()) {
                copies.push(key.duplicate(access)?, marks);
            }
            if source.has_table() {
                // If this fails, the copy searches without.
                _ = storage.build_table();
            }
        }
        drop(source);
        let set = self.state(access);
        let mut copy = set.copy_with(storage, set.capacity.of_deep_copy())?;
        copy.get_mut().go_to(set.len().saturating_sub(1));
        self.announce_copy(&copy, access);
        Ok(copy)
    }

    /// Shares the storage of `source` in place of its own. Takes constant time. Returns its old
    /// storage, since `source` may be the metadata of one of those Keys.
    pub fn assign(&self, source: &KeySet, access: &mut Access) -> Storage {
        if core::ptr::eq(self, source) {
            return Storage::default();
        }
        let from = source.state(access);
        let (storage, capacity) = (from.storage(), from.capacity);
        let search = from.searching.search().map(|search| search.copy());
        let old = self.alter(access, |set| {
            set.locate_cursor();
            let old = set.replace_storage(storage);
            set.capacity = capacity;
            if !old.is(&set.storage) && old.len() + set.len() > 0 {
                set.names_changed();
            }
            search.into_iter().for_each(|search| set.searching.adopt(search));
            old
        });
        source.announce_copy(self, access);
        old
    }
}

impl SetState {
    #[inline(always)]
    fn copy_with(&self, storage: Storage, capacity: Capacity) -> Result<Box<KeySet>> {
        KeySet::from_parts(storage, self.searching.copy()?, capacity)
    }
}

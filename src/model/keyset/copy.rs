//! Copies of a set. Each carries the index and the predictor along, and calls the copy hook.

use super::capacity::Capacity;
use super::{KeySet, Storage};
use crate::base::memory::try_box;
use crate::model::Result;
use crate::search::{SortedNames, Watched};

impl KeySet {
    fn finish_copy(&self, storage: Storage, capacity: Capacity) -> Result<Box<KeySet>> {
        Ok(try_box(KeySet::from_parts(storage, self.search.copy(), capacity))?)
    }

    /// A set that shares the storage. Takes constant time.
    pub fn duplicate(&self) -> Result<Box<KeySet>> {
        let mut copy = self.finish_copy(self.storage(), self.capacity)?;
        self.announce_copy(&mut copy);
        Ok(copy)
    }

    /// A set with a duplicate of each Key, and its cursor on the last.
    pub fn deep_duplicate(&self) -> Result<Box<KeySet>> {
        let mut storage = Storage::default();
        if let Some(keys) = self.keys() {
            let copies = storage.edit(keys.len())?;
            keys.iter().try_for_each(|key| key.duplicate().map(|copy| copies.push(copy)))?;
            if keys.has_own_index() {
                // If this fails, the copy searches without.
                _ = copies.build_own_index();
            }
        }
        let mut copy = self.finish_copy(storage, self.capacity.of_deep_copy())?;
        copy.go_to(copy.len().saturating_sub(1));
        self.announce_copy(&mut copy);
        Ok(copy)
    }

    /// Shares the storage of another set in place of its own. Takes constant time. Returns its
    /// old storage, since `source` may be the metadata of one of those Keys.
    pub fn assign(&mut self, source: &KeySet) -> Storage {
        let changed = !(self.storage.is(&source.storage) || self.is_empty() && source.is_empty());
        self.place_cursor();
        let old = core::mem::replace(&mut self.storage, source.storage());
        self.capacity = source.capacity;
        if changed {
            self.search.invalidate();
        }
        self.search.adopt(source.search.copy());
        if changed {
            self.announce_invalidation();
        }
        source.announce_copy(self);
        old
    }
}

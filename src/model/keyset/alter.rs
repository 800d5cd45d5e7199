//! Adding Keys to a set and removing them.

use super::capacity::Capacity;
use super::{Cursor, KeySet, Keys, MAX_KEYS, SetState, Storage};
use crate::base::memory::{try_push, try_with_capacity};
use crate::engine::coded::Vacancy;
use crate::model::key::{Key, OwnedKey};
use crate::model::name::HashedName;
use crate::model::{Error, Result};

/// A set that has made room for a Key, and can take it without failing.
pub struct Entry<'a> {
    set: &'a mut SetState,
    place: core::result::Result<usize, Vacancy>,
}

impl Entry<'_> {
    /// Adds that Key in place of any equal one, which it returns. Locks its name and puts the cursor on
    /// it, unless this very Key is there already.
    #[inline(always)]
    pub fn put(self, key: OwnedKey) -> Option<OwnedKey> {
        let Entry { set, place } = self;
        let keys = set.storage.sole().expect("unshared by `entry`");
        let position = match place {
            Ok(position) if keys.at(position).is(&key) => return Some(key),
            Ok(position) => position,
            Err(vacancy) => {
                keys.insert(vacancy, key);
                set.capacity.grow_to(keys.len());
                set.put_cursor(Cursor::on(vacancy.position));
                set.names_changed();
                return None;
            }
        };
        let replaced = keys.replace(position, key);
        set.put_cursor(Cursor::on(position));
        Some(replaced)
    }
}

impl KeySet {
    /// An empty set that takes `room` Keys without failing, and says it has room for `capacity`.
    pub fn with_room(room: usize, capacity: usize) -> Result<Box<KeySet>> {
        let mut set = KeySet::new(capacity)?;
        if room > 0 {
            set.get_mut().storage.edit(room)?;
        }
        Ok(set)
    }
}

impl SetState {
    /// [`Storage::edit`], with the cursor at its position.
    pub(super) fn edit(&mut self, extra: usize) -> Result<&mut Keys> {
        self.locate_cursor();
        self.make_room(extra)?;
        Ok(self.storage.sole().expect("unshared by now"))
    }

    /// Gives the set its own storage, with room for `extra` more Keys.
    #[inline(always)]
    fn make_room(&mut self, extra: usize) -> Result<()> {
        #[inline(never)]
        fn copy_or_grow(set: &mut SetState, extra: usize) -> Result<()> {
            set.searching.drop_flat();
            // A copy of shared Keys may lose the table.
            set.locate_cursor();
            set.storage.prepare_to_edit(extra)
        }
        if self.storage.is_ready_for(extra) { Ok(()) } else { copy_or_grow(self, extra) }
    }

    /// Gives the set its own storage, as every call that may change it does even if it then does not.
    pub(super) fn unshare(&mut self) -> Result<()> {
        if self.keys().is_some() {
            self.make_room(0)?;
        }
        self.capacity.grow_to(0);
        Ok(())
    }

    /// The part of adding `key` that may fail.
    #[inline(always)]
    pub fn entry(&mut self, key: &Key) -> Result<Entry<'_>> {
        let place = match self.keys() {
            Some(keys) => keys.search_for_adding(key),
            None => Err(Vacancy::ONLY),
        };
        self.make_room(place.is_err().into())?;
        Ok(Entry { set: self, place })
    }

    /// [`Entry::put`].
    #[inline]
    pub fn append_key(&mut self, key: OwnedKey) -> Result<Option<OwnedKey>> {
        Ok(self.entry(&key)?.put(key))
    }

    /// As [`SetState::append_key`], and the cursor goes on the Key in any case, as for metadata.
    #[inline]
    pub fn put_entry(&mut self, key: OwnedKey) -> Result<Option<OwnedKey>> {
        let entry = self.entry(&key)?;
        if let Ok(position) = entry.place {
            entry.set.put_cursor(Cursor::on(position));
        }
        Ok(entry.put(key))
    }

    /// Appends each Key of `source`, and returns those that it replaced. Linear in both sizes at worst.
    pub fn append(&mut self, source: &Storage) -> Result<Vec<OwnedKey>> {
        let Some(added) = source.keys().filter(|keys| !keys.is_empty()) else {
            return self.unshare().map(|()| Vec::new());
        };
        let (before, count) = (self.len(), added.len());
        let mut replaced = try_with_capacity(before.min(count))?;
        let keys = self.edit(count)?;
        if let Some(last) = keys.merge(added.copies(0..count), &mut replaced) {
            self.put_cursor(Cursor::on(last));
        }
        self.capacity.grow_to(before + count);
        if self.len() > before {
            self.names_changed();
        }
        Ok(replaced)
    }

    /// Removes the Key at `position` without announcing it. The caller locates or moves the cursor.
    #[inline(always)]
    fn take(&mut self, position: usize) -> Result<Option<OwnedKey>> {
        if position >= self.len() {
            return self.unshare().map(|()| None);
        }
        self.make_room(0)?;
        let keys = self.storage.sole().expect("unshared by now");
        let (key, len) = (keys.remove(position), keys.len());
        self.capacity.grow_to(0);
        self.capacity.shrink_to(len);
        Ok(Some(key))
    }

    /// Removes the last Key. The cursor stays.
    pub fn pop(&mut self) -> Result<Option<OwnedKey>> {
        self.locate_cursor();
        Ok(self.take(self.len().saturating_sub(1))?.inspect(|_| self.names_removed()))
    }

    /// Removes the Key at `position`, and rewinds if there is one.
    pub fn pop_at(&mut self, position: usize) -> Result<Option<OwnedKey>> {
        Ok(self.take(position)?.inspect(|_| {
            self.put_cursor(Cursor::REWOUND);
            self.names_removed();
        }))
    }

    /// The position of `name`. A miss has its effect on the cursor, and a hit is left to the removal.
    #[inline]
    pub fn find_for_removal(&self, name: &HashedName) -> Option<usize> {
        let found = self.keys()?.find_by_order(name);
        if found.is_none() {
            self.note_miss(false);
        }
        found.map(|(position, _)| position)
    }

    /// Looks each of `names` up and removes it, as one alteration.
    pub fn remove_named<const N: usize>(
        &mut self,
        names: [HashedName; N],
    ) -> Result<[Option<OwnedKey>; N]> {
        let (mut removed, cursor) = ([const { None }; N], self.cursor());
        for (name, removed) in names.iter().zip(&mut removed) {
            if let Some(position) = self.find_for_removal(name) {
                // Only the first removal can fail, in unsharing.
                *removed = self.take(position).inspect_err(|_| self.put_cursor(cursor))?;
                self.put_cursor(Cursor::REWOUND);
            }
        }
        if removed.iter().any(Option::is_some) {
            self.names_removed();
        }
        Ok(removed)
    }

    /// Removes each Key whose name is in `unwanted`, and returns them.
    pub fn subtract(&mut self, unwanted: &Storage) -> Result<Vec<OwnedKey>> {
        let (Some(own), Some(unwanted)) = (self.keys(), unwanted.keys()) else {
            return Ok(Vec::new());
        };
        let (mut positions, mut near) = (Vec::new(), 0);
        for key in unwanted.iter() {
            let place = own.search_near(key, near);
            near = place.unwrap_or_else(|vacancy| vacancy.position);
            // They ascend unless a Key was renamed in place.
            if place.is_ok() && positions.last() < Some(&near) {
                try_push(&mut positions, near)?;
            }
        }
        let mut removed = try_with_capacity(positions.len())?;
        if positions.is_empty() {
            return Ok(removed);
        }
        let keys = self.edit(0)?;
        for (gone, position) in positions.iter().enumerate() {
            keys.expect_changes(position - gone, positions.len() - gone);
            removed.push(keys.remove(position - gone));
        }
        let len = keys.len();
        (len..len + removed.len()).rev().for_each(|left| self.capacity.shrink_to(left));
        self.put_cursor(Cursor::REWOUND);
        self.names_removed();
        Ok(removed)
    }

    /// Moves the Keys from `from` on down to `to`, and returns how many. The Keys in between keep
    /// their references and are not read: the caller has dealt with them.
    pub fn close_gap(&mut self, to: usize, from: usize) -> Result<usize> {
        let moved = self.len().checked_sub(from).filter(|_| to <= from).ok_or(Error::Invalid)?;
        self.locate_cursor_with(Keys::position_by_address);
        self.unshare()?;
        if to < from {
            self.edit(0)?.forget(to..from);
            self.names_removed();
        }
        Ok(moved)
    }

    /// Lets go of all Keys, and returns them. The cursor stays.
    pub fn clear(&mut self) -> Storage {
        self.empty(Capacity::for_keys(1))
    }

    /// As [`SetState::clear`], and the set then reports no storage.
    pub fn close(&mut self) -> Storage {
        self.empty(Capacity::NO_STORAGE)
    }

    /// Takes `storage`, and returns the old one.
    #[inline(always)]
    pub(super) fn replace_storage(&mut self, storage: Storage) -> Storage {
        self.searching.drop_flat();
        core::mem::replace(&mut self.storage, storage)
    }

    fn empty(&mut self, capacity: Capacity) -> Storage {
        self.locate_cursor();
        let old = self.replace_storage(Storage::default());
        self.capacity = capacity;
        if old.len() > 0 {
            self.names_changed();
        }
        old
    }

    /// Sets the reported capacity, and returns whether that was granted.
    pub fn resize(&mut self, wanted: usize) -> Result<bool> {
        if wanted > MAX_KEYS {
            return Err(Error::TooLarge);
        }
        self.unshare()?;
        Ok(self.capacity.resize(wanted, self.len()))
    }

    /// [`SetState::names_changed`], after a change that may have left the storage mostly unused.
    #[inline]
    pub(super) fn names_removed(&mut self) {
        self.storage.sole().into_iter().for_each(Keys::trim);
        self.names_changed();
    }
}

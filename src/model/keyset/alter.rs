//! Adding Keys to a set and removing them.

use super::capacity::Capacity;
use super::find::Spot;
use super::storage::Place;
use super::{Cursor, KeySet, Keys, MAX_KEYS, Storage};
use crate::base::memory::{try_box, try_push, try_with_capacity};
use crate::base::unlikely;
use crate::engine::coded::Vacancy;
use crate::model::key::{Held, Key};
use crate::model::name::Name;
use crate::model::{Error, Result};

impl KeySet {
    /// A rewound set of `keys`, in any order. If this fails, they are as they were.
    pub fn of(capacity: usize, keys: &[Key]) -> Result<Box<KeySet>> {
        let mut set = try_box(KeySet::new(capacity))?;
        if !keys.is_empty() {
            set.storage.edit(keys.len())?;
        }
        // One Key may be given twice, and be replaced in between.
        let mut held = try_with_capacity(keys.len())?;
        held.extend(keys.iter().map(Key::hold));
        held.iter().try_for_each(|key| set.append_key(key))?;
        set.move_cursor(Cursor::REWOUND);
        Ok(set)
    }

    /// [`Storage::edit`], with the cursor placed.
    pub(super) fn edit(&mut self, extra: usize) -> Result<&mut Keys> {
        self.place_cursor();
        self.storage.edit(extra)
    }

    /// As [`KeySet::edit`], for a caller that moves the cursor if it changes anything.
    #[inline(always)]
    fn edit_and_move(&mut self, extra: usize) -> Result<&mut Keys> {
        // A copy of shared Keys may lose the table.
        if self.storage.is_shared() {
            self.place_cursor();
        }
        self.storage.edit(extra)
    }

    /// Gives the set its own storage, as every call that may change it does even if it then does not.
    pub(super) fn unshare(&mut self) -> Result<()> {
        if self.keys().is_some() {
            self.edit_and_move(0)?;
        }
        self.capacity.grow_to(0);
        Ok(())
    }

    /// Adds `key` in place of any equal one, locks its name and puts the cursor on it.
    #[inline]
    pub fn append_key(&mut self, key: &Key) -> Result<()> {
        let vacancy =
            match self.keys().map_or(Err(Vacancy::ONLY), |keys| keys.search_for_adding(key)) {
                Ok(position) => return self.replace(position, key),
                Err(vacancy) => vacancy,
            };
        let keys = self.edit_and_move(1)?;
        keys.insert(vacancy, key.hold());
        let len = keys.len();
        self.capacity.grow_to(len);
        self.go_to_found(Spot::At(vacancy.position));
        self.names_changed();
        Ok(())
    }

    #[inline(never)]
    fn replace(&mut self, position: usize, key: &Key) -> Result<()> {
        let keys = self.edit_and_move(0)?;
        if !holds(keys, Ok(position), key) {
            let mut replaced = key.hold();
            keys.replace(position, &mut replaced);
            self.move_cursor(Cursor::on(position));
        }
        Ok(())
    }

    /// Appends each Key of `source`. Linear in both sizes at worst.
    pub fn append(&mut self, source: Storage) -> Result<()> {
        let Some(added) = source.keys().filter(|keys| !keys.is_empty()) else {
            return self.unshare();
        };
        let sum = self.len() + added.len();
        let (mut incoming, mut new, mut cursor) =
            (try_with_capacity(added.len())?, 0, self.cursor());
        let none = Keys::default();
        let own = self.keys().unwrap_or(&none);
        for (place, key) in own.places(added.iter()) {
            if !holds(own, place, key) {
                let (Ok(position) | Err(position)) = place;
                cursor = Cursor::on(position + new);
                new += usize::from(place.is_err());
                incoming.push((place, key.hold()));
            }
        }
        self.edit(new)?.put_many(&mut incoming);
        self.capacity.grow_to(sum);
        self.move_cursor(cursor);
        if new > 0 {
            self.names_changed();
        }
        Ok(())
    }

    /// Removes the Key at `position` without announcing it. The caller places or moves the cursor.
    #[inline(always)]
    fn take(&mut self, position: usize) -> Result<Option<Held>> {
        if position >= self.len() {
            unlikely();
            return self.unshare().map(|()| None);
        }
        let keys = self.edit_and_move(0)?;
        let (key, len) = (keys.remove(position), keys.len());
        self.capacity.grow_to(0);
        self.capacity.shrink_to(len);
        Ok(key)
    }

    /// Removes the last Key. The cursor stays.
    pub fn pop(&mut self) -> Result<Option<Held>> {
        self.place_cursor();
        Ok(self.take(self.len().saturating_sub(1))?.inspect(|_| self.names_removed()))
    }

    /// Removes the Key at `position`, and rewinds if there is one.
    pub fn pop_at(&mut self, position: usize) -> Result<Option<Held>> {
        Ok(self.take(position)?.inspect(|_| {
            self.move_cursor(Cursor::REWOUND);
            self.names_removed();
        }))
    }

    /// Looks each of `names` up and removes it, as one alteration.
    pub fn remove_named<const N: usize>(&mut self, names: [Name; N]) -> Result<()> {
        let mut removed = [const { None }; N];
        let cursor = self.cursor();
        for (name, removed) in names.into_iter().zip(&mut removed) {
            match self.keys().and_then(|keys| keys.find(&name)) {
                Some((position, _)) => {
                    // Only the first removal can fail, in unsharing.
                    *removed = self.take(position).inspect_err(|_| self.move_cursor(cursor))?;
                    self.move_cursor(Cursor::REWOUND);
                }
                None if self.is_empty() => {}
                None => self.note_miss(),
            }
        }
        if removed.iter().any(Option::is_some) {
            self.names_removed();
        }
        Ok(())
    }

    /// Removes each Key whose name is in `unwanted`, and returns how many.
    pub fn subtract(&mut self, unwanted: Storage) -> Result<usize> {
        let (Some(own), Some(unwanted)) = (self.keys(), unwanted.keys()) else { return Ok(0) };
        let mut positions = Vec::new();
        let mut found = own.places(unwanted.iter()).filter_map(|(place, _)| place.ok());
        found.try_for_each(|position| try_push(&mut positions, position))?;
        drop(found);
        if positions.is_empty() {
            return Ok(0);
        }
        let mut removed = try_with_capacity(positions.len())?;
        self.edit(0)?.remove_many(positions.into_iter(), |key| removed.push(key));
        let len = self.len();
        (len..len + removed.len()).rev().for_each(|left| self.capacity.shrink_to(left));
        self.move_cursor(Cursor::REWOUND);
        self.names_removed();
        Ok(removed.len())
    }

    /// Moves the Keys from `from` on down to `to`, and returns how many. The Keys in between keep
    /// their references and are not read: the caller has dealt with them.
    pub fn close_gap(&mut self, to: usize, from: usize) -> Result<usize> {
        let moved = self.len().checked_sub(from).filter(|_| to <= from).ok_or(Error::Invalid)?;
        self.place_cursor_with(Keys::position_by_address);
        self.unshare()?;
        if to < from {
            let keys = self.edit(0)?;
            keys.discard_table();
            keys.remove_many(to..from, core::mem::forget);
            self.names_removed();
        }
        Ok(moved)
    }

    /// Lets go of all Keys. The cursor stays.
    pub fn clear(&mut self) {
        self.empty(Capacity::for_keys(1));
    }

    /// As [`KeySet::clear`], and the set then reports no storage.
    pub fn close(&mut self) {
        self.empty(Capacity::default());
    }

    /// As [`KeySet::close`], and also rewinds and forgets the set's references.
    pub fn reset(&mut self) {
        self.refs = 0;
        self.move_cursor(Cursor::REWOUND);
        self.close();
    }

    fn empty(&mut self, capacity: Capacity) {
        let had_keys = !self.is_empty();
        self.place_cursor();
        let _old = core::mem::take(&mut self.storage);
        self.capacity = capacity;
        if had_keys {
            self.names_changed();
        }
    }

    /// Sets the reported capacity, and returns whether that was granted.
    pub fn resize(&mut self, wanted: usize) -> Result<bool> {
        if wanted > MAX_KEYS {
            return Err(Error::TooLarge);
        }
        self.unshare()?;
        Ok(self.capacity.resize(wanted, self.len()))
    }
}

/// Whether this very Key is at `place`.
#[inline(always)]
fn holds(keys: &Keys, place: Place, key: &Key) -> bool {
    place.is_ok_and(|position| keys.get(position).is_some_and(|own| own.is(key)))
}

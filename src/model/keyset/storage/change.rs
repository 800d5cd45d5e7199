//! Changing the Keys of a storage. The functions that add Keys rely on there being room, and lock each
//! Key's name.

use super::few::FEW;
use super::many::Many;
use super::{Keys, MAX_KEYS, Marks};
use crate::base::memory::{OutOfMemory, fill, try_box};
use crate::engine::code::FIRST;
use crate::engine::coded::Vacancy;
use crate::model::key::{Locks, OwnedKey};
use core::ops::Range;

impl Keys {
    /// How many more Keys it takes without growing.
    #[inline(always)]
    pub(super) fn room(&self) -> usize {
        match self {
            Keys::Few(few) => FEW - few.len(),
            Keys::Many(many) => many.row().room(),
        }
    }

    /// Makes room for `extra` more Keys.
    #[inline]
    pub(super) fn reserve(&mut self, extra: usize) -> Result<(), OutOfMemory> {
        if extra <= self.room() { Ok(()) } else { self.make_many(extra) }
    }

    /// Takes the form for many Keys, with room for `extra` more.
    pub(super) fn make_many(&mut self, extra: usize) -> Result<(), OutOfMemory> {
        match self {
            Keys::Many(many) => many.layout().reserve(extra, MAX_KEYS),
            Keys::Few(few) => {
                let mut many = try_box(Many::default())?;
                many.layout().reserve(few.len() + extra, MAX_KEYS)?;
                for key in core::mem::take(few).into_iter() {
                    let marks = Marks::of(&key);
                    many.push(key, marks);
                }
                *self = Keys::Many(many);
                Ok(())
            }
        }
    }

    /// Gives memory back if most of it is unused.
    #[inline]
    pub fn trim(&mut self) {
        if let Keys::Many(many) = self {
            many.layout().trim();
        }
    }

    /// Fills an empty storage with the Keys of `other`, and any table.
    pub(super) fn copy_from(&mut self, other: &Keys) {
        if other.table().is_some() {
            // If this fails, the copy searches without.
            _ = self.make_many(self.room());
        }
        match (self, other) {
            (Keys::Many(own), Keys::Many(other)) => own.copy_from(other),
            (own, _) => own.extend(other.copies(0..other.len())),
        }
    }

    /// Adds `key` where a search has found its vacancy.
    #[inline(always)]
    pub fn insert(&mut self, vacancy: Vacancy, key: OwnedKey) {
        let tag = Marks::of(&key).tag;
        self.insert_tagged(vacancy, key, tag);
    }

    #[inline(always)]
    fn insert_tagged(&mut self, vacancy: Vacancy, key: OwnedKey, tag: u16) {
        key.lock(Locks::NAME);
        match self {
            Keys::Few(few) => few.insert(vacancy.position, key),
            Keys::Many(many) => many.insert(vacancy, key, tag),
        }
    }

    /// Adds one of [`Keys::entries`], which sorts last.
    #[inline(always)]
    pub fn push(&mut self, key: OwnedKey, marks: Marks) {
        key.lock(Locks::NAME);
        match self {
            Keys::Few(few) => few.insert(few.len(), key),
            Keys::Many(many) => many.push(key, marks),
        }
    }

    /// [`Keys::push`] for each.
    #[inline(always)]
    pub fn extend(&mut self, entries: impl Iterator<Item = (OwnedKey, Marks)>) {
        entries.for_each(|(key, marks)| self.push(key, marks));
    }

    /// Puts `key` in place of the equal one at `position`, which it returns.
    #[inline(never)]
    pub fn replace(&mut self, position: usize, key: OwnedKey) -> OwnedKey {
        key.lock(Locks::NAME);
        match self {
            Keys::Few(few) => core::mem::replace(few.get_mut(position).expect("a Key"), key),
            Keys::Many(many) => many.replace(position, key),
        }
    }

    /// Adds ascending `entries`, and returns the position of the last that was not there already. The Keys
    /// that they replace go to `replaced`, as far as that has room. Linear in both sizes at worst.
    ///
    /// A Key whose code against the one before is lower than that of our next Key goes right behind it.
    /// So a run of Keys takes one search, and the others are not compared.
    pub fn merge(
        &mut self,
        entries: impl ExactSizeIterator<Item = (OwnedKey, Marks)>,
        replaced: &mut Vec<OwnedKey>,
    ) -> Option<usize> {
        let (mut left, mut last_changed) = (entries.len(), None);
        // The position of the Key before, and the code of our next against it if that is known.
        let (mut previous, mut next_code) = (None, 0);
        for (key, Marks { tag, code }) in entries {
            let place = match previous {
                Some(at) if code < next_code => Err(Vacancy { position: at + 1, code, next_code }),
                Some(at) => self.search_near(&key, at),
                None => self.search(&*key),
            };
            let position = place.unwrap_or_else(|vacancy| vacancy.position);
            (previous, next_code) = (Some(position), place.err().map_or(0, |it| it.next_code));
            match place {
                Ok(_) if self.at(position).is(&key) => drop(key),
                Ok(_) => {
                    fill(replaced, [self.replace(position, key)].into_iter());
                    last_changed = previous;
                }
                Err(vacancy) => {
                    self.expect_changes(position, left);
                    self.insert_tagged(vacancy, key, tag);
                    last_changed = previous;
                }
            }
            left -= 1;
        }
        last_changed
    }

    /// Prepares for `count` changes at ascending positions, the first at `position`.
    #[inline(always)]
    pub fn expect_changes(&mut self, position: usize, count: usize) {
        if let Keys::Many(many) = self {
            many.layout().expect_changes(position, count);
        }
    }

    /// Removes the Key at a `position` below the length.
    #[inline(always)]
    pub fn remove(&mut self, position: usize) -> OwnedKey {
        let key = match self {
            Keys::Few(few) => few.remove(position),
            Keys::Many(many) => many.remove(position),
        };
        key.expect("a position below the length")
    }

    /// Removes the [`Keys::entries`] at `positions`, as it gives them.
    #[inline(always)]
    pub fn drain(&mut self, positions: Range<usize>) -> impl Iterator<Item = (OwnedKey, Marks)> {
        self.expect_changes(positions.start, positions.len());
        let first = positions.start;
        let mut next = self.entry(first).map(|(_, marks)| Marks { code: FIRST, ..marks });
        positions.map_while(move |_| {
            // A removal changes the code of the Key after it.
            let marks = next?;
            next = self.entry(first + 1).map(|(_, marks)| marks);
            Some((self.remove(first), marks))
        })
    }

    /// Removes the Keys at `positions` without reading or releasing them. Any table goes.
    pub fn forget(&mut self, positions: Range<usize>) {
        self.expect_changes(positions.start, positions.len());
        let first = positions.start;
        match self {
            Keys::Few(few) => positions.for_each(|_| core::mem::forget(few.remove(first))),
            Keys::Many(many) => many.forget(positions),
        }
    }

    /// Hands `sink` all Keys.
    #[inline(always)]
    pub(super) fn into_each(self, sink: impl FnMut(OwnedKey)) {
        match self {
            Keys::Few(few) => few.into_iter().for_each(sink),
            Keys::Many(many) => many.into_row().into_items().for_each(sink),
        }
    }
}

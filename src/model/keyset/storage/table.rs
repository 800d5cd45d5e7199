//! The index of the `dynamic` policy, which follows every alteration.
//!
//! One insertion changes the positions of half the Keys, so this index leads to a Key itself, and
//! its position is worked out only if the cursor is read.
#![allow(unsafe_code)]

use super::tiered::{Marks, Tiered};
use crate::base::memory::try_box;
use crate::engine::code::Code;
use crate::engine::{BuildError, dynamic::Dynamic};
use crate::model::key::{KeyAddress, OwnedKey};
use core::cell::UnsafeCell;
use once_cell::race::OnceBox;

/// A row of Keys, and perhaps an index over them. Keys come and go only through these methods, so the
/// index has one entry for each time that a Key is in the row. Whatever it cannot follow (short memory, a
/// Key renamed in place, two names with one hash) drops it, so no entry outlives its Key.
///
/// Sets that share the storage share the index, and any of them may build it.
#[derive(Default)]
pub struct IndexedRow {
    row: Tiered<OwnedKey>,
    /// Written only through `&mut self`, which a `OnceBox` has no method for.
    map: OnceBox<UnsafeCell<Dynamic<KeyAddress>>>,
}

/// The index of a row that is borrowed.
#[derive(Clone, Copy)]
pub struct Table<'a>(&'a Dynamic<KeyAddress>);

impl<'a> Table<'a> {
    /// The only Key that may have this full hash.
    #[inline(always)]
    pub fn candidate(self, hash: u64) -> Option<&'a OwnedKey> {
        // SAFETY: no entry outlives its Key.
        unsafe { self.0.candidate(hash)?.key() }
    }

    /// Starts loading what a change to the entry for `hash` touches.
    #[inline(always)]
    pub(super) fn prefetch(self, hash: u64) {
        self.0.prefetch(hash);
    }

    /// The memory that the index occupies.
    pub fn bytes(self) -> usize {
        size_of_val(self.0) + self.0.bytes()
    }
}

impl IndexedRow {
    #[inline(always)]
    pub fn row(&self) -> &Tiered<OwnedKey> {
        &self.row
    }

    /// The row, for a change that no Key enters or leaves by.
    #[inline(always)]
    pub fn layout(&mut self) -> super::tiered::Layout<'_, OwnedKey> {
        self.row.layout()
    }

    pub fn into_row(self) -> Tiered<OwnedKey> {
        self.row
    }

    #[inline(always)]
    pub fn table(&self) -> Option<Table<'_>> {
        // SAFETY: see the field.
        self.map.get().map(|map| Table(unsafe { &*map.get() }))
    }

    pub fn build_table(&self) -> Result<(), BuildError> {
        let count = self.row.len();
        let mut map = Dynamic::with_capacity(count + count / 8)?;
        for key in self.row.iter() {
            if map.insert(key.full_hash(), KeyAddress::of(key))?.is_some() {
                return Err(BuildError::NoSeed);
            }
        }
        _ = self.map.set(try_box(UnsafeCell::new(map))?);
        Ok(())
    }

    #[inline(never)]
    pub fn discard_table(&mut self) {
        self.map = OnceBox::new();
    }

    /// Fills an empty row that has room with the Keys of `other`, and takes a copy of its index if there
    /// is memory for that.
    pub fn copy_from(&mut self, other: &IndexedRow) {
        assert!(self.row.len() == 0 && self.map.get().is_none());
        other.row.entries().for_each(|(key, marks)| self.row.push(key.clone(), marks));
        let copy = other.table().and_then(|table| table.0.try_clone().ok());
        if let Some(Ok(copy)) = copy.map(|map| try_box(UnsafeCell::new(map))) {
            _ = self.map.set(copy);
        }
    }

    /// [`Tiered::insert`].
    #[inline(always)]
    pub fn insert(&mut self, position: usize, key: OwnedKey, marks: Marks, next_code: Code) {
        self.note_entering(position, &key);
        self.row.insert(position, key, marks, next_code);
    }

    /// [`Tiered::push`].
    #[inline(always)]
    pub fn push(&mut self, key: OwnedKey, marks: Marks) {
        self.note_entering(0, &key);
        self.row.push(key, marks);
    }

    /// Puts `key` in place of the equal one at `position`, which it returns.
    pub fn replace(&mut self, position: usize, mut key: OwnedKey) -> OwnedKey {
        let entering = (key.full_hash(), KeyAddress::of(&key));
        if self.row.swap(position, &mut key) {
            self.note_leaving(&key);
            self.follow(|map| map.insert(entering.0, entering.1) == Ok(None));
        }
        key
    }

    /// [`Tiered::remove`]. The Key is read only if there is an index.
    #[inline(always)]
    pub fn remove(&mut self, position: usize) -> Option<(OwnedKey, Marks)> {
        self.row.remove(position).inspect(|(key, _)| self.note_leaving(key))
    }

    #[inline(always)]
    fn note_entering(&mut self, position: usize, key: &OwnedKey) {
        // A Key that is in the index must not fail to enter the row.
        assert!(self.map.get().is_none() || position <= self.row.len() && self.row.room() > 0);
        self.follow(|map| map.insert(key.full_hash(), KeyAddress::of(key)) == Ok(None));
    }

    #[inline(always)]
    fn note_leaving(&mut self, key: &OwnedKey) {
        self.follow(|map| map.remove(key.full_hash()) == Some(KeyAddress::of(key)));
    }

    #[inline(always)]
    fn follow(&mut self, change: impl FnOnce(&mut Dynamic<KeyAddress>) -> bool) {
        // SAFETY: the box is this row's alone, and the row is borrowed mutably.
        if self.map.get().is_some_and(|map| !change(unsafe { &mut *map.get() })) {
            self.discard_table();
        }
    }
}

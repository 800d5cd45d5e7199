//! The Keys of one storage, and every change to them. Each change tells the [`Table`], which is what
//! makes its pointers safe to follow.
#![allow(unsafe_code)]

use super::table::Table;
use super::tiered::Tiered;
use crate::base::memory::OutOfMemory;
use crate::engine::{BuildError, binary};
use crate::model::key::{Held, Key, Locks};
use crate::model::name::{Name, Namespaces};
use crate::search::SortedNames;

/// A position, or else the position where the name would go.
pub type Place = Result<usize, usize>;

/// Keys in order, no two equal, with a reference on each.
///
/// A Key can be renamed while it is here, by `keySetNamespace` or `keyClear`. Searches may then
/// miss, but nothing else relies on the order.
#[derive(Default)]
pub struct Keys {
    keys: Tiered<Held>,
    /// Those of all Keys, and perhaps more.
    namespaces: Namespaces,
    table: Table,
}

/// What stands for `name` in a scan.
#[inline(always)]
pub(super) fn tag(name: Name) -> u16 {
    (name.full_hash() as u16).max(1)
}

impl Keys {
    /// The number of Keys.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The Key at `position`.
    #[inline(always)]
    pub fn get(&self, position: usize) -> Option<&Key> {
        self.keys.get(position).map(|key| &**key)
    }

    /// The Keys, if they happen to lie in order. None of them is `None`.
    pub(super) fn as_array(&self) -> Option<&[Option<Held>]> {
        self.keys.as_array()
    }

    /// Starts loading the pointer to the Key at `position`.
    #[inline(always)]
    pub fn prefetch(&self, position: usize) {
        self.keys.prefetch(position);
    }

    /// The Keys in order.
    pub fn iter(&self) -> impl Iterator<Item = &Key> {
        self.keys.iter().map(|key| &**key)
    }

    /// The namespaces that may have Keys.
    #[inline(always)]
    pub fn namespaces(&self) -> Namespaces {
        self.namespaces
    }

    /// The index of the `dynamic` policy.
    #[inline(always)]
    pub fn table(&self) -> &Table {
        &self.table
    }

    /// Drops that index.
    pub fn discard_table(&mut self) {
        self.table.discard();
    }

    #[inline(always)]
    pub(super) fn row(&self) -> &Tiered<Held> {
        &self.keys
    }

    /// Makes room for `extra` more Keys, which the functions that add Keys rely on.
    #[inline(always)]
    pub(super) fn reserve(&mut self, extra: usize) -> Result<(), OutOfMemory> {
        self.keys.reserve(extra)
    }

    /// Gives memory back if most of it is unused.
    #[inline]
    pub fn trim(&mut self) {
        self.keys.trim();
    }

    pub(super) fn straighten(&mut self) {
        self.keys.straighten();
    }

    /// The same Keys with a second reference on each, and room for `extra` more.
    pub(super) fn copy_with_room(&self, extra: usize) -> Result<Keys, OutOfMemory> {
        let mut keys = Tiered::default();
        keys.reserve(self.len() + extra)?;
        self.iter().zip(self.keys.tags()).for_each(|(key, tag)| keys.push(key.hold(), tag));
        // SAFETY: as for the original.
        Ok(Keys { keys, namespaces: self.namespaces, table: unsafe { self.table.copy() } })
    }

    /// Prepares `key` for entering at `place`, and returns its tag.
    #[inline(always)]
    fn admit(&mut self, place: Place, key: &Key) -> u16 {
        if let Some(replaced) = place.ok().and_then(|position| self.keys.get(position)) {
            self.table.remove(replaced);
        }
        self.table.add(key);
        key.lock(Locks::NAME);
        self.namespaces = self.namespaces.with(key.name().namespace);
        tag(key.name())
    }

    /// Adds `key` at `place`, and returns the Key that it replaces.
    #[inline]
    pub fn put(&mut self, place: Place, mut key: Held) -> Option<Held> {
        let tag = self.admit(place, &key);
        match place {
            Ok(position) => {
                self.keys.swap(position, &mut key);
                Some(key)
            }
            Err(position) => {
                self.keys.insert(position, key, tag);
                None
            }
        }
    }

    /// Adds a Key that sorts after all others.
    pub fn push(&mut self, key: Held) {
        let tag = self.admit(Err(self.len()), &key);
        self.keys.push(key, tag);
    }

    /// Adds Keys at the [`Keys::places`] that were found for them. The replaced Keys are left in
    /// `incoming`, for the caller to release once its change is complete.
    pub fn put_many(&mut self, incoming: &mut Vec<(Place, Held)>) {
        let (mut new, mut first) = (0, self.len());
        for (place, key) in incoming.iter_mut() {
            self.admit(*place, key);
            match *place {
                Ok(position) => self.keys.swap(position, key),
                Err(position) => (new, first) = (new + 1, first.min(position)),
            }
        }
        // Gather the new Keys at the back, in order.
        let mut back = incoming.len();
        for i in (0..incoming.len()).rev() {
            if incoming[i].0.is_err() {
                back -= 1;
                incoming.swap(i, back);
            }
        }
        let new =
            incoming.drain(incoming.len() - new..).map(|(Ok(position) | Err(position), key)| {
                let tag = tag(key.name());
                (position, key, tag)
            });
        self.keys.insert_many(new, first);
    }

    /// Removes the last Key, and reads no other.
    pub fn pop(&mut self) -> Option<Held> {
        self.keys.remove(self.len().checked_sub(1)?).inspect(|key| self.table.remove(key))
    }

    /// Removes the Key at `position`.
    pub fn remove(&mut self, position: usize) -> Option<Held> {
        let key = self.keys.remove(position)?;
        self.table.remove(&key);
        let namespace = key.name().namespace;
        let has_it =
            |position| self.get(position).is_some_and(|key| key.name().namespace == namespace);
        if !has_it(position) && !has_it(position.wrapping_sub(1)) {
            self.namespaces = self.namespaces.without(namespace);
        }
        Some(key)
    }

    /// Removes the Keys at ascending `positions`, and hands each to `sink`. Only a table reads those.
    pub fn remove_many(
        &mut self,
        positions: impl ExactSizeIterator<Item = usize>,
        mut sink: impl FnMut(Held),
    ) {
        self.keys.remove_many(positions, |key| {
            self.table.remove(&key);
            sink(key);
        });
        let (mut namespaces, mut position) = (Namespaces::default(), 0);
        while let Some(namespace) = self.get(position).map(|key| key.name().namespace) {
            namespaces = namespaces.with(namespace);
            position = binary::partition_point(position + 1..self.len(), |later| {
                self.at(later).name().namespace <= namespace
            });
        }
        self.namespaces = namespaces;
    }
}

impl SortedNames for Keys {
    const CAN_OWN_AN_INDEX: bool = true;
    const HAVE_HINTS: bool = true;

    #[inline(always)]
    fn has_own_index(&self) -> bool {
        self.table.exists()
    }

    fn build_own_index(&self) -> Result<(), BuildError> {
        // SAFETY: the table is told of every Key that leaves, and goes with those that stay.
        unsafe { self.table.build(self.len(), self.iter()) }
    }

    fn count(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn hashes(&self) -> impl Iterator<Item = u64> {
        self.iter().map(Key::full_hash)
    }

    fn hints(&self) -> impl Iterator<Item = u32> {
        self.iter().map(Key::hint)
    }
}

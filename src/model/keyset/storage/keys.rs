//! The Keys of one storage, and every change to them. Each change tells the [`Table`], which is what
//! makes its pointers safe to follow.
#![allow(unsafe_code)]

use super::table::Table;
use super::tiered::{Marks, Tiered};
use crate::base::memory::OutOfMemory;
use crate::engine::coded::{self, Code, Vacancy};
use crate::engine::{BuildError, binary};
use crate::model::key::{Held, Key, Locks};
use crate::model::name::{Namespace, Namespaces};
use crate::search::SortedNames;

/// A position, or else the position where the name would go.
pub type Place = Result<usize, usize>;

/// A [`Place`] with the codes that an insertion needs.
pub type CodedPlace = Result<usize, Vacancy>;

/// The place alone.
#[inline(always)]
pub(super) fn uncoded(place: CodedPlace) -> Place {
    place.map_err(|vacancy| vacancy.position)
}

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

/// What stands in a scan for the name with this full hash.
#[inline(always)]
pub(super) fn tag(hash: u64) -> u16 {
    (hash as u16).max(1)
}

/// The code of `key` against a `lower` one.
fn code(lower: &Held, key: &Held) -> Code {
    lower.compare_from(&key.name(), 0).code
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

    /// How many more Keys it takes without growing.
    #[inline(always)]
    pub(super) fn room(&self) -> usize {
        self.keys.room()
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
        self.iter().zip(self.keys.marks()).for_each(|(key, marks)| keys.push(key.hold(), marks));
        // SAFETY: as for the original.
        Ok(Keys { keys, namespaces: self.namespaces, table: unsafe { self.table.copy() } })
    }

    /// Prepares `key` for entering, and returns its tag.
    #[inline(always)]
    fn admit(&mut self, key: &Key) -> u16 {
        self.table.add(key);
        key.lock(Locks::NAME);
        self.namespaces = self.namespaces.with(key.namespace());
        tag(key.full_hash())
    }

    /// Adds `key` where a search has found its vacancy.
    #[inline(always)]
    pub fn insert(&mut self, Vacancy { position, code, next_code }: Vacancy, key: Held) {
        let tag = self.admit(&key);
        self.keys.insert(position, key, Marks { tag, code }, next_code);
    }

    /// Swaps `key` with the equal one at `position`.
    pub fn replace(&mut self, position: usize, key: &mut Held) {
        self.keys.get(position).inspect(|replaced| self.table.remove(replaced));
        self.admit(key);
        self.keys.swap(position, key);
    }

    /// Adds a Key that sorts after all others.
    pub fn push(&mut self, key: Held) {
        let tag = self.admit(&key);
        let last = self.keys.get(self.len().wrapping_sub(1));
        let code = last.map_or(coded::FIRST, |last| code(last, &key));
        self.keys.push(key, Marks { tag, code });
    }

    /// Adds Keys at the [`Keys::places`] that were found for them. The replaced Keys are left in
    /// `incoming`, for the caller to release once its change is complete.
    pub fn put_many(&mut self, incoming: &mut Vec<(Place, Held)>) {
        let (mut new, mut first) = (0, self.len());
        for (place, key) in incoming.iter_mut() {
            match *place {
                Ok(position) => self.replace(position, key),
                Err(position) => {
                    self.admit(key);
                    (new, first) = (new + 1, first.min(position));
                }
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
                let tag = tag(key.full_hash());
                (position, key, tag)
            });
        self.keys.insert_many(new, first, code);
    }

    /// Removes the last Key, and reads no other.
    pub fn pop(&mut self) -> Option<Held> {
        let (key, _) = self.keys.remove(self.len().checked_sub(1)?)?;
        self.table.remove(&key);
        Some(key)
    }

    /// Removes the Key at `position`.
    #[inline(always)]
    pub fn remove(&mut self, position: usize) -> Option<Held> {
        let (key, code) = self.keys.remove(position)?;
        self.table.remove(&key);
        // The code spares a look at the neighbours, which are seldom in the cache.
        if coded::is_of_class(code) {
            self.review_namespace(key.namespace(), position);
        }
        Some(key)
    }

    /// Forgets `namespace` if the Key that has left `position` was its last.
    #[cold]
    fn review_namespace(&mut self, namespace: Namespace, position: usize) {
        let has_it = |position| self.get(position).is_some_and(|key| key.namespace() == namespace);
        if !has_it(position) && !has_it(position.wrapping_sub(1)) {
            self.namespaces = self.namespaces.without(namespace);
        }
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
        while let Some(namespace) = self.get(position).map(|key| key.namespace()) {
            namespaces = namespaces.with(namespace);
            position = binary::partition_point(position + 1..self.len(), |later| {
                self.at(later).namespace() <= namespace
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::name::Name;

    #[test]
    fn a_namespace_goes_with_its_last_key() {
        use Namespace::{Dir, System, User};
        let all = [(Dir, b"a"), (User, b"a"), (User, b"b"), (User, b"c"), (System, b"a")];
        for order in 0..120 {
            let (mut keys, mut order) = (Keys::default(), order);
            keys.reserve(all.len()).unwrap();
            for (namespace, path) in all {
                keys.push(Held::new(Name::of_plain(namespace, path), None).unwrap());
            }
            for len in (1..=all.len()).rev() {
                keys.remove(order % len).unwrap();
                order /= len;
                for namespace in [Dir, User, System] {
                    let is_left = keys.iter().any(|key| key.namespace() == namespace);
                    assert_eq!(keys.namespaces().has(namespace), is_left);
                }
            }
        }
    }
}

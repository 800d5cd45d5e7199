//! Any number of Keys, in a tiered vector with a tag and a code beside each, and perhaps a table over them.
#![allow(unsafe_code)]

use super::keys::{Hit, Location};
use super::tiered::{Layout, Marks, Tiered};
use crate::base::memory::try_box;
use crate::engine::code::{self, Code, FIRST};
use crate::engine::{BuildError, coded::Vacancy, dynamic::Dynamic};
use crate::model::key::{Key, KeyAddress, OwnedKey};
use crate::model::name::{Namespace, Namespaces, full_hash};
use core::cell::UnsafeCell;
use core::ops::Range;
use once_cell::race::OnceBox;

/// The tags of one path in all namespaces differ in these bits alone.
const NAMESPACE_TAG_BITS: u16 = Namespace::ALL.len() as u16 - 1;

/// What stands in a scan for the name with this full hash. In no namespace is it the 0 of a vacant slot.
#[inline(always)]
pub(super) fn tag(hash: u64) -> u16 {
    ((hash ^ hash >> 16) as u16).max(NAMESPACE_TAG_BITS + 1)
}

impl Marks {
    /// Those of a Key whose neighbour is not known.
    #[inline(always)]
    pub fn of(key: &Key) -> Marks {
        Marks { tag: tag(key.full_hash()), code: FIRST }
    }
}

/// The index of the `dynamic` policy, which follows every alteration.
///
/// One insertion changes the positions of half the Keys, so this index leads to a Key itself, and its position
/// is worked out only if the cursor is read.
#[derive(Clone, Copy)]
pub struct Table<'a>(&'a Dynamic<KeyAddress>);

impl<'a> Table<'a> {
    /// The only Key that may have this full hash.
    #[inline(always)]
    pub fn candidate(self, hash: u64) -> Option<&'a OwnedKey> {
        // SAFETY: no entry outlives its Key.
        unsafe { self.0.candidate(hash)?.key() }
    }

    /// The only Key that may be in `namespace` and have a path with `hash`.
    #[inline(always)]
    pub fn hit(self, namespace: Namespace, hash: u64) -> Option<Hit<'a>> {
        let hash = full_hash(namespace, hash);
        Some((Location::InTable(hash), self.candidate(hash)?))
    }

    /// Tries [`Table::hit`] in each of `namespaces`, and passes over a Key from another than the one asked.
    #[inline(always)]
    pub fn first_hit(self, namespaces: Namespaces, hash: u64) -> Option<Hit<'a>> {
        for namespace in namespaces {
            if let Some(hit) = self.hit(namespace, hash)
                && hit.1.namespace() == namespace
            {
                return Some(hit);
            }
        }
        None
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

/// Keys come and go only through these methods, so a table has one entry for each time that a Key is in the
/// row. Whatever it cannot follow (short memory, a Key renamed in place, two names with one hash) drops it, so
/// no entry outlives its Key.
#[derive(Default)]
pub struct Many {
    row: Tiered<OwnedKey>,
    /// Sets that share the storage share the table, and any of them may build it. It is changed only through
    /// `&mut self`, which a `OnceBox` has no method for.
    table: OnceBox<UnsafeCell<Dynamic<KeyAddress>>>,
    /// Those of all Keys, and perhaps more.
    namespaces: Namespaces,
}

impl Many {
    #[inline(always)]
    pub fn row(&self) -> &Tiered<OwnedKey> {
        &self.row
    }

    /// The row, for a change that no Key enters or leaves by.
    #[inline(always)]
    pub fn layout(&mut self) -> Layout<'_, OwnedKey> {
        self.row.layout()
    }

    pub fn into_row(self) -> Tiered<OwnedKey> {
        self.row
    }

    #[inline(always)]
    pub fn namespaces(&self) -> Namespaces {
        self.namespaces
    }

    #[inline(always)]
    pub fn table(&self) -> Option<Table<'_>> {
        // SAFETY: see the field.
        self.table.get().map(|map| Table(unsafe { &*map.get() }))
    }

    pub fn build_table(&self) -> Result<(), BuildError> {
        let count = self.row.len();
        let mut map = Dynamic::with_capacity(count + count / 8)?;
        for key in self.row.iter() {
            if map.insert(key.full_hash(), KeyAddress::of(key))?.is_some() {
                return Err(BuildError::NoSeed);
            }
        }
        _ = self.table.set(try_box(UnsafeCell::new(map))?);
        Ok(())
    }

    #[inline(never)]
    pub fn discard_table(&mut self) {
        self.table = OnceBox::new();
    }

    /// Fills an empty row that has room with the Keys of `other`, and takes a copy of its table if there is
    /// memory for that.
    pub fn copy_from(&mut self, other: &Many) {
        assert!(self.row.len() == 0 && self.table.get().is_none());
        other.row.entries().for_each(|(key, marks)| self.row.push(key.clone(), marks));
        self.namespaces = other.namespaces;
        let copy = other.table().and_then(|table| table.0.try_clone().ok());
        if let Some(Ok(copy)) = copy.map(|map| try_box(UnsafeCell::new(map))) {
            _ = self.table.set(copy);
        }
    }

    /// Adds `key` where a search has found its vacancy.
    #[inline(always)]
    pub fn insert(
        &mut self,
        Vacancy { position, code, next_code }: Vacancy,
        key: OwnedKey,
        tag: u16,
    ) {
        self.note_entering(position, &key, code);
        self.row.insert(position, key, Marks { tag, code }, next_code);
    }

    /// Adds a Key that sorts last. Its code is against the Key before, or is [`FIRST`] if not known.
    #[inline(always)]
    pub fn push(&mut self, key: OwnedKey, mut marks: Marks) {
        if marks.code == FIRST
            && let Some(last) = self.row.get(self.row.len().wrapping_sub(1))
        {
            marks.code = last.compare(&key, 0).code;
        }
        self.note_entering(0, &key, marks.code);
        self.row.push(key, marks);
    }

    /// Puts `key` in place of the equal one at `position`, which it returns.
    pub fn replace(&mut self, position: usize, mut key: OwnedKey) -> OwnedKey {
        let entering = (key.full_hash(), KeyAddress::of(&key));
        if self.row.swap(position, &mut key) {
            self.note_leaving(&key);
            self.change_table(|map| map.insert(entering.0, entering.1) == Ok(None));
        }
        key
    }

    /// Removes the Key at `position`.
    #[inline(always)]
    pub fn remove(&mut self, position: usize) -> Option<OwnedKey> {
        let (key, marks) = self.row.remove(position)?;
        self.note_leaving(&key);
        // The code spares a look at the neighbours, which are seldom in the cache.
        if code::is_of_class(marks.code) {
            self.review_namespace(key.namespace(), position);
        }
        Some(key)
    }

    /// Removes the Keys at `positions` without reading or releasing them. Any table goes.
    pub fn forget(&mut self, positions: Range<usize>) {
        self.discard_table();
        let first = positions.start;
        positions.for_each(|_| core::mem::forget(self.row.remove(first)));
    }

    #[inline(always)]
    fn note_entering(&mut self, position: usize, key: &OwnedKey, code: Code) {
        // Any other code than that of a class says that the Key before has this namespace too.
        if code::is_of_class(code) {
            self.namespaces = self.namespaces.with(key.namespace());
        }
        // A Key that is in the table must not fail to enter the row.
        assert!(self.table.get().is_none() || position <= self.row.len() && self.row.room() > 0);
        self.change_table(|map| map.insert(key.full_hash(), KeyAddress::of(key)) == Ok(None));
    }

    #[inline(always)]
    fn note_leaving(&mut self, key: &OwnedKey) {
        self.change_table(|map| map.remove(key.full_hash()) == Some(KeyAddress::of(key)));
    }

    /// Drops any table for which `change` returns false.
    #[inline(always)]
    fn change_table(&mut self, change: impl FnOnce(&mut Dynamic<KeyAddress>) -> bool) {
        // SAFETY: the box is this row's alone, and the row is borrowed mutably.
        if self.table.get().is_some_and(|map| !change(unsafe { &mut *map.get() })) {
            self.discard_table();
        }
    }

    /// Forgets `namespace` if the Key that has left `position` was its last.
    #[cold]
    fn review_namespace(&mut self, namespace: Namespace, position: usize) {
        let has_it = |at| self.row().get(at).is_some_and(|key| key.namespace() == namespace);
        if !has_it(position) && !has_it(position.wrapping_sub(1)) {
            self.namespaces = self.namespaces.without(namespace);
        }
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
        for mut order in (0..120).step_by(if cfg!(miri) { 50 } else { 1 }) {
            let mut keys = Many::default();
            keys.layout().reserve(all.len(), usize::MAX).unwrap();
            for (namespace, path) in all {
                let key = OwnedKey::new(Name::plain(namespace, path).hashed(), None).unwrap();
                keys.push(key.clone(), Marks::of(&key));
            }
            for len in (1..=all.len()).rev() {
                keys.remove(order % len).unwrap();
                order /= len;
                for namespace in [Dir, User, System] {
                    let is_left = keys.row().iter().any(|key| key.namespace() == namespace);
                    assert_eq!(keys.namespaces().any(|own| own == namespace), is_left);
                }
            }
        }
    }
}

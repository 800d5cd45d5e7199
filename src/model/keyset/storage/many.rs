//! Any number of Keys, in a tiered vector with a tag and a code beside each.

use super::table::{IndexedRow, Table};
use super::tiered::{Layout, Marks, Tiered};
use crate::engine::code::{self, Code, FIRST};
use crate::engine::{BuildError, coded::Vacancy};
use crate::model::key::{Key, OwnedKey};
use crate::model::name::{Namespace, Namespaces};

/// What stands in a scan for the name with this full hash.
#[inline(always)]
pub(super) fn tag(hash: u64) -> u16 {
    ((hash ^ hash >> 16) as u16).max(1)
}

impl Marks {
    /// Those of a Key whose neighbour is not known.
    #[inline(always)]
    pub fn of(key: &Key) -> Marks {
        Marks { tag: tag(key.full_hash()), code: FIRST }
    }
}

#[derive(Default)]
pub struct Many {
    keys: IndexedRow,
    /// Those of all Keys, and perhaps more.
    namespaces: Namespaces,
}

impl Many {
    #[inline(always)]
    pub fn row(&self) -> &Tiered<OwnedKey> {
        self.keys.row()
    }

    #[inline(always)]
    pub fn layout(&mut self) -> Layout<'_, OwnedKey> {
        self.keys.layout()
    }

    pub fn into_row(self) -> Tiered<OwnedKey> {
        self.keys.into_row()
    }

    #[inline(always)]
    pub fn namespaces(&self) -> Namespaces {
        self.namespaces
    }

    #[inline(always)]
    pub fn table(&self) -> Option<Table<'_>> {
        self.keys.table()
    }

    pub fn build_table(&self) -> Result<(), BuildError> {
        self.keys.build_table()
    }

    pub fn discard_table(&mut self) {
        self.keys.discard_table();
    }

    pub fn straighten(&mut self) {
        self.layout().straighten();
    }

    /// Fills an empty storage that has room.
    pub fn copy_from(&mut self, other: &Many) {
        self.keys.copy_from(&other.keys);
        self.namespaces = other.namespaces;
    }

    /// Notes the namespace of a Key that enters with `code`. Any other code than that of a class says
    /// that the Key before has it too.
    #[inline(always)]
    fn note_namespace(&mut self, key: &Key, code: Code) {
        if code::is_of_class(code) {
            self.namespaces = self.namespaces.with(key.namespace());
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
        self.note_namespace(&key, code);
        self.keys.insert(position, key, Marks { tag, code }, next_code);
    }

    /// Adds a Key that sorts last. Its code is against the Key before, or is [`FIRST`] if not known.
    #[inline(always)]
    pub fn push(&mut self, key: OwnedKey, mut marks: Marks) {
        if marks.code == FIRST
            && let Some(last) = self.row().get(self.row().len().wrapping_sub(1))
        {
            marks.code = last.compare(&key, 0).code;
        }
        self.note_namespace(&key, marks.code);
        self.keys.push(key, marks);
    }

    pub fn replace(&mut self, position: usize, key: OwnedKey) -> OwnedKey {
        self.keys.replace(position, key)
    }

    /// Removes the Key at `position`.
    #[inline(always)]
    pub fn remove(&mut self, position: usize) -> Option<(OwnedKey, Marks)> {
        let (key, marks) = self.keys.remove(position)?;
        // The code spares a look at the neighbours, which are seldom in the cache.
        if code::is_of_class(marks.code) {
            self.review_namespace(key.namespace(), position);
        }
        Some((key, marks))
    }

    /// Removes the Key at `position` without reading or releasing it. There must be no table.
    pub fn forget(&mut self, position: usize) {
        core::mem::forget(self.keys.remove(position));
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
                    assert_eq!(keys.namespaces().has(namespace), is_left);
                }
            }
        }
    }
}

//! A Key's metadata: a KeySet of Keys in `meta:/`, made on first need. These functions move that set's
//! cursor as the KeySet operations behind them do.

use super::{Key, Locks, OwnedKey, OwnedSet};
use crate::model::access::Access;
use crate::model::keyset::{KeySet, SetState};
use crate::model::name::{HashedName, Name, Namespace};
use crate::model::{Error, Result};

/// A Key is binary exactly when it has this entry.
pub const BINARY: HashedName = HashedName::meta(b"binary");

/// The entries that setting a string removes.
pub(super) const OUTDATED_BY_A_STRING: [HashedName; 2] = [BINARY, HashedName::meta(b"origvalue")];

/// Reads the name of an entry, which is complete or relative to `meta:/`. An invalid relative name
/// stands for `meta:/` itself.
#[inline(always)]
pub fn name<'a>(text: &'a [u8], scratch: &'a mut Vec<u8>) -> Result<HashedName<'a>> {
    let complete = text.strip_prefix(Namespace::Meta.prefix());
    match Name::parse_path(Namespace::Meta, complete.unwrap_or(text), scratch) {
        Err(Error::Invalid) if complete.is_none() => Ok(const { HashedName::meta(b"") }),
        name => Ok(name?.hashed()),
    }
}

/// A new entry. `string` has its NUL.
#[inline]
pub fn entry(name: HashedName, string: &[u8]) -> Result<OwnedKey> {
    let entry = OwnedKey::new(name, Some(string))?;
    entry.lock(Locks::ALL);
    Ok(entry)
}

/// Adds `entry` to a set that is nobody's yet, and that is made if need be.
#[inline]
pub fn put_in_new(meta: &mut Option<Box<KeySet>>, entry: OwnedKey) -> Result<()> {
    let set = match meta {
        Some(set) => set,
        none => none.insert(KeySet::new(0)?),
    };
    set.get_mut().put_entry(entry).map(drop)
}

impl Key {
    /// The entries, if their set has been made.
    #[inline(always)]
    pub fn meta<'a>(&'a self, access: &'a Access) -> Option<&'a SetState> {
        Some(self.meta_set(access)?.state(access))
    }

    /// The entry called `name`.
    #[inline(always)]
    pub fn get_meta<'a>(&'a self, name: &HashedName, access: &'a Access) -> Option<&'a OwnedKey> {
        self.meta(access)?.visit(name)
    }

    /// As [`Key::get_meta`], but it leaves the cursor.
    #[inline(always)]
    pub fn peek_meta<'a>(&'a self, name: &HashedName, access: &'a Access) -> Option<&'a OwnedKey> {
        Some(self.meta(access)?.keys()?.find_by_order(name)?.1)
    }

    /// The set, made now if need be.
    pub fn live_meta(&self, access: &mut Access) -> Result<Option<*mut KeySet>> {
        if self.meta_set(access).is_none() {
            self.replace_meta(Some(KeySet::new(0)?), access);
        }
        Ok(self.meta_set(access).map(OwnedSet::as_ptr))
    }

    /// [`KeySet::alter`] on the set, if it has been made.
    #[inline(always)]
    pub(super) fn alter_meta<T>(
        &self,
        access: &mut Access,
        change: impl FnOnce(&mut SetState) -> T,
    ) -> Option<T> {
        let result = change(self.meta_mut(access)?);
        self.meta_set(access)?.announce_alteration(access);
        Some(result)
    }

    /// Adds `entry` in place of any of that name, whatever the locks.
    #[inline]
    pub fn put_meta(&self, entry: OwnedKey, access: &mut Access) -> Result<()> {
        if self.meta_set(access).is_some() {
            return self.alter_meta(access, |set| set.put_entry(entry)).transpose().map(drop);
        }
        let mut meta = None;
        put_in_new(&mut meta, entry)?;
        self.replace_meta(meta, access);
        Ok(())
    }

    /// The position of the entry `name`, for [`Key::remove_meta`].
    pub fn find_meta(&self, name: &HashedName, access: &Access) -> Option<usize> {
        self.meta(access)?.find_for_removal(name)
    }

    /// Removes the entry that was found, if one was, whatever the locks.
    pub fn remove_meta(&self, position: Option<usize>, access: &mut Access) -> Result<()> {
        let removed = position.and_then(|at| self.alter_meta(access, |set| set.pop_at(at)));
        removed.transpose().map(drop)
    }

    /// Shares all entries of `source`, and its storage if there is no set yet. Returns whether it has any.
    pub fn copy_all_meta(&self, source: &Key, access: &mut Access) -> Result<bool> {
        self.check_unlocked(Locks::META)?;
        let Some(entries) = source.meta(access).filter(|set| !set.is_empty()) else {
            return Ok(false);
        };
        if self.meta_set(access).is_none() {
            self.replace_meta(source.duplicate_meta(access)?, access);
        } else if !self.is(source) {
            let entries = entries.storage();
            self.alter_meta(access, |set| set.append(&entries)).transpose()?;
        }
        Ok(true)
    }

    /// A set with the very entries of this Key, if that has a set.
    #[inline]
    pub(super) fn duplicate_meta(&self, access: &Access) -> Result<Option<Box<KeySet>>> {
        self.meta_set(access).map(|set| set.duplicate(access)).transpose()
    }
}

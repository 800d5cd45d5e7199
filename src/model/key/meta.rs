//! A Key's metadata: a KeySet of Keys in `meta:/`, made on first need.

use super::{Held, Key, Kind, Locks};
use crate::base::memory::try_box;
use crate::model::keyset::KeySet;
use crate::model::name::{Name, Namespace};
use crate::model::{Error, Result};

/// The owner of a meta set. Its methods move the set's cursor as the KeySet operations behind them
/// do, and ignore the Key's locks.
#[derive(Default)]
#[repr(transparent)]
pub struct Meta(Option<Box<KeySet>>);

impl Meta {
    /// A Key is binary exactly when it has this entry.
    pub const BINARY: Name<'static> = Meta::literal(b"binary");
    const ORIGINAL_VALUE: Name<'static> = Meta::literal(b"origvalue");

    /// The name of the entry with a plain, canonical `path` of up to 16 bytes.
    pub const fn literal(path: &[u8]) -> Name<'_> {
        Name::literal(Namespace::Meta, path)
    }

    /// Reads the name of an entry, which is complete or relative to `meta:/`. An invalid relative
    /// name stands for `meta:/` itself.
    pub fn name<'a>(text: &'a [u8], scratch: &'a mut Vec<u8>) -> Result<Name<'a>> {
        let complete = text.strip_prefix(Namespace::Meta.prefix());
        match Name::parse_path(Namespace::Meta, complete.unwrap_or(text), scratch) {
            Err(Error::Invalid) if complete.is_none() => Ok(const { Meta::literal(b"") }),
            other => other,
        }
    }

    /// A new entry. `string` has its NUL.
    pub fn entry(name: Name, string: &[u8]) -> Result<Held> {
        let entry = Held::new(name, Some((string, Kind::Text)))?;
        entry.lock(Locks::ALL);
        Ok(entry)
    }

    /// The set, if it has been made.
    #[inline(always)]
    pub fn set(&self) -> Option<&KeySet> {
        self.0.as_deref()
    }

    /// The set, if it has been made.
    pub fn set_mut(&mut self) -> Option<&mut KeySet> {
        self.0.as_deref_mut()
    }

    /// The set, made now if need be.
    pub fn live(&mut self) -> Result<&mut KeySet> {
        match &mut self.0 {
            Some(set) => Ok(set),
            none => Ok(none.insert(try_box(KeySet::new(0))?)),
        }
    }

    /// The entry called `name`.
    #[inline]
    pub fn get(&self, name: Name) -> Option<&Key> {
        self.set()?.visit(name)
    }

    /// Whether there is an entry called `name`. Unlike the other methods, it leaves the cursor.
    pub fn has(&self, name: Name) -> bool {
        self.set().and_then(KeySet::keys).is_some_and(|keys| keys.find(&name).is_some())
    }

    /// Whether the entry `binary` is there.
    #[inline]
    pub fn is_binary(&self) -> bool {
        self.get(Meta::BINARY).is_some()
    }

    /// Adds `entry`, in place of any of that name.
    pub fn put(&mut self, entry: &Key) -> Result<()> {
        if let Some(set) = self.set_mut() {
            set.append_key(entry)?;
            set.visit(entry.name());
        } else {
            let mut set = try_box(KeySet::new(0))?;
            set.append_key(entry)?;
            self.0 = Some(set);
        }
        Ok(())
    }

    /// Adds all entries of `source`, which has some, sharing its storage if there is no set yet.
    pub(super) fn put_all(&mut self, source: &KeySet) -> Result<()> {
        match self.set_mut() {
            Some(set) => set.append(source.storage()),
            None => Meta::copy_of(Some(source)).map(|copy| *self = copy),
        }
    }

    /// Removes the entries called `names`, as far as they are there.
    pub fn remove<const N: usize>(&mut self, names: [Name; N]) -> Result<()> {
        self.set_mut().map_or(Ok(()), |set| set.remove_named(names))
    }

    /// Adds a new entry `binary`.
    pub(super) fn mark_binary(&mut self) -> Result<()> {
        self.put(&*Meta::entry(Meta::BINARY, b"\0")?)
    }

    /// Removes the entries that setting a string outdates.
    #[inline]
    pub(super) fn mark_string(&mut self) -> Result<()> {
        self.remove([Meta::BINARY, Meta::ORIGINAL_VALUE])
    }

    /// Takes one entry out of a set that is about to be freed with its entries.
    #[inline]
    pub(super) fn dismantle(&mut self) -> Option<Held> {
        self.set_mut()?.dismantle()
    }

    /// Metadata with the very entries of `source`.
    pub(super) fn copy_of(source: Option<&KeySet>) -> Result<Meta> {
        Ok(Meta(source.map(KeySet::duplicate).transpose()?))
    }
}

impl Drop for Meta {
    #[inline]
    fn drop(&mut self) {
        if let Some(set) = self.0.take() {
            KeySet::delete(set);
        }
    }
}

impl Key {
    /// The metadata, unless it is locked.
    pub fn unlocked_meta(&mut self) -> Result<&mut Meta> {
        self.check_unlocked(Locks::META)?;
        Ok(self.meta_mut())
    }

    /// Shares the entry `name` of `source`, or removes the own one if `source` has none. Returns
    /// whether it has.
    pub fn copy_meta(&mut self, source: &Key, name: Name) -> Result<bool> {
        self.check_unlocked(Locks::META)?;
        let cursor = source.meta().set().map(KeySet::cursor);
        let copied = match source.meta().get(name).map(Key::hold) {
            Some(entry) => self.meta_mut().put(&entry).map(|()| true),
            None => self.meta_mut().remove([name]).map(|()| false),
        };
        // After a success `source` may be gone: it can be the entry that was replaced.
        copied.inspect_err(|_| {
            if let Some((set, cursor)) = source.meta().set().zip(cursor) {
                set.move_cursor(cursor);
            }
        })
    }

    /// Shares all entries of `source`. Returns whether it has any.
    pub fn copy_all_meta(&mut self, source: &Key) -> Result<bool> {
        self.check_unlocked(Locks::META)?;
        let Some(entries) = source.meta().set().filter(|set| !set.is_empty()) else {
            return Ok(false);
        };
        if !self.is(source) {
            self.meta_mut().put_all(entries)?;
        }
        Ok(true)
    }
}

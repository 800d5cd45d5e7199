//! Gathers the arguments of `keyNew`, so that the Key is allocated once, with its value in it.

use super::{Locks, OwnedKey, meta, string_bytes};
use crate::model::Result;
use crate::model::keyset::KeySet;
use crate::model::name::HashedName;

#[derive(Default)]
enum Value<'a> {
    #[default]
    Unset,
    Bytes(&'a [u8]),
    Address([u8; size_of::<usize>()]),
}

/// A Key that has no name yet. The setters act like those of a Key.
#[derive(Default)]
pub struct Builder<'a> {
    value: Value<'a>,
    meta: Option<Box<KeySet>>,
    locks: Locks,
}

impl<'a> Builder<'a> {
    pub fn is_binary(&mut self) -> bool {
        self.meta.as_mut().is_some_and(|set| set.get_mut().visit(&meta::BINARY).is_some())
    }

    /// Sets a string, given with its NUL.
    pub fn string(&mut self, string: &'a [u8]) -> Result<()> {
        self.value = Value::Bytes(string_bytes(string));
        self.remove_meta(meta::OUTDATED_BY_A_STRING)
    }

    /// Sets a binary value.
    pub fn binary(&mut self, bytes: &'a [u8]) -> Result<()> {
        self.value = Value::Bytes(bytes);
        self.mark_binary()
    }

    /// Sets the bytes of a function's address as a binary value.
    pub fn address(&mut self, address: usize) -> Result<()> {
        self.value = Value::Address(address.to_ne_bytes());
        self.mark_binary()
    }

    /// Makes the Key binary. A value that was set stays.
    pub fn mark_binary(&mut self) -> Result<()> {
        self.meta(meta::BINARY, b"\0")
    }

    /// Sets an entry to a string, given with its NUL.
    pub fn meta(&mut self, name: HashedName, string: &[u8]) -> Result<()> {
        meta::put_in_new(&mut self.meta, meta::entry(name, string)?)
    }

    /// Removes the entries called `names`, as far as they are there.
    pub fn remove_meta<const N: usize>(&mut self, names: [HashedName; N]) -> Result<()> {
        self.meta.as_mut().map_or(Ok(()), |set| set.get_mut().remove_named(names).map(drop))
    }

    /// Adds locks. They take effect last.
    pub fn lock(&mut self, locks: Locks) {
        self.locks = self.locks.or(locks);
    }

    /// Makes the Key.
    pub fn finish(self, name: HashedName) -> Result<OwnedKey> {
        let value = match &self.value {
            Value::Unset => None,
            Value::Bytes(bytes) => Some(*bytes),
            Value::Address(bytes) => Some(&bytes[..]),
        };
        let key = OwnedKey::new(name, value)?.with_meta(self.meta);
        key.lock(self.locks);
        Ok(key)
    }
}

//! Gathers the arguments of `keyNew`, so that the Key is allocated once, with its value in it.

use super::value::string_bytes;
use super::{Held, Kind, Locks, Meta};
use crate::model::Result;
use crate::model::name::Name;

enum Value<'a> {
    Unset,
    Bytes(&'a [u8], Kind),
    Address([u8; size_of::<usize>()]),
}

impl Held {
    /// What a [`Builder`] makes that was given at most a string, with its NUL.
    #[inline(always)]
    pub fn with_string(name: Name, string: Option<&[u8]>) -> Result<Held> {
        Held::new(name, string.map(|string| (string_bytes(string), Kind::Text)))
    }
}

/// A Key that has no name yet. The setters act like those of a Key.
pub struct Builder<'a> {
    value: Value<'a>,
    /// The metadata so far.
    pub meta: Meta,
    locks: Locks,
}

impl Default for Builder<'_> {
    #[inline(always)]
    fn default() -> Self {
        Builder { value: Value::Unset, meta: Meta::default(), locks: Locks::NONE }
    }
}

impl<'a> Builder<'a> {
    /// Sets a string, given with its NUL.
    #[inline(always)]
    pub fn string(&mut self, string: &'a [u8]) -> Result<()> {
        self.value = Value::Bytes(string_bytes(string), Kind::Text);
        self.meta.mark_string()
    }

    /// Sets a binary value.
    pub fn binary(&mut self, bytes: &'a [u8]) -> Result<()> {
        self.value = Value::Bytes(bytes, Kind::Binary);
        self.mark_binary()
    }

    /// Sets the bytes of a function's address as a binary value.
    pub fn address(&mut self, address: usize) -> Result<()> {
        self.value = Value::Address(address.to_ne_bytes());
        self.mark_binary()
    }

    /// Makes the Key binary. A value that was set stays.
    pub fn mark_binary(&mut self) -> Result<()> {
        self.meta.mark_binary()
    }

    /// Adds locks. They take effect last.
    pub fn lock(&mut self, locks: Locks) {
        self.locks = self.locks.or(locks);
    }

    /// Makes the Key.
    #[inline(always)]
    pub fn finish(self, name: Name) -> Result<Held> {
        let value = match &self.value {
            Value::Unset => None,
            Value::Bytes(bytes, kind) => Some((*bytes, *kind)),
            Value::Address(bytes) => Some((&bytes[..], Kind::Binary)),
        };
        let mut key = Held::new(name, value)?;
        *key.meta_mut() = self.meta;
        key.lock(self.locks);
        Ok(key)
    }
}

//! Setting a value together with the metadata that gives its type.

use super::{Key, Kind, Locks, Meta, NewValue};
use crate::model::Result;

/// The bytes that are stored for a string with its NUL: none for the empty one.
#[inline(always)]
pub(super) fn string_bytes(string: &[u8]) -> &[u8] {
    if string.len() > 1 { string } else { &[] }
}

impl Key {
    /// Whether the Key has the metadata `binary`. Like any read of metadata, this moves its cursor.
    #[inline]
    pub fn is_binary(&self) -> bool {
        self.meta().is_binary()
    }

    /// The number of bytes, where an empty string counts its NUL.
    pub fn value_size(&self) -> usize {
        match self.value().len() {
            0 => usize::from(!self.is_binary()),
            size => size,
        }
    }

    /// Copies `bytes` for one of the setters, unless the value is locked.
    pub fn prepare_bytes(&self, bytes: &[u8]) -> Result<NewValue> {
        self.check_unlocked(Locks::VALUE)?;
        self.prepare_value(bytes, Kind::Binary)
    }

    /// As [`Key::prepare_bytes`], for a string with its NUL.
    pub fn prepare_string(&self, string: &[u8]) -> Result<NewValue> {
        self.check_unlocked(Locks::VALUE)?;
        self.prepare_value(string_bytes(string), Kind::Text)
    }

    /// Takes `value` as a string.
    pub fn set_string(&mut self, value: NewValue) -> Result<()> {
        self.set_typed(value, Meta::mark_string)
    }

    /// Takes `value` as binary.
    pub fn set_binary(&mut self, value: NewValue) -> Result<()> {
        self.set_typed(value, Meta::mark_binary)
    }

    /// With locked metadata the value is stored and the type stays.
    fn set_typed(&mut self, value: NewValue, mark: fn(&mut Meta) -> Result<()>) -> Result<()> {
        self.unlocked_meta().map_or(Ok(()), mark)?;
        self.set_value(value);
        Ok(())
    }
}

//! Setting a value together with the metadata that gives its type.

use super::{Key, Locks, SharedValue, meta};
use crate::model::Result;
use crate::model::access::Access;

/// The bytes that are stored for a string with its NUL: none for the empty one.
#[inline(always)]
pub fn string_bytes(string: &[u8]) -> &[u8] {
    if string.len() > 1 { string } else { &[] }
}

impl Key {
    /// Whether the Key has the metadata `binary`. Like any read of metadata, this moves its cursor.
    #[inline]
    pub fn is_binary(&self, access: &Access) -> bool {
        self.get_meta(&meta::BINARY, access).is_some()
    }

    /// The number of bytes, where an empty string counts its NUL.
    pub fn value_size(&self, access: &Access) -> usize {
        match self.value(access).len() {
            0 => usize::from(!self.is_binary(access)),
            size => size,
        }
    }

    /// Copies `bytes` for one of the setters, unless the value is locked.
    pub fn new_value(&self, bytes: &[u8]) -> Result<SharedValue> {
        self.check_unlocked(Locks::VALUE)?;
        SharedValue::new(bytes)
    }

    /// Takes `value` as a string. With locked metadata the type stays.
    pub fn set_string(&self, value: SharedValue, access: &mut Access) -> Result<()> {
        let _removed = match self.is_locked(Locks::META) {
            false => self.alter_meta(access, |set| set.remove_named(meta::OUTDATED_BY_A_STRING)),
            true => None,
        }
        .transpose()?;
        self.set_value(Some(value), access);
        Ok(())
    }

    /// Takes `value` as binary. With locked metadata the type stays.
    pub fn set_binary(&self, value: SharedValue, access: &mut Access) -> Result<()> {
        self.mark_binary(access)?;
        self.set_value(Some(value), access);
        Ok(())
    }

    /// Adds a new entry `binary`, unless the metadata is locked.
    pub(super) fn mark_binary(&self, access: &mut Access) -> Result<()> {
        if self.is_locked(Locks::META) {
            return Ok(());
        }
        self.put_meta(meta::entry(meta::BINARY, b"\0")?, access)
    }
}

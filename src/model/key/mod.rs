//! Keys: a name, a value, metadata, locks and a reference count.

mod builder;
mod copy;
mod locks;
pub mod meta;
mod raw;
mod rename;
mod value;

pub use builder::Builder;
pub use copy::Aspects;
pub use locks::Locks;
pub use raw::{Key, KeyAddress, OwnedKey, OwnedSet, Retained, SharedName, SharedValue};
pub use raw::{MAX_REFS, MAX_VALUE_SIZE};
pub use value::string_bytes;

use super::access::Access;
use super::name::{HashedName, Name};
use super::{Error, Result};

impl Key {
    #[inline(always)]
    pub fn name<'a>(&'a self, access: &'a Access) -> Name<'a> {
        self.shared_name(access).get()
    }

    #[inline(always)]
    pub fn hashed_name<'a>(&'a self, access: &'a Access) -> HashedName<'a> {
        self.shared_name(access).hashed()
    }

    /// Whether any of `locks` is set.
    #[inline]
    pub fn is_locked(&self, locks: Locks) -> bool {
        self.locks().and(locks) != Locks::NONE
    }

    /// Fails if any of `locks` is set.
    #[inline]
    pub fn check_unlocked(&self, locks: Locks) -> Result<()> {
        if self.is_locked(locks) { Err(Error::Locked) } else { Ok(()) }
    }

    /// Makes it a new Key named `/`, whatever the locks. Its references stay.
    pub fn clear(&self, access: &mut Access) {
        self.set_name(SharedName::root(), access);
        self.set_value(None, access);
        self.unlock();
        drop(self.replace_meta(None, access));
    }
}

//! A set's Keys in order, which copies of the set share until one side changes. Only this folder
//! knows how they are stored.

mod keys;
mod order;
mod table;
mod tiered;

pub use keys::{Keys, Place};

use crate::base::shared::Shared;
use crate::engine::cefs;
use crate::model::{Error, Result};

/// The most Keys in one set.
pub const MAX_KEYS: usize = cefs::MAX_NAMES;

/// One set's share of its [`Keys`]. Copies of a set share them until one side changes.
#[derive(Clone, Default)]
#[repr(transparent)]
pub struct Storage(Option<Shared<Keys>>);

impl Storage {
    /// The Keys, unless nothing has been allocated for them.
    #[inline(always)]
    pub fn keys(&self) -> Option<&Keys> {
        self.0.as_deref()
    }

    /// Whether both are one storage.
    pub fn is(&self, other: &Storage) -> bool {
        self.keys().map(core::ptr::from_ref) == other.keys().map(core::ptr::from_ref)
    }

    /// Whether another set has these Keys too.
    #[inline(always)]
    pub fn is_shared(&self) -> bool {
        self.0.as_ref().is_some_and(|keys| !keys.is_sole())
    }

    /// The Keys, if no other set has them.
    #[inline(always)]
    pub fn sole(&mut self) -> Option<&mut Keys> {
        self.0.as_mut()?.get_mut()
    }

    /// Lays the Keys out in order, unless they are shared. That takes a fraction of the time of
    /// building an index, and lookups in one then find a position with a single load.
    #[inline]
    pub fn straighten(&mut self) {
        if let Some(own) = self.sole().filter(|own| own.as_array().is_none()) {
            own.straighten();
        }
    }

    /// The Keys, for changing, with room for `extra` more. Shared ones are copied first, which adds
    /// a reference to each Key, so this is the last step of an operation that may fail.
    #[inline]
    pub fn edit(&mut self, extra: usize) -> Result<&mut Keys> {
        if extra > MAX_KEYS - self.keys().map_or(0, Keys::len) {
            return Err(Error::TooLarge);
        }
        if self.0.is_none() || self.is_shared() {
            self.unshare(extra)?;
        }
        let own = self.sole().expect("unshared just now");
        own.reserve(extra)?;
        Ok(own)
    }

    #[cold]
    fn unshare(&mut self, extra: usize) -> Result<()> {
        let none = Keys::default();
        self.0 = Some(Shared::new(self.keys().unwrap_or(&none).copy_with_room(extra)?)?);
        Ok(())
    }
}

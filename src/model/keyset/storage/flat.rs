//! Keys that lie as in a plain array under an index, reached in one step where the storage takes four. That
//! saves a tenth of a lookup.
#![allow(unsafe_code)]

use super::{Keys, Storage};
use crate::base::shared::Shared;
use crate::model::key::OwnedKey;
use crate::model::name::Namespaces;
use crate::search::Index;
use core::ptr::NonNull;

/// Pointers to all that a lookup by an index reads. It has a share of the storage, and so has to be dropped
/// before a change.
pub struct Flat {
    pub index: Index,
    pub namespaces: Namespaces,
    slots: NonNull<[Option<OwnedKey>]>,
    keys: Shared<Keys>,
}

impl Flat {
    /// `None` unless there are many Keys, and they lie so.
    pub fn of(storage: &Storage, index: &Index) -> Option<Flat> {
        let keys = storage.0.as_ref()?;
        let (slots, namespaces) = (keys.as_array()?.into(), keys.namespaces());
        Some(Flat { index: index.clone(), namespaces, slots, keys: keys.clone() })
    }

    #[inline(always)]
    pub fn keys(&self) -> &Keys {
        &self.keys
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.slots.len()
    }

    /// The Key at `position`.
    #[inline(always)]
    pub fn get(&self, position: usize) -> Option<&OwnedKey> {
        // SAFETY: only its sole owner changes or frees a storage.
        unsafe { self.slots.as_ref() }.get(position)?.as_ref()
    }
}

//! Keys that lie as in a plain array, reached in one step where the storage takes four.
#![allow(unsafe_code)]

use super::Storage;
use crate::model::key::OwnedKey;
use core::ptr::NonNull;

/// A share of a storage, and where its Keys are.
pub struct Array {
    keys: NonNull<[Option<OwnedKey>]>,
    _share: Storage,
}

impl Array {
    /// `None` unless there are many Keys, and they lie so.
    pub fn of(storage: &Storage) -> Option<Array> {
        let keys = storage.keys()?.many()?.row().as_array()?.into();
        Some(Array { keys, _share: storage.clone() })
    }

    /// One slot for each position.
    #[inline(always)]
    pub fn slots(&self) -> &[Option<OwnedKey>] {
        // SAFETY: only its sole owner changes or frees a storage.
        unsafe { self.keys.as_ref() }
    }
}

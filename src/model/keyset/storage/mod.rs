//! A set's Keys in order, which copies of the set share until one side changes. Only this folder
//! knows how they are stored.
#![allow(unsafe_code)]

mod keys;
mod order;
mod table;
mod tiered;

pub use keys::{Keys, Place};

use crate::base::shared::Shared;
use crate::engine::cefs;
use crate::model::key::Held;
use crate::model::{Error, Result};
use core::ptr::NonNull;

/// The most Keys in one set.
pub const MAX_KEYS: usize = cefs::MAX_NAMES;

/// One set's share of its [`Keys`]. Copies of a set share them until one side changes.
#[derive(Clone)]
#[repr(C)]
pub struct Storage {
    keys: Option<Shared<Keys>>,
    /// All the Keys in order, or none. Only [`Storage::sole`] lets them change, and it empties this.
    array: NonNull<[Held]>,
}

const NO_ARRAY: NonNull<[Held]> = NonNull::slice_from_raw_parts(NonNull::dangling(), 0);

impl Default for Storage {
    fn default() -> Self {
        Storage { keys: None, array: NO_ARRAY }
    }
}

impl Storage {
    /// Where it has the pointer to the Keys.
    pub const POINTER_OFFSET: usize = core::mem::offset_of!(Storage, keys);

    /// The Keys, unless nothing has been allocated for them.
    #[inline(always)]
    pub fn keys(&self) -> Option<&Keys> {
        self.keys.as_deref()
    }

    /// All the Keys in order, or none. [`Storage::find_array`] sets it, and [`Storage::sole`] empties it.
    #[inline(always)]
    pub fn array(&self) -> &[Held] {
        // SAFETY: this share keeps the Keys alive, and no other can change them.
        unsafe { self.array.as_ref() }
    }

    /// Whether both are one storage.
    pub fn is(&self, other: &Storage) -> bool {
        self.keys().map(core::ptr::from_ref) == other.keys().map(core::ptr::from_ref)
    }

    /// Whether another set has these Keys too.
    #[inline(always)]
    pub fn is_shared(&self) -> bool {
        self.keys.as_ref().is_some_and(|keys| !keys.is_sole())
    }

    /// The Keys, if no other set has them.
    #[inline(always)]
    pub fn sole(&mut self) -> Option<&mut Keys> {
        self.array = NO_ARRAY;
        self.keys.as_mut()?.get_mut()
    }

    /// Lays the Keys out in order, unless they are shared. That takes a fraction of the time of
    /// building an index, and lookups in one then find a position with a single load.
    #[inline]
    pub fn straighten(&mut self) {
        if self.array.is_empty() {
            self.sole().into_iter().for_each(Keys::straighten);
            self.find_array();
        }
    }

    /// Has [`Storage::array`] give the Keys, if they happen to lie in order.
    #[inline]
    pub fn find_array(&mut self) {
        // `Option<Held>` is laid out like `Held`, and none of these is `None`.
        let array = self.keys().and_then(Keys::as_array).map(NonNull::from);
        self.array = array
            .map_or(NO_ARRAY, |array| NonNull::slice_from_raw_parts(array.cast(), array.len()));
    }

    /// The Keys, for changing, with room for `extra` more. Shared ones are copied first, which adds
    /// a reference to each Key, so this is the last step of an operation that may fail.
    #[inline(always)]
    pub fn edit(&mut self, extra: usize) -> Result<&mut Keys> {
        let is_ready = |keys: &mut Keys| extra <= keys.room() && keys.len() + extra <= MAX_KEYS;
        if !self.sole().is_some_and(is_ready) {
            self.prepare_to_edit(extra)?;
        }
        Ok(self.sole().expect("unshared by now"))
    }

    #[cold]
    fn prepare_to_edit(&mut self, extra: usize) -> Result<()> {
        if extra > MAX_KEYS - self.keys().map_or(0, Keys::len) {
            return Err(Error::TooLarge);
        }
        if self.keys.is_none() || self.is_shared() {
            self.unshare(extra)?;
        }
        Ok(self.sole().map_or(Ok(()), |own| own.reserve(extra))?)
    }

    #[cold]
    fn unshare(&mut self, extra: usize) -> Result<()> {
        let none = Keys::default();
        let copy = Shared::new(self.keys().unwrap_or(&none).copy_with_room(extra)?)?;
        *self = Storage { keys: Some(copy), array: NO_ARRAY };
        Ok(())
    }
}

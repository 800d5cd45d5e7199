//! The memory of Keys, and its invariants. Nothing outside this folder touches it.
//!
//! A [`Key`] is to an [`OwnedKey`] as a `T` is to an `Rc<T>`: it has many holders, never moves, and is
//! only ever seen through `&Key`. Its name, value and metadata are lent for as long as an [`Access`]
//! is borrowed, and change only when that is borrowed mutably.
//!
//! A new Key is one allocation with its name and a small value (`block.rs`). A copy shares both, and
//! costs only the fields below.
#![allow(unsafe_code)]

mod block;
mod compare;
mod form;
mod handles;
mod memo;
mod name;
mod pinned;
mod refs;
mod value;

pub use handles::{KeyAddress, OwnedKey, OwnedSet, Retained};
pub use name::SharedName;
pub use refs::MAX_REFS;
pub use value::{MAX_VALUE_SIZE, SharedValue};

use super::locks::Locks;
use crate::model::Result;
use crate::model::access::{Access, AccessCell};
use crate::model::keyset::{KeySet, SetState};
use crate::model::name::canonical::Edit;
use core::cell::{Cell, UnsafeCell};
use core::ffi::CStr;
use core::mem::{ManuallyDrop, replace};
use core::ptr::{self, NonNull};
use core::sync::atomic::{AtomicU16, AtomicU32};
use value::Value;

/// A name with a value and metadata. `pinned.rs` asserts the offsets that outside code relies on.
#[repr(C)]
pub struct Key {
    /// With `value_offset`, a `SharedValue` that the Key owns.
    value: Cell<Option<NonNull<Value>>>,
    /// Written like an `AccessCell`. Comparisons read it without an `Access`, as they lend nothing.
    name: UnsafeCell<SharedName>,
    meta: AccessCell<Option<OwnedSet>>,
    refs: AtomicU16,
    locks: Cell<Locks>,
    value_offset: Cell<u8>,
    excess_refs: AtomicU32,
}

impl Key {
    /// Whether both are one Key.
    #[inline(always)]
    pub fn is(&self, other: &Key) -> bool {
        ptr::eq(self, other)
    }

    /// The locks that are set.
    #[inline]
    pub fn locks(&self) -> Locks {
        self.locks.get().and(Locks::ALL)
    }

    /// Sets `locks`. A Key that has them is not written, since another thread may share it.
    #[inline]
    pub fn lock(&self, locks: Locks) {
        if self.locks().and(locks) != locks {
            self.locks.set(self.locks().or(locks));
        }
    }

    /// Removes all locks.
    pub fn unlock(&self) {
        self.locks.set(Locks::NONE);
    }

    /// # Safety
    /// The name is not replaced or edited while the result is in use.
    #[inline(always)]
    unsafe fn name_unchecked(&self) -> &SharedName {
        // SAFETY: the caller rules out a writer.
        unsafe { &*self.name.get() }
    }

    #[inline(always)]
    pub fn shared_name<'a>(&'a self, _: &'a Access) -> &'a SharedName {
        // SAFETY: a writer would have to borrow the `Access` mutably.
        unsafe { self.name_unchecked() }
    }

    /// Runs `change` on the name, and notes in the Key's own block if that is no longer it.
    #[inline(always)]
    fn change_name<T>(&self, _: &mut Access, change: impl FnOnce(&mut SharedName) -> T) -> T {
        // SAFETY: nothing that was lent is left, and neither caller compares Keys meanwhile.
        let name = unsafe { &mut *self.name.get() };
        let own = Some(name.0).filter(|block| ptr::eq(block.0.as_ptr().cast(), self));
        let result = change(name);
        if let Some(own) = own.filter(|&own| own != name.0) {
            // SAFETY: the Key is an owner of its own block.
            let head = unsafe { own.head() };
            head.set_form(head.form().disowned());
        }
        result
    }

    /// Takes `name`, whatever the locks.
    #[inline]
    pub fn set_name(&self, name: SharedName, access: &mut Access) {
        self.change_name(access, |own| *own = name);
    }

    /// Applies an `edit` of the present name, whatever the locks.
    pub fn edit_name(&self, edit: &Edit, access: &mut Access) -> Result<()> {
        self.change_name(access, |name| name.edit(edit))
    }

    /// The Key's own share of its value, which must not be dropped while the Key has it.
    #[inline(always)]
    fn own_value(&self) -> Option<ManuallyDrop<SharedValue>> {
        let (value, offset) = (self.value.get()?, self.value_offset.get());
        Some(ManuallyDrop::new(SharedValue { value, offset }))
    }

    /// Whether a value was ever set. Elektra's diff tells that from an empty value.
    pub fn has_value(&self) -> bool {
        self.value.get().is_some()
    }

    /// The value, for a copy.
    #[inline]
    pub fn share_value(&self) -> Option<SharedValue> {
        self.own_value().as_deref().cloned()
    }

    /// Takes `value`, whatever the locks.
    #[inline]
    pub fn set_value(&self, value: Option<SharedValue>, _: &mut Access) {
        drop(self.replace_value(value));
    }

    #[inline(always)]
    fn replace_value(&self, value: Option<SharedValue>) -> Option<SharedValue> {
        let (old, new) = (self.own_value(), value.map(ManuallyDrop::new));
        self.value.set(new.as_ref().map(|new| new.value));
        self.value_offset.set(new.map_or(0, |new| new.offset));
        old.map(ManuallyDrop::into_inner)
    }

    /// The value's bytes, which C may write, and which a NUL follows. `None` if there are none.
    #[inline]
    pub fn value_ptr(&self) -> Option<NonNull<[u8]>> {
        // SAFETY: the Key is an owner of the value.
        let value = unsafe { self.value.get()?.as_ref() };
        Some(NonNull::slice_from_raw_parts(NonNull::new(value.bytes)?, value.size))
    }

    /// The value's bytes.
    #[inline]
    pub fn value<'a>(&'a self, _: &'a Access) -> &'a [u8] {
        // SAFETY: they stay until the value is set, which would borrow the `Access` mutably.
        self.value_ptr().map_or(&[], |bytes| unsafe { bytes.as_ref() })
    }

    /// The value's bytes up to the first NUL, which may be the uncounted one.
    pub fn string<'a>(&'a self, _: &'a Access) -> &'a CStr {
        // SAFETY: a NUL follows the bytes, and they stay as those of `value` do.
        self.value_ptr().map_or(c"", |bytes| unsafe { CStr::from_ptr(bytes.as_ptr().cast()) })
    }

    /// The set of the metadata, if it has been made.
    #[inline(always)]
    pub fn meta_set<'a>(&'a self, access: &'a Access) -> Option<&'a OwnedSet> {
        self.meta.read(access).as_ref()
    }

    /// That set, to be changed whatever the locks.
    #[inline(always)]
    pub(super) fn meta_mut<'a>(&'a self, access: &'a mut Access) -> Option<&'a mut SetState> {
        let set = self.meta_set(access)?.as_ptr();
        // SAFETY: the set stays until it is replaced, which would borrow the `Access` too.
        Some(unsafe { &*set }.state_mut(access))
    }

    /// Takes `meta`, whatever the locks, and returns the old set.
    #[inline]
    pub fn replace_meta(&self, meta: Option<Box<KeySet>>, access: &mut Access) -> Option<OwnedSet> {
        replace(self.meta.write(access), meta.map(OwnedSet::from))
    }
}

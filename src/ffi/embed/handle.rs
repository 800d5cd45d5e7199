//! The host's pointer to an index, which is null, disabled, or owns the index.

use super::index::{HYKS_FOLD, HYKS_SHIFT, hyks_index};
use crate::base::memory::try_box;
use crate::embed::entries::{Case, Entries};
use alloc::boxed::Box;
use core::ffi::{c_int, c_uint};
use core::ptr;

/// No address of an index, so that disabling one needs no memory.
const DISABLED: *mut hyks_index = ptr::without_provenance_mut(1);

#[inline(always)]
fn is_boxed(pointer: *const hyks_index) -> bool {
    pointer.addr() > DISABLED.addr()
}

pub fn are_known(flags: c_uint) -> bool {
    flags & !(HYKS_FOLD | HYKS_SHIFT) == 0
}

pub fn case_of(flags: c_uint) -> Case {
    if flags & HYKS_FOLD == 0 { Case::Exact } else { Case::Folded }
}

/// The entries of an index that is neither null nor disabled.
///
/// # Safety
/// `ix` is the value of a [`Handle`], which nobody changes meanwhile.
#[inline(always)]
pub unsafe fn entries_of<'a>(ix: *const hyks_index) -> Option<&'a Entries> {
    // SAFETY: such a pointer is from a box.
    is_boxed(ix).then(|| unsafe { &(*ix).entries })
}

/// Null, [`DISABLED`], or from a `Box` that it owns.
#[repr(transparent)]
pub struct Handle(*mut hyks_index);

impl Handle {
    /// # Safety
    /// The pointer is null or as a handle left it, and its index is in no other use.
    #[inline(always)]
    pub unsafe fn new(ix: Option<&mut *mut hyks_index>) -> Option<&mut Handle> {
        // SAFETY: the layout is the same, and the caller vouches for the invariant.
        ix.map(|pointer| unsafe { &mut *ptr::from_mut(pointer).cast() })
    }

    pub fn is_null(&self) -> bool {
        self.0.is_null()
    }

    #[inline(always)]
    pub fn index(&mut self) -> Option<&mut hyks_index> {
        // SAFETY: the handle owns its box.
        is_boxed(self.0).then(|| unsafe { &mut *self.0 })
    }

    /// Takes a new index, or is disabled if there is no memory for it.
    #[cold]
    pub fn create(&mut self, entries: Entries, name_offset: Option<u32>) {
        self.replace(try_box(hyks_index { entries, name_offset }).map_or(DISABLED, Box::into_raw));
    }

    /// Runs `change` and returns the status for C. The index is disabled if that fails, or if `flags`
    /// are not its own.
    #[inline(always)]
    pub fn change(
        &mut self,
        flags: c_uint,
        change: impl FnOnce(&mut Entries) -> Option<()>,
    ) -> c_int {
        let entries = self.index().map(|index| &mut index.entries);
        let agreeing =
            entries.filter(|entries| are_known(flags) && entries.case() == case_of(flags));
        agreeing.and_then(change).map_or_else(|| self.disable(), |()| 0)
    }

    /// Returns the status for C.
    pub fn disable(&mut self) -> c_int {
        self.replace(DISABLED);
        -1
    }

    pub fn clear(&mut self) {
        self.replace(ptr::null_mut());
    }

    #[cold]
    #[inline(never)]
    fn replace(&mut self, new: *mut hyks_index) {
        let old = core::mem::replace(&mut self.0, new);
        if is_boxed(old) {
            // SAFETY: the handle owned this box.
            drop(unsafe { Box::from_raw(old) });
        }
    }
}

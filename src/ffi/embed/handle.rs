//! The host's pointer to an index, which is null, disabled, or owns the index.

use crate::base::memory::try_box;
use crate::embed::entries::{Case, Entries};
use alloc::boxed::Box;
use core::ffi::{c_int, c_uint};
use core::ptr;

/// For the calls that create an index: the host compares names without regard to case. The index then
/// agrees with `strcasecmp` and `strncasecmp` in every locale, even if the locale changes. To do so it
/// takes all bytes above 127 for the letter i. It also ignores bit 5 of every other byte, letter or
/// not. Names that differ only in such ways are left to the host's scan.
pub const HYKS_FOLD: c_uint = 1;
/// For `hyks_index_remove`: the host closes the gap, so all higher references move down by one.
pub const HYKS_SHIFT: c_uint = 2;
/// The most entries that `hyks_index_catch_up` and `hyks_index_read_list` leave to the host's scan.
/// Another release may have another number, and works with hosts that were compiled with this one.
pub const HYKS_MAX_UNINDEXED: usize = 48;

/// An index over entries in any order. It maps names to *references*, which are numbers of the
/// host's choice: positions in an array, or addresses. It keeps no string, only 64 bits of each
/// name's hash. All references take the same memory, as long as those from 2^30 up lie in at most 128
/// regions of 2^24. Any further one takes an allocation of its own.
///
/// A host holds a `hyks_index *` that starts as NULL, and ends with `hyks_index_clear`. An index
/// that can no longer be trusted is *disabled*: its memory is released, and every seek sends the
/// host to its full scan until the index is cleared. So a host may ignore every status.
///
/// Any number of threads may call the functions that take a `const hyks_index *` on one index, while
/// none changes it.
#[allow(non_camel_case_types)]
pub struct hyks_index {
    pub(super) entries: Entries,
    /// Where an entry has its name, if they are those of a linked list.
    pub(super) name_offset: Option<u32>,
}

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

/// A `const hyks_index *`: the value of a [`Handle`] that nobody changes during the call.
#[repr(transparent)]
pub struct ConstHandle(*const hyks_index);

impl ConstHandle {
    /// The entries of an index that is neither null nor disabled.
    #[inline(always)]
    pub fn entries(&self) -> Option<&Entries> {
        // SAFETY: such a pointer is from a box.
        is_boxed(self.0).then(|| unsafe { &(*self.0).entries })
    }
}

/// A `hyks_index *`: null, [`DISABLED`], or from a `Box` that it owns. Only C can make either handle,
/// and the header makes it vouch for that.
#[repr(transparent)]
pub struct Handle(*mut hyks_index);

impl Handle {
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

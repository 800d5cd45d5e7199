use super::name_bytes;
use crate::base::{memory::try_box, unlikely};
use crate::embed::entries::{Case, Entries};
use alloc::boxed::Box;
use core::ffi::{c_char, c_int, c_uint};
use core::ptr;

/// For `hyks_index_add`: the host compares names without regard to case. The index then agrees with
/// `strcasecmp` and `strncasecmp` in every locale, even if the locale changes. To do so it takes all
/// bytes above 127 for the letter i. It also ignores bit 5 of every other byte, letter or not. Names
/// that differ only in such ways are left to the host's scan.
pub const HYKS_FOLD: c_uint = 1;
/// For `hyks_index_remove`: the host closes the gap, so all higher references move down by one.
pub const HYKS_SHIFT: c_uint = 2;

/// An index over entries in any order. It maps names to *references*, which are numbers of the
/// host's choice, usually positions in an array. It keeps no string, only 64 bits of each name's hash.
/// A reference of 2^31 or more takes an allocation of its own.
///
/// A host holds a `hyks_index *` that starts as NULL, and ends with `hyks_index_clear`. An index
/// that can no longer be trusted is *disabled*: its memory is released, and every seek sends the
/// host to its full scan until the index is cleared. So a host may ignore every status.
///
/// Any number of threads may call `hyks_index_seek` and `hyks_index_count` on one index, while none
/// changes it.
#[allow(non_camel_case_types)]
pub struct hyks_index(Entries);

/// A handle is null, this, or from a `Box`. Disabling an index thus needs no memory.
const DISABLED: *mut hyks_index = ptr::without_provenance_mut(1);

#[inline(always)]
fn is_boxed(handle: *const hyks_index) -> bool {
    handle.addr() > DISABLED.addr()
}

/// # Safety
/// `handle` is a handle whose index is in no other use.
#[cold]
unsafe fn replace(handle: &mut *mut hyks_index, new: *mut hyks_index) {
    let old = core::mem::replace(handle, new);
    if is_boxed(old) {
        // SAFETY: such a handle owns its box.
        drop(unsafe { Box::from_raw(old) });
    }
}

#[cold]
fn create(case: Case) -> *mut hyks_index {
    try_box(hyks_index(Entries::new(case))).map_or(DISABLED, Box::into_raw)
}

/// Notes that the entry `ref` is called `name`, and creates the index if `*ix` is NULL. Names may
/// repeat, and references may come in any order. `flags` is 0 or `HYKS_FOLD`, the same for every
/// entry until the index is cleared; `HYKS_SHIFT` is ignored. Takes constant time on average, and a
/// step for each duplicate of the name that has a higher reference.
///
/// Returns 0, or -1 if the entry was not added:
///
/// - If `ix` or `name` is NULL, nothing changes. An entry without a name needs no call.
/// - If memory is short, the folding differs from that of the first entry, a flag is unknown, or
///   `ref` is near `SIZE_MAX / 2` or above, the index is disabled. It may have been so before.
///
/// # Safety
/// `ix` is NULL or points to the host's pointer. `name` is NULL or has `len` readable bytes, which
/// may include NULs; or `len` is `HYKS_Z` and `name` is a string. It is not kept.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_index_add(
    ix: Option<&mut *mut hyks_index>,
    name: *const c_char,
    len: usize,
    r#ref: usize,
    flags: c_uint,
) -> c_int {
    // SAFETY: the caller vouches for the name.
    let (Some(handle), Some(name)) = (ix, unsafe { name_bytes(name, len) }) else { return -1 };
    let case = if flags & HYKS_FOLD == 0 { Case::Exact } else { Case::Folded };
    if handle.is_null() {
        *handle = create(case);
    }
    if is_boxed(*handle) && flags & !(HYKS_FOLD | HYKS_SHIFT) == 0 {
        // SAFETY: the handle owns its box, which the caller keeps from other threads.
        let entries = unsafe { &mut (**handle).0 };
        if entries.case() == case && entries.add(case.hash(name), r#ref).is_ok() {
            return 0;
        }
    }
    // SAFETY: as above.
    unsafe { replace(handle, DISABLED) };
    -1
}

/// Returns where to start a scan of the references from `first` up to, but without, `end`. No entry
/// before that has this name. It is
///
/// - the lowest reference whose name has the same hash, which the host still has to compare;
/// - `end`, if the name is absent from the range. Fewer than one absent name in 10^8 is taken for
///   another, which costs the host the rest of its scan;
/// - `first`, if the index cannot tell: `ix` or `name` is NULL, or the index is disabled.
///
/// To find the next duplicate, seek again from the reference after the last one.
///
/// Writes and allocates nothing. Beyond hashing the name it takes constant time at worst, except
/// for a binary search among the duplicates of a name when `first` is past the lowest.
///
/// # Safety
/// `ix` is the host's pointer. `name` and `len` are as for `hyks_index_add`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_index_seek(
    ix: *const hyks_index,
    name: *const c_char,
    len: usize,
    first: usize,
    end: usize,
) -> usize {
    if !is_boxed(ix) {
        unlikely();
        return first;
    }
    // SAFETY: the handle is from a box, and the caller vouches for it and for the name.
    let (entries, Some(name)) = (unsafe { (&(*ix).0, name_bytes(name, len)) }) else {
        unlikely();
        return first;
    };
    entries.seek_name(name, first..end)
}

/// Forgets that the entry `ref` is called `name`. `flags` is 0 or `HYKS_SHIFT`; `HYKS_FOLD` is
/// ignored, since the index knows its folding. The index's memory shrinks with its entries.
///
/// With `HYKS_SHIFT` the higher references move down even if the index has no such entry, so pass a
/// NULL `name` for an entry without one. If an entry has several names, shift with the last.
///
/// On average this takes constant time. Among duplicates it also searches, and moves a word for each
/// that has a higher reference. Shifting adds nothing to that for the highest reference, and
/// otherwise a constant and a small part of the host's own `memmove`, provided that at least one
/// reference in 16 is in the index. If they are sparser, it visits every entry. Short memory does
/// not fail it.
///
/// Returns 0, or -1 if `ix` is NULL or the index has no such entry. An unknown flag disables the
/// index and gives -1.
///
/// # Safety
/// As for `hyks_index_add`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_index_remove(
    ix: Option<&mut *mut hyks_index>,
    name: *const c_char,
    len: usize,
    r#ref: usize,
    flags: c_uint,
) -> c_int {
    let Some(handle) = ix.filter(|handle| is_boxed(**handle)) else { return -1 };
    if flags & !(HYKS_FOLD | HYKS_SHIFT) != 0 {
        // SAFETY: the caller keeps the index from other threads.
        unsafe { replace(handle, DISABLED) };
        return -1;
    }
    // SAFETY: the handle owns its box, and the caller vouches for it and for the name.
    let (entries, name) = unsafe { (&mut (**handle).0, name_bytes(name, len)) };
    let hash = name.map(|name| entries.case().hash(name));
    if entries.remove(hash, r#ref, flags & HYKS_SHIFT != 0) { 0 } else { -1 }
}

/// Returns the number of entries in the index, duplicates included; 0 if it is NULL or disabled.
///
/// # Safety
/// `ix` is the host's pointer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_index_count(ix: *const hyks_index) -> usize {
    // SAFETY: the handle is from a box, and the caller vouches for it.
    if is_boxed(ix) { unsafe { (*ix).0.count() } } else { 0 }
}

/// Frees the index, disabled or not, and sets `*ix` to NULL. A host that keeps its entries must add
/// them all again before it adds any other, since a new index knows only of those that it is given.
///
/// # Safety
/// `ix` is NULL or points to the host's pointer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_index_clear(ix: Option<&mut *mut hyks_index>) {
    if let Some(handle) = ix {
        // SAFETY: the caller keeps the index from other threads.
        unsafe { replace(handle, ptr::null_mut()) };
    }
}

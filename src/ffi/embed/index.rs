use super::handle::{ConstHandle, HYKS_MAX_UNINDEXED, HYKS_SHIFT, Handle, are_known, case_of};
use super::name_bytes;
use crate::base::unlikely;
use crate::embed::entries::Entries;
use core::ffi::{c_char, c_int, c_uint, c_void};

/// Returns the name of the entry `ref` of `host`, or NULL if it has none. `*len` is `HYKS_Z` on entry;
/// set it for a name that does not end at a NUL. The name has to stay valid only until the next
/// callback. The function must return, and may not use the index that calls it.
#[allow(non_camel_case_types)]
pub type hyks_name_at_fn = Option<
    unsafe extern "C" fn(host: *const c_void, r#ref: usize, len: *mut usize) -> *const c_char,
>;

/// Brings the index up to date with an array that has the references 0 to `count` - 1. Call it after
/// appending, or just before a seek where the host may write. `flags` is 0 or `HYKS_FOLD`, the same
/// in every call until the index is cleared.
///
/// Up to `HYKS_MAX_UNINDEXED` entries, `*ix` stays NULL and nothing is allocated or read. Past that,
/// the index reads the names that it has not seen, each once. Entries that are appended later are
/// left to the host's scan until the next call. If `count` has fallen to half of
/// `HYKS_MAX_UNINDEXED`, the index is freed.
///
/// What happens to an entry that may have been read is for the host to report:
///
/// - A removal, with `hyks_index_remove`, whether `*ix` is NULL or not.
/// - A new name for a hole or for another entry, with `hyks_index_add`, but only if `*ix` is not NULL.
///
/// The index starts afresh if `count` is lower than the removals explain, or if another function
/// created it.
///
/// Returns 0, or -1 if `ix` is NULL or the index is disabled. Short memory disables it, and so do a
/// NULL `name_at`, an unknown flag and a change of folding, unless `*ix` stays NULL.
///
/// # Safety
/// `ix` is NULL or points to the host's pointer. `name_at` takes `host` and any reference below `count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_index_catch_up(
    ix: Option<&mut Handle>,
    count: usize,
    name_at: hyks_name_at_fn,
    host: *const c_void,
    flags: c_uint,
) -> c_int {
    let Some(handle) = ix else { return -1 };
    let is_spent =
        |entries: &Entries| count <= HYKS_MAX_UNINDEXED / 2 || !entries.can_catch_up(count);
    if handle.index().is_some_and(|index| is_spent(&index.entries)) {
        handle.clear();
    }
    if handle.is_null() {
        if count <= HYKS_MAX_UNINDEXED {
            return 0;
        }
        handle.create(Entries::unread(case_of(flags)), None);
    }
    handle.change(flags, |entries| {
        let name_at = name_at?;
        let name = |reference| {
            let mut len = usize::MAX;
            // SAFETY: the caller vouches for the function, and for the name until its next call.
            unsafe { name_bytes(name_at(host, reference, &mut len), len) }
        };
        entries.catch_up(count, name).ok()
    })
}

/// Notes that the entry `ref` is called `name`. Names may repeat, and references may come in any
/// order. `flags` is 0 or `HYKS_FOLD`, the same for every entry until the index is cleared;
/// `HYKS_SHIFT` is ignored. Takes constant time on average, and a step for each duplicate of the name
/// that has a higher reference.
///
/// If `*ix` is NULL this creates an index, however small the table, which takes every name that it is
/// not given for absent. An index from `hyks_index_catch_up` leaves the entry to that function, if
/// others before it are still unread.
///
/// Returns 0, or -1 if the entry was not added:
///
/// - If `ix` or `name` is NULL, nothing changes. An entry without a name needs no call.
/// - If memory is short, the folding differs from that of the first entry, a flag is unknown, or
///   `ref` is near `SIZE_MAX`, the index is disabled. It may have been so before.
///
/// # Safety
/// `ix` is NULL or points to the host's pointer. `name` is NULL or has `len` readable bytes, which
/// may include NULs; or `len` is `HYKS_Z` and `name` is a string. It is not kept.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_index_add(
    ix: Option<&mut Handle>,
    name: *const c_char,
    len: usize,
    r#ref: usize,
    flags: c_uint,
) -> c_int {
    // SAFETY: the caller vouches for the name.
    let (Some(handle), Some(name)) = (ix, unsafe { name_bytes(name, len) }) else {
        return -1;
    };
    if handle.is_null() {
        handle.create(Entries::new(case_of(flags)), None);
    }
    handle.change(flags, |entries| entries.add(name, r#ref).ok())
}

/// Returns where to start a scan of the references from `first` up to, but without, `end`. No entry
/// before that has this name. It is
///
/// - the lowest reference whose name has the same hash, which the host still has to compare;
/// - `end`, if the name is absent from the range. Fewer than one absent name in 10^8 is taken for
///   another, which costs the host the rest of its scan;
/// - the first reference in the range that `hyks_index_catch_up` has yet to read, if that is lower;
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
    ix: ConstHandle,
    name: *const c_char,
    len: usize,
    first: usize,
    end: usize,
) -> usize {
    // SAFETY: the caller vouches for the name.
    let known = ix.entries().and_then(|entries| Some((entries, unsafe { name_bytes(name, len) }?)));
    let Some((entries, name)) = known else {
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
/// Returns 0, or -1 if `ix` is NULL or the index has no such entry, which is no fault if
/// `hyks_index_catch_up` has not read it. An unknown flag disables the index and gives -1.
///
/// # Safety
/// As for `hyks_index_add`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_index_remove(
    ix: Option<&mut Handle>,
    name: *const c_char,
    len: usize,
    r#ref: usize,
    flags: c_uint,
) -> c_int {
    let Some(handle) = ix else { return -1 };
    let Some(index) = handle.index() else { return -1 };
    if !are_known(flags) {
        return handle.disable();
    }
    // SAFETY: the caller vouches for the name.
    let name = unsafe { name_bytes(name, len) };
    if index.entries.remove(name, r#ref, flags & HYKS_SHIFT != 0) { 0 } else { -1 }
}

/// Returns the number of entries in the index, duplicates included; 0 if it is NULL or disabled.
///
/// # Safety
/// `ix` is the host's pointer.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_index_count(ix: ConstHandle) -> usize {
    ix.entries().map_or(0, Entries::count)
}

/// Frees the index, disabled or not, and sets `*ix` to NULL. A host that keeps its entries and
/// reports them with `hyks_index_add` must add them all again before it adds any other.
///
/// # Safety
/// `ix` is NULL or points to the host's pointer.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_index_clear(ix: Option<&mut Handle>) {
    if let Some(handle) = ix {
        handle.clear();
    }
}

use super::handle::{ConstHandle, HYKS_MAX_UNINDEXED, Handle, case_of, hyks_index};
use super::name_bytes;
use crate::embed::entries::{Entries, Found};
use core::ffi::{c_char, c_int, c_uint, c_void};
use core::{iter, ptr};

/// The pointer at `offset` in an entry.
///
/// # Safety
/// The entry has one there.
unsafe fn field(entry: *const c_void, offset: usize) -> *const c_void {
    // SAFETY: the caller vouches for it. The host's structure may be packed.
    unsafe { entry.byte_add(offset).cast::<*const c_void>().read_unaligned() }
}

/// The name of an entry, unless either is null.
///
/// # Safety
/// `entry` is null, or has a pointer at `offset` that is null or a C string.
unsafe fn name_of<'a>(entry: *const c_void, offset: usize) -> Option<&'a [u8]> {
    if entry.is_null() {
        return None;
    }
    // SAFETY: the caller vouches for the pointer and its string.
    unsafe { name_bytes(field(entry, offset).cast(), usize::MAX) }
}

/// Indexes the linked list that starts at `head`, in place of any earlier index. Each entry has a
/// pointer to the next one at `next_offset`, NULL in the last, and one to its name at `name_offset`,
/// which is a string or NULL. Its reference is its address. `flags` is 0 or `HYKS_FOLD`.
///
/// For up to `HYKS_MAX_UNINDEXED` entries, `*ix` becomes NULL and nothing is allocated.
///
/// Returns 0, or -1 if `ix` is NULL. Short memory and an unknown flag disable the index, and give -1.
///
/// # Safety
/// `ix` is NULL or points to the host's pointer. `head` is NULL or such a list. The index keeps the
/// addresses, so report each later change with `hyks_index_relink`, or call this again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_index_read_list(
    ix: Option<&mut Handle>,
    head: *const c_void,
    next_offset: usize,
    name_offset: usize,
    flags: c_uint,
) -> c_int {
    let Some(handle) = ix else { return -1 };
    let given = |entry: *const c_void| (!entry.is_null()).then_some(entry);
    // SAFETY: the caller vouches for each link.
    let mut list =
        iter::successors(given(head), |&entry| given(unsafe { field(entry, next_offset) }));
    if list.clone().count() <= HYKS_MAX_UNINDEXED {
        handle.clear();
        return 0;
    }
    handle.create(Entries::new(case_of(flags)), name_offset.try_into().ok());
    handle.change(flags, |entries| {
        // SAFETY: the caller vouches for each name.
        list.try_for_each(|entry| match unsafe { name_of(entry, name_offset) } {
            Some(name) => entries.add(name, entry.expose_provenance()).ok(),
            None => Some(()),
        })
    })
}

/// Notes that the entry `removed` has left a list, and that `added` has joined it, anywhere. Either
/// may be NULL. To rename an entry, report it as removed before the change and as added after it.
/// Takes the time of `hyks_index_remove` and `hyks_index_add`.
///
/// Does nothing if `*ix` is NULL: only `hyks_index_read_list` starts an index.
///
/// Returns 0, or -1 if `ix` is NULL or the index is disabled. It is disabled if memory is short, if it
/// does not have `removed` under its present name, or if `hyks_index_read_list` did not create it.
///
/// # Safety
/// `ix` is NULL or points to the host's pointer. Each entry is NULL or has its name where the others do.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_index_relink(
    ix: Option<&mut Handle>,
    removed: *const c_void,
    added: *const c_void,
) -> c_int {
    let Some(handle) = ix else { return -1 };
    if handle.is_null() {
        return 0;
    }
    let Some(hyks_index { entries, name_offset: Some(offset) }) = handle.index() else {
        return handle.disable();
    };
    // SAFETY: the caller vouches for both entries.
    let [old, new] = [removed, added].map(|entry| unsafe { name_of(entry, *offset as usize) });
    let is_right = (old.is_none() || entries.remove(old, removed.addr(), false))
        && new.is_none_or(|name| entries.add(name, added.expose_provenance()).is_ok());
    if is_right { 0 } else { handle.disable() }
}

/// Returns where to start a scan of a linked list, in an index whose references are the addresses of
/// its entries: from `hyks_index_read_list`, or given to `hyks_index_add`. It is
///
/// - the only entry that can have this name, which the host still has to compare;
/// - NULL, if the name is absent. Fewer than one absent name in 10^8 is taken for another;
/// - `head`, if the host has to scan: the name repeats, `ix` or `name` is NULL, or the index is
///   disabled or from `hyks_index_catch_up`.
///
/// So the host's order decides among duplicates, and may change without a report.
///
/// Writes and allocates nothing, and reads no entry. Beyond hashing the name it takes constant time
/// at worst.
///
/// # Safety
/// `ix` is the host's pointer. `name` and `len` are as for `hyks_index_add`. `head` may be any pointer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_index_find(
    ix: ConstHandle,
    name: *const c_char,
    len: usize,
    head: *mut c_void,
) -> *mut c_void {
    // SAFETY: the caller vouches for the name.
    let found =
        ix.entries().and_then(|entries| Some(entries.find(unsafe { name_bytes(name, len) }?)));
    match found.unwrap_or(Found::Unknown) {
        Found::Only(address) => ptr::with_exposed_provenance_mut(address),
        Found::Absent => ptr::null_mut(),
        Found::Unknown => head,
    }
}

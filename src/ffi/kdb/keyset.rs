//! A KeySet as a whole, and adding and removing Keys.

use super::{NO_COUNT, elektraCursor, give};
use crate::ffi::arguments::{ConstThis, This};
use crate::ffi::guard::{given, guard};
use crate::model::key::{Key, OwnedKey, OwnedSet};
use crate::model::keyset::{KeySet, SetState};
use core::ffi::c_int;
use core::ptr::{NonNull, null_mut};
use libc::ssize_t;

/// Returns a new set of the same Keys, which the caller owns, or NULL. Takes constant time.
///
/// Index: kept. The two share it, even if it is built later, until one is altered.
#[unsafe(no_mangle)]
extern "C" fn ksDup(source: ConstThis<KeySet>) -> Option<Box<KeySet>> {
    source.call(None, |source, access| source.duplicate(access).map(Some))
}

/// Returns a new set, which the caller owns, with a keyDup() of each Key in full, or NULL. Its
/// cursor is on its last Key. It may be used in another thread than `source`.
///
/// Index: kept, and shared as by ksDup().
#[unsafe(no_mangle)]
extern "C" fn ksDeepDup(source: ConstThis<KeySet>) -> Option<Box<KeySet>> {
    source.call(None, |source, access| source.deep_duplicate(access).map(Some))
}

/// Releases the Keys of `dest` and makes it share those of `source`, as ksDup() does. Returns 1,
/// and does nothing if they are one set. With a NULL `source`, it is ksClear() and returns 0.
/// Returns -1 on error.
///
/// Index: `dest` takes over that of `source`. Its own is invalidated, unless the two shared their
/// storage already or both were empty.
#[unsafe(no_mangle)]
extern "C" fn ksCopy(dest: This<KeySet>, source: Option<&KeySet>) -> c_int {
    dest.call(-1, |dest, access| {
        match source {
            Some(source) => dest.assign(source, access),
            None => dest.alter(access, SetState::clear),
        };
        Ok(source.is_some().into())
    })
}

/// Releases all Keys. Returns 0, or -1. The cursor is not rewound.
///
/// Index: invalidated, unless the set was empty.
#[unsafe(no_mangle)]
extern "C" fn ksClear(ks: This<KeySet>) -> c_int {
    ks.call(-1, |ks, access| {
        ks.alter(access, SetState::clear);
        Ok(0)
    })
}

/// Releases all Keys, and the storage. The set is empty and can still be used. Returns 0, or -1.
///
/// Index: invalidated, unless the set was empty.
#[unsafe(no_mangle)]
extern "C" fn ksClose(ks: This<KeySet>) -> c_int {
    ks.call(-1, |ks, access| {
        ks.alter(access, SetState::close);
        Ok(0)
    })
}

/// As ksClose(), but also rewinds the cursor and forgets the references to the set. `ks` must be a
/// set made by this library, not raw memory.
///
/// Index: invalidated, unless the set was empty.
#[unsafe(no_mangle)]
extern "C" fn ksInit(ks: This<KeySet>) -> c_int {
    ks.call(-1, |ks, access| {
        ks.reset(access);
        Ok(0)
    })
}

/// Frees a set that has no references, releases its Keys, and returns 0. If it has some, returns
/// their number and frees nothing. Returns -1 for NULL.
///
/// Index: freed with the last set that shares it.
#[unsafe(no_mangle)]
unsafe extern "C" fn ksDel(ks: Option<NonNull<KeySet>>) -> c_int {
    // SAFETY: the set is live, and the caller gives it up unless it has references.
    guard(-1, || Ok(unsafe { OwnedSet::adopt(given(ks)?) }.refs().into()))
}

/// As keyIncRef(), for the count of the set itself. Index: kept.
#[unsafe(no_mangle)]
extern "C" fn ksIncRef(ks: This<KeySet>) -> u16 {
    ks.call(NO_COUNT, |ks, _| given(ks.add_ref()))
}

/// As keyDecRef(), for the count of the set itself. Index: kept.
#[unsafe(no_mangle)]
extern "C" fn ksDecRef(ks: This<KeySet>) -> u16 {
    ks.call(NO_COUNT, |ks, _| Ok(ks.remove_ref()))
}

/// As keyGetRef(), for the count of the set itself. Index: kept.
#[unsafe(no_mangle)]
extern "C" fn ksGetRef(ks: Option<&KeySet>) -> u16 {
    ks.map_or(NO_COUNT, KeySet::refs)
}

/// Returns the number of Keys, or -1. Index: kept.
#[unsafe(no_mangle)]
extern "C" fn ksGetSize(ks: ConstThis<KeySet>) -> ssize_t {
    ks.call(-1, |ks, access| Ok(ks.state(access).len() as isize))
}

/// Returns the capacity that Elektra would report, or 0 for NULL or a set without storage. It is
/// only a number, and says nothing about the memory in use. Index: kept.
#[unsafe(no_mangle)]
extern "C" fn ksGetAlloc(ks: ConstThis<KeySet>) -> usize {
    ks.call(0, |ks, access| Ok(ks.state(access).capacity()))
}

/// Sets the capacity to `alloc`, but to no less than 15, and returns 1. Returns 0 and leaves it if
/// `alloc` is less than the number of Keys, or is below 15 when the capacity is 15 already. Returns
/// -1 on error. Index: kept.
#[unsafe(no_mangle)]
extern "C" fn ksResize(ks: This<KeySet>, alloc: usize) -> c_int {
    ks.call(-1, |ks, access| ks.alter(access, |set| set.resize(alloc)).map(c_int::from))
}

/// Inserts `key` at its place in the order, references it, locks its name and puts the cursor on
/// it. Another Key of that name is released; if `key` itself is there, nothing happens. Returns the
/// new size, or -1, in which case the caller still owns `key`.
///
/// Index: invalidated if the name is new.
#[unsafe(no_mangle)]
unsafe extern "C" fn ksAppendKey(ks: This<KeySet>, key: Option<NonNull<Key>>) -> ssize_t {
    ks.call_optimised(
        -1,
        #[inline(always)]
        move |ks, access| {
            let key = given(key)?;
            let (_replaced, len) = ks.alter(
                access,
                #[inline(always)]
                |set| {
                    // SAFETY: the Key is live, and once nothing can fail it is the set's to release.
                    let replaced = unsafe { set.entry(key.as_ref())?.put(OwnedKey::from_ptr(key)) };
                    Ok::<_, crate::model::Error>((replaced, set.len()))
                },
            )?;
            Ok(len as isize)
        },
    )
}

/// Adds every Key of `source` as ksAppendKey() does, all or none. `source` keeps its Keys, is still
/// the caller's, and may be `ks`. Returns the new size, or -1.
///
/// Index: invalidated if any name is new.
#[unsafe(no_mangle)]
extern "C" fn ksAppend(ks: This<KeySet>, source: Option<&KeySet>) -> ssize_t {
    ks.call(-1, |ks, access| {
        // The second set may be the first, or be freed when the first changes.
        let added = given(source)?.state(access).storage();
        let _replaced = ks.alter(access, |set| set.append(&added))?;
        Ok(ks.state(access).len() as isize)
    })
}

/// Removes and releases the Keys of `ks` whose names are in `unwanted`, which may be `ks`. Returns
/// their number, or -1. If there were any, the cursor is rewound.
///
/// Index: invalidated if a Key is removed.
#[unsafe(no_mangle)]
extern "C" fn ksSubtract(ks: This<KeySet>, unwanted: Option<&KeySet>) -> ssize_t {
    ks.call(-1, |ks, access| {
        let unwanted = given(unwanted)?.state(access).storage();
        Ok(ks.alter(access, |set| set.subtract(&unwanted))?.len() as isize)
    })
}

/// Removes the last Key and returns it without the set's reference: the caller calls keyDel().
/// Returns NULL if the set is empty, or on error.
///
/// Index: invalidated if a Key is removed.
#[unsafe(no_mangle)]
extern "C" fn ksPop(ks: This<KeySet>) -> *mut Key {
    ks.call(null_mut(), |ks, access| ks.alter(access, SetState::pop).map(give))
}

/// Removes the Key at `position`, rewinds the cursor, and returns the Key without the set's
/// reference: the caller calls keyDel(). Returns NULL if there is no such Key, or on error.
///
/// Index: invalidated if a Key is removed.
#[unsafe(no_mangle)]
extern "C" fn elektraKsPopAtCursor(ks: This<KeySet>, position: elektraCursor) -> *mut Key {
    ks.call(null_mut(), |ks, access| {
        let position = given(position.try_into().ok())?;
        ks.alter(access, |set| set.pop_at(position)).map(give)
    })
}

/// Closes a gap: the Keys from position `from` on slide down to `to`. Returns how many slid, or -1.
/// `to` must not exceed `from`. The Keys that were in the gap are not released; the set's
/// references on them pass to the caller. This exists for Elektra's tests.
///
/// Index: invalidated if the gap held Keys.
#[unsafe(no_mangle)]
extern "C" fn ksCopyInternal(ks: This<KeySet>, to: usize, from: usize) -> ssize_t {
    ks.call(-1, |ks, access| Ok(ks.alter(access, |set| set.close_gap(to, from))? as isize))
}

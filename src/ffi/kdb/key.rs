//! A Key as a whole: copying, clearing, references and locks.

use super::{LOCK_SHIFT, NO_COUNT, elektraCopyFlags, elektraLockFlags, locks_in};
use crate::ffi::arguments::This;
use crate::ffi::guard::{given, guard};
use crate::model::key::{Aspects, Key, Locks, MAX_REFS, OwnedKey};
use core::ffi::c_int;
use core::ptr::NonNull;

const KEY_CP_NAME: elektraCopyFlags = 1;
const KEY_CP_STRING: elektraCopyFlags = 2;
const KEY_CP_VALUE: elektraCopyFlags = 4;
const KEY_CP_META: elektraCopyFlags = 8;

/// Copies what `flags` selects from `source` to `dest`, and returns `dest`. Locks and references
/// are not copied. The two Keys share the bytes of a copied name or value, yet renaming or setting
/// one never affects the other. Copying a Key to itself has no effect.
///
///     KEY_CP_NAME     the name; `/` if `source` is NULL
///     KEY_CP_VALUE    the bytes; none if `source` is NULL. A binary value makes `dest` binary
///                     unless its metadata is locked; a string leaves the type of `dest` alone
///     KEY_CP_STRING   the bytes, disregarding a value lock; no effect if `source` is NULL
///     KEY_CP_META     all metadata, replacing that of `dest`; none if `source` is NULL. The two
///                     Keys then share their meta Keys
///
/// Returns NULL if `dest` is NULL, if a lock of `dest` forbids KEY_CP_NAME, KEY_CP_VALUE or
/// KEY_CP_META, or if KEY_CP_STRING is combined with KEY_CP_VALUE or with a binary `source`. It can
/// also fail for want of memory, even with a NULL `source`.
#[unsafe(no_mangle)]
extern "C" fn keyCopy(
    dest: This<Key>,
    source: Option<&Key>,
    flags: elektraCopyFlags,
) -> Option<NonNull<Key>> {
    let [name, string, value, meta] =
        [KEY_CP_NAME, KEY_CP_STRING, KEY_CP_VALUE, KEY_CP_META].map(|flag| flags & flag != 0);
    let copied = dest.pointer();
    dest.call(None, |dest, access| {
        dest.copy_from(source, Aspects { name, string, value, meta }, access).map(|()| copied)
    })
}

/// Resets the Key to the name `/` with no value, metadata or locks. Locks do not prevent this, and
/// references remain. Returns 0, or -1.
///
/// Do not clear a Key that is in a set: the set falls out of order, and its answers are then
/// unspecified, though memory-safe.
#[unsafe(no_mangle)]
extern "C" fn keyClear(key: This<Key>) -> c_int {
    key.call(-1, |key, access| {
        key.clear(access);
        Ok(0)
    })
}

/// Frees a Key that has no references, and returns 0. If it has some, returns their number and
/// frees nothing. Returns -1 for NULL.
#[unsafe(no_mangle)]
pub(super) unsafe extern "C" fn keyDel(key: Option<NonNull<Key>>) -> c_int {
    guard(-1, || {
        let key = given(key)?;
        // SAFETY: the Key is live. If nothing holds it, the caller has given it up.
        unsafe {
            let refs = key.as_ref().refs();
            if refs == 0 {
                drop(OwnedKey::adopt(key));
            }
            Ok(refs.into())
        }
    })
}

/// Adds a reference and returns the new count, or UINT16_MAX for NULL or if it is 65534 already.
#[unsafe(no_mangle)]
unsafe extern "C" fn keyIncRef(key: Option<NonNull<Key>>) -> u16 {
    // SAFETY: the Key is live, and the new reference is the caller's.
    key.map_or(NO_COUNT, |key| unsafe {
        if key.as_ref().refs() == MAX_REFS {
            return NO_COUNT;
        }
        core::mem::ManuallyDrop::new(OwnedKey::from_ptr(key)).refs()
    })
}

/// Drops a reference, if there is one, and returns the new count, or UINT16_MAX for NULL. It never
/// frees the Key: follow it with keyDel().
#[unsafe(no_mangle)]
unsafe extern "C" fn keyDecRef(key: Option<NonNull<Key>>) -> u16 {
    // SAFETY: the caller drops a reference of its own, and that frees nothing.
    key.map_or(NO_COUNT, |key| unsafe { OwnedKey::adopt(key) }.disown())
}

/// Returns the number of references (65534 if there are more), or UINT16_MAX for NULL.
#[unsafe(no_mangle)]
extern "C" fn keyGetRef(key: Option<&Key>) -> u16 {
    key.map_or(NO_COUNT, Key::refs)
}

fn flags_of(locks: Locks) -> c_int {
    c_int::from(locks.bits()) << LOCK_SHIFT
}

/// Sets the locks in `what` and returns those among them that are new, or -1. Only keyClear()
/// removes a lock. A Key's name is also locked by entering a set, and stays so when it leaves.
#[unsafe(no_mangle)]
extern "C" fn keyLock(key: This<Key>, what: elektraLockFlags) -> c_int {
    key.call(-1, |key, _| {
        let before = key.locks();
        key.lock(locks_in(what));
        Ok(flags_of(key.locks()) & !flags_of(before))
    })
}

/// Returns the locks in `what` that the Key has, or -1.
#[unsafe(no_mangle)]
extern "C" fn keyIsLocked(key: Option<&Key>, what: elektraLockFlags) -> c_int {
    key.map_or(-1, |key| flags_of(key.locks()) & what)
}

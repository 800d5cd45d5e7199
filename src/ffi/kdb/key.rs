//! A Key as a whole: copying, clearing, references and locks.

use super::{LOCK_SHIFT, NO_COUNT, locks_in};
use crate::ffi::guard::{given, guard};
use crate::model::key::{Aspects, Key, Locks, MAX_REFS};
use core::ffi::{c_int, c_uint};

const KEY_CP_NAME: c_uint = 1;
const KEY_CP_STRING: c_uint = 2;
const KEY_CP_VALUE: c_uint = 4;
const KEY_CP_META: c_uint = 8;

#[unsafe(no_mangle)]
extern "C" fn keyCopy(dest: Option<Key>, source: Option<Key>, flags: c_uint) -> Option<Key> {
    guard(None, || {
        let mut dest = given(dest)?;
        let [name, string, value, meta] =
            [KEY_CP_NAME, KEY_CP_STRING, KEY_CP_VALUE, KEY_CP_META].map(|flag| flags & flag != 0);
        dest.copy_from(source.as_ref(), Aspects { name, string, value, meta })?;
        Ok(Some(dest))
    })
}

#[unsafe(no_mangle)]
extern "C" fn keyClear(key: Option<Key>) -> c_int {
    guard(-1, || {
        given(key)?.clear();
        Ok(0)
    })
}

#[unsafe(no_mangle)]
extern "C" fn keyDel(key: Option<Key>) -> c_int {
    guard(-1, || Ok(delete(given(key)?).into()))
}

/// Frees a Key that C is done with, unless it has references. Returns their number.
pub(super) fn delete(mut key: Key) -> u16 {
    let refs = key.refs();
    if refs == 0 {
        // SAFETY: nothing holds the Key, and the caller has given it up.
        unsafe { key.free() };
    }
    refs
}

#[unsafe(no_mangle)]
extern "C" fn keyIncRef(key: Option<Key>) -> u16 {
    key.filter(|key| key.refs() < MAX_REFS).map_or(NO_COUNT, |key| {
        core::mem::forget(key.hold());
        key.refs()
    })
}

#[unsafe(no_mangle)]
extern "C" fn keyDecRef(key: Option<Key>) -> u16 {
    // SAFETY: the caller drops a reference of its own.
    key.map_or(NO_COUNT, |key| unsafe { key.unhold() })
}

#[unsafe(no_mangle)]
extern "C" fn keyGetRef(key: Option<Key>) -> u16 {
    key.map_or(NO_COUNT, |key| key.refs())
}

fn flags_of(locks: Locks) -> c_int {
    c_int::from(locks.bits()) << LOCK_SHIFT
}

#[unsafe(no_mangle)]
extern "C" fn keyLock(key: Option<Key>, flags: c_int) -> c_int {
    key.map_or(-1, |key| {
        let before = key.locks();
        key.lock(locks_in(flags));
        flags_of(key.locks()) & !flags_of(before)
    })
}

#[unsafe(no_mangle)]
extern "C" fn keyIsLocked(key: Option<Key>, flags: c_int) -> c_int {
    key.map_or(-1, |key| flags_of(key.locks()) & flags)
}

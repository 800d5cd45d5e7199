//! A Key as a whole: copying, clearing, references and locks.

use super::{LOCK_SHIFT, NO_COUNT, locks_in};
use crate::ffi::arguments::This;
use crate::ffi::guard::{given, guard};
use crate::model::key::{Aspects, Key, Locks, MAX_REFS, OwnedKey};
use core::ffi::{c_int, c_uint};
use core::ptr::NonNull;

const KEY_CP_NAME: c_uint = 1;
const KEY_CP_STRING: c_uint = 2;
const KEY_CP_VALUE: c_uint = 4;
const KEY_CP_META: c_uint = 8;

#[unsafe(no_mangle)]
extern "C" fn keyCopy(
    dest: This<Key>,
    source: Option<&Key>,
    flags: c_uint,
) -> Option<NonNull<Key>> {
    let [name, string, value, meta] =
        [KEY_CP_NAME, KEY_CP_STRING, KEY_CP_VALUE, KEY_CP_META].map(|flag| flags & flag != 0);
    let copied = dest.pointer();
    dest.call(None, |dest, access| {
        dest.copy_from(source, Aspects { name, string, value, meta }, access).map(|()| copied)
    })
}

#[unsafe(no_mangle)]
extern "C" fn keyClear(key: This<Key>) -> c_int {
    key.call(-1, |key, access| {
        key.clear(access);
        Ok(0)
    })
}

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

#[unsafe(no_mangle)]
unsafe extern "C" fn keyDecRef(key: Option<NonNull<Key>>) -> u16 {
    // SAFETY: the caller drops a reference of its own, and that frees nothing.
    key.map_or(NO_COUNT, |key| unsafe { OwnedKey::adopt(key) }.disown())
}

#[unsafe(no_mangle)]
extern "C" fn keyGetRef(key: Option<&Key>) -> u16 {
    key.map_or(NO_COUNT, Key::refs)
}

fn flags_of(locks: Locks) -> c_int {
    c_int::from(locks.bits()) << LOCK_SHIFT
}

#[unsafe(no_mangle)]
extern "C" fn keyLock(key: This<Key>, what: c_int) -> c_int {
    key.call(-1, |key, _| {
        let before = key.locks();
        key.lock(locks_in(what));
        Ok(flags_of(key.locks()) & !flags_of(before))
    })
}

#[unsafe(no_mangle)]
extern "C" fn keyIsLocked(key: Option<&Key>, what: c_int) -> c_int {
    key.map_or(-1, |key| flags_of(key.locks()) & what)
}

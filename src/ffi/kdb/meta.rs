//! The metadata of Keys.

use super::lend;
use crate::ffi::arguments::{ConstThis, Str, This};
use crate::ffi::guard::given;
use crate::model::Error;
use crate::model::key::{Key, Locks, meta};
use crate::model::keyset::{KeySet, SetState};
use core::ffi::c_int;
use core::ptr::{null, null_mut};

#[unsafe(no_mangle)]
extern "C" fn keyGetMeta(key: ConstThis<Key>, name: Str) -> *const Key {
    key.call(null(), |key, access| {
        let entries = given(key.meta(access))?;
        Ok(lend(entries.visit(&meta::name(name.bytes(access)?, &mut Vec::new())?)))
    })
}

#[unsafe(no_mangle)]
extern "C" fn keySetMeta(key: This<Key>, name: Str, value: Str) -> isize {
    key.call(-1, |key, access| {
        key.check_unlocked(Locks::META)?;
        let (name, value, mut scratch) = (name.bytes(access)?, value.get(access), Vec::new());
        if value.is_none() && key.meta(access).is_none() {
            return Ok(0);
        }
        let name = meta::name(name, &mut scratch)?;
        let Some(value) = value.map(|value| value.to_bytes_with_nul()) else {
            return key.remove_meta(key.find_meta(&name, access), access).map(|()| 0);
        };
        let size = value.len() as isize;
        key.put_meta(meta::entry(name, value)?, access).map(|()| size)
    })
}

#[unsafe(no_mangle)]
extern "C" fn keyCopyMeta(dest: This<Key>, source: Option<&Key>, name: Str) -> c_int {
    dest.call(-1, |dest, access| {
        let (source, mut scratch) = (given(source)?, Vec::new());
        dest.check_unlocked(Locks::META)?;
        match name.bytes(access).and_then(|name| meta::name(name, &mut scratch)) {
            // Neither Key has an entry of such a name.
            Err(Error::Invalid) => Ok(0),
            name => {
                dest.copy_meta(dest.plan_meta_copy(source, &name?, access), access).map(c_int::from)
            }
        }
    })
}

#[unsafe(no_mangle)]
extern "C" fn keyCopyAllMeta(dest: This<Key>, source: Option<&Key>) -> c_int {
    dest.call(-1, |dest, access| dest.copy_all_meta(given(source)?, access).map(c_int::from))
}

#[unsafe(no_mangle)]
extern "C" fn keyMeta(key: This<Key>) -> *mut KeySet {
    key.call(null_mut(), |key, access| given(key.live_meta(access)?))
}

#[unsafe(no_mangle)]
extern "C" fn keyNextMeta(key: This<Key>) -> *const Key {
    key.call(null(), |key, access| Ok(lend(key.meta(access).and_then(SetState::advance))))
}

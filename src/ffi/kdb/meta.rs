//! The metadata of Keys.

use super::lend;
use crate::ffi::arguments::{ConstThis, Str, This};
use crate::ffi::convert::Text;
use crate::ffi::guard::given;
use crate::model::Error;
use crate::model::key::{Key, Locks, meta};
use crate::model::keyset::{KeySet, SetState};
use core::ffi::c_int;
use core::ptr::{null, null_mut};
use libc::ssize_t;

/// Returns the entry, borrowed, and puts the meta set's cursor on it; keyString() gives its value.
/// Returns NULL if there is no such entry, or `name` is NULL or invalid.
#[unsafe(no_mangle)]
extern "C" fn keyGetMeta(key: ConstThis<Key>, name: Option<Text>) -> *const Key {
    key.call(null(), |key, access| {
        let entries = given(key.meta(access))?;
        Ok(lend(entries.visit(&meta::name(given(name)?.bytes(), &mut Vec::new())?)))
    })
}

/// Stores a copy of `value` in a new entry, which replaces any of that name, and returns the size
/// of `value`. If `value` is NULL, removes the entry if there is one, and returns 0. Returns -1 if
/// the metadata is locked or `name` is NULL or invalid.
#[unsafe(no_mangle)]
extern "C" fn keySetMeta(key: This<Key>, name: Str, value: Str) -> ssize_t {
    key.call(-1, |key, access| {
        key.check_unlocked(Locks::META)?;
        // SAFETY: nothing has changed yet.
        let (name, value) = unsafe { (name.bytes(access)?, value.get(access)) };
        if value.is_none() && key.meta(access).is_none() {
            return Ok(0);
        }
        let mut scratch = Vec::new();
        let name = meta::name(name, &mut scratch)?;
        let Some(value) = value.map(|value| value.to_bytes_with_nul()) else {
            return key.remove_meta(key.find_meta(&name, access), access).map(|()| 0);
        };
        let size = value.len() as isize;
        key.put_meta(meta::entry(name, value)?, access).map(|()| size)
    })
}

/// Makes `dest` agree with `source` on one entry. Returns 1 if they now share it, 0 if neither now
/// has it, or -1 if the metadata of `dest` is locked.
#[unsafe(no_mangle)]
extern "C" fn keyCopyMeta(dest: This<Key>, source: Option<&Key>, name: Str) -> c_int {
    dest.call(-1, |dest, access| {
        let (source, mut scratch) = (given(source)?, Vec::new());
        dest.check_unlocked(Locks::META)?;
        // SAFETY: nothing has changed yet.
        let text = unsafe { name.bytes(access) };
        let name = match text.and_then(|name| meta::name(name, &mut scratch)) {
            // Neither Key has an entry of such a name.
            Err(Error::Invalid) => return Ok(0),
            name => name?,
        };
        match source.get_meta(&name, access).cloned() {
            Some(entry) => dest.put_meta(entry, access).map(|()| 1),
            None => dest.remove_meta(dest.find_meta(&name, access), access).map(|()| 0),
        }
    })
}

/// Shares every entry of `source` with `dest`, whose entries of other names remain. Returns 1, 0 if
/// `source` has none, or -1 if the metadata of `dest` is locked.
#[unsafe(no_mangle)]
extern "C" fn keyCopyAllMeta(dest: This<Key>, source: Option<&Key>) -> c_int {
    dest.call(-1, |dest, access| dest.copy_all_meta(given(source)?, access).map(c_int::from))
}

/// Returns the meta set itself, borrowed and perhaps empty, or NULL. Changing the set changes the
/// Key's metadata, even if that is locked. Never pass it to ksDel().
#[unsafe(no_mangle)]
extern "C" fn keyMeta(key: This<Key>) -> *mut KeySet {
    key.call(null_mut(), |key, access| given(key.live_meta(access)?))
}

/// Calls ksNext() on the meta set: returns the next entry, borrowed, or NULL. Reading or setting
/// metadata, the type included, moves that cursor, so prefer ksAtCursor(keyMeta(key), i).
#[unsafe(no_mangle)]
extern "C" fn keyNextMeta(key: This<Key>) -> *const Key {
    key.call(null(), |key, access| Ok(lend(key.meta(access).and_then(SetState::advance))))
}

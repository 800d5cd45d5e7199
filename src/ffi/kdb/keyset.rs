//! A KeySet as a whole, and adding and removing Keys.

use super::{NO_COUNT, give};
use crate::ffi::guard::{given, guard};
use crate::model::Result;
use crate::model::key::{Header, Key};
use crate::model::keyset::{KeySet, Storage};
use core::ffi::c_int;
use core::ptr::{self, null_mut};

#[unsafe(no_mangle)]
extern "C" fn ksDup(set: Option<&KeySet>) -> Option<Box<KeySet>> {
    guard(None, || given(set)?.duplicate().map(Some))
}

#[unsafe(no_mangle)]
extern "C" fn ksDeepDup(set: Option<&KeySet>) -> Option<Box<KeySet>> {
    guard(None, || given(set)?.deep_duplicate().map(Some))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ksCopy(dest: Option<&mut KeySet>, source: *const KeySet) -> c_int {
    guard(-1, || {
        let dest = given(dest)?;
        if source.is_null() {
            dest.clear();
        } else if !ptr::eq(dest, source) {
            // SAFETY: the caller vouches for the set, and it is not `dest`.
            drop(dest.assign(unsafe { &*source }));
        }
        Ok((!source.is_null()).into())
    })
}

fn empty(set: Option<&mut KeySet>, how: fn(&mut KeySet)) -> c_int {
    guard(-1, || given(set).map(how).map(|()| 0))
}

#[unsafe(no_mangle)]
extern "C" fn ksClear(set: Option<&mut KeySet>) -> c_int {
    empty(set, KeySet::clear)
}

#[unsafe(no_mangle)]
extern "C" fn ksClose(set: Option<&mut KeySet>) -> c_int {
    empty(set, KeySet::close)
}

#[unsafe(no_mangle)]
extern "C" fn ksInit(set: Option<&mut KeySet>) -> c_int {
    empty(set, KeySet::reset)
}

#[unsafe(no_mangle)]
extern "C" fn ksDel(set: Option<Box<KeySet>>) -> c_int {
    guard(-1, || Ok(KeySet::delete(given(set)?).into()))
}

#[unsafe(no_mangle)]
extern "C" fn ksIncRef(set: Option<&mut KeySet>) -> u16 {
    set.and_then(KeySet::add_ref).unwrap_or(NO_COUNT)
}

#[unsafe(no_mangle)]
extern "C" fn ksDecRef(set: Option<&mut KeySet>) -> u16 {
    set.map_or(NO_COUNT, KeySet::remove_ref)
}

#[unsafe(no_mangle)]
extern "C" fn ksGetRef(set: Option<&KeySet>) -> u16 {
    set.map_or(NO_COUNT, KeySet::refs)
}

#[unsafe(no_mangle)]
extern "C" fn ksGetSize(set: Option<&KeySet>) -> isize {
    set.map_or(-1, |set| set.len() as isize)
}

#[unsafe(no_mangle)]
extern "C" fn ksGetAlloc(set: Option<&KeySet>) -> usize {
    set.map_or(0, KeySet::capacity)
}

#[unsafe(no_mangle)]
extern "C" fn ksResize(set: Option<&mut KeySet>, capacity: usize) -> c_int {
    guard(-1, || given(set)?.resize(capacity).map(c_int::from))
}

#[unsafe(no_mangle)]
extern "C" fn ksAppendKey(set: Option<&mut KeySet>, key: Option<Key>) -> isize {
    guard(-1, || {
        let set = given(set)?;
        set.append_key(&given(key)?)?;
        Ok(set.len() as isize)
    })
}

/// The Keys of a second set, which may be the first, or be freed when the first changes.
///
/// # Safety
/// `set` is null or a live set.
unsafe fn keys_of(set: *const KeySet) -> Result<Storage> {
    // SAFETY: the caller vouches for it.
    given(unsafe { set.as_ref() }).map(KeySet::storage)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ksAppend(set: Option<&mut KeySet>, added: *const KeySet) -> isize {
    guard(-1, || {
        let set = given(set)?;
        // SAFETY: the caller vouches for the set.
        set.append(unsafe { keys_of(added) }?)?;
        Ok(set.len() as isize)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ksSubtract(set: Option<&mut KeySet>, unwanted: *const KeySet) -> isize {
    // SAFETY: the caller vouches for the set.
    guard(-1, || Ok(given(set)?.subtract(unsafe { keys_of(unwanted) }?)? as isize))
}

#[unsafe(no_mangle)]
extern "C" fn ksPop(set: Option<&mut KeySet>) -> *mut Header {
    guard(null_mut(), || given(set)?.pop().map(give))
}

#[unsafe(no_mangle)]
extern "C" fn elektraKsPopAtCursor(set: Option<&mut KeySet>, position: isize) -> *mut Header {
    guard(null_mut(), || given(set)?.pop_at(given(position.try_into().ok())?).map(give))
}

#[unsafe(no_mangle)]
extern "C" fn ksCopyInternal(set: Option<&mut KeySet>, to: usize, from: usize) -> isize {
    guard(-1, || Ok(given(set)?.close_gap(to, from)? as isize))
}

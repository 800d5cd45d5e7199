//! A KeySet as a whole, and adding and removing Keys.

use super::{NO_COUNT, give};
use crate::ffi::arguments::{ConstThis, This};
use crate::ffi::guard::{given, guard};
use crate::model::key::{Key, OwnedKey, OwnedSet};
use crate::model::keyset::{KeySet, SetState};
use core::ffi::c_int;
use core::ptr::{NonNull, null_mut};

#[unsafe(no_mangle)]
extern "C" fn ksDup(source: ConstThis<KeySet>) -> Option<Box<KeySet>> {
    source.call(None, |source, access| source.duplicate(access).map(Some))
}

#[unsafe(no_mangle)]
extern "C" fn ksDeepDup(source: ConstThis<KeySet>) -> Option<Box<KeySet>> {
    source.call(None, |source, access| source.deep_duplicate(access).map(Some))
}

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

#[unsafe(no_mangle)]
extern "C" fn ksClear(ks: This<KeySet>) -> c_int {
    ks.call(-1, |ks, access| {
        ks.alter(access, SetState::clear);
        Ok(0)
    })
}

#[unsafe(no_mangle)]
extern "C" fn ksClose(ks: This<KeySet>) -> c_int {
    ks.call(-1, |ks, access| {
        ks.alter(access, SetState::close);
        Ok(0)
    })
}

#[unsafe(no_mangle)]
extern "C" fn ksInit(ks: This<KeySet>) -> c_int {
    ks.call(-1, |ks, access| {
        ks.reset(access);
        Ok(0)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ksDel(ks: Option<NonNull<KeySet>>) -> c_int {
    // SAFETY: the set is live, and the caller gives it up unless it has references.
    guard(-1, || Ok(unsafe { OwnedSet::adopt(given(ks)?) }.refs().into()))
}

#[unsafe(no_mangle)]
extern "C" fn ksIncRef(ks: This<KeySet>) -> u16 {
    ks.call(NO_COUNT, |ks, _| given(ks.add_ref()))
}

#[unsafe(no_mangle)]
extern "C" fn ksDecRef(ks: This<KeySet>) -> u16 {
    ks.call(NO_COUNT, |ks, _| Ok(ks.remove_ref()))
}

#[unsafe(no_mangle)]
extern "C" fn ksGetRef(ks: Option<&KeySet>) -> u16 {
    ks.map_or(NO_COUNT, KeySet::refs)
}

#[unsafe(no_mangle)]
extern "C" fn ksGetSize(ks: ConstThis<KeySet>) -> isize {
    ks.call(-1, |ks, access| Ok(ks.state(access).len() as isize))
}

#[unsafe(no_mangle)]
extern "C" fn ksGetAlloc(ks: ConstThis<KeySet>) -> usize {
    ks.call(0, |ks, access| Ok(ks.state(access).capacity()))
}

#[unsafe(no_mangle)]
extern "C" fn ksResize(ks: This<KeySet>, alloc: usize) -> c_int {
    ks.call(-1, |ks, access| ks.alter(access, |set| set.resize(alloc)).map(c_int::from))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ksAppendKey(ks: This<KeySet>, key: Option<NonNull<Key>>) -> isize {
    ks.call(-1, |ks, access| {
        let key = given(key)?;
        let (_replaced, len) = ks.alter(access, |set| {
            // SAFETY: the Key is live, and once nothing can fail it is the set's to release.
            let replaced = unsafe { set.entry(key.as_ref())?.put(OwnedKey::from_ptr(key)) };
            Ok::<_, crate::model::Error>((replaced, set.len()))
        })?;
        Ok(len as isize)
    })
}

#[unsafe(no_mangle)]
extern "C" fn ksAppend(ks: This<KeySet>, source: Option<&KeySet>) -> isize {
    ks.call(-1, |ks, access| {
        // The second set may be the first, or be freed when the first changes.
        let added = given(source)?.state(access).storage();
        let _replaced = ks.alter(access, |set| set.append(&added))?;
        Ok(ks.state(access).len() as isize)
    })
}

#[unsafe(no_mangle)]
extern "C" fn ksSubtract(ks: This<KeySet>, unwanted: Option<&KeySet>) -> isize {
    ks.call(-1, |ks, access| {
        let unwanted = given(unwanted)?.state(access).storage();
        Ok(ks.alter(access, |set| set.subtract(&unwanted))?.len() as isize)
    })
}

#[unsafe(no_mangle)]
extern "C" fn ksPop(ks: This<KeySet>) -> *mut Key {
    ks.call(null_mut(), |ks, access| ks.alter(access, SetState::pop).map(give))
}

#[unsafe(no_mangle)]
extern "C" fn elektraKsPopAtCursor(ks: This<KeySet>, position: isize) -> *mut Key {
    ks.call(null_mut(), |ks, access| {
        let position = given(position.try_into().ok())?;
        ks.alter(access, |set| set.pop_at(position)).map(give)
    })
}

#[unsafe(no_mangle)]
extern "C" fn ksCopyInternal(ks: This<KeySet>, to: usize, from: usize) -> isize {
    ks.call(-1, |ks, access| Ok(ks.alter(access, |set| set.close_gap(to, from))? as isize))
}

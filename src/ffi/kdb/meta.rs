//! The metadata of Keys.

use super::lend;
use crate::ffi::convert::Text;
use crate::ffi::guard::{given, guard};
use crate::model::key::{Header, Key, Locks, Meta};
use crate::model::keyset::KeySet;
use crate::model::{Error, Result};
use core::ffi::c_int;
use core::ptr::null_mut;

#[unsafe(no_mangle)]
extern "C" fn keyGetMeta(key: Option<Key>, name: Option<Text>) -> *mut Header {
    guard(null_mut(), || {
        let key = given(key.filter(|key| key.meta().set().is_some()))?;
        Ok(lend(key.meta().get(Meta::name(given(name)?.bytes(), &mut Vec::new())?)))
    })
}

/// Sets or removes an entry, and returns the size of its value.
pub(super) fn assign(meta: &mut Meta, name: Text, value: Option<Text>) -> Result<isize> {
    if value.is_none() && meta.set().is_none() {
        return Ok(0);
    }
    let mut scratch = Vec::new();
    let name = Meta::name(name.bytes(), &mut scratch)?;
    let Some(value) = value.map(Text::with_nul) else { return meta.remove([name]).map(|()| 0) };
    meta.put(&*Meta::entry(name, value)?)?;
    Ok(value.len() as isize)
}

#[unsafe(no_mangle)]
extern "C" fn keySetMeta(key: Option<Key>, name: Option<Text>, value: Option<Text>) -> isize {
    guard(-1, || assign(given(key)?.unlocked_meta()?, given(name)?, value))
}

#[unsafe(no_mangle)]
extern "C" fn keyCopyMeta(dest: Option<Key>, source: Option<Key>, name: Option<Text>) -> c_int {
    guard(-1, || {
        let (mut dest, source, mut scratch) = (given(dest)?, given(source)?, Vec::new());
        dest.check_unlocked(Locks::META)?;
        match given(name).and_then(|name| Meta::name(name.bytes(), &mut scratch)) {
            // Neither Key has an entry of such a name.
            Err(Error::Invalid) => Ok(0),
            name => dest.copy_meta(&source, name?).map(c_int::from),
        }
    })
}

#[unsafe(no_mangle)]
extern "C" fn keyCopyAllMeta(dest: Option<Key>, source: Option<Key>) -> c_int {
    guard(-1, || given(dest)?.copy_all_meta(&given(source)?).map(c_int::from))
}

#[unsafe(no_mangle)]
extern "C" fn keyMeta(key: Option<Key>) -> *mut KeySet {
    guard(null_mut(), || Ok(given(key)?.meta_mut().live()?))
}

#[unsafe(no_mangle)]
extern "C" fn keyNextMeta(key: Option<Key>) -> *mut Header {
    guard(null_mut(), || Ok(lend(given(key)?.meta().set().and_then(KeySet::advance))))
}

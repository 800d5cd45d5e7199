//! Lookups. Each export tries the short cut inline, and keeps the lookup proper out of its way.

use super::key::keyDel;
use crate::ffi::arguments::{ConstThis, Str, This};
use crate::ffi::guard::given;
use crate::model::Result;
use crate::model::access::Access;
use crate::model::key::{Key, OwnedKey, Retained};
use crate::model::keyset::{FunctionAddress, KeySet, Sought, Spelling};
use crate::model::name::{HashedName, Name};
use crate::model::options::Options;
use core::ptr::{self, NonNull, null_mut};

#[unsafe(no_mangle)]
extern "C" fn ksSearch(ks: ConstThis<KeySet>, key: Option<&Key>) -> isize {
    ks.call(-1, |ks, access| {
        let key = given(key)?;
        Ok(match ks.state(access).keys().map(|keys| keys.search(key)) {
            Some(Ok(position)) => position as isize,
            Some(Err(vacancy)) => -1 - vacancy.position as isize,
            None => -1,
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn ksLookupByName(ks: This<KeySet>, name: Str, options: Options) -> *mut Key {
    ks.call(null_mut(), |ks, access| {
        if options == Options::NONE
            && let Some(found) = ks.try_shortcut(&name, access)
        {
            return Ok(found);
        }
        lookup_text(ks, name, options, access)
    })
}

#[inline(never)]
fn lookup_text(ks: &KeySet, name: Str, options: Options, access: &mut Access) -> Result<*mut Key> {
    if ks.state(access).is_empty() {
        return Ok(null_mut());
    }
    if options.has(Options::SPEC) {
        let key = name.to_key(access)?;
        return steered_lookup(ks, &Retained::new(key.clone()), options, access);
    }
    Ok(ks.lookup(&name, options, OwnedKey::as_ptr, access)?.unwrap_or(null_mut()))
}

impl Sought for Str {
    #[inline(always)]
    fn name<'a>(&'a self, scratch: &'a mut Vec<u8>, access: &'a Access) -> Result<HashedName<'a>> {
        Ok(Name::parse(self.bytes(access)?, scratch)?.hashed())
    }

    #[inline(always)]
    fn spelling<'a>(&'a self, access: &'a Access) -> Option<Spelling<'a>> {
        Spelling::of_text(self.get(access)?.to_bytes())
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn ksLookup(
    ks: This<KeySet>,
    key: Option<NonNull<Key>>,
    options: Options,
) -> *mut Key {
    ks.call(null_mut(), |ks, access| {
        let key = given(key)?;
        // SAFETY: the Key is live.
        unsafe {
            if options == Options::NONE
                && let Some(found) = ks.try_shortcut(key.as_ref(), access)
            {
                return Ok(found);
            }
            lookup_key(ks, key, options, access)
        }
    })
}

/// # Safety
/// `key` is live, and with `KDB_O_DEL` the caller gives it up.
#[inline(never)]
unsafe fn lookup_key(
    ks: &KeySet,
    key: NonNull<Key>,
    options: Options,
    access: &mut Access,
) -> Result<*mut Key> {
    // SAFETY: the caller vouches for the Key, and a `Retained` never frees it.
    unsafe {
        let found = if key.as_ref().steers_lookup(options, access) {
            steered_lookup(ks, &Retained::new(OwnedKey::from_ptr(key)), options, access)
        } else {
            let found = ks.lookup(key.as_ref(), options, OwnedKey::as_ptr, access);
            found.map(|found| found.unwrap_or(null_mut()))
        };
        if options.has(Options::DELETE) && found != Ok(key.as_ptr()) {
            keyDel(Some(key));
        }
        found
    }
}

#[cold]
fn steered_lookup(
    ks: &KeySet,
    key: &Retained,
    options: Options,
    access: &mut Access,
) -> Result<*mut Key> {
    Ok(ks.steered_lookup(key, options, call_back, access)?.map_or(null_mut(), |key| key.as_ptr()))
}

fn call_back(
    function: FunctionAddress,
    ks: &KeySet,
    key: &Retained,
    found: Option<Retained>,
    options: Options,
    _: &mut Access,
) -> Option<Retained> {
    type Function = extern "C" fn(&KeySet, *mut Key, *mut Key, Options) -> Option<NonNull<Key>>;
    let found = found.map_or(null_mut(), |found| found.as_ptr());
    // SAFETY: the caller of the lookup stored a function of this type in the search Key, and that returns
    // a live Key or NULL.
    unsafe {
        let function = ptr::with_exposed_provenance::<()>(function.get());
        let function = core::mem::transmute::<*const (), Function>(function);
        Some(Retained::new(OwnedKey::from_ptr(function(ks, key.as_ptr(), found, options)?)))
    }
}

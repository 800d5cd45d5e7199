//! Lookups. Each export tries the fastest route inline, and keeps the others out of its way.

use super::key::delete;
#[cfg(all(target_arch = "x86_64", not(miri)))]
use crate::base::scan::Avx2;
use crate::base::scan::{Baseline, Inlined};
use crate::base::unlikely;
use crate::ffi::convert::Text;
use crate::ffi::guard::{given, guard};
use crate::model::Result;
use crate::model::key::{Header, Held, Key};
use crate::model::keyset::{Answer, Asked, KeySet, Options, Outcome};
use crate::model::name::Name;
use core::ptr::{self, null_mut};

#[unsafe(no_mangle)]
extern "C" fn ksSearch(set: Option<&KeySet>, key: Option<Key>) -> isize {
    guard(-1, || {
        let key = given(key)?;
        let place = given(set)?.keys().map_or(Err(0), |keys| keys.search(&key.name()));
        Ok(place.map_or_else(|position| -1 - position as isize, |position| position as isize))
    })
}

#[unsafe(no_mangle)]
extern "C" fn ksLookup(
    set: Option<&mut KeySet>,
    key: Option<Key>,
    options: Options,
) -> *mut Header {
    let (Some(set), Some(key)) = (set, key) else { return null_mut() };
    if options == Options::NONE && set.is_hashing() && key.meta().set().is_none() {
        return guard(null_mut(), || Ok(find_key(set, key)));
    }
    unlikely();
    lookup_key(set, key, options)
}

#[inline(always)]
fn find_key(set: &mut KeySet, key: Key) -> *mut Header {
    #[inline(never)]
    fn find_parsed(set: &mut KeySet, key: Key) -> *mut Header {
        // SAFETY: the caller keeps the Key alive, and a lookup without options deletes none.
        set.find_parsed(key.name(), unsafe { key.alias() })
    }
    #[inline(always)]
    fn find(set: &mut KeySet, key: Key, scans: impl Inlined) -> *mut Header {
        if let Some(found) = set.hit_for(&key, scans) {
            return found;
        }
        unlikely();
        find_parsed(set, key)
    }
    #[inline(never)]
    fn find_anywhere(set: &mut KeySet, key: Key) -> *mut Header {
        find(set, key, Baseline)
    }
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    if let Some(avx2) = Avx2::get() {
        return avx2.run(
            #[inline(always)]
            move || find(set, key, avx2),
        );
    }
    find_anywhere(set, key)
}

impl Asked for Key {
    const IS_KEY: bool = true;

    #[inline(always)]
    fn slowly(self, set: &mut KeySet) -> *mut Header {
        unlikely();
        lookup_key(set, self, Options::NONE)
    }
}

/// This and [`lookup_text`] are `extern "C"` and so cannot unwind, which makes a call a mere jump.
#[inline(never)]
extern "C" fn lookup_key(set: &mut KeySet, key: Key, options: Options) -> *mut Header {
    if key.meta().set().is_none() && !options.has(Options::DELETE) {
        match guard(Outcome::Absent, || set.lookup_name(&key.name(), options)) {
            Outcome::Found(found) => return found,
            Outcome::Absent => return null_mut(),
            Outcome::Undecided => return lookup_any_key(set, key, options, false),
        }
    }
    let is_mere_name = guard(false, || Ok(key.is_mere_name()));
    lookup_any_key(set, key, options, is_mere_name)
}

#[inline(never)]
fn lookup_any_key(set: &mut KeySet, mut key: Key, options: Options, try_name: bool) -> *mut Header {
    guard(null_mut(), || {
        // If the Key is in the set, the lookup may release it before it is deleted.
        let held = (options.has(Options::DELETE) && key.refs() > 0).then(|| key.hold());
        let quick =
            if try_name { set.lookup_name(&key.name(), options) } else { Ok(Outcome::Undecided) };
        let found = finish(quick, || lookup(set, &mut key, options));
        held.map(Held::into_ptr);
        if options.has(Options::DELETE) && found != Ok(key.as_ptr()) {
            delete(key);
        }
        found
    })
}

#[unsafe(no_mangle)]
extern "C" fn ksLookupByName(
    set: Option<&mut KeySet>,
    name: Option<Text>,
    options: Options,
) -> *mut Header {
    let (Some(set), Some(name)) = (set, name) else { return null_mut() };
    if options == Options::NONE && set.is_hashing() {
        return guard(null_mut(), || Ok(find_text(set, name)));
    }
    unlikely();
    lookup_text(set, name, options)
}

#[inline(always)]
fn find_text(set: &mut KeySet, text: Text) -> *mut Header {
    #[inline(never)]
    fn find_anywhere(set: &mut KeySet, text: Text) -> *mut Header {
        set.find_text(text.bytes(), text, Baseline)
    }
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    if let Some(avx2) = Avx2::get() {
        return avx2.run(
            #[inline(always)]
            move || set.find_text(text.bytes(), text, avx2),
        );
    }
    find_anywhere(set, text)
}

impl Asked for Text<'_> {
    const IS_KEY: bool = false;

    #[inline(always)]
    fn slowly(self, set: &mut KeySet) -> *mut Header {
        unlikely();
        lookup_text(set, self, Options::NONE)
    }
}

#[inline(never)]
extern "C" fn lookup_text(set: &mut KeySet, text: Text, options: Options) -> *mut Header {
    guard(null_mut(), || {
        if set.is_empty() {
            return Ok(null_mut());
        }
        let mut scratch = Vec::new();
        let name = Name::parse(text.bytes(), &mut scratch)?;
        finish(set.lookup_name(&name, options), || {
            lookup(set, &mut *Held::new(name, None)?, options)
        })
    })
}

#[inline(always)]
fn finish(
    quick: Result<Outcome<*mut Header>>,
    slow: impl FnOnce() -> Result<*mut Header>,
) -> Result<*mut Header> {
    match quick? {
        Outcome::Found(found) => Ok(found),
        Outcome::Absent => Ok(null_mut()),
        Outcome::Undecided => slow(),
    }
}

fn lookup(set: &mut KeySet, key: &mut Key, options: Options) -> Result<*mut Header> {
    Ok(set.lookup(key, options, call_back)?.map_or(null_mut(), Answer::into_ptr))
}

fn call_back(
    address: usize,
    set: &mut KeySet,
    key: &Key,
    found: Option<Answer>,
    options: Options,
) -> Option<Answer> {
    type Function = extern "C" fn(&mut KeySet, *mut Header, *mut Header, Options) -> Option<Key>;
    // SAFETY: the caller of the lookup stored a function of this type in the search Key.
    let function = unsafe {
        core::mem::transmute::<*const (), Function>(ptr::with_exposed_provenance(address))
    };
    let answer = function(set, key.as_ptr(), found.map_or(null_mut(), Answer::into_ptr), options)?;
    Some(Answer::new(answer.hold()))
}

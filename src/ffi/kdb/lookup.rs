//! Lookups. Each export tries the fastest route inline, and keeps the others out of its way.

use super::key::delete;
use crate::base::scan::{self, Inlined};
use crate::base::unlikely;
use crate::ffi::convert::Text;
use crate::ffi::guard::{given, guard};
use crate::model::Result;
use crate::model::key::{Header, Held, Key, Lent};
use crate::model::keyset::{Answer, Asked, KeySet, Options, Outcome};
use crate::model::name::{Name, Namespace};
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
    if options == Options::NONE && key.meta().set().is_none() {
        return guard(null_mut(), || Ok(set.find_quickly(key.lend())));
    }
    unlikely();
    lookup_key(set, key, options)
}

impl<'a> Asked<'a> for Lent<'a> {
    #[inline(always)]
    fn likely_namespace(self) -> Option<Namespace> {
        Some(self.parts().0).filter(|&namespace| namespace == Namespace::Cascading)
    }

    #[inline(always)]
    fn spelling(self, expected: Option<Namespace>) -> Option<(Namespace, &'a [u8])> {
        let Name { namespace, path, .. } = self.name();
        expected.is_none_or(|expected| expected == namespace).then_some((namespace, path))
    }

    #[inline(always)]
    fn parsed(self) -> Option<(Namespace, u64)> {
        Some(self.parts())
    }

    #[inline(always)]
    fn slowly(self, set: &mut KeySet) -> *mut Header {
        unlikely();
        // SAFETY: the caller keeps the Key alive, and a lookup without options deletes none.
        lookup_key(set, unsafe { self.key() }, Options::NONE)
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
    if options == Options::NONE {
        return guard(null_mut(), || Ok(set.find_quickly(name)));
    }
    unlikely();
    lookup_text_with(set, name, options)
}

impl<'a> Asked<'a> for Text<'a> {
    #[inline(always)]
    fn likely_namespace(self) -> Option<Namespace> {
        Namespace::likely(self.first())
    }

    #[inline(always)]
    fn spelling(self, expected: Option<Namespace>) -> Option<(Namespace, &'a [u8])> {
        let text = self.bytes();
        match expected {
            Some(namespace) => namespace.strip(text),
            None => Namespace::split(text),
        }
    }

    #[inline(always)]
    fn parsed(self) -> Option<(Namespace, u64)> {
        None
    }

    #[inline(always)]
    fn slowly(self, set: &mut KeySet) -> *mut Header {
        unlikely();
        lookup_bare_text(set, self)
    }
}

#[inline(never)]
extern "C" fn lookup_bare_text(set: &mut KeySet, text: Text) -> *mut Header {
    guard(null_mut(), || Ok(scan::fastest::<ClearText, _, _>(set, (text, NoOptions))))
}

#[inline(never)]
extern "C" fn lookup_text_with(set: &mut KeySet, text: Text, options: Options) -> *mut Header {
    guard(null_mut(), || Ok(scan::fastest::<ClearText, _, _>(set, (text, options))))
}

/// [`Options::NONE`] as a type, which gets a copy of the code.
struct NoOptions;

impl From<NoOptions> for Options {
    #[inline(always)]
    fn from(_: NoOptions) -> Options {
        Options::NONE
    }
}

/// [`lookup_text`] for a name that is parsed at a glance.
struct ClearText;

impl<O: Into<Options>> scan::Work<&mut KeySet, (Text<'_>, O)> for ClearText {
    type Output = *mut Header;

    #[inline(always)]
    fn run(set: &mut KeySet, (text, options): (Text, O), scans: impl Inlined) -> *mut Header {
        let Some(name) = Name::parse_if_clear(text.bytes(), scans).filter(|_| !set.is_empty())
        else {
            return Self::without_vectors(set, (text, options));
        };
        lookup_parsed(set, name, options.into()).unwrap_or(null_mut())
    }

    #[inline(always)]
    fn without_vectors(set: &mut KeySet, (text, options): (Text, O)) -> *mut Header {
        lookup_text(set, text, options.into())
    }
}

#[inline(never)]
extern "C" fn lookup_text(set: &mut KeySet, text: Text, options: Options) -> *mut Header {
    if set.is_empty() {
        return null_mut();
    }
    guard(null_mut(), || lookup_parsed(set, Name::parse(text.bytes(), &mut Vec::new())?, options))
}

#[inline(always)]
fn lookup_parsed(set: &mut KeySet, name: Name, options: Options) -> Result<*mut Header> {
    #[cold]
    fn with_a_key(set: &mut KeySet, name: &Name, options: Options) -> Result<*mut Header> {
        lookup(set, &mut *Held::new(*name, None)?, options)
    }
    finish(set.lookup_name(&name, options), || with_a_key(set, &name, options))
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

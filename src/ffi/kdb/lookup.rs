//! Lookups.

use super::key::keyDel;
use crate::ffi::arguments::{ConstThis, Str, This};
use crate::ffi::guard::{given, guard};
use crate::model::Result;
use crate::model::access::Access;
use crate::model::key::{Key, OwnedKey, Retained};
use crate::model::keyset::{FunctionAddress, KeySet, Sought, Spelling};
use crate::model::name::{HashedName, Name, Namespace};
use crate::model::options::Options;
use core::ptr::{self, NonNull, null_mut};
use libc::ssize_t;

/// Returns the position of the Key with exactly the name of `key`. If there is none, returns
/// -1 - p, where p is the position that it would get. NULL gives -1 too. It does not cascade.
///
/// Index: kept, and never built.
#[unsafe(no_mangle)]
extern "C" fn ksSearch(ks: ConstThis<KeySet>, key: Option<&Key>) -> ssize_t {
    ks.call(-1, |ks, access| {
        let key = given(key)?;
        Ok(match ks.state(access).keys().map(|keys| keys.search(key)) {
            Some(Ok(position)) => position as isize,
            Some(Err(vacancy)) => -1 - vacancy.position as isize,
            None => -1,
        })
    })
}

/// Returns the Key that the name of `key` refers to, borrowed, and puts the cursor on it. Returns
/// NULL if there is none, or on error. A miss leaves the cursor, but rewinds it from the end.
///
/// A name with a namespace finds the Key of that name. A cascading `/path` finds the first of
/// proc:/path, dir:/path, user:/path, system:/path, default:/path and /path, unless the set has a
/// Key spec:/path. In that case the metadata of that Key decides, in this order:
///
///     override/#0, #1, ...    names to look up first, which may be cascading in turn
///     namespace/#0, #1, ...   namespaces ("user") to try; without the list, proc to default
///     fallback/#0, #1, ...    names to look up next
///     default                 if default:/path is missing too, it is added to the set with this
///                             value, and returned
///
/// A list ends at its first missing or empty entry. An invalid name in one counts as a miss, as
/// does a link that forms a cycle. Passing a limit on links fails the whole lookup.
///
/// With KDB_O_POP the result leaves the set, as by ksPop(), and the cursor is rewound. With
/// KDB_O_DEL, keyDel(key) follows a hit, a miss and a failure alike, unless `key` is the result or
/// an argument is NULL. kdb_private.h has more options, and the callback that `key` can carry.
///
/// Index: may be built. Invalidated if a Key is popped or added.
#[unsafe(no_mangle)]
unsafe extern "C" fn ksLookup(
    ks: This<KeySet>,
    key: Option<NonNull<Key>>,
    options: Options,
) -> *mut Key {
    let Some(key) = key else { return null_mut() };
    // SAFETY: C vouches for the Key, and for what the options mean.
    ks.call(null_mut(), |ks, access| unsafe {
        let otherwise =
            |ks: &_, key: &Key, access: &mut _| look_up_key(ks, key.into(), Options::NONE, access);
        Ok(match (options, key.as_ref().meta(access)) {
            (Options::NONE, None) => ks.lookup_plain(key.as_ref(), otherwise, access),
            _ => look_up_key(ks, key, options, access),
        })
    })
}

/// This has a guard of its own and is `extern "C"`, so that its callers have no panic to catch.
///
/// # Safety
/// `key` is live, and with `KDB_O_DEL` the caller gives it up.
#[inline(never)]
unsafe extern "C" fn look_up_key(
    ks: &KeySet,
    key: NonNull<Key>,
    options: Options,
    access: &mut Access,
) -> *mut Key {
    guard(null_mut(), || {
        // SAFETY: the Key is live, and a `Retained` never frees it.
        let (sought, retain) = unsafe { (key.as_ref(), || Retained::new(OwnedKey::from_ptr(key))) };
        // The lookup may replace the member that holds the Key.
        let to_delete = options.has(Options::DELETE).then(retain);
        let found = match sought.steers_lookup(options, access) {
            true => steered_lookup(ks, retain(), options, access),
            false => ks.lookup_with(sought, options, access),
        };
        if let Some(retained) = to_delete
            && found != key.as_ptr()
        {
            drop(retained);
            // SAFETY: the caller has given the Key up.
            unsafe { keyDel(Some(key)) };
        }
        Ok(found)
    })
}

/// ksLookup() for a name given as a string, which need not be canonical. Also returns NULL if
/// `name` is NULL or invalid, and always for an empty set. KDB_O_DEL is ignored.
///
/// Index: as ksLookup().
#[unsafe(no_mangle)]
extern "C" fn ksLookupByName(ks: This<KeySet>, name: Str, options: Options) -> *mut Key {
    let otherwise = |ks: &_, text, access: &mut _| look_up_text(ks, text, Options::NONE, access);
    ks.call(null_mut(), |ks, access| {
        Ok(match options {
            Options::NONE => ks.lookup_plain(SoughtText(name), otherwise, access),
            _ => look_up_text(ks, SoughtText(name), options, access),
        })
    })
}

/// As [`look_up_key`].
#[inline(never)]
extern "C" fn look_up_text(
    ks: &KeySet,
    text: SoughtText,
    options: Options,
    access: &mut Access,
) -> *mut Key {
    guard(null_mut(), || {
        if options.has(Options::SPEC.with(Options::CREATE)) && ks.state(access).is_empty() {
            return Ok(null_mut());
        }
        if options.has(Options::SPEC) {
            let key = text.to_key(access)?;
            return Ok(steered_lookup(ks, Retained::new(key.clone()), options, access));
        }
        Ok(ks.lookup_with(text, options, access))
    })
}

/// The name of a call that changes no Key before it has read the name.
#[derive(Clone, Copy)]
#[repr(transparent)]
struct SoughtText(Str);

impl SoughtText {
    #[inline(always)]
    fn bytes(self, access: &Access) -> Result<&[u8]> {
        // SAFETY: see the type, and `Sought`.
        unsafe { self.0.bytes(access) }
    }
}

impl Sought for SoughtText {
    #[inline(always)]
    fn guess(self, _: &Access) -> Option<Namespace> {
        // SAFETY: see the type, and `Sought`.
        let starts_with = |start| unsafe { self.0.starts_with(start) };
        match () {
            () if starts_with(c"/") => Some(Namespace::Cascading),
            () if starts_with(c"sy") => Some(Namespace::System),
            () => starts_with(c"u").then_some(Namespace::User),
        }
    }

    #[inline(always)]
    fn spelling<'a>(
        &'a self,
        expected: Option<Namespace>,
        access: &'a Access,
    ) -> Option<Spelling<'a>> {
        Spelling::of_text(self.bytes(access).ok()?, expected)
    }

    #[inline(always)]
    fn name<'a>(&'a self, scratch: &'a mut Vec<u8>, access: &'a Access) -> Result<HashedName<'a>> {
        Ok(Name::parse(self.bytes(access)?, scratch)?.hashed())
    }
}

#[cold]
fn steered_lookup(ks: &KeySet, key: Retained, options: Options, access: &mut Access) -> *mut Key {
    let (found, replaced) = ks.steered_lookup(&key, options, call_back, access).unwrap_or_default();
    // The member may be the search Key or hold it, and has to be the last to let go of it.
    drop((key, replaced));
    found.map_or(null_mut(), |found| found.as_ptr())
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

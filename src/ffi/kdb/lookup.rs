//! Lookups. Each export tries the short cut inline, and keeps the lookup proper out of its way.

use super::key::keyDel;
use crate::base::processor::optimised;
use crate::ffi::arguments::{ConstThis, Str, This};
use crate::ffi::guard::{given, guard};
use crate::model::Result;
use crate::model::access::Access;
use crate::model::key::{Key, OwnedKey, Retained};
use crate::model::keyset::{Detour, Expected, FunctionAddress, KeySet, Route, Sought, Spelling};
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
extern "C" fn ksLookup(ks: This<KeySet>, key: Option<SearchKey>, options: Options) -> *mut Key {
    let Some(key) = key else { return null_mut() };
    match options {
        Options::NONE => start(ks, key),
        _ => lookup(ks, key, options),
    }
}

/// ksLookup() for a name given as a string, which need not be canonical. Also returns NULL if
/// `name` is NULL or invalid, and always for an empty set. KDB_O_DEL is ignored.
///
/// Index: as ksLookup().
#[unsafe(no_mangle)]
extern "C" fn ksLookupByName(ks: This<KeySet>, name: Str, options: Options) -> *mut Key {
    match options {
        Options::NONE => start(ks, name),
        _ => lookup(ks, name, options),
    }
}

/// What a lookup is given. It fits a register.
trait Argument: Copy {
    fn sought(&self) -> &impl Sought;

    /// A lookup without options, which starts with the copy of the short cut that suits.
    fn shortcut(self, ks: This<KeySet>, route: impl Fn() -> Route) -> *mut Key;

    /// The lookup proper.
    fn lookup(self, ks: &KeySet, options: Options, access: &mut Access) -> Result<*mut Key>;
}

impl Argument for Str {
    #[inline(always)]
    fn sought(&self) -> &impl Sought {
        self
    }

    #[inline(always)]
    fn shortcut(self, ks: This<KeySet>, route: impl Fn() -> Route) -> *mut Key {
        // SAFETY: nothing has changed yet.
        match unsafe { self.first_byte() } {
            Some(b'/') => shortcut(ks, self, route, || Expected::In(Namespace::Cascading)),
            Some(b's') => shortcut(ks, self, route, || Expected::In(Namespace::System)),
            Some(b'u') => shortcut(ks, self, route, || Expected::In(Namespace::User)),
            _ => any_shortcut(ks, self),
        }
    }

    #[inline(always)]
    fn lookup(self, ks: &KeySet, options: Options, access: &mut Access) -> Result<*mut Key> {
        if options.has(Options::SPEC.with(Options::CREATE)) && ks.state(access).is_empty() {
            return Ok(null_mut());
        }
        if options.has(Options::SPEC) {
            let key = self.to_key(access)?;
            return steered_lookup(ks, &Retained::new(key.clone()), options, &mut None, access);
        }
        Ok(ks.lookup(&self, options, OwnedKey::as_ptr, access)?.unwrap_or(null_mut()))
    }
}

/// A live Key.
#[derive(Clone, Copy)]
#[repr(transparent)]
struct SearchKey(NonNull<Key>);

impl SearchKey {
    #[inline(always)]
    fn get(&self) -> &Key {
        // SAFETY: only C makes this type, and vouches for the Key.
        unsafe { self.0.as_ref() }
    }
}

impl Argument for SearchKey {
    #[inline(always)]
    fn sought(&self) -> &impl Sought {
        self.get()
    }

    #[inline(always)]
    fn shortcut(self, ks: This<KeySet>, route: impl Fn() -> Route) -> *mut Key {
        match self.get().namespace() {
            Namespace::Cascading => {
                shortcut(ks, self, route, || Expected::In(Namespace::Cascading))
            }
            _ => shortcut(ks, self, route, || Expected::Exact),
        }
    }

    #[inline(always)]
    fn lookup(self, ks: &KeySet, options: Options, access: &mut Access) -> Result<*mut Key> {
        let mut replaced = None;
        let found = if self.get().steers_lookup(options, access) {
            // SAFETY: the Key is live, and a `Retained` never frees it.
            let key = Retained::new(unsafe { OwnedKey::from_ptr(self.0) });
            steered_lookup(ks, &key, options, &mut replaced, access)
        } else {
            let found = ks.lookup(self.get(), options, OwnedKey::as_ptr, access);
            found.map(|found| found.unwrap_or(null_mut()))
        };
        if options.has(Options::DELETE) && found != Ok(self.0.as_ptr()) {
            // SAFETY: with this option the caller gives the Key up.
            unsafe { keyDel(Some(self.0)) };
        }
        found
    }
}

// The functions below end in a jump to the next, so no register is kept for what is unusual. A call is a
// jump if its target is `extern "C"`, which cannot unwind.

/// A lookup without options.
#[inline(always)]
fn start(mut ks: This<KeySet>, argument: impl Argument) -> *mut Key {
    match ks.with(|ks, access| ks.map_or(Route::Lookup, |ks| ks.state(access).route())) {
        Route::Opmphm => guard(null_mut(), move || Ok(argument.shortcut(ks, || Route::Opmphm))),
        Route::Lookup => plain_lookup(ks, argument),
        route => by_other_route(ks, argument, route),
    }
}

#[inline(never)]
extern "C" fn by_other_route(ks: This<KeySet>, argument: impl Argument, route: Route) -> *mut Key {
    guard(null_mut(), move || {
        Ok(match route {
            Route::Cefs => argument.shortcut(ks, || Route::Cefs),
            Route::Table => argument.shortcut(ks, || Route::Table),
            _ => any_shortcut(ks, argument),
        })
    })
}

#[inline(never)]
extern "C" fn any_shortcut(ks: This<KeySet>, argument: impl Argument) -> *mut Key {
    guard(null_mut(), move || Ok(shortcut(ks, argument, || Route::Any, || Expected::Anything)))
}

/// `route` and `expected` are closures so that each pair gets a copy of the code.
#[inline(always)]
#[rustfmt::skip]
fn shortcut(
    mut ks: This<KeySet>,
    argument: impl Argument,
    route: impl Fn() -> Route,
    expected: impl Fn() -> Expected,
) -> *mut Key {
    optimised(#[inline(always)] move || {
        let answer = ks.with(#[inline(always)] |ks, access| {
            let ks = ks.ok_or(Detour::Lookup)?;
            ks.try_shortcut(route(), argument.sought(), expected(), access)
        });
        match answer {
            Ok(found) => found,
            Err(Detour::AnyShortcut) if expected() != Expected::Anything => any_shortcut(ks, argument),
            Err(_) => plain_lookup(ks, argument),
        }
    })
}

#[inline(never)]
#[rustfmt::skip]
extern "C" fn lookup(ks: This<KeySet>, argument: impl Argument, options: Options) -> *mut Key {
    ks.call_optimised(null_mut(), #[inline(always)] move |ks, access| argument.lookup(ks, options, access))
}

/// A copy of [`lookup`] that tests no options. Sets without an index live on it.
#[inline(never)]
#[rustfmt::skip]
extern "C" fn plain_lookup(ks: This<KeySet>, argument: impl Argument) -> *mut Key {
    ks.call_optimised(null_mut(), #[inline(always)] move |ks, access| argument.lookup(ks, Options::NONE, access))
}

impl Sought for Str {
    #[inline(always)]
    fn name<'a>(&'a self, scratch: &'a mut Vec<u8>, access: &'a Access) -> Result<HashedName<'a>> {
        // SAFETY: a lookup reads its name before it changes a Key.
        Ok(Name::parse(unsafe { self.bytes(access) }?, scratch)?.hashed())
    }

    #[inline(always)]
    fn spelling<'a>(&'a self, expected: Expected, access: &'a Access) -> Option<Spelling<'a>> {
        // SAFETY: as above.
        Spelling::of_text(unsafe { self.get(access) }?.to_bytes(), expected)
    }
}

#[cold]
fn steered_lookup(
    ks: &KeySet,
    key: &Retained,
    options: Options,
    replaced: &mut Option<OwnedKey>,
    access: &mut Access,
) -> Result<*mut Key> {
    let found = ks.steered_lookup(key, options, call_back, replaced, access)?;
    Ok(found.map_or(null_mut(), |key| key.as_ptr()))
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

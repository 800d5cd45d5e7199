use crate::ffi::arguments::ConstThis;
use crate::ffi::convert::Text;
use crate::ffi::embed::name_bytes;
use crate::ffi::guard::given;
use crate::model::key::{Key, OwnedKey};
use crate::model::keyset::{Batch, KeySet};
use core::ffi::c_char;
use core::mem::MaybeUninit;
use core::ptr::null_mut;
use core::slice;
use libc::ssize_t;

/// The caller's two arrays, which have one length.
struct Arrays<'a> {
    /// Each is null or a string.
    names: &'a [*const c_char],
    found: &'a mut [MaybeUninit<*mut Key>],
    hits: usize,
}

impl<'a> Batch<'a> for Arrays<'a> {
    #[inline(always)]
    fn count(&self) -> usize {
        self.names.len()
    }

    #[inline(always)]
    fn address(&self, number: usize) -> *const u8 {
        self.names[number].cast()
    }

    #[inline(always)]
    fn text(&self, number: usize) -> &'a [u8] {
        // SAFETY: see the field.
        unsafe { Text::from_ptr(self.names[number]) }.map_or(b"", Text::bytes)
    }

    #[inline(always)]
    fn answer(&mut self, number: usize, key: Option<&OwnedKey>) {
        self.found[number].write(key.map_or(null_mut(), OwnedKey::as_ptr));
        self.hits += usize::from(key.is_some());
    }
}

/// Looks up `count` names, and stores in `found[i]` the Key for `names[i]`, or NULL if that name is
/// absent, invalid or NULL. The Keys stay the set's. In a large set this is several times faster
/// than a loop of lookups, since the names wait for memory together; give it 64 or more at a time.
///
/// Each answer is that of `ksLookupByName(ks, names[i], 0)`, for cascading names and specifications
/// too, except that no Key is created from a specification's `default`: such a name gives NULL.
///
/// Changes nothing, not even a cursor or a statistic, so many threads may call it on one set at
/// once. It therefore builds no index, and without one uses binary search: call
/// `hyks_ks_build_index` first.
///
/// Returns how many Keys it found. Returns -1 if `ks` is NULL, if an array is NULL and `count` is not
/// 0, or if memory is short, which only a name that is not canonical can cause. All of `found` is
/// then NULL.
///
/// # Safety
/// `names` and `found` are NULL or have `count` elements, and do not overlap. Each name is NULL or a
/// string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_ks_lookup_many(
    ks: ConstThis<KeySet>,
    names: *const *const c_char,
    count: usize,
    found: *mut *mut Key,
) -> ssize_t {
    if count == 0 {
        return ks.pointer().map_or(-1, |_| 0);
    }
    if found.is_null() || count > isize::MAX as usize / size_of::<*mut Key>() {
        return -1;
    }
    // SAFETY: the caller vouches for the array.
    let found = unsafe { slice::from_raw_parts_mut(found.cast(), count) };
    let hits = ks.call(-1, |ks, access| {
        // SAFETY: as above.
        let names =
            given((!names.is_null()).then(|| unsafe { slice::from_raw_parts(names, count) }))?;
        let mut arrays = Arrays { names, found, hits: 0 };
        ks.state(access).find_many(&mut arrays, access)?;
        Ok(arrays.hits as ssize_t)
    });
    if hits < 0 {
        found.fill(MaybeUninit::new(null_mut()));
    }
    hits
}

/// Returns the Key for the `length` bytes of `name`, which need no NUL after them, as
/// `hyks_ks_lookup_many` would find it. Like that, it changes nothing and builds no index.
///
/// Returns NULL if the name is absent or invalid, as one with a NUL in it is, if a pointer is NULL, or
/// if memory is short, which only a name that is not canonical can cause.
///
/// # Safety
/// `name` is NULL or has `length` readable bytes; or `length` is `HYKS_Z` and `name` is a string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_ks_find(
    ks: ConstThis<KeySet>,
    name: *const c_char,
    length: usize,
) -> *mut Key {
    ks.call_optimised(
        null_mut(),
        #[inline(always)]
        move |ks, access| {
            // SAFETY: the caller vouches for the name.
            let name = given(unsafe { name_bytes(name, length) })?;
            Ok(ks.state(access).find(name, access)?.map_or(null_mut(), OwnedKey::as_ptr))
        },
    )
}

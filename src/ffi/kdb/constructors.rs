//! The bodies of `keyNew` and `ksNew`, which `variadic.c` calls.

use super::{LOCK_SHIFT, locks_in};
use crate::base::memory::{try_push, try_with_capacity};
use crate::base::processor::optimised;
use crate::ffi::convert::{self, Text};
use crate::ffi::guard::{given, guard};
use crate::ffi::variadic::{Arguments, next_int, next_pointer, next_size};
use crate::model::key::{Builder, Key, Locks, OwnedKey, meta, string_bytes};
use crate::model::keyset::{Cursor, KeySet};
use crate::model::name::{HashedName, Name};
use crate::model::{Error, Result};
use core::ffi::{c_char, c_int};
use core::ptr::{NonNull, null_mut};

const KEY_END: c_int = 0;
const KEY_VALUE: c_int = 2;
const KEY_FLAGS: c_int = 3;
const KEY_BINARY: c_int = 1 << 4;
const KEY_SIZE: c_int = 1 << 11;
const KEY_FUNC: c_int = 1 << 12;
const KEY_META: c_int = 1 << 15;
const KEY_LOCK_NAME: c_int = (Locks::NAME.bits() as c_int) << LOCK_SHIFT;
const KEY_LOCK_VALUE: c_int = (Locks::VALUE.bits() as c_int) << LOCK_SHIFT;
const KEY_LOCK_META: c_int = (Locks::META.bits() as c_int) << LOCK_SHIFT;

/// `keyNew` with a string for `KEY_VALUE`, or with nothing.
#[unsafe(no_mangle)]
extern "C" fn hyks_key_with_string(name: Option<Text>, string: Option<Text>) -> *mut Key {
    guard(null_mut(), || {
        optimised(
            #[inline(always)]
            move || {
                let (name, mut scratch) = (given(name)?, Vec::new());
                name.prefetch_onward();
                let value = string.map(|string| string_bytes(string.with_nul()));
                Ok(OwnedKey::new(Name::parse(name.bytes(), &mut scratch)?.hashed(), value)?
                    .into_ptr())
            },
        )
    })
}

/// # Safety
/// `arguments` are tags, each with its own arguments, up to `KEY_END`.
#[unsafe(no_mangle)]
unsafe extern "C" fn hyks_key_from_arguments(name: Option<Text>, arguments: Arguments) -> *mut Key {
    guard(null_mut(), || {
        let mut scratch = Vec::new();
        let name = Name::parse(given(name)?.bytes(), &mut scratch)?;
        // SAFETY: the caller vouches for them.
        Ok(unsafe { build_key(name.hashed(), arguments) }?.into_ptr())
    })
}

/// # Safety
/// As for [`hyks_key_from_arguments`].
unsafe fn build_key(name: HashedName, arguments: Arguments) -> Result<OwnedKey> {
    let (mut key, mut size) = (Builder::default(), 0);
    // SAFETY: each tag says what follows it, and a value has the size that was given for it.
    unsafe {
        loop {
            match next_int(arguments) {
                KEY_END => break,
                KEY_VALUE => set_value(&mut key, next_pointer(arguments).cast(), size)?,
                KEY_SIZE => size = next_size(arguments),
                KEY_FUNC => key.address(next_pointer(arguments).expose_provenance())?,
                KEY_META => {
                    let name = Text::from_ptr(next_pointer(arguments).cast());
                    set_meta(&mut key, name, Text::from_ptr(next_pointer(arguments).cast()))?;
                }
                KEY_FLAGS => set_flags(&mut key, next_int(arguments))?,
                tag @ (KEY_BINARY | KEY_LOCK_NAME | KEY_LOCK_VALUE | KEY_LOCK_META) => {
                    set_flags(&mut key, tag)?
                }
                _ => {}
            }
        }
    }
    key.finish(name)
}

/// # Safety
/// `value` is null, or has `size` bytes if the Key is binary and that is not 0, or is a string.
#[inline(always)]
unsafe fn set_value(key: &mut Builder, value: *const c_char, size: usize) -> Result<()> {
    // SAFETY: the caller vouches for `value` in each case.
    unsafe {
        let string = || Text::from_ptr(value).map_or(&[][..], Text::with_nul);
        match (key.is_binary(), size) {
            (false, _) => key.string(string()),
            (true, 0) => key.binary(string()),
            (true, _) => key.binary(convert::value(value.cast(), size)?),
        }
    }
}

/// A missing or invalid name is ignored.
fn set_meta(key: &mut Builder, name: Option<Text>, value: Option<Text>) -> Result<()> {
    let mut scratch = Vec::new();
    match (given(name).and_then(|name| meta::name(name.bytes(), &mut scratch)), value) {
        (Err(Error::Invalid), _) => Ok(()),
        (name, Some(value)) => key.meta(name?, value.with_nul()),
        (name, None) => key.remove_meta([name?]),
    }
}

fn set_flags(key: &mut Builder, flags: c_int) -> Result<()> {
    key.lock(locks_in(flags));
    if flags & KEY_BINARY != 0 { key.mark_binary() } else { Ok(()) }
}

/// # Safety
/// Unless `capacity` is 0 or `SIZE_MAX`, `arguments` are Keys up to a NULL.
#[unsafe(no_mangle)]
unsafe extern "C" fn hyks_set_from_arguments(
    capacity: usize,
    arguments: Arguments,
) -> Option<Box<KeySet>> {
    guard(None, || {
        if matches!(capacity, 0 | usize::MAX) {
            return KeySet::new(0).map(Some);
        }
        let mut listed = Vec::new();
        // SAFETY: the caller vouches for the Keys and the NULL.
        while let Some(key) = NonNull::new(unsafe { next_pointer(arguments) }.cast_mut().cast()) {
            try_push(&mut listed, key)?;
        }
        let mut ks = KeySet::with_room(listed.len(), capacity)?;
        // One Key may be given twice, and be replaced in between.
        let mut keys = try_with_capacity(listed.len())?;
        // SAFETY: the Keys are live. Nothing can fail any more, so they are the set's to release.
        keys.extend(listed.into_iter().map(|key| unsafe { OwnedKey::from_ptr(key) }));
        for key in keys {
            ks.get_mut().append_key(key)?;
        }
        ks.get_mut().move_cursor(Cursor::REWOUND);
        Ok(Some(ks))
    })
}

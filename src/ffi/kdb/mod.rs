//! Elektra's functions. Their comments become `include/kdb.h` and `include/kdb_private.h`, so they
//! speak C, and rely on the conventions at the top of `tools/headers/kdb.h.in`. Those say what an
//! unsafe export asks of its caller.
#![allow(non_camel_case_types, non_snake_case)]

mod constructors;
mod cursor;
mod hierarchy;
mod key;
mod keyset;
mod lookup;
mod meta;
mod name;
mod name_text;
mod value;

use crate::model::key::{Key, Locks, OwnedKey};
use core::ffi::{c_int, c_uint};
use core::ptr::null_mut;

// The typedefs of `kdb.h`. The prototypes there keep these names.
type elektraCopyFlags = c_uint;
type elektraCursor = isize;
type elektraLockFlags = c_int;
type elektraNamespace = c_int;

/// What the functions that return a reference count give for NULL, and at the limit.
const NO_COUNT: u16 = u16::MAX;

/// The `KEY_LOCK_*` flags are the bits of [`Locks`], moved up by this.
const LOCK_SHIFT: u32 = 16;

fn locks_in(flags: c_int) -> Locks {
    Locks::from_bits((flags >> LOCK_SHIFT) as u8)
}

/// A Key that stays where it is.
#[inline(always)]
fn lend(key: Option<&OwnedKey>) -> *mut Key {
    key.map_or(null_mut(), OwnedKey::as_ptr)
}

/// A Key that is now the caller's to free.
fn give(key: Option<OwnedKey>) -> *mut Key {
    key.map_or(null_mut(), OwnedKey::into_ptr)
}

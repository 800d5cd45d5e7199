//! Walking through a KeySet.

use super::{elektraCursor, lend};
use crate::ffi::arguments::{ConstThis, This};
use crate::ffi::guard::given;
use crate::model::key::Key;
use crate::model::keyset::{Cursor, KeySet};
use core::ffi::c_int;
use core::ptr::null_mut;

/// Returns the Key at `position`, borrowed, or NULL if there is none. Index: kept.
#[unsafe(no_mangle)]
extern "C" fn ksAtCursor(ks: ConstThis<KeySet>, position: elektraCursor) -> *mut Key {
    // A negative position becomes one beyond any set.
    ks.call(null_mut(), |ks, access| Ok(lend(ks.state(access).get(position as usize))))
}

/// Rewinds the cursor. Returns 0, or -1. Index: kept.
#[unsafe(no_mangle)]
extern "C" fn ksRewind(ks: This<KeySet>) -> c_int {
    ks.call(-1, |ks, access| {
        ks.state(access).move_cursor(Cursor::REWOUND);
        Ok(0)
    })
}

/// Advances the cursor and returns the Key there, borrowed: the first one after a rewind. At the
/// end it returns NULL and stays. Index: kept.
#[unsafe(no_mangle)]
extern "C" fn ksNext(ks: This<KeySet>) -> *mut Key {
    ks.call(null_mut(), |ks, access| Ok(lend(ks.state(access).advance())))
}

/// Returns the Key under the cursor, borrowed, or NULL if there is none. Index: kept.
#[unsafe(no_mangle)]
extern "C" fn ksCurrent(ks: ConstThis<KeySet>) -> *mut Key {
    ks.call(null_mut(), |ks, access| Ok(lend(ks.state(access).current())))
}

/// Returns the cursor's position; -1 if it is rewound or at the end, or for NULL. Index: kept.
#[unsafe(no_mangle)]
extern "C" fn ksGetCursor(ks: ConstThis<KeySet>) -> elektraCursor {
    ks.call(-1, |ks, access| Ok(given(ks.state(access).current_position())? as isize))
}

/// Puts the cursor on `position`, or at the end if no Key is there, and returns 1. A `position` of
/// -1 rewinds and returns 0. Returns -1 for NULL. Index: kept.
#[unsafe(no_mangle)]
extern "C" fn ksSetCursor(ks: This<KeySet>, position: elektraCursor) -> c_int {
    ks.call(-1, |ks, access| {
        match position {
            -1 => ks.state(access).move_cursor(Cursor::REWOUND),
            _ => ks.state(access).go_to(position as usize),
        }
        Ok((position != -1).into())
    })
}

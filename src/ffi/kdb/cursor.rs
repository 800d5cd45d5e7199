//! Walking through a KeySet.

use super::lend;
use crate::ffi::arguments::{ConstThis, This};
use crate::ffi::guard::given;
use crate::model::key::Key;
use crate::model::keyset::{Cursor, KeySet};
use core::ffi::c_int;
use core::ptr::null_mut;

#[unsafe(no_mangle)]
extern "C" fn ksAtCursor(ks: ConstThis<KeySet>, position: isize) -> *mut Key {
    // A negative position becomes one beyond any set.
    ks.call(null_mut(), |ks, access| Ok(lend(ks.state(access).get(position as usize))))
}

#[unsafe(no_mangle)]
extern "C" fn ksRewind(ks: This<KeySet>) -> c_int {
    ks.call(-1, |ks, access| {
        ks.state(access).move_cursor(Cursor::REWOUND);
        Ok(0)
    })
}

#[unsafe(no_mangle)]
extern "C" fn ksNext(ks: This<KeySet>) -> *mut Key {
    ks.call(null_mut(), |ks, access| Ok(lend(ks.state(access).advance())))
}

#[unsafe(no_mangle)]
extern "C" fn ksCurrent(ks: ConstThis<KeySet>) -> *mut Key {
    ks.call(null_mut(), |ks, access| Ok(lend(ks.state(access).current())))
}

#[unsafe(no_mangle)]
extern "C" fn ksGetCursor(ks: ConstThis<KeySet>) -> isize {
    ks.call(-1, |ks, access| Ok(given(ks.state(access).current_position())? as isize))
}

#[unsafe(no_mangle)]
extern "C" fn ksSetCursor(ks: This<KeySet>, position: isize) -> c_int {
    ks.call(-1, |ks, access| {
        match position {
            -1 => ks.state(access).move_cursor(Cursor::REWOUND),
            _ => ks.state(access).go_to(position as usize),
        }
        Ok((position != -1).into())
    })
}

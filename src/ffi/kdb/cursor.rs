//! Walking through a KeySet.

use super::lend;
use crate::ffi::guard::{given, guard};
use crate::model::key::Header;
use crate::model::keyset::{Cursor, KeySet};
use core::ffi::c_int;
use core::ptr::null_mut;

#[unsafe(no_mangle)]
extern "C" fn ksAtCursor(set: Option<&KeySet>, position: isize) -> *mut Header {
    // A negative position becomes one beyond any set.
    lend(set.and_then(|set| set.get(position as usize)))
}

#[unsafe(no_mangle)]
extern "C" fn ksRewind(set: Option<&KeySet>) -> c_int {
    set.inspect(|set| set.move_cursor(Cursor::REWOUND)).map_or(-1, |_| 0)
}

#[unsafe(no_mangle)]
extern "C" fn ksNext(set: Option<&KeySet>) -> *mut Header {
    guard(null_mut(), || Ok(lend(given(set)?.advance())))
}

#[unsafe(no_mangle)]
extern "C" fn ksCurrent(set: Option<&KeySet>) -> *mut Header {
    guard(null_mut(), || Ok(lend(given(set)?.current())))
}

#[unsafe(no_mangle)]
extern "C" fn ksGetCursor(set: Option<&KeySet>) -> isize {
    guard(-1, || Ok(given(given(set)?.current_position())? as isize))
}

#[unsafe(no_mangle)]
extern "C" fn ksSetCursor(set: Option<&KeySet>, position: isize) -> c_int {
    let Some(set) = set else { return -1 };
    if position == -1 {
        set.move_cursor(Cursor::REWOUND);
        return 0;
    }
    set.go_to(position as usize);
    1
}

//! Hooks that call back in. The context of each is a counter or a pointer of the test's.

use super::*;
use std::ffi::c_void;
use std::ptr::null_mut;

unsafe extern "C" fn count(context: *mut c_void) {
    unsafe { *context.cast::<i32>() += 1 };
}

#[test]
fn a_hook_looks_up_in_its_set() {
    unsafe extern "C" fn look_up(set: Set, context: *mut c_void) {
        unsafe {
            assert_eq!(hyks_ks_build_index(set, 1), 0);
            assert_eq!(ksLookup(set, ksAtCursor(set, 0), 0), ksAtCursor(set, 0));
            count(context);
        }
    }
    for size in SIZES {
        let (key, mut calls) = (annotated(size), 0);
        unsafe {
            let (set, context) = (keyMeta(key), (&raw mut calls).cast());
            assert_eq!(hyks_ks_set_hooks(set, Some(look_up), None, Some(count), context), 0);
            keySetMeta(key, c"new".as_ptr(), c"".as_ptr());
            keyDel(ksPop(set));
            ksLookupByName(set, c"meta:/created".as_ptr(), O_CREATE);
            ksDel(ksCut(set, ksAtCursor(set, 0)));
            keyDel(key);
        }
        assert_eq!(calls, 5);
    }
}

#[test]
fn a_hook_removes_itself() {
    unsafe extern "C" fn once(set: Set, _: *mut c_void) {
        assert_eq!(unsafe { hyks_ks_set_hooks(set, None, None, None, null_mut()) }, 0);
    }
    unsafe extern "C" fn once_on_copy(set: Set, _: Set, context: *mut c_void) {
        unsafe { once(set, context) };
    }
    let (set, mut frees) = (numbered(3), 0);
    unsafe {
        hyks_ks_set_hooks(set, Some(once), None, Some(count), (&raw mut frees).cast());
        ksClear(set);
        assert_eq!((&raw const frees).read(), 1);
        hyks_ks_set_hooks(set, None, Some(once_on_copy), Some(count), (&raw mut frees).cast());
        ksDel(ksDup(set));
        assert_eq!((frees, ksDel(set)), (2, 0));
    }
}

#[test]
fn a_hook_gives_the_copy_hooks() {
    unsafe extern "C" fn inherit(source: Set, copy: Set, context: *mut c_void) {
        unsafe {
            assert_eq!(string(ksLookup(source, ksAtCursor(copy, 1), 0)), "1");
            assert_eq!(hyks_ks_set_hooks(copy, None, Some(inherit), Some(count), context), 0);
        }
    }
    let (set, dest, mut frees) = (numbered(3), new_set(), 0);
    unsafe {
        hyks_ks_set_hooks(set, None, Some(inherit), None, (&raw mut frees).cast());
        ksCopy(dest, set);
        for set in [ksDup(set), ksDeepDup(dest), dest, set] {
            ksDel(set);
        }
    }
    assert_eq!(frees, 3);
}

#[test]
fn the_hook_of_metadata_reads_the_set_that_frees_or_copies_its_key() {
    unsafe extern "C" fn on_free(set: *mut c_void) {
        assert_eq!(unsafe { string(ksLookupByName(set.cast(), c"/a/1".as_ptr(), 0)) }, "1");
    }
    unsafe extern "C" fn on_copy(_: Set, _: Set, set: *mut c_void) {
        assert_eq!(unsafe { hyks_ks_build_index(set.cast(), 1) }, 0);
        assert_eq!(unsafe { string(ksLookupByName(set.cast(), c"/a/1".as_ptr(), 0)) }, "1");
    }
    for size in SIZES {
        let set = numbered(size);
        unsafe {
            let watch_first = || {
                let meta = keyMeta(ksAtCursor(set, 0));
                hyks_ks_set_hooks(meta, None, Some(on_copy), Some(on_free), set.cast())
            };
            watch_first();
            ksDel(ksDeepDup(set));
            let (held, top) = (ksAtCursor(set, 0), new_key(b"user:/a/0"));
            let moved = new_key(b"user:/a/0/moved");
            keyIncRef(held);
            assert_eq!([ksRename(set, top, moved), ksRename(set, moved, top)], [1, 1]);
            keyDecRef(held);
            assert_eq!([keyDel(held), keyDel(moved)], [0, 0]);
            watch_first();
            assert_eq!(ksAppendKey(set, top), size);
            let other = numbered(1);
            watch_first();
            assert_eq!(ksAppend(set, other), size);
            ksDel(other);
            let other = numbered(1);
            watch_first();
            assert_eq!(ksSubtract(set, other), 1);
            assert_eq!([ksDel(other), ksDel(set)], [0, 0]);
        }
    }
}

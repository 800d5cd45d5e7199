//! Lookup callbacks that call back in.

use super::*;
use std::ptr::null_mut;

type Callback = unsafe extern "C" fn(Set, Key, Key, i32) -> Key;

fn search_key(name: &[u8], callback: Callback) -> Key {
    let (key, address) = (new_key(name), (callback as *const ()).expose_provenance());
    unsafe {
        keySetMeta(key, c"callback".as_ptr(), c"".as_ptr());
        keySetBinary(key, address.to_ne_bytes().as_ptr(), size_of::<usize>());
    }
    key
}

#[test]
fn a_callback_frees_what_was_found_and_refills_the_set() {
    unsafe extern "C" fn refill(set: Set, key: Key, found: Key, _: i32) -> Key {
        unsafe {
            if found.is_null() {
                return found;
            }
            assert_eq!(ksLookupByName(set, keyName(key), O_OPMPHM), found);
            let others = numbered(10 - ksGetSize(set));
            ksCopy(set, others);
            ksDel(others);
            ksAtCursor(set, 2)
        }
    }
    for size in SIZES {
        let set = numbered(size);
        unsafe {
            assert_eq!(string(ksLookup(set, search_key(b"/a/1", refill), O_DEL)), "2");
            assert_eq!((ksGetSize(set), ksDel(set)), (10 - size, 0));
        }
    }
}

#[test]
fn a_callback_changes_its_search_key() {
    unsafe extern "C" fn redirect(_: Set, key: Key, _: Key, _: i32) -> Key {
        unsafe {
            assert_eq!((name(key), keyDel(key), keyClear(key)), ("spec:/b", 1, 0));
            keySetName(key, c"dir:/a/2".as_ptr());
        }
        null_mut()
    }
    let (set, key) = (numbered(3), search_key(b"/b", redirect));
    unsafe {
        assert_eq!((string(ksLookup(set, key, 0)), name(key)), ("2", "/a/2"));
        assert_eq!([keyDel(key), ksDel(set)], [0, 0]);
    }
}

#[test]
fn a_callback_frees_the_specification_that_is_being_followed() {
    unsafe extern "C" fn clear(set: Set, key: Key, found: Key, _: i32) -> Key {
        unsafe {
            if keyIsUser(key) == 1 {
                keySetMeta(key, c"default".as_ptr(), c"new".as_ptr());
                ksClear(set);
            }
        }
        found
    }
    let (set, spec) = (numbered(7), new_key(b"spec:/s"));
    unsafe {
        keySetMeta(spec, c"callback".as_ptr(), c"".as_ptr());
        keySetMeta(spec, c"namespace/#0".as_ptr(), c"user".as_ptr());
        keySetMeta(spec, c"default".as_ptr(), c"old".as_ptr());
        ksAppendKey(set, spec);
        assert_eq!(string(ksLookup(set, search_key(b"/s", clear), O_DEL)), "new");
        assert_eq!((ksGetSize(set), ksDel(set)), (1, 0));
    }
}

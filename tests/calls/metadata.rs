//! Metadata, as entries and as a set.

use super::*;
use std::ptr::{null, null_mut};

#[test]
fn a_name_and_a_value_lie_in_the_entry_that_goes() {
    for size in SIZES {
        let (key, bare) = (annotated(size), new_key(b"/"));
        unsafe {
            let entry = |name: &CStr| keyGetMeta(key, name.as_ptr());
            assert_eq!(keySetMeta(key, keyName(entry(c"0")), keyString(entry(c"0"))), 2);
            assert_eq!((string(entry(c"0")), string(keyNextMeta(key))), ("1", "2"));
            assert_eq!(keySetMeta(key, keyBaseName(entry(c"0")), null()), 0);
            assert_eq!(keyCopyMeta(key, key, keyName(entry(c"1"))), 1);
            assert_eq!(keyCopyMeta(key, bare, keyName(entry(c"1"))), 0);
            keySetMeta(key, c"origvalue".as_ptr(), c"old".as_ptr());
            assert_eq!(
                (keySetString(key, keyString(entry(c"origvalue"))), string(key)),
                (4, "old")
            );
            keySetBinary(key, null(), 0);
            assert_eq!(keySetBinary(key, keyName(entry(c"binary")).cast(), 4), 4);
            assert_eq!((value_of(key), ksGetSize(keyMeta(key))), (b"meta".into(), size - 1));
            keyDel(key);
            keyDel(bare);
        }
    }
}

#[test]
fn copies_share_entries_that_outlive_their_first_key() {
    for size in SIZES {
        let (key, bare, other) = (annotated(size), new_key(b"/"), annotated(1));
        unsafe {
            let entry = keyGetMeta(key, c"0".as_ptr());
            assert_eq!([key, bare, bare, other].map(|dest| keyCopyAllMeta(dest, key)), [1; 4]);
            keyDel(key);
            for copy in [bare, other] {
                assert_eq!((ksAtCursor(keyMeta(copy), 0), ksGetSize(keyMeta(copy))), (entry, size));
                assert_eq!(string(entry), "1");
                keyDel(copy);
            }
        }
    }
}

#[test]
fn a_copy_frees_its_source() {
    for size in SIZES {
        let key = annotated(size);
        unsafe {
            let source = new_key(b"meta:/0");
            keySetMeta(source, c"0".as_ptr(), c"inner".as_ptr());
            ksAppendKey(keyMeta(key), source);
            assert_eq!(keyCopyAllMeta(key, source), 1);
            let entry = keyGetMeta(key, c"0".as_ptr());
            assert_eq!(keyCopy(key, entry, CP_NAME | CP_VALUE | CP_META), key);
            assert_eq!(
                (name(key), string(key), keyNextMeta(key)),
                ("meta:/0", "inner", null_mut())
            );
            keyDel(key);
        }
    }
}

#[test]
fn a_call_frees_the_key_whose_metadata_it_was_given() {
    for size in SIZES {
        unsafe {
            let (set, key) = (new_set(), annotated(size));
            ksAppendKey(set, key);
            assert_eq!((ksCopy(set, keyMeta(key)), ksGetSize(set)), (1, size));

            // Each has an entry of its own name, which takes its place or takes it out.
            for (change, result) in
                [(ksAppend as unsafe extern "C" fn(_, _) -> _, size), (ksSubtract, 1)]
            {
                let key = new_key(b"meta:/0");
                keySetMeta(key, keyName(key), c"inner".as_ptr());
                ksAppendKey(set, key);
                assert_eq!(change(set, keyMeta(key)), result);
            }
            assert_eq!((ksGetSize(set), ksDel(set)), (size - 1, 0));
        }
    }
}

#[test]
fn a_key_within_its_own_metadata() {
    unsafe {
        let key = annotated(2);
        assert_eq!(ksAppendKey(keyMeta(key), key), 3);
        assert_eq!((ksLookup(keyMeta(key), key, 0), keyDel(key)), (key, 1));
        // Each of these lets go of the last reference.
        assert_eq!(ksClear(keyMeta(key)), 0);
        let key = annotated(2);
        ksAppendKey(keyMeta(key), key);
        assert_eq!(keyClear(key), 0);
        let key = new_key(b"meta:/self");
        ksAppendKey(keyMeta(key), key);
        assert_eq!(keySetMeta(key, keyName(key), null()), 0);
    }
}

#[test]
fn a_set_with_a_reference_outlives_its_key_and_nested_ones_do_not() {
    unsafe {
        let mut key = annotated(2);
        let kept = keyMeta(key);
        assert_eq!(ksIncRef(kept), 1);
        for _ in 0..3 {
            let (outer, sibling) = (annotated(1), annotated(1));
            keyAddName(sibling, c"sibling".as_ptr());
            ksAppendKey(keyMeta(outer), sibling);
            ksAppendKey(keyMeta(outer), std::mem::replace(&mut key, outer));
        }
        keyDel(key);
        assert_eq!((ksDel(kept), ksGetRef(kept), string(ksAtCursor(kept, 1))), (1, 1, "2"));
        assert_eq!((ksDecRef(kept), ksDel(kept)), (0, 0));
    }
}

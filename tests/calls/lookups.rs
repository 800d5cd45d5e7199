//! Lookups under each policy.

use super::*;
use hyks::internal::Policy;
use std::ptr::{null, null_mut};

#[test]
fn each_policy_finds_members_by_their_own_names() {
    for (policy, size) in Policy::ALL.into_iter().flat_map(|it| SIZES.map(|size| (it, size))) {
        let set = numbered(size);
        unsafe {
            assert_eq!(hyks_ks_set_policy(set, policy.name().as_ptr()), 0);
            assert_eq!(hyks_ks_set_policy(set, hyks_ks_policy(set)), 0);
            assert_eq!((hyks_ks_build_index(set, 1), hyks_ks_stat(set, STAT_BUILDS)), (0, 1));
            let (key, copy) = (ksAtCursor(set, 1), ksDup(set));
            let names = [keyName(key), keyName(key).add(5), c"/a//1".as_ptr(), c"/b".as_ptr()];
            let (expected, mut found) = ([key, key, key, null_mut()], [null_mut(); 4]);
            assert_eq!(names.map(|name| ksLookupByName(set, name, 0)), expected);
            assert_eq!((ksLookup(set, key, 0), ksGetCursor(set)), (key, 1));
            assert_eq!(hyks_ks_lookup_many(copy, names.as_ptr(), 4, found.as_mut_ptr()), 3);
            assert_eq!(found, expected);
            assert_eq!(hyks_ks_find(set, keyName(key), keyGetNameSize(key) as usize - 1), key);

            assert_eq!(ksLookupByName(set, keyName(key), O_POP), key);
            assert_eq!((ksLookup(set, key, 0), ksDel(set)), (null_mut(), 0));
            assert_eq!(ksLookup(copy, key, O_POP | O_DEL), key);
            assert_eq!([keyDel(key), ksDel(copy)], [0, 0]);
        }
    }
}

#[test]
fn a_lookup_frees_its_search_key_and_keeps_the_name() {
    for size in SIZES {
        let set = numbered(size);
        unsafe {
            assert_eq!(string(ksLookup(set, new_key(b"/a/2"), O_DEL)), "2");
            assert_eq!(ksLookup(set, new_key(b"/a"), O_DEL | O_OPMPHM), null_mut());
            let created = ksLookup(set, annotated(1), O_DEL | O_CREATE);
            assert_eq!((name(created), string(created)), ("user:/key", "value"));
            assert_eq!(
                name(ksLookupByName(set, keyName(created).add(5), O_CREATE | O_NOCASCADING)),
                "/key"
            );
            assert_eq!((ksGetSize(set), ksDel(set)), (size + 2, 0));
        }
    }
}

#[test]
fn a_member_is_replaced_by_the_duplicate_that_its_lookup_creates() {
    for options in [O_NODEFAULT, O_NODEFAULT | O_DEL, O_SPEC, O_SPEC | O_DEL] {
        let (set, member) = (new_set(), new_key(b"/a"));
        unsafe {
            ksAppendKey(set, member);
            let created = ksLookup(set, member, options | O_CREATE);
            assert_eq!((created, name(created)), (ksAtCursor(set, 0), "/a"));
            assert_eq!((ksGetSize(set), ksDel(set)), (1, 0));
        }
    }
}

#[test]
fn a_specification_that_is_a_member_creates_its_default() {
    for size in SIZES {
        let (set, spec) = (numbered(size), new_key(b"spec:/s"));
        unsafe {
            keySetMeta(spec, c"override/#0".as_ptr(), c"/absent".as_ptr());
            keySetMeta(spec, c"default".as_ptr(), c"d".as_ptr());
            ksAppendKey(set, spec);
            let cascading = keyName(spec).add(5);
            let popped = ksLookupByName(set, cascading, O_POP);
            assert_eq!(name(popped), "default:/s");
            keyDel(popped);
            assert_eq!(string(ksLookupByName(set, cascading, 0)), "d");
            assert_eq!(string(ksLookup(set, spec, O_SPEC)), "d");
            keySetMeta(spec, c"override/#0".as_ptr(), c"/a/2".as_ptr());
            let mut found = [null_mut(); 2];
            assert_eq!(
                hyks_ks_lookup_many(set, [cascading, null()].as_ptr(), 2, found.as_mut_ptr()),
                1
            );
            assert_eq!(string(found[0]), "2");
            ksDel(set);
        }
    }
}

#[test]
fn a_lookup_in_the_search_keys_own_metadata() {
    for size in SIZES {
        let key = annotated(size);
        unsafe {
            keySetName(key, c"meta:/1".as_ptr());
            let entry = ksLookup(keyMeta(key), key, O_POP);
            assert_eq!(string(entry), "2");
            keyDel(entry);
            assert_eq!(string(ksLookup(keyMeta(key), key, O_CREATE)), "value");
            assert_eq!(ksLookup(keyMeta(key), key, O_SPEC | O_DEL), null_mut());
        }
    }
}

#[test]
#[cfg_attr(miri, ignore = "long")]
fn a_lookup_after_the_last_hits_have_been_popped() {
    const SIZE: usize = 5000;
    let text = |number: usize| std::ffi::CString::new(format!("user:/{number:04}")).unwrap();
    let set = new_set();
    unsafe {
        hyks_ks_set_policy(set, c"binary".as_ptr());
        // Scattered insertions turn the rings of the storage.
        for number in (0..SIZE).map(|number| number * 1999 % SIZE) {
            ksAppendKey(set, new_key(text(number).as_bytes()));
        }
        for number in SIZE - 20..SIZE {
            assert!(!ksLookupByName(set, text(number).as_ptr(), 0).is_null());
        }
        (0..3).for_each(|_| assert_eq!(keyDel(ksPop(set)), 0));
        assert_eq!(ksLookupByName(set, text(7).as_ptr(), 0), ksAtCursor(set, 7));
        ksDel(set);
    }
}

//! What threads may share, for Miri's race detector: unlike helgrind, it understands atomics.
#![allow(unsafe_code, clippy::undocumented_unsafe_blocks)]

mod support;

use hyks::internal::Policy;
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};
use support::api::*;

const SIZE: isize = if cfg!(miri) { 2 } else { 300 };
const LONG_VALUE: [u8; 200] = [b'v'; 200];

/// A set whose Keys share a value and metadata, and whose names need unescaping.
fn sharing_set(policy: Policy) -> Set {
    let (set, model) = (new_set(), new_key(b"/"));
    unsafe {
        keySetString(model, c(&LONG_VALUE).as_ptr());
        keySetMeta(model, c"a".as_ptr(), c"first".as_ptr());
        keySetMeta(model, c"ty\\/pe".as_ptr(), c"string".as_ptr());
        for number in 0..SIZE {
            let key = new_key(format!("user:/a\\/b/{number:03}").as_bytes());
            keyCopy(key, model, CP_VALUE | CP_META);
            ksAppendKey(set, key);
        }
        keyDel(model);
        hyks_ks_set_policy(set, policy.name().as_ptr());
    }
    set
}

fn in_threads(sets: [Set; 3], work: fn(Set)) {
    std::thread::scope(|scope| {
        for set in sets.map(AtomicPtr::new) {
            scope.spawn(move || work(set.load(Relaxed)));
        }
    });
}

fn read_everything(set: Set) {
    unsafe {
        for position in 0..ksGetSize(set) {
            let key = ksAtCursor(set, position);
            assert_eq!(read(keyUnescapedName(key).add(2).cast()), b"a/b");
            assert_eq!(read(keyName(key)), format!("user:/a\\/b/{position:03}").as_bytes());
            assert_eq!(ksSearch(set, key), position);
            let mut found = std::ptr::null_mut();
            assert_eq!((hyks_ks_lookup_many(set, &keyName(key), 1, &mut found), found), (1, key));
            assert_eq!(read(keyString(key)), LONG_VALUE);
            assert_eq!(keyValue(key), keyString(key).cast());
        }
    }
}

fn change_and_delete(set: Set) {
    unsafe {
        for _ in 0..SIZE {
            let key = ksLookup(set, ksAtCursor(set, 0), O_POP);
            let entry = keyGetMeta(key, c"ty\\/pe".as_ptr());
            assert_eq!(read(keyBaseName(entry)), b"ty/pe");
            assert_eq!(read(keyUnescapedName(key).add(2).cast()), b"a/b");
            assert_eq!(keySetMeta(key, c"a".as_ptr(), c"mine".as_ptr()), 5);
            assert_eq!(read(keyString(key)), LONG_VALUE);
            assert_eq!(keySetString(key, keyString(entry)), 7);
            assert_eq!(keyDel(key), 0);
        }
        assert_eq!(ksDel(set), 0);
    }
}

#[test]
fn readers_share_one_set() {
    let set = sharing_set(Policy::Opmphm);
    assert_eq!(unsafe { hyks_ks_build_index(set, 1) }, 0);
    in_threads([set; 3], read_everything);
    unsafe { ksDel(set) };
}

#[test]
fn deep_copies_go_to_other_threads() {
    // The copies share an index, or race to build one. Miri has time for one case of each kind.
    let cases = Policy::ALL.into_iter().flat_map(|policy| [(policy, false), (policy, true)]);
    let kinds = [(Policy::Tuned, true), (Policy::Opmphm, false), (Policy::Dynamic, true)];
    for (policy, is_indexed) in cases.filter(|case| !cfg!(miri) || kinds.contains(case)) {
        let set = sharing_set(policy);
        // A small set has a search to share only once it has had an index.
        assert_eq!(unsafe { hyks_ks_build_index(set, 1) }, 0);
        if !is_indexed {
            unsafe { ksAppendKey(set, ksPop(set)) };
        }
        in_threads(unsafe { [set, ksDeepDup(set), ksDeepDup(set)] }, change_and_delete);
    }
}

#[test]
fn unrelated_sets_need_no_locks() {
    in_threads([std::ptr::null_mut(); 3], |_| change_and_delete(sharing_set(Policy::Opmphm)));
}

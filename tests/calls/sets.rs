//! Changing and copying sets.

use super::*;
use std::ptr::null_mut;

/// A set of each size, alone and with a copy that shares its storage and must not change.
fn with_each_set(test: impl Fn(Set, isize)) {
    for (size, is_shared) in SIZES.into_iter().flat_map(|size| [(size, false), (size, true)]) {
        let set = numbered(size);
        unsafe {
            let copy = is_shared.then(|| ksDup(set));
            test(set, size);
            assert_eq!(ksDel(set), 0);
            if let Some(copy) = copy {
                assert_eq!((ksGetSize(copy), name(ksAtCursor(copy, 1))), (size, "user:/a/1"));
                ksDel(copy);
            }
        }
    }
}

#[test]
fn one_set_twice() {
    with_each_set(|set, size| unsafe {
        assert_eq!((ksCopy(set, set), ksAppend(set, set)), (1, size));
        assert_eq!(ksAppendKey(set, ksAtCursor(set, 1)), size);
        assert_eq!((ksSubtract(set, set), ksGetSize(set)), (size, 0));
    });
}

#[test]
fn a_root_that_is_a_member() {
    with_each_set(|set, size| unsafe {
        let (root, mut end) = (new_key(b"user:/a"), 0);
        ksAppendKey(set, root);
        assert_eq!((ksFindHierarchy(set, root, &mut end), end), (0, size + 1));
        let below = ksBelow(set, ksAtCursor(set, 1));
        assert_eq!(ksRename(set, root, root), size + 1);
        assert_eq!(ksRename(set, root, ksAtCursor(set, 2)), size + 1);
        assert_eq!([name(root), name(ksAtCursor(set, 1))], ["user:/a/1", "user:/a/1/0"]);
        // The new root is replaced, and so freed.
        assert_eq!(ksRename(set, ksAtCursor(set, 1), root), 1);
        assert_eq!((string(ksAtCursor(set, 0)), name(ksAtCursor(below, 0))), ("0", "user:/a/0"));
        let cut = ksCut(set, ksAtCursor(set, 0));
        assert_eq!([ksGetSize(cut), ksGetSize(set), ksGetSize(below)], [size, 0, 1]);
        ksDel(cut);
        ksDel(below);
    });
}

#[test]
fn the_cursor_and_popping() {
    with_each_set(|set, size| unsafe {
        assert_eq!((ksRewind(set), ksNext(set)), (0, ksAtCursor(set, 0)));
        assert_eq!((ksSetCursor(set, size - 1), ksGetCursor(set)), (1, size - 1));
        let last = ksCurrent(set);
        assert_eq!((ksPop(set), ksCurrent(set), ksSearch(set, last)), (last, null_mut(), -size));
        let first = elektraKsPopAtCursor(set, 0);
        assert_eq!((string(first), ksGetSize(set)), ("0", size - 2));
        keyDel(first);
        keyDel(last);
    });
}

#[test]
fn emptying_and_resizing() {
    with_each_set(|set, size| unsafe {
        assert_eq!((ksResize(set, 40), ksGetAlloc(set)), (1, 40));
        let deep = ksDeepDup(set);
        for (empty, capacity) in
            [(ksClear as unsafe extern "C" fn(_) -> _, 15), (ksClose, 0), (ksInit, 0)]
        {
            assert_eq!((empty(set), ksGetSize(set), ksGetAlloc(set)), (0, 0, capacity));
            assert_eq!(ksAppend(set, deep), size);
        }
        assert_eq!((ksCopy(deep, null_mut()), string(ksAtCursor(set, 2))), (0, "2"));
        ksDel(deep);
    });
}

#[test]
fn closing_a_gap_reads_no_key_in_it() {
    for size in SIZES {
        let set = numbered(size);
        unsafe {
            hyks_ks_set_policy(set, c"dynamic".as_ptr());
            release(ksLookupByName(set, c"user:/a/1".as_ptr(), 0));
            assert_eq!(ksCopyInternal(set, 1, 2), size - 2);
            assert_eq!(ksLookupByName(set, c"user:/a/1".as_ptr(), 0), null_mut());
            assert_eq!(string(ksAtCursor(set, 1)), "2");
            ksDel(set);
        }
    }
}

#[test]
fn a_member_that_is_renamed_leaves_no_trace() {
    for (size, policy) in [(3, c"dynamic"), (7, c"dynamic"), (7, c"cefs")] {
        let set = numbered(size);
        unsafe {
            hyks_ks_set_policy(set, policy.as_ptr());
            let member = ksLookupByName(set, c"user:/a/1".as_ptr(), 0);
            assert_eq!(
                [keySetNamespace(ksAtCursor(set, 0), 7), keyClear(member) as isize],
                [12, 0]
            );
            assert_eq!((ksCurrent(set), keyDel(elektraKsPopAtCursor(set, 1))), (member, 0));
            assert_eq!(ksLookupByName(set, c"user:/a/1".as_ptr(), 0), null_mut());
            ksDel(set);
        }
    }
}

#[test]
fn a_full_set_that_is_out_of_order_takes_its_own_keys_again() {
    const SYSTEM: i32 = 7;
    const FULL: isize = 8;
    for (renamed, added) in (0..FULL).flat_map(|renamed| [0, renamed].map(|it| (renamed, it))) {
        for is_shared in [false, true] {
            let set = numbered(FULL);
            unsafe {
                keySetNamespace(ksAtCursor(set, renamed), SYSTEM);
                let copy = is_shared.then(|| ksDup(set));
                let size = ksAppendKey(set, ksAtCursor(set, added));
                assert!((FULL..=FULL + 1).contains(&size) && ksGetSize(set) == size);
                assert!((0..size).all(|position| name(ksAtCursor(set, position)).contains(":/a/")));
                copy.into_iter().chain([set]).for_each(|set| assert_eq!(ksDel(set), 0));
            }
        }
    }
}

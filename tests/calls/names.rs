//! Names, locks and references.

use super::*;
use std::ptr::{null, null_mut};

#[test]
fn a_setter_takes_the_keys_own_name() {
    let key = new_key(b"user:/a\\/b");
    unsafe {
        assert_eq!(keySetName(key, keyName(key)), 11);
        assert_eq!(keyAddName(key, keyName(key).add(5)), 16);
        assert_eq!(keyAddBaseName(key, keyBaseName(key)), 21);
        assert_eq!(keySetBaseName(key, keyBaseName(key).add(2)), 18);
        assert_eq!(name(key), "user:/a\\/b/a\\/b/b");
        assert_eq!(keySetName(key, keyName(key).add(10)), 8);
        assert_eq!(keySetNamespace(key, 5), 12);
        assert_eq!(keyReplacePrefix(key, key, key), 1);
        keyDetachKeyName(key);
        assert_eq!(name(key), "dir:/a\\/b/b");
        assert_eq!((keyClear(key), name(key), text(keyBaseName(key))), (0, "/", ""));
        assert_eq!((keyAddName(key, keyName(key)), keyDel(key)), (2, 0));
    }
}

#[test]
fn reading_a_name() {
    let OwnedKey(key) = &OwnedKey::new(b"system:/a/\\%");
    let (key, mut buffer) = (*key, [1; 13]);
    unsafe {
        let sizes = [keyGetNameSize, keyGetUnescapedNameSize, keyGetBaseNameSize];
        assert_eq!(sizes.map(|size| size(key)), [13, 6, 2]);
        assert_eq!(*keyUnescapedName(key).cast::<[u8; 6]>(), *b"\x07\0a\0%\0");
        assert_eq!(keyGetName(key, buffer.as_mut_ptr(), 12), -1);
        assert_eq!(keyGetName(key, buffer.as_mut_ptr(), 13), 13);
        assert_eq!(keyGetBaseName(key, buffer.as_mut_ptr(), 2), 2);
        assert_eq!(&buffer, b"%\0stem:/a/\\%\0");
        let tests = [keyIsSpec, keyIsProc, keyIsDir, keyIsUser, keyIsSystem, keyGetNamespace];
        assert_eq!(tests.map(|test| test(key)), [0, 0, 0, 0, 1, 7]);
        let relations = [keyCmp, keyIsBelow, keyIsBelowOrSame, keyIsDirectlyBelow];
        assert_eq!(relations.map(|relation| relation(key, key)), [0, 0, 1, 0]);
        let parent = OwnedKey::new(b"/a");
        assert_eq!(relations.map(|relation| relation(parent.0, key)), [-1, 1, 1, 1]);
    }
}

/// A value lies right behind the name, where a comparison in whole vectors reaches.
#[test]
fn names_of_any_length_are_compared_within_their_keys() {
    let mut shorter = OwnedKey(new_key_with(b"/", b"v"));
    for len in [1, 2, 3, 4, 15, 16, 19, 20, 35] {
        let name = [b"/", &[b'x'; 35][..len]].concat();
        let (key, equal) = (OwnedKey(new_key_with(&name, b"v")), OwnedKey::new(&name));
        let pairs = [(shorter.0, key.0), (key.0, equal.0), (equal.0, key.0), (equal.0, shorter.0)];
        assert_eq!(pairs.map(|(a, b)| unsafe { keyCmp(a, b) }), [-1, 0, 0, 1]);
        shorter = key;
    }
}

#[test]
fn a_copied_name_outlives_its_first_key() {
    let (first, copy) = (new_key_with(b"user:/a\\/b", b"v"), new_key(b"/"));
    unsafe {
        let (spelt, base) = (keyName(first), keyBaseName(first));
        assert_eq!(keyCopy(copy, first, CP_NAME), copy);
        keyAddBaseName(first, base);
        assert_eq!(keyCopy(first, copy, CP_NAME), first);
        assert_eq!(keyName(first), spelt);
        keyDel(first);
        assert_eq!((text(spelt), text(base), keyName(copy)), ("user:/a\\/b", "a/b", spelt));
        assert_eq!((keyCopy(copy, null_mut(), CP_NAME), name(copy)), (copy, "/"));
        keyDel(copy);
    }
}

#[test]
fn a_long_name_is_edited_in_place_unless_it_is_shared() {
    let long = format!("/{}", "x".repeat(260));
    let (key, copy) = (new_key(long.as_bytes()), new_key(b"/"));
    unsafe {
        keyAddName(key, c"ab".as_ptr());
        let place = keyName(key);
        keyAddName(key, keyName(key).add(262));
        keyAddBaseName(key, keyBaseName(key));
        assert_eq!((keyName(key), &name(key)[261..]), (place, "/ab/ab/ab"));
        keyCopy(copy, key, CP_NAME);
        keySetBaseName(key, null());
        assert_eq!([&name(key)[261..], &name(copy)[261..]], ["/ab/ab", "/ab/ab/ab"]);
        keyAddName(copy, c"cd".as_ptr());
        assert_eq!((keyName(copy), keyCmp(key, copy)), (place, -1));
        // This outgrows the room.
        keyAddName(copy, keyName(copy));
        assert_eq!(name(copy), format!("{long}/ab/ab/ab/cd").repeat(2));
        assert_eq!((keyAddName(key, c"../../../y".as_ptr()), name(key)), (3, "/y"));
        keyDel(key);
        keyDel(copy);
    }
}

#[test]
fn names_without_a_key() {
    let (mut buffer, mut size, mut unescaped_size) = (null_mut(), 0, 0);
    unsafe {
        assert!(elektraKeyNameValidate(c"a".as_ptr(), false));
        assert!(!elektraKeyNameValidate(c"a".as_ptr(), true));
        let complete = c"dir://a/b".as_ptr();
        elektraKeyNameCanonicalize(complete, &mut buffer, &mut size, 0, &mut unescaped_size);
        let (own, offset) = (buffer.add(5), size);
        elektraKeyNameCanonicalize(own, &mut buffer, &mut size, offset, &mut unescaped_size);
        assert_eq!((text(buffer), size, unescaped_size), ("dir:/a/b/a/b", 13, 10));
        let mut unescaped = [1; 10];
        elektraKeyNameUnescape(buffer, unescaped.as_mut_ptr());
        assert_eq!(&unescaped, b"\x05\0a\0b\0a\0b\0");
        assert_eq!(elektraKeyNameEscapePart(buffer.add(9), &mut buffer), 4);
        assert_eq!(text(buffer), "a\\/b");
        libc::free(buffer.cast());
    }
}

#[test]
fn locks_and_references() {
    let key = new_key(b"/a");
    unsafe {
        assert_eq!([keyLock(key, LOCK_NAME), keyLock(key, LOCK_NAME)], [LOCK_NAME, 0]);
        assert_eq!(keySetName(key, keyName(key)), -1);
        assert_eq!([keyIncRef(key), keyIncRef(key), keyDecRef(key)], [1, 2, 1]);
        assert_eq!([keyDel(key), keyClear(key), keyIsLocked(key, LOCK_NAME)], [1, 0, 0]);
        assert_eq!([keyGetRef(key), keyDecRef(key), keyDecRef(key)], [1, 0, 0]);
        assert_eq!(keyDel(key), 0);
    }
}

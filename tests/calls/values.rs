//! Values, in the block of their Key and in one of their own.

use super::*;
use std::ptr::{null, null_mut};

const VALUES: [&[u8]; 2] = [b"short", &[b'v'; 300]];

#[test]
fn a_setter_takes_the_keys_own_value() {
    for value in VALUES {
        let (key, len) = (new_key_with(b"/a", value), value.len());
        unsafe {
            assert_eq!(keySetString(key, keyString(key).add(1)), len as isize);
            assert_eq!(keySetRaw(key, keyValue(key), 3), 3);
            assert_eq!((string(key).as_bytes(), keyIsString(key)), (&value[1..4], 1));
            assert_eq!(keySetBinary(key, keyValue(key).add(1), 2), 2);
            assert_eq!((value_of(key), keyIsBinary(key)), (value[2..4].into(), 1));
            assert_eq!(
                (keyCopy(key, key, CP_NAME | CP_VALUE | CP_META), keyGetValueSize(key)),
                (key, 2)
            );
            assert_eq!((keySetBinary(key, null(), 0), keyValue(key)), (0, null()));
            assert_eq!((keySetString(key, keyName(key)), string(key)), (3, "/a"));
            keyDel(key);
        }
    }
}

#[test]
fn a_getter_writes_into_the_keys_own_value() {
    let key = new_key_with(b"/ab", b"value");
    unsafe {
        let own = keyValue(key).cast_mut();
        assert_eq!((keyGetString(key, own, 6), string(key)), (6, "value"));
        assert_eq!((keyGetName(key, own, 6), string(key)), (4, "/ab"));
        keySetMeta(key, c"binary".as_ptr(), c"".as_ptr());
        assert_eq!((keyGetBinary(key, own, 6), value_of(key)), (6, b"/ab\0e\0".into()));
        keyDel(key);
    }
}

#[test]
fn a_copied_value_is_writable_and_outlives_its_first_key() {
    for (value, aspects) in VALUES
        .into_iter()
        .flat_map(|value| [CP_VALUE, CP_STRING, CP_NAME | CP_VALUE].map(|aspects| (value, aspects)))
    {
        let (first, copy) = (new_key_with(b"user:/first", value), new_key(b"/"));
        unsafe {
            let bytes = keyValue(first).cast_mut();
            assert_eq!(keyCopy(copy, first, aspects), copy);
            assert_eq!((keyCmp(copy, first) == 0, keyDel(first)), (aspects & CP_NAME != 0, 0));
            bytes.cast::<u32>().write(u32::from_ne_bytes(*b"new\0"));
            assert_eq!(string(copy), "new");
            if aspects == CP_STRING {
                assert_eq!((keyCopy(copy, null_mut(), CP_VALUE), string(copy)), (copy, ""));
            }
            keyDel(copy);
        }
    }
}

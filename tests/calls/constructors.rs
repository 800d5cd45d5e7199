//! `keyNew` and `ksNew`.

use super::*;
use std::ffi::c_void;
use std::ptr::{null, null_mut, without_provenance};

type Argument = *const c_void;

const VALUE: Argument = without_provenance(2);
const FLAGS: Argument = without_provenance(3);
const BINARY: Argument = without_provenance(1 << 4);
const SIZE: Argument = without_provenance(1 << 11);
const FUNC: Argument = without_provenance(1 << 12);
const META: Argument = without_provenance(1 << 15);

/// Miri runs no C, so this stands in for `variadic.c`.
#[cfg(miri)]
mod variadic {
    use super::*;

    type List = *mut *const Argument;

    unsafe extern "C" {
        fn hyks_key_from_arguments(name: *const c_char, list: List) -> Key;
        fn hyks_set_from_arguments(capacity: usize, list: *mut c_void) -> Set;
    }

    #[unsafe(no_mangle)]
    unsafe extern "C" fn hyks_next_pointer(list: List) -> Argument {
        unsafe { *list.replace((*list).add(1)) }
    }

    #[unsafe(no_mangle)]
    unsafe extern "C" fn hyks_next_size(list: List) -> usize {
        unsafe { hyks_next_pointer(list) }.addr()
    }

    #[unsafe(no_mangle)]
    unsafe extern "C" fn hyks_next_int(list: List) -> i32 {
        unsafe { hyks_next_size(list) as i32 }
    }

    pub unsafe fn key(name: *const c_char, arguments: [Argument; 9]) -> Key {
        unsafe { hyks_key_from_arguments(name, &mut arguments.as_ptr()) }
    }

    pub unsafe fn set(capacity: usize, arguments: [Argument; 9]) -> Set {
        let list: List = &mut arguments.as_ptr();
        unsafe { hyks_set_from_arguments(capacity, list.cast()) }
    }
}

#[cfg(not(miri))]
mod variadic {
    use super::*;

    unsafe extern "C" {
        fn keyNew(name: *const c_char, ...) -> Key;
        fn ksNew(capacity: usize, ...) -> Set;
    }

    pub unsafe fn key(name: *const c_char, [a, b, c, d, e, f, g, h, i]: [Argument; 9]) -> Key {
        unsafe { keyNew(name, a, b, c, d, e, f, g, h, i) }
    }

    pub unsafe fn set(capacity: usize, [a, b, c, d, e, f, g, h, i]: [Argument; 9]) -> Set {
        unsafe { ksNew(capacity, a, b, c, d, e, f, g, h, i) }
    }
}

fn ended(arguments: &[Argument]) -> [Argument; 9] {
    std::array::from_fn(|at| arguments.get(at).copied().unwrap_or(null()))
}

fn argument(text: &'static CStr) -> Argument {
    text.as_ptr().cast()
}

#[test]
fn the_tags_of_a_key() {
    let (path, [a, b]) = (c"user:/k".as_ptr(), [c"a", c"bcd"].map(argument));
    unsafe {
        let locks = without_provenance(LOCK_VALUE as usize);
        let key = variadic::key(path, ended(&[FLAGS, locks, META, a, b, VALUE, b]));
        assert_eq!([string(key), string(keyGetMeta(key, a.cast()))], ["bcd"; 2]);
        assert_eq!((keyIsLocked(key, !0), keyDel(key)), (LOCK_VALUE, 0));

        let key = variadic::key(path, ended(&[BINARY, SIZE, without_provenance(2), VALUE, b]));
        assert_eq!((keyIsBinary(key), value_of(key), keyDel(key)), (1, b"bc".into(), 0));

        let key = variadic::key(path, ended(&[META, a, b, META, a, null(), FUNC, b]));
        assert_eq!((value_of(key), ksGetSize(keyMeta(key))), (b.addr().to_ne_bytes().into(), 1));
        keyDel(key);

        assert_eq!(variadic::key(c"invalid".as_ptr(), ended(&[META, a, b, VALUE, b])), null_mut());
    }
}

#[test]
fn a_key_that_is_listed_twice_and_replaced_in_between() {
    for size in SIZES {
        let [twice, equal] = [b"/"; 2].map(|name| new_key(name));
        let others = (b'1'..).take(size as usize - 2).map(|digit| new_key(&[b'/', digit]));
        let keys = [twice, equal, twice].into_iter().chain(others);
        unsafe {
            let set = variadic::set(1, ended(&Vec::from_iter(keys.map(|key| key as Argument))));
            assert_eq!((ksGetSize(set), ksNext(set), keyGetRef(twice)), (size - 1, twice, 1));
            ksDel(set);
        }
    }
}

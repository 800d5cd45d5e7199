//! Every function on Keys and sets, with the arguments that test a pointer the most: one object given
//! twice, strings that lie in what changes, and objects that the call frees. The inputs are small, since
//! this is what `scripts/test-miri` runs.
#![allow(unsafe_code, clippy::undocumented_unsafe_blocks)]

mod callbacks;
mod constructors;
mod hooks;
mod lookups;
mod metadata;
mod names;
mod sets;
#[path = "../support/mod.rs"]
mod support;
mod values;

use std::collections::HashSet;
use std::ffi::{CStr, c_char};
use support::api::*;

/// Sizes on both sides of five, where a set changes its form.
const SIZES: [isize; 2] = [3, 7];

unsafe fn text<'a>(text: *const c_char) -> &'a str {
    assert!(!text.is_null());
    unsafe { CStr::from_ptr(text) }.to_str().unwrap()
}

unsafe fn name<'a>(key: Key) -> &'a str {
    unsafe { text(keyName(key)) }
}

unsafe fn string<'a>(key: Key) -> &'a str {
    unsafe { text(keyString(key)) }
}

/// A set of `user:/a/0`, `user:/a/1` and so on, which only it holds.
fn numbered(size: isize) -> Set {
    let set = new_set();
    for digit in (b'0'..).take(size as usize) {
        unsafe { ksAppendKey(set, new_key_with(&[b"user:/a/", &[digit][..]].concat(), &[digit])) };
    }
    set
}

/// A Key whose entries `0`, `1` and so on have the values `1`, `2` and so on.
fn annotated(entries: isize) -> Key {
    let key = new_key_with(b"user:/key", b"value");
    for digit in (b'0'..).take(entries as usize) {
        unsafe { keySetMeta(key, [digit, 0].as_ptr().cast(), [digit + 1, 0].as_ptr().cast()) };
    }
    key
}

#[test]
#[cfg_attr(miri, ignore = "long, and calls nothing")]
fn no_function_is_left_out() {
    let sources = [
        include_str!("callbacks.rs"),
        include_str!("constructors.rs"),
        include_str!("hooks.rs"),
        include_str!("lookups.rs"),
        include_str!("metadata.rs"),
        include_str!("names.rs"),
        include_str!("sets.rs"),
        include_str!("values.rs"),
    ];
    let code = sources.iter().flat_map(|source| source.lines());
    let code = code.filter(|line| !line.trim_start().starts_with("//"));
    let words = code.flat_map(|line| line.split(|it: char| !it.is_alphanumeric() && it != '_'));
    // Rust cannot make a `va_list`. These two have the bodies of `keyNew` and `ksNew`.
    let called = HashSet::<_>::from_iter(words.chain(["keyVNew", "ksVNew"]));
    let missing = include_str!("../../cmake/api.txt").lines().filter(|function| {
        let is_on_keys = !function.starts_with("hyks_") || function.starts_with("hyks_ks_");
        is_on_keys && !called.contains(function)
    });
    assert_eq!(Vec::from_iter(missing), [""; 0]);
}

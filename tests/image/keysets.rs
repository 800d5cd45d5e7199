//! An image answers as the KeySet that it was written from.
#![allow(unsafe_code, clippy::undocumented_unsafe_blocks)]

use super::support::api::*;
use super::support::{Parts, Random};
use super::{Folder, random_name, random_path};
use hyks::internal::image::{Image, Value};
use std::ffi::{CString, c_char, c_void};
use std::os::unix::ffi::OsStrExt;
use std::ptr::{null, null_mut};

unsafe extern "C" {
    fn hyks_image_write(set: Set, path: *const c_char, options: *const c_void) -> i32;
    fn hyks_image_open(path: *const c_char, image: *mut *mut c_void) -> i32;
    fn hyks_image_load(image: *mut c_void, root: *const c_char, set: Set) -> i32;
    fn hyks_image_close(image: *mut c_void);
    fn keyNew(name: *const c_char, ...) -> Key;
}

/// A set that is deleted with this.
struct Owned(Set);

impl Drop for Owned {
    fn drop(&mut self) {
        assert_eq!(unsafe { ksDel(self.0) }, 0);
    }
}

/// A set's image, as a file and as its bytes.
struct Written {
    path: CString,
    bytes: Vec<u8>,
    _folder: Folder,
}

impl Written {
    fn new(set: &Owned) -> Self {
        let folder = Folder::new();
        let path = c(folder.image().as_os_str().as_bytes());
        assert_eq!(unsafe { hyks_image_write(set.0, path.as_ptr(), null()) }, 0);
        Written { path, bytes: std::fs::read(folder.image()).unwrap(), _folder: folder }
    }

    fn image(&self) -> Image<'_> {
        Image::new(&self.bytes).unwrap()
    }

    fn load(&self, root: &str) -> Owned {
        let (mut image, set) = (null_mut(), Owned(new_set()));
        unsafe {
            assert_eq!(hyks_image_open(self.path.as_ptr(), &mut image), 0);
            assert_eq!(hyks_image_load(image, c(root.as_bytes()).as_ptr(), set.0), 0);
            hyks_image_close(image);
        }
        set
    }
}

/// The name and the value of an entry of metadata that directs a cascading lookup.
fn random_rule(random: &mut Random, depth: usize) -> [CString; 2] {
    let list = random.pick(&["override", "fallback", "namespace", "default"]);
    let value = match (list, random.below(8)) {
        (_, 0) => random.pick(&["", "invalid"]).into(),
        ("namespace", _) => random.pick(&["spec", "dir", "user", "system"]).into(),
        (_, 1 | 2) => random_name(random, depth),
        _ => random_path(random, depth),
    };
    let name =
        if list == "default" { list.into() } else { format!("{list}/#{}", random.below(4) / 2) };
    [name, value].map(|text| c(text.as_bytes()))
}

/// A set in which each Key has its number as its value, and those in `spec:/` have random rules.
fn random_set(random: &mut Random, size: usize, depth: usize) -> Owned {
    let set = Owned(new_set());
    for number in 0..size {
        let name = random_name(random, depth);
        let key = new_key(name.as_bytes());
        assert!(unsafe { keySetString(key, c(number.to_string().as_bytes()).as_ptr()) } > 0);
        for _ in 0..if name.starts_with("spec:") { random.below(6) } else { 0 } {
            let [rule, value] = random_rule(random, depth);
            assert!(unsafe { keySetMeta(key, rule.as_ptr(), value.as_ptr()) } > 0);
        }
        assert!(unsafe { ksAppendKey(set.0, key) } > 0);
    }
    set
}

/// The name, the value and the metadata of each Key.
fn describe(set: Set) -> Vec<String> {
    let keys = (0..unsafe { ksGetSize(set) }).map(|position| unsafe { ksAtCursor(set, position) });
    let one = |key| unsafe {
        format!("{:?} {:?} {:?}", read(keyName(key)), value_of(key), describe(keyMeta(key)))
    };
    keys.map(one).collect()
}

#[test]
fn get_finds_what_a_lookup_finds() {
    let (mut found, mut absent) = (0, 0);
    for round in 0..300 {
        let mut random = Random::new(round);
        let (size, depth) = (random.below(120), 1 + random.below(2));
        let set = random_set(&mut random, size, depth);
        let written = Written::new(&set);
        for _ in 0..100 {
            let name = random.pick(&[random_name, random_path])(&mut random, depth);
            // A default that a lookup adds must not show in the next.
            let copy = Owned(unsafe { ksDup(set.0) });
            let key = unsafe { ksLookupByName(copy.0, c(name.as_bytes()).as_ptr(), 0) };
            let expected = (!key.is_null()).then(|| unsafe { read(keyString(key)) });
            let record = written.image().get(name.as_bytes()).unwrap();
            let got = record.map(|record| record.value().bytes());
            assert_eq!(got, expected.as_deref(), "{round} {name}");
            *if got.is_some() { &mut found } else { &mut absent } += 1;
        }
    }
    assert!(found > 5000 && absent > 5000);
}

#[test]
fn a_default_ends_at_its_first_nul() {
    let (set, spec, default) = (Owned(new_set()), new_key(b"spec:/a"), new_key(b"meta:/default"));
    let value = b"one\0two\0";
    unsafe {
        assert_eq!(keySetRaw(default, value.as_ptr().cast(), value.len()), 8);
        assert_eq!((ksAppendKey(keyMeta(spec), default), ksAppendKey(set.0, spec)), (1, 1));
    }
    let written = Written::new(&set);
    assert_eq!(unsafe { value_of(ksLookupByName(set.0, c"/a".as_ptr(), 0)) }, b"one\0");
    assert_eq!(written.image().get(b"/a").unwrap().unwrap().value(), Value::Text(b"one"));
}

#[test]
fn a_subtree_is_what_a_set_has_below_its_root() {
    for round in 0..60 {
        let mut random = Random::new(round);
        let size = random.below(600);
        let set = random_set(&mut random, size, 3);
        let written = Written::new(&set);
        assert_eq!(describe(written.load("/").0), describe(set.0));
        for _ in 0..20 {
            let root = random.pick(&[random_name, random_path])(&mut random, 2);
            let top = new_key(root.as_bytes());
            let expected = describe(Owned(unsafe { ksBelow(set.0, top) }).0);
            unsafe { keyDel(top) };
            assert_eq!(describe(written.load(&root).0), expected, "{round} {root}");
            let records = written.image().below(root.as_bytes()).unwrap();
            let names = Vec::from_iter(records.map(|record| Parts::of(record.unwrap().name())));
            assert!(names.len() == expected.len() && names.is_sorted());
        }
    }
}

#[test]
fn a_key_without_a_value_stays_one() {
    let set = Owned(new_set());
    unsafe {
        let [unset, empty] = [c"/", c"/empty"].map(|name| keyNew(name.as_ptr(), null::<c_void>()));
        keySetString(empty, c"".as_ptr());
        ksAppendKey(set.0, unset);
        ksAppendKey(set.0, empty);
    }
    let rewritten = Written::new(&Written::new(&set).load("/"));
    let value = |name: &[u8]| rewritten.image().get(name).unwrap().unwrap().value();
    assert_eq!([value(b"/"), value(b"/empty")], [Value::Null, Value::Text(b"")]);
}

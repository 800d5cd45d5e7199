//! `parse/KIND` makes and frees one Key. Each kind of name takes another route through the parser.

use crate::for_each_name;
use criterion::Criterion;
use std::ffi::CString;
use support::{Key, Pool, c_string};

const NAMES: usize = 1 << 13;

/// Each kind is the same names with this ending.
const KINDS: [(&str, &str); 6] = [
    ("plain", ""),
    ("array", "/#_10"),
    ("escaped", r"/text\/html"),
    ("unpadded-array", "/#10"),
    ("dotted", "/../other/"),
    ("invalid", r"\"),
];

pub fn all(criterion: &mut Criterion) {
    let mut pool = Pool::default();
    let mut plain = pool.draw(NAMES);
    pool.rng.shuffle(&mut plain);
    for (kind, ending) in KINDS {
        let end = |name: &CString| c_string([name.as_bytes(), ending.as_bytes()].concat());
        let (names, valid) = (Vec::from_iter(plain.iter().map(end)), kind != "invalid");
        criterion.benchmark_group("parse").bench_function(kind, |bencher| {
            for_each_name(bencher, &names, |name| assert_eq!(Key::new(name).is_some(), valid));
        });
    }
}

//! `parse/KIND` checks, canonicalises and hashes one name. Each kind takes another route.

use criterion::Criterion;
use fastrand::Rng;
use hyks::internal::name::Name;
use std::hint::black_box;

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
    let mut plain = crate::names(NAMES);
    Rng::with_seed(1).shuffle(&mut plain);
    let mut group = criterion.benchmark_group("parse");
    for (kind, ending) in KINDS {
        let texts = Vec::from_iter(plain.iter().map(|name| format!("{name}{ending}")));
        let parse = |text: &str| {
            Name::parse(black_box(text.as_bytes()), &mut Vec::new()).map(|name| name.hash).ok()
        };
        assert!(texts.iter().all(|text| parse(text).is_none() == (kind == "invalid")));
        let mut next = 0;
        group.bench_function(kind, |bencher| {
            bencher.iter(|| {
                next = (next + 1) % NAMES;
                parse(&texts[next])
            })
        });
    }
}

//! `growth/CASE/SIZE` does work far beyond real use, at a size and at ten times that. Equal
//! throughputs mean linear time.

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};
use fastrand::Rng;
use hyks::internal::Policy;
use std::ffi::CString;
use support::{Key, KeySet, c_string};

const SIZES: [usize; 2] = [10_000, 100_000];

/// `count` paths below one parent, in order.
fn siblings(count: usize) -> Vec<CString> {
    (0..count).map(|number| c_string(format!("/parent/{number:07}"))).collect()
}

pub fn all(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("growth");
    group.sampling_mode(SamplingMode::Flat);
    for size in SIZES {
        let [plain, escaped] = ["/part", r"/a\/\#1"].map(|part| c_string(part.repeat(size)));
        let (ascending, mut descending, mut scattered) =
            (siblings(size), siblings(size), siblings(size));
        descending.reverse();
        Rng::with_seed(1).shuffle(&mut scattered);
        let root = || Key::new(c"/").expect("the name is valid");
        let load = |names: &[CString]| drop(KeySet::new(names, Policy::Predict));

        group.throughput(Throughput::Elements(size as u64));
        let mut case = |label: &str, work: &dyn Fn()| {
            group.bench_function(BenchmarkId::new(label, size), |bencher| bencher.iter(work));
        };
        case("name", &|| assert!(Key::new(&plain).is_some()));
        case("escaped-name", &|| assert!(Key::new(&escaped).is_some()));
        case("add-base-name", &|| {
            let mut key = root();
            (0..size).for_each(|_| key.add_base_name(c"part"));
        });
        case("metadata", &|| {
            let mut key = root();
            scattered.iter().for_each(|name| key.set_meta(name));
        });
        case("append-ascending", &|| load(&ascending));
        case("append-descending", &|| load(&descending));
        case("append-scattered", &|| load(&scattered));
    }
}

//! `hit/POLICY/SIZE` and `miss/…` are one lookup of a stored or an absent name. `build/…` makes the
//! index; its throughput counts Keys.

use crate::for_each_name;
use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};
use fastrand::Rng;
use hyks::internal::Policy;
use std::cell::LazyCell;
use std::ffi::CString;
use std::time::Instant;
use support::{KeySet, Pool, c_string};

const SIZES: [usize; 4] = [1 << 10, 1 << 14, 1 << 16, 1 << 20];

/// Too many for the processor to learn by heart, or to keep the Keys of in its cache.
const QUERIES: usize = 1 << 18;

/// Names that are drawn only if a benchmark is chosen that needs them.
type Names<'a> = LazyCell<Vec<CString>, &'a dyn Fn() -> Vec<CString>>;

fn look_up(criterion: &mut Criterion, names: &Names, size: usize, policy: Policy) {
    for (kind, ending) in [("hit", ""), ("miss", "+")] {
        let mut prepared = None;
        let prepare = || {
            let mut rng = Rng::with_seed(1);
            let query =
                |_| c_string([names[rng.usize(..size)].as_bytes(), ending.as_bytes()].concat());
            let (mut set, queries) =
                (KeySet::new(names, policy), Vec::from_iter((0..QUERIES).map(query)));
            assert!(set.contains(&names[0]), "this builds the index");
            (set, queries)
        };
        let id = BenchmarkId::new(policy.name().to_string_lossy(), size);
        criterion.benchmark_group(kind).bench_function(id, |bencher| {
            let (set, queries) = prepared.get_or_insert_with(prepare);
            for_each_name(bencher, queries, |name| {
                assert_eq!(set.contains(name), ending.is_empty())
            });
        });
    }
}

fn build(criterion: &mut Criterion, names: &Names, size: usize) {
    let mut group = criterion.benchmark_group("build");
    group.throughput(Throughput::Elements(size as u64)).sampling_mode(SamplingMode::Flat);
    for (label, policy, threads) in [
        ("opmphm", Policy::Opmphm, 1),
        ("cefs", Policy::Cefs, 1),
        ("cefs-two-threads", Policy::Cefs, 2),
    ] {
        let mut prepared = None;
        group.bench_function(BenchmarkId::new(label, size), |bencher| {
            let set = prepared.get_or_insert_with(|| KeySet::new(names, policy));
            let mut rebuild = |_| {
                set.remove(&names[0]);
                set.insert(&names[0]);
                let start = Instant::now();
                set.build_index(threads);
                start.elapsed()
            };
            bencher.iter_custom(|builds| (0..builds).map(&mut rebuild).sum());
        });
    }
}

pub fn all(criterion: &mut Criterion) {
    for size in SIZES {
        let draw = || Pool::default().draw(size);
        let names = Names::new(&draw);
        for policy in [Policy::Binary, Policy::Opmphm, Policy::Cefs, Policy::Dynamic] {
            look_up(criterion, &names, size, policy);
        }
        build(criterion, &names, size);
    }
}

//! Criterion benchmarks of the hash function of images, beside `ptr_hash`. Throughputs count names.
//!
//! All run on one thread, and start from the names: they include XXH3-128, and for hyks the sort
//! before a build. In `chained`, each query waits for the answer before it, as a lone one does.

use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use hyks::internal::pthash::{self, Function, Preset};
use ptr_hash::{CompactPtrHash, DefaultPtrHash, PtrHashParams, hash::NoHash};
use std::hint::black_box;
use std::time::Duration;
use xxhash_rust::xxh3::xxh3_128;

const SIZES: [usize; 2] = [15_000, 1_000_000];

/// `get` must give each of `names` an index of its own, below their number.
fn measure<T>(
    criterion: &mut Criterion,
    label: &str,
    names: &[String],
    bits_per_key: f64,
    build: impl Fn() -> T,
    get: impl Fn(u128) -> usize,
) {
    let get = |name: &[u8]| get(xxh3_128(name));
    let mut indices = Vec::from_iter(names.iter().map(|name| get(name.as_bytes())));
    indices.sort_unstable();
    assert!(indices.into_iter().eq(0..names.len()), "{label} is not minimal and perfect");

    let title = format!("{label}/{}", names.len());
    println!("{title}: {bits_per_key:.2} bits per key");
    let mut group = criterion.benchmark_group(title);
    group.throughput(Throughput::Elements(names.len() as u64)).sampling_mode(SamplingMode::Flat);
    group.bench_function("build", |bencher| bencher.iter(&build));
    group.bench_function("query", |bencher| {
        bencher.iter(|| names.iter().map(|name| get(name.as_bytes())).sum::<usize>())
    });
    let zero = black_box(0);
    group.bench_function("chained", |bencher| {
        bencher.iter(|| names.iter().fold(0, |sum, name| sum + get(&name.as_bytes()[sum & zero..])))
    });
}

fn all(criterion: &mut Criterion) {
    for size in SIZES {
        let names = support::names::generated(size, 1);
        let hashes = || names.iter().map(|name| xxh3_128(name.as_bytes()));
        for (label, preset) in [("fast", Preset::Fast), ("compact", Preset::Compact)] {
            let build = || {
                let mut hashes = Vec::from_iter(hashes());
                hashes.sort_unstable();
                pthash::build(preset, &hashes).expect("the build succeeds")
            };
            let bytes = build();
            let function = Function::open(&bytes).expect("the function opens");
            let get = |hash| function.get(hash).expect("the function is whole") as usize;
            measure(criterion, label, &names, 8.0 * bytes.len() as f64 / size as f64, build, get);
        }

        // `ptr_hash` gets half of each hash as a ready key, which is its quickest way.
        let halves = || Vec::from_iter(hashes().map(|hash| hash as u64));
        macro_rules! measure_ptr_hash {
            ($label:literal, $type:ident, $parameters:ident) => {
                let build = || <$type<NoHash>>::new(&halves(), PtrHashParams::$parameters());
                let function = build();
                let (pilots, remap) = function.bits_per_element();
                let get = |hash| function.index(&(hash as u64));
                measure(criterion, $label, &names, pilots + remap, build, get);
            };
        }
        measure_ptr_hash!("ptr_hash-fast", DefaultPtrHash, default_fast);
        measure_ptr_hash!("ptr_hash-compact", CompactPtrHash, default_compact);
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .sample_size(10);
    targets = all
}
criterion_main!(benches);

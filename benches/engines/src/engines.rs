//! `build/ENGINE/SIZE` makes an engine from n names; its throughput counts names. `hit/…` and
//! `miss/…` are one lookup of a stored or an absent name. The hashing engines get hashes and
//! propose a position, so the final comparison of names is not in their time.

use criterion::{BatchSize, BenchmarkId, Criterion, SamplingMode, Throughput};
use fastrand::Rng;
use hyks::internal::engine::{Cefs, Dynamic, Opmphm, binary};
use hyks::internal::name::{Name, Namespace};
use hyks::internal::pthash::{self, Function, Preset};
use std::hint::black_box;
use xxhash_rust::xxh3::xxh3_128;

const SIZES: [usize; 3] = [600, 15_000, 200_000];
/// Too many for the processor to learn by heart.
const QUERIES: usize = 1 << 16;

/// The names of one set in some form, such as their hashes.
struct Set<T> {
    stored: Vec<T>,
    absent: Vec<T>,
}

impl<T> Set<T> {
    fn map<'a, U>(&'a self, convert: impl Fn(&'a T) -> U) -> Set<U> {
        let convert_all = |items: &'a [T]| items.iter().map(&convert).collect();
        Set { stored: convert_all(&self.stored), absent: convert_all(&self.absent) }
    }
}

fn build<T, E>(criterion: &mut Criterion, label: &str, set: &Set<T>, make: impl Fn() -> E) -> E {
    let size = set.stored.len();
    let mut group = criterion.benchmark_group("build");
    group.throughput(Throughput::Elements(size as u64)).sampling_mode(SamplingMode::Flat);
    group.bench_function(BenchmarkId::new(label, size), |bencher| {
        bencher.iter_batched(|| (), |()| make(), BatchSize::PerIteration)
    });
    make()
}

/// `get` must give each stored name a position of its own.
fn look_up<T: Copy>(
    criterion: &mut Criterion,
    label: &str,
    set: &Set<T>,
    get: impl Fn(T) -> Option<usize>,
) {
    let mut positions = Vec::from_iter(set.stored.iter().filter_map(|&name| get(name)));
    positions.sort_unstable();
    assert!(positions.into_iter().eq(0..set.stored.len()), "{label} answers wrongly");

    let mut rng = Rng::with_seed(1);
    for (kind, names) in [("hit", &set.stored), ("miss", &set.absent)] {
        let queries = Vec::from_iter((0..QUERIES).map(|_| names[rng.usize(..names.len())]));
        let mut next = 0;
        let id = BenchmarkId::new(label, names.len());
        criterion.benchmark_group(kind).bench_function(id, |bencher| {
            bencher.iter(|| {
                next = (next + 1) % QUERIES;
                get(black_box(queries[next]))
            })
        });
    }
}

/// What binary search needs built is the order.
fn binary(criterion: &mut Criterion, names: &Set<Name>) {
    let mut shuffled = names.stored.clone();
    Rng::with_seed(1).shuffle(&mut shuffled);
    let sorted = build(criterion, "binary", names, || {
        let mut sorted = shuffled.clone();
        sorted.sort_unstable_by(|a, b| a.compare(*b));
        sorted
    });
    look_up(criterion, "binary", names, |name| {
        let compare = |position: usize, known| sorted[position].compare_from(name, known);
        binary::search(0..sorted.len(), &compare).ok()
    });
}

fn opmphm(criterion: &mut Criterion, hashes: &Set<u64>) {
    let map = build(criterion, "opmphm", hashes, || Opmphm::build(&hashes.stored).unwrap());
    look_up(criterion, "opmphm", hashes, |hash| map.get(hash));
}

fn cefs(criterion: &mut Criterion, hashes: &Set<u64>) {
    let store: Cefs = build(criterion, "cefs", hashes, || Cefs::build(&hashes.stored, 1).unwrap());
    look_up(criterion, "cefs", hashes, |hash| store.get(hash));
}

/// The map grows from nothing, one insertion at a time.
fn dynamic(criterion: &mut Criterion, hashes: &Set<u64>) {
    let map = build(criterion, "dynamic", hashes, || {
        let mut map = Dynamic::<u32>::default();
        for (position, &hash) in (0..).zip(&hashes.stored) {
            map.insert(hash, position).unwrap();
        }
        map
    });
    look_up(criterion, "dynamic", hashes, |hash| map.get(hash).map(|at| at as usize));
}

/// The hashes are sorted beforehand.
fn pthash(criterion: &mut Criterion, hashes: &Set<u128>) {
    let mut sorted = hashes.stored.clone();
    sorted.sort_unstable();
    for (label, preset) in [("pthash-fast", Preset::Fast), ("pthash-compact", Preset::Compact)] {
        let bytes = build(criterion, label, hashes, || pthash::build(preset, &sorted).unwrap());
        let function = Function::open(&bytes).unwrap();
        look_up(criterion, label, hashes, |hash| function.get(hash).map(|at| at as usize));
    }
}

pub fn all(criterion: &mut Criterion) {
    for size in SIZES {
        let stored = crate::names(size);
        let absent = stored.iter().map(|name| format!("{name}/absent")).collect();
        let texts = Set { stored, absent };
        let names = texts.map(|text| {
            let (namespace, path) = Namespace::split(text.as_bytes()).unwrap();
            Name::from_canonical(namespace, path).unwrap()
        });
        let hashes = names.map(|name| name.full_hash());
        binary(criterion, &names);
        opmphm(criterion, &hashes);
        cefs(criterion, &hashes);
        dynamic(criterion, &hashes);
        pthash(criterion, &texts.map(|text| xxh3_128(text.as_bytes())));
    }
}

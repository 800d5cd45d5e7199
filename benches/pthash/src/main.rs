//! Size, build time and query time of both presets, beside `ptr_hash` and cmph's CHD.
//!
//! All run on one thread, on the same names. A build starts from the names, so it includes hashing
//! and sorting. hyks and `ptr_hash` get the same XXH3-128; CHD hashes the names itself. The
//! contenders take turns, and each figure is the best of its rounds.

mod chd;

use chd::Chd;
use hyks::internal::pthash::{self, Function, Preset};
use ptr_hash::{CompactPtrHash, DefaultPtrHash, PtrHashParams, hash::NoHash};
use std::{ffi::CString, hint::black_box, time::Instant};
use xxhash_rust::xxh3::xxh3_128;

/// The fewest queries in one measurement.
const QUERIES: usize = 1_000_000;

/// The contenders. The ratios are to the third.
const CONTENDERS: [&str; 5] =
    ["hyks fast", "hyks compact", "ptr_hash default", "ptr_hash compact", "cmph CHD"];

/// `by name` and `by hash` are independent queries. In `chained`, each name waits for the answer
/// before it, as a lone query does.
const COLUMNS: [&str; 5] = ["bits/key", "build ns", "by name ns", "chained ns", "by hash ns"];

type Figures = [f64; COLUMNS.len()];

struct Keys {
    names: Vec<CString>,
    hashes: Vec<u128>,
}

impl Keys {
    fn new(len: usize) -> Self {
        let c_string = |name| CString::new(name).expect("the name has no NUL");
        let names = Vec::from_iter(support::names::generated(len, 1).into_iter().map(c_string));
        Keys { hashes: hash_all(&names, |hash| hash), names }
    }

    /// Runs `build`, and returns its result with the nanoseconds per key.
    fn time<T>(&self, build: impl FnOnce() -> T) -> (T, f64) {
        let start = Instant::now();
        let result = black_box(build());
        (result, start.elapsed().as_nanos() as f64 / self.names.len() as f64)
    }

    /// Nanoseconds per query of `pass`, which asks for every key and sums the answers.
    #[inline(never)]
    fn time_queries(&self, pass: impl Fn(&Keys) -> usize) -> f64 {
        let len = self.names.len();
        let passes = QUERIES.div_ceil(len);
        let check = |_| assert_eq!(pass(black_box(self)), len * (len - 1) / 2);
        self.time(|| (0..passes).for_each(check)).1 / passes as f64
    }

    /// Checks that `get` is minimal and perfect, and times it by name and chained.
    fn query_names(&self, get: impl Fn(&[u8]) -> usize) -> [f64; 2] {
        let mut taken = vec![false; self.names.len()];
        for name in &self.names {
            assert!(!std::mem::replace(&mut taken[get(name.as_bytes())], true), "a collision");
        }
        let zero = black_box(0);
        let chained = |sum: usize, name: &CString| sum + get(&name.as_bytes()[sum & zero..]);
        [
            self.time_queries(|keys| keys.names.iter().map(|name| get(name.as_bytes())).sum()),
            self.time_queries(|keys| keys.names.iter().fold(0, chained)),
        ]
    }

    fn figures(&self, bits: f64, build: f64, get: impl Fn(u128) -> usize) -> Figures {
        let [by_name, chained] = self.query_names(|name| get(xxh3_128(name)));
        let by_hash = self.time_queries(|keys| keys.hashes.iter().map(|&hash| get(hash)).sum());
        [bits, build, by_name, chained, by_hash]
    }

    fn per_key(&self, bits: usize) -> f64 {
        bits as f64 / self.names.len() as f64
    }
}

fn hash_all<T>(names: &[CString], keep: impl Fn(u128) -> T) -> Vec<T> {
    names.iter().map(|name| keep(xxh3_128(name.as_bytes()))).collect()
}

fn measure_hyks(keys: &Keys, preset: Preset) -> Figures {
    let (section, build) = keys.time(|| {
        let mut hashes = hash_all(&keys.names, |hash| hash);
        hashes.sort_unstable();
        pthash::build(preset, &hashes).expect("the build succeeds")
    });
    let function = Function::open(&section).expect("the function opens");
    keys.figures(
        keys.per_key(8 * section.len()),
        build,
        #[inline(always)]
        |hash| function.get(hash).expect("the function is whole") as usize,
    )
}

/// `ptr_hash` gets half of each hash as a ready key, which is its quickest way.
macro_rules! measure_ptr_hash {
    ($keys:expr, $type:ident, $params:ident) => {{
        let (function, build) = $keys.time(|| {
            let hashes = hash_all(&$keys.names, |hash| hash as u64);
            <$type<NoHash>>::new(&hashes, PtrHashParams::$params())
        });
        let (pilots, remap) = function.bits_per_element();
        $keys.figures(pilots + remap, build, |hash| function.index(&(hash as u64)))
    }};
}

fn measure_chd(keys: &Keys) -> Figures {
    let (function, build) = keys.time(|| Chd::new(&keys.names));
    let [by_name, chained] = keys.query_names(|name| function.get(name));
    [keys.per_key(function.bits()), build, by_name, chained, f64::NAN]
}

fn report(len: usize) {
    let keys = Keys::new(len);
    let mut best = [[f64::NAN; COLUMNS.len()]; CONTENDERS.len()];
    for _ in 0..(5_000_000 / len).clamp(1, 7) {
        let round = [
            measure_hyks(&keys, Preset::Fast),
            measure_hyks(&keys, Preset::Compact),
            measure_ptr_hash!(keys, DefaultPtrHash, default_fast),
            measure_ptr_hash!(keys, CompactPtrHash, default_compact),
            measure_chd(&keys),
        ];
        for (best, &figure) in best.as_flattened_mut().iter_mut().zip(round.as_flattened()) {
            *best = best.min(figure);
        }
    }
    println!("\n{len} keys; in brackets, the ratio to {}", CONTENDERS[2]);
    println!("{:16}{}", "", COLUMNS.map(|column| format!("{column:>17}")).concat());
    for (contender, figures) in CONTENDERS.iter().zip(best) {
        let cells = figures.iter().zip(best[2]).filter(|(figure, _)| !figure.is_nan());
        let cell = |(figure, peer): (&f64, f64)| format!("{figure:9.2} ({:5.2})", figure / peer);
        println!("{contender:16}{}", cells.map(cell).collect::<String>());
    }
}

fn main() {
    let sizes: Option<Vec<usize>> =
        std::env::args().skip(1).map(|size| size.parse().ok().filter(|&len| len > 0)).collect();
    let Some(sizes) = sizes else {
        eprintln!("usage: scripts/bench pthash [KEYS]...");
        std::process::exit(2);
    };
    if sizes.is_empty() { vec![15_000, 1_000_000] } else { sizes }.into_iter().for_each(report);
}

//! The parameter sets of CEFS side by side. Prints rows of measure, set and figure.
//!
//! Usage: `large KEYS`

use fastrand::Rng;
use hyks::internal::engine::{
    Bucket, Cefs, PaperBalanced, PaperCompact, PaperFast, Standard, WithHints,
};
use hyks::internal::hash;
use std::hint::black_box;
use support::names::generated;
use support::timing::{median, nanoseconds};

const ROUNDS: usize = 9;
const QUERIES: usize = 200_000;

/// A store, whatever its parameters.
trait Store {
    /// The paper's (b, k, a).
    fn label(&self) -> String;
    /// How many buckets a lookup of one of `hashes` reads on average.
    fn mean_reads(&self, hashes: &[u64]) -> f64;
    fn bytes(&self) -> usize;
    /// The nanoseconds that building another such store takes.
    fn time_build(&self, hashes: &[u64]) -> f64;
    /// How many of `queries` are among `names`. As in a KeySet, each is hashed and then compared.
    fn count(&self, names: &[String], queries: &[&str]) -> usize;
}

fn build<B: Bucket>(hashes: &[u64]) -> Cefs<B> {
    Cefs::build(hashes, 1).expect("the hashes differ")
}

impl<B: Bucket> Store for Cefs<B> {
    fn label(&self) -> String {
        format!("({}, {}, {})", B::LOAD, B::SIGNATURE_BITS, B::CELLS)
    }

    fn mean_reads(&self, hashes: &[u64]) -> f64 {
        hashes.iter().map(|&hash| f64::from(self.reads(hash))).sum::<f64>() / hashes.len() as f64
    }

    fn bytes(&self) -> usize {
        Cefs::bytes(self)
    }

    fn time_build(&self, hashes: &[u64]) -> f64 {
        nanoseconds(|| build::<B>(hashes))
    }

    fn count(&self, names: &[String], queries: &[&str]) -> usize {
        let has = |query: &str| self.get(hash(query.as_bytes())).is_some_and(|i| names[i] == query);
        queries.iter().filter(|query| has(query)).count()
    }
}

/// Lets the stores take turns, and prints the median of each.
fn compare(measure: &str, stores: &[&dyn Store], mut time: impl FnMut(&dyn Store) -> f64) {
    let mut times = vec![Vec::new(); stores.len()];
    for round in 0..ROUNDS {
        for i in (0..stores.len()).map(|turn| (round + turn) % stores.len()) {
            times[i].push(time(black_box(stores[i])));
        }
    }
    for (store, times) in stores.iter().zip(times) {
        println!("{measure}\t{}\t{}", store.label(), median(times));
    }
}

fn hashes_of(names: &[String]) -> Vec<u64> {
    names.iter().map(|name| hash(name.as_bytes())).collect()
}

fn main() {
    let keys = std::env::args().nth(1).and_then(|count| count.parse().ok());
    let keys: usize = keys.filter(|&keys| keys > 0).expect("usage: large KEYS");
    let names = generated(keys, 1);
    let (present, absent) = (names.clone(), Vec::from_iter(names.iter().map(|n| format!("{n}+"))));
    let (hashes, absent_hashes) = (hashes_of(&names), hashes_of(&absent));
    let stores: [&dyn Store; 5] = [
        &build::<PaperFast>(&hashes),
        &build::<PaperBalanced>(&hashes),
        &build::<PaperCompact>(&hashes),
        &build::<Standard>(&hashes),
        &build::<WithHints>(&hashes),
    ];

    for store in stores {
        let label = store.label();
        println!("hit reads\t{label}\t{}", store.mean_reads(&hashes));
        println!("miss reads\t{label}\t{}", store.mean_reads(&absent_hashes));
        // As in the paper, the 32-bit value of each key is no overhead.
        println!("overhead\t{label}\t{}", store.bytes() as f64 / keys as f64 - 4.0);
    }
    compare("build", &stores, |store| store.time_build(&hashes) / keys as f64);
    let mut rng = Rng::with_seed(2);
    for (measure, asked, hits) in [("hit", &present, QUERIES), ("miss", &absent, 0)] {
        compare(measure, &stores, |store| {
            let queries = Vec::from_iter((0..QUERIES).map(|_| &*asked[rng.usize(..keys)]));
            nanoseconds(|| assert_eq!(store.count(&names, &queries), hits)) / QUERIES as f64
        });
    }
}

//! How many seeds does a build of the OPMPHM try? Section 5.4 of the thesis draws seeds at random.
//! The library's seeds are fixed, so here the sets are drawn.

use hyks::internal::engine::Opmphm;
use hyks::internal::hash;
use std::collections::BTreeMap;
use std::ffi::CString;
use support::Pool;

/// `seeds` is infinite for builds that found none.
pub const HEADER: &str = "size\tseeds\tbuilds";

const BUILDS: usize = 10_000;

pub fn hashes(names: &[CString]) -> Vec<u64> {
    names.iter().map(|name| hash(name.as_bytes())).collect()
}

pub fn print(pool: &mut Pool, size: usize) {
    // A seed fails for certain pairs of names, of which a smaller pool may happen to have none.
    let mut hashes = hashes(&pool.draw(16_000.max(100 * size)));
    let mut builds = BTreeMap::new();
    for _ in 0..BUILDS {
        for i in 0..size {
            let other = pool.rng.usize(i..hashes.len());
            hashes.swap(i, other);
        }
        let seeds = Opmphm::build(&hashes[..size]).ok().map(|map| map.seeds_tried());
        *builds.entry(seeds).or_insert(0) += 1;
    }
    for (seeds, builds) in builds {
        println!("{size}\t{}\t{builds}", seeds.map_or(f64::INFINITY, f64::from));
    }
}

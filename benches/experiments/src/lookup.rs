//! The time to find a stored name, given as a C string, in a set that does not change.

use crate::hybrid::paper_break_even;
use crate::keyset::KeySet;
use crate::pool::Pool;
use hyks::internal::Policy;
use std::collections::HashMap;
use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::hash::{BuildHasherDefault, Hash, Hasher};
use std::hint::black_box;
use support::timing::processor_nanoseconds;
use xxhash_rust::xxh3::xxh3_64;

/// Nanoseconds for each lookup.
pub const HEADER: &str = "size\tset\ttuned\tpredict\tbinary\tswiss\tbsearch";

const QUERIES: usize = 20_000;
const ROUNDS: usize = 2;

/// A name that is hashed by one call of XXH3, with no length in front.
#[derive(PartialEq, Eq)]
struct Bytes<'a>(&'a [u8]);

impl Hash for Bytes<'_> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write(self.0);
    }
}

#[derive(Default)]
struct Xxh3(u64);

impl Hasher for Xxh3 {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = xxh3_64(bytes);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

fn bsearch(sorted: &[*const c_char], name: &CStr) -> bool {
    unsafe extern "C" fn compare(name: *const c_void, element: *const c_void) -> c_int {
        // SAFETY: `bsearch` passes on the name and the address of an element.
        unsafe { libc::strcmp(name.cast(), *element.cast()) }
    }
    let (base, width) = (sorted.as_ptr().cast(), size_of::<*const c_char>());
    // SAFETY: the elements point to C strings that outlive the call.
    !unsafe { libc::bsearch(name.as_ptr().cast(), base, sorted.len(), width, Some(compare)) }
        .is_null()
}

/// The time for each query, after those before the last `QUERIES` have filled the cache.
fn time(queries: &[&CStr], mut contains: impl FnMut(&CStr) -> bool) -> f64 {
    let (warm_up, timed) = queries.split_at(queries.len() - QUERIES);
    let mut ask = |names: &[&CStr]| names.iter().for_each(|name| assert!(contains(name)));
    ask(warm_up);
    processor_nanoseconds(|| ask(timed)) / QUERIES as f64
}

fn measure(pool: &mut Pool, size: usize, number: usize) {
    let stored = pool.draw(size);
    let asked = stored.clone();
    let mut sets =
        [Policy::Tuned, Policy::Predict, Policy::Binary].map(|policy| KeySet::new(&stored, policy));
    let swiss: HashMap<Bytes, &CString, BuildHasherDefault<Xxh3>> =
        stored.iter().map(|name| (Bytes(name.as_bytes()), name)).collect();
    let mut sorted = Vec::from_iter(&stored);
    sorted.sort();
    let sorted = Vec::from_iter(sorted.iter().map(|name| name.as_ptr()));

    // Long enough for both predictors to build.
    for set in &mut sets[..2] {
        (0..=paper_break_even(size)).for_each(|_| assert!(set.contains(&asked[0])));
    }
    let warm_up = QUERIES.min(4 * size);
    for _ in 0..ROUNDS {
        let pick = |_| asked[pool.rng.usize(..size)].as_c_str();
        let queries = Vec::from_iter((0..warm_up + QUERIES).map(pick));
        let [tuned, predict, binary] =
            sets.each_mut().map(|set| time(&queries, |name| set.contains(name)));
        let swiss = time(&queries, |name| {
            // SAFETY: it is the same string. Like the others, this peer has to find its length.
            let name = unsafe { CStr::from_ptr(black_box(name.as_ptr())) };
            swiss.contains_key(&Bytes(name.to_bytes()))
        });
        let bsearch = time(&queries, |name| bsearch(&sorted, name));
        println!("{size}\t{number}\t{tuned}\t{predict}\t{binary}\t{swiss}\t{bsearch}");
    }
}

pub fn print(pool: &mut Pool, size: usize) {
    // The names of one small set are not typical, so take several.
    (0..(30_000 / size).clamp(1, 9)).for_each(|number| measure(pool, size, number));
}

//! Criterion benchmarks of Keys and KeySets, through the C API.

mod growth;
mod parsing;
mod search;

use criterion::{Bencher, Criterion};
use std::ffi::{CStr, CString};
use std::time::Duration;

/// Times one call of `work`, which gets each of `names` in turn.
fn for_each_name(bencher: &mut Bencher, names: &[CString], mut work: impl FnMut(&CStr)) {
    let mut names = names.iter().cycle();
    bencher.iter(|| work(names.next().expect("there are names")));
}

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_millis(600))
        .sample_size(10)
        .nresamples(10_000)
        .configure_from_args();
    search::all(&mut criterion);
    parsing::all(&mut criterion);
    growth::all(&mut criterion);
    criterion.final_summary();
}

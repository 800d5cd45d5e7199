//! Criterion benchmarks. Names are real if `../shared/names` has enough, and otherwise generated.

mod engines;
mod parsing;

use criterion::Criterion;
use std::time::Duration;

/// `count` canonical names in `system:`.
fn names(count: usize) -> Vec<String> {
    let mut names = support::names::real();
    if names.len() < count {
        names = support::names::generated(count, 1);
    }
    names[..count].iter().map(|name| format!("system:{name}")).collect()
}

fn main() {
    let mut criterion = Criterion::default()
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_millis(600))
        .sample_size(20)
        .nresamples(10_000)
        .configure_from_args();
    engines::all(&mut criterion);
    parsing::all(&mut criterion);
    criterion.final_summary();
}

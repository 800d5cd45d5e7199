//! The stopwatch.

use std::hint::black_box;
use std::time::Instant;

/// How many nanoseconds `work` takes. Its result is dropped after the clock has stopped.
pub fn nanoseconds<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    let _result = black_box(work());
    start.elapsed().as_nanos() as f64
}

/// The middle one of `figures`, which may not be empty.
pub fn median(figures: impl IntoIterator<Item = f64>) -> f64 {
    let mut figures = Vec::from_iter(figures);
    figures.sort_by(f64::total_cmp);
    figures[figures.len() / 2]
}

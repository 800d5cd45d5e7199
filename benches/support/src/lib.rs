//! What the benchmarks share: names to search for, and a stopwatch.

pub mod names;
pub mod timing;

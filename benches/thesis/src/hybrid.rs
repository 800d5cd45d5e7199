//! The hybrid search on random patterns: section 5.6 of the thesis.
//!
//! A KeySet's history always has 9 bits, and it makes up for a wrong guess with a late build. To get
//! the thesis's search, the library's predictor runs outside the set and steers it, at every size.
//!
//! The thesis takes the median of five plays of a pattern, and does not say whether the predictor
//! forgets between them. So each history plays both a new pattern and one that it has seen twice.

use crate::break_even;
use crate::player::{Script, Steering, clairvoyant};
use hyks::internal::{Policy, Predictor};
use support::Pool;

/// A figure is a contender's nanoseconds, or the number of lookups that the clairvoyant one goes by.
pub const HEADER: &str = "size\tpattern\tlabel\tfigure";

const PATTERNS: usize = 8;

/// The thesis's break-even point, which `predict` applies too.
pub fn thesis_break_even(size: usize) -> usize {
    size + 5000
}

/// One of the thesis's patterns, for a set of `size` Keys.
pub fn random_pattern(pool: &mut Pool, size: usize) -> [usize; 66] {
    std::array::from_fn(|_| pool.rng.usize(1..=2 * thesis_break_even(size)))
}

/// A predictor with `4 * BYTES` counters that has been through the runs `seen`. In a run that it expects to
/// be short, the index is built after `patience` lookups.
pub fn predicting<const BYTES: usize>(
    break_even: usize,
    patience: usize,
    seen: &[usize],
) -> Steering {
    let predictor = Predictor::<BYTES>::default();
    seen.iter().for_each(|&lookups| predictor.record(lookups > break_even));
    Box::new(move |lookups| {
        let is_long = predictor.predict();
        predictor.record(lookups > break_even);
        if is_long { 0 } else { patience }
    })
}

pub fn print(pool: &mut Pool, size: usize) {
    let limit = thesis_break_even(size);
    for number in 0..PATTERNS {
        let script = Script::new(pool, size);
        let break_even = break_even::of_opmphm(&script, size);
        println!("{size}\t{number}\tbreak-even\t{break_even}");
        let pattern = random_pattern(pool, size);
        let twice = pattern.repeat(2);
        let (labels, mut players): (Vec<_>, Vec<_>) = [
            ("predict", script.player(Policy::Predict)),
            ("tuned", script.player(Policy::Tuned)),
            ("binary", script.player(Policy::Binary)),
            ("clairvoyant", script.steered(clairvoyant(break_even))),
            ("new-5", script.steered(predicting::<8>(limit, usize::MAX, &[]))),
            ("new-7", script.steered(predicting::<32>(limit, usize::MAX, &[]))),
            ("new-9", script.steered(predicting::<128>(limit, usize::MAX, &[]))),
            ("new-11", script.steered(predicting::<512>(limit, usize::MAX, &[]))),
            ("seen-5", script.steered(predicting::<8>(limit, usize::MAX, &twice))),
            ("seen-7", script.steered(predicting::<32>(limit, usize::MAX, &twice))),
            ("seen-9", script.steered(predicting::<128>(limit, usize::MAX, &twice))),
            ("seen-11", script.steered(predicting::<512>(limit, usize::MAX, &twice))),
        ]
        .into_iter()
        .unzip();
        for (label, time) in labels.iter().zip(script.race(&mut players, &pattern)) {
            println!("{size}\t{number}\t{label}\t{time}");
        }
    }
}

//! The hybrid search on random patterns: section 5.6 of the paper.
//!
//! A KeySet's history always has 9 bits. For other lengths the library's predictor runs outside the
//! set and steers it, at every size, as in the paper's experiment.

use crate::break_even;
use crate::player::{Script, Steering, clairvoyant};
use crate::pool::Pool;
use hyks::search::{Policy, Predictor};

/// A figure is a contender's nanoseconds, or the number of lookups that the clairvoyant one goes by.
pub const HEADER: &str = "size\tpattern\tlabel\tfigure";

const PATTERNS: usize = 10;
const RUNS: usize = 66;

/// The paper's break-even point, which `predict` applies only from 600 Keys up.
pub fn paper_break_even(size: usize) -> usize {
    size + 5000
}

/// A predictor with `4 * BYTES` counters. With `late_build`, a run that was wrongly thought short
/// builds once it passes `break_even`, as the library's does.
fn predicting<const BYTES: usize>(break_even: usize, late_build: bool) -> Steering {
    let mut predictor = Predictor::<BYTES>::default();
    Box::new(move |lookups| {
        let (guess, worth) = (predictor.predict(), lookups > break_even);
        predictor.record(worth);
        if guess { Some(0) } else { (worth && late_build).then_some(break_even) }
    })
}

pub fn print(pool: &mut Pool, size: usize) {
    let limit = paper_break_even(size);
    for number in 0..PATTERNS {
        let script = Script::new(pool, size);
        let break_even = break_even::of_opmphm(&script, size);
        let (labels, mut players): (Vec<_>, Vec<_>) = [
            ("predict", script.player(Policy::Predict)),
            ("9", script.steered(predicting::<128>(limit, true))),
            ("5", script.steered(predicting::<8>(limit, true))),
            ("7", script.steered(predicting::<32>(limit, true))),
            ("11", script.steered(predicting::<512>(limit, true))),
            ("guess-only", script.steered(predicting::<128>(limit, false))),
            ("tuned", script.player(Policy::Tuned)),
            ("binary", script.player(Policy::Binary)),
            ("clairvoyant", script.steered(clairvoyant(break_even))),
        ]
        .into_iter()
        .unzip();
        println!("{size}\t{number}\tbreak-even\t{break_even}");
        let pattern = [(); RUNS].map(|()| pool.rng.usize(1..=2 * limit));
        for (label, time) in labels.iter().zip(script.race(&mut players, &pattern)) {
            println!("{size}\t{number}\t{label}\t{time}");
        }
        if Policy::Predict.break_even(size).is_some() {
            let (inside, outside) = (players[0].hash_lookups(), players[1].hash_lookups());
            assert_eq!(inside, outside, "steering with 9 bits must choose as `predict` does");
        }
    }
}

//! Patterns that are built to hurt, played by each policy and by the clairvoyant choice.

use crate::break_even;
use crate::hybrid::thesis_break_even;
use crate::player::{Script, clairvoyant};
use hyks::internal::{Policy, Predictor};
use support::Pool;
use support::timing::median;

/// `ratio` is the policy's time over the clairvoyant choice's.
pub const HEADER: &str = "size\tpolicy\tpattern\tratio";

/// The pattern is raced in this many pieces, and the median counts.
const PIECES: usize = 5;

/// Makes every guess of the predictor wrong, at the highest price: one lookup after a build, and
/// else just enough lookups to force a build that comes too late.
fn contrary(break_even: usize, runs: usize) -> Vec<usize> {
    let predictor: Predictor = Predictor::default();
    let run = |_| {
        let guess = predictor.predict();
        predictor.record(!guess);
        if guess { 1 } else { break_even + 1 }
    };
    (0..runs).map(run).collect()
}

fn patterns(policy: Policy, size: usize) -> Vec<(&'static str, Vec<usize>)> {
    let mut patterns = vec![
        ("long", vec![10 * thesis_break_even(size); PIECES]),
        ("single", vec![1; 100 * PIECES]),
        ("rare", Vec::from_iter((1..=2000 * PIECES).map(|run| usize::from(run % 100 == 0)))),
    ];
    if let Some(break_even) = policy.break_even(size).map(|lookups| lookups as usize) {
        patterns.push(("brink", vec![break_even; 20 * PIECES]));
        // Enough runs for most of the counters to reach the state in which they are always wrong.
        let runs = (1_000_000 / break_even.max(1)).clamp(200, 1000) * PIECES;
        patterns.push(("contrary", contrary(break_even, runs)));
    }
    patterns
}

pub fn print(pool: &mut Pool, size: usize) {
    let script = Script::new(pool, size);
    let break_even = break_even::of_opmphm(&script, size);
    for policy in Policy::ALL {
        for (label, pattern) in patterns(policy, size) {
            let mut players = [script.player(policy), script.steered(clairvoyant(break_even))];
            let ratio = median(pattern.chunks(pattern.len() / PIECES).map(|piece| {
                let times = script.race(&mut players, piece);
                times[0] / times[1]
            }));
            println!("{size}\t{}\t{label}\t{ratio}", policy.name().to_string_lossy());
        }
    }
}

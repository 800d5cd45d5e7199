//! How many lookups in a run repay the build of an index? Follows section 5.6.1 of the thesis, but
//! times whole runs, so that freeing the index and a cold cache after the build count too.

use crate::player::Script;
use hyks::internal::{Engine, Policy};
use support::Pool;
use support::timing::{median, processor_nanoseconds};

pub const HEADER: &str = "size\tbuild\tunindexed\tindexed\tbreak_even\ttuned";

const ROUNDS: usize = 5;

/// What an index costs and gains in one set. Times are in nanoseconds.
struct Costs {
    /// What a run of one lookup takes longer with an index.
    build: f64,
    /// One lookup in a long run, without an index.
    unindexed: f64,
    /// The same with one.
    indexed: f64,
    /// The length of run that takes equally long either way; infinite if an index gains nothing.
    break_even: f64,
}

impl Costs {
    /// Compares the policy `binary` with `engine`, in the sets of `size` Keys that `script` makes.
    fn measure(script: &Script, size: usize, engine: Policy) -> Self {
        let policies = [Policy::Binary, engine];
        let mut players = policies.map(|policy| script.player(policy));

        let lookups = 10_000;
        let rounds = [(); ROUNDS].map(|()| {
            [0, 1].map(|i| {
                players[i].look_up(policies[i], size.min(lookups));
                processor_nanoseconds(|| players[i].look_up(policies[i], lookups)) / lookups as f64
            })
        });
        let [unindexed, indexed] = [0, 1].map(|i| median(rounds.map(|round| round[i])));

        let mut loss = |lookups: usize| {
            let pattern = vec![lookups; (40_000 / (size + 4 * lookups)).max(1)];
            median((0..ROUNDS).map(|_| {
                let times = script.race(&mut players, &pattern);
                (times[1] - times[0]) / pattern.len() as f64
            }))
        };
        let build = loss(1);

        // The loss falls linearly with the length of the run. Estimate where it is 0, then measure
        // as far beyond that point as the first measurement is before it, and interpolate.
        let mut break_even = f64::INFINITY;
        if indexed < unindexed {
            let far = (2.0 * build / (unindexed - indexed)).clamp(2.0, 1e6).ceil();
            let gain = (build - loss(far as usize)) / (far - 1.0);
            if gain > 0.0 {
                break_even = (1.0 + build / gain).max(0.0);
            }
        }
        Costs { build, unindexed, indexed, break_even }
    }
}

/// The break-even point of the OPMPHM in the sets of `size` Keys that `script` makes.
pub fn of_opmphm(script: &Script, size: usize) -> f64 {
    median((0..3).map(|_| Costs::measure(script, size, Policy::Opmphm).break_even))
}

/// Prints a row for each of several sets, with the engine that `tuned` picks for their size.
pub fn print(pool: &mut Pool, size: usize) {
    let tuned = Policy::Tuned.break_even(size).map_or(f64::INFINITY, |lookups| lookups as f64);
    let engine =
        if Policy::Tuned.engine(size) == Engine::Cefs { Policy::Cefs } else { Policy::Opmphm };
    for _ in 0..(200_000 / size).clamp(3, 15) {
        let Costs { build, unindexed, indexed, break_even } =
            Costs::measure(&Script::new(pool, size), size, engine);
        println!("{size}\t{build}\t{unindexed}\t{indexed}\t{break_even}\t{tuned}");
    }
}

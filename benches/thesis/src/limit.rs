//! From which size on does the hybrid search beat a search without an index? The thesis takes its *action
//! limit* from this experiment (section 5.6.3).
//!
//! `predict` builds no index below that limit, so its rule is played here from outside the set.

use crate::hybrid::{predicting, random_pattern, thesis_break_even};
use crate::player::Script;
use hyks::internal::Policy;
use support::Pool;

/// A row for each pattern, with the time of the hybrid search over that of the policy `binary`.
pub const HEADER: &str = "size\tratio";

const PATTERNS: usize = 40;

pub fn print(pool: &mut Pool, size: usize) {
    let break_even = thesis_break_even(size);
    for _ in 0..PATTERNS {
        let script = Script::new(pool, size);
        let hybrid = script.steered(predicting::<128>(break_even, break_even, &[]));
        let times =
            script.race(&mut [hybrid, script.player(Policy::Binary)], &random_pattern(pool, size));
        println!("{size}\t{}", times[0] / times[1]);
    }
}

//! Plays a *pattern* on KeySets: a list of runs, each an alteration and then so many lookups.

use hyks::internal::Policy;
use std::cell::Cell;
use std::ffi::CString;
use support::timing::processor_nanoseconds;
use support::{KeySet, Pool, c_string};

/// Given the length of the coming run, says how many of its lookups come before the OPMPHM is built.
pub type Steering = Box<dyn FnMut(usize) -> usize>;

/// Builds at once in exactly those runs that are longer than `break_even`.
pub fn clairvoyant(break_even: f64) -> Steering {
    Box::new(move |lookups| if lookups as f64 > break_even { 0 } else { lookups })
}

/// What all players of a pattern share.
pub struct Script {
    /// The names that stay in the set.
    residents: Vec<CString>,
    /// An alteration puts the next of these in, beside a random resident, and takes the last out.
    visitors: Vec<CString>,
    /// The residents to look up, in turn. Too many for the processor to learn by heart.
    queries: Vec<u32>,
    /// How many turns have been raced.
    turns: Cell<usize>,
}

const VISITORS: usize = 1 << 10;
const QUERIES: usize = 1 << 18;

impl Script {
    /// For sets of `size` Keys, one of which is a visitor.
    pub fn new(pool: &mut Pool, size: usize) -> Self {
        let residents = pool.draw(size - 1);
        let mut pick = || pool.rng.usize(..residents.len());
        let visitors = (0..VISITORS)
            .map(|i| c_string([residents[pick()].as_bytes(), format!("+{i}").as_bytes()].concat()))
            .collect();
        let queries = (0..QUERIES).map(|_| pick() as u32).collect();
        Script { residents, visitors, queries, turns: Cell::new(0) }
    }

    /// A set that follows one of the library's policies.
    pub fn player(&self, policy: Policy) -> Player<'_> {
        let mut keys = KeySet::new(&self.residents, policy);
        keys.insert(&self.visitors[0]);
        Player { script: self, keys, policy, steering: None, runs: 0, lookups: 0 }
    }

    /// A set that is switched between the policies `binary` and `opmphm` from outside.
    pub fn steered(&self, steering: Steering) -> Player<'_> {
        Player { steering: Some(steering), ..self.player(Policy::Binary) }
    }

    /// The nanoseconds that each player takes for `pattern`. They take short turns, so that they
    /// share whatever else the machine is doing; a turn is still long enough to warm the cache.
    pub fn race(&self, players: &mut [Player], mut pattern: &[usize]) -> Vec<f64> {
        let turn_lookups = 20_000.max(4 * self.residents.len());
        let mut times = vec![0.0; players.len()];
        let turn_runs = pattern.len().div_ceil(players.len());
        while !pattern.is_empty() {
            let mut lookups = 0;
            let fits = |&&run: &&usize| {
                let started_below = lookups < turn_lookups;
                lookups += run + 1;
                started_below
            };
            let turn;
            (turn, pattern) =
                pattern.split_at(pattern.iter().take(turn_runs).take_while(fits).count());
            // Whoever goes first loads the names of the turn for the others.
            let first = self.turns.replace(self.turns.get() + 1);
            for next in first..first + players.len() {
                let i = next % players.len();
                times[i] +=
                    processor_nanoseconds(|| turn.iter().for_each(|&run| players[i].run(run)));
            }
        }
        times
    }
}

/// A set, and how far it has come in the script.
pub struct Player<'a> {
    script: &'a Script,
    keys: KeySet,
    policy: Policy,
    steering: Option<Steering>,
    runs: usize,
    lookups: usize,
}

impl Player<'_> {
    /// Alters the set, then looks up `lookups` names.
    pub fn run(&mut self, lookups: usize) {
        self.keys.insert(&self.script.visitors[(self.runs + 1) % VISITORS]);
        self.keys.remove(&self.script.visitors[self.runs % VISITORS]);
        self.runs += 1;
        let Some(steering) = &mut self.steering else { return self.look_up(self.policy, lookups) };
        let unindexed = steering(lookups).min(lookups);
        self.look_up(Policy::Binary, unindexed);
        self.look_up(Policy::Opmphm, lookups - unindexed);
    }

    /// Looks up `count` names under `policy`.
    pub fn look_up(&mut self, policy: Policy, count: usize) {
        if count > 0 && policy != self.policy {
            self.policy = policy;
            self.keys.set_policy(policy);
        }
        let Script { residents, queries, .. } = self.script;
        for i in self.lookups..self.lookups + count {
            assert!(self.keys.contains(&residents[queries[i % QUERIES] as usize]));
        }
        self.lookups += count;
    }
}

//! The hybrid search: for each lookup among n sorted names, binary search or an index? This is the
//! one place that picks an engine.
//!
//! A *run* is the lookups between two alterations. Its first lookup asks the policy, and through it
//! the predictor, whether to build an index. Follows Micheli, "Alteration Predictive Hybrid Search"
//! (2018), sections 4.6 and 4.7, with two departures:
//!
//! - A run that passes the break-even point builds its index then, which bounds the cost of a wrong
//!   guess.
//! - Copies share the predictor, and the run until they are altered. So they build one index, and a
//!   copy that guesses wrongly teaches the next.

mod hooks;
mod index;
mod policy;
mod predictor;
#[cfg(feature = "std")]
mod prefetching;
mod run;
#[cfg(test)]
mod tests;

pub use hooks::Hooks;
pub use index::{Engine, Index, SortedNames};
pub use policy::Policy;
pub use predictor::Predictor;

use crate::base::memory::OutOfMemory;
use crate::base::shared::Shared;
use crate::engine::BuildError;
use crate::engine::locality::{CLOSE, Locality};
use policy::Rule;
use run::Run;

/// What one lookup asks for, whatever the policy. The predictor does not see it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Force {
    /// Binary search.
    Binary,
    /// The index, built now if there is none.
    Index,
}

/// What a search has done since it was made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counters {
    /// Indexes built.
    pub builds: u64,
    /// Alterations.
    pub invalidations: u64,
    /// Lookups that an index answered.
    pub hash_lookups: u64,
    /// Lookups that binary search answered.
    pub binary_lookups: u64,
}

/// One copy's part in a run.
#[derive(Clone, Default)]
struct Progress {
    index: Option<Index>,
    /// Another copy has built `index`.
    is_from_a_copy: bool,
    /// The policy has chosen `index`, or else the table.
    is_hashing: bool,
    /// Lookups so far, less the forced ones.
    length: u64,
    /// How many of those are in the counters. The others were all answered as `is_hashing` says.
    counted: u64,
    /// How many of them the original had made when it was copied.
    inherited: u64,
    /// The length at which the policy next has something to decide.
    decide_at: u64,
}

/// The index, predictor and counters of one copy of some names.
pub struct Search {
    own: Progress,
    /// `None` only if memory was short. Nothing is built then.
    run: Option<Shared<Run>>,
    predictor: Shared<Predictor>,
    /// Where the lookups without an index have found their names. Programs read settings group by group.
    locality: Locality,
    counters: Counters,
    policy: Policy,
    /// The latest build has failed. `Dynamic` then tries again only in runs that would pay for it.
    is_wary: bool,
}

impl Search {
    /// A search that has seen nothing.
    pub fn new(policy: Policy) -> Result<Self, OutOfMemory> {
        let (run, predictor) = (Shared::new(Run::default())?, Shared::new(Predictor::default())?);
        Ok(Search::from_parts(Progress::default(), Some(run), predictor, policy))
    }

    fn from_parts(
        own: Progress,
        run: Option<Shared<Run>>,
        predictor: Shared<Predictor>,
        policy: Policy,
    ) -> Self {
        let (locality, counters) = (Locality::SCATTERED, Counters::default());
        Search { own, run, predictor, locality, counters, policy, is_wary: false }
    }

    /// Counts one lookup, and builds if need be. [`Search::index`] then says what answers it.
    #[inline(always)]
    pub fn begin_lookup(&mut self, names: &mut impl SortedNames, force: Option<Force>) {
        match force {
            None => {
                // A table is lost if memory is short when it changes or is copied.
                let is_lost = self.own.is_hashing && !self.has_index(names);
                if self.own.length >= self.own.decide_at || is_lost {
                    self.decide(names);
                }
                self.own.length += 1;
            }
            Some(Force::Index) if self.has_index(names) || self.build_for_lookup(names) => {
                self.counters.hash_lookups += 1;
            }
            Some(_) => self.counters.binary_lookups += 1,
        }
    }

    /// Lets the run start with `lookups` that were made, and counted, before there was a search.
    pub fn start_after(&mut self, lookups: u64) {
        (self.own.length, self.own.counted) = (lookups, lookups);
    }

    /// Takes back the count of [`Search::begin_lookup`], since nothing was searched.
    #[cold]
    pub fn cancel_lookup(&mut self, names: &impl SortedNames, force: Option<Force>) {
        match force {
            None => self.own.length -= 1,
            Some(Force::Index) if self.has_index(names) => self.counters.hash_lookups -= 1,
            Some(_) => self.counters.binary_lookups -= 1,
        }
    }

    /// Notes that a lookup without an index has found its name at `position`.
    #[inline(always)]
    pub fn note_found(&mut self, position: usize) {
        self.locality.note(position, CLOSE);
    }

    /// Where the latest lookups without an index have ended.
    #[inline(always)]
    pub fn locality(&self) -> &Locality {
        &self.locality
    }

    /// Whether the policy has nothing to decide before the next lookup.
    #[inline(always)]
    pub fn has_decided(&self) -> bool {
        self.own.is_hashing || self.own.length < self.own.decide_at
    }

    /// In place of [`Search::begin_lookup`], if the policy has decided and any table of its choice is there.
    #[inline(always)]
    pub fn count_decided_lookup(&mut self) {
        self.own.length += 1;
    }

    /// Whether a lookup goes by the index or, if there is none, by any table. Else it goes by the order.
    #[inline(always)]
    pub fn is_hashing(&self, force: Option<Force>) -> bool {
        force.map_or(self.own.is_hashing, |force| force == Force::Index)
    }

    /// The index, if that answers a lookup.
    #[inline(always)]
    pub fn index(&self, force: Option<Force>) -> Option<&Index> {
        self.own.index.as_ref().filter(|_| self.is_hashing(force))
    }

    /// What a lookup that writes nothing asks for: any index that is there, unless the policy uses none.
    #[inline(always)]
    pub fn force_for_reading(&self) -> Force {
        if self.policy == Policy::Binary { Force::Binary } else { Force::Index }
    }

    /// Brings the counters up to date, as has to be done before `is_hashing` changes.
    fn catch_up(&mut self) {
        (self.counters, self.own.counted) = (self.counters(), self.own.length);
    }

    #[inline(always)]
    fn has_index(&self, names: &impl SortedNames) -> bool {
        self.own.index.is_some() || names.has_table()
    }

    /// The policy, as far as names of this type can follow it.
    fn policy_for<N: SortedNames>(&self, _: &N) -> Policy {
        let is_beyond_them = self.policy == Policy::Dynamic && !N::CAN_KEEP_A_TABLE;
        if is_beyond_them { Policy::Tuned } else { self.policy }
    }

    /// Takes part in the run, with any index that another copy has built.
    fn join_run(&mut self) -> Result<&Run, OutOfMemory> {
        let run = match &mut self.run {
            Some(run) => run,
            none => none.insert(Shared::new(Run::default())?),
        };
        run.begin();
        if let (None, Some(index)) = (&self.own.index, run.index()) {
            (self.own.index, self.own.is_from_a_copy) = (Some(index.clone()), true);
        }
        Ok(run)
    }

    /// Runs at the first lookup of a run, when its table is lost, and when it passes break-even.
    #[cold]
    fn decide(&mut self, names: &mut impl SortedNames) {
        self.catch_up();
        let is_wary = self.is_wary && self.policy == Policy::Dynamic;
        let policy = if is_wary { Policy::Tuned } else { self.policy_for(names) };
        let (length, mut decide_at) = (self.own.length, u64::MAX);
        let is_wanted = match (policy.rule(names.count()), self.join_run()) {
            (Rule::Never, _) | (_, Err(OutOfMemory)) => false,
            (Rule::Always, _) => true,
            (Rule::Beyond(break_even), Ok(run)) => {
                run.set_break_even(break_even);
                let own_share = break_even.saturating_sub(run.lookups());
                if length < own_share {
                    decide_at = own_share;
                }
                length >= own_share || self.predictor.predict()
            }
        };
        let has_index = self.has_index(names) || is_wanted && self.build_for_lookup(names);
        self.own.is_hashing = has_index && self.policy != Policy::Binary;
        self.own.decide_at = decide_at;
        if self.index(None).is_some() {
            names.expect_positions();
        }
    }

    /// Builds unless that has failed before, and says whether there is an index now.
    #[cold]
    fn build_for_lookup(&mut self, names: &mut impl SortedNames) -> bool {
        if self.join_run().is_ok_and(|run| !run.has_failed()) {
            self.is_wary = self.build(names, self.policy.engine(names.count()), 1).is_err();
            if let Some(run) = self.run.as_ref().filter(|_| self.is_wary) {
                run.note_failure();
            }
        }
        self.has_index(names)
    }

    /// Builds unless there is an index. That is then paid for, so the policy gets to decide again.
    #[inline(never)]
    fn build(
        &mut self,
        names: &mut impl SortedNames,
        engine: Engine,
        threads: usize,
    ) -> Result<(), BuildError> {
        self.join_run()?;
        if !self.has_index(names) {
            if self.policy_for(names) == Policy::Dynamic {
                names.build_table()?;
            } else {
                let index = Index::build(names, engine, threads)?;
                self.join_run()?.share_index(&index);
                self.own.index = Some(index);
            }
            self.counters.builds += 1;
        }
        self.own.decide_at = 0;
        Ok(())
    }

    /// Builds the index now, on up to `threads` threads, unless there is one. The policy then uses
    /// it for the rest of the run. A failure changes nothing.
    pub fn prepare(
        &mut self,
        names: &mut impl SortedNames,
        threads: usize,
    ) -> Result<(), BuildError> {
        let engine = self.policy_for(names).engine_on_request(names.count());
        self.build(names, engine, threads)?;
        names.expect_positions();
        Ok(())
    }

    /// Whether another copy has built the index, and [`Search::verify_index`] has not passed it.
    #[inline(always)]
    pub fn is_index_from_a_copy(&self) -> bool {
        self.own.is_from_a_copy
    }

    /// Whether any index from a copy is that of `names`. If not, this copy starts a run of its own.
    #[cold]
    pub fn verify_index(&mut self, names: &impl SortedNames) -> bool {
        let unverified = self.own.index.as_ref().filter(|_| self.own.is_from_a_copy);
        let is_right = unverified.is_none_or(|index| index.is_of(names));
        self.own.is_from_a_copy = false;
        if !is_right {
            self.end_run();
        }
        is_right
    }

    /// Notes that the names have changed: drops the index and ends the run.
    #[inline]
    pub fn invalidate(&mut self) {
        self.counters.invalidations += 1;
        // Loading is many alterations with no lookup between them.
        if self.run.as_ref().is_none_or(|run| !run.is_sole() || run.has_begun()) {
            self.end_run();
        }
    }

    /// Notes that the names have changed, and says whether they should keep their table up to date.
    #[inline]
    pub fn update_table(&mut self) -> bool {
        let keeps_table = self.policy == Policy::Dynamic;
        let is_alone = self.run.as_ref().is_some_and(|run| run.is_sole() && run.index().is_none());
        if keeps_table && is_alone && self.own.index.is_none() {
            self.counters.invalidations += 1;
        } else {
            self.invalidate();
        }
        keeps_table
    }

    #[inline(never)]
    fn end_run(&mut self) {
        self.leave_run(true);
        self.own = Progress::default();
        match self.run.as_mut().and_then(Shared::get_mut) {
            Some(run) => *run = Run::default(),
            None => self.run = Shared::new(Run::default()).ok(),
        }
    }

    /// Hands this copy's lookups to the run. If that `has_ended` for it, the predictor learns.
    #[inline(never)]
    fn leave_run(&mut self, has_ended: bool) {
        self.catch_up();
        let Some(run) = &self.run else { return };
        if let Some(worth) = run.was_worth_an_index(self.own.length).filter(|_| has_ended) {
            self.predictor.record(worth);
        }
        run.add_lookups(self.own.length - self.own.inherited);
    }

    /// The search for a copy of the names, with its counters at 0. It allocates nothing.
    pub fn copy(&self) -> Self {
        let length = self.own.length;
        let own = Progress { counted: length, inherited: length, decide_at: 0, ..self.own.clone() };
        Search::from_parts(own, self.run.clone(), self.predictor.clone(), self.policy)
    }

    /// Takes over from `copy`, whose names have replaced ours. Our policy and counters stay.
    pub fn adopt(&mut self, mut copy: Search) {
        copy.set_policy(self.policy);
        copy.counters = self.counters();
        *self = copy;
    }

    /// The policy.
    pub fn policy(&self) -> Policy {
        self.policy
    }

    /// Changes the policy, from the next lookup on. An index stays until the next alteration.
    pub fn set_policy(&mut self, policy: Policy) {
        if policy != self.policy {
            self.catch_up();
            (self.policy, self.own.is_hashing, self.own.decide_at) = (policy, false, 0);
        }
    }

    /// The counters.
    pub fn counters(&self) -> Counters {
        let (mut counters, uncounted) = (self.counters, self.own.length - self.own.counted);
        match self.own.is_hashing {
            true => counters.hash_lookups += uncounted,
            false => counters.binary_lookups += uncounted,
        }
        counters
    }

    /// The memory that the index occupies, shared or not.
    pub fn index_bytes(&self) -> usize {
        self.own.index.as_ref().map_or(0, Index::bytes)
    }
}

impl Drop for Search {
    /// A run goes on for as long as any copy has its names.
    fn drop(&mut self) {
        self.leave_run(self.run.as_ref().is_some_and(Shared::is_sole));
    }
}

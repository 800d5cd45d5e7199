//! The hybrid search: for each lookup among n sorted names, binary search or an index?
//!
//! A *run* is the lookups between two alterations. Its first lookup asks the policy, and through it
//! the predictor, whether to build an index. Follows Micheli, "Alteration Predictive Hybrid Search"
//! (2018), sections 4.6 and 4.7, with one addition that bounds the cost of a wrong guess: a run that
//! passes the break-even point builds its index then.

mod hooks;
mod index;
mod policy;
mod predictor;
#[cfg(test)]
mod tests;

pub use hooks::{Hooks, Watched};
pub use index::{Engine, Index, SortedNames};
pub use policy::Policy;
pub use predictor::Predictor;

use crate::base::shared::Shared;
use crate::engine::BuildError;
use core::num::NonZeroU64;
use policy::Rule;

/// An engine that one lookup asks for, whatever the policy. The predictor does not see it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Force {
    /// Binary search.
    Binary,
    /// The index, built now if there is none.
    Index,
}

/// What answers the lookups of a run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Via {
    /// No index.
    #[default]
    Order,
    /// [`Index::Opmphm`].
    Opmphm,
    /// Either form of CEFS.
    Cefs,
    /// The index that the names keep.
    OwnIndex,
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

/// The lookups since the last alteration.
#[derive(Clone, Copy, Default)]
struct Run {
    /// Lookups so far, less the forced ones.
    length: u64,
    /// The length at which the policy next has something to decide.
    decide_at: u64,
    /// The break-even point, if the predictor is to learn from this run.
    break_even: Option<NonZeroU64>,
    /// What the policy has settled on.
    via: Via,
    /// A build has failed. It is not repeated before the names change.
    failed: bool,
}

/// The index, predictor and counters of one set of names.
pub struct Search {
    index: Option<Shared<Index>>,
    run: Run,
    counters: Counters,
    /// Lookups by the index that `run` and `counters` lack. One addition is faster than two.
    uncounted: u64,
    /// `None` stands for one that has seen no long run, which spares most sets the table.
    predictor: Option<Shared<Predictor>>,
    policy: Policy,
    /// The latest build has failed. `Dynamic` then tries again only in runs that would pay for it.
    wary: bool,
}

impl Search {
    /// A search that has seen nothing.
    pub fn new(policy: Policy) -> Self {
        let (run, counters) = Default::default();
        Search { index: None, run, counters, uncounted: 0, predictor: None, policy, wary: false }
    }

    /// Counts one lookup and says whether an index is to answer it: [`Search::index`], or else the one
    /// that the names keep. Builds if need be.
    #[inline(always)]
    pub fn choose(&mut self, names: &(impl SortedNames + ?Sized), force: Option<Force>) -> bool {
        let hashing = match force {
            None => {
                // An index that the names own is lost if memory is short when they are copied.
                let is_lost = self.is_hashing() && !self.has_index(names);
                if self.run.length >= self.run.decide_at || is_lost {
                    self.decide(names);
                }
                self.run.length += 1;
                self.is_hashing()
            }
            Some(Force::Index) => {
                if !self.has_index(names) {
                    self.build(names);
                    // The index is paid for, so let the policy use it for the rest of the run.
                    self.run.decide_at = 0;
                }
                self.has_index(names)
            }
            Some(Force::Binary) => false,
        };
        if hashing {
            self.counters.hash_lookups += 1;
        } else {
            self.counters.binary_lookups += 1;
        }
        hashing
    }

    /// What the present run has settled on. A caller that then answers a lookup from an index calls
    /// [`Search::count_hash_lookup`] in place of [`Search::choose`].
    #[inline(always)]
    pub fn route(&self) -> Via {
        self.run.via
    }

    #[inline(always)]
    fn is_hashing(&self) -> bool {
        self.run.via != Via::Order
    }

    /// Counts a lookup that the index answered in a run that has settled on it.
    #[inline(always)]
    pub fn count_hash_lookup(&mut self) {
        self.uncounted += 1;
    }

    /// Adds the lookups of [`Search::count_hash_lookup`] to the run and the counters.
    fn catch_up(&mut self) {
        self.run.length += self.uncounted;
        self.counters.hash_lookups += core::mem::take(&mut self.uncounted);
    }

    /// The index, if there is one.
    #[inline(always)]
    pub fn index(&self) -> Option<&Index> {
        self.index.as_deref()
    }

    #[inline(always)]
    fn has_index(&self, names: &(impl SortedNames + ?Sized)) -> bool {
        self.index.is_some() || names.has_own_index()
    }

    /// Whether a lookup that writes nothing may use an index: any that is there, unless the policy
    /// uses none.
    #[inline(always)]
    pub fn allows_index(&self) -> bool {
        self.policy != Policy::Binary
    }

    /// The policy, as far as names of this type can follow it.
    fn policy_for<N: SortedNames + ?Sized>(&self, _: &N) -> Policy {
        let is_beyond_them = self.policy == Policy::Dynamic && !N::CAN_OWN_AN_INDEX;
        if is_beyond_them { Policy::Tuned } else { self.policy }
    }

    /// Runs at the first lookup of a run, when its index is lost, and when a run without an index passes break-even.
    #[cold]
    fn decide(&mut self, names: &(impl SortedNames + ?Sized)) {
        self.catch_up();
        self.run.decide_at = u64::MAX;
        let is_wary = self.wary && self.policy == Policy::Dynamic;
        let policy = if is_wary { Policy::Tuned } else { self.policy_for(names) };
        let wanted = match policy.rule(names.count()) {
            Rule::Never => false,
            Rule::Always => true,
            Rule::Beyond(break_even) => {
                self.run.break_even = NonZeroU64::new(break_even);
                let passed = self.run.length >= break_even;
                if !passed {
                    self.run.decide_at = break_even;
                }
                passed || self.predictor.as_ref().is_some_and(|predictor| predictor.predict())
            }
        };
        if wanted && !self.has_index(names) {
            self.build(names);
        }
        self.run.via = match self.index() {
            _ if !self.allows_index() => Via::Order,
            Some(Index::Opmphm(_)) => Via::Opmphm,
            Some(_) => Via::Cefs,
            None if names.has_own_index() => Via::OwnIndex,
            None => Via::Order,
        };
    }

    #[cold]
    fn build(&mut self, names: &(impl SortedNames + ?Sized)) {
        if !self.run.failed {
            self.run.failed = self.build_with(names, self.policy.engine(names.count()), 1).is_err();
            self.wary = self.run.failed;
        }
    }

    fn build_with(
        &mut self,
        names: &(impl SortedNames + ?Sized),
        engine: Engine,
        threads: usize,
    ) -> Result<(), BuildError> {
        if self.policy_for(names) == Policy::Dynamic {
            names.build_own_index()?;
        } else {
            self.index = Some(Shared::new(Index::build(names, engine, threads)?)?);
        }
        self.counters.builds += 1;
        Ok(())
    }

    /// Builds the index now, on up to `threads` threads, unless there is one. The policy then uses
    /// it for the rest of the run. A failure changes nothing.
    pub fn prepare(
        &mut self,
        names: &(impl SortedNames + ?Sized),
        threads: usize,
    ) -> Result<(), BuildError> {
        if !self.has_index(names) {
            self.build_with(
                names,
                self.policy_for(names).engine_on_request(names.count()),
                threads,
            )?;
            self.run.decide_at = 0;
        }
        Ok(())
    }

    /// Notes that the names have changed: drops the index and ends the run.
    #[inline]
    pub fn invalidate(&mut self) {
        self.counters.invalidations += 1;
        // Loading is many alterations with no lookup between them.
        if self.index.is_some() || self.run.decide_at != 0 || self.run.failed {
            self.end_run();
        }
    }

    /// Notes that the names have changed, and that the index which they keep has followed.
    #[inline]
    pub fn note_update(&mut self) {
        self.counters.invalidations += 1;
        if self.index.take().is_some() && self.is_hashing() {
            self.run.via = Via::OwnIndex;
        }
    }

    #[inline(never)]
    fn end_run(&mut self) {
        self.catch_up();
        self.index = None;
        let run = core::mem::take(&mut self.run);
        if let Some(break_even) = run.break_even {
            self.learn(run.length > break_even.get());
        }
    }

    /// If memory is short, the lesson is lost.
    fn learn(&mut self, worth: bool) {
        if let Some(predictor) = self.predictor.as_mut().and_then(Shared::get_mut) {
            predictor.record(worth);
        } else if worth || self.predictor.is_some() {
            let mut predictor = self.predictor.as_deref().cloned().unwrap_or_default();
            predictor.record(worth);
            if let Ok(predictor) = Shared::new(predictor) {
                self.predictor = Some(predictor);
            }
        }
    }

    /// The search for a copy of the names: the same policy, index, predictor and run, and counters
    /// at 0. It allocates nothing.
    pub fn copy(&self) -> Self {
        let (index, predictor) = (self.index.clone(), self.predictor.clone());
        let run = Run { length: self.run.length + self.uncounted, ..self.run };
        Search { index, run, predictor, ..Search::new(self.policy) }
    }

    /// Takes over from `copy`, whose names have replaced ours. Our policy and counters stay.
    pub fn adopt(&mut self, copy: Search) {
        let (policy, counters) = (self.policy, self.counters());
        *self = Search { counters, ..copy };
        self.set_policy(policy);
    }

    /// The policy.
    pub fn policy(&self) -> Policy {
        self.policy
    }

    /// Changes the policy, from the next lookup on. An index stays until the next alteration.
    pub fn set_policy(&mut self, policy: Policy) {
        if policy != self.policy {
            self.catch_up();
            self.policy = policy;
            self.run = Run { failed: self.run.failed, ..Run::default() };
        }
    }

    /// The counters.
    pub fn counters(&self) -> Counters {
        Counters { hash_lookups: self.counters.hash_lookups + self.uncounted, ..self.counters }
    }

    /// The memory that the index occupies, shared or not.
    pub fn index_bytes(&self) -> usize {
        self.index().map_or(0, Index::bytes)
    }
}

//! A set's search and hooks. A small set does without both until it needs them.

use super::finder::Finder;
use super::storage::Flat;
use super::{KeySet, SetState};
use crate::base::memory::{OutOfMemory, try_box};
use crate::engine::{BuildError, locality::Locality};
use crate::model::Result;
use crate::model::access::Access;
use crate::search::{Counters, Force, Hooks, Policy, Search};
use core::cell::Cell;

/// From this many Keys on a set has its search before any lookup, so that its copies share one.
const SEARCHED_FROM: usize = 32;

pub(super) struct Searching {
    full: Option<Box<Full>>,
    /// What the set counted before it had a search.
    early_invalidations: u32,
    early_lookups: u16,
    /// Those lookups are all part of the present run, which the search then continues.
    are_one_run: bool,
    policy: Policy,
}

struct Full {
    search: Search,
    /// Cached while the policy has chosen an index, if the Keys lie as in a plain array.
    flat: Option<Flat>,
    hooks: Option<Hooks<KeySet>>,
    /// The names have changed, and the hook has not been told.
    is_hook_due: Cell<bool>,
    /// The hash of the current Key, while the cursor is `Cursor::IN_TABLE`.
    current_hash: u64,
}

impl Full {
    fn new(search: Search) -> core::result::Result<Box<Full>, OutOfMemory> {
        let is_hook_due = Cell::new(false);
        try_box(Full { search, flat: None, hooks: None, is_hook_due, current_hash: 0 })
    }
}

impl Searching {
    #[inline(always)]
    pub fn new(policy: Policy) -> Self {
        Searching {
            full: None,
            early_invalidations: 0,
            early_lookups: 0,
            are_one_run: true,
            policy,
        }
    }

    /// That of a copy of the set, which has no hooks.
    #[inline(always)]
    pub fn copy(&self) -> Result<Self> {
        let full = self.search().map(|search| Full::new(search.copy())).transpose()?;
        Ok(Searching { full, ..Searching::new(self.policy) })
    }

    #[inline(always)]
    pub fn search(&self) -> Option<&Search> {
        Some(&self.full.as_ref()?.search)
    }

    #[inline(always)]
    pub fn hooks(&self) -> Option<&Hooks<KeySet>> {
        self.full.as_ref()?.hooks.as_ref()
    }

    #[inline(always)]
    pub fn locality(&self) -> &Locality {
        self.search().map_or(&Locality::SCATTERED, Search::locality)
    }

    #[inline(always)]
    pub fn flat(&self) -> Option<&Flat> {
        self.full.as_ref()?.flat.as_ref()
    }

    #[inline(always)]
    pub fn drop_flat(&mut self) {
        self.full.iter_mut().for_each(|full| full.flat = None);
    }

    #[cold]
    fn make_full(&mut self) -> core::result::Result<&mut Full, OutOfMemory> {
        Ok(match &mut self.full {
            Some(full) => full,
            none => {
                let mut search = Search::new(self.policy)?;
                search.start_after(if self.are_one_run { self.early_lookups.into() } else { 0 });
                none.insert(Full::new(search)?)
            }
        })
    }

    /// Takes over the search of names that have replaced ours. If memory is short, nothing is shared.
    pub fn adopt(&mut self, search: Search) {
        if let Ok(full) = self.make_full() {
            full.search.adopt(search);
        }
    }

    pub fn current_hash(&self) -> Option<u64> {
        Some(self.full.as_ref()?.current_hash)
    }

    /// Only a set with a search finds a Key in a table.
    #[inline(always)]
    pub fn set_current_hash(&mut self, hash: u64) {
        self.full.iter_mut().for_each(|full| full.current_hash = hash);
    }

    /// Counts a lookup before which the policy had nothing to decide.
    #[inline(always)]
    pub fn count_decided_lookup(&mut self) {
        match &mut self.full {
            Some(full) => full.search.count_decided_lookup(),
            None => self.early_lookups = self.early_lookups.saturating_add(1),
        }
    }

    #[inline(always)]
    pub fn note_found(&mut self, position: usize) {
        self.full.iter_mut().for_each(|full| full.search.note_found(position));
    }
}

impl SetState {
    /// Tells the search of a lookup, which may build an index. False if there is nothing to search.
    #[inline(always)]
    pub(super) fn begin_lookup(&mut self, force: Option<Force>) -> bool {
        if self.is_empty() {
            return false;
        }
        if self.searching.full.is_none()
            && (force == Some(Force::Index) || self.has_outgrown_early_lookups())
        {
            _ = self.searching.make_full();
        }
        match &mut self.searching.full {
            Some(full) => {
                full.search.begin_lookup(&mut self.storage, force);
                if let (None, Some(index)) = (&full.flat, full.search.index(None)) {
                    full.flat = Flat::of(&self.storage, index);
                }
            }
            None => {
                self.searching.are_one_run &= force.is_none();
                self.searching.count_decided_lookup();
            }
        }
        true
    }

    /// Whether a set without a search needs one for its next lookup.
    #[inline(always)]
    fn has_outgrown_early_lookups(&self) -> bool {
        let Searching { early_lookups, policy, .. } = self.searching;
        early_lookups == u16::MAX || policy.may_index(self.len(), early_lookups.into())
    }

    /// Whether the next lookup goes by the order, and the policy has nothing to decide before it.
    #[inline(always)]
    pub(super) fn has_decided_on_order(&self) -> bool {
        match self.searching.search() {
            Some(search) => !search.is_hashing(None) && search.has_decided(),
            None => !self.is_empty() && !self.has_outgrown_early_lookups(),
        }
    }

    /// Takes back a lookup that has begun, since its name is invalid.
    #[cold]
    pub(super) fn cancel_lookup(&mut self, force: Option<Force>) {
        match &mut self.searching.full {
            Some(full) => full.search.cancel_lookup(&self.storage, force),
            None => self.searching.early_lookups -= 1,
        }
    }

    /// What answers a lookup, unless nothing has been allocated for Keys.
    #[inline(always)]
    pub(super) fn finder(&self, force: Option<Force>) -> Option<Finder<'_>> {
        let keys = self.keys()?;
        if let Some(search) = self.searching.search()
            && search.is_hashing(force)
        {
            if let Some(index) = search.index(force) {
                return Some(Finder::Index(keys, index));
            }
            if let Some(table) = keys.table() {
                return Some(Finder::Table(keys, table));
            }
        }
        Some(Finder::without_index(keys, self.searching.locality()))
    }

    /// The same for a lookup that writes nothing.
    #[inline(always)]
    pub(super) fn finder_for_reading(&self) -> Option<Finder<'_>> {
        self.finder(self.searching.search().map(Search::force_for_reading))
    }

    /// Every change of which names are in the set ends with one call of this.
    #[inline(always)]
    pub(super) fn names_changed(&mut self) {
        let has_table = self.storage.table().is_some();
        let Some(full) = &mut self.searching.full else { return self.names_changed_early() };
        full.is_hook_due.set(full.hooks.is_some());
        full.flat = None;
        if !has_table {
            full.search.invalidate();
        } else if !full.search.update_table() {
            self.storage.discard_table();
        }
    }

    #[inline]
    fn names_changed_early(&mut self) {
        self.searching.early_invalidations = self.searching.early_invalidations.saturating_add(1);
        self.searching.are_one_run = self.searching.early_lookups == 0;
        if self.storage.table().is_some() {
            self.storage.discard_table();
        }
        self.prepare_for_copies();
    }

    /// Gives a set that is not small its search. If memory is short, each copy makes its own.
    #[inline]
    pub(super) fn prepare_for_copies(&mut self) {
        if self.len() >= SEARCHED_FROM {
            _ = self.searching.make_full();
        }
    }

    /// Builds the index on up to `threads` threads, unless there is one or the set is empty.
    pub fn build_index(&mut self, threads: usize) -> core::result::Result<(), BuildError> {
        if self.is_empty() {
            return Ok(());
        }
        self.searching.make_full()?.search.prepare(&mut self.storage, threads)
    }

    pub fn policy(&self) -> Policy {
        self.searching.policy
    }

    pub fn set_policy(&mut self, policy: Policy) {
        self.searching.policy = policy;
        self.searching.drop_flat();
        self.searching.full.iter_mut().for_each(|full| full.search.set_policy(policy));
    }

    pub fn counters(&self) -> Counters {
        let mut counters = self.searching.search().map(Search::counters).unwrap_or_default();
        counters.invalidations += u64::from(self.searching.early_invalidations);
        counters.binary_lookups += u64::from(self.searching.early_lookups);
        counters
    }

    /// The memory that the indexes occupy, shared or not.
    pub fn index_bytes(&self) -> usize {
        let index = self.searching.search().map_or(0, Search::index_bytes);
        index + self.storage.table().map_or(0, |table| table.bytes())
    }

    /// Takes the `hooks` that it is then given, and returns the old ones. They are asked for only once
    /// nothing can fail, since dropping them would release their context.
    pub fn replace_hooks(
        &mut self,
        hooks: Option<impl FnOnce() -> Hooks<KeySet>>,
    ) -> Result<Option<Hooks<KeySet>>> {
        Ok(match hooks {
            Some(hooks) => self.searching.make_full()?.hooks.replace(hooks()),
            None => self.searching.full.as_mut().and_then(|full| full.hooks.take()),
        })
    }
}

impl KeySet {
    /// Calls the invalidation hook if that is due.
    #[inline(always)]
    pub(in crate::model) fn announce_alteration(&self, access: &Access) {
        let Some(full) = &self.state(access).searching.full else { return };
        if full.is_hook_due.get() {
            full.is_hook_due.set(false);
            if let Some(hook) = full.hooks.as_ref().and_then(Hooks::invalidation) {
                hook(self);
            }
        }
    }
}

//! A set's search and hooks. A small set does without both until it needs them.

use super::storage::{Array, Location};
use super::{KeySet, SetState, Storage};
use crate::base::memory::{OutOfMemory, try_box};
use crate::engine::BuildError;
use crate::model::Result;
use crate::model::access::Access;
use crate::model::name::Namespaces;
use crate::search::{Counters, Force, Hooks, Index, Method, Policy, Search};
use core::cell::Cell;

/// From this many Keys on a set has its search before any lookup, so that its copies share one.
const SEARCHED_FROM: usize = 32;

pub(super) struct Searching {
    full: Option<Box<Full>>,
    /// What the set counted before it had a search.
    early_invalidations: u32,
    early_lookups: u16,
    policy: Policy,
    route: Route,
}

/// Where a lookup without options had best start, going by the last that the search was told of. Any
/// route gives the right answer.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub enum Route {
    /// At the short cut for a set that has [`Settled`] with the OPMPHM.
    Opmphm,
    /// The same with CEFS, which a KeySet has as [`Index::Prefetching`].
    Cefs,
    /// At the short cut for the table.
    Table,
    /// At the short cut for any index or table.
    Any,
    /// At the lookup proper.
    Lookup,
}

/// All that a lookup reads of a set whose Keys lie in an array, and whose policy has chosen an index.
/// Having it at hand saves a tenth of a lookup, and more in a large set. It shares the storage, and so has
/// to go before a change.
pub(super) struct Settled {
    pub index: Index,
    pub keys: Array,
    pub namespaces: Namespaces,
}

impl Settled {
    fn of(storage: &Storage, method: Method) -> Option<Settled> {
        let Method::Index(index) = method else { return None };
        let (keys, namespaces) = (Array::of(storage)?, storage.keys()?.namespaces());
        Some(Settled { index: index.clone(), keys, namespaces })
    }

    #[inline(always)]
    pub fn route(&self) -> Route {
        match self.index {
            Index::Opmphm(_) => Route::Opmphm,
            Index::Prefetching(_) => Route::Cefs,
            // Only names without addresses get this one.
            Index::Cefs(_) => Route::Any,
        }
    }
}

struct Full {
    search: Search,
    settled: Option<Settled>,
    hooks: Option<Hooks<KeySet>>,
    /// The names have changed, and the hook has not been told.
    is_hook_due: Cell<bool>,
    /// The hash of the current Key, while the cursor is `Cursor::IN_TABLE`.
    current_hash: u64,
}

impl Full {
    fn new(search: Search) -> core::result::Result<Box<Full>, OutOfMemory> {
        let is_hook_due = Cell::new(false);
        try_box(Full { search, settled: None, hooks: None, is_hook_due, current_hash: 0 })
    }
}

impl Searching {
    #[inline(always)]
    pub fn new(policy: Policy) -> Self {
        Searching {
            full: None,
            early_invalidations: 0,
            early_lookups: 0,
            policy,
            route: Route::Lookup,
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
    pub fn settled(&self) -> Option<&Settled> {
        self.full.as_ref()?.settled.as_ref()
    }

    /// Lets go of what is [`Settled`]. The next lookup finds its route anew.
    #[inline(always)]
    pub fn unsettle(&mut self) {
        if core::mem::replace(&mut self.route, Route::Lookup) != Route::Lookup {
            self.full.iter_mut().for_each(|full| full.settled = None);
        }
    }

    #[cold]
    fn make_full(&mut self) -> core::result::Result<&mut Full, OutOfMemory> {
        Ok(match &mut self.full {
            Some(full) => full,
            none => none.insert(Full::new(Search::new(self.policy)?)?),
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

    #[inline(always)]
    pub fn count_hash_lookup(&mut self) {
        self.full.iter_mut().for_each(|full| full.search.count_hash_lookup());
    }
}

impl SetState {
    /// Tells the search of a lookup, which may build an index. False if there is nothing to search.
    #[inline(always)]
    pub(super) fn begin_lookup(&mut self, force: Option<Force>) -> bool {
        if self.is_empty() {
            return false;
        }
        match &mut self.searching.full {
            Some(full) => {
                full.search.begin_lookup(&mut self.storage, force);
                if full.search.is_hashing() && self.searching.route == Route::Lookup {
                    self.choose_short_cut();
                }
            }
            None => self.begin_early_lookup(force),
        }
        true
    }

    #[cold]
    fn choose_short_cut(&mut self) {
        let Some(full) = &mut self.searching.full else { return };
        let method = full.search.method(None);
        full.settled = Settled::of(&self.storage, method);
        self.searching.route = match (&full.settled, method) {
            (Some(settled), _) => settled.route(),
            (None, Method::Table) => Route::Table,
            (None, _) => Route::Any,
        };
    }

    /// Ends a lookup proper that has found a Key.
    #[inline(always)]
    pub(super) fn end_lookup(&mut self, location: Location) {
        if let (Some(full), Location::Position(position)) = (&mut self.searching.full, location) {
            full.search.note_found(position);
        }
        self.go_to_found(location);
    }

    #[inline(never)]
    fn begin_early_lookup(&mut self, force: Option<Force>) {
        let Searching { early_lookups, policy, .. } = self.searching;
        let needs_search = force == Some(Force::Index)
            || early_lookups == u16::MAX
            || policy.may_index(self.len(), early_lookups.into());
        if needs_search && let Ok(full) = self.searching.make_full() {
            full.search.begin_lookup(&mut self.storage, force);
        } else {
            self.searching.early_lookups = early_lookups.saturating_add(1);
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

    #[inline(always)]
    pub fn route(&self) -> Route {
        self.searching.route
    }

    /// What answers a lookup.
    #[inline(always)]
    pub(super) fn method(&self, force: Option<Force>) -> Method<'_> {
        self.searching.search().map_or(Method::Order, |search| search.method(force))
    }

    /// What answers a lookup that writes nothing.
    pub(super) fn method_for_reading(&self) -> Method<'_> {
        self.searching.search().map_or(Method::Order, Search::method_for_reading)
    }

    /// Every change of which names are in the set ends with one call of this.
    #[inline(always)]
    pub(super) fn names_changed(&mut self) {
        let has_table = self.storage.table().is_some();
        let Some(full) = &mut self.searching.full else { return self.names_changed_early() };
        full.is_hook_due.set(full.hooks.is_some());
        if !has_table {
            full.search.invalidate();
        } else if full.search.update_table() {
            return;
        } else {
            self.storage.discard_table();
        }
        self.searching.unsettle();
    }

    #[inline]
    fn names_changed_early(&mut self) {
        self.searching.early_invalidations = self.searching.early_invalidations.saturating_add(1);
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
        self.searching.unsettle();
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

//! The hybrid search over a host's sorted array.

use crate::engine::BuildError;
use crate::engine::binary::{self, Comparison};
use crate::search::{Policy, Search, SortedNames};
use core::cmp::Ordering;

/// One lookup: the host's array, and the key sought in it.
pub trait Lookup {
    /// The array.
    fn names(&self) -> &impl SortedNames;
    /// The hash of the key's name. It is that of any element that compares equal to the key.
    fn hash(&self) -> u64;
    /// `Less` if the element at `position`, which is below the count, sorts before the key.
    fn compare(&self, position: usize) -> Ordering;
}

/// The position of the key, by binary search.
#[inline(never)]
pub fn bisect(count: usize, compare: impl Fn(usize) -> Ordering) -> Option<usize> {
    let compare = |position, _| Comparison::of(compare(position) as i32);
    binary::search(0..count, &compare).ok()
}

/// The state of the search over one array.
pub struct SortedSearch {
    search: Search,
    /// The size of the array in the present run, once that has had a lookup.
    count: Option<usize>,
}

impl SortedSearch {
    /// A search that has seen nothing.
    pub fn new(policy: Policy) -> Self {
        SortedSearch { search: Search::new(policy), count: None }
    }

    /// The position of the key. The lookup counts, and may build an index.
    #[inline(always)]
    pub fn find(&mut self, lookup: &impl Lookup) -> Option<usize> {
        self.expect(lookup.names().count());
        let hashing = self.search.choose(lookup.names(), None);
        self.answer(lookup, hashing)
    }

    /// The position of the key, from the index if there is one that the policy allows.
    #[inline(always)]
    pub fn peek(&self, lookup: &impl Lookup) -> Option<usize> {
        let allowed = self.search.allows_index();
        self.answer(lookup, allowed && self.count == Some(lookup.names().count()))
    }

    #[inline(always)]
    fn answer(&self, lookup: &impl Lookup, hashing: bool) -> Option<usize> {
        let count = lookup.names().count();
        let Some(index) = self.search.index().filter(|_| hashing) else {
            return bisect(count, |position| lookup.compare(position));
        };
        let candidate = index.candidate(lookup.hash());
        candidate.filter(|&at| at < count && lookup.compare(at) == Ordering::Equal)
    }

    /// Builds the index now, unless there is one.
    pub fn prepare(&mut self, names: &impl SortedNames) -> Result<(), BuildError> {
        self.expect(names.count());
        self.search.prepare(names, 1)
    }

    /// A host that forgot to say so has still changed its names if their number differs.
    #[inline(always)]
    fn expect(&mut self, count: usize) {
        if self.count != Some(count) {
            if self.count.is_some() {
                self.invalidate();
            }
            self.count = Some(count);
        }
    }

    /// Notes that the names have changed.
    #[inline(never)]
    pub fn invalidate(&mut self) {
        self.count = None;
        self.search.invalidate();
    }

    /// The search for a copy of the array. It shares the index.
    pub fn copy(&self) -> Self {
        SortedSearch { search: self.search.copy(), count: self.count }
    }

    /// Changes the policy, from the next lookup on.
    pub fn set_policy(&mut self, policy: Policy) {
        self.search.set_policy(policy);
    }

    /// The policy and the statistics.
    pub fn search(&self) -> &Search {
        &self.search
    }
}

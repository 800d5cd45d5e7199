//! The hybrid search over a host's sorted array.

use crate::base::memory::OutOfMemory;
use crate::engine::BuildError;
use crate::engine::binary::{self, Comparison};
use crate::search::{Index, Policy, Search, SortedNames};
use core::cmp::Ordering;

/// One lookup: the host's array, and the key sought in it.
pub trait Lookup {
    /// The array.
    fn names(&self) -> impl SortedNames;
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
///
/// A host need not report changes before the first lookup of a run, so an index that another copy has
/// built may be that of other names. Until it is verified, binary search confirms its misses.
pub struct SortedSearch {
    search: Search,
    /// The size of the array in the present run, once that has had a lookup.
    count: Option<usize>,
    /// How many misses binary search has confirmed in this run.
    confirmed: usize,
}

/// Verifying an index for this many names takes about as long as one binary search.
const NAMES_PER_MISS: usize = 16;

impl SortedSearch {
    /// A search that has seen nothing.
    pub fn new(policy: Policy) -> Result<Self, OutOfMemory> {
        Ok(SortedSearch { search: Search::new(policy)?, count: None, confirmed: 0 })
    }

    /// The position of the key. The lookup counts, and may build an index.
    #[inline(always)]
    pub fn find(&mut self, lookup: &impl Lookup) -> Option<usize> {
        let count = lookup.names().count();
        self.expect(count);
        self.search.begin_lookup(&mut lookup.names(), None);
        let (position, was_unsure) = self.answer(lookup, self.search.index(None));
        if was_unsure {
            self.confirmed += 1;
            if position.is_some() || self.confirmed > count / NAMES_PER_MISS {
                self.search.verify_index(&lookup.names());
            }
        }
        position
    }

    /// The position of the key, from the index if there is one that the policy allows.
    #[inline(always)]
    pub fn peek(&self, lookup: &impl Lookup) -> Option<usize> {
        let is_current = self.count == Some(lookup.names().count());
        let index = self.search.index(Some(self.search.force_for_reading()));
        self.answer(lookup, index.filter(|_| is_current)).0
    }

    /// The position, and whether an index has missed that is not verified.
    #[inline(always)]
    fn answer(&self, lookup: &impl Lookup, index: Option<&Index>) -> (Option<usize>, bool) {
        let count = lookup.names().count();
        if let Some(index) = index {
            let candidate = index.candidate(lookup.hash());
            let found = candidate.filter(|&at| at < count && lookup.compare(at) == Ordering::Equal);
            if found.is_some() || !self.search.is_index_from_a_copy() {
                return (found, false);
            }
        }
        (bisect(count, |position| lookup.compare(position)), index.is_some())
    }

    /// Builds the index now, unless there is one.
    pub fn prepare(&mut self, mut names: impl SortedNames) -> Result<(), BuildError> {
        self.expect(names.count());
        loop {
            self.search.prepare(&mut names, 1)?;
            if self.search.verify_index(&names) {
                return Ok(());
            }
        }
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
        (self.count, self.confirmed) = (None, 0);
        self.search.invalidate();
    }

    /// The search for a copy of the array. It shares the index.
    pub fn copy(&self) -> Self {
        SortedSearch { search: self.search.copy(), count: self.count, confirmed: 0 }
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::hash::seed;

    /// An array of numbers, and the one that is sought.
    #[derive(Clone, Copy)]
    struct Numbers<'a>(&'a [u64], u64);

    impl SortedNames for Numbers<'_> {
        fn count(&self) -> usize {
            self.0.len()
        }

        fn hashes(&self) -> impl Iterator<Item = u64> {
            self.0.iter().copied().map(seed)
        }
    }

    impl Lookup for Numbers<'_> {
        fn names(&self) -> impl SortedNames {
            *self
        }

        fn hash(&self) -> u64 {
            seed(self.1)
        }

        fn compare(&self, position: usize) -> Ordering {
            self.0[position].cmp(&self.1)
        }
    }

    const COUNT: u64 = 64;

    /// A copy from before the first lookup, whose original has since built an index of `0..COUNT`.
    fn early_copy(policy: Policy) -> SortedSearch {
        let mut original = SortedSearch::new(policy).unwrap();
        let copy = original.copy();
        original.prepare(Numbers(&Vec::from_iter(0..COUNT), 0)).unwrap();
        copy
    }

    #[test]
    fn an_early_copy_answers_for_its_own_array() {
        let arrays = [
            Vec::from_iter(1..=COUNT),
            Vec::from_iter((0..COUNT - 1).chain([COUNT])),
            Vec::from_iter(0..COUNT),
        ];
        for (policy, array) in
            Policy::ALL.iter().flat_map(|&it| arrays.iter().map(move |a| (it, a)))
        {
            // The first lookup is a hit, a miss, or a name that the other index lacks.
            for first in [None, Some(5), Some(COUNT + 1), Some(COUNT)] {
                let mut copy = early_copy(policy);
                let expected = |number| array.binary_search(&number).ok();
                let check_peeks = |copy: &SortedSearch| {
                    for number in 0..COUNT + 2 {
                        assert_eq!(copy.peek(&Numbers(array, number)), expected(number));
                    }
                };
                check_peeks(&copy);
                match first {
                    Some(number) => {
                        assert_eq!(copy.find(&Numbers(array, number)), expected(number))
                    }
                    None => copy.prepare(Numbers(array, 0)).unwrap(),
                }
                check_peeks(&copy);
                check_peeks(&copy.copy());
                for number in 0..COUNT + 2 {
                    assert_eq!(copy.find(&Numbers(array, number)), expected(number));
                }
                check_peeks(&copy);
            }
        }
    }

    #[test]
    fn an_early_copy_builds_only_if_its_array_differs() {
        for (start, builds) in [(0, 0), (1, 1)] {
            let array = Vec::from_iter(start..start + COUNT);
            let [mut prepared, mut searched] = [Policy::Opmphm; 2].map(early_copy);
            prepared.prepare(Numbers(&array, 0)).unwrap();
            for _ in 0..COUNT {
                assert_eq!(searched.find(&Numbers(&array, 2 * COUNT)), None);
            }
            for copy in [prepared, searched] {
                assert_eq!(copy.search.counters().builds, builds);
                assert!(!copy.search.is_index_from_a_copy());
            }
        }
    }
}

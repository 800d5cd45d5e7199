//! A map from a hash to any number of places.
//!
//! The table holds the place of a hash that has just one, in 32 bits to spare the cache. Duplicate
//! names, colliding hashes and large places that find no region get a sorted list, and the table holds
//! its number.

use super::regions::Regions;
use crate::base::memory::{fill, try_push, try_with_capacity};
use crate::base::shift::{shift_down, shift_up};
use crate::engine::{BuildError, dynamic::Dynamic};
use alloc::vec::Vec;

const LISTED: usize = 1 << 30;
const PACKED: usize = 1 << 31;

/// The places of one hash: a small place, or [`LISTED`] plus the number of a list, or [`PACKED`] plus
/// a place as [`Regions`] packs it.
#[derive(Clone, Copy, Default)]
pub struct Value(u32);

impl Value {
    fn of_small(place: usize) -> Option<Value> {
        (place < LISTED).then_some(Value(place as u32))
    }

    fn of_list(number: usize) -> Option<Value> {
        (number < PACKED - LISTED).then(|| Value((LISTED + number) as u32))
    }

    fn of_packed(packed: usize) -> Value {
        Value((PACKED + packed) as u32)
    }

    #[inline(always)]
    pub fn small(self) -> Option<usize> {
        Some(self.0 as usize).filter(|&place| place < LISTED)
    }

    fn list(self) -> Option<usize> {
        (self.0 as usize).checked_sub(LISTED).filter(|&number| number < PACKED - LISTED)
    }

    fn packed(self) -> Option<usize> {
        (self.0 as usize).checked_sub(PACKED)
    }
}

struct List {
    hash: u64,
    /// At least one, in ascending order.
    places: Vec<usize>,
}

#[derive(Default)]
pub struct Places {
    table: Dynamic<Value>,
    lists: Vec<List>,
    regions: Regions,
}

impl Places {
    /// [`Dynamic::candidate`]. The value is good until the next change.
    #[inline(never)]
    pub fn candidate(&self, hash: u64) -> Option<Value> {
        self.table.candidate(hash).copied()
    }

    /// [`Dynamic::listed_candidate`].
    #[inline(always)]
    pub fn listed_candidate(&self, hash: u64) -> Option<Option<Value>> {
        Some(self.table.listed_candidate(hash)?.copied())
    }

    /// The place of a value that is no list.
    #[inline]
    fn unlisted(&self, value: Value) -> Option<usize> {
        value.small().or_else(|| self.regions.unpack(value.packed()?))
    }

    /// The value for `place` alone, unless that has to be a list.
    #[inline(never)]
    fn value_for(&mut self, place: usize) -> Option<Value> {
        Value::of_small(place).or_else(|| self.regions.pack(place).map(Value::of_packed))
    }

    /// The place of a value that has just one.
    #[inline(never)]
    pub fn only(&self, value: Value) -> Option<usize> {
        let Some(list) = value.list() else { return self.unlisted(value) };
        if let [only] = self.lists.get(list)?.places[..] { Some(only) } else { None }
    }

    /// The lowest of these places that is not `too_low`.
    #[inline(always)]
    pub fn lowest(&self, value: Value, too_low: impl Fn(usize) -> bool) -> Option<usize> {
        let Some(list) = value.list() else {
            return self.unlisted(value).filter(|&place| !too_low(place));
        };
        let places = &self.lists.get(list)?.places;
        let first = places.first().filter(|&&place| !too_low(place));
        first.or_else(|| places.get(places.partition_point(|&place| too_low(place)))).copied()
    }

    /// After a failure the map is fit only to be dropped.
    #[inline(always)]
    pub fn insert(&mut self, hash: u64, place: usize) -> Result<(), BuildError> {
        let value = Value::of_small(place).or_else(|| self.value_for(place));
        match self.table.insert(hash, value.unwrap_or_default())? {
            None if value.is_some() => Ok(()),
            old => self.insert_listed(hash, old, place),
        }
    }

    /// `old` is what the table had for `hash`, which it has now in any case.
    #[inline(never)]
    fn insert_listed(
        &mut self,
        hash: u64,
        old: Option<Value>,
        place: usize,
    ) -> Result<(), BuildError> {
        if let Some(List { places, .. }) = old.and_then(|old| self.list(old)) {
            try_push(places, place)?;
            let later = places.iter().rev().skip(1).take_while(|&&other| other > place).count();
            let at = places.len().saturating_sub(later + 1);
            shift_up(places.get_mut(at..).unwrap_or_default(), place);
            return Ok(());
        }
        let value = Value::of_list(self.lists.len()).ok_or(BuildError::TooLarge)?;
        let mut places = try_with_capacity(2)?;
        match old.and_then(|old| self.unlisted(old)) {
            Some(other) => fill(&mut places, [other.min(place), other.max(place)].into_iter()),
            None => fill(&mut places, [place].into_iter()),
        }
        try_push(&mut self.lists, List { hash, places })?;
        self.set(hash, value);
        Ok(())
    }

    /// Removes one place of `hash` whose `reference_of` is `reference`, and returns it. That
    /// function may not decrease as the place grows.
    #[inline]
    pub fn remove(
        &mut self,
        hash: u64,
        reference: usize,
        reference_of: impl Fn(usize) -> usize,
    ) -> Option<usize> {
        let value = self.table.get(hash)?;
        let is_listed = value.list().is_some();
        let place = match self.list(value) {
            Some(list) => take(&mut list.places, reference, reference_of),
            None => self.unlisted(value).filter(|&place| reference_of(place) == reference),
        }?;
        if !is_listed || self.tidy(hash, value) == 0 {
            self.table.remove(hash);
        }
        Some(place)
    }

    /// Makes a list that has lost a place smaller, or does without it. Returns the places that are left.
    #[inline(never)]
    fn tidy(&mut self, hash: u64, value: Value) -> usize {
        let Some(List { places, .. }) = self.list(value) else { return 0 };
        let left = places.len();
        release_spare(places);
        let only = self.only(value).and_then(|place| self.value_for(place));
        if let Some(only) = only {
            self.set(hash, only);
        }
        if only.is_some() || left == 0 {
            self.drop_list(value);
        }
        left
    }

    /// Replaces each place by `new` of it, which has to keep their order and may only close gaps.
    pub fn renumber(&mut self, new: &dyn Fn(usize) -> usize) {
        // The table unrolls its loop, and would have a copy of this for each slot of a bucket.
        #[inline(never)]
        fn change(value: &mut Value, regions: &Regions, new: &dyn Fn(usize) -> usize) {
            let renumbered = match value.packed() {
                Some(packed) => regions.renumbered(packed, new).map(Value::of_packed),
                None => value.small().map(new).and_then(Value::of_small),
            };
            *value = renumbered.unwrap_or(*value);
        }
        self.table.for_each_value(|value| change(value, &self.regions, new));
        self.regions.renumber(new);
        for list in &mut self.lists {
            list.places.iter_mut().for_each(|place| *place = new(*place));
        }
    }

    fn list(&mut self, value: Value) -> Option<&mut List> {
        self.lists.get_mut(value.list()?)
    }

    #[inline(never)]
    fn set(&mut self, hash: u64, value: Value) {
        self.table.get_mut(hash).into_iter().for_each(|old| *old = value);
    }

    /// The last list takes its number.
    #[inline(never)]
    fn drop_list(&mut self, value: Value) {
        let Some(last) = self.lists.pop() else { return };
        let hash = last.hash;
        if let Some(list) = self.list(value) {
            *list = last;
            self.set(hash, value);
        }
        release_spare(&mut self.lists);
    }

    #[cfg(test)]
    pub fn bytes(&self) -> usize {
        let places: usize = self.lists.iter().map(|list| list.places.capacity()).sum();
        self.table.bytes() + self.lists.capacity() * size_of::<List>() + places * size_of::<usize>()
    }
}

/// Takes a place whose `reference_of` is `reference` out of a list.
#[inline(never)]
fn take(
    places: &mut Vec<usize>,
    reference: usize,
    reference_of: impl Fn(usize) -> usize,
) -> Option<usize> {
    let at = match places.last() {
        Some(&last) if reference_of(last) == reference => places.len() - 1,
        _ => places.binary_search_by_key(&reference, |&place| reference_of(place)).ok()?,
    };
    let place = shift_down(places.get_mut(at..)?, 0);
    places.pop();
    Some(place)
}

/// Halves a vector that is less than a quarter full, if there is memory for that.
fn release_spare<T>(items: &mut Vec<T>) {
    if items.len() >= items.capacity() / 4 {
        return;
    }
    if let Ok(smaller) = try_with_capacity(2 * items.len()) {
        let old = core::mem::replace(items, smaller);
        fill(items, old.into_iter());
    }
}

//! A map from a hash to any number of places.
//!
//! The table holds the place of a hash that has just one, in 32 bits to spare the cache. Duplicate
//! names, colliding hashes and larger places get a sorted list, and the table holds its number.

use crate::base::memory::{fill, try_push, try_with_capacity};
use crate::base::shift::{shift_down, shift_up};
use crate::engine::{BuildError, dynamic::Dynamic};
use alloc::vec::Vec;

/// Places are below this, which leaves room to add the gaps to any of them.
const PLACES: usize = 1 << (usize::BITS - 1);
const LISTED: usize = 1 << 31;

/// The places of one hash: a place below [`LISTED`], or that plus the number of a list.
#[derive(Clone, Copy, Default)]
pub struct Value(u32);

impl Value {
    fn of_place(place: usize) -> Option<Value> {
        (place < LISTED).then_some(Value(place as u32))
    }

    fn of_list(number: usize) -> Option<Value> {
        (number < LISTED).then(|| Value((LISTED + number) as u32))
    }

    #[inline(always)]
    pub fn only_place(self) -> Option<usize> {
        Some(self.0 as usize).filter(|&place| place < LISTED)
    }

    fn list(self) -> Option<usize> {
        (self.0 as usize).checked_sub(LISTED)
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
}

impl Places {
    /// [`Dynamic::candidate`]. The value is good until the next change.
    #[inline(always)]
    pub fn candidate(&self, hash: u64) -> Option<Value> {
        self.table.candidate(hash).copied()
    }

    /// [`Dynamic::listed_candidate`].
    #[inline(always)]
    pub fn listed_candidate(&self, hash: u64) -> Option<Option<Value>> {
        Some(self.table.listed_candidate(hash)?.copied())
    }

    /// The lowest of these places that is not `too_low`.
    #[inline(always)]
    pub fn lowest(&self, value: Value, too_low: impl Fn(usize) -> bool) -> Option<usize> {
        let Some(list) = value.list() else {
            return value.only_place().filter(|&place| !too_low(place));
        };
        let places = &self.lists.get(list)?.places;
        let first = places.first().filter(|&&place| !too_low(place));
        first.or_else(|| places.get(places.partition_point(|&place| too_low(place)))).copied()
    }

    /// A failure changes nothing.
    #[inline(always)]
    pub fn insert(&mut self, hash: u64, place: usize) -> Result<(), BuildError> {
        match Value::of_place(place) {
            Some(value) if self.table.insert(hash, value)?.is_none() => Ok(()),
            _ => self.insert_listed(hash, place),
        }
    }

    #[inline(never)]
    fn insert_listed(&mut self, hash: u64, place: usize) -> Result<(), BuildError> {
        if place >= PLACES {
            return Err(BuildError::TooLarge);
        }
        let old = self.table.get(hash);
        if let Some(List { places, .. }) = old.and_then(|old| self.list(old)) {
            try_push(places, place)?;
            let later = places.iter().rev().skip(1).take_while(|&&other| other > place).count();
            let at = places.len().saturating_sub(later + 1);
            shift_up(places.get_mut(at..).unwrap_or_default(), place);
            return Ok(());
        }
        let value = Value::of_list(self.lists.len()).ok_or(BuildError::TooLarge)?;
        let mut places = try_with_capacity(2)?;
        match old.and_then(Value::only_place) {
            Some(other) => fill(&mut places, [other.min(place), other.max(place)].into_iter()),
            None => fill(&mut places, [place].into_iter()),
        }
        try_push(&mut self.lists, List { hash, places })?;
        if old.is_some() {
            self.set(hash, value);
        } else {
            self.table.insert(hash, value).inspect_err(|_| drop(self.lists.pop()))?;
        }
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
        let place = match value.only_place() {
            Some(place) if reference_of(place) == reference => place,
            _ => {
                let places = &mut self.list(value)?.places;
                let place = take(places, reference, reference_of)?;
                if !places.is_empty() {
                    self.tidy(hash, value);
                    return Some(place);
                }
                self.drop_list(value);
                place
            }
        };
        self.table.remove(hash);
        Some(place)
    }

    /// Makes a list that has lost a place smaller, or does without it.
    fn tidy(&mut self, hash: u64, value: Value) {
        let Some(List { places, .. }) = self.list(value) else { return };
        let only = if let [only] = places[..] { Value::of_place(only) } else { None };
        if let Some(only) = only {
            self.set(hash, only);
            self.drop_list(value);
        } else {
            release_spare(places);
        }
    }

    /// Replaces each place by `new` of it, which has to keep their order and may not be higher.
    pub fn renumber(&mut self, new: impl Fn(usize) -> usize) {
        self.table.for_each_value(|value| {
            *value = value.only_place().map(&new).and_then(Value::of_place).unwrap_or(*value);
        });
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

//! A map from a hash to any number of places.
//!
//! The table holds the place of a hash that has just one. Duplicate names and colliding hashes get
//! a sorted list, and the table holds its number.

use crate::base::memory::{fill, shift_down, shift_up, try_push, try_with_capacity};
use crate::engine::{BuildError, dynamic::Dynamic};
use alloc::vec::Vec;

/// A value in the table is a place below this, or this plus the number of a list.
const LISTED: usize = 1 << (usize::BITS - 1);

/// The places of one hash, until the next change.
#[derive(Clone, Copy)]
pub struct Value(usize);

impl Value {
    #[inline(always)]
    pub fn only_place(self) -> Option<usize> {
        (self.0 < LISTED).then_some(self.0)
    }
}

struct List {
    hash: u64,
    /// At least two, in ascending order.
    places: Vec<usize>,
}

#[derive(Default)]
pub struct Places {
    table: Dynamic<usize>,
    lists: Vec<List>,
}

impl Places {
    #[inline(always)]
    pub fn get(&self, hash: u64) -> Option<Value> {
        self.table.get(hash).map(Value)
    }

    /// The lowest of these places that is not `too_low`.
    #[inline(always)]
    pub fn lowest(&self, Value(value): Value, too_low: impl Fn(usize) -> bool) -> Option<usize> {
        let Some(list) = value.checked_sub(LISTED) else {
            return (!too_low(value)).then_some(value);
        };
        let places = &self.lists.get(list)?.places;
        let first = places.first().filter(|&&place| !too_low(place));
        first.or_else(|| places.get(places.partition_point(|&place| too_low(place)))).copied()
    }

    /// A failure changes nothing.
    #[inline(always)]
    pub fn insert(&mut self, hash: u64, place: usize) -> Result<(), BuildError> {
        if place >= LISTED {
            return Err(BuildError::TooLarge);
        }
        match self.table.insert(hash, place)? {
            None => Ok(()),
            Some(value) => self.insert_another(hash, value, place),
        }
    }

    #[inline(never)]
    fn insert_another(&mut self, hash: u64, value: usize, place: usize) -> Result<(), BuildError> {
        if let Some(List { places, .. }) = self.list(value) {
            try_push(places, place)?;
            let later = places.iter().rev().skip(1).take_while(|&&other| other > place).count();
            let at = places.len().saturating_sub(later + 1);
            shift_up(places.get_mut(at..).unwrap_or_default(), place);
        } else {
            let mut places = try_with_capacity(2)?;
            fill(&mut places, [value.min(place), value.max(place)].into_iter());
            try_push(&mut self.lists, List { hash, places })?;
            self.set(hash, LISTED + (self.lists.len() - 1));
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
        let Some(List { places, .. }) = self.list(value) else {
            return if reference_of(value) == reference { self.table.remove(hash) } else { None };
        };
        let at = match places.last() {
            Some(&last) if reference_of(last) == reference => places.len() - 1,
            _ => places.binary_search_by_key(&reference, |&place| reference_of(place)).ok()?,
        };
        let place = shift_down(places.get_mut(at..)?, 0);
        places.pop();
        if let [only] = places[..] {
            self.set(hash, only);
            self.drop_list(value);
        } else {
            release_spare(places);
        }
        Some(place)
    }

    /// Replaces each place by `new` of it, which has to keep their order.
    pub fn renumber(&mut self, new: impl Fn(usize) -> usize) {
        self.table.for_each_value(|value| {
            if *value < LISTED {
                *value = new(*value);
            }
        });
        for list in &mut self.lists {
            list.places.iter_mut().for_each(|place| *place = new(*place));
        }
    }

    fn list(&mut self, value: usize) -> Option<&mut List> {
        self.lists.get_mut(value.checked_sub(LISTED)?)
    }

    fn set(&mut self, hash: u64, value: usize) {
        self.table.get_mut(hash).into_iter().for_each(|old| *old = value);
    }

    /// The last list takes its number.
    fn drop_list(&mut self, value: usize) {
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

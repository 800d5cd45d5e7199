//! Dynamic perfect hashing: a map from hashes to small values that survives alterations.
//!
//! A first function sends a hash to a bucket. The bucket keeps a short list, and gives the entries
//! for which that has no place a subtable with a collision-free function of its own. So a lookup
//! reads at most two entries, whatever the map holds. Insertion and removal take constant time,
//! expected and amortised.
//!
//! Follows Dietzfelbinger, Hühne and Weidling, "A Dictionary Implementation Based on Dynamic
//! Perfect Hashing" (JEA 12, 2008), sections 4 and 6, with these departures:
//!
//! - The list is an array of 15, searched by one vector comparison of tags. Its length then costs
//!   nothing, which allows 9 entries a bucket where the paper has a half.
//! - Beside its value, an entry in a list has 31 bits of its hash. Most lookups read no more.
//! - A full list stays, and only the surplus goes to the subtable, whose size is quadratic.
//! - Both levels multiply the stored hash by an odd number (the class without primes of section
//!   3.2). A function is thus one word, where the paper's tables take 280 KB.
//! - The main table starts at one bucket, doubles in place, and also shrinks.

mod bucket;
mod double;
mod list;
mod subtable;
#[cfg(test)]
mod tests;

use super::BuildError;
use crate::base::{hash::seed, memory::OutOfMemory, prefetch::prefetch_all};
use bucket::Buckets;
use list::{LIST, Print};

/// The mean number of entries a bucket at which the table grows. One bucket in 45 then has a
/// subtable.
const MAX_LOAD: usize = 9;
/// The mean below which it shrinks.
const MIN_LOAD: usize = 2;
/// How many functions are tried for a table, of either level, before giving up.
const MAX_SEEDS: u64 = 32;

#[derive(Clone, Copy, Default)]
struct Entry<V> {
    hash: u64,
    value: V,
}

/// The bucket of `hash` among `count`, and its print there: the next bits.
#[inline(always)]
fn place(hash: u64, multiplier: u64, count: usize) -> (usize, Print) {
    let scaled = u128::from(hash.wrapping_mul(multiplier)) * count as u128;
    ((scaled >> 64) as usize, Print::of(scaled as u64))
}

/// Maps distinct hashes to values. A call that fails leaves its entries as they were.
#[derive(Default)]
pub struct Dynamic<V> {
    buckets: Buckets<V>,
    /// Odd, unless there are no buckets.
    multiplier: u64,
    len: usize,
    /// The `len` at which the table grows.
    capacity: usize,
    /// The size of all subtables together.
    subtable_slots: usize,
}

impl<V: Copy + Default> Dynamic<V> {
    /// An empty map that takes `capacity` entries before it grows. [`Default`] gives one that has
    /// allocated nothing.
    pub fn with_capacity(capacity: usize) -> Result<Self, OutOfMemory> {
        Self::empty(capacity, seed(0) | 1)
    }

    fn empty(capacity: usize, multiplier: u64) -> Result<Self, OutOfMemory> {
        let count = if capacity <= LIST { 1 } else { capacity.div_ceil(MAX_LOAD) };
        let mut buckets = Buckets::default();
        buckets.grow(count)?;
        let capacity = (count * MAX_LOAD).max(LIST);
        Ok(Dynamic { buckets, multiplier, len: 0, capacity, subtable_slots: 0 })
    }

    #[inline(always)]
    fn place(&self, hash: u64) -> (usize, Print) {
        place(hash, self.multiplier, self.buckets.count())
    }

    /// The value of exactly this hash.
    #[inline(always)]
    pub fn get(&self, hash: u64) -> Option<V> {
        let (bucket, print) = self.place(hash);
        self.buckets.get(bucket)?.get(print, hash).copied()
    }

    /// The value of `hash`, found with fewer cache lines. For one in 10^8 absent hashes or fewer, this
    /// is the value of another.
    #[inline(always)]
    pub fn candidate(&self, hash: u64) -> Option<&V> {
        let (bucket, print) = self.place(hash);
        let bucket = self.buckets.get(bucket)?;
        bucket.list.candidate(print).unwrap_or_else(|| bucket.get(print, hash))
    }

    /// [`Dynamic::candidate`], unless the bucket has a subtable.
    #[inline(always)]
    pub fn listed_candidate(&self, hash: u64) -> Option<Option<&V>> {
        let (bucket, print) = self.place(hash);
        self.buckets.get(bucket)?.list.candidate(print)
    }

    /// Starts loading what an insertion or removal of `hash` touches.
    #[inline(always)]
    pub fn prefetch(&self, hash: u64) {
        if let Some(bucket) = self.buckets.get(self.place(hash).0) {
            prefetch_all(bucket.list);
            prefetch_all(bucket.rest);
        }
    }

    /// The value of `hash`, to be changed.
    #[inline]
    pub fn get_mut(&mut self, hash: u64) -> Option<&mut V> {
        let (bucket, print) = self.place(hash);
        self.buckets.get_mut(bucket)?.into_value(print, hash)
    }

    /// Adds an entry. If `hash` has one already, that stays and its value is returned.
    #[inline]
    pub fn insert(&mut self, hash: u64, value: V) -> Result<Option<V>, BuildError> {
        let entry = Entry { hash, value };
        if self.len < self.capacity {
            let (bucket, print) = self.place(hash);
            let bucket = self.buckets.get_mut(bucket);
            if bucket
                .is_some_and(|mut bucket| !bucket.list.is_crowded() && bucket.push(print, entry))
            {
                self.len += 1;
                return Ok(None);
            }
        }
        self.insert_slow(entry)
    }

    #[cold]
    fn insert_slow(&mut self, entry: Entry<V>) -> Result<Option<V>, BuildError> {
        if let Some(value) = self.get(entry.hash) {
            return Ok(Some(value));
        }
        let full = self.len == self.capacity;
        let capacity = if full { 2 * self.len } else { self.capacity };
        let room = if full { self.double() } else { Ok(()) };
        match room.and_then(|()| self.add(entry)) {
            Err(BuildError::NoSeed) => self.rehash(capacity, Some(entry))?,
            outcome => outcome?,
        }
        Ok(None)
    }

    /// Adds an entry whose hash is new. `NoSeed` says that the first function spreads the entries
    /// too badly for the subtables to stay linear in size.
    #[inline(always)]
    fn add(&mut self, entry: Entry<V>) -> Result<(), BuildError> {
        let (bucket, print) = self.place(entry.hash);
        let mut bucket = self.buckets.get_mut(bucket).ok_or(BuildError::NoSeed)?;
        bucket.add(print, entry, &mut self.subtable_slots, 2 * self.capacity)?;
        self.len += 1;
        Ok(())
    }

    /// Moves all entries, and `extra`, to a new table. It keeps the first function if that will do,
    /// and then reads and writes the buckets in order.
    #[inline(never)]
    fn rehash(&mut self, capacity: usize, extra: Option<Entry<V>>) -> Result<(), BuildError> {
        let mut multiplier = if self.buckets.count() == 0 { seed(0) | 1 } else { self.multiplier };
        for _ in 0..MAX_SEEDS {
            let mut new = Self::empty(capacity, multiplier)?;
            let mut add = |entry| new.add(entry);
            let moved = self.buckets.iter().try_for_each(|old| {
                old.entries().try_for_each(&mut add)?;
                old.surplus().try_for_each(&mut add)
            });
            match moved.and_then(|()| extra.map_or(Ok(()), add)) {
                Err(BuildError::NoSeed) => multiplier = seed(multiplier) | 1,
                outcome => return outcome.map(|()| *self = new),
            }
        }
        Err(BuildError::NoSeed)
    }

    /// Removes the entry of `hash` and returns its value. This cannot fail: if there is no memory
    /// for a smaller table, the next removal tries again.
    #[inline(always)]
    pub fn remove(&mut self, hash: u64) -> Option<V> {
        let (bucket, print) = self.place(hash);
        let mut bucket = self.buckets.get_mut(bucket)?;
        let value = bucket.remove_listed(print, hash).or_else(|| self.remove_surplus(hash))?;
        self.len -= 1;
        if self.len < self.buckets.count() * MIN_LOAD && self.buckets.count() > 1 {
            _ = self.rehash(2 * self.len, None);
        }
        Some(value)
    }

    #[cold]
    #[inline(never)]
    fn remove_surplus(&mut self, hash: u64) -> Option<V> {
        let (bucket, _) = self.place(hash);
        let mut bucket = self.buckets.get_mut(bucket)?;
        let others = self.subtable_slots - bucket.subtable_slots();
        let value = bucket.remove_surplus(hash);
        self.subtable_slots = others + bucket.subtable_slots();
        value
    }

    /// Calls `change` on every value, in no particular order.
    pub fn for_each_value(&mut self, mut change: impl FnMut(&mut V)) {
        self.buckets.iter_mut().for_each(|mut bucket| bucket.for_each_value(&mut change));
    }

    /// A copy that shares nothing.
    pub fn try_clone(&self) -> Result<Self, OutOfMemory> {
        Ok(Dynamic { buckets: self.buckets.try_clone()?, ..*self })
    }

    /// The heap memory that the map occupies. This reads every bucket.
    pub fn bytes(&self) -> usize {
        self.buckets.bytes()
    }
}

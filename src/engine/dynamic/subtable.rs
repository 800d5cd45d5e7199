//! The second level: a table of quadratic size, in which no two entries share a slot.

use super::{Entry, MAX_SEEDS};
use crate::base::hash::{reduce, seed};
use crate::base::memory::{OutOfMemory, fill, try_from_fn, try_with_capacity};
use crate::engine::BuildError;
use alloc::vec::Vec;

pub struct Subtable<V> {
    /// At most `u32::MAX`.
    slots: Vec<Option<Entry<V>>>,
    multiplier: u64,
    len: usize,
}

impl<V: Copy> Subtable<V> {
    pub fn new() -> Self {
        // Unrelated to the functions of the main table, on which a bucket's hashes agree.
        Subtable { slots: Vec::new(), multiplier: u64::MAX, len: 0 }
    }

    #[inline(always)]
    fn slot(&self, hash: u64) -> usize {
        reduce((hash.wrapping_mul(self.multiplier) >> 32) as u32, self.slots.len() as u32) as usize
    }

    #[inline]
    pub fn get(&self, hash: u64) -> Option<&V> {
        let entry = self.slots.get(self.slot(hash))?.as_ref()?;
        (entry.hash == hash).then_some(&entry.value)
    }

    pub fn get_mut(&mut self, hash: u64) -> Option<&mut V> {
        let slot = self.slot(hash);
        let entry = self.slots.get_mut(slot)?.as_mut()?;
        (entry.hash == hash).then_some(&mut entry.value)
    }

    /// Takes the entry if its slot is free.
    fn put(&mut self, entry: Entry<V>) -> bool {
        let slot = self.slot(entry.hash);
        let Some(free @ None) = self.slots.get_mut(slot) else { return false };
        *free = Some(entry);
        self.len += 1;
        true
    }

    /// Adds an entry whose hash is new. Only a collision changes the size and the function (section
    /// 4.2 of the paper): in 2 n² slots, at least every second function separates n entries.
    pub fn insert(&mut self, entry: Entry<V>, max_slots: usize) -> Result<(), BuildError> {
        if self.put(entry) {
            return Ok(());
        }
        let size = (self.len + 1).saturating_mul(2 * (self.len + 1));
        if size > max_slots.min(u32::MAX as usize) {
            return Err(BuildError::NoSeed);
        }
        let mut new = Subtable { slots: try_from_fn(size, |_| None)?, len: 0, ..*self };
        for _ in 0..MAX_SEEDS {
            new.multiplier = seed(new.multiplier) | 1;
            if self.entries().chain([entry]).all(|entry| new.put(entry)) {
                *self = new;
                return Ok(());
            }
            new.slots.fill(None);
            new.len = 0;
        }
        Err(BuildError::NoSeed)
    }

    pub fn remove(&mut self, hash: u64) -> Option<V> {
        let slot = self.slot(hash);
        let entry = self.slots.get_mut(slot)?.take_if(|entry| entry.hash == hash)?;
        self.len -= 1;
        Some(entry.value)
    }

    pub fn entries(&self) -> impl Iterator<Item = Entry<V>> {
        self.slots.iter().flatten().copied()
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut V> {
        self.slots.iter_mut().flatten().map(|entry| &mut entry.value)
    }

    pub fn try_clone(&self) -> Result<Self, OutOfMemory> {
        let mut slots = try_with_capacity(self.slots.len())?;
        fill(&mut slots, self.slots.iter().copied());
        Ok(Subtable { slots, ..*self })
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub fn slots(&self) -> usize {
        self.slots.len()
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(self.slots.as_slice())
    }
}

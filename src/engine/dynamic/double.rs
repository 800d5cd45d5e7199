//! Doubles the main table in place.
//!
//! Fresh pages cost a large table more than moving its entries does. `realloc` keeps the old ones,
//! and under the same first function bucket i just splits into 2i and 2i + 1.

use super::{Bucket, Dynamic, MAX_LOAD, place};
use crate::base::memory::{OutOfMemory, fill, try_push};
use crate::engine::BuildError;
use alloc::vec::Vec;

type Halves<V> = [Bucket<V>; 2];

impl<V: Copy + Default> Dynamic<V> {
    /// A failure changes nothing. `NoSeed` asks for a rehash instead.
    #[inline(never)]
    pub(super) fn double(&mut self) -> Result<(), BuildError> {
        let count = self.buckets.len();
        if count < 2 {
            return Err(BuildError::NoSeed);
        }
        // Splitting the few buckets that have a subtable can fail, so that comes first.
        let (mut crowded, mut slots) = (Vec::new(), 0);
        for bucket in self.buckets.iter().filter(|bucket| bucket.has_subtable()) {
            let halves = self.split_whole(bucket, (4 * self.capacity).saturating_sub(slots))?;
            slots += halves.iter().map(Bucket::subtable_slots).sum::<usize>();
            try_push(&mut crowded, halves)?;
        }
        self.buckets.try_reserve_exact(count).map_err(OutOfMemory::from)?;
        fill(&mut self.buckets, (0..count).map(|_| Bucket::default()));

        for at in (0..count).rev() {
            let Some(old) = self.buckets.get(at) else { continue };
            let ready = if old.has_subtable() { crowded.pop() } else { None };
            let halves = ready.unwrap_or_else(|| self.split_list(old, 2 * count));
            if let Some(new) = self.buckets.get_mut(2 * at..).and_then(<[_]>::first_chunk_mut) {
                *new = halves;
            }
        }
        (self.capacity, self.subtable_slots) = (2 * count * MAX_LOAD, slots);
        Ok(())
    }

    /// A list always fits: the half and the new tag together hold all bits of the old tag.
    #[inline(never)]
    fn split_list(&self, bucket: &Bucket<V>, new_count: usize) -> Halves<V> {
        let mut halves = Halves::default();
        for entry in bucket.list() {
            let (at, tag) = place(entry.hash, self.multiplier, new_count);
            halves[at % 2].append(tag, entry);
        }
        halves
    }

    /// The new subtables may have `max_slots` together.
    fn split_whole(&self, bucket: &Bucket<V>, max_slots: usize) -> Result<Halves<V>, BuildError> {
        let new_count = 2 * self.buckets.len();
        let mut halves = self.split_list(bucket, new_count);
        for entry in bucket.surplus() {
            let (at, tag) = place(entry.hash, self.multiplier, new_count);
            let others = halves[1 - at % 2].subtable_slots();
            if !halves[at % 2].push(tag, entry) {
                halves[at % 2].spill(entry, max_slots.saturating_sub(others))?;
            }
        }
        Ok(halves)
    }
}

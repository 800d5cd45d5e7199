//! Doubles the main table in place.
//!
//! Fresh pages cost a large table more than moving its entries does. `realloc` keeps the old ones,
//! and under the same first function bucket i just splits into 2i and 2i + 1.

use super::bucket::{Bucket, BucketRef, Buckets, Rest};
use super::{Dynamic, MAX_LOAD, place};
use crate::engine::BuildError;
use core::mem::swap;

impl<V: Copy + Default> Dynamic<V> {
    /// A failure changes nothing. `NoSeed` asks for a rehash instead.
    #[inline(never)]
    pub(super) fn double(&mut self) -> Result<(), BuildError> {
        let count = self.buckets.count();
        if count < 2 {
            return Err(BuildError::NoSeed);
        }
        // Splitting the few buckets that have a subtable can fail, so that comes first.
        let (mut halves, slots) = self.split_crowded()?;
        self.buckets.grow(2 * count)?;

        let mut unused = halves.count();
        for at in (0..count).rev() {
            let Some(Bucket { list, rest }) = self.buckets.get_mut(at) else { continue };
            let (old, rest) = (*list, Rest { subtable: rest.subtable.take(), ..*rest });
            list.clear();
            if !old.is_crowded() {
                let old = Bucket { list: &old, rest: &rest };
                split_list(&old, self.multiplier, count, &mut self.buckets, 2 * at);
                continue;
            }
            unused -= 2;
            for side in 0..2 {
                let pair = self.buckets.get_mut(2 * at + side).zip(halves.get_mut(unused + side));
                let Some((empty, half)) = pair else { continue };
                *empty.list = *half.list;
                swap(empty.rest, half.rest);
            }
        }
        (self.capacity, self.subtable_slots) = (2 * count * MAX_LOAD, slots);
        Ok(())
    }

    /// The two halves of each bucket that has a subtable, and the size of their subtables together.
    fn split_crowded(&self) -> Result<(Buckets<V>, usize), BuildError> {
        let (mut halves, mut slots, count) = (Buckets::default(), 0, self.buckets.count());
        let crowded = self.buckets.iter().filter(|bucket| bucket.list.is_crowded());
        halves.grow(2 * crowded.clone().count())?;
        for (number, bucket) in crowded.enumerate() {
            split_list(&bucket, self.multiplier, count, &mut halves, 2 * number);
            for entry in bucket.surplus() {
                let (at, print) = place(entry.hash, self.multiplier, 2 * count);
                let mut half = halves.get_mut(2 * number + at % 2).ok_or(BuildError::NoSeed)?;
                half.add(print, entry, &mut slots, 4 * self.capacity)?;
            }
        }
        Ok((halves, slots))
    }
}

/// Deals the list of one of `count` buckets to two empty ones of `new`, from `first` on. It always
/// fits: the half and the new tag together hold all bits of the old tag.
#[inline(never)]
fn split_list<V: Copy + Default>(
    old: &BucketRef<V>,
    multiplier: u64,
    count: usize,
    new: &mut Buckets<V>,
    first: usize,
) {
    let mut lens = [0; 2];
    for entry in old.entries() {
        let (at, print) = place(entry.hash, multiplier, 2 * count);
        let Some(mut half) = new.get_mut(first + at % 2) else { continue };
        half.put(lens[at % 2], print, entry);
        lens[at % 2] += 1;
    }
}

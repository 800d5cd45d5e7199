//! The ordering and searching steps: each bucket, largest first, gets the lowest seed that leaves
//! the cuckoo graph free of conflict.

use super::forest::Forest;
use super::mapping::candidates;
use super::reset;
use crate::base::memory::OutOfMemory;

/// The most seeds that go through the filter together.
const MAX_BATCH: u32 = 64;

#[derive(Default)]
pub struct Search {
    /// Bucket `b` has the keys `starts[b]..starts[b + 1]`.
    starts: Vec<u16>,
    /// The buckets, in the order of the search.
    order: Vec<u16>,
    /// For each size, where its next bucket goes in `order`.
    places: Vec<u16>,
    forest: Forest,
    /// Each bucket's seed.
    pub seeds: Vec<u32>,
    /// Each key's candidates under that seed.
    pub edges: Vec<[u16; 2]>,
}

impl Search {
    /// Takes the bucket of each key, ascending, and orders the buckets by falling size. Among
    /// equals the later comes first: it was expected to be smaller, like its neighbours.
    pub fn order(
        &mut self,
        buckets: u16,
        bucket_of_keys: impl Iterator<Item = usize>,
    ) -> Result<(), OutOfMemory> {
        reset(&mut self.starts, usize::from(buckets) + 1, 0)?;
        let sizes = &mut self.starts[1..];
        bucket_of_keys.for_each(|bucket| sizes[bucket] += 1);

        let largest = sizes.iter().copied().max().unwrap_or(0);
        reset(&mut self.places, usize::from(largest) + 1, 0)?;
        sizes.iter().for_each(|&size| self.places[usize::from(size)] += 1);
        self.places.iter_mut().rev().fold(0, |sum, place| sum + core::mem::replace(place, sum));
        reset(&mut self.order, buckets.into(), 0)?;
        for (bucket, &size) in sizes.iter().enumerate().rev() {
            let place = &mut self.places[usize::from(size)];
            self.order[usize::from(*place)] = bucket as u16;
            *place += 1;
        }

        sizes.iter_mut().fold(0, |sum, size| {
            *size += sum;
            *size
        });
        Ok(())
    }

    /// Finds `seeds` and `edges`. False if some bucket has no seed below `limit`.
    pub fn run(&mut self, keys: &[u64], limit: u32) -> Result<bool, OutOfMemory> {
        let len = keys.len() as u16;
        self.forest.reset(len)?;
        reset(&mut self.seeds, self.order.len(), 0)?;
        reset(&mut self.edges, keys.len(), [0; 2])?;
        // Eight times the recent mean, which predicts the next seed.
        let mut recent = 0;
        for bucket in self.order.iter().map(|&bucket| usize::from(bucket)) {
            let range = usize::from(self.starts[bucket])..usize::from(self.starts[bucket + 1]);
            let keys = &keys[range.clone()];
            if keys.is_empty() {
                break;
            }
            let Some(seed) = place(&mut self.forest, keys, len, recent / 8, limit) else {
                return Ok(false);
            };
            recent = recent - recent.div_ceil(8) + seed;
            self.seeds[bucket] = seed;
            for (edge, &key) in self.edges[range].iter_mut().zip(keys) {
                *edge = candidates(key, seed, len);
            }
        }
        Ok(true)
    }
}

/// Inserts `keys` with the lowest seed that works. `expected` affects only the speed.
///
/// Seeds meet the filter in batches, one key at a time, so that a rejection costs no branch.
#[inline(always)]
fn place(forest: &mut Forest, keys: &[u64], len: u16, expected: u32, limit: u32) -> Option<u32> {
    let edges = |seed| keys.iter().map(move |&key| candidates(key, seed, len));
    if expected == 0 {
        // Too few components are full for the filter to pay.
        return (0..limit).find(|&seed| forest.insert(edges(seed)));
    }
    let step = (expected + 1).next_power_of_two().min(MAX_BATCH);
    let mut batch = [0; MAX_BATCH as usize];
    let (&first, rest) = keys.split_first()?;
    for start in (0..limit).step_by(step as usize) {
        let mut left = 0;
        for seed in start..limit.min(start + step) {
            batch[left % batch.len()] = seed;
            left += usize::from(!forest.rejects(candidates(first, seed, len)));
        }
        for &key in rest {
            if left == 0 {
                break;
            }
            for i in 0..core::mem::take(&mut left) {
                let seed = batch[i % batch.len()];
                batch[left % batch.len()] = seed;
                left += usize::from(!forest.rejects(candidates(key, seed, len)));
            }
        }
        if let Some(&seed) = batch[..left].iter().find(|&&seed| forest.insert(edges(seed))) {
            return Some(seed);
        }
    }
    None
}

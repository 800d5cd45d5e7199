//! One level's array of buckets: aligned to cache lines, and filled by several threads at once.
#![allow(unsafe_code)]

use super::{Bucket, Parameters};
use crate::base::hash::reduce;
use crate::base::memory::{OutOfMemory, try_with_capacity};
use crate::base::pages::ask_for_huge_pages;
use crate::base::prefetch::LINE;
use crate::base::threads::{for_each_chunk, share};
use alloc::vec::Vec;
use core::{mem::MaybeUninit, slice};

/// The number of the bucket for `word`, among `count`.
#[inline(always)]
fn number(word: u64, count: u32) -> usize {
    reduce((word >> 32) as u32, count) as usize
}

pub struct Level<P> {
    /// `count` initialised buckets in `memory`.
    buckets: *const Bucket<P>,
    count: u32,
    /// Only its capacity is used. It has a line to spare, because `malloc` aligns to less, and
    /// the small library allocates with nothing else.
    memory: Vec<u8>,
}

// SAFETY: a level owns its buckets, as a `Vec` would.
unsafe impl<P: Send> Send for Level<P> {}
// SAFETY: a shared reference only reads them.
unsafe impl<P: Sync> Sync for Level<P> {}

/// The run of a level's buckets that one worker fills.
pub struct Part<'a, P> {
    buckets: &'a mut [Bucket<P>],
    /// The number of the first in the level.
    first: usize,
    /// How many the level has.
    total: u32,
}

impl<P> Part<'_, P> {
    #[inline(always)]
    fn index(&self, word: u64) -> usize {
        number(word, self.total).wrapping_sub(self.first)
    }

    /// Whether the bucket for `word` is in this part.
    #[inline(always)]
    pub fn owns(&self, word: u64) -> bool {
        self.index(word) < self.buckets.len()
    }

    /// The bucket for `word`, if it is in this part.
    #[inline(always)]
    pub fn bucket(&mut self, word: u64) -> Option<&mut Bucket<P>> {
        self.buckets.get_mut(self.index(word))
    }
}

impl<P: Parameters> Level<P> {
    /// Splits `count` empty buckets (at least one) among `workers`, who `fill` them in parallel.
    /// Each is the first to touch its part, so the page faults are taken in parallel too.
    pub fn build(
        count: u32,
        workers: usize,
        fill: impl Fn(Part<P>) + Sync,
    ) -> Result<Self, OutOfMemory> {
        const { assert!(size_of::<Bucket<P>>() == LINE && align_of::<Bucket<P>>() == LINE) };
        let count = count.max(1);
        let size = (count as usize).saturating_add(1).saturating_mul(LINE);
        let mut memory = try_with_capacity::<u8>(size)?;
        ask_for_huge_pages(memory.spare_capacity_mut());
        let start = memory.as_mut_ptr();
        let buckets = start.wrapping_add(start.addr().wrapping_neg() % LINE).cast();
        // SAFETY: that many lines lie within `memory`, which nothing else refers to.
        let places: &mut [MaybeUninit<Bucket<P>>] =
            unsafe { slice::from_raw_parts_mut(buckets, count as usize) };
        for_each_chunk(places, share(count as usize, workers), |first, part| {
            part.fill(MaybeUninit::new(Bucket::EMPTY));
            // SAFETY: the part has just been initialised. Together the parts are the level.
            let buckets =
                unsafe { slice::from_raw_parts_mut(part.as_mut_ptr().cast(), part.len()) };
            fill(Part { buckets, first, total: count });
        });
        Ok(Level { buckets: buckets.cast(), count, memory })
    }

    /// The bucket for `word`. A bounds check would add 3% to the instructions of a lookup.
    #[inline(always)]
    pub fn bucket(&self, word: u64) -> &Bucket<P> {
        // SAFETY: the number is below `count`, which `build` keeps from being 0.
        unsafe { &*self.buckets.add(number(word, self.count)) }
    }

    #[cfg(test)]
    pub fn buckets(&self) -> &[Bucket<P>] {
        // SAFETY: `build` has initialised that many.
        unsafe { slice::from_raw_parts(self.buckets, self.count as usize) }
    }

    pub fn bytes(&self) -> usize {
        self.memory.capacity()
    }
}

//! The items that are in memory.
//!
//! One allocation holds them, then the entries that sort them, and in the end the buffers of the
//! merge, so that its size alone bounds the memory.

use super::Order;
use super::merge::{Source, merge};
use crate::base::memory::{fill, try_with_capacity};
use crate::base::pages::ask_for_huge_pages;
use crate::base::prefetch::prefetch;
use crate::base::threads::{self, for_each_chunk};
use crate::image::Result;
use core::marker::PhantomData;
use core::num::NonZeroUsize;

/// The allocation grows by this factor, up to exactly the cap, so that the old one adds little to
/// it while the bytes are copied.
const GROWTH: usize = 8;

/// The size below which it does not start.
const MIN_CAPACITY: usize = 16 << 10;

/// From this size up, a batch that is refused more memory makes do with what it has.
const ENOUGH_CAPACITY: usize = 1 << 20;

/// The fewest items that are worth a thread.
const MIN_SHARE: NonZeroUsize = NonZeroUsize::new(4096).unwrap();

/// The items that a loop has on their way from memory.
const LOOKAHEAD: usize = 12;

/// A key to sort by, and the offset of its item.
pub type Entry = [[u8; 8]; 2];

#[inline(always)]
pub fn key(entry: &Entry) -> u64 {
    u64::from_ne_bytes(entry[0])
}

#[inline(always)]
pub fn offset(entry: &Entry) -> usize {
    u64::from_ne_bytes(entry[1]) as usize
}

/// Starts loading the item of an entry some way into `entries`, for a loop that will get there.
#[inline(always)]
pub fn prefetch_ahead(items: &[u8], entries: &[Entry]) {
    if let Some(entry) = entries.get(LOOKAHEAD) {
        let item = items.as_ptr().wrapping_add(offset(entry));
        [0, 64, 128].into_iter().for_each(|at| prefetch(item.wrapping_add(at)));
    }
}

/// Sorts `entries` by their items, and those of equal items by falling offset.
pub fn sort_by_comparing<O: Order + ?Sized>(items: &[u8], entries: &mut [Entry]) {
    entries.sort_unstable_by(|a, b| {
        let (a, b) = (offset(a), offset(b));
        O::compare(&items[a..], &items[b..]).then(b.cmp(&a))
    });
}

/// Sorts `entries` by their keys, and hands each group with one key to `sort_ties`.
#[inline(always)]
pub fn sort_by_keys(entries: &mut [Entry], sort_ties: impl FnMut(&mut [Entry])) {
    entries.sort_unstable_by_key(key);
    entries.chunk_by_mut(|a, b| a[0] == b[0]).filter(|ties| ties.len() > 1).for_each(sort_ties);
}

pub struct Batch<O> {
    bytes: Vec<u8>,
    count: usize,
    memory: usize,
    threads: usize,
    order: PhantomData<O>,
}

impl<O: Order> Batch<O> {
    pub fn new(memory: usize, threads: usize) -> Self {
        Batch { bytes: Vec::new(), count: 0, memory, threads, order: PhantomData }
    }

    /// The capacity that one more item of `size` bytes needs.
    #[inline(always)]
    fn needed_for(&self, size: usize) -> usize {
        size.saturating_add(self.bytes.len() + (self.count + 1) * size_of::<Entry>())
    }

    /// The cap, which falls if the system has less to give.
    pub fn memory(&self) -> usize {
        self.memory
    }

    /// Makes room for one more item, unless the batch is full. An empty one takes any size.
    #[inline(always)]
    pub fn make_room(&mut self, size: usize) -> Result<bool> {
        let needed = self.needed_for(size);
        if needed > self.memory && self.count > 0 {
            return Ok(false);
        }
        if needed > self.bytes.capacity() { self.grow(needed) } else { Ok(true) }
    }

    /// Adds the item that `write` appends, for which there is room.
    #[inline(always)]
    pub fn push(&mut self, write: impl FnOnce(&mut Vec<u8>)) {
        write(&mut self.bytes);
        self.count += 1;
    }

    #[cold]
    fn grow(&mut self, needed: usize) -> Result<bool> {
        let steps = core::iter::successors(Some(self.memory), |size| Some(size / GROWTH));
        let step = steps.take_while(|&size| size >= needed.max(MIN_CAPACITY)).last();
        let capacity = step.unwrap_or(needed.max(self.memory));
        let grown = self.bytes.try_reserve_exact(capacity - self.bytes.len());
        if grown.is_err() && self.count > 0 && self.bytes.capacity() >= ENOUGH_CAPACITY {
            self.memory = self.bytes.capacity();
            return Ok(false);
        }
        grown?;
        ask_for_huge_pages(self.bytes.spare_capacity_mut());
        Ok(true)
    }

    pub fn clear(&mut self) {
        self.bytes.clear();
        self.count = 0;
    }

    /// The allocation as `size` bytes.
    pub fn into_buffer(mut self, size: usize) -> Result<Vec<u8>> {
        self.clear();
        self.bytes.try_reserve_exact(size)?;
        self.bytes.resize(size, 0);
        Ok(self.bytes)
    }

    /// Hands the items to `sink` in order. They stay in the batch.
    pub fn visit_in_order(&mut self, sink: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let len = self.bytes.len();
        self.bytes.resize(len + self.count * size_of::<Entry>(), 0);
        let (items, entries) = self.bytes.split_at_mut(len);
        let entries: &mut [Entry] = entries.as_chunks_mut().0.as_chunks_mut().0;
        let mut offset = 0;
        for entry in entries.iter_mut() {
            prefetch(items.as_ptr().wrapping_add(offset + 1024));
            *entry = [O::rank(&items[offset..]), offset as u64].map(u64::to_ne_bytes);
            offset += item_at::<O>(items, offset).len();
        }
        let share = threads::share(self.count, self.threads).max(MIN_SHARE);
        let result = Self::sort_and_merge(items, entries, share, sink);
        self.bytes.truncate(len);
        result
    }

    /// Sorts each `share` of the entries on a thread of its own, and merges the shares.
    fn sort_and_merge(
        items: &[u8],
        entries: &mut [Entry],
        share: NonZeroUsize,
        sink: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let mut sources = try_with_capacity(entries.len().div_ceil(share.get()))?;
        for_each_chunk(entries, share, |_, own| {
            sort_by_keys(own, |ties| O::sort_ties(items, ties))
        });
        let sorted = |entries| Sorted::<O> { items, entries, item: b"", order: PhantomData };
        fill(&mut sources, entries.chunks(share.get()).map(sorted));
        merge::<O>(&mut sources, sink)
    }
}

#[inline(always)]
fn item_at<O: Order>(items: &[u8], offset: usize) -> &[u8] {
    let rest = &items[offset..];
    &rest[..O::size(rest).expect("an entry points to a whole item")]
}

struct Sorted<'a, O> {
    items: &'a [u8],
    entries: &'a [Entry],
    item: &'a [u8],
    order: PhantomData<O>,
}

impl<O: Order> Source for Sorted<'_, O> {
    #[inline(always)]
    fn item(&self) -> &[u8] {
        self.item
    }

    #[inline(always)]
    fn advance(&mut self) -> Result<()> {
        prefetch_ahead(self.items, self.entries);
        let next = self.entries.split_off_first();
        self.item = next.map_or(b"", |entry| item_at::<O>(self.items, offset(entry)));
        Ok(())
    }
}

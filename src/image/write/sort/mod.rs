//! Sorting more items than fit in memory: batches are sorted and spilled as runs, and the runs are
//! merged, in several passes if there are too many to read at once.
//!
//! The result does not depend on the memory or the threads: of equal items, the later comes first.

mod batch;
mod merge;
#[cfg(test)]
mod tests;

pub use batch::{Entry, key, offset, prefetch_ahead, sort_by_comparing, sort_by_keys};

use super::stream::{BUFFER, Reader, Writer};
use crate::base::memory::{fill, try_with_capacity};
use crate::image::Result;
use crate::image::system::Directory;
use batch::Batch;
use core::cmp::Ordering;
use core::marker::PhantomData;
use core::ops::Range;
use merge::{Source, merge};
use std::fs::File;

/// The least that a run is read at a time.
const MIN_READ: usize = 16 << 10;

/// A kind of item, which is a string of bytes that tells its own size, and its order. The functions
/// are given an item with or without the bytes that follow it.
pub trait Order {
    /// The size of the item, if enough of it is there to tell.
    fn size(item: &[u8]) -> Option<usize>;

    /// A number that never falls along the order.
    fn rank(item: &[u8]) -> u64;

    /// The order.
    fn compare(a: &[u8], b: &[u8]) -> Ordering;

    /// Sorts entries of one rank, as [`sort_by_comparing`] does.
    fn sort_ties(items: &[u8], entries: &mut [Entry]) {
        sort_by_comparing::<Self>(items, entries);
    }
}

/// Sorted runs, one after another in a scratch file.
struct Runs {
    file: File,
    stretches: Vec<Range<u64>>,
}

impl Runs {
    fn new(directory: &Directory) -> Result<Self> {
        Ok(Runs { file: directory.scratch_file()?, stretches: Vec::new() })
    }

    /// Adds the run that `write` makes, unless that fails.
    fn add(&mut self, write: impl FnOnce(&mut Writer) -> Result<()>) -> Result<()> {
        self.stretches.try_reserve(1)?;
        let start = self.stretches.last().map_or(0, |last| last.end);
        let mut writer = Writer::scratch(&self.file, start)?;
        write(&mut writer)?;
        self.stretches.push(start..start + writer.finish()?.size);
        Ok(())
    }
}

struct Run<'a, O>(Reader<'a>, PhantomData<O>);

impl<O: Order> Source for Run<'_, O> {
    #[inline(always)]
    fn item(&self) -> &[u8] {
        self.0.item()
    }

    #[inline(always)]
    fn advance(&mut self) -> Result<()> {
        self.0.advance(O::size)
    }
}

/// Takes items in any order and gives them back sorted.
pub struct Sorter<O> {
    batch: Batch<O>,
    runs: Option<Runs>,
    largest: usize,
}

impl<O: Order> Sorter<O> {
    /// A sorter that uses `memory` bytes and one [`BUFFER`], or room for two items if that is more.
    pub fn new(memory: usize, threads: usize) -> Self {
        Sorter { batch: Batch::new(memory, threads), runs: None, largest: 0 }
    }

    /// Adds the item of `size` bytes that `write` appends. After an error, nothing has been lost.
    #[inline(always)]
    pub fn push(
        &mut self,
        directory: &Directory,
        size: usize,
        write: impl FnOnce(&mut Vec<u8>),
    ) -> Result<()> {
        while !self.batch.make_room(size)? {
            self.spill(directory)?;
        }
        self.largest = self.largest.max(size);
        self.batch.push(write);
        Ok(())
    }

    #[inline(never)]
    fn spill(&mut self, directory: &Directory) -> Result<()> {
        let runs = match &mut self.runs {
            Some(runs) => runs,
            none => none.insert(Runs::new(directory)?),
        };
        runs.add(|run| self.batch.visit_in_order(|item| run.write(item)))?;
        self.batch.clear();
        Ok(())
    }

    /// Hands the items to `sink` in order.
    pub fn finish(
        mut self,
        directory: &Directory,
        sink: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        if self.runs.is_some() {
            self.spill(directory)?;
        }
        let Some(mut runs) = self.runs else { return self.batch.visit_in_order(sink) };
        let memory = self.batch.memory();
        let ways = (memory / self.largest.max(MIN_READ)).clamp(2, runs.stretches.len().max(2));
        let share = (memory / ways).min(BUFFER).max(self.largest);
        let mut buffer = self.batch.into_buffer(ways.saturating_mul(share))?;
        while runs.stretches.len() > ways {
            let mut longer = Runs::new(directory)?;
            for group in runs.stretches.chunks(ways) {
                let buffers = buffer.chunks_exact_mut(share);
                longer.add(|run| {
                    Self::merge_runs(&runs.file, group, buffers, |item| run.write(item))
                })?;
            }
            runs = longer;
        }
        Self::merge_runs(&runs.file, &runs.stretches, buffer.chunks_exact_mut(share), sink)
    }

    fn merge_runs<'a>(
        file: &'a File,
        stretches: &[Range<u64>],
        buffers: impl Iterator<Item = &'a mut [u8]>,
        sink: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let mut runs = try_with_capacity(stretches.len())?;
        let readers = stretches
            .iter()
            .zip(buffers)
            .map(|(run, buffer)| Reader::new(file, run.clone(), buffer));
        fill(&mut runs, readers.map(|reader| Run::<O>(reader, PhantomData)));
        merge::<O>(&mut runs, sink)
    }
}

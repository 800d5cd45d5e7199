//! The last step: the function and the slots, from the hashes in order.
//!
//! Consecutive partitions make up a job. When every worker has one, all are built at once and then
//! written in order.

use super::stream::Writer;
use crate::base::memory::{try_from_fn, try_push};
use crate::base::threads::for_each_chunk;
use crate::engine::pthash::{Builder, Directory, Partition, Shape};
use crate::image::format::{Layout, Section};
use crate::image::{Error, Result};
use core::num::NonZeroUsize;

/// What a job takes at most, with the builder of its partitions.
pub const WORKER_MEMORY: usize = 1 << 20;

/// A job is full at the first end of a partition after this many keys.
const JOB_KEYS: usize = 7000;

#[derive(Default)]
struct Job {
    hashes: Vec<u128>,
    /// For each hash, what goes into its slot.
    words: Vec<u64>,
    /// Where each partition ends in `hashes`.
    ends: Vec<usize>,
    builder: Builder,
    built: Vec<Partition>,
    slots: Vec<u8>,
    error: Option<Error>,
}

impl Job {
    fn build(&mut self, shape: &Shape, width: usize) -> Result<()> {
        self.slots.try_reserve_exact(self.words.len() * width)?;
        self.slots.resize(self.words.len() * width, 0);
        let mut start = 0;
        for &end in &self.ends {
            let partition = self.builder.build(shape, &self.hashes[start..end])?;
            for (&slot, word) in partition.slots().iter().zip(&self.words[start..end]) {
                let place = &mut self.slots[(start + usize::from(slot)) * width..][..width];
                place.copy_from_slice(&word.to_le_bytes()[..width]);
            }
            try_push(&mut self.built, partition)?;
            start = end;
        }
        Ok(())
    }

    fn clear(&mut self) {
        self.hashes.clear();
        self.words.clear();
        self.ends.clear();
        self.built.clear();
        self.slots.clear();
    }
}

/// Takes the hashes in order, and writes the slots and the function. Hashes for which no function
/// can be built give `Error::TooLarge`.
pub struct Partitions<'a> {
    shape: Shape,
    layout: Layout,
    jobs: Vec<Job>,
    /// The job and the partition that are being filled.
    job: usize,
    partition: u32,
    directory: Directory,
    slots: Writer<'a>,
    function: Writer<'a>,
}

impl<'a> Partitions<'a> {
    pub fn new(
        shape: Shape,
        layout: Layout,
        workers: usize,
        slots: Writer<'a>,
        function: Writer<'a>,
    ) -> Result<Self> {
        let (jobs, directory) =
            (try_from_fn(workers, |_| Job::default())?, Directory::new(&shape)?);
        Ok(Partitions { shape, layout, jobs, job: 0, partition: 0, directory, slots, function })
    }

    /// Adds the record at `offset`.
    #[inline(always)]
    pub fn push(&mut self, hash: u128, offset: u64) -> Result<()> {
        while self.partition < self.shape.partition_of(hash) {
            self.end_partition()?;
        }
        let job = &mut self.jobs[self.job];
        try_push(&mut job.hashes, hash)?;
        Ok(try_push(&mut job.words, self.layout.slot(offset, hash))?)
    }

    /// Writes what is left, and returns the sections of the slots and of the function.
    pub fn finish(mut self) -> Result<[Section; 2]> {
        while self.partition < self.shape.partitions() {
            self.end_partition()?;
        }
        self.function.write(&self.directory.finish())?;
        Ok([self.slots.finish()?, self.function.finish()?])
    }

    #[inline(never)]
    fn end_partition(&mut self) -> Result<()> {
        let job = &mut self.jobs[self.job];
        try_push(&mut job.ends, job.hashes.len())?;
        self.partition += 1;
        let is_last = self.partition == self.shape.partitions();
        self.job += usize::from(is_last || job.hashes.len() >= JOB_KEYS);
        if is_last || self.job == self.jobs.len() { self.run_jobs() } else { Ok(()) }
    }

    fn run_jobs(&mut self) -> Result<()> {
        let jobs = &mut self.jobs[..core::mem::take(&mut self.job)];
        for_each_chunk(jobs, NonZeroUsize::MIN, |_, own| {
            own[0].error = own[0].build(&self.shape, self.layout.width()).err();
        });
        for job in jobs {
            job.error.map_or(Ok(()), Err)?;
            self.slots.write(&job.slots)?;
            for partition in &job.built {
                self.directory.push(partition);
                self.function.write(partition.bytes())?;
            }
            job.clear();
        }
        Ok(())
    }
}

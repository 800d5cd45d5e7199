//! The build: level by level, each name goes straight into its bucket.
//!
//! The paper sorts the names by bucket. Here each worker owns a run of buckets, goes through the
//! hashes in order, and inserts those that are its own, prefetching ahead. Every bucket thus meets
//! its names in the same order whatever the number of workers, and the only scratch memory is two
//! bits a name.

use super::level::{Level, Part};
use super::{Bucket, Cefs, CellFormat, Fallback, MAX_LEVELS, MAX_NAMES, Parameters, word};
use crate::base::memory::{OutOfMemory, fill, try_box, try_from_fn, try_push, try_with_capacity};
use crate::base::prefetch::prefetch;
use crate::engine::{BuildError, opmphm::Opmphm};
use alloc::vec::Vec;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Every worker reads all the hashes, so more than this many gain nothing.
const MAX_WORKERS: usize = 16;

/// With fewer names, a worker's share takes less time than starting its thread.
const MIN_NAMES_PER_WORKER: usize = if cfg!(test) { 64 } else { 1 << 15 };

/// How many names a worker collects before it inserts them.
const BATCH: usize = 512;

/// How many insertions ahead a bucket is prefetched.
const AHEAD: usize = 32;

const BITS: usize = usize::BITS as usize;

/// How many of `threads` are worth starting for a pass over `names` names.
pub fn useful_threads(threads: usize, names: usize) -> usize {
    threads.min(names / MIN_NAMES_PER_WORKER).clamp(1, MAX_WORKERS)
}

impl<P: Parameters> Cefs<P> {
    /// Builds the store that sends `hashes[i]` to `i`, on up to `threads` threads, the caller's
    /// among them. The result is the same for any number, and 0 means 1.
    ///
    /// Equal hashes fall through to the fallback, which fails with [`BuildError::NoSeed`].
    pub fn build(hashes: &[u64], threads: usize) -> Result<Self, BuildError> {
        Self::build_with_hints(hashes, &[], threads)
    }

    /// As [`Cefs::build`], with `hints[i]` for `hashes[i]`.
    pub fn build_with_hints(
        hashes: &[u64],
        hints: &[u32],
        threads: usize,
    ) -> Result<Self, BuildError> {
        if hashes.len() > MAX_NAMES {
            return Err(BuildError::TooLarge);
        }
        let mut builder = Builder {
            hashes,
            hints,
            threads,
            format: CellFormat::new(hashes.len() as u32),
            depth: 0,
            left: hashes.len(),
            pending: Positions::all(hashes.len())?,
            fallen: Positions::all(hashes.len())?,
        };
        let top = builder.next_level()?;
        let mut lower = Vec::new();
        while builder.left > 0 && builder.depth < MAX_LEVELS {
            try_push(&mut lower, builder.next_level()?)?;
        }
        let fallback = if builder.left > 0 { Some(try_box(builder.fallback()?)?) } else { None };
        Ok(Cefs { format: builder.format, top, lower, fallback })
    }
}

/// A set of positions, one bit each. It has no order that could depend on who inserted first.
struct Positions(Vec<AtomicUsize>);

impl Positions {
    #[inline(never)]
    fn all(len: usize) -> Result<Self, OutOfMemory> {
        let bits = |group| if group < len / BITS { usize::MAX } else { (1 << (len % BITS)) - 1 };
        try_from_fn(len.div_ceil(BITS), |group| AtomicUsize::new(bits(group))).map(Positions)
    }

    fn clear(&mut self) {
        self.0.iter_mut().for_each(|bits| *bits.get_mut() = 0);
    }

    fn len(&mut self) -> usize {
        self.0.iter_mut().map(|bits| bits.get_mut().count_ones() as usize).sum()
    }

    fn insert(&self, position: usize) {
        if let Some(bits) = self.0.get(position / BITS) {
            bits.fetch_or(1 << (position % BITS), Relaxed);
        }
    }

    /// The members in ascending order, in groups of at most `BITS`.
    #[inline(always)]
    fn groups(&self) -> impl Iterator<Item = impl Iterator<Item = usize>> {
        self.0.iter().enumerate().map(|(group, bits)| {
            let mut bits = bits.load(Relaxed);
            core::iter::from_fn(move || {
                let position = (bits != 0).then(|| group * BITS + bits.trailing_zeros() as usize);
                bits &= bits.wrapping_sub(1);
                position
            })
        })
    }
}

struct Builder<'a> {
    hashes: &'a [u64],
    hints: &'a [u32],
    threads: usize,
    format: CellFormat,
    /// How many levels are done.
    depth: usize,
    /// How many names fell through them all.
    left: usize,
    /// Those names.
    pending: Positions,
    /// The ones that fall from the level under construction.
    fallen: Positions,
}

impl Builder<'_> {
    #[inline(never)]
    fn next_level<P: Parameters>(&mut self) -> Result<Level<P>, OutOfMemory> {
        self.fallen.clear();
        let workers = useful_threads(self.threads, self.left);
        let buckets = self.left.div_ceil(P::LOAD) as u32;
        let level = Level::build(buckets, workers, |part| self.fill_part(part))?;
        core::mem::swap(&mut self.pending, &mut self.fallen);
        self.left = self.pending.len();
        self.depth += 1;
        Ok(level)
    }

    fn fill_part<P: Parameters>(&self, mut part: Part<P>) {
        let (hashes, depth) = (self.hashes, self.depth);
        let mut batch = [(0, 0); BATCH];
        let mut groups = self.pending.groups();
        loop {
            let mut len = 0;
            for group in groups.by_ref() {
                // Whose a name is cannot be predicted, so it is written in any case.
                for position in group {
                    let word = word(hashes.get(position).copied().unwrap_or(0), depth);
                    batch[len % BATCH] = (word, position as u32);
                    len += usize::from(part.owns(word));
                }
                if len > BATCH - BITS {
                    break;
                }
            }
            match batch.get(..len) {
                None | Some([]) => return,
                Some(names) => self.insert_all(&mut part, names),
            }
        }
    }

    #[inline(always)]
    fn insert_all<P: Parameters>(&self, part: &mut Part<P>, names: &[(u64, u32)]) {
        let format = self.format;
        for i in 0..names.len() + AHEAD {
            if let Some(bucket) = names.get(i).and_then(|&(word, _)| part.bucket(word)) {
                prefetch(bucket);
            }
            let Some(&(word, position)) = names.get(i.wrapping_sub(AHEAD)) else { continue };
            let Some(bucket) = part.bucket(word) else { continue };
            let hint = self.hints.get(position as usize).copied().unwrap_or(0);
            if !bucket.insert(word, format.encode(word, position), hint) {
                self.let_fall(bucket, word, position);
            }
        }
    }

    #[cold]
    fn let_fall<P: Parameters>(&self, bucket: &mut Bucket<P>, word: u64, position: u32) {
        self.fallen.insert(position as usize);
        bucket.note_fall(word);
        // A lookup would take this name for one that is in the bucket, so that one must go too.
        if let Some(twin) = self.format.decode(word, bucket.cell(word)) {
            self.fallen.insert(twin);
            bucket.vacate(word);
            if let Some(&hash) = self.hashes.get(twin) {
                bucket.note_fall(super::word(hash, self.depth));
            }
        }
    }

    #[cold]
    fn fallback(&self) -> Result<Fallback, BuildError> {
        let mut positions = try_with_capacity(self.left)?;
        fill(&mut positions, self.pending.groups().flatten().map(|position| position as u32));
        let mut hashes = try_with_capacity(self.left)?;
        fill(&mut hashes, positions.iter().filter_map(|&at| self.hashes.get(at as usize).copied()));
        Ok(Fallback { map: Opmphm::build(&hashes)?, positions })
    }
}

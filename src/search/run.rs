//! A run: the lookups between two alterations. It belongs to the names, so it takes in the lookups of
//! all copies that nobody has altered, and they build one index between them.

use super::Index;
use crate::base::memory::try_box;
use core::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use once_cell::race::OnceBox;

/// What the copies know together. They may be in different threads, which never wait for each other:
/// if two build at once, each keeps its own index.
#[derive(Default)]
pub(super) struct Run {
    index: OnceBox<Index>,
    /// Those of the copies that have left the run.
    lookups: AtomicUsize,
    /// The break-even point if the predictor is to learn from this run, or else 0.
    break_even: AtomicUsize,
    /// A build has failed. It is not repeated before the names change.
    failed: AtomicBool,
    /// Whether any copy has consulted the policy or built.
    has_begun: AtomicBool,
}

fn narrow(count: u64) -> usize {
    count.try_into().unwrap_or(usize::MAX)
}

impl Run {
    pub fn begin(&self) {
        self.has_begun.store(true, Relaxed);
    }

    #[inline(always)]
    pub fn has_begun(&self) -> bool {
        self.has_begun.load(Relaxed)
    }

    pub fn index(&self) -> Option<&Index> {
        self.index.get()
    }

    /// Offers `index` to the other copies. If memory is short, they build their own.
    pub fn share_index(&self, index: &Index) {
        if let Ok(index) = try_box(index.clone()) {
            _ = self.index.set(index);
        }
    }

    pub fn note_failure(&self) {
        self.failed.store(true, Relaxed);
    }

    pub fn has_failed(&self) -> bool {
        self.failed.load(Relaxed)
    }

    pub fn lookups(&self) -> u64 {
        self.lookups.load(Relaxed) as u64
    }

    /// If two threads add at once, some lookups may be lost.
    pub fn add_lookups(&self, count: u64) {
        self.lookups.store(narrow(self.lookups() + count), Relaxed);
    }

    pub fn set_break_even(&self, lookups: u64) {
        self.break_even.store(narrow(lookups), Relaxed);
    }

    /// Whether the run was worth an index, with `own` more lookups. `None` if nobody predicted that.
    pub fn was_worth_an_index(&self, own: u64) -> Option<bool> {
        let break_even = self.break_even.load(Relaxed) as u64;
        (break_even != 0).then(|| self.lookups() + own > break_even)
    }
}

//! A Key's reference count.

use core::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};
use core::sync::atomic::{AtomicU16, AtomicU32};

/// The highest count that the API shows, and that a caller's own reference may reach.
pub const MAX_REFS: u16 = u16::MAX - 1;

/// The count is `shown + excess`: outside code reads 16 bits, and metadata is often shared by more
/// Keys than those can count. At `u32::MAX` the excess sticks, and the Key is never freed.
///
/// The count is atomic because deep copies, which may be in different threads, share their meta
/// Keys. A Key with a single holder, the usual case, is counted without locked instructions.
pub(super) struct Refs<'a> {
    pub shown: &'a AtomicU16,
    pub excess: &'a AtomicU32,
}

impl Refs<'_> {
    #[inline]
    pub fn get(&self) -> u16 {
        self.shown.load(Acquire)
    }

    #[inline]
    pub fn add(&self) {
        if self.shown.load(Relaxed) == 0 {
            self.shown.store(1, Relaxed);
        } else if self
            .shown
            .fetch_update(Relaxed, Relaxed, |n| (n < MAX_REFS).then(|| n + 1))
            .is_err()
        {
            _ = self.excess.fetch_update(Relaxed, Relaxed, |n| n.checked_add(1));
        }
    }

    /// Takes one off the count, unless it is 0, and returns what shows then.
    #[inline]
    pub fn remove(&self) -> u16 {
        // Even a count that shows 1 may have an excess: others may release theirs while `add` is under way.
        let lower = |n: u32| if n == u32::MAX { Some(n) } else { n.checked_sub(1) };
        if self.excess.fetch_update(AcqRel, Acquire, lower).is_ok() {
            return MAX_REFS;
        }
        if self.get() <= 1 {
            self.shown.store(0, Relaxed);
            return 0;
        }
        self.shown.fetch_sub(1, AcqRel) - 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_excess_that_arrives_late_still_counts() {
        let refs = Refs { shown: &AtomicU16::new(1), excess: &AtomicU32::new(1) };
        assert_ne!(refs.remove(), 0);
        assert_eq!(refs.remove(), 0);
    }
}

//! Running work on several threads, for callers who ask for that.
//!
//! This uses POSIX threads directly, because `std::thread` aborts if an allocation fails.
#![allow(unsafe_code)]

use super::memory::{OutOfMemory, try_with_capacity};
use super::pages::ask_for_huge_pages;
use alloc::vec::Vec;
use core::num::NonZeroUsize;

/// The most threads that one call should use.
pub const MAX_THREADS: usize = 256;

/// Calls `work` with the start and the items of each chunk of `size`, the last of which may be
/// shorter. Each has a thread of its own, the first the caller's, which may not be cancelled meanwhile.
///
/// A chunk whose thread cannot be started runs on another, so they may not wait for each other. Without
/// the feature `std`, all run on the caller's.
pub fn for_each_chunk<T: Send>(
    items: &mut [T],
    size: NonZeroUsize,
    work: impl Fn(usize, &mut [T]) + Sync,
) {
    #[cfg(feature = "std")]
    if items.len() > size.get() {
        return posix::split(0, items, size.get(), &work);
    }
    for (number, chunk) in items.chunks_mut(size.get()).enumerate() {
        work(number * size.get(), chunk);
    }
}

/// The size of the chunks that divide `len` items among `threads`, of which 0 counts as 1.
pub fn share(len: usize, threads: usize) -> NonZeroUsize {
    NonZeroUsize::new(len.div_ceil(threads.clamp(1, MAX_THREADS))).unwrap_or(NonZeroUsize::MIN)
}

/// A vector of `len` items, the i-th being `item(i)`, of which each of `threads` makes a share.
pub fn try_from_fn_on<T: Send>(
    threads: usize,
    len: usize,
    item: impl Fn(usize) -> T + Sync,
) -> Result<Vec<T>, OutOfMemory> {
    let mut items = try_with_capacity::<T>(len)?;
    let places = &mut items.spare_capacity_mut()[..len];
    ask_for_huge_pages(places);
    for_each_chunk(places, share(len, threads), |start, chunk| {
        chunk.iter_mut().zip(start..).for_each(|(place, i)| _ = place.write(item(i)));
    });
    // SAFETY: the chunks make up `places`, and each has been written.
    unsafe { items.set_len(len) };
    Ok(items)
}

#[cfg(feature = "std")]
mod posix {
    use crate::base::signals::BlockedSignals;
    use core::ffi::c_void;
    use core::mem::MaybeUninit;
    use core::ptr::{null, null_mut};
    use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

    /// Hands half of the chunks to a new thread, which needs no memory beyond the stacks.
    pub fn split<T: Send>(
        start: usize,
        items: &mut [T],
        size: usize,
        work: &(impl Fn(usize, &mut [T]) + Sync),
    ) {
        if items.len() <= size {
            return work(start, items);
        }
        let middle = items.len().div_ceil(size) / 2 * size;
        let (low, high) = items.split_at_mut(middle);
        join(&mut || split(start, low, size, work), &mut || {
            split(start + middle, high, size, work)
        });
    }

    struct Job<'a> {
        work: &'a mut (dyn FnMut() + Send),
        outcome: std::thread::Result<()>,
    }

    /// Runs `own` on this thread and `other` on a new one, or afterwards if none can be started.
    fn join(own: &mut dyn FnMut(), other: &mut (dyn FnMut() + Send)) {
        extern "C" fn run(job: *mut c_void) -> *mut c_void {
            // SAFETY: `join` passes its `Job`, and leaves it alone until this has returned.
            let job = unsafe { &mut *job.cast::<Job>() };
            job.outcome = catch_unwind(AssertUnwindSafe(&mut job.work));
            null_mut()
        }
        let mut job = Job { work: other, outcome: Ok(()) };
        let (argument, mut thread) = ((&raw mut job).cast(), MaybeUninit::uninit());
        // The thread inherits the mask, so the host's handlers never run on it.
        let blocked = (!cfg!(miri)).then(BlockedSignals::all);
        // SAFETY: the thread is joined below, even if our own half panics.
        let status = unsafe { libc::pthread_create(thread.as_mut_ptr(), null(), run, argument) };
        drop(blocked);
        let own = catch_unwind(AssertUnwindSafe(own));
        if status == 0 {
            // SAFETY: the thread was started, and has not been joined.
            unsafe { libc::pthread_join(thread.assume_init(), null_mut()) };
        } else {
            run(argument);
        }
        if let Err(panic) = own.and(job.outcome) {
            resume_unwind(panic);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::Barrier;

    #[test]
    fn every_chunk_runs_once() {
        for threads in [0, 1, 2, 5, if cfg!(miri) { 6 } else { MAX_THREADS + 3 }] {
            let mut items = vec![0; threads];
            for_each_chunk(&mut items, NonZeroUsize::MIN, |start, chunk| chunk[0] += start + 1);
            assert_eq!(items, Vec::from_iter(1..=threads));
        }
    }

    #[test]
    fn one_chunk_is_the_callers() {
        let caller = std::thread::current().id();
        for_each_chunk(&mut [()], NonZeroUsize::MIN, |_, _| {
            assert_eq!(std::thread::current().id(), caller)
        });
    }

    #[test]
    fn the_chunks_make_up_the_slice() {
        let mut items = [(0, 0); 7];
        for_each_chunk(&mut items, share(7, 3), |start, chunk| chunk.fill((start, chunk.len())));
        assert_eq!(items, [(0, 3), (0, 3), (0, 3), (3, 3), (3, 3), (3, 3), (6, 1)]);
    }

    #[test]
    fn the_shares_make_up_the_vector() {
        for (threads, len) in [(0, 3), (2, 0), (3, 1), (3, 10), (4, 5), (5, 100)] {
            assert_eq!(try_from_fn_on(threads, len, |i| i), Ok(Vec::from_iter(0..len)));
        }
    }

    #[test]
    #[cfg(feature = "std")]
    fn chunks_run_at_once_and_a_panic_reaches_the_caller() {
        let all = Barrier::new(3);
        let work = |start, _: &mut [()]| {
            all.wait();
            assert_ne!(start, 2);
        };
        let run = || for_each_chunk(&mut [(); 3], NonZeroUsize::MIN, work);
        assert!(std::panic::catch_unwind(run).is_err());
    }
}

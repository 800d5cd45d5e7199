//! Running work on several threads, for callers who ask for that.
//!
//! This uses POSIX threads directly, because `std::thread` aborts if an allocation fails.
#![allow(unsafe_code)]

use super::memory::{OutOfMemory, try_with_capacity};
use super::pages::ask_for_huge_pages;
use alloc::vec::Vec;
use core::num::NonZeroUsize;
use core::sync::atomic::{AtomicPtr, Ordering::Relaxed};

/// The most threads that one call uses.
pub const MAX_THREADS: usize = 256;

/// Calls `work(0)` to `work(threads - 1)`, in parallel, and returns when all have.
///
/// A worker whose thread cannot be started runs on the caller's, so workers may not wait for each
/// other. Without the feature `full`, all do. The caller's thread may not be cancelled meanwhile.
pub fn for_each_worker(threads: usize, work: &(dyn Fn(usize) + Sync)) {
    #[cfg(feature = "full")]
    if threads > 1 {
        let parallel = threads.min(MAX_THREADS);
        posix::run(0..parallel, work);
        return (parallel..threads).for_each(work);
    }
    (0..threads).for_each(work);
}

/// Calls `work` on each chunk of `size` items, the last of which may be shorter, as one worker each.
pub fn for_each_chunk<T: Send>(
    items: &mut [T],
    size: NonZeroUsize,
    work: impl Fn(&mut [T]) + Sync,
) {
    let (start, len, size) = (AtomicPtr::new(items.as_mut_ptr()), items.len(), size.get());
    for_each_worker(len.div_ceil(size), &|worker| {
        let first = worker * size;
        // SAFETY: the chunks are disjoint parts of `items`, and each worker runs once.
        work(unsafe {
            core::slice::from_raw_parts_mut(start.load(Relaxed).add(first), size.min(len - first))
        });
    });
}

/// A vector of `len` items, the i-th being `item(i)`, of which each of `threads` makes a share.
pub fn try_from_fn_on<T: Send>(
    threads: usize,
    len: usize,
    item: impl Fn(usize) -> T + Sync,
) -> Result<Vec<T>, OutOfMemory> {
    let mut items = try_with_capacity::<T>(len)?;
    ask_for_huge_pages(items.spare_capacity_mut());
    let threads = threads.clamp(1, MAX_THREADS);
    let (start, share) = (AtomicPtr::new(items.as_mut_ptr()), len.div_ceil(threads));
    for_each_worker(threads, &|worker| {
        let start = start.load(Relaxed);
        for i in worker * share..len.min((worker + 1) * share) {
            // SAFETY: the capacity is at least `len`, and the shares are disjoint.
            unsafe { start.add(i).write(item(i)) };
        }
    });
    // SAFETY: the shares cover `0..len`, and every worker has returned.
    unsafe { items.set_len(len) };
    Ok(items)
}

#[cfg(feature = "full")]
mod posix {
    use core::ffi::c_void;
    use core::mem::MaybeUninit;
    use core::ops::Range;
    use core::ptr::null;
    use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

    struct Job<'a> {
        workers: Range<usize>,
        work: &'a (dyn Fn(usize) + Sync),
        outcome: std::thread::Result<()>,
    }

    extern "C" fn start(job: *mut c_void) -> *mut c_void {
        // SAFETY: `run` passes its `Job`, and leaves it alone until this has returned.
        let job = unsafe { &mut *job.cast::<Job>() };
        job.outcome = catch_unwind(AssertUnwindSafe(|| run(job.workers.clone(), job.work)));
        core::ptr::null_mut()
    }

    /// Starts `job` with all signals blocked, so that the host's handlers never run on our thread.
    ///
    /// # Safety
    /// `job` is a `Job` that is left alone until the thread has been joined.
    unsafe fn spawn(job: *mut c_void) -> Option<libc::pthread_t> {
        let (mut all, mut before, mut thread) =
            (MaybeUninit::uninit(), MaybeUninit::uninit(), MaybeUninit::uninit());
        // SAFETY: each call initialises its output before the next one reads it.
        unsafe {
            let masked = !cfg!(miri)
                && libc::sigfillset(all.as_mut_ptr()) == 0
                && libc::pthread_sigmask(libc::SIG_SETMASK, all.as_ptr(), before.as_mut_ptr()) == 0;
            let started = libc::pthread_create(thread.as_mut_ptr(), null(), start, job) == 0;
            if masked {
                libc::pthread_sigmask(libc::SIG_SETMASK, before.as_ptr(), core::ptr::null_mut());
            }
            started.then(|| thread.assume_init())
        }
    }

    /// Hands half of the workers to a new thread, which needs no memory beyond the stacks.
    pub fn run(workers: Range<usize>, work: &(dyn Fn(usize) + Sync)) {
        if workers.len() <= 1 {
            return workers.for_each(work);
        }
        let middle = workers.start + workers.len() / 2;
        let mut job = Job { workers: middle..workers.end, work, outcome: Ok(()) };
        let argument = (&raw mut job).cast();
        // SAFETY: the thread is joined below, even if our own half panics.
        let thread = unsafe { spawn(argument) };
        let own = catch_unwind(AssertUnwindSafe(|| run(workers.start..middle, work)));
        match thread {
            // SAFETY: the thread is ours, and has not been joined.
            Some(thread) => _ = unsafe { libc::pthread_join(thread, core::ptr::null_mut()) },
            None => _ = start(argument),
        }
        if let Err(panic) = own.and(job.outcome) {
            resume_unwind(panic);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::sync::{Barrier, Mutex};

    #[test]
    fn every_worker_runs_once() {
        for threads in [0, 1, 2, 5, if cfg!(miri) { 6 } else { MAX_THREADS + 3 }] {
            let seen = Mutex::new(Vec::new());
            for_each_worker(threads, &|worker| seen.lock().unwrap().push(worker));
            let mut seen = seen.into_inner().unwrap();
            seen.sort();
            assert_eq!(seen, Vec::from_iter(0..threads));
        }
    }

    #[test]
    fn one_worker_is_the_caller() {
        let caller = std::thread::current().id();
        for_each_worker(1, &|_| assert_eq!(std::thread::current().id(), caller));
    }

    #[test]
    fn the_chunks_make_up_the_slice() {
        let mut items = [0; 7];
        let add_len = |chunk: &mut [usize]| (0..chunk.len()).for_each(|i| chunk[i] += chunk.len());
        for_each_chunk(&mut items, NonZeroUsize::new(3).unwrap(), add_len);
        assert_eq!(items, [3, 3, 3, 3, 3, 3, 1]);
        for_each_chunk(&mut items[..0], NonZeroUsize::MIN, |_| panic!("there is no chunk"));
    }

    #[test]
    fn the_shares_make_up_the_vector() {
        for (threads, len) in [(0, 3), (2, 0), (3, 1), (3, 10), (4, 5), (5, 100)] {
            assert_eq!(try_from_fn_on(threads, len, |i| i), Ok(Vec::from_iter(0..len)));
        }
    }

    #[test]
    #[cfg(feature = "full")]
    fn workers_run_at_once_and_a_panic_reaches_the_caller() {
        let all = Barrier::new(3);
        let work = |worker| {
            all.wait();
            assert_ne!(worker, 2);
        };
        assert!(std::panic::catch_unwind(|| for_each_worker(3, &work)).is_err());
    }
}

//! The stopwatch.

use std::hint::black_box;
use std::time::Instant;

/// How many nanoseconds `work` takes. Its result is dropped after the clock has stopped.
pub fn nanoseconds<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    let _result = black_box(work());
    start.elapsed().as_nanos() as f64
}

/// As [`nanoseconds`], less the time in which this thread was not running. Reading this clock is a
/// system call, so it suits work that takes 100 µs or more.
pub fn processor_nanoseconds(work: impl FnOnce()) -> f64 {
    let now = || {
        let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
        // SAFETY: `time` is writable.
        assert_eq!(unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) }, 0);
        time.tv_sec as f64 * 1e9 + time.tv_nsec as f64
    };
    let start = now();
    work();
    now() - start
}

/// The middle one of `figures`, which may not be empty.
pub fn median(figures: impl IntoIterator<Item = f64>) -> f64 {
    let mut figures = Vec::from_iter(figures);
    figures.sort_by(f64::total_cmp);
    figures[figures.len() / 2]
}

//! Compiling a function once more for the x86-64 processors of the last ten years.
//!
//! There is no AVX-512. A Skylake server lowers its clock by a fifth even if it only guesses a branch
//! into such code, so a test at run time does not protect it.
#![allow(unsafe_code)]

/// Runs `work`, with AVX2, BMI1 and BMI2 if the processor has them. That takes a seventh of the
/// instructions out of a lookup, as far as `work` is inlined. It should capture two words at most, which
/// then stay in registers.
#[inline(always)]
pub fn optimised<T>(work: impl FnOnce() -> T) -> T {
    optimised_with(
        (),
        #[inline(always)]
        |()| work(),
    )
}

/// [`optimised`], with an `argument` that stays in registers too.
#[inline(always)]
pub fn optimised_with<A, T, W: FnOnce(A) -> T>(argument: A, work: W) -> T {
    optimised_or(argument, work, |argument, work| baseline(work, argument))
}

/// [`optimised_with`] for `work` of which old x86-64 processors are to get no copy. They run `otherwise`, as do
/// new ones until that has used [`optimised`].
#[inline(always)]
pub fn optimised_or<A, T, W: FnOnce(A) -> T>(
    argument: A,
    work: W,
    otherwise: impl FnOnce(A, W) -> T,
) -> T {
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    {
        #[target_feature(enable = "avx2,bmi1,bmi2")]
        fn with_avx2<A, T>(work: impl FnOnce(A) -> T, argument: A) -> T {
            work(argument)
        }
        if HAS_AVX2.load(Relaxed) {
            // SAFETY: `detect` has found the instructions.
            return unsafe { with_avx2(work, argument) };
        }
        super::unlikely();
        otherwise(argument, work)
    }
    #[cfg(not(all(target_arch = "x86_64", not(miri))))]
    {
        let _ = otherwise;
        baseline(work, argument)
    }
}

#[inline(never)]
fn baseline<A, T>(work: impl FnOnce(A) -> T, argument: A) -> T {
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    detect();
    work(argument)
}

#[cfg(all(target_arch = "x86_64", not(miri)))]
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

#[cfg(all(target_arch = "x86_64", not(miri)))]
static HAS_AVX2: AtomicBool = AtomicBool::new(false);

#[cfg(all(target_arch = "x86_64", not(miri)))]
#[cold]
fn detect() {
    use std::is_x86_feature_detected as has;
    if has!("avx2") && has!("bmi1") && has!("bmi2") {
        HAS_AVX2.store(true, Relaxed);
    }
}

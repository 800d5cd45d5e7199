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
    #[inline(never)]
    fn baseline<T>(work: impl FnOnce() -> T) -> T {
        #[cfg(all(target_arch = "x86_64", not(miri)))]
        detect();
        work()
    }
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    {
        #[target_feature(enable = "avx2,bmi1,bmi2")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        if HAS_AVX2.load(Relaxed) {
            // SAFETY: `detect` has found the instructions.
            return unsafe { with_avx2(work) };
        }
        super::unlikely();
    }
    baseline(work)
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

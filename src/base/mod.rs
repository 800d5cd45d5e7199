//! Hashing, fallible allocation, moving and sharing memory, vector code and threads.

#[cfg(feature = "std")]
pub mod display;
pub mod environment;
pub mod hash;
pub mod memory;
pub mod pages;
pub mod prefetch;
#[cfg(feature = "std")]
pub mod processor;
pub mod rows;
#[cfg(feature = "std")]
pub mod sanitizer;
pub mod scan;
pub mod shared;
pub mod shift;
#[cfg(feature = "std")]
pub mod signals;
#[cfg(feature = "std")]
pub mod slot;
#[cfg(feature = "std")]
pub mod sort;
#[cfg(feature = "std")]
pub mod system;
pub mod threads;

/// `if condition { yes } else { no }` without a branch, for a condition that is as good as random.
#[inline(always)]
pub fn select<T>(condition: bool, yes: T, no: T) -> T {
    // The hint is newer than the oldest Rust that builds the crate without `std`.
    #[cfg(feature = "std")]
    return core::hint::select_unpredictable(condition, yes, no);
    #[cfg(not(feature = "std"))]
    return if condition { yes } else { no };
}

/// Tells the compiler to lay the calling branch out of the way.
#[cold]
#[inline(always)]
pub fn unlikely() {}

//! Hashing, fallible allocation, moving and sharing memory, vector code and threads.

pub mod environment;
pub mod hash;
pub mod memory;
pub mod pages;
pub mod prefetch;
#[cfg(feature = "full")]
pub mod processor;
pub mod rows;
#[cfg(feature = "full")]
pub mod sanitizer;
pub mod scan;
pub mod shared;
pub mod shift;
#[cfg(feature = "full")]
pub mod signals;
#[cfg(feature = "full")]
pub mod slot;
#[cfg(feature = "full")]
pub mod system;
pub mod threads;

/// `if condition { yes } else { no }` without a branch, for a condition that is as good as random.
#[inline(always)]
pub fn select<T>(condition: bool, yes: T, no: T) -> T {
    // The hint is newer than the oldest Rust that builds the crate without `full`.
    #[cfg(feature = "full")]
    return core::hint::select_unpredictable(condition, yes, no);
    #[cfg(not(feature = "full"))]
    return if condition { yes } else { no };
}

/// Tells the compiler to lay the calling branch out of the way.
#[cold]
#[inline(always)]
pub fn unlikely() {}

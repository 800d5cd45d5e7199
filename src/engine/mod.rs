//! The ways to find a name. Engines see positions and hashes, never a name itself.

pub mod binary;
pub mod cefs;
pub mod code;
#[cfg(feature = "std")]
pub mod coded;
pub mod dynamic;
pub mod locality;
pub mod opmphm;
#[cfg(feature = "std")]
pub mod pthash;

use crate::base::memory::OutOfMemory;

/// Why an index could not be built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuildError {
    /// An allocation failed.
    OutOfMemory,
    /// There are more names than the engine can number.
    TooLarge,
    /// No seed worked, almost certainly because two names have the same hash.
    NoSeed,
}

impl From<OutOfMemory> for BuildError {
    fn from(_: OutOfMemory) -> Self {
        BuildError::OutOfMemory
    }
}

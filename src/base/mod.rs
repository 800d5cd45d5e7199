//! Hashing, fallible allocation and vector code.

pub mod environment;
pub mod hash;
pub mod memory;
pub mod scan;
pub mod shared;

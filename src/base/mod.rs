//! Hashing, fallible allocation, vector code and threads.

pub mod environment;
pub mod hash;
pub mod memory;
pub mod scan;
pub mod shared;
pub mod threads;

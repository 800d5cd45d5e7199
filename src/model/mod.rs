//! Names, Keys and KeySets, with the behaviour of Elektra 0.11.
//!
//! An operation that can fail does everything fallible first and then commits, so that an error
//! leaves its arguments as they were.

pub mod access;
pub mod key;
pub mod keyset;
pub mod name;
pub mod options;
pub mod resolve;

use crate::base::memory::OutOfMemory;

/// Why an operation changed nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(usize)] // So that a result of one word is returned in two registers.
pub enum Error {
    /// An allocation failed.
    OutOfMemory,
    /// An argument makes no sense, such as a malformed name.
    Invalid,
    /// The Key is locked against this change.
    Locked,
    /// A name, value, set or chain of links is past its limit.
    TooLarge,
}

impl From<OutOfMemory> for Error {
    fn from(_: OutOfMemory) -> Self {
        Error::OutOfMemory
    }
}

/// The result of an operation on the model.
pub type Result<T> = core::result::Result<T, Error>;

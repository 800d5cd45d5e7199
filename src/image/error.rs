//! What can go wrong with an image.

use crate::base::{memory::OutOfMemory, system::Errno};
use crate::engine::BuildError;
use crate::model;
use core::ffi::CStr;
use core::fmt;
use std::collections::TryReserveError;
use std::io;

/// Why an operation on an image failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    /// An argument or an option makes no sense.
    InvalidArgument,
    /// The name of a record or of its metadata is malformed.
    InvalidName,
    /// A name, a value, the image or a chain of links is past its limit.
    TooLarge,
    /// An allocation failed.
    OutOfMemory,
    /// A system call failed with this `errno`.
    System(i32),
    /// The path leads to a directory, a device, a pipe or a socket, or for writing to a file with
    /// no name.
    NotAFile,
    /// The file does not start as an image does.
    Foreign,
    /// The file has a later version of the format.
    Newer,
    /// The file is shorter than it was written.
    Truncated,
    /// The file's bytes are not those that were written.
    Damaged,
}

/// The result of an operation on an image.
pub type Result<T> = core::result::Result<T, Error>;

impl Error {
    /// What went wrong, apart from the `errno`.
    pub fn message(self) -> &'static CStr {
        match self {
            Error::InvalidArgument => c"invalid argument",
            Error::InvalidName => c"invalid key name",
            Error::TooLarge => c"a size is past its limit",
            Error::OutOfMemory => c"out of memory",
            Error::System(_) => c"a system call failed",
            Error::NotAFile => c"not a regular file",
            Error::Foreign => c"not a hyks image",
            Error::Newer => c"the image needs a newer version of hyks",
            Error::Truncated => c"the image is truncated",
            Error::Damaged => c"the image is damaged",
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Error::System(errno) => io::Error::from_raw_os_error(errno).fmt(formatter),
            other => other.message().to_string_lossy().fmt(formatter),
        }
    }
}

impl core::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Errno::from(error).into()
    }
}

impl From<Errno> for Error {
    fn from(Errno(number): Errno) -> Self {
        Error::System(number)
    }
}

impl From<OutOfMemory> for Error {
    fn from(_: OutOfMemory) -> Self {
        Error::OutOfMemory
    }
}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Error::OutOfMemory
    }
}

impl From<model::Error> for Error {
    fn from(error: model::Error) -> Self {
        match error {
            model::Error::OutOfMemory => Error::OutOfMemory,
            model::Error::Invalid => Error::InvalidName,
            model::Error::Locked => Error::InvalidArgument,
            model::Error::TooLarge => Error::TooLarge,
        }
    }
}

impl From<BuildError> for Error {
    fn from(error: BuildError) -> Self {
        match error {
            BuildError::OutOfMemory => Error::OutOfMemory,
            BuildError::TooLarge | BuildError::NoSeed => Error::TooLarge,
        }
    }
}

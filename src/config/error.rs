//! The kinds of failure. [`Config::message`](super::Config::message) has the details of a load's.

use crate::base::memory::OutOfMemory;
use crate::base::system::Errno;
use crate::image;
use crate::text::{Cause, Limit};
use std::fmt;

/// Why a call changed nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    /// An argument breaks this rule.
    Argument(&'static str),
    /// A limit was passed.
    Limit(Limit),
    /// An allocation failed.
    OutOfMemory,
    /// A system call failed.
    System(Errno),
    /// The system lacks what a call needs, as this says.
    Unsupported(&'static str),
    /// A path leads to this, which cannot be read.
    NotAFile(&'static str),
    /// A file has no bytes, which is a fault for this reason.
    Empty(&'static str),
    /// An image or a set of Keys cannot be read.
    Image(image::Error),
    /// A line breaks its format's rules.
    Syntax,
    /// A value is missing, unexpected, out of range or of the wrong type.
    Value,
}

/// The result of a call that may fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Error::Argument(text) | Error::Empty(text) | Error::Unsupported(text) => {
                f.write_str(text)
            }
            Error::Limit(limit) => limit.fmt(f),
            Error::OutOfMemory => f.write_str("out of memory"),
            Error::System(errno) => errno.fmt(f),
            Error::NotAFile(what) => write!(f, "expected a file, but it is {what}"),
            Error::Image(error) => error.fmt(f),
            Error::Syntax => f.write_str("a line breaks its format's rules"),
            Error::Value => f.write_str("a value is missing, unexpected or invalid"),
        }
    }
}

impl std::error::Error for Error {}

impl From<OutOfMemory> for Error {
    fn from(_: OutOfMemory) -> Self {
        Error::OutOfMemory
    }
}

impl From<Errno> for Error {
    fn from(errno: Errno) -> Self {
        if errno.0 == libc::ENOMEM { Error::OutOfMemory } else { Error::System(errno) }
    }
}

impl From<image::Error> for Error {
    fn from(error: image::Error) -> Self {
        if error == image::Error::OutOfMemory { Error::OutOfMemory } else { Error::Image(error) }
    }
}

impl From<Cause> for Error {
    fn from(cause: Cause) -> Self {
        Error::from(&cause)
    }
}

impl From<&Cause> for Error {
    fn from(cause: &Cause) -> Self {
        match cause {
            Cause::OutOfMemory => Error::OutOfMemory,
            Cause::Limit(limit) => Error::Limit(*limit),
            _ => Error::Syntax,
        }
    }
}

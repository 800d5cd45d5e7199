//! The ways in which a command ends early.

use hyks::internal::text::hyks::printable;
use std::ffi::OsStr;
use std::fmt::{self, Display};
use std::io;
use std::os::unix::ffi::OsStrExt;

pub type Result<T> = std::result::Result<T, Failure>;

pub enum Failure {
    /// `get` did not find the name.
    Absent,
    /// `diff` found a difference.
    Different,
    /// The reader of the output has had enough, as `head` does.
    OutputClosed,
    Error(String),
}

impl Failure {
    pub fn at(place: impl Display, cause: impl Display) -> Self {
        Failure::Error(format!("{place}: {cause}"))
    }

    pub fn of_output(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::OutputClosed,
            _ => Failure::at("standard output", error),
        }
    }
}

/// For an error that names its own place.
impl From<hyks::Error> for Failure {
    fn from(error: hyks::Error) -> Self {
        Failure::Error(error.to_string())
    }
}

/// A file, and perhaps its line.
#[derive(Clone, Copy)]
pub struct Place<'a>(pub &'a OsStr, pub Option<u32>);

impl<'a> Place<'a> {
    pub fn of(path: &'a (impl AsRef<OsStr> + ?Sized)) -> Self {
        Place(path.as_ref(), None)
    }
}

impl<'a> From<hyks::Origin<'a>> for Place<'a> {
    fn from(origin: hyks::Origin<'a>) -> Self {
        Place(origin.source, origin.line)
    }
}

impl Display for Place<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&shown(self.0.as_bytes()))?;
        self.1.map_or(Ok(()), |line| write!(f, ":{line}"))
    }
}

/// `text`, in quotes and escaped if it could upset a terminal.
pub fn visible(text: &[u8]) -> String {
    String::from_utf8_lossy(&printable(text)).into_owned()
}

/// The same for a message, which cuts it short.
pub fn shown(name: &[u8]) -> String {
    const MOST: usize = 1000;
    visible(&name[..name.len().min(MOST)]) + if name.len() > MOST { "..." } else { "" }
}

//! The ways in which a command ends early.

use hyks::internal::text::hyks::printable;
use std::fmt::{self, Display};
use std::io;
use std::path::Path;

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

/// A file and its line, or 0.
#[derive(Clone, Copy)]
pub struct Place<'a>(pub &'a [u8], pub u64);

impl<'a> Place<'a> {
    pub fn of(path: &'a Path) -> Self {
        Place(path.as_os_str().as_encoded_bytes(), 0)
    }
}

impl Display for Place<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Place(file, 0) => f.write_str(&shown(file)),
            Place(file, line) => write!(f, "{}:{line}", shown(file)),
        }
    }
}

/// `name` for a message.
pub fn shown(name: &[u8]) -> String {
    const MOST: usize = 1000;
    let more = if name.len() > MOST { "..." } else { "" };
    format!("{}{more}", String::from_utf8_lossy(&printable(&name[..name.len().min(MOST)])))
}

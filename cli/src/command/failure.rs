//! The ways in which a command ends early.

use hyks::internal::text::hyks::printable;
use std::fmt::Display;
use std::io;

pub enum Failure {
    /// `get` did not find the name.
    Absent,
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

/// `name` for a message.
pub fn shown(name: &[u8]) -> String {
    const MOST: usize = 1000;
    let more = if name.len() > MOST { "..." } else { "" };
    format!("{}{more}", String::from_utf8_lossy(&printable(&name[..name.len().min(MOST)])))
}

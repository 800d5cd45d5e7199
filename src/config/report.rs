//! The messages of a load: what is wrong, where, and what was expected.

use super::{Error, Result};
use crate::base::memory::try_write;
use crate::text::tree::{Location, Tree};
use std::ffi::CStr;
use std::fmt::{self, Arguments, Display, Write};

/// The most messages that are spelt out. One more line counts the rest.
pub const MAX_MESSAGES: usize = 100;

/// The room that is kept for that line and the NUL, so that finishing a report cannot fail.
const RESERVE: usize = 64;

/// A source and its line, or 0.
#[derive(Clone, Copy)]
pub struct Place<'a>(pub &'a [u8], pub u32);

impl Place<'_> {
    pub const NOWHERE: Place<'static> = Place(b"", 0);

    pub fn of(tree: &Tree, location: Location) -> Place<'_> {
        Place::in_sources(tree.sources(), location)
    }

    pub fn in_sources(sources: &[u8], Location { source, line }: Location) -> Place<'_> {
        let source = CStr::from_bytes_until_nul(&sources[source as usize..]).unwrap_or_default();
        Place(source.to_bytes(), line)
    }
}

impl Display for Place<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Place([], 0) => Ok(()),
            Place(source, 0) => write!(f, "{}: ", Shown::long(source)),
            Place(source, line) => write!(f, "{}:{line}: ", Shown::long(source)),
        }
    }
}

/// Text from outside, made safe for a terminal or a log: escaped, and cut short.
pub struct Shown<'a> {
    text: &'a [u8],
    most: usize,
}

impl<'a> Shown<'a> {
    pub fn value(text: &'a [u8]) -> Self {
        Shown { text, most: 60 }
    }

    pub fn name(text: &'a [u8]) -> Self {
        Shown { text, most: 200 }
    }

    pub fn long(text: &'a [u8]) -> Self {
        Shown { text, most: 1000 }
    }
}

impl Display for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let start = &self.text[..self.text.len().min(4 * self.most + 1)];
        let mut pieces = start
            .utf8_chunks()
            .flat_map(|chunk| chunk.valid().chars().map(Ok).chain(chunk.invalid().iter().map(Err)));
        for piece in pieces.by_ref().take(self.most) {
            match piece {
                Ok(space @ ('\t' | '\n' | '\r')) => space.escape_default().fmt(f),
                Ok(control @ ('\0'..' ' | '\x7f')) => write!(f, "\\x{:02x}", control as u8),
                // The other controls, and what breaks or reverses a line.
                Ok(
                    wide
                    @ ('\u{80}'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}'),
                ) => wide.escape_unicode().fmt(f),
                Ok(character) => f.write_char(character),
                Err(byte) => write!(f, "\\x{byte:02x}"),
            }?;
        }
        pieces.next().map_or(Ok(()), |_| f.write_str("..."))
    }
}

/// The errors and then the warnings. An error pushes a warning out of a full report.
#[derive(Default)]
pub struct Report {
    /// Lines that each end in a line feed, until `finish` makes them a C string.
    text: Vec<u8>,
    errors_end: usize,
    errors: usize,
    warnings: usize,
    /// The first error, or the lack of memory, which displaces all others.
    error: Option<Error>,
}

impl Report {
    pub fn clear(&mut self) {
        *self = Report::default();
    }

    /// Notes an error. `message` is formatted only if it will be shown.
    pub fn error(&mut self, error: Error, place: Place, message: Arguments) {
        if self.error.is_none() || error == Error::OutOfMemory {
            self.error = Some(error);
        }
        self.errors += 1;
        if self.errors > MAX_MESSAGES || self.is_out_of_memory() {
            return;
        }
        if self.errors + self.warnings > MAX_MESSAGES {
            self.text.pop();
            self.text.truncate(memchr::memrchr(b'\n', &self.text).map_or(0, |at| at + 1));
        }
        let len = self.append(format_args!("{place}{message}\n"));
        self.text[self.errors_end..].rotate_right(len);
        self.errors_end += len;
    }

    pub fn warn(&mut self, place: Place, message: Arguments) {
        self.warnings += 1;
        if self.errors + self.warnings <= MAX_MESSAGES {
            self.append(format_args!("{place}warning: {message}\n"));
        }
    }

    /// Notes an error that ended the load, unless that has its message already.
    pub fn fail(&mut self, error: Error) {
        if self.error.is_none() || error == Error::OutOfMemory {
            self.error(error, Place::NOWHERE, format_args!("{error}"));
        }
    }

    /// Notes that `call` gave `error` for `subject`, which may be empty.
    pub fn refuse(&mut self, call: &str, subject: &[u8], error: Error) {
        let subject = Place(subject, 0);
        self.error(error, Place(call.as_bytes(), 0), format_args!("{subject}{error}"));
    }

    /// Appends `line`, and returns its length.
    fn append(&mut self, line: Arguments) -> usize {
        let start = self.text.len();
        if try_write(&mut self.text, line).is_err() || self.text.try_reserve(RESERVE).is_err() {
            self.error = Some(Error::OutOfMemory);
        }
        self.text.len() - start
    }

    fn is_out_of_memory(&self) -> bool {
        self.error == Some(Error::OutOfMemory)
    }

    /// The error so far, if there is one.
    pub fn status(&self) -> Result<()> {
        self.error.map_or(Ok(()), Err)
    }

    /// Completes the text, and returns the status.
    pub fn finish(&mut self) -> Result<()> {
        if !self.is_out_of_memory() && !self.text.is_empty() {
            if let rest @ 1.. = (self.errors + self.warnings).saturating_sub(MAX_MESSAGES) {
                _ = try_write(&mut self.text, format_args!("... and {rest} more\n"));
            }
            self.text.pop();
            self.text.push(0);
        }
        self.status()
    }

    pub fn text(&self) -> &CStr {
        match self.error {
            Some(Error::OutOfMemory) => c"out of memory",
            _ => CStr::from_bytes_until_nul(&self.text).unwrap_or_default(),
        }
    }

    /// The two parts of the text. The line that counts the rest is an error if it counts any.
    pub fn errors_and_warnings(&self) -> (&str, &str) {
        let text = self.text().to_str().unwrap_or_default();
        let is_divided = self.errors <= MAX_MESSAGES && !self.is_out_of_memory();
        let parts = text.split_at_checked(self.errors_end).filter(|_| is_divided);
        parts.map_or((text, ""), |(errors, warnings)| (errors.trim_end_matches('\n'), warnings))
    }
}

//! What can be wrong with a text, and the words for it.

use super::MAX_LINE;
use crate::base::memory::OutOfMemory;
use crate::model::key::MAX_VALUE_SIZE;
use std::{fmt, io};

/// Why a text cannot be read.
#[derive(Debug)]
pub struct Fault {
    /// The number of the line, from 1.
    pub line: u64,
    /// What is wrong there.
    pub cause: Cause,
}

/// The kinds of [`Fault`]. Their messages describe them.
#[derive(Debug)]
#[allow(missing_docs)]
pub enum Cause {
    Io(io::Error),
    OutOfMemory,
    BadUtf16,
    Utf32,
    LongLine,
    LongString,
    MuchMetadata,
    Nul,
    ControlInName(u8),
    NoName,
    InvalidName,
    Colon,
    OpenSection,
    AfterSection,
    UnknownDirective,
    NoKey,
    SecondValue,
    NoString,
    OpenString,
    AfterString,
    BadEscape,
}

impl From<OutOfMemory> for Cause {
    fn from(_: OutOfMemory) -> Self {
        Cause::OutOfMemory
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Cause::Io(error) => return error.fmt(f),
            Cause::OutOfMemory => "out of memory",
            Cause::BadUtf16 => "the UTF-16 text has half a character",
            Cause::Utf32 => "the text is UTF-32; convert it to UTF-8",
            Cause::LongLine => return write!(f, "the line is longer than {} MiB", MAX_LINE >> 20),
            Cause::LongString => {
                return write!(f, "the string is longer than {} GiB", MAX_VALUE_SIZE >> 30);
            }
            Cause::MuchMetadata => {
                return write!(f, "the key has more than {} GiB of metadata", MAX_VALUE_SIZE >> 30);
            }
            Cause::Nul => "the line has a NUL byte, so this is not a text file",
            Cause::ControlInName(byte) => {
                return write!(f, "the name has the control character \\x{byte:02x}");
            }
            Cause::NoName => "the name is missing",
            Cause::InvalidName => r"invalid name; a backslash in a name is written `\\`",
            Cause::Colon => "`:` does not separate a name from a value; write `name = value`",
            Cause::OpenSection => "the section has no closing `]`",
            Cause::AfterSection => "only a comment may follow a section's `]`",
            Cause::UnknownDirective => {
                "unknown directive; there are @name, @value, @binary and @meta"
            }
            Cause::NoKey => "the directive needs a key above it, in the same section",
            Cause::SecondValue => "the key has a value already",
            Cause::NoString => "expected a string in double quotes",
            Cause::OpenString => "the string has no closing `\"`",
            Cause::AfterString => "only a comment may follow the directive",
            Cause::BadEscape => r#"unknown escape; there are \\, \", \n, \r, \t and \xHH"#,
        })
    }
}

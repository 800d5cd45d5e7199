//! Why a text cannot be read, and the words for it. No message quotes a value, which may be secret.

use super::{MAX_ALIASED_BYTES, MAX_ALIASED_NODES, MAX_NAME, MAX_NESTING, MAX_NODES};
use super::{MAX_INCLUDE_DEPTH, MAX_INCLUDES, MAX_PARTS, MAX_SIZE, Warning};
use crate::base::memory::{OutOfMemory, try_box};
use crate::base::system::Errno;
use std::fmt;
use toml_parser::Expected;

/// For text that was copied from a web page.
pub const NO_FENCES: &str = "the backticks belong to Markdown; remove that line";

/// A cause and its place.
#[derive(Debug)]
pub struct Error {
    /// From 1, or 0 if the cause lies in no line.
    pub line: u32,
    /// What is wrong there.
    pub cause: Cause,
}

/// What is wrong. Most functions of a load return this, so it is kept to three words.
#[derive(Debug)]
pub enum Cause {
    /// An allocation failed.
    OutOfMemory,
    /// The text is past a limit.
    Limit(Limit),
    /// The text breaks this rule of its format.
    Syntax(&'static str),
    /// The line cannot be read, and this is the likely reason.
    Doubt(Warning),
    /// TOML does not allow this key, since it was defined in that line.
    Redefined(u32),
    /// The text is not JSON.
    Json(hifijson::Error),
    /// The stream that the text comes from has failed.
    Unreadable(Errno),
    /// A cause that needs more room.
    Large(Box<LargeCause>),
}

/// A [`Cause`] that lies on the heap.
#[derive(Debug)]
pub enum LargeCause {
    /// The text is not TOML.
    Toml(toml_parser::ParseError),
    /// The text is not YAML: libyaml's problem, and what it had been reading since which line.
    Yaml(&'static str, Option<(&'static str, u32)>),
    /// This tag of YAML means something only to another program.
    Tag(Vec<u8>),
    /// This directive opens a block.
    Block(Vec<u8>),
    /// This variable is not set, and has no default.
    Unset(Vec<u8>),
}

/// The limits that a text can pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    /// [`MAX_SIZE`], for the file.
    File,
    /// [`MAX_SIZE`], for the names and values.
    Expansion,
    /// [`MAX_SIZE`], for a file with those that it includes.
    Included,
    /// [`MAX_INCLUDES`].
    Includes,
    /// [`MAX_INCLUDE_DEPTH`].
    IncludeDepth,
    /// [`MAX_NODES`].
    Nodes,
    /// [`MAX_NAME`].
    Name,
    /// [`MAX_PARTS`].
    Parts,
    /// [`MAX_NESTING`].
    Nesting,
    /// [`MAX_ALIASED_NODES`] and [`MAX_ALIASED_BYTES`].
    Aliases,
    /// Those on the links that one lookup follows from a `spec:/` Key.
    Links,
}

impl Cause {
    /// The error of this cause in `line`.
    pub fn at(self, line: u32) -> Error {
        Error { line, cause: self }
    }

    /// The rest of a [`Cause::Large`].
    pub fn large(&self) -> Option<&LargeCause> {
        if let Cause::Large(large) = self { Some(large) } else { None }
    }

    /// The same in words that quote nothing, not even what a secret may have been taken for.
    pub fn without_text(self) -> Cause {
        Cause::Syntax(match self.large() {
            Some(LargeCause::Tag(_)) => "the tag is unknown; quote a value that starts with `!`",
            Some(LargeCause::Block(name)) if !is_block_keyword(name) => {
                "the line opens a block; remove the indent below it, or quote a value that ends in `{`"
            }
            Some(LargeCause::Unset(_)) => "a variable in the value is not set, and has no default",
            _ => return self,
        })
    }
}

/// Whether `name` opens a block for ssh, which ignores case, or for HAProxy or ifupdown.
pub(super) fn is_block_keyword(name: &[u8]) -> bool {
    const WORDS: &[u8] = b"global defaults frontend backend listen peers resolvers userlist iface";
    name.eq_ignore_ascii_case(b"match")
        || name.eq_ignore_ascii_case(b"host")
        || WORDS.split(|&byte| byte == b' ').any(|word| word == name)
}

/// The start of `text`, made safe for a log.
fn shown(text: &[u8]) -> impl fmt::Display {
    text[..text.len().min(60)].escape_ascii()
}

impl From<OutOfMemory> for Cause {
    fn from(_: OutOfMemory) -> Self {
        Cause::OutOfMemory
    }
}

impl From<Limit> for Cause {
    fn from(limit: Limit) -> Self {
        Cause::Limit(limit)
    }
}

impl From<LargeCause> for Cause {
    #[cold]
    fn from(large: LargeCause) -> Self {
        try_box(large).map_or(Cause::OutOfMemory, Cause::Large)
    }
}

impl From<Cause> for Error {
    fn from(cause: Cause) -> Self {
        cause.at(0)
    }
}

impl From<OutOfMemory> for Error {
    fn from(_: OutOfMemory) -> Self {
        Cause::OutOfMemory.at(0)
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Cause::OutOfMemory => f.write_str("out of memory"),
            Cause::Limit(limit) => limit.fmt(f),
            Cause::Syntax(rule) => f.write_str(rule),
            Cause::Doubt(doubt) => doubt.fmt(f),
            Cause::Redefined(line) => write!(f, "the key is already defined in line {line}"),
            Cause::Json(hifijson::Error::Str(hifijson::str::Error::Escape(_))) => {
                f.write_str(r"the string has an invalid escape; a backslash itself is written `\\`")
            }
            Cause::Json(error) => write!(f, "not JSON: {error}"),
            Cause::Large(large) => large.fmt(f),
            Cause::Unreadable(errno) => errno.fmt(f),
        }
    }
}

impl fmt::Display for LargeCause {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            LargeCause::Toml(error) => {
                f.write_str(error.description())?;
                for (i, expected) in error.expected().unwrap_or_default().iter().enumerate() {
                    f.write_str(if i == 0 { "; expected " } else { " or " })?;
                    match expected {
                        Expected::Literal("\n") => f.write_str("the end of the line")?,
                        Expected::Literal(text) => write!(f, "`{text}`")?,
                        Expected::Description(text) => f.write_str(text)?,
                        _ => f.write_str("something else")?,
                    }
                }
                Ok(())
            }
            LargeCause::Yaml(problem, None) => write!(f, "not YAML: {problem}"),
            LargeCause::Yaml(problem, Some((context, line))) => {
                write!(f, "not YAML: {problem}, {context} that starts in line {line}")
            }
            LargeCause::Tag(tag) => write!(f, "the tag `{}` is unknown", shown(tag)),
            LargeCause::Block(name) => write!(
                f,
                "`{}` opens a block, whose settings are not global; the format has no blocks",
                shown(name)
            ),
            LargeCause::Unset(name) => {
                write!(f, "the variable {} is not set, and has no default", shown(name))
            }
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mebibytes = MAX_SIZE >> 20;
        match self {
            Limit::File => write!(f, "the file is larger than {mebibytes} MiB"),
            Limit::Expansion => write!(f, "the names and values take more than {mebibytes} MiB"),
            Limit::Included => {
                write!(f, "the file and those that it includes are larger than {mebibytes} MiB")
            }
            Limit::Includes => write!(f, "the includes lead to more than {MAX_INCLUDES} paths"),
            Limit::IncludeDepth => {
                write!(f, "the includes are deeper than {MAX_INCLUDE_DEPTH} levels")
            }
            Limit::Nodes => write!(f, "there are more than {MAX_NODES} names or values"),
            Limit::Name => write!(f, "the name is longer than {MAX_NAME} bytes"),
            Limit::Parts => write!(f, "the name has more than {MAX_PARTS} parts"),
            Limit::Nesting => write!(f, "the nesting is deeper than {MAX_NESTING} levels"),
            Limit::Aliases => write!(
                f,
                "the anchors or aliases expand to more than {MAX_ALIASED_NODES} nodes or {} MiB",
                MAX_ALIASED_BYTES >> 20
            ),
            Limit::Links => f.write_str("a specification has too many links"),
        }
    }
}

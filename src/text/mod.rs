//! One reader for each format: bytes in, settings out. `docs/formats.md` says what they read.
//!
//! A reader hands a [`Sink`] each name, value and line in the order of the text, and stops at the
//! first error. It does not look for repeated names: [`Format::repeats`] tells the sink what they
//! mean. Every allocation may fail.
//!
//! | Module | Job |
//! |---|---|
//! | `decode`, `lines` | From bytes to text, and from text to lines |
//! | `ini`, `env`, `properties`, `systemd` | The formats that are read line by line |
//! | `toml`, `json`, `yaml` | The nested formats, which first build a [`Document`] |
//! | [`hyks`] | The syntax of `hyks freeze` and `hyks dump`, which holds Keys and is streamed |

mod decode;
mod document;
mod env;
mod error;
mod format;
pub mod hyks;
mod ini;
mod json;
mod lines;
mod properties;
mod systemd;
mod toml;
pub mod trie;
mod warning;
#[cfg(any(feature = "yaml", feature = "system-yaml"))]
mod yaml;

#[cfg(not(any(feature = "yaml", feature = "system-yaml")))]
mod yaml {
    use super::{Cause, Error, Sink};

    pub fn read(_: &[u8], _: &mut dyn Sink) -> Result<(), Error> {
        let advice =
            "hyks was built without YAML; build it with libyaml, or with the feature `yaml`";
        Err(Cause::Syntax(advice).at(0))
    }
}

pub use document::{Content, Document, element_name};
pub use error::{Cause, Error, Limit};
pub use format::{Format, Repeats};
pub(crate) use lines::leading_blank;
pub use warning::Warning;

/// The most bytes in a file, and in the names and values that a load expands to.
pub const MAX_SIZE: usize = 256 << 20;
/// The most bytes in a name.
pub const MAX_NAME: usize = 4096;
/// The most parts in a name.
pub const MAX_PARTS: usize = 255;
/// The most arrays, objects and inline tables that may be open at once.
pub const MAX_NESTING: usize = 128;
/// The most nodes that the anchors of a YAML text may hold, and that its aliases may expand to.
pub const MAX_ALIASED_NODES: usize = 1_000_000;
/// The most bytes of keys and values that those aliases may expand to.
pub const MAX_ALIASED_BYTES: usize = 64 << 20;

/// What a text says about one name.
#[derive(Clone, Copy, Debug)]
pub struct Setting<'a> {
    /// The whole name, with its section.
    pub name: &'a [u8],
    /// `None` for a name with no value.
    pub value: Option<&'a [u8]>,
    /// Where the setting starts, from 1.
    pub line: u32,
    /// Where its section starts, or 0.
    pub section_line: u32,
}

/// Takes what a reader finds.
pub trait Sink {
    /// The byte between the parts of a name.
    fn separator(&self) -> u8;

    /// Takes a setting. An error stops the reader.
    fn set(&mut self, setting: Setting) -> Result<(), Cause>;

    /// Takes a warning about `line`, or about the whole text if that is 0.
    fn warn(&mut self, line: u32, warning: Warning);
}

/// A reader: it gives the sink what the bytes of a file say.
pub type Reader = fn(&[u8], &mut dyn Sink) -> Result<(), Error>;

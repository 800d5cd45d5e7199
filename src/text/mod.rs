//! One reader for each format: bytes in, nodes out. `docs/formats.md` says what they read.
//!
//! A reader adds what the text says to a [`Document`], each node with its kind and line, and stops at
//! the first error. What repeats and layers mean is for `config` to say. Every allocation may fail, and
//! no reader recurses on its text.
//!
//! | Module | Job |
//! |---|---|
//! | [`tree`], [`name`] | The table of names that all sources of a load go into |
//! | `document` | One source's part of that |
//! | [`spans`] | Where its settings lie, for an edit |
//! | `decode`, `lines` | From bytes to text, and from text to lines |
//! | `expand` | Variables in values |
//! | `ini`, `env`, `properties`, `systemd`, `directives` | The flat formats, which are read line by line |
//! | `toml`, `json`, `yaml` | The nested formats |
//! | [`write`] | The way back, from nodes to text |
//! | [`hyks`] | The syntax of `hyks freeze` and `hyks dump`, which holds Keys and is streamed |

pub mod decode;
mod directives;
mod document;
mod env;
mod error;
mod expand;
mod format;
pub mod hyks;
mod ini;
pub mod json;
pub(crate) mod lines;
pub mod name;
mod properties;
pub mod spans;
mod systemd;
mod toml;
pub mod tree;
mod warning;
pub mod write;
#[cfg(yaml)]
mod yaml;

#[cfg(not(yaml))]
mod yaml {
    use super::{Cause, Document, Error};

    pub fn read(_: &[u8], _: &mut Document) -> Result<(), Error> {
        let advice =
            "hyks was built without YAML; build it with libyaml, or with the feature `yaml`";
        Err(Cause::Syntax(advice).at(0))
    }
}

pub use document::{Content, Context, Document, Header, Include, Scalar};
pub use error::{Cause, Error, LargeCause, Limit};
pub use expand::Expansion;
pub use format::Format;
pub use warning::Warning;

/// The most bytes in a file, and in the names and values that a load expands to.
pub const MAX_SIZE: usize = 256 << 20;
/// The most nodes that a load makes, and the most values. Each layer counts, and each repeat.
pub const MAX_NODES: usize = 1 << 22;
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
/// The most levels of included files below a file.
pub const MAX_INCLUDE_DEPTH: usize = 10;
/// The most paths that the includes of a file may name or find, at all levels together.
pub const MAX_INCLUDES: usize = 10_000;

/// A reader: it adds what the bytes of a file say to a document.
pub type Reader = fn(&[u8], &mut Document) -> Result<(), Error>;

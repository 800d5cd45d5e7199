//! The `hyks` syntax: the INI-style text that `hyks freeze` reads and `hyks dump` writes. Its names are
//! those of Keys. `docs/image-text.md` specifies it.
//!
//! [`Reader`] reads whatever [`write_entry`] writes as the same entry. Only the command writes,
//! so only the reader's allocations may fail.

mod doubt;
mod entry;
mod lines;
mod quoted;
mod reader;
mod writer;

pub use doubt::Doubt;
pub use entry::Entry;
pub use reader::{Names, Reader, complete_name};
pub use writer::{printable, write_entry};

/// The most bytes in a line, in UTF-8 and without its end.
pub const MAX_LINE: usize = 16 << 20;

/// What to say of a name that no Key can have.
pub const INVALID_NAME: &str = r"invalid name; a backslash in a name is written `\\`";

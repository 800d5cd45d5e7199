//! Frozen images: a set that is written once, and that many processes open and search unparsed.
//!
//! The records lie in the order of their names, so a subtree is one stretch of the file. A minimal
//! perfect hash function leads from a name to a slot, which holds the offset of its record.
//! `docs/image-format.md` specifies the bytes.
//!
//! | Module | Job |
//! |---|---|
//! | `format` | The header, the records, the tables of offsets and the hash of a name |
//! | `read` | Lookups, subtrees and the check, over bytes that may be damaged |
//! | `write` | The external build |
//! | `system` | Mapping a file and replacing one |
//! | `owned` | An image that owns its bytes. Only this and `system` have `unsafe` code |

mod error;
mod format;
mod owned;
mod read;
mod system;
mod write;

pub use crate::engine::pthash::Preset;
pub use error::{Error, Result};
pub use format::{Metadata, OwnedRecord, Record, Sizes, VERSION, Value, refuse_nul};
pub use owned::OwnedImage;
pub use read::{Image, Records, Subtree};
pub use system::{BlockedSignals, Destination, Lock, Readers, write_at};
pub use write::{Builder, DEFAULT_MEMORY, MIN_MEMORY, Observer, Options, write};

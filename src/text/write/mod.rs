//! The writers: from names and values to text that the readers give back exactly, or else to a refusal.
//!
//! | Module | Job |
//! |---|---|
//! | `outline` | What is to be written: nodes, their comments, and which are commented out |
//! | `page` | Lines, indents and comments |
//! | `scalar` | The strings and numbers of the nested formats |
//! | `lines` | The values of the flat formats that are only edited |
//! | `trial` | Trying a spelling on its reader |
//! | `json`, `toml`, `yaml`, `ini`, `sh` | One format each |
//!
//! A comment's mark has a blank behind it, and that of a commented-out line has none: `# The port` and
//! `#port = 80`, or `// The port` and `//"port": 80`. Removing the second kind of mark sets those settings.
//!
//! Every allocation may fail. The writers recurse, but only as deep as a name has parts.

mod ini;
mod json;
mod lines;
mod outline;
mod page;
mod scalar;
mod sh;
mod toml;
mod trial;
mod yaml;

pub use ini::value as ini_value;
pub use lines::{directive, env_value, property};
pub use outline::Outline;
pub use scalar::{is_unprintable, key, quoted, unicode, value};
pub use sh::variable;
pub use yaml::{block, may_be_block};

use super::tree::Id;
use super::{Cause, Format};
use crate::base::memory::OutOfMemory;

/// Why an outline cannot be written.
#[derive(Debug)]
pub struct Unwritable {
    /// The node that the format cannot hold, or else the root.
    pub id: Id,
    /// The reason, which quotes no name or value.
    pub cause: Cause,
}

impl Unwritable {
    fn at<E: Into<Cause>>(id: Id) -> impl Fn(E) -> Self {
        move |cause| Unwritable { id, cause: cause.into() }
    }

    fn because(id: Id, reason: &'static str) -> Self {
        Unwritable { id, cause: Cause::Syntax(reason) }
    }
}

impl From<OutOfMemory> for Unwritable {
    fn from(_: OutOfMemory) -> Self {
        Unwritable { id: Id::ROOT, cause: Cause::OutOfMemory }
    }
}

impl Outline {
    /// The text in `format`, which is JSON, TOML, YAML or INI. JSON is that of RFC 8259 unless there are
    /// comments.
    pub fn write(&self, format: Format) -> Result<Vec<u8>, Unwritable> {
        match format {
            Format::Json => json::write(self),
            Format::Toml => toml::write(self),
            Format::Yaml => yaml::write(self),
            Format::Ini => ini::write(self),
            _ => Err(Unwritable::because(Id::ROOT, "only ini, toml, yaml and json are written")),
        }
    }

    /// Assignments for a POSIX shell, such as `NET_PORT='80'`. `prefix` goes before each name.
    pub fn write_sh(&self, prefix: &[u8]) -> Result<Vec<u8>, Unwritable> {
        sh::write(self, prefix)
    }
}

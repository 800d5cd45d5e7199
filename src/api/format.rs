//! The formats of files.

use super::{Error, Result};
use crate::{config, text};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::str::FromStr;

// A format that `ALL` lacked could not be asked for by name.
const _: () = assert!(Format::ALL.len() == text::Format::ALL.len());

/// The format of a layer. Where it is `None`, the file's name decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Sections and `name = value`. It is the format of a file whose name suggests no other.
    Ini,
    /// `NAME=value`, as in `.env`.
    Env,
    /// Java's `.properties`.
    Properties,
    /// systemd's units, such as `.service`.
    Systemd,
    /// `.toml`.
    Toml,
    /// `.json` and `.jsonc`, with comments and trailing commas.
    Json,
    /// What `hyks dump` prints. Each path has its cascading answer.
    Hyks,
    /// An [`Image`](super::Image), which is also known by its first bytes. Each path has its cascading
    /// answer.
    Image,
    /// `.yaml` and `.yml`. A load refuses it unless the crate has the feature `yaml` or `system-yaml`.
    Yaml,
    /// Lines of `name value`, as sshd and redis have them. No file's name suggests it.
    Directives,
}

impl Format {
    /// Every format. A later release may have more.
    pub const ALL: &[Format] = {
        use Format::*;
        &[Ini, Env, Properties, Systemd, Directives, Toml, Json, Yaml, Hyks, Image]
    };

    /// The word by which a user asks for it, such as `toml`. [`str::parse`] is the reverse.
    pub fn name(self) -> &'static str {
        self.internal().name()
    }

    /// The format that a file's name suggests. A load reads a file as [`Ini`](Format::Ini) if there
    /// is none.
    ///
    /// ```
    /// use hyks::Format;
    ///
    /// assert_eq!(Format::of_path("/etc/app.yml"), Some("yaml".parse()?));
    /// assert_eq!(Format::of_path("my.cnf"), Some(Format::Ini));
    /// assert_eq!(Format::of_path("notes.txt"), None);
    /// # Ok::<(), hyks::Error>(())
    /// ```
    pub fn of_path(path: impl AsRef<Path>) -> Option<Format> {
        let suggested = text::Format::suggested_by(path.as_ref().as_os_str().as_bytes())?;
        Format::ALL.iter().copied().find(|format| format.internal() == suggested)
    }

    pub(super) fn internal(self) -> text::Format {
        match self {
            Format::Ini => text::Format::Ini,
            Format::Env => text::Format::Env,
            Format::Properties => text::Format::Properties,
            Format::Systemd => text::Format::Systemd,
            Format::Directives => text::Format::Directives,
            Format::Toml => text::Format::Toml,
            Format::Json => text::Format::Json,
            Format::Yaml => text::Format::Yaml,
            Format::Hyks => text::Format::Hyks,
            Format::Image => text::Format::Image,
        }
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let known = Format::ALL.iter().copied().find(|format| format.name() == name);
        known
            .ok_or_else(|| Error::about(name.as_bytes(), config::Error::Argument("unknown format")))
    }
}

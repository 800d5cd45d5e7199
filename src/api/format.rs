//! Finding a format from Rust's strings and paths.

use super::{Error, Result};
use crate::config;
use crate::text::Format;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::str::FromStr;

impl Format {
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
        Format::suggested_by(path.as_ref().as_os_str().as_bytes())
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Format::named(name.as_bytes())
            .ok_or_else(|| Error::about(name.as_bytes(), config::Error::Argument("unknown format")))
    }
}

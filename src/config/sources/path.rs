//! Paths as the system calls take them.

use crate::base::memory::{OutOfMemory, try_concat, try_from_fn};
use crate::base::system::{self, PATH_MAX};
use crate::config::{Error, Result};
use std::ffi::CStr;

/// An absolute path, with a NUL at its end and nowhere else.
pub struct Path(Vec<u8>);

impl Path {
    pub fn absolute(path: &[u8]) -> Result<Self> {
        match path {
            [] => Err(Error::Argument("the path is empty")),
            _ if path.contains(&0) => Err(Error::Argument("the path has a NUL")),
            [b'/', ..] => Ok(Path(try_concat(&[path, b"\0"])?)),
            _ => {
                let mut buffer = try_from_fn(PATH_MAX, |_| 0)?;
                let directory = system::working_directory(&mut buffer)?.to_bytes();
                Ok(Path::join(directory, path.strip_prefix(b"./").unwrap_or(path))?)
            }
        }
    }

    /// `directory` is absolute, and neither has a NUL.
    pub(super) fn join(directory: &[u8], name: &[u8]) -> Result<Self, OutOfMemory> {
        let directory = directory.strip_suffix(b"/").unwrap_or(directory);
        try_concat(&[directory, b"/", name, b"\0"]).map(Path)
    }

    pub fn try_clone(&self) -> Result<Self, OutOfMemory> {
        try_concat(&[&self.0]).map(Path)
    }

    pub fn bytes(&self) -> &[u8] {
        &self.0[..self.0.len() - 1]
    }

    pub(super) fn as_c_str(&self) -> &CStr {
        CStr::from_bytes_until_nul(&self.0).unwrap_or_default()
    }
}

/// The suffix of the file at `path`, with its dot. It may be empty.
pub fn suffix(path: &[u8]) -> &[u8] {
    let last = memchr::memrchr2(b'.', b'/', path).map_or(&[][..], |at| &path[at..]);
    if last.starts_with(b".") { last } else { b"" }
}

//! The paths that an include stands for. Each directory that is listed on the way is watched.

use super::{Files, Path, path::suffix};
use crate::base::memory::{try_concat, try_push};
use crate::base::sort::HeapSort;
use crate::base::system::{self, Errno, PATH_MAX};
use crate::config::{Error, Result};
use crate::text::Limit;
use std::ffi::CStr;

/// A path to include.
pub struct Match {
    pub path: Path,
    /// A listing led to it, so it is skipped unless it is a file.
    pub is_listed: bool,
}

/// A search for what a file includes.
pub struct Search<'a> {
    pub files: &'a mut Files,
    /// The path of that file, from whose directory a relative path is taken.
    pub includer: &'a [u8],
    /// How many more paths may be named or found.
    pub paths_left: &'a mut usize,
}

impl Search<'_> {
    /// What matches `pattern`, as for `glob(7)`, in the order of the bytes of its parts. A path without
    /// wildcards matches itself, whether or not it exists.
    pub fn for_pattern(&mut self, pattern: &[u8]) -> Result<Vec<Match>> {
        if pattern.len() >= PATH_MAX {
            return Err(Errno(libc::ENAMETOOLONG).into());
        } else if pattern.contains(&0) {
            return Err(Error::Argument("the path has a NUL"));
        }
        let first_wildcard = pattern.iter().position(is_wildcard);
        let plain = first_wildcard.map_or(pattern, |at| directory_of(&pattern[..at]));
        let mut matches = self.start_at(plain)?;
        for part in pattern[plain.len()..].split(|&byte| byte == b'/').filter(|it| !it.is_empty()) {
            if !part.iter().any(is_wildcard) {
                for it in &mut matches {
                    it.path = Path::join(it.path.bytes(), part)?;
                }
            } else if part.starts_with(b".") {
                return Err(Error::Argument("a pattern cannot find hidden files"));
            } else {
                let part = try_concat(&[part, b"\0"])?;
                let part = CStr::from_bytes_until_nul(&part).unwrap_or_default();
                matches = self.list(&matches, |name| Ok(system::fits_pattern(name, part)?))?;
            }
        }
        Ok(matches)
    }

    /// What has the includer's suffix in `directory`, in the order of the names.
    pub fn in_directory(&mut self, directory: &[u8]) -> Result<Vec<Match>> {
        let (directories, suffix) = (self.start_at(directory)?, suffix(self.includer));
        self.list(&directories, |name| Ok(name.to_bytes().ends_with(suffix)))
    }

    fn start_at(&mut self, path: &[u8]) -> Result<Vec<Match>> {
        let directory = if path.starts_with(b"/") { b"" } else { directory_of(self.includer) };
        let path = try_concat(&[directory, path.strip_prefix(b"./").unwrap_or(path)])?;
        let (path, mut matches) =
            (Path::absolute(if path.is_empty() { b"./" } else { &path })?, Vec::new());
        spend(self.paths_left)?;
        try_push(&mut matches, Match { path, is_listed: false })?;
        Ok(matches)
    }

    /// The entries of `directories` whose names `fits` accepts.
    fn list(
        &mut self,
        directories: &[Match],
        fits: impl Fn(&CStr) -> Result<bool>,
    ) -> Result<Vec<Match>> {
        let mut matches = Vec::new();
        for Match { path: directory, .. } in directories {
            let first = matches.len();
            self.files.for_each_in(directory, |name| {
                let path = Path::join(directory.bytes(), name)?;
                if fits(&path.as_c_str()[path.bytes().len() - name.len()..])? {
                    spend(self.paths_left)?;
                    try_push(&mut matches, Match { path, is_listed: true })?;
                }
                Ok(())
            })?;
            matches[first..].heap_sort_by(|a, b| a.path.bytes().cmp(b.path.bytes()));
        }
        Ok(matches)
    }
}

fn spend(paths_left: &mut usize) -> Result<()> {
    *paths_left = paths_left.checked_sub(1).ok_or(Error::Limit(Limit::Includes))?;
    Ok(())
}

fn is_wildcard(byte: &u8) -> bool {
    b"*?[".contains(byte)
}

/// `path` up to its last slash, with that.
fn directory_of(path: &[u8]) -> &[u8] {
    &path[..memchr::memrchr(b'/', path).map_or(0, |at| at + 1)]
}

//! Directories of drop-ins.

use super::Path;
use super::read::is_missing;
use crate::base::memory::{try_concat, try_push};
use crate::base::system::Listing;
use crate::config::{Error, Result};

/// Files by the rules of the UAPI Configuration Files Specification.
pub struct DropIns {
    pub directories: Vec<Path>,
    suffix: Vec<u8>,
}

impl DropIns {
    pub fn new(
        directories: impl IntoIterator<Item = impl AsRef<[u8]>>,
        suffix: &[u8],
    ) -> Result<Self> {
        let mut paths = Vec::new();
        for directory in directories {
            try_push(&mut paths, Path::absolute(directory.as_ref())?)?;
        }
        Ok(DropIns { directories: paths, suffix: try_concat(&[suffix])? })
    }

    /// Calls `visit` with the name of each drop-in in `directory`, which may be missing.
    pub(super) fn for_each_in(
        &self,
        directory: &Path,
        mut visit: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        let mut listing = match Listing::open(directory.as_c_str()).map_err(Error::from) {
            Err(error) if is_missing(error) => return Ok(()),
            listing => listing?,
        };
        while let Some(name) = listing.next_name()? {
            if name.ends_with(&self.suffix) && !name.starts_with(b".") {
                visit(name)?;
            }
        }
        Ok(())
    }

    /// All entries by their names, and among equal names from the last directory to the first; or a
    /// directory that cannot be listed, and why.
    pub(super) fn list(&self) -> Result<Vec<DropIn>, (&Path, Error)> {
        let mut entries = Vec::new();
        for (rank, directory) in self.directories.iter().rev().enumerate() {
            let add = |name: &[u8]| {
                let path = Path::join(directory.bytes(), name)?;
                Ok(try_push(&mut entries, DropIn { path, rank })?)
            };
            self.for_each_in(directory, add).map_err(|error| (directory, error))?;
        }
        entries.sort_unstable_by(|a, b| (a.name(), a.rank).cmp(&(b.name(), b.rank)));
        Ok(entries)
    }
}

/// An entry of a directory of drop-ins.
pub struct DropIn {
    pub path: Path,
    /// That of its directory, from 0 for the last.
    rank: usize,
}

impl DropIn {
    pub fn name(&self) -> &[u8] {
        self.path.bytes().rsplit(|&byte| byte == b'/').next().unwrap_or_default()
    }
}

//! Directories of drop-ins.

use super::{Files, Path};
use crate::base::memory::{try_concat, try_push};
use crate::base::sort::HeapSort;
use crate::config::{Error, Result};

/// Files by the rules of the UAPI Configuration Files Specification.
pub struct DropIns {
    directories: Vec<Path>,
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

    pub fn suffix(&self) -> &[u8] {
        &self.suffix
    }

    pub(super) fn list(&self, files: &mut Files) -> Result<Vec<DropIn>, (&Path, Error)> {
        let mut entries = Vec::new();
        for (rank, directory) in self.directories.iter().rev().enumerate() {
            let add = |name: &[u8]| {
                if name.ends_with(&self.suffix) {
                    let path = Path::join(directory.bytes(), name)?;
                    try_push(&mut entries, DropIn { path, rank })?;
                }
                Ok(())
            };
            files.for_each_in(directory, add).map_err(|error| (directory, error))?;
        }
        entries.heap_sort_by(|a, b| (a.name(), a.rank).cmp(&(b.name(), b.rank)));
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

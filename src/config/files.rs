//! Paths, whole files, and directories of drop-ins.

use super::{Error, Result};
use crate::base::memory::{OutOfMemory, try_concat, try_from_fn, try_push};
use crate::base::system::{self, Errno, Listing, PATH_MAX};
use crate::text::{Limit, MAX_SIZE};
use std::ffi::CStr;
use std::fs::File;
use std::io::{ErrorKind, Read};
use std::os::unix::fs::{FileTypeExt, MetadataExt};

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

    fn join(directory: &[u8], name: &[u8]) -> Result<Self, OutOfMemory> {
        let directory = directory.strip_suffix(b"/").unwrap_or(directory);
        try_concat(&[directory, b"/", name, b"\0"]).map(Path)
    }

    pub fn bytes(&self) -> &[u8] {
        &self.0[..self.0.len() - 1]
    }

    fn as_c_str(&self) -> &CStr {
        CStr::from_bytes_until_nul(&self.0).unwrap_or_default()
    }
}

pub const IS_DIRECTORY: Error = Error::NotAFile("a directory");

pub fn is_missing(error: Error) -> bool {
    matches!(error, Error::System(Errno(libc::ENOENT | libc::ENOTDIR)))
}

/// All of a regular file, of a pipe that has a writer, or of `/dev/null`.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    let file = system::open(path.as_c_str())?;
    let status = file.metadata().map_err(Errno::from)?;
    let kind = status.file_type();
    if kind.is_file() {
        read_to_end(&file, status.len())
    } else if kind.is_fifo() {
        let bytes = read_to_end(&file, 0)?;
        if bytes.is_empty() {
            Err(Error::NotAFile("an empty pipe with no writer"))
        } else {
            Ok(bytes)
        }
    } else if kind.is_char_device() && status.rdev() == libc::makedev(1, 3) {
        Ok(Vec::new())
    } else {
        Err(if kind.is_dir() { IS_DIRECTORY } else { Error::NotAFile("a device") })
    }
}

/// `Read::read_to_end` can abort when memory is short. `expected` is a guess: the file may grow, and
/// those in `/proc` claim to be empty.
fn read_to_end(mut file: &File, expected: u64) -> Result<Vec<u8>> {
    if expected > MAX_SIZE as u64 {
        return Err(Error::Limit(Limit::File));
    }
    let (mut bytes, mut len) = (Vec::new(), 0);
    while len <= MAX_SIZE {
        if len == bytes.len() {
            let room = if len == 0 { expected as usize + 1 } else { (2 * len).max(4096) };
            let room = room.min(MAX_SIZE + 1);
            bytes.try_reserve_exact(room - len).map_err(OutOfMemory::from)?;
            bytes.resize(room, 0);
        }
        match file.read(&mut bytes[len..]) {
            Ok(0) => {
                bytes.truncate(len);
                return Ok(bytes);
            }
            Ok(count) => len += count,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) if error.kind() == ErrorKind::WouldBlock => system::wait_for_input(file)?,
            Err(error) => return Err(Errno::from(error).into()),
        }
    }
    Err(Error::Limit(Limit::File))
}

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
    pub fn for_each_in(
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
    pub fn list(&self) -> Result<Vec<DropIn>, (&Path, Error)> {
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

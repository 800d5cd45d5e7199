//! Reading a whole file, or the names in a directory.

use super::Path;
use super::stamp::Stamp;
use crate::base::memory::OutOfMemory;
use crate::base::system::{self, Errno, Listing};
use crate::config::{Error, Result};
use crate::text::{Limit, MAX_SIZE};
use rustix::fs::FileType;
use std::fs::File;
use std::io::{ErrorKind, Read};
use xxhash_rust::xxh3::xxh3_64;

pub const IS_DIRECTORY: Error = Error::NotAFile("a directory");
pub const MISSING: Error = Error::System(Errno(libc::ENOENT));

pub fn is_missing(error: Error) -> bool {
    matches!(error, Error::System(Errno(libc::ENOENT | libc::ENOTDIR)))
}

pub struct Contents {
    pub file: File,
    /// From before the reading, so that a change during it shows in a later stamp.
    pub stamp: Stamp,
    pub bytes: Vec<u8>,
    pub digest: u64,
}

/// All of a regular file, of a pipe that has a writer, or of `/dev/null`.
pub fn file(path: &Path) -> Result<Contents> {
    let file = system::open(path.as_c_str())?;
    let stamp = Stamp::of_file(&file)?;
    let bytes = match stamp.kind {
        FileType::RegularFile | FileType::Fifo => read_to_end(&file, stamp.size)?,
        FileType::CharacterDevice if system::is_null_device(&file)? => Vec::new(),
        FileType::Directory => return Err(IS_DIRECTORY),
        _ => return Err(Error::NotAFile("a device")),
    };
    if stamp.kind.is_fifo() && bytes.is_empty() {
        return Err(Error::NotAFile("an empty pipe with no writer"));
    }
    Ok(Contents { file, stamp, digest: xxh3_64(&bytes), bytes })
}

/// Calls `visit` with each name that is not hidden, and returns a digest of those.
pub fn directory(path: &Path, mut visit: impl FnMut(&[u8]) -> Result<()>) -> Result<u64> {
    let (mut listing, mut digest) = (Listing::open(path.as_c_str())?, 0);
    while let Some(name) = listing.next_name()? {
        if !name.starts_with(b".") {
            digest ^= xxh3_64(name);
            visit(name)?;
        }
    }
    Ok(digest)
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

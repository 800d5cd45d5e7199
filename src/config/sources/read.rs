//! Reading a whole file.

use super::Path;
use crate::base::memory::OutOfMemory;
use crate::base::system::{self, Errno};
use crate::config::{Error, Result};
use crate::text::{Limit, MAX_SIZE};
use std::fs::File;
use std::io::{ErrorKind, Read};
use std::os::unix::fs::{FileTypeExt, MetadataExt};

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

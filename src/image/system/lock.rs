//! Taking turns at replacing a file.

use super::destination::resolve;
use super::{CPath, Directory};
use crate::base::system::{Errno, call};
use crate::image::{Error, Result};
use core::ffi::CStr;
use rustix::fs::{FlockOperation, flock, fstat, stat};
use std::time::{Duration, Instant};

/// Whoever may read a directory may lock it, so the wait needs an end.
const PATIENCE: Duration = Duration::from_secs(30);
const PAUSE: Duration = Duration::from_millis(2);

/// The right to replace a file. It is an `flock` on the directory, since the file may be missing, and is
/// another one after each change. So it leaves nothing behind, even after a kill.
pub struct Lock {
    directory: Directory,
    name: CPath,
}

impl Lock {
    /// Waits for the lock of what `path` leads to. In the end it fails with `EWOULDBLOCK`.
    pub fn new(path: &[u8]) -> Result<Self> {
        let ((directory, name), start) = (resolve(path)?, Instant::now());
        loop {
            match call(|| flock(&directory, FlockOperation::NonBlockingLockExclusive)) {
                Ok(()) => return Ok(Lock { directory, name }),
                Err(Errno(libc::EWOULDBLOCK)) if start.elapsed() < PATIENCE => {
                    std::thread::sleep(PAUSE)
                }
                // It is not open for reading.
                Err(Errno(libc::EBADF)) => return Err(Error::System(libc::EACCES)),
                Err(errno) => return Err(errno.into()),
            }
        }
    }

    /// Whether `path` leads to the file, which need not exist.
    pub fn is_for(&self, path: &[u8]) -> Result<bool> {
        match resolve(path) {
            Ok((directory, name)) => {
                Ok(*name == *self.name && self.is_in(call(|| fstat(&directory))?)?)
            }
            Err(Error::NotAFile) => Ok(false),
            Err(error) => unless_unreachable(error),
        }
    }

    /// The name of the file, if it belongs in `directory`.
    pub fn name_in(&self, directory: &CStr) -> Result<Option<&[u8]>> {
        let is_in = call(|| stat(directory))
            .map_or_else(|it| unless_unreachable(it.into()), |it| self.is_in(it))?;
        Ok(is_in.then(|| self.name.to_bytes()))
    }

    fn is_in(&self, directory: rustix::fs::Stat) -> Result<bool> {
        let own = call(|| fstat(&self.directory))?;
        Ok((own.st_dev, own.st_ino) == (directory.st_dev, directory.st_ino))
    }
}

/// A path that leads nowhere does not lead to the file.
fn unless_unreachable(error: Error) -> Result<bool> {
    use libc::{EACCES, ELOOP, ENAMETOOLONG, ENOENT, ENOTDIR};
    match error {
        Error::System(EACCES | ELOOP | ENAMETOOLONG | ENOENT | ENOTDIR) => Ok(false),
        _ => Err(error),
    }
}

impl Drop for Lock {
    /// Closing would not do: a child of `fork` may have the descriptor too.
    fn drop(&mut self) {
        _ = flock(&self.directory, FlockOperation::Unlock);
    }
}

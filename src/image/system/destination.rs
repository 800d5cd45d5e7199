//! Replacing a file in one step.

use super::directory::HANDLE;
use super::permissions::{self, Owner, Readers};
use super::{BlockedSignals, CPath, Directory};
use crate::base::system::{Errno, open_at};
use crate::image::{Error, Result};
use core::ffi::CStr;
use rustix::fs::CWD;
use std::fs::File;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

/// As many symbolic links in a row as Linux follows.
const MAX_LINKS: usize = 40;

/// A new file that will take the place of another. Until then it has no name, so that not even a
/// kill leaves it behind; where the system cannot do that, it has a hidden one.
pub struct Destination {
    pub file: File,
    pub directory: Directory,
    name: CPath,
    temporary: Option<CPath>,
}

impl Destination {
    /// Prepares to replace `path`, or what it points to if it is a symbolic link. If there is no such
    /// file, the new one is only for `readers`.
    pub fn new(path: &Path, readers: Readers) -> Result<Self> {
        let path = path.as_os_str().as_bytes();
        let (directory, name) = resolve(path)?;
        let replaces = existing(&directory, &name)?.is_some();
        // A link in `/proc/self/fd` can lead to a file with no name, such as a pipe, and its text is
        // then no path. The last look tells that from an image that was written just now.
        if !replaces
            && existing(CWD, &CPath::new(path)?)?.is_some()
            && existing(&directory, &name)?.is_none()
        {
            return Err(Error::NotAFile);
        }
        // The umask also applies to a first image. A later one is private until it is complete.
        let mode = if replaces { 0o600 } else { readers.mode() };
        let (file, temporary) = match directory.unnamed_file(mode)?.filter(Directory::can_link) {
            Some(file) => (file, None),
            None => directory.named_file(mode).map(|(file, name)| (file, Some(name)))?,
        };
        let destination = Destination { file, directory, name, temporary };
        readers.check_group(&destination.file)?;
        Ok(destination)
    }

    /// Makes the file durable, puts it in place, and makes that durable. Only if the very last step
    /// fails has the old file been replaced all the same.
    pub fn commit(mut self) -> Result<()> {
        let old = existing(&self.directory, &self.name)?;
        let owner = old.map(|old| permissions::copy(&old, &self.file)).transpose()?.flatten();
        self.file.sync_all()?;
        self.put_in_place(owner)?;
        self.directory.sync(&self.file)
    }

    /// No signal ends the process while the file has the name that it gets here.
    fn put_in_place(&mut self, owner: Option<Owner>) -> Result<()> {
        let _blocked = BlockedSignals::new(BlockedSignals::ENDING);
        let temporary = match self.temporary.take() {
            Some(name) => name,
            None => self.directory.link(&self.file)?,
        };
        let rename = || self.directory.rename(&temporary, &self.name);
        let outcome = match owner {
            Some(owner) => owner.give(&self.file, rename),
            None => rename(),
        };
        outcome.inspect_err(|_| _ = self.directory.remove(&temporary))
    }

    /// The directory and the hidden name, if the file has one already.
    pub fn temporary(&self) -> Option<(BorrowedFd<'_>, &CStr)> {
        self.temporary.as_deref().map(|name| (self.directory.as_fd(), name))
    }
}

impl Drop for Destination {
    fn drop(&mut self) {
        if let Some(name) = &self.temporary {
            _ = self.directory.remove(name);
        }
    }
}

/// The directory and the name that `path` leads to. The name need not exist.
pub(super) fn resolve(path: &[u8]) -> Result<(Directory, CPath)> {
    let (mut path, mut parent) = (CPath::new(path)?, None);
    for _ in 0..=MAX_LINKS {
        let bytes = path.to_bytes();
        let (folder, name) = match bytes.iter().rposition(|&byte| byte == b'/') {
            Some(slash) => bytes.split_at(slash + 1),
            None if bytes.is_empty() => return Err(Error::System(libc::ENOENT)),
            None => (&b"."[..], bytes),
        };
        let directory =
            Directory::open(parent.as_ref().map_or(CWD, Directory::as_fd), &CPath::new(folder)?)?;
        if name.is_empty() {
            return Err(Error::NotAFile);
        }
        let name = CPath::new(name)?;
        match directory.read_link(&name)? {
            Some(target) => (path, parent) = (target, Some(directory)),
            None => return Ok((directory, name)),
        }
    }
    Err(Error::System(libc::ELOOP))
}

/// A handle on the file that is to be replaced. Nothing but a regular file is: not `/dev/null`.
fn existing(directory: impl AsFd, name: &CStr) -> Result<Option<File>> {
    match open_at(directory, name, HANDLE, 0) {
        Err(Errno(libc::ENOENT)) => Ok(None),
        Err(error) => Err(error.into()),
        Ok(file) if file.metadata()?.is_file() => Ok(Some(file)),
        Ok(_) => Err(Error::NotAFile),
    }
}

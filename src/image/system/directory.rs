//! Safe forms of the calls that work inside a directory. An open directory stays the same one
//! whatever the host does to its working directory.
#![allow(unsafe_code)]

use super::{BlockedSignals, CPath, PATH_MAX, call};
use crate::base::{hash, memory::try_from_fn};
use crate::image::{Error, Result};
use core::ffi::{CStr, c_int};
use std::fs::File;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, FromRawFd};
use std::os::unix::fs::MetadataExt;
use std::time::SystemTime;

/// Opens `path`, relative to `directory` or else to the working directory. The file is not
/// inherited by programs that the host starts, and a pipe or a terminal is not waited for. The
/// holder of a lease is.
pub(super) fn open(
    directory: Option<&Directory>,
    path: &CStr,
    flags: c_int,
    mode: u32,
) -> Result<File> {
    let at = directory.map_or(libc::AT_FDCWD, Directory::fd);
    let flags = flags | libc::O_CLOEXEC | libc::O_LARGEFILE | libc::O_NOCTTY;
    // SAFETY: `path` is a C string.
    let open = |flags| call(|| unsafe { libc::openat(at, path.as_ptr(), flags, mode) });
    let fd = match open(flags | libc::O_NONBLOCK) {
        Err(Error::System(libc::EWOULDBLOCK)) => open(flags),
        other => other,
    }?;
    // SAFETY: nothing else owns the new descriptor.
    Ok(unsafe { File::from_raw_fd(fd) })
}

/// An open directory.
pub struct Directory(File);

impl Directory {
    /// Only [`Directory::sync`] has a use for the right to list it.
    pub(super) fn open(parent: Option<&Directory>, path: &CStr) -> Result<Self> {
        let open = |access| open(parent, path, access | libc::O_DIRECTORY, 0).map(Directory);
        match open(libc::O_RDONLY) {
            Err(Error::System(libc::EACCES)) => open(libc::O_PATH),
            other => other,
        }
    }

    pub(super) fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }

    fn fd(&self) -> c_int {
        self.0.as_raw_fd()
    }

    /// A file for scratch data, which vanishes when it is closed or the process dies.
    pub fn scratch_file(&self) -> Result<File> {
        if let Some(file) = self.unnamed_file(0o600)? {
            return Ok(file);
        }
        let _blocked = BlockedSignals::new();
        let (file, name) = self.named_file(0o600)?;
        self.remove(name.as_c_str()).map(|()| file)
    }

    /// A new file without a name, if the file system has such.
    pub(super) fn unnamed_file(&self, mode: u32) -> Result<Option<File>> {
        match open(Some(self), c".", libc::O_RDWR | libc::O_TMPFILE, mode) {
            Err(Error::System(libc::EOPNOTSUPP | libc::EISDIR | libc::EINVAL)) => Ok(None),
            other => other.map(Some),
        }
    }

    /// A new file with a temporary name.
    pub(super) fn named_file(&self, mode: u32) -> Result<(File, CPath)> {
        with_new_name(|name| {
            open(Some(self), name, libc::O_RDWR | libc::O_CREAT | libc::O_EXCL, mode)
        })
    }

    /// Whether [`Directory::link`] can reach `file`, for which `/proc` must be mounted.
    pub(super) fn can_link(file: &File) -> bool {
        path_of(file).and_then(|path| open(None, path.as_c_str(), libc::O_PATH, 0)).is_ok()
    }

    /// Gives an unnamed `file` a temporary name.
    pub(super) fn link(&self, file: &File) -> Result<CPath> {
        let path = path_of(file)?;
        let (from, flags) = (path.as_c_str().as_ptr(), libc::AT_SYMLINK_FOLLOW);
        let link = |to: &CStr| {
            // SAFETY: both paths are C strings.
            call(|| unsafe { libc::linkat(libc::AT_FDCWD, from, self.fd(), to.as_ptr(), flags) })
        };
        Ok(with_new_name(link)?.1)
    }

    pub(super) fn rename(&self, from: &CStr, to: &CStr) -> Result<()> {
        // SAFETY: both paths are C strings.
        call(|| unsafe { libc::renameat(self.fd(), from.as_ptr(), self.fd(), to.as_ptr()) })
            .map(drop)
    }

    pub(super) fn remove(&self, name: &CStr) -> Result<()> {
        // SAFETY: `name` is a C string.
        call(|| unsafe { libc::unlinkat(self.fd(), name.as_ptr(), 0) }).map(drop)
    }

    /// What `name` points to, if it is a symbolic link.
    ///
    /// A link that a stranger has put into a directory like `/tmp` gives `EACCES`. Linux has this
    /// rule (`protected_symlinks`) only for the links that it follows itself.
    pub(super) fn read_link(&self, name: &CStr) -> Result<Option<CPath>> {
        let link = match open(Some(self), name, libc::O_PATH | libc::O_NOFOLLOW, 0) {
            Err(Error::System(libc::ENOENT)) => return Ok(None),
            other => other?,
        };
        let status = link.metadata()?;
        if !status.is_symlink() {
            return Ok(None);
        }
        if !self.trusts(status.uid())? {
            return Err(Error::System(libc::EACCES));
        }
        let mut target = try_from_fn(PATH_MAX, |_| 0u8)?;
        let (place, room) = (target.as_mut_ptr().cast(), target.len());
        // SAFETY: the path is a C string, and `place` has that much room.
        let len =
            call(|| unsafe { libc::readlinkat(link.as_raw_fd(), c"".as_ptr(), place, room) })?;
        CPath::new(&target[..len as usize]).map(Some)
    }

    /// Whether a link of `owner`'s in this directory may be followed.
    fn trusts(&self, owner: u32) -> Result<bool> {
        const SHARED: u32 = libc::S_ISVTX | libc::S_IWOTH;
        let status = self.0.metadata()?;
        // SAFETY: the call touches no memory.
        let user = unsafe { libc::geteuid() };
        Ok(status.mode() & SHARED != SHARED || [user, status.uid()].contains(&owner))
    }

    /// Makes the directory's names durable, where the file system has a way to. One that may not
    /// be listed is synced with the whole file system of `member`, a file in it.
    pub(super) fn sync(&self, member: &File) -> Result<()> {
        match self.0.sync_all().map_err(Error::from) {
            Err(Error::System(libc::EBADF)) => {
                // SAFETY: the call touches no memory.
                call(|| unsafe { libc::syncfs(member.as_raw_fd()) }).map(drop)
            }
            Err(Error::System(libc::EINVAL)) => Ok(()),
            other => other,
        }
    }
}

/// A path that leads to an open file, whatever its name.
pub(super) fn path_of(file: &File) -> Result<CPath> {
    CPath::format(format_args!("/proc/self/fd/{}", file.as_raw_fd()))
}

/// Calls `create` with hidden names until one is not taken.
fn with_new_name<T>(create: impl Fn(&CStr) -> Result<T>) -> Result<(T, CPath)> {
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos() as u64;
    let start = hash::seed(now) ^ u64::from(std::process::id());
    for attempt in 0..100 {
        let number = hash::seed(start.wrapping_add(attempt));
        let name = CPath::format(format_args!(".hyks-{number:016x}.tmp"))?;
        match create(name.as_c_str()) {
            Err(Error::System(libc::EEXIST)) => {}
            other => return other.map(|created| (created, name)),
        }
    }
    Err(Error::System(libc::EEXIST))
}

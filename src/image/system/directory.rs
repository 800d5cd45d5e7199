//! Working inside a directory. An open directory stays the same one whatever the host does to its
//! working directory.

use super::{BlockedSignals, CPath};
use crate::base::system::{self, Errno, PATH_MAX, call, open_at};
use crate::base::{hash, memory::try_from_fn};
use crate::image::{Error, Result};
use core::ffi::CStr;
use rustix::fs::{AtFlags, CWD, FileType, OFlags};
use rustix::fs::{linkat, readlinkat_raw, renameat, statat, unlinkat};
use std::fs::File;
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};
use std::os::unix::fs::MetadataExt;
use std::time::SystemTime;

/// Opens a file only to refer to it. On Linux, that takes no right to read it.
#[cfg(not(portable))]
pub(super) const HANDLE: OFlags = OFlags::PATH;
#[cfg(portable)]
pub(super) const HANDLE: OFlags = OFlags::RDONLY;

/// An open directory.
pub struct Directory(File);

impl AsFd for Directory {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.0.as_fd()
    }
}

impl Directory {
    /// Only [`Directory::sync`] has a use for the right to list it.
    pub(super) fn open(parent: BorrowedFd, path: &CStr) -> Result<Self> {
        let open = |access| open_at(parent, path, access | OFlags::DIRECTORY, 0);
        Ok(Directory(match open(OFlags::RDONLY) {
            Err(Errno(libc::EACCES)) => open(HANDLE)?,
            other => other?,
        }))
    }

    /// A file for scratch data, which vanishes when it is closed or the process dies.
    pub fn scratch_file(&self) -> Result<File> {
        if let Some(file) = self.unnamed_file(0o600)? {
            return Ok(file);
        }
        let _blocked = BlockedSignals::new(BlockedSignals::ENDING);
        let (file, name) = self.named_file(0o600)?;
        self.remove(&name).map(|()| file)
    }

    /// A new file without a name, if the file system has such.
    #[cfg(not(portable))]
    pub(super) fn unnamed_file(&self, mode: u32) -> Result<Option<File>> {
        match open_at(self, c".", OFlags::RDWR | OFlags::TMPFILE, mode) {
            Err(Errno(libc::EOPNOTSUPP | libc::EISDIR | libc::EINVAL)) => Ok(None),
            other => Ok(Some(other?)),
        }
    }

    #[cfg(portable)]
    pub(super) fn unnamed_file(&self, _: u32) -> Result<Option<File>> {
        Ok(None)
    }

    /// A new file with a temporary name.
    pub(super) fn named_file(&self, mode: u32) -> Result<(File, CPath)> {
        with_new_name(|name| {
            open_at(self, name, OFlags::RDWR | OFlags::CREATE | OFlags::EXCL, mode)
        })
    }

    /// Whether [`Directory::link`] can reach `file`, for which `/proc` must be mounted.
    pub(super) fn can_link(file: &File) -> bool {
        path_of(file).is_ok_and(|path| open_at(CWD, &path, HANDLE, 0).is_ok())
    }

    /// Gives an unnamed `file` a temporary name.
    pub(super) fn link(&self, file: &File) -> Result<CPath> {
        let from = path_of(file)?;
        let link = |to: &CStr| call(|| linkat(CWD, &*from, self, to, AtFlags::SYMLINK_FOLLOW));
        Ok(with_new_name(link)?.1)
    }

    pub(super) fn rename(&self, from: &CStr, to: &CStr) -> Result<()> {
        Ok(call(|| renameat(self, from, self, to))?)
    }

    pub(super) fn remove(&self, name: &CStr) -> Result<()> {
        Ok(call(|| unlinkat(self, name, AtFlags::empty()))?)
    }

    /// What `name` points to, if it is a symbolic link.
    ///
    /// A link that a stranger has put into a directory like `/tmp` gives `EACCES`. Linux has this
    /// rule (`protected_symlinks`) only for the links that it follows itself.
    pub(super) fn read_link(&self, name: &CStr) -> Result<Option<CPath>> {
        let status = match call(|| statat(self, name, AtFlags::SYMLINK_NOFOLLOW)) {
            Err(Errno(libc::ENOENT)) => return Ok(None),
            other => other?,
        };
        if FileType::from_raw_mode(status.st_mode) != FileType::Symlink {
            return Ok(None);
        }
        // Where the owner matters, no stranger can replace the link before it is read.
        if !self.trusts(status.st_uid)? {
            return Err(Error::System(libc::EACCES));
        }
        let mut target = try_from_fn(PATH_MAX, |_| 0u8)?;
        let len = call(|| readlinkat_raw(self, name, &mut target[..]))?;
        CPath::new(&target[..len]).map(Some)
    }

    /// Whether a link of `owner`'s in this directory may be followed.
    fn trusts(&self, owner: u32) -> Result<bool> {
        /// Sticky, and writable by all.
        const SHARED: u32 = 0o1002;
        let status = self.0.metadata()?;
        let user = rustix::process::geteuid().as_raw();
        Ok(status.mode() & SHARED != SHARED || [user, status.uid()].contains(&owner))
    }

    /// Makes the directory's names durable, where the file system has a way to. One that may not
    /// be listed is synced with the whole file system of `member`, a file in it.
    #[cfg_attr(portable, allow(unused_variables))]
    pub(super) fn sync(&self, member: &File) -> Result<()> {
        match self.0.sync_all().map_err(Error::from) {
            #[cfg(not(portable))]
            Err(Error::System(libc::EBADF)) => Ok(call(|| rustix::fs::syncfs(member))?),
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
fn with_new_name<T>(create: impl Fn(&CStr) -> system::Result<T>) -> Result<(T, CPath)> {
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos() as u64;
    let start = hash::seed(now) ^ u64::from(std::process::id());
    for attempt in 0..100 {
        let number = hash::seed(start.wrapping_add(attempt));
        let name = CPath::format(format_args!(".hyks-{number:016x}.tmp"))?;
        match create(&name) {
            Err(Errno(libc::EEXIST)) => {}
            other => return Ok((other?, name)),
        }
    }
    Err(Error::System(libc::EEXIST))
}

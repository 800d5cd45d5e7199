//! Passing a file's permissions on to the one that replaces it.
#![allow(unsafe_code)]

use super::{call, directory};
use crate::base::memory::try_from_fn;
use crate::image::{Error, Result};
use core::ffi::CStr;
use std::fs::{File, Permissions};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

const ACCESS_LIST: &CStr = c"system.posix_acl_access";

/// Gives `new` the mode and the access control list of `old`, and its owner and group as far as
/// the process may. A group that is not the old one gets no more rights than everybody had.
pub fn copy(old: &File, new: &File) -> Result<()> {
    let (wanted, present) = (old.metadata()?, new.metadata()?);
    let mut mode = wanted.mode() & 0o7777;
    if wanted.uid() != present.uid() && fchown(new, Some(wanted.uid()), None).is_err() {
        mode &= !libc::S_ISUID;
    }
    if wanted.gid() != present.gid() && fchown(new, None, Some(wanted.gid())).is_err() {
        mode &= !(libc::S_ISGID | libc::S_IRWXG) | (mode & libc::S_IRWXO) << 3;
    }
    copy_access_list(old, new)?;
    // Some file systems have one mode for all files, and refuse to set any.
    if new.metadata()?.mode() & 0o7777 != mode {
        new.set_permissions(Permissions::from_mode(mode))?;
    }
    Ok(())
}

fn copy_access_list(old: &File, new: &File) -> Result<()> {
    // `old` is open for neither reading nor writing, so its attributes need a path.
    let path = directory::path_of(old)?;
    let (path, name, fd) = (path.as_c_str().as_ptr(), ACCESS_LIST.as_ptr(), new.as_raw_fd());
    let read = |list: &mut [u8]| {
        // SAFETY: the strings are C strings, and `list` has the size that is passed.
        call(|| unsafe { libc::getxattr(path, name, list.as_mut_ptr().cast(), list.len()) })
    };
    let size = match read(&mut []) {
        Ok(size) => size as usize,
        Err(Error::System(libc::ENODATA)) => {
            // The new file may have inherited one from its directory.
            // SAFETY: `name` is a C string.
            return match call(|| unsafe { libc::fremovexattr(fd, name) }) {
                Err(Error::System(libc::ENODATA | libc::EOPNOTSUPP)) => Ok(()),
                other => other.map(drop),
            };
        }
        Err(Error::System(libc::EOPNOTSUPP | libc::ENOENT)) => return Ok(()),
        Err(error) => return Err(error),
    };
    let mut list = try_from_fn(size, |_| 0)?;
    let size = (read(&mut list)? as usize).min(size);
    // SAFETY: `name` is a C string, and `list` has that size.
    call(|| unsafe { libc::fsetxattr(fd, name, list.as_ptr().cast(), size, 0) }).map(drop)
}

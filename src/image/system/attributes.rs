//! Passing a file's extended attributes on to the one that replaces it.
#![allow(unsafe_code)]

use super::{call, directory};
use crate::base::memory::try_from_fn;
use crate::image::{Error, Result};
use core::ffi::CStr;
use libc::{EACCES, EINVAL, ENODATA, ENOENT, EOPNOTSUPP, EPERM, ERANGE};
use std::fs::File;
use std::os::fd::AsRawFd;

const ACCESS_LIST: &CStr = c"system.posix_acl_access";

/// These vouch for the old contents. The kernel too drops or renews them when a file is written.
const OF_CONTENTS: [&CStr; 3] = [c"security.capability", c"security.evm", c"security.ima"];

/// Gives `new` the access control list of `old`, and the other attributes that the process may read
/// and set.
pub fn copy(old: &File, new: &File) -> Result<()> {
    // `old` is open for neither reading nor writing, so its attributes need a path.
    let path = directory::path_of(old)?;
    let path = path.as_c_str();
    // SAFETY: `path` is a C string, and `list` has the size that is passed.
    let list = |list: &mut [u8]| unsafe {
        libc::listxattr(path.as_ptr(), list.as_mut_ptr().cast(), list.len())
    };
    let list = if_allowed(read(list))?;
    let names = list.split_inclusive(|&byte| byte == 0).flat_map(CStr::from_bytes_with_nul);
    for name in names.filter(|name| *name != ACCESS_LIST && !OF_CONTENTS.contains(name)) {
        if_allowed(get(path, name).and_then(|value| set(new, name, &value)))?;
    }
    // It comes last, since it may take away the right to write the others.
    match get(path, ACCESS_LIST) {
        Ok(list) => set(new, ACCESS_LIST, &list),
        // The new file may have inherited one from its directory.
        Err(Error::System(ENODATA)) => remove(new, ACCESS_LIST),
        Err(Error::System(EOPNOTSUPP | ENOENT)) => Ok(()),
        Err(error) => Err(error),
    }
}

/// Takes a refusal for nothing. `EINVAL` is SELinux's, for a label that its policy does not know.
fn if_allowed<T: Default>(result: Result<T>) -> Result<T> {
    match result {
        Err(Error::System(EPERM | EACCES | EINVAL | EOPNOTSUPP | ENODATA | ENOENT)) => {
            Ok(T::default())
        }
        other => other,
    }
}

/// The bytes from a system call that tells their number when it is given no room.
fn read(system_call: impl Fn(&mut [u8]) -> isize) -> Result<Vec<u8>> {
    let size = call(|| system_call(&mut []))? as usize;
    let mut bytes = try_from_fn(size, |_| 0)?;
    let size = call(|| system_call(&mut bytes))? as usize;
    if size > bytes.len() {
        return Err(Error::System(ERANGE));
    }
    bytes.truncate(size);
    Ok(bytes)
}

fn get(path: &CStr, name: &CStr) -> Result<Vec<u8>> {
    // SAFETY: the strings are C strings, and `value` has the size that is passed.
    read(|value| unsafe {
        libc::getxattr(path.as_ptr(), name.as_ptr(), value.as_mut_ptr().cast(), value.len())
    })
}

fn set(file: &File, name: &CStr, value: &[u8]) -> Result<()> {
    let (fd, size) = (file.as_raw_fd(), value.len());
    // SAFETY: `name` is a C string, and `value` has that size.
    call(|| unsafe { libc::fsetxattr(fd, name.as_ptr(), value.as_ptr().cast(), size, 0) }).map(drop)
}

fn remove(file: &File, name: &CStr) -> Result<()> {
    // SAFETY: `name` is a C string.
    match call(|| unsafe { libc::fremovexattr(file.as_raw_fd(), name.as_ptr()) }) {
        Err(Error::System(ENODATA | EOPNOTSUPP)) => Ok(()),
        other => other.map(drop),
    }
}

//! Passing a file's extended attributes on to the one that replaces it.

use super::directory;
use crate::base::memory::try_from_fn;
use crate::base::system::{Errno, call};
use crate::image::{Error, Result};
use core::ffi::CStr;
use libc::{EACCES, EINVAL, ENODATA, ENOENT, EOPNOTSUPP, EPERM};
use rustix::fs::{XattrFlags, fremovexattr, fsetxattr};
use rustix::fs::{getxattr, getxattr_query, listxattr, listxattr_query};
use std::fs::File;

const ACCESS_LIST: &CStr = c"system.posix_acl_access";

/// These vouch for the old contents. The kernel too drops or renews them when a file is written.
const OF_CONTENTS: [&CStr; 3] = [c"security.capability", c"security.evm", c"security.ima"];

/// Gives `new` the access control list of `old`, and the other attributes that the process may read
/// and set.
pub fn copy(old: &File, new: &File) -> Result<()> {
    // `old` is open for neither reading nor writing, so its attributes need a path.
    let path = &*directory::path_of(old)?;
    let list = if_allowed(read(|| listxattr_query(path), |list| listxattr(path, list)))?;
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

/// The bytes that `fill` gives, in a buffer of the `size` that the system asks for.
fn read(
    size: impl Fn() -> rustix::io::Result<usize>,
    fill: impl Fn(&mut [u8]) -> rustix::io::Result<usize>,
) -> Result<Vec<u8>> {
    let mut bytes = try_from_fn(call(size)?, |_| 0)?;
    let len = call(|| fill(&mut bytes))?;
    bytes.truncate(len);
    Ok(bytes)
}

fn get(path: &CStr, name: &CStr) -> Result<Vec<u8>> {
    read(|| getxattr_query(path, name), |value| getxattr(path, name, value))
}

fn set(file: &File, name: &CStr, value: &[u8]) -> Result<()> {
    Ok(call(|| fsetxattr(file, name, value, XattrFlags::empty()))?)
}

fn remove(file: &File, name: &CStr) -> Result<()> {
    match call(|| fremovexattr(file, name)) {
        Err(Errno(ENODATA | EOPNOTSUPP)) => Ok(()),
        other => Ok(other?),
    }
}

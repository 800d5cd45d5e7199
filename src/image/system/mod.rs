//! The system calls behind images.
//!
//! They go to libc where `std` would allocate for a long path, and abort if that failed.

mod destination;
mod directory;
mod mapping;
mod output;
mod permissions;

pub use destination::Destination;
pub use directory::Directory;
pub use mapping::MappedImage;
pub use output::{start_writeback, write_at};

use super::{Error, Result};
use core::ffi::CStr;
use std::io;

/// A path that the system would accept, with its NUL, on the stack.
struct CPath([u8; libc::PATH_MAX as usize]);

impl CPath {
    fn new(path: &[u8]) -> Result<Self> {
        let mut copy = CPath([0; _]);
        if path.contains(&0) {
            return Err(Error::InvalidArgument);
        }
        if path.len() >= copy.0.len() {
            return Err(Error::System(libc::ENAMETOOLONG));
        }
        copy.0[..path.len()].copy_from_slice(path);
        Ok(copy)
    }

    /// A short path that `text` spells.
    fn format(text: core::fmt::Arguments) -> Result<Self> {
        let mut path = CPath([0; _]);
        io::Write::write_fmt(&mut &mut path.0[..libc::PATH_MAX as usize - 1], text)?;
        Ok(path)
    }

    fn as_c_str(&self) -> &CStr {
        CStr::from_bytes_until_nul(&self.0).expect("the last byte is never written")
    }
}

/// Makes a system call that gives -1 for an error, again if a signal interrupts it.
fn call<T: From<i8> + PartialEq>(mut call: impl FnMut() -> T) -> Result<T> {
    loop {
        let result = call();
        if result != T::from(-1) {
            return Ok(result);
        }
        let error = io::Error::last_os_error();
        if error.kind() != io::ErrorKind::Interrupted {
            return Err(error.into());
        }
    }
}

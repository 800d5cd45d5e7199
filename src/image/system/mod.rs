//! The system calls behind images.
//!
//! They go to libc where `std` would allocate for a long path, and abort if that failed.
//! They never bypass libc, so that a preloaded library sees them, as `c-tests/failed-io` must.

mod attributes;
mod destination;
mod directory;
mod mapping;
mod output;
mod permissions;
mod signals;

pub use destination::Destination;
pub use directory::Directory;
pub use mapping::MappedImage;
pub use output::{start_writeback, write_at};
pub use signals::BlockedSignals;

use super::{Error, Result};
use crate::base::memory::try_from_fn;
use crate::base::system::{self, Errno};
use core::ffi::CStr;
use std::io;

/// The most bytes in a path, with its NUL.
const PATH_MAX: usize = libc::PATH_MAX as usize;

/// A path with its NUL: a `CString` whose allocation may fail. It is kept off the stack, of which a
/// host's thread may have little.
struct CPath(Vec<u8>);

impl CPath {
    fn new(path: &[u8]) -> Result<Self> {
        if path.contains(&0) {
            return Err(Error::InvalidArgument);
        }
        if path.len() >= PATH_MAX {
            return Err(Error::System(libc::ENAMETOOLONG));
        }
        Ok(CPath(try_from_fn(path.len() + 1, |at| path.get(at).copied().unwrap_or(0))?))
    }

    /// A short path that `text` spells.
    fn format(text: core::fmt::Arguments) -> Result<Self> {
        let mut path = io::Cursor::new([0; 32]);
        io::Write::write_fmt(&mut path, text)?;
        CPath::new(&path.get_ref()[..path.position() as usize])
    }

    fn as_c_str(&self) -> &CStr {
        CStr::from_bytes_until_nul(&self.0).expect("`new` adds the NUL")
    }
}

/// [`system::call`], with the error of an image.
fn call<T: From<i8> + PartialEq>(call: impl FnMut() -> T) -> Result<T> {
    system::call(call).map_err(|Errno(number)| io::Error::from_raw_os_error(number).into())
}

//! The files behind images: replacing, writing and mapping them. An edited file is replaced likewise.

#[cfg(not(portable))]
mod attributes;
mod destination;
mod directory;
mod lock;
mod mapping;
mod output;
mod permissions;

pub use crate::base::signals::BlockedSignals;
pub use destination::Destination;
pub use directory::Directory;
pub use lock::Lock;
pub use mapping::Mapping;
pub use output::{start_writeback, write_at};
pub use permissions::Readers;

use super::{Error, Result};
use crate::base::memory::try_from_fn;
use crate::base::system::{self, PATH_MAX};
use core::ffi::CStr;
use core::ops::Deref;
use std::fs::File;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

/// Opens a file for reading, and gives its length.
pub fn open_regular_file(path: &Path) -> Result<(File, usize)> {
    let file = system::open(&CPath::new(path.as_os_str().as_bytes())?)?;
    let status = file.metadata()?;
    if !status.is_file() {
        return Err(Error::NotAFile);
    }
    Ok((file, isize::try_from(status.len()).map_err(|_| Error::TooLarge)? as usize))
}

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
}

impl Deref for CPath {
    type Target = CStr;

    fn deref(&self) -> &CStr {
        CStr::from_bytes_until_nul(&self.0).expect("`new` adds the NUL")
    }
}

//! An image that is mapped from its file.
#![allow(unsafe_code)]

use super::CPath;
use crate::base::system;
use crate::image::{Error, Image, Result};
use core::ffi::c_void;
use core::mem::MaybeUninit;
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

struct Mapping {
    start: *mut c_void,
    len: usize,
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: this is the whole of a mapping that nothing borrows from any more.
        unsafe { libc::munmap(self.start, self.len) };
    }
}

// SAFETY: the mapping is never written, and any thread may remove it.
unsafe impl Send for Mapping {}
// SAFETY: as above.
unsafe impl Sync for Mapping {}

/// An open image. It holds no file descriptor, and outlives the replacement of its file.
pub struct MappedImage {
    /// Borrows from the mapping, and is only lent for as long as `self` is. It is wrapped so that
    /// its references may dangle while the drop runs.
    image: MaybeUninit<Image<'static>>,
    _mapping: Mapping,
}

impl MappedImage {
    /// Maps the file at `path` and verifies its header, in constant time.
    ///
    /// # Safety
    /// Nobody writes to the file or truncates it while the image is open. Its bytes would change
    /// under a shared reference, or a read would fault. The file may be replaced or deleted.
    pub unsafe fn open(path: &Path) -> Result<Self> {
        let file = system::open(&CPath::new(path.as_os_str().as_bytes())?)?;
        let status = file.metadata()?;
        if !status.is_file() {
            return Err(Error::NotAFile);
        }
        let len = isize::try_from(status.len()).map_err(|_| Error::TooLarge)? as usize;
        if len == 0 {
            return Err(Error::Foreign);
        }
        let (anywhere, fd) = (core::ptr::null_mut(), file.as_raw_fd());
        // SAFETY: a mapping at an address of the system's choice disturbs no other.
        let map = |kind| match unsafe { libc::mmap(anywhere, len, libc::PROT_READ, kind, fd, 0) } {
            libc::MAP_FAILED => Err(Error::from(std::io::Error::last_os_error())),
            start => Ok(start),
        };
        let start = match map(libc::MAP_SHARED) {
            // FUSE with direct I/O has only private mappings.
            Err(Error::System(libc::ENODEV)) => map(libc::MAP_PRIVATE),
            other => other,
        }?;
        let mapping = Mapping { start, len };
        // SAFETY: the bytes are readable until `mapping` is dropped, and the caller vouches that
        // they do not change.
        let image = Image::new(unsafe { core::slice::from_raw_parts(start.cast(), len) })?;
        Ok(MappedImage { image: MaybeUninit::new(image), _mapping: mapping })
    }

    /// The image.
    #[inline(always)]
    pub fn image(&self) -> &Image<'_> {
        // SAFETY: `open` initialised it.
        unsafe { self.image.assume_init_ref() }
    }
}

//! An image that owns its bytes.
#![allow(unsafe_code)]

use super::{Error, Image, Result};
use crate::base::memory::{try_concat, try_from_fn};
use crate::base::system::{self, Errno};
use core::ffi::CStr;
use core::mem::MaybeUninit;
use std::borrow::Cow;
use std::io::{ErrorKind, Read};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

/// An image in memory, which no change to a file can reach.
pub struct OwnedImage {
    /// Borrows from the bytes, and is only lent for as long as `self` is. It is wrapped so that its
    /// references may dangle while the drop runs.
    image: MaybeUninit<Image<'static>>,
    _bytes: Cow<'static, [u8]>,
}

impl OwnedImage {
    /// Verifies the header, in constant time.
    pub fn new(bytes: Cow<'static, [u8]>) -> Result<Self> {
        // SAFETY: the bytes are static or on the heap, so they stay where they are when `bytes` moves.
        // Nothing touches `bytes` again until it is dropped with the image.
        let image =
            Image::new(unsafe { core::slice::from_raw_parts(bytes.as_ptr(), bytes.len()) })?;
        Ok(OwnedImage { image: MaybeUninit::new(image), _bytes: bytes })
    }

    /// Reads the file at `path`. `fs::read` would wait for a pipe, and can abort when memory is short.
    pub fn read(path: &Path) -> Result<Self> {
        let path = try_concat(&[path.as_os_str().as_bytes(), b"\0"])?;
        let path = CStr::from_bytes_with_nul(&path).map_err(|_| Error::InvalidArgument)?;
        let mut file = system::open(path).map_err(|Errno(number)| Error::System(number))?;
        let status = file.metadata()?;
        if !status.is_file() {
            return Err(Error::NotAFile);
        }
        let len = isize::try_from(status.len()).map_err(|_| Error::TooLarge)? as usize;
        let mut bytes = try_from_fn(len, |_| 0)?;
        file.read_exact(&mut bytes).map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEof => Error::Truncated,
            _ => error.into(),
        })?;
        OwnedImage::new(bytes.into())
    }

    /// The image.
    #[inline(always)]
    pub fn image(&self) -> &Image<'_> {
        // SAFETY: `new` initialised it.
        unsafe { self.image.assume_init_ref() }
    }
}

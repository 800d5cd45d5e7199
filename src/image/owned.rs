//! An image that owns its bytes.
#![allow(unsafe_code)]

use super::system::{Mapping, open_regular_file};
use super::{Error, Image, Result};
use crate::base::memory::try_from_fn;
use core::mem::MaybeUninit;
use std::borrow::Cow;
use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;

/// The largest image that [`OwnedImage::open`] reads.
const MAX_READ: usize = 16 << 20;

/// Bytes that stay where they are when this moves.
enum Bytes {
    Mapped(Mapping),
    InMemory(Cow<'static, [u8]>),
}

/// An open image. It holds no file descriptor, and outlives the replacement of its file.
pub struct OwnedImage {
    /// Borrows from the bytes, and is only lent for as long as `self` is. It is wrapped so that its
    /// references may dangle while the drop runs.
    image: MaybeUninit<Image<'static>>,
    _bytes: Bytes,
}

impl OwnedImage {
    /// Verifies the header, in constant time.
    ///
    /// # Safety
    /// The bytes do not change.
    unsafe fn of(bytes: Bytes) -> Result<Self> {
        let pointer = match &bytes {
            Bytes::Mapped(mapping) => mapping.bytes(),
            Bytes::InMemory(bytes) => &raw const **bytes,
        };
        // SAFETY: nothing touches `bytes` again until it is dropped with the image.
        let image = Image::new(unsafe { &*pointer })?;
        Ok(OwnedImage { image: MaybeUninit::new(image), _bytes: bytes })
    }

    /// The image that `bytes` hold.
    pub fn new(bytes: Cow<'static, [u8]>) -> Result<Self> {
        // SAFETY: they are the image's own, or static.
        unsafe { OwnedImage::of(Bytes::InMemory(bytes)) }
    }

    /// Reads the file at `path`, and verifies its checksums.
    pub fn read(path: &Path) -> Result<Self> {
        let (file, len) = open_regular_file(path)?;
        OwnedImage::read_file(&file, len)
    }

    /// Maps the file at `path`, in constant time.
    ///
    /// # Safety
    /// Nobody writes to the file or truncates it while the image is open. Its bytes would change
    /// under a shared reference, or a read would fault. The file may be replaced or deleted.
    pub unsafe fn map(path: &Path) -> Result<Self> {
        let (file, len) = open_regular_file(path)?;
        // SAFETY: the caller vouches for the file.
        unsafe { OwnedImage::map_file(&file, len) }
    }

    /// [`OwnedImage::read`] for a file of up to 16 MiB, and [`OwnedImage::map`] for a larger one.
    ///
    /// # Safety
    /// As for `map`, if the file is larger.
    pub unsafe fn open(path: &Path) -> Result<Self> {
        match open_regular_file(path)? {
            (file, len @ ..=MAX_READ) => OwnedImage::read_file(&file, len),
            // SAFETY: the caller vouches for the file.
            (file, len) => unsafe { OwnedImage::map_file(&file, len) },
        }
    }

    /// `fs::read` would wait for a pipe, and can abort when memory is short.
    fn read_file(mut file: &File, len: usize) -> Result<Self> {
        let mut bytes = try_from_fn(len, |_| 0)?;
        file.read_exact(&mut bytes).map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEof => Error::Truncated,
            _ => error.into(),
        })?;
        let owned = OwnedImage::new(bytes.into())?;
        owned.image().verify_checksums()?;
        Ok(owned)
    }

    /// # Safety
    /// As for [`OwnedImage::map`].
    unsafe fn map_file(file: &File, len: usize) -> Result<Self> {
        if len == 0 {
            return Err(Error::Foreign);
        }
        // SAFETY: the caller vouches for the file.
        unsafe { OwnedImage::of(Bytes::Mapped(Mapping::new(file, len)?)) }
    }

    /// The image.
    #[inline(always)]
    pub fn image(&self) -> &Image<'_> {
        // SAFETY: `of` initialised it.
        unsafe { self.image.assume_init_ref() }
    }
}

//! A file that is mapped for reading.
#![allow(unsafe_code)]

use crate::image::{Error, Result};
use core::ptr::{null_mut, slice_from_raw_parts};
use std::fs::File;
use std::os::fd::AsRawFd;

/// It holds no file descriptor, and outlives the replacement of its file.
pub struct Mapping(*const [u8]);

// SAFETY: the mapping is never written, and any thread may remove it.
unsafe impl Send for Mapping {}
// SAFETY: as above.
unsafe impl Sync for Mapping {}

impl Mapping {
    /// Maps the first `len` bytes of `file`. `len` is not 0.
    pub fn new(file: &File, len: usize) -> Result<Self> {
        let (anywhere, fd) = (null_mut(), file.as_raw_fd());
        // SAFETY: a mapping at an address of the system's choice disturbs no other.
        let map = |kind| match unsafe { libc::mmap(anywhere, len, libc::PROT_READ, kind, fd, 0) } {
            libc::MAP_FAILED => Err(Error::from(std::io::Error::last_os_error())),
            start => Ok(Mapping(slice_from_raw_parts(start.cast(), len))),
        };
        match map(libc::MAP_SHARED) {
            // FUSE with direct I/O has only private mappings.
            Err(Error::System(libc::ENODEV)) => map(libc::MAP_PRIVATE),
            other => other,
        }
    }

    /// The bytes, which change with the file, and fault if that is truncated.
    pub fn bytes(&self) -> *const [u8] {
        self.0
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: this is the whole of a mapping, which has lent nothing.
        unsafe { libc::munmap(self.0.cast_mut().cast(), self.0.len()) };
    }
}

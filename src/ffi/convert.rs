//! C strings and buffers.

use crate::base::prefetch::{LINE, prefetch};
use crate::model::key::MAX_VALUE_SIZE;
use crate::model::{Error, Result};
use core::ffi::{CStr, c_char, c_void};
use core::marker::PhantomData;
use core::ptr::{self, NonNull};

/// A `&'a CStr` in the one word that C passes: a string that nothing changes or frees during `'a`. An export
/// that may change or free a Key takes a [`Str`](super::arguments::Str) instead.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Text<'a>(NonNull<c_char>, PhantomData<&'a CStr>);

impl<'a> Text<'a> {
    /// # Safety
    /// `text` is null, or a C string that stays as it is during `'a`.
    #[inline(always)]
    pub unsafe fn from_ptr(text: *const c_char) -> Option<Self> {
        Some(Text(NonNull::new(text.cast_mut())?, PhantomData))
    }

    #[inline(always)]
    fn as_c_str(self) -> &'a CStr {
        // SAFETY: C passed it as a string.
        unsafe { CStr::from_ptr(self.0.as_ptr()) }
    }

    /// Starts loading what follows the first cache line: the rest of the text, and often the caller's
    /// next ones, as they lie in its buffer or were allocated in turn.
    #[inline(always)]
    pub fn prefetch_onward(self) {
        (1..=4).for_each(|line| prefetch(self.0.as_ptr().wrapping_add(line * LINE)));
    }

    #[inline(always)]
    pub fn bytes(self) -> &'a [u8] {
        self.as_c_str().to_bytes()
    }

    #[inline(always)]
    pub fn with_nul(self) -> &'a [u8] {
        self.as_c_str().to_bytes_with_nul()
    }
}

/// The value at `bytes`; empty if that is null.
///
/// # Safety
/// `bytes` is null or has `size` readable bytes, unless that is beyond the limit for values.
pub unsafe fn value<'a>(bytes: *const c_void, size: usize) -> Result<&'a [u8]> {
    match (bytes.is_null(), size) {
        (true, _) => Ok(&[]),
        (false, ..=MAX_VALUE_SIZE) => {
            // SAFETY: the caller vouches for the bytes.
            Ok(unsafe { core::slice::from_raw_parts(bytes.cast(), size) })
        }
        _ => Err(Error::TooLarge),
    }
}

/// A caller's buffer. It may overlap what is copied into it.
pub struct Buffer {
    start: NonNull<u8>,
    size: usize,
}

impl Buffer {
    /// # Safety
    /// `start` is null or has `size` writable bytes, unless that is beyond `SSIZE_MAX`.
    pub unsafe fn new(start: *mut c_void, size: usize) -> Result<Self> {
        let start =
            NonNull::new(start.cast()).filter(|_| (1..=isize::MAX as usize).contains(&size));
        Ok(Buffer { start: start.ok_or(Error::Invalid)?, size })
    }

    /// Copies `bytes` if they fit, and returns their number.
    ///
    /// # Safety
    /// `bytes` are readable. They are no reference, since the copy may overwrite them.
    pub unsafe fn put(&mut self, bytes: *const [u8]) -> Result<isize> {
        self.require(bytes.len())?;
        // SAFETY: they are readable, and fit.
        unsafe { ptr::copy(bytes.cast(), self.start.as_ptr(), bytes.len()) };
        Ok(bytes.len() as isize)
    }

    /// Fails unless `size` bytes fit.
    pub fn require(&self, size: usize) -> Result<()> {
        if size <= self.size { Ok(()) } else { Err(Error::Invalid) }
    }

    /// Fills the buffer with zeros from the offset `from` on.
    pub fn zero_from(&mut self, from: usize) {
        let from = from.min(self.size);
        // SAFETY: that is the rest of the buffer.
        unsafe { self.start.add(from).write_bytes(0, self.size - from) };
    }
}

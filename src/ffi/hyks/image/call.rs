//! What the exports share: taking their arguments, and turning their outcome into a status.

use super::error::{HYKS_IMAGE_ERROR_INTERNAL, code};
use crate::base::memory::try_box;
use crate::ffi::convert::Text;
use crate::ffi::guard::{guard, uncancelled};
use crate::image::{Error, Result};
use core::ffi::c_int;
use core::mem::MaybeUninit;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

/// Runs the body of an export.
#[inline(always)]
pub fn status(body: impl FnOnce() -> Result<c_int>) -> c_int {
    guard(HYKS_IMAGE_ERROR_INTERNAL, || Ok(body().unwrap_or_else(code)))
}

/// Runs the body of an export that makes system calls.
pub fn file_status(body: impl FnOnce() -> Result<c_int>) -> c_int {
    status(|| uncancelled(body))
}

/// A pointer argument that may not be NULL.
#[inline(always)]
pub fn given<T>(argument: Option<T>) -> Result<T> {
    argument.ok_or(Error::InvalidArgument)
}

/// A string argument that may not be NULL.
#[inline(always)]
pub fn string(text: Option<Text<'_>>) -> Result<&[u8]> {
    given(text).map(Text::bytes)
}

/// A path that may not be NULL.
pub fn path_of(text: Option<Text<'_>>) -> Result<&Path> {
    Ok(Path::new(OsStr::from_bytes(string(text)?)))
}

/// Stores the handle that `make` gives in `out`, or NULL if it fails.
pub fn hand_out<T>(
    out: Option<&mut MaybeUninit<*mut T>>,
    make: impl FnOnce() -> Result<T>,
) -> c_int {
    file_status(|| {
        let out = given(out)?.write(core::ptr::null_mut());
        *out = Box::into_raw(try_box(make()?)?);
        Ok(0)
    })
}

//! The error codes.

use crate::base::system::Errno;
use crate::image::Error;
use core::ffi::{c_char, c_int};

/// A pointer is NULL that may not be, or a number makes no sense. All errors of the `hyks_image_*`
/// functions are negative, and later releases may add more.
pub const HYKS_IMAGE_ERROR_ARGUMENT: c_int = -1;
/// A name is not a valid key name.
pub const HYKS_IMAGE_ERROR_NAME: c_int = -2;
/// One of the `HYKS_MAX_*` limits was passed, or the image is too large for the address space.
pub const HYKS_IMAGE_ERROR_LIMIT: c_int = -3;
/// An allocation failed.
pub const HYKS_IMAGE_ERROR_MEMORY: c_int = -4;
/// A system call failed, and `errno` says why: `ENOENT` for a missing file, `ENOSPC` for a full disk.
pub const HYKS_IMAGE_ERROR_SYSTEM: c_int = -5;
/// The path leads to a directory, a device or a pipe, or for writing to a file with no name.
pub const HYKS_IMAGE_ERROR_NOT_A_FILE: c_int = -6;
/// The file is no image.
pub const HYKS_IMAGE_ERROR_FOREIGN: c_int = -7;
/// The image has a later version of the format than this release reads.
pub const HYKS_IMAGE_ERROR_NEWER: c_int = -8;
/// The image is shorter than it was written.
pub const HYKS_IMAGE_ERROR_TRUNCATED: c_int = -9;
/// The image's bytes are not those that were written.
pub const HYKS_IMAGE_ERROR_DAMAGED: c_int = -10;
/// A bug in hyks.
pub const HYKS_IMAGE_ERROR_INTERNAL: c_int = -11;

/// The error for `error`. That of a system call goes to `errno`.
pub(in crate::ffi) fn code(error: Error) -> c_int {
    match error {
        Error::InvalidArgument => HYKS_IMAGE_ERROR_ARGUMENT,
        Error::InvalidName => HYKS_IMAGE_ERROR_NAME,
        Error::TooLarge => HYKS_IMAGE_ERROR_LIMIT,
        Error::OutOfMemory => HYKS_IMAGE_ERROR_MEMORY,
        Error::System(errno) => {
            Errno(errno).set();
            HYKS_IMAGE_ERROR_SYSTEM
        }
        Error::NotAFile => HYKS_IMAGE_ERROR_NOT_A_FILE,
        Error::Foreign => HYKS_IMAGE_ERROR_FOREIGN,
        Error::Newer => HYKS_IMAGE_ERROR_NEWER,
        Error::Truncated => HYKS_IMAGE_ERROR_TRUNCATED,
        Error::Damaged => HYKS_IMAGE_ERROR_DAMAGED,
    }
}

/// Returns a static English sentence, without a full stop, for one of `HYKS_IMAGE_ERROR_*`. For
/// `HYKS_IMAGE_ERROR_SYSTEM`, `strerror(errno)` says more.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_image_strerror(error: c_int) -> *const c_char {
    let error = match error {
        HYKS_IMAGE_ERROR_ARGUMENT => Error::InvalidArgument,
        HYKS_IMAGE_ERROR_NAME => Error::InvalidName,
        HYKS_IMAGE_ERROR_LIMIT => Error::TooLarge,
        HYKS_IMAGE_ERROR_MEMORY => Error::OutOfMemory,
        HYKS_IMAGE_ERROR_SYSTEM => Error::System(0),
        HYKS_IMAGE_ERROR_NOT_A_FILE => Error::NotAFile,
        HYKS_IMAGE_ERROR_FOREIGN => Error::Foreign,
        HYKS_IMAGE_ERROR_NEWER => Error::Newer,
        HYKS_IMAGE_ERROR_TRUNCATED => Error::Truncated,
        HYKS_IMAGE_ERROR_DAMAGED => Error::Damaged,
        HYKS_IMAGE_ERROR_INTERNAL => return c"internal error".as_ptr(),
        0.. => return c"no error".as_ptr(),
        _ => return c"unknown error".as_ptr(),
    };
    error.message().as_ptr()
}

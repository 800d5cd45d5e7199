//! The error codes.
#![allow(dead_code, reason = "the header needs those too that only images give")]

use crate::base::system::Errno;
use crate::config::Error;
use crate::ffi::hyks::image::error::{self as image, hyks_image_strerror};
use core::ffi::{c_char, c_int};

/// A pointer is NULL that may not be, an argument makes no sense, or a call comes too late. All errors
/// are negative, and later releases may add more. Each `HYKS_IMAGE_ERROR_X` of hyks.h has the value of
/// `HYKS_ERROR_X`.
pub const HYKS_ERROR_ARGUMENT: c_int = -1;
/// The name of a Key is not valid.
pub const HYKS_ERROR_NAME: c_int = -2;
/// One of the `HYKS_CONFIG_MAX_*` limits was passed.
pub const HYKS_ERROR_LIMIT: c_int = -3;
/// An allocation failed.
pub const HYKS_ERROR_MEMORY: c_int = -4;
/// A system call failed, and `errno` says why: `ENOENT` for a missing file.
pub const HYKS_ERROR_SYSTEM: c_int = -5;
/// The path leads to a directory, a device or a pipe with no writer.
pub const HYKS_ERROR_NOT_A_FILE: c_int = -6;
/// The file was to be an image, and is none.
pub const HYKS_ERROR_FOREIGN: c_int = -7;
/// The image has a later version of the format than this release reads.
pub const HYKS_ERROR_NEWER: c_int = -8;
/// The image is shorter than it was written.
pub const HYKS_ERROR_TRUNCATED: c_int = -9;
/// The image's bytes are not those that were written.
pub const HYKS_ERROR_DAMAGED: c_int = -10;
/// A bug in hyks.
pub const HYKS_ERROR_INTERNAL: c_int = -11;
/// A line breaks its format's rules.
pub const HYKS_ERROR_SYNTAX: c_int = -12;
/// A value is missing, unexpected, out of range or of the wrong type.
pub const HYKS_ERROR_VALUE: c_int = -13;

/// The code for `error`. That of a system call goes to `errno`.
pub(super) fn code(error: Error) -> c_int {
    match error {
        Error::Argument(_) => HYKS_ERROR_ARGUMENT,
        Error::Limit(_) => HYKS_ERROR_LIMIT,
        Error::OutOfMemory => HYKS_ERROR_MEMORY,
        Error::System(errno) => {
            errno.set();
            HYKS_ERROR_SYSTEM
        }
        Error::Unsupported(_) => code(Error::System(Errno(libc::ENOSYS))),
        Error::NotAFile(_) => HYKS_ERROR_NOT_A_FILE,
        Error::Image(error) => image::code(error),
        Error::Syntax | Error::Empty(_) => HYKS_ERROR_SYNTAX,
        Error::Value => HYKS_ERROR_VALUE,
    }
}

/// Returns a static English sentence, without a full stop, for one of `HYKS_ERROR_*`. After a load,
/// `hyks_config_message` says more.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_strerror(error: c_int) -> *const c_char {
    match error {
        HYKS_ERROR_SYNTAX => c"a line breaks its format's rules".as_ptr(),
        HYKS_ERROR_VALUE => c"a value is missing, unexpected or invalid".as_ptr(),
        _ => hyks_image_strerror(error),
    }
}

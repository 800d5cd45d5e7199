//! The search alone. The comments in these files become `include/hyks_index.h`.
//!
//! These exports need no panic guard: the link proof covers them.

#[cfg(any(feature = "c-api", not(feature = "std")))]
mod array;
#[cfg(any(feature = "c-api", not(feature = "std")))]
mod handle;
#[cfg(any(feature = "c-api", not(feature = "std")))]
mod index;
#[cfg(any(feature = "c-api", not(feature = "std")))]
mod list;
#[cfg(any(feature = "c-api", not(feature = "std")))]
mod search;

use core::ffi::{CStr, c_char};

/// The bytes of a name, unless it is null or its length is impossible.
///
/// # Safety
/// `name` is null, or a C string if `len` is `HYKS_Z`, or else has `len` readable bytes.
#[inline(always)]
pub(super) unsafe fn name_bytes<'a>(name: *const c_char, len: usize) -> Option<&'a [u8]> {
    if name.is_null() {
        None
    } else if len == usize::MAX {
        // SAFETY: the caller vouches for the string.
        Some(unsafe { CStr::from_ptr(name) }.to_bytes())
    } else {
        // SAFETY: the caller vouches for the bytes.
        (len <= isize::MAX as usize)
            .then(|| unsafe { core::slice::from_raw_parts(name.cast(), len) })
    }
}

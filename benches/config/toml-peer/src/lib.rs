//! The `toml` crate as a C library.

use std::ffi::{CStr, c_char};

/// Reads the file at `path` into a table, frees that, and returns how many keys it had at the top.
///
/// # Safety
/// `path` is a string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toml_peer_load(path: *const c_char) -> usize {
    // SAFETY: the caller vouches for it.
    let path = unsafe { CStr::from_ptr(path) }.to_string_lossy();
    let table = std::fs::read_to_string(&*path).ok().and_then(|it| it.parse::<toml::Table>().ok());
    table.map_or(0, |table| table.len())
}

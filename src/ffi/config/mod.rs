//! Configs and snapshots. The comments in these files become `include/hyks_config.h`, but for
//! `keyset.rs`, which is in `hyks.h`.
#![allow(non_camel_case_types, reason = "the types have their C names")]

mod bind;
mod constants;
mod error;
mod handle;
mod keyset;
mod layers;
mod load;
mod node;
mod snapshot;
mod structure;

use super::convert::Text;
use core::ffi::c_char;

/// # Safety
/// `text` is null or a C string.
#[inline(always)]
unsafe fn optional<'a>(text: *const c_char) -> Option<&'a [u8]> {
    // SAFETY: the caller vouches for it.
    unsafe { Text::from_ptr(text) }.map(Text::bytes)
}

//! The `hyks_image_*` functions.
#![allow(non_camel_case_types, reason = "the types have their C names")]

#[cfg(feature = "c-api")]
mod call;
pub(in crate::ffi) mod error;
#[cfg(feature = "c-api")]
mod read;
#[cfg(feature = "c-api")]
mod write;

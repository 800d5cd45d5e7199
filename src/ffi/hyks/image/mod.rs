//! The `hyks_image_*` functions.
#![allow(non_camel_case_types, reason = "the types have their C names")]

mod call;
pub(in crate::ffi) mod error;
mod read;
mod write;

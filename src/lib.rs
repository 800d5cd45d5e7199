//! Sorted configuration keys at hash-map speed, behind Elektra's Key/KeySet C API.
//!
//! The product is the C API: see the headers in `include/`. The Rust modules are public for the
//! project's own tests and benchmarks, and may change in any release.
//!
//! Each layer uses only those below it:
//!
//! | Layer | Job |
//! |---|---|
//! | `ffi` | Pointers, variadic arguments, error values, the panic guard |
//! | `image` | Frozen images: their format, reader and builder |
//! | `model` | Names, Keys and KeySets |
//! | [`embed`] | Beside `model`: the search alone, over a host's own structures |
//! | [`search`] | Policy, predictor and hooks, over any sorted names |
//! | [`engine`] | Binary search, the OPMPHM, CEFS, dynamic perfect hashing and Cuckoo-PTHash |
//! | [`base`] | Hashing, fallible allocation, vector code |
//!
//! The lowest four build without `std` and cannot panic, which the `link-proof` feature proves.

#![cfg_attr(not(any(feature = "full", test)), no_std)]

extern crate alloc;

pub mod base;
pub mod embed;
pub mod engine;
pub mod ffi;
#[cfg(feature = "full")]
pub mod image;
#[cfg(feature = "full")]
pub mod model;
pub mod search;

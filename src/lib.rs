//! Sorted configuration keys at hash-map speed, behind Elektra's Key/KeySet C API.
//!
//! The product is the C API: see the headers in `include/`. There is no Rust API.
//!
//! Each layer uses only those below it:
//!
//! | Layer | Job |
//! |---|---|
//! | `ffi` | Pointers, variadic arguments, error values, the panic guard |
//! | `config` | Layers, snapshots, fields and watching |
//! | `text` | One reader for each file format |
//! | `image` | Frozen images: their format, reader and builder |
//! | `model` | Names, Keys and KeySets |
//! | `embed` | Beside `model`: the search alone, over a host's own structures |
//! | `search` | Policy, predictor and hooks, over any sorted names |
//! | `engine` | Binary search, the OPMPHM, CEFS, dynamic perfect hashing and Cuckoo-PTHash |
//! | `base` | Hashing, fallible allocation, vector code |
//!
//! The lowest four build without `std` and cannot panic, which the `link-proof` feature proves.

#![cfg_attr(not(any(feature = "full", test)), no_std)]
// The lower layers hold things that only the upper ones use.
#![cfg_attr(not(feature = "full"), allow(dead_code, unused_imports))]

extern crate alloc;

mod base;
#[cfg(feature = "full")]
mod config;
mod embed;
mod engine;
mod ffi;
#[cfg(feature = "full")]
mod image;
#[cfg(feature = "full")]
mod model;
mod search;
#[cfg(feature = "full")]
mod text;

#[cfg(feature = "full")]
#[doc(hidden)]
pub mod internal;

//! Layered configuration that reloads safely under threads, and frozen images of large sets of keys.
//!
//! A [`Config`] is a stack of files, text, environment variables and overrides. A load gives a
//! [`Snapshot`], which never changes, and whose settings are a tree of [`Node`]s. An [`Image`] is a set
//! of keys that the `hyks freeze` command wrote, and is searched with no parsing.
//!
//! ```
//! use std::time::Duration;
//!
//! let mut config = hyks::Config::new('.')?;
//! config.add_text("defaults.toml", "server = { port = 80, timeout = '1min' }", None)?;
//! config.add_optional_file("site.toml", None)?;
//! config.set("server.port", "8080")?;
//!
//! let snapshot = config.load()?;
//! assert_eq!(snapshot.root().get::<u16>("server.port")?, Some(8080));
//! assert_eq!(snapshot.root().get("server.timeout")?, Some(Duration::from_secs(60)));
//! # Ok::<(), hyks::Error>(())
//! ```
//!
//! Names and values need not be UTF-8, so they are [`OsStr`](std::ffi::OsStr)s. Nothing here prints or
//! starts a thread, and a failed allocation is an [`Error`] like any other.
//!
//! # Features
//!
//! | Feature | Gives |
//! |---|---|
//! | `full` | The Rust API |
//! | `yaml` | `full`, and YAML through the crate `libyaml-rs`. That parser aborts when memory is short |
//! | `system-yaml` | `full`, and YAML through the system's libyaml, which does not. It wins over `yaml` |
//! | `c-api`, the default | `full`, and the functions of the C headers. It needs a C compiler |
//!
//! A Rust program asks for `default-features = false, features = ["full"]`. With no feature, the
//! crate is the small C library of `hyks_index.h`, which a Rust program cannot link.

#![cfg_attr(not(any(feature = "full", test)), no_std)]
// The lower layers hold things that only the full C API uses.
#![cfg_attr(not(feature = "c-api"), allow(dead_code, unused_imports))]
// The tree has a few methods that only the reader of YAML calls.
#![cfg_attr(
    all(feature = "c-api", not(any(feature = "yaml", feature = "system-yaml"))),
    allow(dead_code)
)]
// What `internal` exports is hidden, and may link to what is private.
#![allow(rustdoc::private_intra_doc_links)]

extern crate alloc;

#[cfg(feature = "full")]
#[warn(rustdoc::private_intra_doc_links)]
mod api;
mod base;
#[cfg(feature = "full")]
mod config;
#[cfg(any(feature = "c-api", not(feature = "full")))]
mod embed;
mod engine;
// The samples in its comments are C, for the generated headers.
#[cfg(all(any(feature = "c-api", not(feature = "full")), not(doctest)))]
mod ffi;
#[cfg(feature = "full")]
mod image;
#[cfg(feature = "full")]
mod model;
mod search;
#[cfg(feature = "full")]
mod text;

#[cfg(feature = "full")]
pub use api::*;

#[cfg(feature = "full")]
#[doc(hidden)]
pub mod internal;

#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
mod manual {}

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
//! | `std`, the default | The Rust API. It compiles no C, and puts no C symbol into your program |
//! | `serde` | `Config::load_as` and `Node::deserialize`, which read settings into your own types |
//! | `yaml` | YAML through the crate `libyaml-rs`. That parser aborts when memory is short |
//! | `system-yaml` | YAML through the system's libyaml, which does not. It wins over `yaml` |
//! | `detect-yaml` | Without either of those, `system-yaml` if the C compiler finds libyaml |
//! | `full` | All that needs no C: `std`, `serde` and `yaml` |
//! | `c-config` | The C functions of `hyks_config.h`. It needs a C compiler |
//! | `c-api` | Those of all the headers |
//!
//! Each includes `std`. With no feature, the crate is the small C library of `hyks_index.h`, which a
//! Rust program cannot link.

#![cfg_attr(not(any(feature = "std", test)), no_std)]
// The lower layers hold things that only the full C API uses.
#![cfg_attr(not(feature = "c-api"), allow(dead_code, unused_imports))]
// The tree has a few methods that only the reader of YAML calls.
#![cfg_attr(all(feature = "c-api", not(yaml)), allow(dead_code))]
// What `internal` exports is hidden, and may link to what is private.
#![allow(rustdoc::private_intra_doc_links)]

extern crate alloc;

#[cfg(feature = "std")]
#[warn(rustdoc::private_intra_doc_links)]
mod api;
mod base;
#[cfg(feature = "std")]
mod config;
#[cfg(any(feature = "c-api", not(feature = "std")))]
mod embed;
mod engine;
// The samples in its comments are C, for the generated headers.
#[cfg(all(any(feature = "c-config", not(feature = "std")), not(doctest)))]
mod ffi;
#[cfg(feature = "std")]
mod image;
#[cfg(feature = "std")]
mod model;
mod search;
#[cfg(feature = "std")]
mod text;

#[cfg(feature = "std")]
pub use api::*;

#[cfg(feature = "std")]
#[doc(hidden)]
pub mod internal;

#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
mod manual {}

//! The Rust API. Like the C layer beside it, it converts arguments and errors and decides nothing.
//!
//! All that is public here is promised for good. The types below it stay free to change, and keep
//! what only C and the command need: fields, terminators, Keys and hooks.

mod config;
mod error;
mod image;
mod node;
mod snapshot;
mod value;

pub use config::{Config, Format};
pub use error::{Error, ErrorKind, Result};
pub use image::{Entries, Entry, Image};
pub use node::{Node, Origin};
pub use snapshot::Snapshot;
pub use value::{FromValue, Size};

//! The Rust API. Like the C layer beside it, it converts arguments and errors and decides nothing.
//!
//! All that is public here is promised for good. The types below it stay free to change, and keep
//! what only C needs: fields, terminators and Keys.

mod config;
mod error;
mod format;
mod image;
mod image_writer;
mod node;
#[cfg(feature = "serde")]
mod serde;
mod snapshot;
mod value;

pub use crate::text::Format;
pub use config::{Config, Places};
pub use error::{Error, ErrorKind, Result};
pub use image::{Entries, Entry, Image};
pub use image_writer::{ImageOptions, ImageWriter, Preset, Progress};
pub use node::{Kind, Node, Origin};
pub use snapshot::Snapshot;
pub use value::{FromValue, Size};

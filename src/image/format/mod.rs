//! The bytes of an image, as `docs/image-format.md` specifies them. Every later release reads what
//! this one writes, so a change here needs a new [`VERSION`].

pub mod hash;
mod header;
mod metadata;
pub mod record;
mod table;

pub use header::{HEADER_SIZE, Header, Section, Sizes, VERSION};
pub use metadata::{Metadata, MetadataDraft};
pub use record::{OwnedRecord, Record, Value};
pub use table::{Layout, ORDER_STRIDE};

use super::{Error, Result};
use crate::base::scan;

/// `text`, unless it has a NUL. No name has one, and comparisons would take it for the end.
#[inline(always)]
pub fn refuse_nul(text: &[u8]) -> Result<&[u8]> {
    if scan::has_nul(text) { Err(Error::InvalidName) } else { Ok(text) }
}

/// The `N` bytes at `offset`, if they are all there.
#[inline(always)]
fn bytes_at<const N: usize>(bytes: &[u8], offset: usize) -> Option<[u8; N]> {
    bytes.get(offset..offset.checked_add(N)?)?.try_into().ok()
}

#[inline(always)]
fn u32_at(bytes: &[u8], offset: usize) -> Option<usize> {
    Some(u32::from_le_bytes(bytes_at(bytes, offset)?) as usize)
}

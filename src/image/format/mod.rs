//! The bytes of an image, as `docs/image-format.md` specifies them. Every later release reads what
//! this one writes, so a change here needs a new [`VERSION`].

pub mod hash;
mod header;
mod metadata;
pub mod record;
mod table;

pub use header::{HEADER_SIZE, Header, Section, Sizes, VERSION};
pub use metadata::{Metadata, MetadataDraft};
pub use record::{Record, Value};
pub use table::{Layout, ORDER_STRIDE};

/// The `N` bytes at `offset`, if they are all there.
#[inline(always)]
fn bytes_at<const N: usize>(bytes: &[u8], offset: usize) -> Option<[u8; N]> {
    bytes.get(offset..offset.checked_add(N)?)?.try_into().ok()
}

#[inline(always)]
fn u32_at(bytes: &[u8], offset: usize) -> Option<usize> {
    Some(u32::from_le_bytes(bytes_at(bytes, offset)?) as usize)
}

//! Reading an image. Only the header is verified beforehand, so every offset and size is checked
//! where it is used, and every loop advances through the file or counts its steps.

mod check;
mod get;
mod load;
mod subtree;

pub use subtree::{Records, Subtree};

use super::format::{HEADER_SIZE, Header, Layout, Sizes};
use super::{Error, Result};
use crate::engine::pthash::Function;

/// An image in memory. Nothing in it ever changes, so threads may share it.
#[derive(Clone, Copy)]
pub struct Image<'a> {
    header: Header,
    layout: Layout,
    function: Function<'a>,
    records: &'a [u8],
    /// The tables reach to the end of the file, so that their last words can be read as any other.
    order: &'a [u8],
    slots: &'a [u8],
    /// All that follows the header.
    body: &'a [u8],
}

impl<'a> Image<'a> {
    /// The image that `file` holds, in constant time.
    pub fn new(file: &'a [u8]) -> Result<Self> {
        let (header, layout) = Header::read(file)?;
        // They add up to the size of `file`.
        let sizes = header.sections.map(|section| section.size as usize);
        let body = &file[HEADER_SIZE..];
        let (records, order) = body.split_at(sizes[0]);
        let slots = &order[sizes[1]..];
        let function = Function::open(&slots[sizes[2]..])
            .filter(|function| function.shape().keys() == header.keys)
            .ok_or(Error::Damaged)?;
        Ok(Image { header, layout, function, records, order, slots, body })
    }

    /// What the image holds.
    pub fn sizes(&self) -> Sizes {
        self.header.sizes(self.function.shape().preset())
    }
}

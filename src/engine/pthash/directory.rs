//! The directory, which has a record for each partition and follows the last of them.

use super::shape::TRAILER_SIZE;
use super::{Partition, Preset, Shape};
use crate::base::memory::{fill, try_with_capacity};
use crate::engine::BuildError;

/// The first eight bytes of a record.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    /// The number of keys in earlier partitions.
    pub first: u32,
    pub len: u16,
    pub salt: u16,
}

impl Entry {
    #[inline(always)]
    pub fn from_bytes([a, b, c, d, e, f, g, h]: [u8; 8]) -> Self {
        Entry {
            first: u32::from_le_bytes([a, b, c, d]),
            len: u16::from_le_bytes([e, f]),
            salt: u16::from_le_bytes([g, h]),
        }
    }

    fn to_bytes(self) -> [u8; 8] {
        (u64::from(self.first) | u64::from(self.len) << 32 | u64::from(self.salt) << 48)
            .to_le_bytes()
    }
}

/// The second eight bytes, which only the compact preset has.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    /// Where the partition starts in the section.
    pub offset: u64,
    /// The number of places where a window of its ribbon can start.
    pub starts: u16,
}

impl Extent {
    #[inline(always)]
    pub fn from_word(word: u64) -> Self {
        Extent { offset: word >> 16, starts: word as u16 }
    }

    fn to_bytes(self) -> [u8; 8] {
        (self.offset << 16 | u64::from(self.starts)).to_le_bytes()
    }
}

/// The bytes in the directory of `shape`, if this machine can address them.
pub(super) fn size(shape: &Shape) -> Option<usize> {
    let record = match shape.preset() {
        Preset::Compact => 16,
        Preset::Fast => 8,
    };
    usize::try_from(shape.partitions()).ok()?.checked_mul(record)
}

/// Collects the records while the partitions themselves are written out.
pub struct Directory {
    shape: Shape,
    bytes: Vec<u8>,
    keys: u32,
    offset: u64,
}

impl Directory {
    /// Allocates all the room that the directory will need.
    pub fn new(shape: &Shape) -> Result<Self, BuildError> {
        let bytes = try_with_capacity(size(shape).ok_or(BuildError::TooLarge)? + TRAILER_SIZE)?;
        Ok(Directory { shape: *shape, bytes, keys: 0, offset: 0 })
    }

    /// Records the next partition, and returns the index that its slot 0 stands for.
    pub fn push(&mut self, partition: &Partition) -> u32 {
        let len = partition.slots().len() as u16;
        let entry = Entry { first: self.keys, len, salt: partition.salt };
        fill(&mut self.bytes, entry.to_bytes().into_iter());
        if self.shape.preset() == Preset::Compact {
            let extent = Extent { offset: self.offset, starts: partition.starts };
            fill(&mut self.bytes, extent.to_bytes().into_iter());
        }
        self.keys += u32::from(len);
        self.offset += partition.bytes().len() as u64;
        entry.first
    }

    /// The directory and the trailer, once every partition has been pushed.
    pub fn finish(mut self) -> Vec<u8> {
        debug_assert_eq!(Some(self.bytes.len()), size(&self.shape));
        debug_assert_eq!(self.keys, self.shape.keys());
        fill(&mut self.bytes, self.shape.to_trailer().into_iter());
        self.bytes
    }
}

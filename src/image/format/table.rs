//! The two tables of offsets: the order table, and the slots.

use super::bytes_at;

/// The order table has the offset of every so many records. A search scans the rest.
pub const ORDER_STRIDE: u64 = 16;

/// The fewest bits of its name's hash that a slot holds. They keep most misses from the records.
const MIN_FINGERPRINT_BITS: u32 = 4;

/// The shape of a table's words: an offset in the low bits, and a fingerprint in the others.
#[derive(Clone, Copy)]
pub struct Layout {
    width: usize,
    offset_mask: u64,
    fingerprint_mask: u64,
}

impl Layout {
    /// The narrowest for records of `size` bytes in all. `None` from 2^60 up.
    pub fn for_records(size: u64) -> Option<Self> {
        let offset_bits = u64::BITS - size.leading_zeros();
        let width = (offset_bits + MIN_FINGERPRINT_BITS).div_ceil(8);
        let word_mask = u64::MAX >> u64::BITS.checked_sub(8 * width)?;
        let offset_mask = (1 << offset_bits) - 1;
        Some(Layout {
            width: width as usize,
            offset_mask,
            fingerprint_mask: word_mask ^ offset_mask,
        })
    }

    /// The bytes in a word.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The bytes that the order table and the slots take for so many `keys`.
    pub fn table_sizes(&self, keys: u32) -> [u64; 2] {
        [u64::from(keys).div_ceil(ORDER_STRIDE), keys.into()].map(|words| words * self.width as u64)
    }

    /// The slot of the record at `offset`, whose name has `hash`.
    pub fn slot(&self, offset: u64, hash: u128) -> u64 {
        offset | hash as u64 & self.fingerprint_mask
    }

    /// The word at `index`, with the bytes after it above it. At least 7 bytes follow `table`'s
    /// last word.
    #[inline(always)]
    pub fn word(&self, table: &[u8], index: usize) -> Option<u64> {
        bytes_at(table, index.wrapping_mul(self.width)).map(u64::from_le_bytes)
    }

    /// The offset in `word`.
    #[inline(always)]
    pub fn offset(&self, word: u64) -> usize {
        (word & self.offset_mask) as usize
    }

    /// Whether `slot` has the fingerprint of `hash`.
    #[inline(always)]
    pub fn matches(&self, slot: u64, hash: u128) -> bool {
        (slot ^ hash as u64) & self.fingerprint_mask == 0
    }
}

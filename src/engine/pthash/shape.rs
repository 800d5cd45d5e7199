//! The presets, and the sizes that all partitions of a function share.

use super::mapping::scale;
use crate::engine::BuildError;

/// The most keys that one function takes.
pub const MAX_KEYS: u64 = u32::MAX as u64;

pub(super) const TRAILER_SIZE: usize = 16;

/// The trade between size and speed. The numbers are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Preset {
    /// About 2.1 bits per key.
    Compact = 1,
    /// About 5.4 bits per key. A query reads one word of them, and the build is quicker.
    Fast = 2,
}

/// How a function splits its keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    preset: Preset,
    keys: u32,
    partitions: u32,
    /// In each partition, whatever number of keys falls into it.
    buckets: u16,
}

impl Shape {
    /// The shape for `keys` distinct hashes.
    pub fn new(preset: Preset, keys: u64) -> Result<Self, BuildError> {
        let keys = u32::try_from(keys).map_err(|_| BuildError::TooLarge)?;
        // The mean keys per partition and per bucket. The last key of a partition needs a seed of
        // about half the partition's size, which must fit the 11 bits of the fast preset.
        let (partition, bucket) = match preset {
            Preset::Compact => (8192, 11),
            Preset::Fast => (1024, 3),
        };
        let partitions = keys.div_ceil(partition).max(1);
        let buckets = (keys / partitions / bucket + 1) as u16;
        Ok(Shape { preset, keys, partitions, buckets })
    }

    /// The preset.
    #[inline(always)]
    pub fn preset(&self) -> Preset {
        self.preset
    }

    /// The number of keys in all partitions.
    pub fn keys(&self) -> u32 {
        self.keys
    }

    /// The number of partitions, which is at least 1.
    #[inline(always)]
    pub fn partitions(&self) -> u32 {
        self.partitions
    }

    #[inline(always)]
    pub(super) fn buckets(&self) -> u16 {
        self.buckets
    }

    /// The partition of `hash`. Ascending hashes come partition by partition.
    #[inline(always)]
    pub fn partition_of(&self, hash: u128) -> u32 {
        scale((hash >> 64) as u64, self.partitions.into()) as u32
    }

    /// How far into its partition's range `hash` lies, as a fraction of 2^64.
    #[inline(always)]
    pub(super) fn fraction_of(&self, hash: u128) -> u64 {
        ((hash >> 64) as u64).wrapping_mul(self.partitions.into())
    }

    pub(super) fn to_trailer(self) -> [u8; TRAILER_SIZE] {
        let fields = [self.preset as u32, self.keys, self.partitions, self.buckets.into()];
        fields.iter().rev().fold(0u128, |all, &field| all << 32 | u128::from(field)).to_le_bytes()
    }

    pub(super) fn from_trailer(trailer: &[u8; TRAILER_SIZE]) -> Option<Self> {
        let field = |i: u32| (u128::from_le_bytes(*trailer) >> (32 * i)) as u32;
        let preset = [Preset::Compact, Preset::Fast].into_iter().find(|&p| p as u32 == field(0))?;
        let (keys, partitions, buckets) = (field(1), field(2), field(3).try_into().ok()?);
        (partitions > 0 && buckets > 0).then_some(Shape { preset, keys, partitions, buckets })
    }
}

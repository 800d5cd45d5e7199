//! The mapping step: from a hash to its bucket, its key and its two candidate slots.
//!
//! Everything here is part of the stored format.

use crate::base::hash::{fold, reduce};

/// Odd numbers with no pattern in their bits.
pub const MIX: [u64; 3] = [0x9e37_79b9_7f4a_7c15, 0xbf58_476d_1ce4_e5b9, 0x94d0_49bb_1331_11eb];

/// The Cuckoo-PHOBIC bucket function at every 64th of the keys, in 32,768ths of the buckets.
///
/// The first half of the keys rarely meets a conflict, so it gets a twentieth of the buckets. The
/// second half follows x + (1 - x) ln(1 - x), which keeps the work per bucket about even. The
/// thesis evaluates the logarithm; a table gives the same buckets on every platform.
pub const SKEW: [u16; 65] = [
    0, 51, 102, 154, 205, 256, 307, 358, 410, 461, 512, 563, 614, 666, 717, 768, 819, 870, 922,
    973, 1024, 1075, 1126, 1178, 1229, 1280, 1331, 1382, 1434, 1485, 1536, 1587, 1638, 1654, 1701,
    1780, 1892, 2040, 2223, 2444, 2704, 3005, 3347, 3734, 4168, 4650, 5183, 5770, 6415, 7120, 7890,
    8730, 9645, 10640, 11725, 12907, 14197, 15609, 17161, 18875, 20785, 22941, 25428, 28424, 32768,
];

/// Scales a uniform `word` to `0..range`, keeping the order.
#[inline(always)]
pub fn scale(word: u64, range: u64) -> u64 {
    ((u128::from(word) * u128::from(range)) >> 64) as u64
}

/// The bucket at `fraction` of a partition, by [`SKEW`] with straight lines between its points.
#[inline(always)]
pub fn skewed_bucket(fraction: u64, buckets: u16) -> u32 {
    let (segment, within) = ((fraction >> 58) as usize, u32::from((fraction >> 42) as u16));
    let (low, high) = (u32::from(SKEW[segment]), u32::from(SKEW[segment + 1]));
    reduce(((low << 16) + (high - low) * within) << 1, buckets.into())
}

/// The word that stands for `hash` inside its partition. It depends on all 128 bits, and two
/// hashes that share it under one `salt` part under the next.
#[inline(always)]
pub fn key(hash: u128, salt: u16) -> u64 {
    fold(hash as u64 ^ u64::from(salt), (hash >> 64) as u64 ^ MIX[0])
}

/// A word whose halves become the candidates of `key`.
#[inline(always)]
fn scatter(key: u64, seed: u32) -> u64 {
    (key ^ u64::from(seed).wrapping_mul(MIX[0])).wrapping_mul(MIX[1])
}

/// The slot among `len` that `key` takes if it makes this `choice`.
#[inline(always)]
pub fn slot(key: u64, seed: u32, choice: bool, len: u16) -> u16 {
    reduce((scatter(key, seed) >> (32 * u32::from(choice))) as u32, len.into()) as u16
}

/// The two slots that `key` may take: its edge in the cuckoo graph.
#[inline(always)]
pub fn candidates(key: u64, seed: u32, len: u16) -> [u16; 2] {
    [false, true].map(|choice| slot(key, seed, choice, len))
}

//! The fast preset: even buckets, and 16 bits for each that hold its seed and its share of the
//! ribbon.
//!
//! A key's window starts at its own bucket and spans four, so one 64-bit read gives both the seed
//! and the choice. The seeds in the window count towards the parity; they are known by the time
//! the ribbon is solved. All partitions have the same size, so that read does not wait for the
//! directory.

use super::directory::Entry;
use super::mapping::{key, scale, slot};
use super::ribbon::{Ribbon, Row, pack};
use super::solved::Solved;
use super::{Function, read, reset};
use crate::base::memory::OutOfMemory;

const SEED_BITS: usize = 11;
const RIBBON_BITS: usize = 16 - SEED_BITS;
pub const SEED_LIMIT: u32 = 1 << SEED_BITS;

/// The buckets in a window.
const WINDOW: usize = 4;

#[inline(always)]
pub fn bucket(fraction: u64, buckets: u16) -> usize {
    scale(fraction, buckets.into()) as usize
}

#[inline(always)]
pub fn get(function: &Function, hash: u128) -> Option<u32> {
    let shape = &function.shape;
    let partition = u64::from(shape.partition_of(hash));
    // The buckets of earlier partitions, plus `bucket()`, in one step.
    let buckets = u64::from(shape.partitions()) * u64::from(shape.buckets());
    let word = scale((hash >> 64) as u64, buckets) + (WINDOW as u64 - 1) * partition;
    let window = u64::from_le_bytes(read(function.section, 2 * word)?);
    let entry = Entry::from_bytes(read(function.directory, 8 * partition)?);
    let key = key(hash, entry.salt);
    let slot = slot(key, window as u32 % SEED_LIMIT, (window & key).parity(), entry.len);
    Some(entry.first.wrapping_add(slot.into()))
}

/// Writes a partition to `bytes`. False if the ribbon has no solution.
pub fn encode(
    solved: &Solved,
    bucket_of_keys: impl Iterator<Item = usize>,
    ribbon: &mut Ribbon<u32>,
    bytes: &mut Vec<u8>,
) -> Result<bool, OutOfMemory> {
    let words = solved.seeds.len() + WINDOW - 1;
    reset(bytes, 2 * words, 0)?;
    for (word, &seed) in bytes.chunks_exact_mut(2).zip(solved.seeds) {
        word.copy_from_slice(&(seed as u16).to_le_bytes());
    }
    let equations = solved.choices().zip(bucket_of_keys).map(|((key, choice), bucket)| {
        let seeds = read(bytes, 2 * bucket as u64).map_or(0, u64::from_le_bytes);
        let share = |i: usize| u32::from((key >> (16 * i)) as u16 >> SEED_BITS);
        let row = (0..WINDOW).map(|i| share(i) << (RIBBON_BITS * i)).sum();
        (RIBBON_BITS * bucket, row, choice ^ (seeds & key).parity())
    });
    let Some(bits) = ribbon.solve(RIBBON_BITS * words, equations)? else { return Ok(false) };
    for (word, share) in bytes.chunks_exact_mut(2).zip(bits.chunks_exact(RIBBON_BITS)) {
        word[1] |= pack(share) << (8 - RIBBON_BITS);
    }
    Ok(true)
}

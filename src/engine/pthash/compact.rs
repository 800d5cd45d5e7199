//! The compact preset: skewed buckets, a ribbon 128 bits wide, and the thesis's partitioned compact
//! encoding, in which each block of seeds is as wide as its largest.

use super::directory::{Entry, Extent};
use super::mapping::{MIX, key, skewed_bucket, slot};
use super::ribbon::{Ribbon, Row, pack};
use super::solved::Solved;
use super::{Function, read, reset};
use crate::base::hash::{fold, reduce};
use crate::base::memory::OutOfMemory;

/// The search gives up here. The format allows seeds of 24 bits.
pub const SEED_LIMIT: u32 = 1 << 20;

/// The seeds in a block.
const BLOCK: usize = 32;

/// The bytes in a window of the ribbon.
const WINDOW: usize = 16;

/// How often a ribbon is tried, each time a little longer.
const RIBBON_ATTEMPTS: usize = 32;

/// The byte at which the window of `key` starts, and its coefficients. A ribbon with another
/// number of `starts` is an unrelated system.
#[inline(always)]
fn equation(key: u64, starts: u16) -> (u32, u128) {
    let mixed = fold(key ^ u64::from(starts), MIX[2]);
    let row = u128::from(key) << 64 | u128::from(mixed.wrapping_mul(MIX[1]));
    (reduce(mixed as u32, starts.into()), row)
}

/// The bytes that the running sums of the blocks' widths take.
#[inline(always)]
fn sums_size(buckets: usize) -> usize {
    2 * (buckets.div_ceil(BLOCK) + 1)
}

#[inline(always)]
pub fn get(function: &Function, hash: u128) -> Option<u32> {
    let Function { shape, section, directory } = function;
    let record = u128::from_le_bytes(read(directory, 16 * u64::from(shape.partition_of(hash)))?);
    let entry = Entry::from_bytes((record as u64).to_le_bytes());
    let Extent { offset, starts } = Extent::from_word((record >> 64) as u64);
    let key = key(hash, entry.salt);

    let (start, row) = equation(key, starts);
    let choice = (u128::from_le_bytes(read(section, offset + u64::from(start))?) & row).parity();

    let bucket = u64::from(skewed_bucket(shape.fraction_of(hash), shape.buckets()));
    let (block, within) = (bucket / BLOCK as u64, bucket % BLOCK as u64);
    let sums = offset + u64::from(starts) + (WINDOW as u64 - 1);
    let pair = u32::from_le_bytes(read(section, sums + 2 * block)?);
    let width = (pair >> 16).wrapping_sub(pair) % 32;
    let bit = u64::from(pair as u16) * BLOCK as u64 + within * u64::from(width);
    let seeds = sums + sums_size(shape.buckets().into()) as u64;
    let seed =
        u32::from_le_bytes(read(section, seeds + bit / 8)?) >> (bit % 8) & ((1 << width) - 1);

    Some(entry.first.wrapping_add(slot(key, seed, choice, entry.len).into()))
}

/// Writes a partition to `bytes`, and returns the number of places where a window can start.
/// `None` if no ribbon has a solution.
pub fn encode(
    solved: &Solved,
    ribbon: &mut Ribbon<u128>,
    bytes: &mut Vec<u8>,
) -> Result<Option<u16>, OutOfMemory> {
    let len = solved.keys.len();
    for attempt in 0..RIBBON_ATTEMPTS {
        // Some 2.5% to spare solve most systems of 8,000 keys.
        let size = WINDOW.max((len + len / 40) / 8 + 2) + attempt * (len / 2048 + 1);
        let starts = (size - (WINDOW - 1)) as u16;
        let equations = solved.choices().map(|(key, choice)| {
            let (start, row) = equation(key, starts);
            (8 * start as usize, row, choice)
        });
        let Some(bits) = ribbon.solve(8 * size, equations)? else { continue };

        let sums = sums_size(solved.seeds.len());
        let widths: usize = solved.seeds.chunks(BLOCK).map(width).sum();
        reset(bytes, size + sums + widths * BLOCK / 8, 0)?;
        let (ribbon_bytes, rest) = bytes.split_at_mut(size);
        ribbon_bytes.iter_mut().zip(bits.chunks_exact(8)).for_each(|(to, bits)| *to = pack(bits));
        let (sums, packed) = rest.split_at_mut(sums);
        pack_seeds(solved.seeds, sums, packed);
        return Ok(Some(starts));
    }
    Ok(None)
}

/// The bits that each seed of `block` takes.
fn width(block: &[u32]) -> usize {
    (u32::BITS - block.iter().fold(0, |all, seed| all | seed).leading_zeros()) as usize
}

/// Fills in `sums` and `packed`, which are zeroed.
fn pack_seeds(seeds: &[u32], sums: &mut [u8], packed: &mut [u8]) {
    let mut sum = 0;
    for (block, next_sum) in seeds.chunks(BLOCK).zip(sums[2..].chunks_exact_mut(2)) {
        let width = width(block);
        for (i, seed) in block.iter().enumerate() {
            let bit = sum * BLOCK + i * width;
            let shifted = (seed << (bit % 8)).to_le_bytes();
            packed[bit / 8..].iter_mut().zip(shifted).for_each(|(to, byte)| *to |= byte);
        }
        sum += width;
        next_sum.copy_from_slice(&(sum as u16).to_le_bytes());
    }
}

//! The hash of a name, with or without regard to case.

use crate::base::hash::{GOLDEN, fold, seed};

/// The bytes that go into one product.
const BLOCK: usize = 16;

const BYTES: u64 = u64::from_ne_bytes([1; 8]);
/// The bit by which the cases of an ASCII letter differ. Setting it in every byte also pairs some
/// punctuation, as `[` with `{`, which costs a host at most a longer scan.
const LOWER: u64 = 0x20 * BYTES;
const BEYOND_ASCII: u64 = 0x80 * BYTES;

/// Which names count as the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    /// Those with the same bytes.
    Exact,
    /// At least those that `strcasecmp` takes for equal in some locale.
    Folded,
}

impl Case {
    /// The same for names that count as the same.
    #[inline(always)]
    pub fn hash(self, name: &[u8]) -> u64 {
        match self {
            Case::Exact => hash_mapped(name, |word| word),
            Case::Folded => folded_hash(name),
        }
    }
}

#[inline(never)]
fn folded_hash(name: &[u8]) -> u64 {
    let mut seen = 0;
    let hash = hash_mapped(name, |word| {
        seen |= word;
        word | LOWER
    });
    if seen & BEYOND_ASCII == 0 { hash } else { folded_hash_beyond_ascii(name) }
}

/// The 8-bit character sets pair the bytes above ASCII in many ways, and Turkish pairs two of them
/// with `i` and `I`. The locale may change while an index lives, so these all fold to one byte.
#[cold]
#[inline(never)]
fn folded_hash_beyond_ascii(name: &[u8]) -> u64 {
    hash_mapped(name, |word| {
        let beyond = (word >> 7) & BYTES;
        ((word | LOWER) & !(beyond * 0xff)) | (beyond * u64::from(b'i'))
    })
}

/// A hash of `name` with its bytes changed by `map`, eight at a time.
///
/// Like XXH3, it sums wide products of pairs of words, taken from both ends inwards. XXH3 itself
/// would need a changed copy, and then waits for the stores that made it. It also ends by mixing
/// the sum, which the table's own function does anyway: that is 5% of a lookup.
#[inline(always)]
fn hash_mapped(name: &[u8], mut map: impl FnMut(u64) -> u64) -> u64 {
    let len = name.len();
    let mut product = |[low, high]: [u64; 2], number: usize| {
        let key = seed(0).wrapping_add(GOLDEN.wrapping_mul(number as u64));
        fold(map(low) ^ key, map(high) ^ seed(1))
    };
    let mut sum = seed(2).wrapping_mul(len as u64);
    if len < BLOCK {
        return sum ^ product(short_words(name), 0);
    }
    // Takes in one more block from each end, and says whether the two ends have met.
    let mut take = |step: usize| {
        let first = name.get(step * BLOCK..).and_then(<[u8]>::first_chunk);
        let last = name.get(..len - step * BLOCK).and_then(<[u8]>::last_chunk);
        if let (Some(first), Some(last)) = (first, last) {
            sum = sum.wrapping_add(product(words(first), 2 * step));
            sum = sum.wrapping_add(product(words(last), 2 * step + 1));
        }
        len < 2 * BLOCK * (step + 1)
    };
    // The first steps are written out, so that each has its constants and a branch of its own.
    _ = take(0) || take(1) || take(2) || (3..).any(take);
    sum
}

#[inline(always)]
fn words(block: &[u8; BLOCK]) -> [u64; 2] {
    let pair = u128::from_le_bytes(*block);
    [pair as u64, (pair >> 64) as u64]
}

/// Two words that hold each of up to 15 bytes at least once.
#[inline(always)]
fn short_words(name: &[u8]) -> [u64; 2] {
    if let (Some(first), Some(last)) = (name.first_chunk(), name.last_chunk()) {
        [first, last].map(|&bytes| u64::from_le_bytes(bytes))
    } else if let (Some(first), Some(last)) = (name.first_chunk(), name.last_chunk()) {
        [first, last].map(|&bytes| u32::from_le_bytes(bytes).into())
    } else {
        [name.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)), 0]
    }
}

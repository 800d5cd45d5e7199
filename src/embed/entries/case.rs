//! The hash of a name, with or without regard to case.

use crate::base::hash::{GOLDEN, hash, seed};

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
            Case::Exact => hash(name),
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

/// A hash of `name` with its bytes changed by `map`, eight at a time. XXH3 would need a changed copy,
/// and then waits for the stores that made it. Like XXH3, this sums wide products of pairs of words.
#[inline(always)]
fn hash_mapped(name: &[u8], mut map: impl FnMut(u64) -> u64) -> u64 {
    let mut key = seed(0);
    let mut product = |[low, high]: [u64; 2]| {
        key = key.wrapping_add(GOLDEN);
        mix(map(low) ^ key, map(high) ^ seed(1))
    };
    let mut sum = seed(2).wrapping_mul(name.len() as u64);
    let Some(last) = name.last_chunk() else { return sum ^ product(short_words(name)) };
    let mut rest = name;
    while let Some((block, later @ [_, ..])) = rest.split_first_chunk() {
        sum = sum.wrapping_add(product(words(block)));
        rest = later;
    }
    sum ^ product(words(last))
}

#[inline(always)]
fn words(block: &[u8; 16]) -> [u64; 2] {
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

#[inline(always)]
fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    product as u64 ^ (product >> 64) as u64
}

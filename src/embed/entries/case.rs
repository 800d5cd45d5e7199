//! The hash of a name, with or without regard to case.

use crate::base::hash::{hash, hash_mapped, hash_out_of_line};

const BYTES: u64 = u64::from_ne_bytes([1; 8]);
/// The bit by which the cases of an ASCII letter differ. Setting it in every byte also pairs some
/// punctuation, as `[` with `{`, which costs a host at most a longer scan.
const LOWER: u64 = 0x20 * BYTES;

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

    /// [`Case::hash`] as a call, which saves the caller some hundred bytes of code.
    #[inline(always)]
    pub fn hash_out_of_line(self, name: &[u8]) -> u64 {
        match self {
            Case::Exact => hash_out_of_line(name),
            Case::Folded => folded_hash(name),
        }
    }
}

/// The 8-bit character sets pair the bytes above ASCII in many ways, and Turkish pairs two of them
/// with `i` and `I`. The locale may change while an index lives, so these all fold to one byte.
#[inline(never)]
fn folded_hash(name: &[u8]) -> u64 {
    hash_mapped(name, |word| {
        let beyond = (word >> 7) & BYTES;
        ((word | LOWER) & !(beyond * 0xff)) | (beyond * u64::from(b'i'))
    })
}

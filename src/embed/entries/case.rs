//! The hash of a name, with or without regard to case.

use crate::base::hash::{GOLDEN, hash_out_of_line as hash};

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

/// The 8-bit character sets pair the bytes above ASCII in many ways, and Turkish pairs two of them
/// with `i` and `I`. The locale may change while an index lives, so these all fold to one byte.
#[inline(always)]
fn fold(byte: u8) -> u8 {
    if byte.is_ascii() { byte.to_ascii_lowercase() } else { b'i' }
}

#[inline(never)]
fn folded_hash(name: &[u8]) -> u64 {
    let mut buffer = [0; 128];
    name.chunks(buffer.len()).fold(0, |earlier: u64, piece| {
        let folded = &mut buffer[..piece.len()];
        fold_into(folded, piece);
        earlier.wrapping_mul(GOLDEN) ^ hash(folded)
    })
}

/// Works in vectors, of which the last overlaps the one before it.
#[inline(always)]
fn fold_into(folded: &mut [u8], name: &[u8]) {
    let (Some(to), Some(from)) = (folded.last_chunk_mut::<16>(), name.last_chunk::<16>()) else {
        return fold_each(folded, name);
    };
    fold_each(to, from);
    for (to, from) in folded.chunks_exact_mut(16).zip(name.chunks_exact(16)) {
        fold_each(to, from);
    }
}

#[inline(always)]
fn fold_each(folded: &mut [u8], name: &[u8]) {
    folded.iter_mut().zip(name).for_each(|(to, &from)| *to = fold(from));
}

//! The 128-bit hash of a name, and the checksum.

use crate::model::name::segment::{Segments, needless_escapes};
use crate::model::name::{Name, Namespace, is_ordinary};
use xxhash_rust::xxh3::{Xxh3, xxh3_128_with_seed};

/// The checksum of bytes that are at hand, and of those that come in pieces.
pub use xxhash_rust::xxh3::{Xxh3Default as Checksum, xxh3_64 as checksum};

/// What each namespace adds to the hash: multiples of 2^128 divided by the golden ratio.
static NAMESPACES: [u128; 8] = {
    let (mut all, mut i) = ([0; 8], 0);
    while i < all.len() {
        all[i] = 0x9e37_79b9_7f4a_7c15_f39c_c060_5ced_c835_u128.wrapping_mul(i as u128);
        i += 1;
    }
    all
};

/// The hash of a path that has no needless escape.
#[inline(always)]
pub fn of_text(path: &[u8], seed: u64) -> u128 {
    xxh3_128_with_seed(path, seed)
}

/// The hash of the path of `name`, the same for all its spellings.
#[inline(always)]
pub fn of_path(name: Name, seed: u64) -> u128 {
    if name.plain || is_ordinary(name.path) {
        of_text(name.path, seed)
    } else {
        of_escaped(name, seed)
    }
}

#[cold]
fn of_escaped(name: Name, seed: u64) -> u128 {
    let mut state = Xxh3::with_seed(seed);
    for (i, segment) in Segments::of(if name.is_root() { b"" } else { name.path }).enumerate() {
        state.update(if i == 0 { b"" } else { b"/" });
        let mut from = 0;
        for end in needless_escapes(segment).chain([segment.len()]) {
            state.update(&segment[from..end]);
            from = end + 1;
        }
    }
    state.digest128()
}

/// The hash of a whole name. A cascading lookup thus hashes its path once for all namespaces.
#[inline(always)]
pub fn in_namespace(path_hash: u128, namespace: Namespace) -> u128 {
    path_hash ^ NAMESPACES[usize::from(namespace.index())]
}

/// The hash of `name`.
#[inline]
pub fn of(name: Name, seed: u64) -> u128 {
    in_namespace(of_path(name, seed), name.namespace)
}

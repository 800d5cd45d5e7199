use super::*;
use crate::base::hash::seed;

const PRESETS: [Preset; 2] = [Preset::Compact, Preset::Fast];

fn sorted(hashes: impl Iterator<Item = u128>) -> Vec<u128> {
    let mut hashes: Vec<u128> = hashes.collect();
    hashes.sort_unstable();
    hashes
}

/// `len` hashes that no other `len` shares.
fn random(len: u64) -> Vec<u128> {
    let word = |i| u128::from(seed(len << 32 | i));
    sorted((0..len).map(|i| word(2 * i) << 64 | word(2 * i + 1)))
}

/// Builds the function, checks that it is minimal and perfect, and returns it.
fn checked(preset: Preset, hashes: &[u128]) -> Vec<u8> {
    let section = build(preset, hashes).unwrap();
    let function = Function::open(&section).unwrap();
    let mut taken = vec![false; hashes.len()];
    for &hash in hashes {
        let index = function.get(hash).unwrap() as usize;
        assert!(!std::mem::replace(&mut taken[index], true), "{preset:?}, {} keys", hashes.len());
    }
    section
}

#[test]
fn every_small_size_builds() {
    for preset in PRESETS {
        for len in 0..=2000 {
            checked(preset, &random(len));
        }
    }
}

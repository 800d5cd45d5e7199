//! A second reader, which follows `docs/image-function.md` line by line and shares no code with
//! the engine.

use super::*;

const PAGE: &str = include_str!("../../docs/image-function.md");

/// The numbers in the page's block of code that starts with `title`.
fn listed(title: &str) -> Vec<u128> {
    let block = PAGE.split_once(title).unwrap().1.split_once("```").unwrap().0;
    let number = |word: &str| match word.strip_prefix("0x") {
        Some(digits) => u128::from_str_radix(digits, 16).ok(),
        None => word.parse().ok(),
    };
    block.split_whitespace().filter_map(number).collect()
}

fn low(x: u128) -> u128 {
    x % (1 << 64)
}

fn fold(a: u128, b: u128) -> u128 {
    ((a * b) >> 64) ^ low(a * b)
}

fn index(section: &[u8], constants: &[u128], skew: &[u128], hash: u128) -> u128 {
    let read = |at: u128, size: usize| {
        section[at as usize..][..size].iter().rfold(0, |all, &byte| all << 8 | u128::from(byte))
    };
    let &[m0, m1, m2] = constants else { panic!("the page has three constants") };
    let trailer = section.len() as u128 - 16;
    let [preset, _, partitions, buckets] = [0, 4, 8, 12].map(|at| read(trailer + at, 4));

    let (hi, lo) = (hash >> 64, low(hash));
    let (partition, fraction) = ((hi * partitions) >> 64, low(hi * partitions));
    let record = trailer - (partitions - partition) * if preset == 1 { 16 } else { 8 };
    let (first, len, salt) = (read(record, 4), read(record + 4, 2), read(record + 6, 2));
    let key = fold(lo ^ salt, hi ^ m0);

    let (seed, masked) = if preset == 2 {
        let bucket = (fraction * buckets) >> 64;
        let window = read(2 * (partition * (buckets + 3) + bucket), 8);
        (window % 2048, window & key)
    } else {
        let (starts, offset) = (read(record + 8, 2), read(record + 10, 6));
        let mixed = fold(key ^ starts, m2);
        let window = read(offset + ((mixed % (1 << 32) * starts) >> 32), 16);

        let (segment, within) = ((fraction >> 58) as usize, (fraction >> 42) % 65536);
        let share = skew[segment] * 65536 + (skew[segment + 1] - skew[segment]) * within;
        let bucket = (share * buckets) >> 31;
        let sums = offset + starts + 15;
        let seeds = sums + 2 * (buckets.div_ceil(32) + 1);
        let sum = read(sums + 2 * (bucket / 32), 2);
        let width = read(sums + 2 * (bucket / 32) + 2, 2) - sum;
        let bit = 32 * sum + bucket % 32 * width;
        let seed = (read(seeds + bit / 8, 4) >> (bit % 8)) % (1 << width);
        (seed, window & (key << 64 | low(mixed * m1)))
    };
    let scattered = low((key ^ low(seed * m0)) * m1);
    let half = if masked.count_ones() % 2 == 1 { scattered >> 32 } else { scattered % (1 << 32) };
    first + ((half * len) >> 32)
}

#[test]
fn the_page_describes_what_is_built() {
    let (constants, skew) = (listed("M0 ="), listed("SKEW ="));
    for hashes in [1, 2, 100, 30_000].map(random) {
        for section in PRESETS.map(|preset| build(preset, &hashes).unwrap()) {
            let function = Function::open(&section).unwrap();
            for &hash in &hashes {
                let answer = function.get(hash).map(u128::from);
                assert_eq!(Some(index(&section, &constants, &skew, hash)), answer);
            }
        }
    }
}

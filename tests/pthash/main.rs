//! Whole Cuckoo-PTHash functions: what builds, what is refused, and what damage can do.

mod allocation;
mod specification;

use hyks::internal::engine::BuildError;
use hyks::internal::pthash::{Builder, Function, MAX_KEYS, Preset, Shape, build};
use hyks::internal::seed;
use xxhash_rust::xxh3::{xxh3_64, xxh3_128};

const PRESETS: [Preset; 2] = [Preset::Compact, Preset::Fast];

fn sorted(hashes: impl Iterator<Item = u128>) -> Vec<u128> {
    let mut hashes = Vec::from_iter(hashes);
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

fn check_presets(hashes: &[u128]) {
    PRESETS.into_iter().for_each(|preset| drop(checked(preset, hashes)));
}

#[test]
fn small_sizes_build() {
    (0..400).chain((400..=2000).step_by(13)).for_each(|len| check_presets(&random(len)));
}

#[test]
fn sizes_at_the_edges_of_partitions_build() {
    for len in [2047, 2048, 2049, 8191, 8192, 8193, 16_384, 16_385] {
        check_presets(&random(len));
    }
}

#[test]
fn regular_names_and_long_common_prefixes_build() {
    for prefix in ["key".into(), "/deep".repeat(200)] {
        let names = (1..=20_000).map(|i| format!("{prefix}{i}"));
        check_presets(&sorted(names.map(|name| xxh3_128(name.as_bytes()))));
    }
}

#[test]
fn hashes_that_share_a_half_build() {
    for bit in [0, 63, 64, 127] {
        let hashes = random(3000);
        let twins = hashes.iter().step_by(100).map(|hash| hash ^ 1 << bit);
        check_presets(&sorted(twins.chain(hashes.iter().copied())));
    }
}

#[test]
fn the_presets_keep_their_sizes() {
    let hashes = random(200_000);
    for (preset, most) in [(Preset::Compact, 2.12), (Preset::Fast, 5.5)] {
        let bits = 8.0 * checked(preset, &hashes).len() as f64 / hashes.len() as f64;
        assert!(bits <= most, "{preset:?} takes {bits} bits per key");
    }
}

#[test]
fn the_bytes_are_the_same_on_every_platform() {
    let digests = PRESETS.map(|preset| xxh3_64(&build(preset, &random(20_000)).unwrap()));
    assert_eq!(digests, [7_849_293_832_570_891_437, 9_467_642_806_008_500_426]);
}

#[test]
fn a_partition_does_not_depend_on_what_its_builder_did_before() {
    let mut used = Builder::new();
    for (len, preset) in
        [1000, 3, 700, 0, 1024, 64].into_iter().flat_map(|n| PRESETS.map(|p| (n, p)))
    {
        let (shape, hashes) = (Shape::new(preset, len).unwrap(), random(len));
        let partition = used.build(&shape, &hashes).unwrap();
        let section = build(preset, &hashes).unwrap();
        assert!(section.starts_with(partition.bytes()));
        let function = Function::open(&section).unwrap();
        let answers = hashes.iter().map(|&hash| function.get(hash).unwrap() as u16);
        assert_eq!(Vec::from_iter(answers), partition.slots());
    }
}

#[test]
fn unfit_hashes_are_refused() {
    for preset in PRESETS {
        for len in [10, 20_000] {
            let mut hashes = random(len);
            hashes[5] = hashes[4];
            assert_eq!(build(preset, &hashes), Err(BuildError::NoSeed));
            hashes = random(len);
            hashes.reverse();
            assert_eq!(build(preset, &hashes), Err(BuildError::NoSeed));
        }
        let in_one_partition = Vec::from_iter(0..70_000);
        assert_eq!(build(preset, &in_one_partition), Err(BuildError::TooLarge));
        assert!(Shape::new(preset, MAX_KEYS).is_ok());
        assert_eq!(Shape::new(preset, MAX_KEYS + 1), Err(BuildError::TooLarge));
    }
}

#[test]
fn a_partition_may_be_empty() {
    for preset in PRESETS {
        let partition = Builder::new().build(&Shape::new(preset, 20_000).unwrap(), &[]).unwrap();
        assert!(partition.slots().is_empty() && !partition.bytes().is_empty());
    }
}

/// Tests run with overflow checks, so any careless step of a query would panic.
#[test]
fn damaged_bytes_give_wrong_answers_and_nothing_worse() {
    for preset in PRESETS {
        let hashes = random(1500);
        let whole = build(preset, &hashes).unwrap();
        let answers = |section: &[u8]| {
            let function = Function::open(section)?;
            let probes = hashes.iter().step_by(16).chain(&[0, u128::MAX]);
            Some(Vec::from_iter(probes.map(|&hash| function.get(hash))))
        };
        let (right, mut refused, mut wrong) = (answers(&whole), 0, 0);
        let mut judge = |section: &[u8]| match answers(section) {
            None => refused += 1,
            some => wrong += usize::from(some != right),
        };
        for at in 0..whole.len() {
            judge(&whole[..at]);
            judge(&whole[at..]);
            for byte in [0, 0xff, whole[at] ^ 1, whole[at] ^ 0x80] {
                let mut section = whole.clone();
                section[at] = byte;
                judge(&section);
            }
        }
        assert!(refused >= whole.len() && wrong > 0, "{refused} refused, {wrong} wrong");
    }
}

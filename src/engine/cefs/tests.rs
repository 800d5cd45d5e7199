use super::bucket::VACANT;
use super::*;
use crate::base::hash::seed;
use crate::engine::BuildError;
use core::fmt::Debug;

fn hashes(salt: usize, count: usize) -> Vec<u64> {
    (0..count as u64).map(|i| seed((salt as u64) << 32 | i)).collect()
}

/// Builds a store, and checks that it maps every hash to its position.
fn checked<P: Parameters>(hashes: &[u64], threads: usize) -> Cefs<P> {
    let store = Cefs::build(hashes, threads).unwrap();
    for (position, &hash) in hashes.iter().enumerate() {
        store.prefetch(hash);
        assert_eq!(store.get(hash), Some(position), "of {}", hashes.len());
    }
    store
}

/// How many buckets a lookup of `hash` reads.
fn reads<P: Parameters>(store: &Cefs<P>, hash: u64) -> usize {
    let is_last = |(depth, level): (usize, &Level<P>)| {
        let word = word(hash, depth);
        let bucket = level.bucket(word);
        store.format.decode(word, bucket.cell(word)).is_some() || !bucket.may_have_fallen(word)
    };
    store.levels().enumerate().position(is_last).map_or(store.levels().count(), |depth| depth + 1)
}

fn mean_reads<P: Parameters>(store: &Cefs<P>, hashes: &[u64]) -> f64 {
    hashes.iter().map(|&hash| reads(store, hash)).sum::<usize>() as f64 / hashes.len() as f64
}

/// Makes a test that calls a generic function with each parameter set.
macro_rules! for_each_set {
    ($($(#[$attribute:meta])* $check:ident),* $(,)?) => {
        mod each_set {
            use super::*;
            $(
                #[test]
                $(#[$attribute])*
                fn $check() {
                    super::$check::<Standard>();
                    super::$check::<WithHints>();
                }
            )*
        }
    };
}

for_each_set!(
    maps_every_hash_to_its_position,
    is_the_same_for_any_number_of_threads,
    #[cfg_attr(miri, ignore = "it tries every seed")]
    equal_hashes_fail,
    #[cfg_attr(miri, ignore)]
    takes_hashes_that_are_not_random,
    #[cfg_attr(miri, ignore)]
    absent_hashes_are_rejected_early,
    #[cfg_attr(miri, ignore)]
    reads_and_size_are_as_predicted,
);

fn maps_every_hash_to_its_position<P: Parameters>() {
    let sizes = if cfg!(miri) {
        vec![0, 1, 40]
    } else {
        (0..1100).chain([65_535, 65_536, 65_537, 300_000]).collect()
    };
    for count in sizes {
        checked::<P>(&hashes(count, count), 1);
    }
}

#[test]
fn a_position_on_the_first_level_has_its_hint() {
    let hashes = hashes(5, if cfg!(miri) { 50 } else { 5000 });
    let hints = Vec::from_iter(hashes.iter().map(|&hash| seed(hash) as u32));
    let store = Cefs::<WithHints>::build_with_hints(&hashes, &hints, 2).unwrap();
    for (position, &hash) in hashes.iter().enumerate() {
        assert_eq!(store.get(hash), Some(position));
        assert_eq!(store.hint(hash) == hints[position], reads(&store, hash) == 1);
    }
}

fn is_the_same_for_any_number_of_threads<P: Parameters + PartialEq + Debug>() {
    let sizes: &[usize] = if cfg!(miri) { &[130] } else { &[0, 130, 1025, 50_000] };
    for &count in sizes {
        let hashes = hashes(7, count);
        let alone = checked::<P>(&hashes, 1);
        for &threads in if cfg!(miri) { &[2][..] } else { &[0, 2, 3, 7, usize::MAX] } {
            let store = checked::<P>(&hashes, threads);
            assert!(store.levels().map(Level::buckets).eq(alone.levels().map(Level::buckets)));
            let rest = |store: &Cefs<P>| store.fallback.as_ref().map(|f| f.positions.clone());
            assert_eq!(rest(&store), rest(&alone));
        }
    }
}

fn equal_hashes_fail<P: Parameters>() {
    let count = if cfg!(miri) { 30 } else { 600 };
    let fails = |hashes: &[u64], threads| {
        assert_eq!(Cefs::<P>::build(hashes, threads).err(), Some(BuildError::NoSeed));
    };
    // Among these pairs are some that meet a full bucket, and some a taken signature.
    for first in (0..count - 1).step_by(if cfg!(miri) { 20 } else { 1 }) {
        let mut hashes = hashes(3, count);
        hashes[count - 1] = hashes[first];
        fails(&hashes, 1);
    }
    fails(&vec![42; count], 3);
}

#[test]
#[cfg_attr(miri, ignore = "long, and safe code")]
fn a_vacant_cell_is_no_position() {
    for len in (0..=30).flat_map(|bits| [(1 << bits) - 1, 1 << bits, (1 << bits) + 1]) {
        let format = CellFormat::new(len);
        for word in [0, u64::MAX, seed(len.into())] {
            assert_eq!(format.decode(word, VACANT), None);
            if let Some(last) = len.checked_sub(1) {
                let cell = format.encode(word, last);
                assert_eq!(format.decode(word, cell), Some(last as usize));
            }
        }
    }
}

fn takes_hashes_that_are_not_random<P: Parameters>() {
    // Whole buckets of equal signatures, equal fingerprints, or both.
    for shift in [0, 8, 20, 32, 50] {
        checked::<P>(&Vec::from_iter((0..5000).map(|i| i << shift)), 2);
    }
    for mask in [0xffff_ffff_8000_0003, 0xffff_ffff_0000_00ff, 0xff00_00ff_ffff_ffff] {
        checked::<P>(&Vec::from_iter(hashes(4, 5000).iter().map(|hash| hash & mask)), 2);
    }
}

fn absent_hashes_are_rejected_early<P: Parameters>() {
    let (present, absent) = (hashes(1, 100_000), hashes(2, 200_000));
    let store = checked::<P>(&present, 1);
    // With 14 bits of fingerprint, and at most a fifth of the signatures taken, 3 are expected.
    assert!(absent.iter().filter(|&&hash| store.get(hash).is_some()).count() <= 12);
    assert!(mean_reads(&store, &absent) < mean_reads(&store, &present) + 0.1);
}

/// The paper's section 4, for buckets that keep one name of each signature: a level keeps a share
/// 1 - p of its names, a lookup reads 1 / (1 - p) buckets, and there are n / (1 - p) / b of them.
fn reads_and_size_are_as_predicted<P: Parameters>() {
    let signatures = 1 << u8::BITS;
    let taken = 1.0 - (-(P::LOAD as f64) / signatures as f64).exp();
    let (mut chance, mut kept) = ((1.0 - taken).powi(signatures as i32), 0.0);
    for distinct in 0..signatures {
        kept += chance * distinct.min(P::CELLS) as f64;
        chance *= (signatures - distinct) as f64 / (distinct + 1) as f64 * taken / (1.0 - taken);
    }
    let hashes = hashes(5, 200_000);
    let store = checked::<P>(&hashes, 1);
    let (reads, bytes) = (mean_reads(&store, &hashes), store.bytes() as f64 / 200_000.0);
    assert!((reads / (P::LOAD as f64 / kept) - 1.0).abs() < 0.005, "{reads} reads");
    assert!((bytes / (64.0 / kept) - 1.0).abs() < 0.005, "{bytes} bytes");
}

/// Each level keeps about an eighth of its names.
#[derive(Clone, Copy)]
enum Overloaded {}

impl Parameters for Overloaded {
    const LOAD: usize = 96;
    const CELLS: usize = 12;
    const HAS_HINTS: bool = false;
}

#[test]
fn the_fallback_takes_what_the_levels_leave() {
    let hashes = hashes(6, if cfg!(miri) { 200 } else { 5000 });
    let store = checked::<Overloaded>(&hashes, 2);
    let left = &store.fallback.as_ref().unwrap().positions;
    assert!(left.len() > hashes.len() / 10);
    for &position in left {
        assert_eq!(reads(&store, hashes[position as usize]), MAX_LEVELS);
    }
    assert!(store.levels().all(|level| core::ptr::from_ref(level.bucket(0)).addr() % 64 == 0));
}

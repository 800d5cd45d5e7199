use super::*;
use crate::base::hash::seed;
use crate::engine::BuildError;
use core::fmt::Debug;

fn hashes(salt: usize, count: usize) -> Vec<u64> {
    (0..count as u64).map(|i| seed((salt as u64) << 32 | i)).collect()
}

/// Builds a store, and checks that it maps every hash to its position.
fn checked<B: Bucket>(hashes: &[u64], threads: usize) -> Cefs<B> {
    let store = Cefs::build(hashes, threads).unwrap();
    for (position, &hash) in hashes.iter().enumerate() {
        store.prefetch(hash);
        assert_eq!(store.get(hash), Some(position), "of {}", hashes.len());
    }
    store
}

fn mean_reads<B: Bucket>(store: &Cefs<B>, hashes: &[u64]) -> f64 {
    f64::from(hashes.iter().map(|&hash| store.reads(hash)).sum::<u32>()) / hashes.len() as f64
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
                    super::$check::<PaperFast>();
                    super::$check::<PaperBalanced>();
                    super::$check::<PaperCompact>();
                }
            )*
        }
    };
}

for_each_set!(
    maps_every_hash_to_its_position,
    is_the_same_for_any_number_of_threads,
    equal_hashes_fail,
    a_vacant_cell_is_no_position,
    #[cfg_attr(miri, ignore)]
    takes_hashes_that_are_not_random,
    #[cfg_attr(miri, ignore)]
    absent_hashes_are_rejected_early,
    #[cfg_attr(miri, ignore)]
    reads_and_size_are_as_predicted,
);

fn maps_every_hash_to_its_position<B: Bucket>() {
    let sizes = if cfg!(miri) {
        vec![0, 1, 2, 90]
    } else {
        (0..1100).chain([65_535, 65_536, 65_537, 300_000]).collect()
    };
    for count in sizes {
        checked::<B>(&hashes(count, count), 1);
    }
}

#[test]
fn a_position_on_the_first_level_has_its_hint() {
    let hashes = hashes(5, if cfg!(miri) { 50 } else { 5000 });
    let hints = Vec::from_iter(hashes.iter().map(|&hash| seed(hash) as u32));
    let store = Cefs::<WithHints>::build_with_hints(&hashes, &hints, 2).unwrap();
    for (position, &hash) in hashes.iter().enumerate() {
        let cell = store.first_cell(hash);
        if store.reads(hash) == 1 {
            assert_eq!((cell.number(), cell.hint()), (position, hints[position]));
        } else {
            assert!(cell.number() >= hashes.len() && cell.may_lie_deeper());
        }
    }
}

fn is_the_same_for_any_number_of_threads<B: Bucket + PartialEq + Debug>() {
    let sizes: &[usize] = if cfg!(miri) { &[200] } else { &[0, 130, 1025, 50_000] };
    for &count in sizes {
        let hashes = hashes(7, count);
        let alone = checked::<B>(&hashes, 1);
        for threads in [0, 2, 3, 7, usize::MAX] {
            let store = checked::<B>(&hashes, threads);
            assert!(store.levels().map(Level::buckets).eq(alone.levels().map(Level::buckets)));
            let rest = |store: &Cefs<B>| store.fallback.as_ref().map(|f| f.positions.clone());
            assert_eq!(rest(&store), rest(&alone));
        }
    }
}

fn equal_hashes_fail<B: Bucket>() {
    let count = if cfg!(miri) { 30 } else { 600 };
    let fails = |hashes: &[u64], threads| {
        assert_eq!(Cefs::<B>::build(hashes, threads).err(), Some(BuildError::NoSeed));
    };
    // Among these pairs are some that meet a full bucket, and some a taken signature.
    for first in (0..count - 1).step_by(if cfg!(miri) { 20 } else { 1 }) {
        let mut hashes = hashes(3, count);
        hashes[count - 1] = hashes[first];
        fails(&hashes, 1);
    }
    fails(&vec![42; count], 3);
}

fn a_vacant_cell_is_no_position<B: Bucket>() {
    for len in (0..=30).flat_map(|bits| [(1 << bits) - 1, 1 << bits, (1 << bits) + 1]) {
        let format = CellFormat::new::<B>(len);
        for word in [0, u64::MAX, seed(len.into())] {
            assert_eq!(format.decode(word, B::VACANT), None);
            if let Some(last) = len.checked_sub(1) {
                let cell = format.encode(word, last);
                assert_eq!(format.decode(word, cell & B::VACANT), Some(last as usize));
            }
        }
    }
}

fn takes_hashes_that_are_not_random<B: Bucket>() {
    // Whole buckets of equal signatures, equal fingerprints, or both.
    for shift in [0, 8, 20, 32, 50] {
        checked::<B>(&Vec::from_iter((0..5000).map(|i| i << shift)), 2);
    }
    for mask in [0xffff_ffff_8000_0003, 0xffff_ffff_0000_00ff, 0xff00_00ff_ffff_ffff] {
        checked::<B>(&Vec::from_iter(hashes(4, 5000).iter().map(|hash| hash & mask)), 2);
    }
}

fn absent_hashes_are_rejected_early<B: Bucket>() {
    let (present, absent) = (hashes(1, 100_000), hashes(2, 200_000));
    let store = checked::<B>(&present, 1);
    // With 14 bits of fingerprint, and at most a fifth of the signatures taken, 3 are expected.
    assert!(absent.iter().filter(|&&hash| store.get(hash).is_some()).count() <= 12);
    assert!(mean_reads(&store, &absent) < mean_reads(&store, &present) + 0.1);
}

/// The paper's section 4, for buckets that keep one name of each signature: a level keeps a share
/// 1 - p of its names, a lookup reads 1 / (1 - p) buckets, and there are n / (1 - p) / b of them.
fn reads_and_size_are_as_predicted<B: Bucket>() {
    let signatures = 1 << B::SIGNATURE_BITS;
    let taken = 1.0 - (-(B::LOAD as f64) / signatures as f64).exp();
    let (mut chance, mut kept) = ((1.0 - taken).powi(signatures as i32), 0.0);
    for distinct in 0..signatures {
        kept += chance * distinct.min(B::CELLS) as f64;
        chance *= (signatures - distinct) as f64 / (distinct + 1) as f64 * taken / (1.0 - taken);
    }
    let hashes = hashes(5, 200_000);
    let store = checked::<B>(&hashes, 1);
    let (reads, bytes) = (mean_reads(&store, &hashes), store.bytes() as f64 / 200_000.0);
    assert!((reads / (B::LOAD as f64 / kept) - 1.0).abs() < 0.005, "{reads} reads");
    assert!((bytes / (64.0 / kept) - 1.0).abs() < 0.005, "{bytes} bytes");
}

#[test]
fn the_fallback_takes_what_the_levels_leave() {
    let hashes = hashes(6, if cfg!(miri) { 200 } else { 5000 });
    // Overloaded, so that each level keeps about an eighth of its names.
    let store = checked::<FixedLength<96>>(&hashes, 2);
    let left = &store.fallback.as_ref().unwrap().positions;
    assert!(left.len() > hashes.len() / 10);
    for &position in left {
        assert_eq!(store.reads(hashes[position as usize]), MAX_LEVELS as u32 + FALLBACK_READS);
    }
    assert!(store.levels().all(|level| level.buckets().as_ptr().addr() % 64 == 0));
}

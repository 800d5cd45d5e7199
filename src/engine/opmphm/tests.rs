use super::*;
use crate::engine::BuildError;

fn hashes(salt: usize, count: usize) -> Vec<u64> {
    (0..count as u64).map(|i| seed((salt as u64) << 32 | i)).collect()
}

#[test]
fn maps_every_hash_to_its_position() {
    let sizes =
        if cfg!(miri) { vec![0, 1, 2, 40] } else { (0..1500).chain([70_000, 300_000]).collect() };
    for count in sizes {
        let hashes = hashes(count, count);
        let map = Opmphm::build(&hashes).unwrap();
        for (position, &hash) in hashes.iter().enumerate() {
            assert_eq!(map.get(hash), Some(position));
        }
    }
}

#[test]
#[cfg_attr(miri, ignore)]
fn the_fingerprint_rejects_absent_hashes() {
    let map = Opmphm::build(&hashes(1, 10_000)).unwrap();
    // 0.23 are expected.
    assert!(hashes(2, 100_000).iter().filter(|&&hash| map.get(hash).is_some()).count() <= 3);
}

#[test]
#[cfg_attr(miri, ignore)]
fn the_first_seed_nearly_always_works() {
    for count in [2, 10, 40, 150, 600, 3000] {
        let tried = |salt| Opmphm::build(&hashes(salt, count)).unwrap().seeds_tried();
        assert!((0..300).map(tried).sum::<u32>() <= 312, "{count} names");
    }
}

#[test]
#[cfg_attr(miri, ignore)]
fn siblings_are_told_apart_and_seldom_cost_a_seed() {
    for shifts in [&[6, 7][..], &[0, 3, 6, 7], &[0, 1, 2, 3, 4, 5, 6, 7]] {
        for count in [1, 2, 5, 20, 75, 300, 1500] {
            let mut tried = 0;
            for salt in 0..100 {
                let family = |&hash: &u64| shifts.iter().map(move |shift| hash ^ shift);
                let hashes = Vec::from_iter(hashes(salt, count).iter().flat_map(family));
                let map = Opmphm::build(&hashes).unwrap();
                assert!(hashes.iter().enumerate().all(|(at, &hash)| map.get(hash) == Some(at)));
                tried += map.seeds_tried();
            }
            assert!(tried <= 125, "{tried} seeds for {count} times {shifts:?}");
        }
    }
}

#[test]
fn equal_hashes_fail_for_every_seed() {
    let all = [2, 64, 3, 63, 65, 255, 256, 257, 513];
    let (some, count) = if cfg!(miri) { (&all[..1], 4) } else { (&all[..], 600) };
    for &copies in some {
        let mut hashes = hashes(3, count);
        hashes[..copies].fill(42);
        assert_eq!(Opmphm::build(&hashes).err(), Some(BuildError::NoSeed));
    }
}

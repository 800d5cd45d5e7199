use super::*;
use crate::base::prefetch::LINE;
use std::collections::HashMap;

/// The hash that the first function of a new map turns into `product`.
fn hash_with_product(product: u64) -> u64 {
    let multiplier = seed(0) | 1;
    // Newton's iteration doubles the correct bits of the inverse each time.
    let step = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(multiplier.wrapping_mul(x)));
    product.wrapping_mul((0..6).fold(1, step))
}

fn assert_linear_space(map: &Dynamic<u64>) {
    let slots: usize = map.buckets.iter().map(|bucket| bucket.subtable_slots()).sum();
    assert_eq!(map.subtable_slots, slots);
    assert!(map.buckets.iter().all(|it| it.list.is_crowded() == it.rest.subtable.is_some()));
    assert!(slots <= 2 * map.capacity);
    assert!(map.buckets.count() <= (map.len / MIN_LOAD).max(1));
}

/// Fills, churns and drains a map of hashes `hash_of(0..range)`, beside a `HashMap`.
fn agrees_with_a_hash_map(range: u64, hash_of: impl Fn(u64) -> u64) {
    let (mut map, mut model) = (Dynamic::default(), HashMap::new());
    let mut random = (0..).map(seed);
    let mut next = |below: u64| random.next().unwrap() % below;
    for insertions_in_8 in [7, 4, 0, 8, 1] {
        for step in 0..4 * range {
            let hash = hash_of(next(range));
            assert_eq!(map.get(hash), model.get(&hash).copied());
            if let Some(value) = model.get(&hash) {
                assert_eq!(map.candidate(hash), Some(value));
                assert!(map.listed_candidate(hash).is_none_or(|found| found == Some(value)));
            }
            if next(8) < insertions_in_8 {
                assert_eq!(map.insert(hash, step), Ok(model.get(&hash).copied()));
                model.entry(hash).or_insert(step);
            } else {
                assert_eq!(map.remove(hash), model.remove(&hash));
            }
            assert_eq!(map.len, model.len());
        }
        assert_linear_space(&map);
        let mut copy = map.try_clone().unwrap();
        assert_eq!(copy.bytes(), map.bytes());
        copy.for_each_value(|value| *value += 1);
        for hash in (0..range).map(&hash_of) {
            assert_eq!(map.get_mut(hash), model.get_mut(&hash));
            assert_eq!(copy.get(hash), model.get(&hash).map(|value| value + 1));
        }
    }
}

#[test]
fn random_hashes() {
    for range in [1, 5, 17, 40, 300, if cfg!(miri) { 301 } else { 20_000 }] {
        agrees_with_a_hash_map(range, |i| seed(i + range));
    }
}

#[test]
fn hashes_that_differ_in_few_bits() {
    for shift in [0, 16, 32, 53] {
        agrees_with_a_hash_map(2000, |i| i << shift);
    }
    agrees_with_a_hash_map(2000, |i| !i);
}

#[test]
fn hashes_that_share_a_bucket_or_a_tag() {
    for range in [3, 20, 2000] {
        agrees_with_a_hash_map(range, hash_with_product);
        agrees_with_a_hash_map(range, |i| hash_with_product(seed(i) >> 8));
        agrees_with_a_hash_map(range, |i| hash_with_product(seed(i / 3) ^ (i % 3)));
    }
}

#[test]
fn a_crowded_bucket_gets_a_subtable_and_then_a_new_first_function() {
    let mut map = Dynamic::with_capacity(1000).unwrap();
    let first = map.multiplier;
    let insert = |map: &mut Dynamic<u64>, i| {
        assert_eq!(map.insert(hash_with_product(seed(i) >> 32), i), Ok(None))
    };
    (0..10).for_each(|i| insert(&mut map, i));
    assert!(map.multiplier == first && map.buckets.get(0).unwrap().list.is_crowded());
    (10..1000).for_each(|i| insert(&mut map, i));
    assert_ne!(map.multiplier, first);
    assert_linear_space(&map);
}

#[test]
#[cfg_attr(miri, ignore = "long, and the other tests cover its code")]
fn a_candidate_is_hardly_ever_wrong() {
    let mut map = Dynamic::default();
    (0..9 << 10).for_each(|i| assert_eq!(map.insert(seed(i), i), Ok(None)));
    let mut absent = (1 << 20..2 << 20).map(seed);
    assert!(absent.all(|hash| map.candidate(hash).is_none()));
}

#[test]
fn space_follows_the_live_entries() {
    let mut map = Dynamic::default();
    assert_eq!((map.bytes(), map.get(0), map.remove(0)), (0, None, None));
    for i in 0..20_000 {
        map.insert(seed(i), i).unwrap();
        assert!(i % 97 != 0 || map.bytes() <= 400 + 72 * map.len);
    }
    for i in 0..20_000 {
        assert_eq!(map.remove(seed(i)), Some(i));
        assert!(i % 97 != 0 || map.bytes() <= 400 + 168 * map.len);
    }
    let one_bucket = size_of::<(list::List<u64>, bucket::Rest<u64>)>() + LINE - 1;
    assert_eq!((map.len, map.bytes()), (0, one_bucket));
}

#[test]
fn an_impossible_capacity_is_an_error() {
    assert!(Dynamic::<u64>::with_capacity(usize::MAX).is_err());
}

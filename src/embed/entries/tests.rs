use super::*;
use crate::base::hash::seed;
use std::collections::HashSet;

/// A host's array, in which `None` is an empty slot or an entry without a name.
struct Host {
    slots: Vec<Option<u64>>,
    index: Entries,
}

impl Host {
    fn new() -> Self {
        Host { slots: Vec::new(), index: Entries::new(Case::Exact) }
    }

    fn push(&mut self, hash: u64) {
        self.index.add_hash(hash, self.slots.len()).unwrap();
        self.slots.push(Some(hash));
    }

    fn replace(&mut self, at: usize, new: Option<u64>) {
        let old = std::mem::replace(&mut self.slots[at], new);
        assert_eq!(self.index.remove_hash(old, at, false), old.is_some());
        new.into_iter().for_each(|hash| self.index.add_hash(hash, at).unwrap());
    }

    fn remove(&mut self, at: usize) {
        let old = self.slots.remove(at);
        assert_eq!(self.index.remove_hash(old, at, true), old.is_some());
    }

    fn check(&self, hash: u64, range: Range<usize>) {
        let scanned = range.clone().find(|&at| self.slots[at] == Some(hash));
        assert_eq!(self.index.seek(hash, range.clone()), scanned.unwrap_or(range.end));
    }

    fn check_space(&self) {
        let bytes = self.index.places.bytes() + self.index.gaps.bytes();
        assert!(bytes <= 2048 + 200 * self.index.count(), "{bytes} for {}", self.index.count());
    }
}

/// Grows, churns and drains an array of up to about `size` hashes, of `hash_of(0..names)`.
fn agrees_with_a_scan(size: usize, names: usize, hash_of: impl Fn(u64) -> u64) {
    let mut host = Host::new();
    let mut random = (size as u64 * 31 + names as u64..).map(seed);
    let mut below = |bound: usize| (random.next().unwrap() % bound as u64) as usize;
    for pushes_in_8 in [8, 3, 0, 0, 6, 3] {
        for _ in 0..size {
            let (hash, len) = (hash_of(below(names) as u64), host.slots.len());
            match below(8) {
                _ if len == 0 || below(8) < pushes_in_8 => host.push(hash),
                0 => host.replace(below(len), None),
                1 => host.replace(below(len), Some(hash)),
                2 => host.remove(len - 1),
                3 => host.remove(0),
                _ => host.remove(below(len)),
            }
            let len = host.slots.len();
            let present = host.slots.get(below(len + 1)).copied().flatten();
            let first = below(len + 1);
            host.check(hash, 0..len);
            host.check(present.unwrap_or(hash), first..first + below(len - first + 1));
        }
        assert_eq!(host.index.count(), host.slots.iter().flatten().count());
        host.slots.iter().flatten().for_each(|&hash| host.check(hash, 0..host.slots.len()));
        host.check_space();
    }
}

#[test]
fn distinct_hashes() {
    for size in [1, 10, 40, 300, if cfg!(miri) { 301 } else { 5000 }] {
        agrees_with_a_scan(size, 100 * size, seed);
    }
}

#[test]
fn duplicates_and_colliding_hashes() {
    for (size, names) in [(10, 1), (300, 1), (300, 7), (300, 200), (2500, 1000)] {
        agrees_with_a_scan(size, names, seed);
        agrees_with_a_scan(size, names, |name| name << 54);
    }
}

#[test]
fn a_queue_stays_right_and_small() {
    let mut host = Host::new();
    for step in 0..20_000 {
        host.push(seed(step));
        if step >= 50 {
            host.remove(0);
            host.check(seed(step - step % 60), 0..50);
            host.check_space();
        }
    }
}

#[test]
fn only_a_removal_before_the_last_leaves_a_gap() {
    let mut host = Host::new();
    (0..1000).for_each(|name| host.push(seed(name)));
    (500..1000).rev().for_each(|at| host.remove(at));
    assert!(host.index.gaps.is_empty());
    host.remove(498);
    assert!(host.index.gaps.contains(498));
}

#[test]
fn large_references_shift_across_the_edges_of_regions() {
    [1 << 30, 1 << 31, usize::MAX - 50].into_iter().for_each(|edge| shift_from(edge - 20));
}

fn shift_from(base: usize) {
    let mut random = (0..).map(seed);
    for names in [1, 5, 30, 1000] {
        let mut slots = Vec::from_iter(random.by_ref().take(60).map(|word| seed(word % names)));
        let mut index = Entries::new(Case::Exact);
        (base..)
            .zip(&slots)
            .for_each(|(reference, &hash)| index.add_hash(hash, reference).unwrap());
        while !slots.is_empty() {
            let at = random.next().unwrap() as usize % slots.len();
            let removed = slots.remove(at);
            assert!(index.remove_hash(Some(removed), base + at, true));
            for hash in slots.iter().chain([&removed]) {
                let scanned = slots.iter().position(|other| other == hash).unwrap_or(60);
                assert_eq!(index.seek(*hash, 0..base + 60), base + scanned);
            }
        }
        assert!(index.places.bytes() < 1024);
    }
}

/// An index of 5,000 names, each found under the reference that `address_of` gives its number.
fn index_of_addresses(address_of: impl Fn(u64) -> usize) -> Entries {
    let (mut index, numbers) =
        (Entries::new(Case::Exact), 0..if cfg!(miri) { 300 } else { 5000_u64 });
    numbers
        .clone()
        .for_each(|number| index.add(&number.to_le_bytes(), address_of(number)).unwrap());
    for number in numbers {
        assert_eq!(index.find(&number.to_le_bytes()), Found::Only(address_of(number)));
    }
    index
}

#[test]
fn addresses_take_the_space_of_positions() {
    let positions = index_of_addresses(|number| number as usize).places.bytes();
    let in_many_heaps = |number| (seed(number % 128) as usize & !0xff_ffff) + 80 * number as usize;
    assert_eq!(index_of_addresses(in_many_heaps).places.bytes(), positions);
}

#[test]
fn scattered_addresses_are_found_and_removed() {
    let mut index = index_of_addresses(|number| seed(number) as usize);
    for number in 0..index.count() as u64 {
        let (name, address) = (number.to_le_bytes(), seed(number) as usize);
        index.add(&name, address ^ 8).unwrap();
        assert_eq!(index.find(&name), Found::Unknown);
        assert!(index.remove(Some(&name), address, false));
        assert_eq!(index.find(&name), Found::Only(address ^ 8));
        assert!(index.remove(Some(&name), address ^ 8, false));
        assert_eq!(index.find(&name), Found::Absent);
    }
    assert!(index.places.bytes() < 1024);
}

#[test]
fn sparse_references_cost_no_space() {
    let (mut index, step) = (Entries::new(Case::Exact), usize::MAX / 256);
    (0..100).for_each(|name| index.add_hash(seed(name as u64), name * step).unwrap());
    assert!(index.remove_hash(Some(seed(50)), 50 * step, true));
    assert_eq!(index.seek(seed(49), 0..usize::MAX), 49 * step);
    assert_eq!(index.seek(seed(51), 0..usize::MAX), 51 * step - 1);
    assert_eq!(index.gaps.bytes(), 0);
    assert_eq!(index.add_hash(0, usize::MAX), Err(BuildError::TooLarge));
}

#[test]
fn folding_ignores_case_at_any_position() {
    for len in 0..300 {
        let lower = Vec::from_iter((0..len).map(|at| b'a' + (at % 26) as u8));
        let hash = Case::Folded.hash(&lower);
        assert_eq!(Case::Folded.hash(&lower.to_ascii_uppercase()), hash);
        for at in 0..len {
            let mut other = lower.clone();
            other[at] = b'_';
            assert_ne!(Case::Folded.hash(&other), hash);
        }
    }
    let classes = HashSet::<u64>::from_iter((0..=u8::MAX).map(|byte| Case::Folded.hash(&[byte])));
    assert_eq!(classes.len(), 64);
}

#[test]
fn folding_takes_every_byte_beyond_ascii_for_an_i() {
    for len in 1..if cfg!(miri) { 20 } else { 70 } {
        for at in 0..len {
            let mut name = vec![b'Q'; len];
            name[at] = b'I';
            let hash = Case::Folded.hash(&name);
            name[at] = 0x80 | (7 * len + at) as u8;
            assert_eq!(Case::Folded.hash(&name), hash);
        }
    }
}

#[test]
#[cfg_attr(miri, ignore)]
fn hashes_tell_similar_names_apart() {
    [Case::Exact, Case::Folded].into_iter().for_each(tells_similar_names_apart);
}

fn tells_similar_names_apart(case: Case) {
    let mut seen = HashSet::new();
    for len in 0..200 {
        assert!(seen.insert(case.hash(&vec![0; len])), "{len} NULs");
    }
    for (before, after) in [(0, 0), (6, 0), (0, 9), (13, 3), (3, 50), (62, 0), (0, 150)] {
        for number in 0..20_000 {
            let name = format!("{}{number}{}", "x".repeat(before), "y".repeat(after));
            assert!(seen.insert(case.hash(name.as_bytes())), "{name}");
        }
    }
    for len in 1..300 {
        for at in 0..len {
            let mut name = vec![b'q'; len];
            name[at] = b'r';
            assert!(seen.insert(case.hash(&name)), "byte {at} of {len}");
        }
    }
    let block = |letter: &str| letter.repeat(16);
    for name in ["abc", "bac", "acb", "aac", "bbc"].map(|order| order.split("").map(block)) {
        assert!(seen.insert(case.hash(String::from_iter(name).as_bytes())));
    }
}

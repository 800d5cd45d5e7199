use super::*;
use crate::base::hash::seed;

/// Each item is its own tag, and is boxed so that Miri sees a double drop.
fn check(tiered: &Tiered<Box<u16>>, model: &[Box<u16>]) {
    assert!(tiered.iter().eq(model) && tiered.tags().eq(model.iter().map(|item| **item)));
    assert!((0..model.len() + 40).chain([usize::MAX]).all(|at| tiered.get(at) == model.get(at)));
    assert!(
        tiered
            .as_array()
            .is_none_or(|array| array.iter().map(Option::as_ref).eq(model.iter().map(Some)))
    );
    if let Some(item) = model.get(model.len() / 3) {
        let is_before = |block: &usize| tiered.first_in(*block) <= model.len() / 3;
        let mut slots = tiered.slots_of((0..tiered.blocks()).rfind(is_before).unwrap());
        assert_eq!(tiered.next_tagged(&mut slots, **item), Some((model.len() / 3, item)));
        assert!(tiered.first_in(tiered.blocks() - 1) < model.len());
    }
}

#[test]
fn behaves_like_a_vector() {
    let mut numbers = (0..).map(seed);
    let mut below = |limit: usize| (numbers.next().unwrap() % limit as u64) as usize;
    for round in 0..if cfg!(miri) { 2 } else { 90 } {
        let (mut tiered, mut model, mut tags) = (Tiered::default(), Vec::new(), 1..);
        let mut position = 0;
        for _ in 0..if cfg!(miri) { 50 } else { 600 } {
            let len = model.len();
            let is_jump = below(10) < [10, 1, 5][round % 3];
            let next =
                if is_jump { below(len + 1) } else { (position + below(7)).saturating_sub(3) };
            position = next.min(len);
            let most = if below(4) == 0 { 20 } else { 4 };
            let mut some: Vec<_> = (0..below(most)).map(|_| below(len + 1)).collect();
            some.sort();
            match below(20) {
                0..=4 => assert_eq!(
                    tiered.remove(position),
                    (position < len).then(|| model.remove(position))
                ),
                5 => {
                    some.dedup();
                    some.retain(|&position| position < len);
                    let mut removed = Vec::new();
                    tiered.remove_many(some.iter().copied(), |item| removed.insert(0, item));
                    assert_eq!(
                        removed,
                        Vec::from_iter(some.iter().rev().map(|&at| model.remove(at)))
                    );
                }
                6 => {
                    let new = some.iter().zip(&mut tags).map(|(&at, tag)| (at, Box::new(tag), tag));
                    let new = Vec::from_iter(new);
                    tiered.reserve(some.len()).unwrap();
                    tiered.insert_many(new.iter().cloned(), some.first().copied().unwrap_or(0));
                    new.into_iter().rev().for_each(|(at, item, _)| model.insert(at, item));
                }
                7 => {
                    let tag = tags.next().unwrap();
                    tiered.reserve(1).unwrap();
                    tiered.push(Box::new(tag), tag);
                    model.push(Box::new(tag));
                }
                8 if below(4) == 0 => {
                    tiered.straighten();
                    assert!(tiered.as_array().is_some());
                }
                _ => {
                    let tag = tags.next().unwrap();
                    tiered.reserve(1).unwrap();
                    tiered.insert(position, Box::new(tag), tag);
                    model.insert(position, Box::new(tag));
                }
            }
            check(&tiered, &model);
        }
    }
}

#[test]
fn a_drained_sequence_has_one_block_and_gives_its_memory_back() {
    let (mut tiered, mut model) =
        (Tiered::default(), Vec::from_iter((1..if cfg!(miri) { 50 } else { 200 }).map(Box::new)));
    tiered.reserve(model.len()).unwrap();
    model.iter().for_each(|item| tiered.push(item.clone(), **item));
    while !model.is_empty() {
        assert_eq!(tiered.remove(model.len() / 2), Some(model.remove(model.len() / 2)));
        tiered.trim();
        check(&tiered, &model);
        assert!(tiered.rings.capacity() < 4 * (model.len() + SMALL + 1));
    }
    tiered.reserve(200).unwrap();
    assert_eq!((tiered.blocks(), tiered.slots_of(0)), (1, 0..0));
}

#[test]
fn the_gap_follows_close_changes_alone() {
    let mut tiered = Tiered::default();
    tiered.reserve(1000).unwrap();
    (0..500).for_each(|item| tiered.push(item, 1));
    (0..100).for_each(|item| tiered.insert(item % 2 * 400, item, 1));
    assert_eq!((tiered.gap.start, tiered.hint()), (600, None));
    (0..100).for_each(|item| tiered.insert(item, item, 1));
    assert_eq!((tiered.gap.start, tiered.hint()), (100, Some(99)));
}

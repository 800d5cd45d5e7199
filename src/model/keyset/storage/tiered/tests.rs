use super::*;
use crate::base::hash::seed;

/// Each item is its own tag, and is boxed so that Miri sees a double drop.
fn check(tiered: &Tiered<Box<u16>>, model: &[Box<u16>], codes: &[Code]) {
    let marks = model.iter().zip(codes).map(|(item, &code)| Marks { tag: **item, code });
    assert!(tiered.iter().eq(model) && tiered.entries().map(|entry| entry.1).eq(marks));
    assert!((0..model.len() + 40).chain([usize::MAX]).all(|at| tiered.get(at) == model.get(at)));
    let items = || model.iter().map(Some);
    let memory = tiered.slots();
    assert!(
        memory.items().iter().map(|item| *item.as_deref().unwrap_or(&0)).eq(memory.tags().to_vec())
    );
    let position = model.len() / 3;
    if let Some(item) = model.get(position) {
        let (blocks, bound) = tiered.blocks();
        let firsts = Vec::from_iter((0..blocks).map(|block| tiered.first_in(block).unwrap()));
        assert!(firsts.iter().all(|&(position, item)| model[position] == *item));
        let block = firsts.iter().rposition(|&(first, _)| first <= position).unwrap();
        let found = tiered.next_tagged(&mut tiered.slots_of(block, bound), **item);
        assert_eq!(found, Some((position, item)));
        let (slot, stretch) = tiered.stretch(position);
        assert!(stretch.contains(&slot));
        let expected = items().skip(position - (slot - stretch.start)).take(stretch.len());
        assert!(memory.items()[stretch].iter().map(Option::as_ref).eq(expected));
    }
}

/// The code of an item that has no order, but depends on both neighbours.
fn code(lower: u16, item: u16) -> Code {
    seed(u64::from(lower) << 16 | u64::from(item)) as Code
}

fn remove<T>(model: &mut Vec<T>, codes: &mut Vec<Code>, position: usize) -> (T, Code) {
    let removed = codes.remove(position);
    codes.get_mut(position).into_iter().for_each(|code| *code = removed.max(*code));
    (model.remove(position), removed)
}

#[test]
fn behaves_like_a_vector() {
    let mut numbers = (0..).map(seed);
    let mut below = |limit: usize| (numbers.next().unwrap() % limit as u64) as usize;
    for round in 0..if cfg!(miri) { 1 } else { 90 } {
        let (mut tiered, mut model, mut tags) = (Tiered::default(), Vec::new(), 1..);
        let (mut position, mut codes) = (0, Vec::new());
        for step in 0..if cfg!(miri) { 50 } else { 600 } {
            let len = model.len();
            let is_jump = below(10) < [10, 1, 5][round % 3];
            let next =
                if is_jump { below(len + 1) } else { (position + below(7)).saturating_sub(3) };
            position = next.min(len);
            match below(20) {
                0..=4 => assert_eq!(
                    tiered.remove(position).map(|(item, marks)| (item, marks.code)),
                    (position < len).then(|| remove(&mut model, &mut codes, position))
                ),
                5 => tiered.layout().expect_changes(position, below(20)),
                6 | 7 => {
                    let tag = tags.next().unwrap();
                    tiered.layout().reserve(1, usize::MAX).unwrap();
                    tiered.push(Box::new(tag), Marks { tag, code: code(0, tag) });
                    codes.push(code(0, tag));
                    model.push(Box::new(tag));
                }
                8 if below(4) == 0 => {
                    tiered.layout().straighten();
                    assert!(tiered.slots().items()[..len].iter().flatten().eq(&model));
                }
                _ => {
                    let tag = tags.next().unwrap();
                    tiered.layout().reserve(1, usize::MAX).unwrap();
                    tiered.insert(position, Box::new(tag), Marks { tag, code: code(0, tag) }, tag);
                    codes.get_mut(position).into_iter().for_each(|next| *next = tag);
                    codes.insert(position, code(0, tag));
                    model.insert(position, Box::new(tag));
                }
            }
            if !cfg!(miri) || step % 16 == 1 {
                check(&tiered, &model, &codes);
            }
        }
    }
}

#[test]
fn a_drained_sequence_has_one_block_and_gives_its_memory_back() {
    let (mut tiered, mut model) =
        (Tiered::default(), Vec::from_iter((1..if cfg!(miri) { 36 } else { 200 }).map(Box::new)));
    tiered.layout().reserve(model.len(), usize::MAX).unwrap();
    model.iter().for_each(|item| tiered.push(item.clone(), Marks { tag: **item, code: 7 }));
    while !model.is_empty() {
        assert_eq!(tiered.remove(model.len() / 2).unwrap().0, model.remove(model.len() / 2));
        tiered.layout().trim();
        if !cfg!(miri) || model.len() % 16 == 0 {
            check(&tiered, &model, &vec![7; model.len()]);
        }
        assert!(tiered.rings.capacity() < 4 * (model.len() + SMALL + 1));
    }
    tiered.layout().reserve(200, usize::MAX).unwrap();
    assert_eq!(tiered.blocks(), (1, 0));
}

#[test]
#[cfg_attr(miri, ignore = "long, and safe code")]
fn the_gap_follows_close_changes_and_rests_amid_scattered_ones() {
    let (mut tiered, marks) = (Tiered::default(), Marks { tag: 1, code: 0 });
    tiered.layout().reserve(1000, usize::MAX).unwrap();
    (0..500).for_each(|item| tiered.push(item, marks));
    (0..100).for_each(|item| tiered.insert(item % 2 * 400, item, marks, 0));
    (0..300).for_each(|item| tiered.insert(item % 2 * 600, item, marks, 0));
    assert!((340..=560).contains(&tiered.gap.start) && tiered.hint().is_none());
    (0..100).for_each(|item| tiered.insert(item, item, marks, 0));
    assert_eq!((tiered.gap.start, tiered.hint()), (100, Some(99)));
}

#[test]
#[cfg_attr(miri, ignore = "long, and safe code")]
fn the_gap_goes_to_expected_changes_if_that_saves_time() {
    let (mut tiered, model) = (Tiered::default(), Vec::from_iter((1..=100).map(Box::new)));
    tiered.layout().reserve(120, usize::MAX).unwrap();
    model.iter().for_each(|item| tiered.push(item.clone(), Marks { tag: **item, code: 7 }));
    // The shifts of this many changes cost no more than moving the gap past 90 items.
    let few = 1 + 90 / tiered.shift_cost() as usize;
    for (position, count, gap) in [
        (99, 0, 100),
        (99, 1, 100),
        (10, few, 100),
        (10, few + 1, 10),
        (100, few, 10),
        (100, few + 1, 100),
    ] {
        tiered.layout().expect_changes(position, count);
        assert_eq!(tiered.gap.start, gap, "{count} changes at {position}");
        check(&tiered, &model, &[7; 100]);
    }
}

#[test]
#[cfg_attr(miri, ignore = "long, and Miri takes the plain way")]
fn slots_shift_at_any_length_and_alignment() {
    let entry = |number: u16| (Some(Box::new(number)), Marks { tag: number + 1, code: !number });
    for (start, len) in (0..9).flat_map(|start| (1..100).map(move |len| (start, len))) {
        for is_up in [true, false] {
            let (mut slots, mut model) = (Slots::default(), Vec::from_iter(0..120));
            slots.grow(model.len()).unwrap();
            model.iter().for_each(|&at| drop(slots.exchange(at.into(), entry(at))));
            let (fallen, expected) = if is_up {
                model.insert(start, 999);
                (slots.shift::<true>(start..start + len, entry(999)), model.remove(start + len))
            } else {
                model.insert(start + len, 999);
                (slots.shift::<false>(start..start + len, entry(999)), model.remove(start))
            };
            assert_eq!(fallen, entry(expected));
            for (slot, &number) in model.iter().enumerate() {
                assert_eq!(slots.exchange(slot, (None, Marks::default())), entry(number));
            }
        }
    }
}

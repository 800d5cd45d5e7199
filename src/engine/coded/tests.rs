use super::*;
use crate::base::hash::seed;
use crate::engine::code::{FARTHEST, code};
use core::cell::Cell;

fn comparison(a: &[u8], b: &[u8]) -> Comparison {
    let common = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    // Halved, so that different bytes can have one code.
    let rank = a.max(b).get(common).map_or(0, |byte| byte / 2);
    Comparison { order: a.cmp(b) as i32, code: code(common, rank) }
}

struct Sought<'a> {
    names: &'a [Vec<u8>],
    name: &'a [u8],
    codes: Vec<Code>,
    comparisons: Cell<usize>,
}

/// The names lie in stretches of this many, with a slot between them.
const STRETCH: usize = 23;

impl<'a> Sought<'a> {
    fn new(names: &'a [Vec<u8>], name: &'a [u8]) -> Self {
        let later = names.windows(2).map(|pair| comparison(&pair[0], &pair[1]).code);
        let codes = Vec::from_iter([FIRST].into_iter().chain(later));
        let codes = Vec::from_iter(codes.chunks(STRETCH)).join(&FIRST);
        Sought { names, name, codes, comparisons: Cell::new(0) }
    }
}

impl Compare for Sought<'_> {
    fn compare(&self, position: usize, known: usize) -> Comparison {
        self.comparisons.set(self.comparisons.get() + 1);
        assert_eq!(self.names[position][..known], self.name[..known]);
        comparison(&self.names[position], self.name)
    }
}

impl Coded for Sought<'_> {
    fn codes(&self) -> &[Code] {
        &self.codes
    }

    fn stretch(&self, position: usize) -> (usize, Range<usize>) {
        let start = position / STRETCH * (STRETCH + 1);
        (start + position % STRETCH, start..self.codes.len().min(start + STRETCH))
    }

    fn prefetch(&self, slots: Range<usize>, _: usize) {
        assert!(slots.start <= self.codes.len());
    }

    fn compare_slot(&self, slot: usize, known: usize) -> Comparison {
        assert_ne!(slot % (STRETCH + 1), STRETCH);
        self.compare(slot - slot / (STRETCH + 1), known)
    }
}

/// Checks the search for `name`, and returns how many comparisons it took.
fn checked(names: &[Vec<u8>], name: &[u8], near: Option<usize>) -> usize {
    let sought = Sought::new(names, name);
    let place = search(names.len(), near, &sought);
    let expected = names.binary_search_by(|own| own[..].cmp(name));
    assert_eq!(place.map_err(|vacancy| vacancy.position), expected);
    if let Err(Vacancy { position, code: own, next_code: after }) = place {
        let code = |at: usize| names.get(at).map(|other| comparison(other, name).code);
        assert_eq!(own, code(position.wrapping_sub(1)).unwrap_or(FIRST));
        assert!(code(position).is_none_or(|code| code == after));
    }
    sought.comparisons.get()
}

#[test]
fn finds_the_place_and_the_codes_from_any_start() {
    let mut numbers = (0..).map(seed);
    let mut below = |limit: usize| (numbers.next().unwrap() % limit as u64) as usize;
    for round in 0..if cfg!(miri) { 3 } else { 240 } {
        let (prefix, letters) = ([0, FARTHEST - 3, 300][round % 3], 2 + round % 7);
        let count = below(if cfg!(miri) { 20 } else { 120 });
        let mut name = || {
            let mut name = vec![b'a'; prefix - below(8) / 7 * below(prefix + 1)];
            (0..below(7)).for_each(|_| name.push(b'a' + below(letters) as u8));
            (name, below(count + 2))
        };
        let mut names = Vec::from_iter((0..count).map(|_| name().0));
        names.sort();
        names.dedup();
        for (name, near) in (0..if cfg!(miri) { 3 } else { 40 }).map(|_| name()) {
            checked(&names, &name, None);
            checked(&names, &name, Some(near));
        }
    }
}

#[test]
fn a_sibling_takes_two_comparisons_at_most() {
    let names = Vec::from_iter((0..14).map(|i| vec![b'd', b'/', 4 * i + 4]));
    for (near, byte) in (0..14).flat_map(|near| (0..15).map(move |i| (near, 4 * i + 2))) {
        assert!(checked(&names, &[b'd', b'/', byte], Some(near)) <= 2);
    }
}

#[test]
fn equal_codes_cost_a_bounded_number_of_comparisons() {
    let count: usize = if cfg!(miri) { 16 } else { 256 };
    let names = Vec::from_iter((0..count).map(|i| vec![b'a'; FARTHEST + 2 + i]));
    for (name, near) in names.iter().flat_map(|name| [(name, None), (name, Some(0))]) {
        assert!(checked(&names, name, near) <= MAX_TIES + count.ilog2() as usize + 3);
    }
}

//! Binary search that does not compare a prefix twice.
//!
//! Names that lie between two others share the prefix that those two share with the name sought,
//! so each comparison starts behind it (Manber and Myers, "Suffix arrays", 1993). Configuration
//! names have long common prefixes, and most comparisons then need a single vector.

use super::code::{Code, FIRST, common};
use core::ops::Range;

/// How a stored name compares with the one sought.
#[derive(Clone, Copy, Debug)]
pub struct Comparison {
    /// Negative if the stored name sorts first, as from `strcmp`. An `Ordering` would take longer to
    /// make and to test.
    pub order: i32,
    /// Of the higher name against the lower, which tells how long a prefix they share.
    pub code: Code,
}

impl Comparison {
    /// One that says nothing but the order.
    #[inline(always)]
    pub fn of(order: i32) -> Self {
        Comparison { order, code: FIRST }
    }
}

/// Compares stored names with the one sought. A closure will do, though a type of its own can insist
/// on being inlined.
pub trait Compare {
    /// Compares the name at `position`, whose first `known` bytes are those of the name sought.
    fn compare(&self, position: usize, known: usize) -> Comparison;
}

impl<F: Fn(usize, usize) -> Comparison> Compare for F {
    #[inline(always)]
    fn compare(&self, position: usize, known: usize) -> Comparison {
        self(position, known)
    }
}

/// Where a search splits `range`.
#[inline(always)]
pub(super) fn middle(range: &Range<usize>) -> usize {
    range.start + range.len() / 2
}

/// Where the name sought can still be.
pub(super) struct Bracket {
    pub range: Range<usize>,
    /// Its code against the name just before the range.
    pub own: Code,
    /// The code against it of the name just after the range.
    pub next: Code,
}

impl Bracket {
    #[inline(always)]
    pub fn new(range: Range<usize>) -> Self {
        Bracket { range, own: FIRST, next: FIRST }
    }

    /// Compares at `position`, which is in the range, and keeps the side that holds the name.
    #[inline(always)]
    pub fn split(&mut self, position: usize, names: &impl Compare) -> i32 {
        let known = common(self.own.max(self.next));
        let Comparison { order, code } = names.compare(position, known);
        if order < 0 {
            (self.range.start, self.own) = (position + 1, code);
        } else {
            (self.range.end, self.next) = (position, code);
        }
        order
    }
}

/// The position of a name in `range`, or else the position where it would go.
#[inline(always)]
pub fn search(range: Range<usize>, names: &impl Compare) -> Result<usize, usize> {
    let mut bracket = Bracket::new(range);
    while !bracket.range.is_empty() {
        let middle = middle(&bracket.range);
        if bracket.split(middle, names) == 0 {
            return Ok(middle);
        }
    }
    Err(bracket.range.start)
}

/// The first position in `range` where `holds` fails, given that it holds for a prefix of them. It
/// gallops, so the time is logarithmic in the length of that prefix.
pub fn partition_point(range: Range<usize>, holds: impl Fn(usize) -> bool) -> usize {
    let (mut start, mut step) = (range.start, 4);
    while step < range.end - start && holds(start + step - 1) {
        (start, step) = (start + step, 2 * step);
    }
    let order = |position, _| Comparison::of(if holds(position) { -1 } else { 1 });
    let (Ok(point) | Err(point)) = search(start..range.end.min(start + step), &order);
    point
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_every_partition_point() {
        for (start, end) in (0..70).flat_map(|end| [(0, end), (end / 3, end)]) {
            for point in start..=end {
                assert_eq!(partition_point(start..end, |at| at < point), point);
            }
        }
    }

    #[test]
    fn agrees_with_the_standard_library_and_skips_only_shared_bytes() {
        let all: Vec<Vec<u8>> = (0..400).map(|i| format!("{i:09b}").into_bytes()).collect();
        for len in [0, 1, 2, 3, 17, 199] {
            let names: Vec<_> = all.iter().skip(1).step_by(2).take(len).collect();
            for sought in &all {
                let compare = |position: usize, known: usize| {
                    let name = names[position];
                    let common = name.iter().zip(sought).take_while(|(a, b)| a == b).count();
                    assert!(known <= common);
                    Comparison {
                        order: name.cmp(sought) as i32,
                        code: crate::engine::code::code(common, 1),
                    }
                };
                assert_eq!(search(0..len, &compare), names.binary_search(&sought));
            }
        }
    }
}

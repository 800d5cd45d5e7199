//! Binary search that does not compare a prefix twice.
//!
//! Names that lie between two others share the prefix that those two share with the name sought,
//! so each comparison starts behind it (Manber and Myers, "Suffix arrays", 1993). Configuration
//! names have long common prefixes, and most comparisons then need a single vector.

use core::ops::Range;

/// How a stored name compares with the one sought.
#[derive(Clone, Copy, Debug)]
pub struct Comparison {
    /// Negative if the stored name sorts first, as from `strcmp`. An `Ordering` would take longer to
    /// make and to test.
    pub order: i32,
    /// The length of a prefix that they share. 0 is always right.
    pub common: usize,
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

/// Where the name sought can still be.
struct Bracket {
    range: Range<usize>,
    /// What it shares with the names just before and just after the range.
    common: (usize, usize),
}

impl Bracket {
    fn new(range: Range<usize>) -> Self {
        Bracket { range, common: (0, 0) }
    }

    /// Compares at `position`, which is in the range, and keeps the side that holds the name.
    #[inline(always)]
    fn split(&mut self, position: usize, names: &impl Compare) -> i32 {
        let Comparison { order, common } =
            names.compare(position, self.common.0.min(self.common.1));
        if order < 0 {
            (self.range.start, self.common.0) = (position + 1, common);
        } else {
            (self.range.end, self.common.1) = (position, common);
        }
        order
    }

    #[inline(always)]
    fn bisect(mut self, names: &impl Compare) -> Result<usize, usize> {
        while !self.range.is_empty() {
            let middle = self.range.start + self.range.len() / 2;
            if self.split(middle, names) == 0 {
                return Ok(middle);
            }
        }
        Err(self.range.start)
    }
}

/// The position of a name in `range`, or else the position where it would go.
#[inline(always)]
pub fn search(range: Range<usize>, names: &impl Compare) -> Result<usize, usize> {
    Bracket::new(range).bisect(names)
}

/// A name that is farther away than this is taken to be anywhere.
const LONGEST_STEP: usize = 64;

/// As [`search`], for a name that is probably close to the position `near`.
#[inline(always)]
pub fn search_near(range: Range<usize>, near: usize, names: &impl Compare) -> Result<usize, usize> {
    let mut bracket = Bracket::new(range);
    let (mut position, mut step) = (near, 1);
    // Gallop until the name has been passed, which leaves the next position outside the range.
    while bracket.range.contains(&position) {
        position = match bracket.split(position, names) {
            0 => return Ok(position),
            _ if step > LONGEST_STEP => break,
            ..0 => position.wrapping_add(step),
            1.. => position.wrapping_sub(step),
        };
        step *= 4;
    }
    bracket.bisect(names)
}

/// The first position in `range` where `holds` fails, given that it holds for a prefix of them.
pub fn partition_point(range: Range<usize>, holds: impl Fn(usize) -> bool) -> usize {
    let order = |position| if holds(position) { -1 } else { 1 };
    let (Ok(point) | Err(point)) = search(range, &|i, _| Comparison { order: order(i), common: 0 });
    point
}

#[cfg(test)]
mod tests {
    use super::*;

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
                    Comparison { order: name.cmp(sought) as i32, common }
                };
                let expected = names.binary_search(&sought);
                assert_eq!(search(0..len, &compare), expected);
                for near in [0, 1, len / 2, len.saturating_sub(1), len, usize::MAX] {
                    assert_eq!(search_near(0..len, near, &compare), expected);
                }
            }
        }
    }
}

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

    /// Is told of each range that is about to be split at its [`middle`], so that it may prefetch.
    #[inline(always)]
    fn expect(&self, _range: Range<usize>) {}
}

impl<F: Fn(usize, usize) -> Comparison> Compare for F {
    #[inline(always)]
    fn compare(&self, position: usize, known: usize) -> Comparison {
        self(position, known)
    }
}

/// Where a search splits `range`.
#[inline(always)]
pub fn middle(range: &Range<usize>) -> usize {
    range.start + range.len() / 2
}

/// What is left of `range` on either side of its middle.
#[inline(always)]
pub fn halves(range: Range<usize>) -> [Range<usize>; 2] {
    [range.start..middle(&range), middle(&range) + 1..range.end]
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
    fn split(&mut self, position: usize, known: usize, names: &impl Compare) -> i32 {
        let Comparison { order, common } = names.compare(position, known);
        if order < 0 {
            (self.range.start, self.common.0) = (position + 1, common);
        } else {
            (self.range.end, self.common.1) = (position, common);
        }
        order
    }

    /// Takes growing steps from `position` until it has passed the name, or finds it.
    #[inline(always)]
    fn gallop<const UP: bool>(
        &mut self,
        mut position: usize,
        names: &impl Compare,
    ) -> Option<usize> {
        let mut step = 1;
        while step <= LONGEST_STEP && step <= self.range.len() {
            position = if UP { position + step } else { position - step };
            match self.split(position, 0, names) {
                0 => return Some(position),
                order if (order < 0) != UP => break,
                _ => step *= 4,
            }
        }
        None
    }

    #[inline(always)]
    fn bisect(mut self, names: &impl Compare) -> Result<usize, usize> {
        while !self.range.is_empty() {
            names.expect(self.range.clone());
            let middle = middle(&self.range);
            if self.split(middle, self.common.0.min(self.common.1), names) == 0 {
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
    if bracket.range.contains(&near) {
        let found = match bracket.split(near, 0, names) {
            0 => Some(near),
            ..0 => bracket.gallop::<true>(near, names),
            1.. => bracket.gallop::<false>(near, names),
        };
        if let Some(position) = found {
            return Ok(position);
        }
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

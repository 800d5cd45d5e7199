//! Searching sorted names by their offset-value codes, with few comparisons.
//!
//! If each stored name has its code against the one before, a comparison with a lower name and a
//! vector scan for the next code that is as high pass over all names that cannot be the place. Only an
//! equal code takes another comparison. Reading a file, that is one or two comparisons a name where
//! galloping takes five or six.

use super::binary::{Bracket, Compare, Comparison, middle};
use super::code::{Code, FIRST, common};
use crate::base::scan::{find_at_least, rfind_at_least};
use core::ops::ControlFlow::{self, Break, Continue};
use core::ops::Range;

/// Names that each have their code against the one before, or [`FIRST`]. They lie in *slots*, in
/// stretches that are in order.
pub trait Coded: Compare {
    /// The code in each slot.
    fn codes(&self) -> &[Code];

    /// The slot of the name at `position`, and the stretch that it is in.
    fn stretch(&self, position: usize) -> (usize, Range<usize>);

    /// Starts loading any names in `slots`, of which `known` bytes need no comparing.
    fn prefetch(&self, slots: Range<usize>, known: usize);

    /// As [`Compare::compare`], for the name in `slot`.
    fn compare_slot(&self, slot: usize, known: usize) -> Comparison;
}

/// Where a name would go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Vacancy {
    /// The position that it would have.
    pub position: usize,
    /// Its code.
    pub code: Code,
    /// The new code of any name after it.
    pub next_code: Code,
}

impl Vacancy {
    /// That among no names.
    pub const ONLY: Vacancy = Vacancy { position: 0, code: FIRST, next_code: FIRST };
}

/// Scanning this many codes takes about as long as the comparisons that it saves.
const WINDOW: usize = if cfg!(test) { 16 } else { 256 };

/// More names than this are seldom in the processor's own cache.
pub const CACHED: usize = if cfg!(test) { 64 } else { 4096 };

/// Among those, this many after an equal code are loaded with it. They often hold the next.
const LOOKAHEAD: usize = 4;

/// After this many equal codes, as long or crafted names have, the search only bisects.
const MAX_TIES: usize = 12;

/// The position of a name among `count`, or else its vacancy. It is probably close to `near`.
#[inline(always)]
pub fn search(count: usize, near: Option<usize>, names: &impl Coded) -> Result<usize, Vacancy> {
    let is_cold = near.is_none() && count > CACHED;
    let mut search = Search { names, bracket: Bracket::new(0..count), ties: 0, is_cold };
    if let Some(near) = near.filter(|&near| near < count)
        && let Break(place) = search.around(near)
    {
        return place;
    }
    while !search.bracket.range.is_empty() {
        let range = &search.bracket.range;
        if range.len() > WINDOW || search.ties > MAX_TIES {
            let middle = middle(range);
            if search.bracket.split(middle, names) == 0 {
                return Ok(middle);
            }
        } else if let Break(place) = search.scan_stretch() {
            return place;
        }
    }
    let Bracket { range, own, next } = search.bracket;
    Err(Vacancy { position: range.start, code: own, next_code: next })
}

/// A step finds the place, or narrows the bracket.
type Step = ControlFlow<Result<usize, Vacancy>>;

struct Search<'a, N> {
    names: &'a N,
    bracket: Bracket,
    ties: usize,
    is_cold: bool,
}

impl<N: Coded> Search<'_, N> {
    /// Searches the neighbourhood of `near`.
    #[inline(always)]
    fn around(&mut self, near: usize) -> Step {
        let (names, bracket) = (self.names, &mut self.bracket);
        let (slot, stretch) = names.stretch(near);
        let Comparison { order, code } = names.compare_slot(slot, 0);
        if order == 0 {
            return Break(Ok(near));
        } else if order < 0 {
            (bracket.range.start, bracket.own) = (near + 1, code);
            let end = slot + WINDOW;
            self.scan(slot + 1..end.min(stretch.end))?;
            let is_cut_short = stretch.end < end && !self.bracket.range.is_empty();
            return if is_cut_short { self.scan_stretch() } else { Continue(()) };
        }
        // The name is among those that share as much with this one. The first of them differs earlier
        // from the name before it, and so does the one sought.
        (bracket.range.end, bracket.next) = (near, code);
        let slots = stretch.start.max(slot.saturating_sub(WINDOW))..slot + 1;
        let least = (code | 0xff).saturating_add(1);
        let Some((first, code)) = rfind_at_least(names.codes(), slots, least) else {
            return Continue(());
        };
        (bracket.range.start, bracket.own) = (near - (slot - first), code);
        if first == slot {
            return Continue(());
        }
        self.break_tie(first)?;
        self.scan(first + 1..slot)
    }

    /// Scans the start of the bracket, which is not empty, as far as that lies in one stretch.
    #[inline(always)]
    fn scan_stretch(&mut self) -> Step {
        let (slot, stretch) = self.names.stretch(self.bracket.range.start);
        self.scan(slot..stretch.end.min(slot + self.bracket.range.len().min(WINDOW)))
    }

    /// Scans the `slots` that the bracket starts with.
    #[inline(always)]
    fn scan(&mut self, mut slots: Range<usize>) -> Step {
        let (codes, end) = (self.names.codes(), self.bracket.range.start + slots.len());
        while self.ties <= MAX_TIES {
            let Bracket { range, own, .. } = &mut self.bracket;
            let Some((found, next_code)) = find_at_least(codes, slots.clone(), *own) else {
                range.start = end;
                break;
            };
            range.start = end - (slots.end - found);
            if next_code > *own {
                return Break(Err(Vacancy { position: range.start, code: *own, next_code }));
            }
            self.break_tie(found)?;
            slots.start = found + 1;
        }
        Continue(())
    }

    /// Compares with the first name in the bracket, which is in `slot` and has the code of the one sought.
    #[inline(always)]
    fn break_tie(&mut self, slot: usize) -> Step {
        let (position, own) = (self.bracket.range.start, self.bracket.own);
        if self.is_cold {
            self.names.prefetch(slot + 1..slot + 1 + LOOKAHEAD, common(own));
        }
        let Comparison { order, code } = self.names.compare_slot(slot, common(own));
        if order >= 0 {
            let vacancy = Vacancy { position, code: own, next_code: code };
            return Break(if order == 0 { Ok(position) } else { Err(vacancy) });
        }
        (self.bracket.range.start, self.bracket.own) = (position + 1, code);
        self.ties += 1;
        Continue(())
    }
}

#[cfg(test)]
mod tests;

//! Searching sorted names by their offset-value codes, with few comparisons.
//!
//! If each stored name has its code against the one before, a comparison with a lower name and a
//! vector scan for the next code that is as high pass over all names that cannot be the place. Only an
//! equal code takes another comparison. Reading a file, that is one or two comparisons a name where
//! galloping takes five or six.

use super::binary::{Bracket, Compare, Comparison, middle};
use super::code::{Code, FIRST, common};
use crate::base::scan::{find_at_least, rfind_at_least};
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
    let mut bracket = Bracket::new(0..count);
    let (mut is_near, mut ties) = (false, 0);
    if let Some(near) = near.filter(|&near| near < count) {
        let (slot, stretch) = names.stretch(near);
        let Comparison { order, code } = names.compare_slot(slot, 0);
        if order == 0 {
            return Ok(near);
        } else if order < 0 {
            (bracket.range.start, bracket.own, is_near) = (near + 1, code, true);
        } else {
            // The name is among those that share as much with this one. The first of them differs
            // earlier from the name before it, and so does the one sought.
            (bracket.range.end, bracket.next) = (near, code);
            let reach = (slot - stretch.start).min(WINDOW);
            let least = (code | 0xff).saturating_add(1);
            if let Some((first, code)) =
                rfind_at_least(names.codes(), slot - reach..slot + 1, least)
            {
                (bracket.range.start, bracket.own, is_near) = (near - (slot - first), code, true);
            }
        }
    }
    while !bracket.range.is_empty() {
        let Range { start, end } = bracket.range;
        if !is_near && (end - start > WINDOW || ties > MAX_TIES) {
            let middle = middle(&(start..end));
            if bracket.split(middle, names) == 0 {
                return Ok(middle);
            }
            continue;
        }
        let (mut slot, stretch) = names.stretch(start);
        let stop = stretch.end.min(slot + (end - start).min(WINDOW));
        let to_position = start.wrapping_sub(slot);
        is_near = false;
        while ties <= MAX_TIES {
            let Some((found, next_code)) = find_at_least(names.codes(), slot..stop, bracket.own)
            else {
                slot = stop;
                break;
            };
            let position = found.wrapping_add(to_position);
            let vacancy = Vacancy { position, code: bracket.own, next_code };
            if next_code > bracket.own {
                return Err(vacancy);
            }
            if is_cold {
                names.prefetch(found + 1..found + 1 + LOOKAHEAD, common(bracket.own));
            }
            let Comparison { order, code } = names.compare_slot(found, common(bracket.own));
            if order >= 0 {
                return if order == 0 {
                    Ok(position)
                } else {
                    Err(Vacancy { next_code: code, ..vacancy })
                };
            }
            (slot, bracket.own, ties) = (found + 1, code, ties + 1);
        }
        bracket.range.start = slot.wrapping_add(to_position);
    }
    Err(Vacancy { position: bracket.range.start, code: bracket.own, next_code: bracket.next })
}

#[cfg(test)]
mod tests;

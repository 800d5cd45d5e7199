//! An index over a host's entries in any order, which says where a scan for a name may start.
//!
//! It keeps the hash of each name and the host's *reference* to the entry, usually its position in
//! an array. Names with one hash are duplicates to it: the host's comparison tells them apart.

mod case;
mod gaps;
mod places;
#[cfg(test)]
mod tests;

pub use case::Case;

use crate::base::{scan, unlikely};
use crate::engine::BuildError;
use core::{marker::PhantomData, ops::Range};
use gaps::Gaps;
use places::{Places, Value};

/// Up to this many entries, renumbering them costs less than keeping gaps.
const FEW: usize = 16;
/// Gaps are kept among at most this many places an entry, so that their memory stays linear.
const PLACES_PER_ENTRY: usize = 16;

/// The hashes and references of a host's entries.
pub struct Entries {
    places: Places,
    gaps: Gaps,
    case: Case,
    len: usize,
    /// All references are below this.
    end: usize,
}

// Many threads may seek at once.
const _: &dyn Sync = &PhantomData::<Entries>;

impl Entries {
    /// An empty index, for hashes that `case` makes. It allocates nothing.
    pub fn new(case: Case) -> Self {
        Entries { places: Places::default(), gaps: Gaps::default(), case, len: 0, end: 0 }
    }

    /// How names are to be hashed.
    #[inline(always)]
    pub fn case(&self) -> Case {
        self.case
    }

    /// The number of entries.
    pub fn count(&self) -> usize {
        self.len
    }

    /// Adds an entry. A failure changes nothing.
    #[inline(always)]
    pub fn add(&mut self, hash: u64, reference: usize) -> Result<(), BuildError> {
        self.places.insert(hash, self.gaps.place(reference))?;
        self.len += 1;
        self.end = self.end.max(reference + 1);
        Ok(())
    }

    /// [`Entries::seek`] for the hash of `name`.
    #[inline(always)]
    pub fn seek_name(&self, name: &[u8], range: Range<usize>) -> usize {
        #[inline(never)]
        fn folding(entries: &Entries, name: &[u8], range: Range<usize>) -> usize {
            entries.seek(Case::Folded.hash(name), range)
        }
        if self.case == Case::Folded {
            unlikely();
            return folding(self, name, range);
        }
        scan::by_length(
            name.len(),
            #[inline(always)]
            || self.seek(Case::Exact.hash(name), range),
        )
    }

    /// The lowest reference in `range` that has `hash`, or else the end of the range. For one in 10^8
    /// absent hashes or fewer, it answers as for another.
    #[inline(always)]
    pub fn seek(&self, hash: u64, range: Range<usize>) -> usize {
        let Some(value) = self.places.listed_candidate(hash) else {
            return self.seek_slowly(hash, range);
        };
        match value.map(Value::only_place) {
            None => range.end,
            Some(Some(place)) if self.gaps.is_empty() && range.contains(&place) => place,
            Some(Some(place)) => self.reference_in(place, range),
            Some(None) => self.seek_slowly(hash, range),
        }
    }

    /// The reference of `place` if it is in `range`, or else the end of the range.
    #[inline(never)]
    fn reference_in(&self, place: usize, range: Range<usize>) -> usize {
        let reference = self.gaps.reference_for_seek(place);
        if range.contains(&reference) {
            return reference;
        }
        unlikely();
        range.end
    }

    #[cold]
    #[inline(never)]
    fn seek_slowly(&self, hash: u64, range: Range<usize>) -> usize {
        let Some(value) = self.places.candidate(hash) else { return range.end };
        let too_low = |place| range.start != 0 && self.gaps.reference(place) < range.start;
        let place = self.places.lowest(value, too_low);
        place.map_or(range.end, |place| self.gaps.reference(place).min(range.end))
    }

    /// Removes the entry with this hash and reference, and says whether there was one.
    ///
    /// With `shift`, all higher references then move down by one, in either case. No other entry
    /// may be left at `reference`.
    pub fn remove(&mut self, hash: Option<u64>, reference: usize, shift: bool) -> bool {
        let reference_of = |place| self.gaps.reference(place);
        let place = hash.and_then(|hash| self.places.remove(hash, reference, reference_of));
        self.len -= usize::from(place.is_some());
        if shift && reference < self.end {
            self.end -= 1;
            if reference < self.end {
                self.shift(reference, place);
            }
        }
        if self.gaps.end() > PLACES_PER_ENTRY * self.len {
            self.close_gaps(usize::MAX);
        }
        place.is_some()
    }

    /// `place` is that of the removed entry, which saves a search for it.
    fn shift(&mut self, reference: usize, place: Option<usize>) {
        let place = place.filter(|&place| !self.gaps.contains(place));
        let place = place.unwrap_or_else(|| self.gaps.place(reference));
        let worth_a_gap = self.len > FEW && place < PLACES_PER_ENTRY * self.len;
        if !worth_a_gap || self.gaps.insert(place).is_err() {
            self.close_gaps(reference);
        }
    }

    /// Makes each entry's place its reference, less one if that is above `removed`.
    #[inline(never)]
    fn close_gaps(&mut self, removed: usize) {
        let gaps = core::mem::take(&mut self.gaps);
        self.places.renumber(|place| {
            let reference = gaps.reference(place);
            reference - usize::from(reference > removed)
        });
    }
}

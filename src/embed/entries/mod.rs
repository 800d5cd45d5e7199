//! An index over a host's entries in any order, which says where a scan for a name may start.
//!
//! It keeps the hash of each name and the host's *reference* to the entry, its position in an array
//! or its address. Names with one hash are duplicates to it: the host's comparison tells them apart.

mod case;
mod gaps;
mod places;
mod regions;
#[cfg(test)]
mod tests;

pub use case::Case;

use crate::base::unlikely;
use crate::engine::BuildError;
use core::{marker::PhantomData, ops::Range};
use gaps::Gaps;
use places::{Places, Value};

/// Up to this many entries, renumbering them costs less than keeping gaps.
const FEW: usize = 16;
/// Gaps are kept among at most this many places an entry, so that their memory stays linear.
const PLACES_PER_ENTRY: usize = 16;
/// In place of the first unread reference: the host reports every entry. No entry can have it.
const NONE_UNREAD: usize = usize::MAX;

/// What an index knows of a name, without regard to the order of references.
#[derive(Debug, PartialEq, Eq)]
pub enum Found {
    /// No entry has it.
    Absent,
    /// Only the entry with this reference can have it.
    Only(usize),
    /// The host has to scan.
    Unknown,
}

/// The hashes and references of a host's entries.
pub struct Entries {
    places: Places,
    gaps: Gaps,
    case: Case,
    len: usize,
    /// All references are below this.
    end: usize,
    /// Where [`Entries::catch_up`] goes on. From here up, the host may have any entries.
    unread: usize,
}

// Many threads may seek at once.
const _: &dyn Sync = &PhantomData::<Entries>;

impl Entries {
    /// An index that is told of every entry. It allocates nothing.
    pub fn new(case: Case) -> Self {
        Entries::empty(case, NONE_UNREAD)
    }

    /// An index that has yet to read the host's entries, with [`Entries::catch_up`].
    pub fn unread(case: Case) -> Self {
        Entries::empty(case, 0)
    }

    #[inline(never)]
    fn empty(case: Case, unread: usize) -> Self {
        Entries { places: Places::default(), gaps: Gaps::default(), case, len: 0, end: 0, unread }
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

    /// Adds an entry, or leaves it to [`Entries::catch_up`] if unread ones come before it. After a
    /// failure the index is fit only to be dropped.
    #[inline(never)]
    pub fn add(&mut self, name: &[u8], reference: usize) -> Result<(), BuildError> {
        self.add_hash(self.case.hash_out_of_line(name), reference)
    }

    #[inline(always)]
    fn add_hash(&mut self, hash: u64, reference: usize) -> Result<(), BuildError> {
        let place = self.gaps.place(reference);
        if place == usize::MAX {
            return Err(BuildError::TooLarge);
        }
        if reference <= self.unread {
            self.places.insert(hash, place)?;
            self.len += 1;
            self.end = self.end.max(reference + 1);
            self.unread = self.unread.max(reference + 1);
        }
        Ok(())
    }

    /// Whether what has been read can be the start of a table with `count` references.
    pub fn can_catch_up(&self, count: usize) -> bool {
        self.unread != NONE_UNREAD && self.unread <= count
    }

    /// Adds the unread entries below `count`. Each name is used before the next is asked for.
    #[inline]
    pub fn catch_up<'a>(
        &mut self,
        count: usize,
        mut name_at: impl FnMut(usize) -> Option<&'a [u8]>,
    ) -> Result<(), BuildError> {
        for reference in self.unread..count {
            if let Some(name) = name_at(reference) {
                self.add(name, reference)?;
            }
            self.unread = reference + 1;
        }
        Ok(())
    }

    /// Which entry has `name`. For one in 10^8 absent names or fewer, it answers as for another.
    #[inline]
    pub fn find(&self, name: &[u8]) -> Found {
        if self.unread != NONE_UNREAD {
            return Found::Unknown;
        }
        let Some(value) = self.places.candidate(self.case.hash_out_of_line(name)) else {
            return Found::Absent;
        };
        let only = self.places.only(value);
        only.map_or(Found::Unknown, |place| Found::Only(self.gaps.reference(place)))
    }

    /// [`Entries::seek`] for the hash of `name`. It goes no further than the first unread reference.
    #[inline(always)]
    pub fn seek_name(&self, name: &[u8], range: Range<usize>) -> usize {
        let end = self.unread.max(range.start).min(range.end);
        self.seek(self.case.hash(name), range.start..end)
    }

    /// The lowest reference in `range` that has `hash`, or else the end of the range. For one in 10^8
    /// absent hashes or fewer, it answers as for another.
    #[inline(always)]
    fn seek(&self, hash: u64, range: Range<usize>) -> usize {
        let Some(value) = self.places.listed_candidate(hash) else {
            return self.seek_slowly(hash, range);
        };
        match value.map(Value::small) {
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

    /// Removes the entry with this name and reference, and says whether there was one.
    ///
    /// With `shift`, all higher references then move down by one, in either case. No other entry
    /// may be left at `reference`.
    #[inline]
    pub fn remove(&mut self, name: Option<&[u8]>, reference: usize, shift: bool) -> bool {
        self.remove_hash(name.map(|name| self.case.hash_out_of_line(name)), reference, shift)
    }

    fn remove_hash(&mut self, hash: Option<u64>, reference: usize, shift: bool) -> bool {
        let reference_of = |place| self.gaps.reference(place);
        let place = hash.and_then(|hash| self.places.remove(hash, reference, reference_of));
        self.len -= usize::from(place.is_some());
        if self.unread != NONE_UNREAD && reference < self.unread {
            // The last reference is free again even without a shift, for the host to append there.
            self.unread -= usize::from(shift || reference + 1 == self.unread);
        }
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
        self.places.renumber(&|place| {
            let reference = gaps.reference(place);
            reference - usize::from(reference > removed)
        });
    }
}

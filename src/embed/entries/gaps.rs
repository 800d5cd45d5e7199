//! Moves all later references down by one without touching them.
//!
//! An entry keeps the *place* that it got when it was added. A removal with shifting leaves a gap
//! among the places, and an entry's reference is its place less the gaps below it. Those are
//! counted in constant time, from a bit for each place and two levels of running sums.

use crate::base::memory::{OutOfMemory, try_push};
use crate::engine::binary::partition_point;
use alloc::vec::Vec;

const WORD: usize = u64::BITS as usize;
const WORDS: usize = 32;
/// The places in a [`Group`].
const GROUP: usize = WORD * WORDS;

#[derive(Default)]
struct Group {
    /// The gaps in earlier groups.
    before: usize,
    /// The gaps in this group's earlier words.
    before_word: [u16; WORDS],
    words: [u64; WORDS],
}

/// A set of places.
#[derive(Default)]
pub struct Gaps {
    groups: Vec<Group>,
    count: usize,
    /// One more than the highest gap.
    end: usize,
}

impl Gaps {
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// All gaps are below this place. The memory is proportional to it.
    pub fn end(&self) -> usize {
        self.end
    }

    /// The reference of the entry at `place`. A gap has that of the next place.
    #[inline(always)]
    pub fn reference(&self, place: usize) -> usize {
        if place >= self.end { place - self.count } else { self.reference_among_gaps(place) }
    }

    #[inline(never)]
    fn reference_among_gaps(&self, place: usize) -> usize {
        let Some(group) = self.groups.get(place / GROUP) else { return place - self.count };
        let word = place / WORD % WORDS;
        let in_word = (group.words[word] & ((1 << (place % WORD)) - 1)).count_ones();
        place - group.before - usize::from(group.before_word[word]) - in_word as usize
    }

    /// The place of `reference`, which is no gap. It saturates.
    #[inline]
    pub fn place(&self, reference: usize) -> usize {
        let highest = reference.saturating_add(self.count);
        if highest >= self.end { highest } else { self.place_among_gaps(reference) }
    }

    #[inline(never)]
    fn place_among_gaps(&self, reference: usize) -> usize {
        let places = reference..reference + self.count;
        partition_point(places, |place| self.reference(place + 1) <= reference)
    }

    pub fn contains(&self, place: usize) -> bool {
        let word = self.groups.get(place / GROUP).map(|group| group.words[place / WORD % WORDS]);
        word.is_some_and(|word| word >> (place % WORD) & 1 == 1)
    }

    /// Makes a gap of `place`, which is none yet. A failure changes no reference.
    pub fn insert(&mut self, place: usize) -> Result<(), OutOfMemory> {
        while self.groups.len() <= place / GROUP {
            try_push(&mut self.groups, Group { before: self.count, ..Group::default() })?;
        }
        if let Some([group, later @ ..]) = self.groups.get_mut(place / GROUP..) {
            let word = place / WORD % WORDS;
            group.words[word] |= 1 << (place % WORD);
            for (other, before) in (0..).zip(&mut group.before_word) {
                *before += u16::from(other > word as u16);
            }
            later.iter_mut().for_each(|group| group.before += 1);
        }
        self.count += 1;
        self.end = self.end.max(place + 1);
        Ok(())
    }

    #[cfg(test)]
    pub fn bytes(&self) -> usize {
        self.groups.capacity() * size_of::<Group>()
    }
}

//! Moves all later references down by one without touching them.
//!
//! An entry keeps the *place* that it got when it was added. A removal with shifting leaves a gap
//! among the places, and an entry's reference is its place less the gaps below it. Those are
//! counted in constant time, from a bit for each place and three levels of running sums.

use crate::base::memory::{OutOfMemory, try_push};
use crate::engine::binary::partition_point;
use alloc::vec::Vec;

const WORD: usize = u64::BITS as usize;
/// The words in a group, and the groups in a section.
const PARTS: usize = if cfg!(test) { 4 } else { 32 };
/// The places in a [`Group`].
const GROUP: usize = WORD * PARTS;
/// The places in a [`Section`].
const SECTION: usize = GROUP * PARTS;
const _: () = assert!(SECTION - GROUP <= u16::MAX as usize);

/// For each part, the gaps in the earlier ones.
#[derive(Default)]
struct Sums([u16; PARTS]);

impl Sums {
    #[inline(always)]
    fn before(&self, part: usize) -> usize {
        self.0[part % PARTS].into()
    }

    #[inline(always)]
    fn add_gap(&mut self, part: usize) {
        const STEP: [[u16; PARTS]; 2] = [[0; PARTS], [1; PARTS]];
        let step = STEP.as_flattened().get(PARTS - 1 - part % PARTS..).unwrap_or_default();
        self.0.iter_mut().zip(step).for_each(|(sum, step)| *sum += step);
    }
}

#[derive(Default)]
struct Group {
    sums: Sums,
    words: [u64; PARTS],
}

struct Section {
    /// The gaps in earlier sections.
    before: usize,
    sums: Sums,
}

/// A set of places.
#[derive(Default)]
pub struct Gaps {
    groups: Vec<Group>,
    /// Those of all groups, and perhaps more.
    sections: Vec<Section>,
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
        let (Some(section), Some(group)) =
            (self.sections.get(place / SECTION), self.groups.get(place / GROUP))
        else {
            return place - self.count;
        };
        let in_word =
            (group.words[place / WORD % PARTS] & ((1 << (place % WORD)) - 1)).count_ones();
        let in_section = section.sums.before(place / GROUP) + group.sums.before(place / WORD);
        place - section.before - in_section - in_word as usize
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
        let word = self.groups.get(place / GROUP).map(|group| group.words[place / WORD % PARTS]);
        word.is_some_and(|word| word >> (place % WORD) & 1 == 1)
    }

    /// Makes a gap of `place`, which is none yet. A failure changes no reference.
    pub fn insert(&mut self, place: usize) -> Result<(), OutOfMemory> {
        if self.groups.len() <= place / GROUP {
            self.cover(place)?;
        }
        if let (Some([section, later @ ..]), Some(group)) =
            (self.sections.get_mut(place / SECTION..), self.groups.get_mut(place / GROUP))
        {
            group.words[place / WORD % PARTS] |= 1 << (place % WORD);
            group.sums.add_gap(place / WORD);
            section.sums.add_gap(place / GROUP);
            later.iter_mut().for_each(|section| section.before += 1);
        }
        self.count += 1;
        self.end = self.end.max(place + 1);
        Ok(())
    }

    /// Adds the sections and groups up to those of `place`.
    #[cold]
    fn cover(&mut self, place: usize) -> Result<(), OutOfMemory> {
        while self.sections.len() <= place / SECTION {
            try_push(&mut self.sections, Section { before: self.count, sums: Sums::default() })?;
        }
        while self.groups.len() <= place / GROUP {
            try_push(&mut self.groups, Group::default())?;
        }
        Ok(())
    }

    #[cfg(test)]
    pub fn bytes(&self) -> usize {
        self.groups.capacity() * size_of::<Group>()
            + self.sections.capacity() * size_of::<Section>()
    }
}

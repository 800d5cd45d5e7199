//! Moves all later references down by one without touching them.
//!
//! An entry keeps the *place* that it got when it was added. A removal with shifting leaves a gap
//! among the places, and an entry's reference is its place less the gaps below it. Those are
//! counted in constant time, from four levels of running sums.

use crate::base::memory::{OutOfMemory, try_push};
use crate::engine::binary::partition_point;
use alloc::vec::Vec;

/// The places in a [`Word`].
const WORD: usize = 16;
/// The words in a group, and the groups in a section.
const PARTS: usize = if cfg!(test) { 4 } else { 32 };
/// The places in a [`Group`].
const GROUP: usize = WORD * PARTS;
/// The places in a [`Section`].
const SECTION: usize = GROUP * PARTS;
const _: () = assert!(SECTION - GROUP <= u16::MAX as usize);

/// For each place, the gaps up to and including it, in four bits. One bit a place would leave them to be
/// counted, for which not every x86-64 has an instruction. Only the last count can wrap.
#[derive(Clone, Copy, Default)]
struct Word(u64);

impl Word {
    #[inline(always)]
    fn offset(place: usize) -> usize {
        place % WORD * 4
    }

    #[inline(always)]
    fn before(self, place: usize) -> usize {
        (self.0 << 4 >> Word::offset(place) & 0xf) as usize
    }

    #[inline(always)]
    fn is_gap(self, place: usize) -> bool {
        (self.0 ^ self.0 << 4) >> Word::offset(place) & 0xf != 0
    }

    #[inline(always)]
    fn add_gap(&mut self, place: usize) {
        self.0 = self.0.wrapping_add(0x1111_1111_1111_1111 << Word::offset(place));
    }
}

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
    words: [Word; PARTS],
}

struct Section {
    /// The gaps in earlier sections.
    before: usize,
    sums: Sums,
}

/// A set of places.
#[derive(Default)]
pub struct Gaps {
    /// Those of all places up to and including `end`, unless there is no gap.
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
        #[inline(never)]
        fn among_gaps(gaps: &Gaps, place: usize) -> usize {
            gaps.reference_for_seek(place)
        }
        if place >= self.end { place - self.count } else { among_gaps(self, place) }
    }

    /// [`Gaps::reference`] with no branch on which side of the highest gap the place is. In a seek that
    /// is as good as random.
    #[inline(always)]
    pub fn reference_for_seek(&self, place: usize) -> usize {
        let covered = place.min(self.end);
        let (Some(section), Some(group)) =
            (self.sections.get(covered / SECTION), self.groups.get(covered / GROUP))
        else {
            return place;
        };
        let in_group =
            group.sums.before(covered / WORD) + group.words[covered / WORD % PARTS].before(covered);
        place - section.before - section.sums.before(covered / GROUP) - in_group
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
        word.is_some_and(|word| word.is_gap(place))
    }

    /// Makes a gap of `place`, which is none yet. A failure changes no reference.
    pub fn insert(&mut self, place: usize) -> Result<(), OutOfMemory> {
        if self.groups.len() <= (place + 1) / GROUP {
            self.cover(place + 1)?;
        }
        if let (Some([section, later @ ..]), Some(group)) =
            (self.sections.get_mut(place / SECTION..), self.groups.get_mut(place / GROUP))
        {
            group.words[place / WORD % PARTS].add_gap(place);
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::hash::seed;

    #[test]
    fn agrees_with_counting_while_every_place_becomes_a_gap() {
        let places = if cfg!(miri) { GROUP + WORD } else { 2 * SECTION };
        let mut scattered = Vec::from_iter(0..places);
        scattered.sort_by_key(|&place| seed(place as u64));
        for order in [Vec::from_iter(0..places), Vec::from_iter((0..places).rev()), scattered] {
            let (mut gaps, mut is_gap) = (Gaps::default(), vec![false; places + WORD]);
            for new in order {
                gaps.insert(new).unwrap();
                is_gap[new] = true;
                let mut reference = 0;
                for (place, &is_gap) in is_gap.iter().enumerate() {
                    assert_eq!(gaps.contains(place), is_gap);
                    assert_eq!(gaps.reference(place), reference);
                    assert_eq!(gaps.reference_for_seek(place), reference);
                    if !is_gap {
                        assert_eq!(gaps.place(reference), place);
                        reference += 1;
                    }
                }
            }
        }
    }
}

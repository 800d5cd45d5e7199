//! A row of places, each vacant or with an item, of which any range shifts by one in O(√n).
//!
//! The slots are divided into chunks, each a ring. A shift moves items within the chunks at its two
//! ends, and turns each ring between them by one. A short row is a single chunk that never turns,
//! which is a plain array.
//!
//! Each item has [`Marks`], which move with it.

use super::slots::{Entry, Marks, Slots};
use crate::base::memory::OutOfMemory;
use crate::base::{prefetch::prefetch, scan::Inlined};
use crate::engine::coded::Code;
use core::mem::replace;
use core::ops::Range;

/// A row of up to 2^SINGLE_SHIFT places has no rings.
const SINGLE_SHIFT: u32 = if cfg!(test) { 5 } else { 10 };

/// The chunk size for `capacity` slots. Turning a ring costs as much as shifting some tens of items,
/// so the two costs of a shift balance at several times the square root.
fn shift_for(capacity: usize) -> u32 {
    if capacity <= 1 << SINGLE_SHIFT {
        return SINGLE_SHIFT;
    }
    (capacity.ilog2() / 2 + if cfg!(test) { 1 } else { 3 }).min(u16::BITS)
}

/// See the module's description.
pub struct Rings<T> {
    slots: Slots<T>,
    /// For each chunk, the offset of its first place. Empty if there is only one chunk.
    heads: Vec<u16>,
    shift: u32,
    /// False only if all `heads` are 0.
    turned: bool,
}

impl<T> Default for Rings<T> {
    fn default() -> Self {
        Rings { slots: Slots::default(), heads: Vec::new(), shift: SINGLE_SHIFT, turned: false }
    }
}

impl<T> Rings<T> {
    /// The number of places.
    #[inline(always)]
    pub fn capacity(&self) -> usize {
        self.slots.items().len()
    }

    /// A chunk has 2 to the power of this places.
    #[inline(always)]
    pub fn shift(&self) -> u32 {
        self.shift
    }

    /// Whether there is more than one chunk.
    #[inline(always)]
    pub fn has_rings(&self) -> bool {
        !self.heads.is_empty()
    }

    #[inline(always)]
    fn mask(&self) -> usize {
        (1 << self.shift) - 1
    }

    /// The places of the chunk that has this place or slot.
    #[inline(always)]
    pub fn chunk_of(&self, at: usize) -> Range<usize> {
        at & !self.mask()..(at | self.mask()) + 1
    }

    /// A bound for the slots of the places up to `last`.
    #[inline(always)]
    pub fn bound_of_slots(&self, last: usize) -> usize {
        if self.turned { self.chunk_of(last).end } else { last + 1 }
    }

    /// The head of the chunk that has this place or slot.
    #[inline(always)]
    fn head(&self, at: usize) -> usize {
        self.heads.get(at >> self.shift).map_or(0, |&head| usize::from(head))
    }

    #[inline(always)]
    fn slot(&self, place: usize) -> usize {
        if !self.turned {
            return place;
        }
        place & !self.mask() | place.wrapping_add(self.head(place)) & self.mask()
    }

    /// The slots of `count` places from `first` on, round its ring: up to the last slot, and the rest.
    #[inline(always)]
    fn slots(&self, first: usize, count: usize) -> [Range<usize>; 2] {
        let (slot, chunk) = (self.slot(first), self.chunk_of(first));
        let before_the_end = count.min(chunk.end - slot);
        [slot..slot + before_the_end, chunk.start..chunk.start + count - before_the_end]
    }

    #[inline(always)]
    pub fn get(&self, place: usize) -> Option<&T> {
        self.slots.items().get(self.slot(place))?.as_ref()
    }

    pub fn get_mut(&mut self, place: usize) -> Option<&mut T> {
        let slot = self.slot(place);
        self.slots.rows().0.get_mut(slot)?.as_mut()
    }

    /// The slots, if each place is its own slot.
    #[inline(always)]
    pub fn as_array(&self) -> Option<&[Option<T>]> {
        (!self.turned).then_some(self.slots.items())
    }

    /// Starts loading what [`Rings::get`] reads.
    #[inline(always)]
    pub fn prefetch(&self, place: usize) {
        prefetch(self.slots.items().as_ptr().wrapping_add(self.slot(place)));
    }

    /// The first item in `slots` that has `tag`, with its place. Takes `slots` up to it away.
    #[inline(always)]
    pub fn next_tagged(
        &self,
        slots: &mut Range<usize>,
        tag: u16,
        scans: impl Inlined,
    ) -> Option<(usize, &T)> {
        let slot = slots.start + scans.find_word(self.slots.tags().get(slots.clone())?, tag)?;
        slots.start = slot + 1;
        let mut place = slot;
        if self.turned {
            place = slot & !self.mask() | slot.wrapping_sub(self.head(slot)) & self.mask();
        }
        Some((place, self.slots.items().get(slot)?.as_ref()?))
    }

    /// The slots of `places`, in order.
    #[inline(always)]
    fn runs(&self, places: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let mut rest = places;
        core::iter::from_fn(move || {
            let (slot, mut count) = (self.slot(rest.start), rest.len());
            if self.turned {
                count = count.min(self.chunk_of(slot).end - slot.max(rest.start));
            }
            rest.start += count;
            (count > 0).then_some(slot..slot + count)
        })
    }

    /// The items in `places`, in order.
    #[inline(always)]
    pub fn items(&self, places: Range<usize>) -> impl Iterator<Item = &T> {
        self.runs(places).flat_map(|slots| &self.slots.items()[slots]).flatten()
    }

    /// The marks in `places`, in order.
    pub fn marks(&self, places: Range<usize>) -> impl Iterator<Item = Marks> {
        let (tags, codes) = (self.slots.tags(), self.slots.codes());
        self.runs(places).flatten().map(|slot| Marks { tag: tags[slot], code: codes[slot] })
    }

    /// The code at `place`.
    #[inline(always)]
    pub fn code_mut(&mut self, place: usize) -> Option<&mut Code> {
        let slot = self.slot(place);
        self.slots.rows().2.get_mut(slot)
    }

    /// The slots, to be read.
    #[inline(always)]
    pub fn memory(&self) -> &Slots<T> {
        &self.slots
    }

    /// The slot of `place`, and the slots of the `places` around it that lie in a row with it.
    #[inline(always)]
    pub fn stretch(&self, place: usize, places: Range<usize>) -> (usize, Range<usize>) {
        if !self.turned {
            return (place, places);
        }
        let (slot, chunk) = (self.slot(place), self.chunk_of(place));
        let before = (place - places.start).min(place.min(slot) - chunk.start);
        let after = (places.end - place).min(chunk.end - place.max(slot));
        (slot, slot - before..slot + after)
    }

    /// Adds vacant places at the end, so that there are at least `wanted`.
    pub fn grow(&mut self, wanted: usize) -> Result<(), OutOfMemory> {
        let shift = shift_for(wanted);
        let chunks = wanted.div_ceil(1 << shift);
        let (capacity, heads) = if chunks > 1 { (chunks << shift, chunks) } else { (wanted, 0) };
        self.heads.try_reserve_exact(heads.saturating_sub(self.heads.len()))?;
        let old = self.capacity();
        self.slots.grow(capacity)?;
        if shift != self.shift {
            self.flatten(0..old);
            self.heads.clear();
            self.shift = shift;
        }
        self.heads.resize(heads, 0);
        Ok(())
    }

    /// Turns the rings back, so that each of `places` is its own slot.
    #[inline(always)]
    pub fn flatten(&mut self, places: Range<usize>) {
        if self.turned && !places.is_empty() {
            self.turn_back(places.start >> self.shift..((places.end - 1) >> self.shift) + 1);
        }
    }

    #[inline(never)]
    fn turn_back(&mut self, chunks: Range<usize>) {
        let (mut has_turned_one, is_all) = (false, chunks.len() == self.heads.len());
        for chunk in chunks {
            let (head, slots) =
                (replace(&mut self.heads[chunk], 0), self.chunk_of(chunk << self.shift));
            if head != 0 {
                self.slots.rotate_left(slots, head.into());
                has_turned_one = true;
            }
        }
        if has_turned_one || is_all {
            self.turned = self.heads.iter().any(|&head| head != 0);
        }
    }

    #[inline(always)]
    pub fn exchange(&mut self, place: usize, entry: Entry<T>) -> Entry<T> {
        self.slots.exchange(self.slot(place), entry)
    }

    /// Moves what is in `places` so that it starts at `to`. The places that it newly takes are vacant,
    /// and those that it leaves become so. Takes time for the items, not for the distance.
    #[inline(always)]
    pub fn transfer(&mut self, places: Range<usize>, to: usize) {
        if self.turned && to != places.start {
            self.flatten(places.clone());
            self.flatten(to..to + places.len());
        }
        self.slots.transfer(places, to);
    }

    /// Puts `first` before what is in `places`, which are not empty. Returns the entry that falls out.
    #[inline(always)]
    pub fn push_up(&mut self, places: Range<usize>, first: Entry<T>) -> Entry<T> {
        if self.has_rings() {
            self.push_up_in_rings(places, first)
        } else {
            self.slots.shift::<true>(places, first)
        }
    }

    #[inline(never)]
    fn push_up_in_rings(&mut self, places: Range<usize>, first: Entry<T>) -> Entry<T> {
        let Some(whole) = self.whole_chunks(&places) else {
            return self.push_up_in_chunk(places, first);
        };
        let mut carry = first;
        if places.start < whole.start {
            carry = self.push_up_in_chunk(places.start..whole.start, carry);
        }
        for chunk in whole.start >> self.shift..whole.end >> self.shift {
            let slot = self.turn(chunk, self.mask());
            carry = self.slots.exchange(slot, carry);
        }
        if whole.end < places.end {
            self.push_up_in_chunk(whole.end..places.end, carry)
        } else {
            carry
        }
    }

    /// The reverse of [`Rings::push_up`].
    #[inline(always)]
    pub fn push_down(&mut self, places: Range<usize>, last: Entry<T>) -> Entry<T> {
        if self.has_rings() {
            self.push_down_in_rings(places, last)
        } else {
            self.slots.shift::<false>(places, last)
        }
    }

    #[inline(never)]
    fn push_down_in_rings(&mut self, places: Range<usize>, last: Entry<T>) -> Entry<T> {
        let Some(whole) = self.whole_chunks(&places) else {
            return self.push_down_in_chunk(places, last);
        };
        let mut carry = last;
        if whole.end < places.end {
            carry = self.push_down_in_chunk(whole.end..places.end, carry);
        }
        for chunk in (whole.start >> self.shift..whole.end >> self.shift).rev() {
            let after = self.turn(chunk, 1);
            let slot = chunk << self.shift | after.wrapping_sub(1) & self.mask();
            carry = self.slots.exchange(slot, carry);
        }
        if places.start < whole.start {
            carry = self.push_down_in_chunk(places.start..whole.start, carry);
        }
        carry
    }

    /// Those of `places` that are whole chunks. `None` if `places` are inside one and reach neither end.
    #[inline(always)]
    fn whole_chunks(&self, places: &Range<usize>) -> Option<Range<usize>> {
        let (start, end) = ((places.start + self.mask()) & !self.mask(), places.end & !self.mask());
        (start <= end).then_some(start..end)
    }

    /// Moves the head of `chunk` on by `step`, round the ring, and returns its new slot.
    #[inline(always)]
    fn turn(&mut self, chunk: usize, step: usize) -> usize {
        let head = (usize::from(self.heads[chunk]) + step) & self.mask();
        (self.heads[chunk], self.turned) = (head as u16, true);
        chunk << self.shift | head
    }

    /// If `places` are most of their ring, one more than the number of the others. Turning the ring
    /// and moving those back then takes less time than moving `places`.
    #[inline(always)]
    fn rest_of_ring(&self, places: &Range<usize>) -> Option<usize> {
        let rest = self.mask() + 2 - places.len();
        (rest < places.len()).then_some(rest)
    }

    fn push_up_in_chunk(&mut self, places: Range<usize>, first: Entry<T>) -> Entry<T> {
        let Some(rest) = self.rest_of_ring(&places) else {
            return self.shift_up(self.slots(places.start, places.len()), first);
        };
        let slots = self.slots(places.end - 1, rest);
        self.turn(places.start >> self.shift, self.mask());
        self.shift_down(slots, first)
    }

    fn push_down_in_chunk(&mut self, places: Range<usize>, last: Entry<T>) -> Entry<T> {
        let Some(rest) = self.rest_of_ring(&places) else {
            return self.shift_down(self.slots(places.start, places.len()), last);
        };
        self.turn(places.start >> self.shift, 1);
        self.shift_up(self.slots(places.end - 1, rest), last)
    }

    #[inline(always)]
    fn shift_up(&mut self, [front, wrapped]: [Range<usize>; 2], first: Entry<T>) -> Entry<T> {
        let carry = self.slots.shift::<true>(front, first);
        if wrapped.is_empty() { carry } else { self.slots.shift::<true>(wrapped, carry) }
    }

    #[inline(always)]
    fn shift_down(&mut self, [front, wrapped]: [Range<usize>; 2], last: Entry<T>) -> Entry<T> {
        let carry =
            if wrapped.is_empty() { last } else { self.slots.shift::<false>(wrapped, last) };
        self.slots.shift::<false>(front, carry)
    }
}

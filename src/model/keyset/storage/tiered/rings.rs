//! A row whose offsets are each vacant or have an item, and of which any range shifts by one in O(√n).
//!
//! The slots are divided into chunks, each a ring. A shift moves items within the chunks at its two
//! ends, and turns each ring between them by one. A short row is a single chunk that never turns,
//! which is a plain array.
//!
//! Each item has [`Marks`], which move with it.

use super::slots::{Entry, Marks, Slots};
use crate::base::memory::OutOfMemory;
use crate::base::{prefetch::prefetch, scan};
use crate::engine::code::Code;
use core::mem::replace;
use core::ops::Range;

/// A row of up to 2^SINGLE_SHIFT offsets has no rings.
pub const SINGLE_SHIFT: u32 = if cfg!(test) { 5 } else { 10 };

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
    /// For each chunk, how far its ring is turned. Empty if there is only one chunk.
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
    /// The number of offsets.
    #[inline(always)]
    pub fn capacity(&self) -> usize {
        self.slots.items().len()
    }

    /// A chunk has 2 to the power of this offsets.
    #[inline(always)]
    pub fn shift(&self) -> u32 {
        self.shift
    }

    /// Whether there is more than one chunk.
    #[inline(always)]
    pub fn has_rings(&self) -> bool {
        !self.heads.is_empty()
    }

    /// False only if each offset is its own slot.
    #[inline(always)]
    pub fn is_turned(&self) -> bool {
        self.turned
    }

    #[inline(always)]
    fn mask(&self) -> usize {
        (1 << self.shift) - 1
    }

    /// The offsets of the chunk that has this offset or slot.
    #[inline(always)]
    pub fn chunk_of(&self, at: usize) -> Range<usize> {
        at & !self.mask()..(at | self.mask()) + 1
    }

    /// A bound for the slots of the offsets up to `last`.
    #[inline(always)]
    pub fn bound_of_slots(&self, last: usize) -> usize {
        if self.turned { self.chunk_of(last).end } else { last + 1 }
    }

    /// The head of the chunk that has this offset or slot.
    #[inline(always)]
    fn head(&self, at: usize) -> usize {
        self.heads.get(at >> self.shift).map_or(0, |&head| usize::from(head))
    }

    /// The slot of `offset`, which may be beyond the end.
    #[inline(always)]
    pub fn slot(&self, offset: usize) -> usize {
        if !self.turned {
            return offset;
        }
        offset & !self.mask() | offset.wrapping_add(self.head(offset)) & self.mask()
    }

    /// The slots of `count` offsets from `first` on, round its ring: up to the last slot, and the rest.
    #[inline(always)]
    fn slots(&self, first: usize, count: usize) -> [Range<usize>; 2] {
        let (slot, chunk) = (self.slot(first), self.chunk_of(first));
        let before_the_end = count.min(chunk.end - slot);
        [slot..slot + before_the_end, chunk.start..chunk.start + count - before_the_end]
    }

    #[inline(always)]
    pub fn get(&self, offset: usize) -> Option<&T> {
        self.slots.items().get(self.slot(offset))?.as_ref()
    }

    pub fn get_mut(&mut self, offset: usize) -> Option<&mut T> {
        let slot = self.slot(offset);
        self.slots.rows().0.get_mut(slot)?.as_mut()
    }

    #[inline(always)]
    pub fn entry(&self, offset: usize) -> Option<(&T, Marks)> {
        self.slots.entry(self.slot(offset))
    }

    /// Starts loading what [`Rings::get`] reads.
    #[inline(always)]
    pub fn prefetch(&self, offset: usize) {
        prefetch(self.slots.items().as_ptr().wrapping_add(self.slot(offset)));
    }

    /// The first item in `slots` that has `tag`, with its offset. Takes `slots` up to it away.
    #[inline(always)]
    pub fn next_tagged(&self, slots: &mut Range<usize>, tag: u16) -> Option<(usize, &T)> {
        let slot = slots.start + scan::find_word(self.slots.tags().get(slots.clone())?, tag)?;
        slots.start = slot + 1;
        let mut offset = slot;
        if self.turned {
            offset = slot & !self.mask() | slot.wrapping_sub(self.head(slot)) & self.mask();
        }
        Some((offset, self.slots.items().get(slot)?.as_ref()?))
    }

    /// The slots of `offsets`, in order.
    #[inline(always)]
    fn runs(&self, offsets: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let mut rest = offsets;
        core::iter::from_fn(move || {
            let (slot, mut count) = (self.slot(rest.start), rest.len());
            if self.turned {
                count = count.min(self.chunk_of(slot).end - slot.max(rest.start));
            }
            rest.start += count;
            (count > 0).then_some(slot..slot + count)
        })
    }

    /// The items in `offsets`, in order.
    #[inline(always)]
    pub fn items(&self, offsets: Range<usize>) -> impl Iterator<Item = &T> {
        self.runs(offsets).flat_map(|slots| &self.slots.items()[slots]).flatten()
    }

    /// The same with their marks.
    #[inline(always)]
    pub fn entries(&self, offsets: Range<usize>) -> impl Iterator<Item = (&T, Marks)> {
        self.runs(offsets).flatten().filter_map(|slot| self.slots.entry(slot))
    }

    pub fn into_items(self) -> impl Iterator<Item = T> {
        self.slots.into_items()
    }

    /// The code at `offset`.
    #[inline(always)]
    pub fn code_mut(&mut self, offset: usize) -> Option<&mut Code> {
        let slot = self.slot(offset);
        self.slots.rows().2.get_mut(slot)
    }

    /// The slots, if each is its own offset.
    #[inline(always)]
    pub fn straight_slots(&mut self) -> Option<&mut Slots<T>> {
        (!self.turned).then_some(&mut self.slots)
    }

    /// The slots, to be read.
    #[inline(always)]
    pub fn all_slots(&self) -> &Slots<T> {
        &self.slots
    }

    /// The slot of `offset`, and the slots of the `offsets` around it that lie in a row with it.
    #[inline(always)]
    pub fn stretch(&self, offset: usize, offsets: Range<usize>) -> (usize, Range<usize>) {
        if !self.turned {
            return (offset, offsets);
        }
        let (slot, chunk) = (self.slot(offset), self.chunk_of(offset));
        let before = (offset - offsets.start).min(offset.min(slot) - chunk.start);
        let after = (offsets.end - offset).min(chunk.end - offset.max(slot));
        (slot, slot - before..slot + after)
    }

    /// Adds vacant offsets at the end, so that there are at least `wanted`.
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

    /// Turns the rings back, so that each of `offsets` is its own slot.
    #[inline(always)]
    pub fn flatten(&mut self, offsets: Range<usize>) {
        if self.turned && !offsets.is_empty() {
            self.turn_back(offsets.start >> self.shift..((offsets.end - 1) >> self.shift) + 1);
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
    pub fn exchange(&mut self, offset: usize, entry: Entry<T>) -> Entry<T> {
        self.slots.exchange(self.slot(offset), entry)
    }

    /// Moves what is in `offsets` so that it starts at `to`. The offsets that it newly takes are vacant,
    /// and those that it leaves become so. Takes time for the items, not for the distance.
    #[inline(always)]
    pub fn transfer(&mut self, offsets: Range<usize>, to: usize) {
        if self.turned && to != offsets.start {
            self.flatten(offsets.clone());
            self.flatten(to..to + offsets.len());
        }
        self.slots.transfer(offsets, to);
    }

    /// Puts `first` before what is in `offsets`, which are not empty. Returns the entry that falls out.
    #[inline(always)]
    pub fn push_up(&mut self, offsets: Range<usize>, first: Entry<T>) -> Entry<T> {
        if self.has_rings() {
            self.push_up_in_rings(offsets, first)
        } else {
            self.slots.shift::<true>(offsets, first)
        }
    }

    #[inline(never)]
    fn push_up_in_rings(&mut self, offsets: Range<usize>, first: Entry<T>) -> Entry<T> {
        let Some(whole) = self.whole_chunks(&offsets) else {
            return self.push_up_in_chunk(offsets, first);
        };
        let mut carry = first;
        if offsets.start < whole.start {
            carry = self.push_up_in_chunk(offsets.start..whole.start, carry);
        }
        for chunk in whole.start >> self.shift..whole.end >> self.shift {
            let slot = self.turn(chunk, self.mask());
            carry = self.slots.exchange(slot, carry);
        }
        if whole.end < offsets.end {
            self.push_up_in_chunk(whole.end..offsets.end, carry)
        } else {
            carry
        }
    }

    /// The reverse of [`Rings::push_up`].
    #[inline(always)]
    pub fn push_down(&mut self, offsets: Range<usize>, last: Entry<T>) -> Entry<T> {
        if self.has_rings() {
            self.push_down_in_rings(offsets, last)
        } else {
            self.slots.shift::<false>(offsets, last)
        }
    }

    #[inline(never)]
    fn push_down_in_rings(&mut self, offsets: Range<usize>, last: Entry<T>) -> Entry<T> {
        let Some(whole) = self.whole_chunks(&offsets) else {
            return self.push_down_in_chunk(offsets, last);
        };
        let mut carry = last;
        if whole.end < offsets.end {
            carry = self.push_down_in_chunk(whole.end..offsets.end, carry);
        }
        for chunk in (whole.start >> self.shift..whole.end >> self.shift).rev() {
            let after = self.turn(chunk, 1);
            let slot = chunk << self.shift | after.wrapping_sub(1) & self.mask();
            carry = self.slots.exchange(slot, carry);
        }
        if offsets.start < whole.start {
            carry = self.push_down_in_chunk(offsets.start..whole.start, carry);
        }
        carry
    }

    /// Those of `offsets` that are whole chunks. `None` if `offsets` are inside one and reach neither end.
    #[inline(always)]
    fn whole_chunks(&self, offsets: &Range<usize>) -> Option<Range<usize>> {
        let (start, end) =
            ((offsets.start + self.mask()) & !self.mask(), offsets.end & !self.mask());
        (start <= end).then_some(start..end)
    }

    /// Moves the head of `chunk` on by `step`, round the ring, and returns its new slot.
    #[inline(always)]
    fn turn(&mut self, chunk: usize, step: usize) -> usize {
        let head = (usize::from(self.heads[chunk]) + step) & self.mask();
        (self.heads[chunk], self.turned) = (head as u16, true);
        chunk << self.shift | head
    }

    /// If `offsets` are most of their ring, one more than the number of the others. Turning the ring
    /// and moving those back then takes less time than moving `offsets`.
    #[inline(always)]
    fn rest_of_ring(&self, offsets: &Range<usize>) -> Option<usize> {
        let rest = self.mask() + 2 - offsets.len();
        (rest < offsets.len()).then_some(rest)
    }

    fn push_up_in_chunk(&mut self, offsets: Range<usize>, first: Entry<T>) -> Entry<T> {
        let Some(rest) = self.rest_of_ring(&offsets) else {
            return self.shift_up(self.slots(offsets.start, offsets.len()), first);
        };
        let slots = self.slots(offsets.end - 1, rest);
        self.turn(offsets.start >> self.shift, self.mask());
        self.shift_down(slots, first)
    }

    fn push_down_in_chunk(&mut self, offsets: Range<usize>, last: Entry<T>) -> Entry<T> {
        let Some(rest) = self.rest_of_ring(&offsets) else {
            return self.shift_down(self.slots(offsets.start, offsets.len()), last);
        };
        self.turn(offsets.start >> self.shift, 1);
        self.shift_up(self.slots(offsets.end - 1, rest), last)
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

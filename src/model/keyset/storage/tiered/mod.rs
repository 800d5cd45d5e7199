//! A sequence with constant-time indexing, and insertion and removal anywhere in O(√n), amortised.
//!
//! It is a tiered vector (Goodrich and Kloss, 1999) whose spare room is the gap of a gap buffer. A
//! change shifts the items between it and the gap, which [`Rings`] does in O(√n). While the changes
//! stay close to each other, as in reading a file, the gap follows them and they take constant time.
//! While they are scattered, it rests near the middle.

mod rings;
mod slots;
#[cfg(test)]
mod tests;

use crate::base::{memory::OutOfMemory, scan, select};
use crate::engine::code::Code;
use crate::engine::locality::{CLOSE, Locality};
use core::ops::Range;
use rings::Rings;
pub use slots::{Marks, Slots};

/// Up to this many slots, the room grows fast.
const SMALL: usize = if cfg!(test) { 8 } else { 64 };

/// From this many slots (32 MiB of pointers), `realloc` moves pages and copies nothing. Smaller
/// steps of growth then cost little time, and leave less unused.
const REMAPPED: usize = 1 << 22;

/// An insertion up to this far before the gap shifts just so many slots, vacant or not. So the processor has
/// no count to guess, and the gap stays behind a group of names that arrive in any order.
const WINDOW: usize = if cfg!(test) { 3 } else { 32 };

/// A sequence is *short* up to this many slots.
const SHORT: usize = 1 << rings::SINGLE_SHIFT;

const MIN_BLOCK_SHIFT: u32 = if cfg!(test) { 4 } else { 11 };

/// See the module's description. An item has a *position* in the sequence, and an *offset* in `rings`.
pub struct Tiered<T> {
    rings: Rings<T>,
    /// The vacant offsets.
    gap: Range<usize>,
    locality: Locality,
    /// How far the gap may move: the time that it has saved, or would have, in items moved.
    credit: u64,
}

impl<T> Default for Tiered<T> {
    fn default() -> Self {
        Tiered { rings: Rings::default(), gap: 0..0, locality: Locality::AT_THE_START, credit: 0 }
    }
}

impl<T> Tiered<T> {
    /// How many more items it takes without growing.
    #[inline(always)]
    pub fn room(&self) -> usize {
        self.gap.end - self.gap.start
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.rings.capacity() - self.room()
    }

    /// For a position beyond the end, this is an offset beyond the end.
    #[inline(always)]
    fn offset(&self, position: usize) -> usize {
        let beyond = position.saturating_add(self.room());
        select(position < self.gap.start, position, beyond)
    }

    /// The position of the first item from `offset` on.
    #[inline(always)]
    fn position(&self, offset: usize) -> usize {
        offset.min(offset.max(self.gap.end) - self.room())
    }

    #[inline(always)]
    pub fn get(&self, position: usize) -> Option<&T> {
        self.rings.get(self.offset(position))
    }

    /// The items, if they lie as in a plain array.
    pub fn as_array(&self) -> Option<&[Option<T>]> {
        let is_straight = self.gap.start == self.len() && !self.rings.is_turned();
        self.slots().items().get(..self.len()).filter(|_| is_straight)
    }

    /// Whether the items lie in the order of their slots, and those are few enough to scan all.
    #[inline(always)]
    pub fn is_short(&self) -> bool {
        self.rings.capacity() <= SHORT
    }

    /// The first item of a short sequence whose tag is `tag` but for the bits `ignored`, with its position.
    #[inline(always)]
    pub fn first_tagged(&self, tag: u16, ignored: u16) -> Option<(usize, &T)> {
        let slot = scan::find_word_around(self.slots().tags(), self.gap.clone(), tag, ignored)?;
        Some((self.position(slot), self.slots().items().get(slot)?.as_ref()?))
    }

    /// The item at `position` with its marks.
    #[inline(always)]
    pub fn entry(&self, position: usize) -> Option<(&T, Marks)> {
        self.rings.entry(self.offset(position))
    }

    /// Starts loading what [`Tiered::get`] reads.
    #[inline(always)]
    pub fn prefetch(&self, position: usize) {
        self.rings.prefetch(self.offset(position));
    }

    /// The position of the latest change, if the next is likely to be close to it.
    #[inline(always)]
    pub fn hint(&self) -> Option<usize> {
        self.locality.hint()
    }

    /// A *block* has 2 to the power of this offsets, and is made of whole chunks.
    #[inline(always)]
    fn block_shift(&self) -> u32 {
        self.rings.shift().max(MIN_BLOCK_SHIFT)
    }

    /// How many blocks there are up to the last that has an item, and a bound for the slots that have.
    #[inline(always)]
    pub fn blocks(&self) -> (usize, usize) {
        let capacity = self.rings.capacity();
        let end = if self.gap.end == capacity { self.gap.start } else { capacity };
        let Some(last) = end.checked_sub(1) else { return (1, 0) };
        ((last >> self.block_shift()) + 1, self.rings.bound_of_slots(last))
    }

    /// The first item in `block`, or after it, with its position.
    #[inline(always)]
    pub fn first_in(&self, block: usize) -> Option<(usize, &T)> {
        let offset = block << self.block_shift();
        let item = self.rings.get(offset).or_else(|| self.rings.get(self.gap.end))?;
        Some((self.position(offset), item))
    }

    /// The slots of a block below `bound`. They hold its items in no particular order.
    #[inline(always)]
    pub fn slots_of(&self, block: usize, bound: usize) -> Range<usize> {
        block << self.block_shift()..bound.min((block + 1) << self.block_shift())
    }

    /// `count` slots around that of `position`, which may be beyond the end, if there are so many.
    #[inline(always)]
    pub fn slots_around(&self, position: usize, count: usize) -> Option<Range<usize>> {
        let last_start = self.rings.capacity().checked_sub(count)?;
        let slot = self.rings.slot(self.offset(position));
        let start = slot.saturating_sub(count / 2).min(last_start);
        Some(start..start + count)
    }

    /// The first item in `slots` that has `tag`, with its position. Takes `slots` up to it away.
    #[inline(always)]
    pub fn next_tagged(&self, slots: &mut Range<usize>, tag: u16) -> Option<(usize, &T)> {
        self.rings.next_tagged(slots, tag).map(|(offset, item)| (self.position(offset), item))
    }

    /// The offsets before the gap, and those after it.
    #[inline(always)]
    fn taken(&self) -> impl Iterator<Item = Range<usize>> {
        [0..self.gap.start, self.gap.end..self.rings.capacity()].into_iter()
    }

    /// The items in order.
    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.taken().flat_map(|offsets| self.rings.items(offsets))
    }

    /// The same with their marks.
    #[inline(always)]
    pub fn entries(&self) -> impl Iterator<Item = (&T, Marks)> {
        self.taken().flat_map(|offsets| self.rings.entries(offsets))
    }

    /// The items in any order.
    pub fn into_items(self) -> impl Iterator<Item = T> {
        self.rings.into_items()
    }

    /// The slots, to be read.
    #[inline(always)]
    pub fn slots(&self) -> &Slots<T> {
        self.rings.all_slots()
    }

    /// The slot of the item at `position`, and the slots around it whose items lie in order.
    #[inline(always)]
    pub fn stretch(&self, position: usize) -> (usize, Range<usize>) {
        if position < self.gap.start {
            self.rings.stretch(position, 0..self.gap.start)
        } else {
            self.rings.stretch(position + self.room(), self.gap.end..self.rings.capacity())
        }
    }

    /// Changes the code at `position`, if there is an item.
    #[inline(always)]
    fn change_code(&mut self, position: usize, change: impl FnOnce(Code) -> Code) {
        if let Some(code) = self.rings.code_mut(self.offset(position)) {
            *code = change(*code);
        }
    }

    /// The sequence, for a change of its layout alone.
    #[inline(always)]
    pub fn layout(&mut self) -> Layout<'_, T> {
        Layout(self)
    }

    /// Lets the gap start at `position`. Takes time for the items in between.
    #[inline(always)]
    fn move_gap(&mut self, position: usize) {
        let (Range { start, end }, room) = (self.gap.clone(), self.room());
        let (offsets, to) = if position < start {
            (position..start, position + room)
        } else {
            (end..position + room, start)
        };
        self.rings.transfer(offsets, to);
        self.gap = position..position + room;
    }

    /// What a shift costs, in items that the gap could move past in that time.
    #[inline(always)]
    fn shift_cost(&self) -> u64 {
        2 << self.rings.shift()
    }

    /// Notes a change at `position`. A close change earns what a shift costs and any other a little, so the
    /// gap at most doubles the time of any changes.
    #[inline(always)]
    fn note(&mut self, position: usize) {
        // In a short sequence, more changes are close by chance.
        self.locality.note(position, CLOSE.min(self.len() / 64 + 4));
        self.credit += select(self.locality.was_close(), self.shift_cost(), self.shift_cost() / 32);
    }

    /// Notes a change at `position`, and moves the gap if it has earned that.
    #[inline(always)]
    fn approach(&mut self, position: usize) {
        self.note(position);
        if position != self.gap.start
            && let Some(target) = self.target_for_gap(position)
        {
            self.move_gap(target);
        }
    }

    /// Where the gap is to go for a change at `position`, if anywhere. A long way is paid from the credit.
    #[inline(always)]
    fn target_for_gap(&mut self, position: usize) -> Option<usize> {
        let mut target = position;
        if position.abs_diff(self.gap.start) <= CLOSE / 4 {
            return Some(target);
        }
        if self.locality.is_scattered() {
            // Scattered changes shift the fewest items if the gap is about in the middle.
            target = self.len() / 2;
            if target.abs_diff(self.gap.start) <= target / 4 {
                return None;
            }
        }
        let credit = self.credit.min(16 * self.rings.capacity() as u64);
        self.credit = credit.checked_sub(target.abs_diff(self.gap.start) as u64)?;
        Some(target)
    }

    /// Where a shift that reaches the gap from below may end, given that it must reach `end`. It takes
    /// a chunk in one turn if it takes all of it.
    #[inline(always)]
    fn shift_end(&self, end: usize) -> usize {
        let whole = self.rings.chunk_of(end - 1).end;
        if self.rings.has_rings() && whole <= self.gap.end { whole } else { end }
    }

    /// The mirror image of [`Tiered::shift_end`].
    #[inline(always)]
    fn shift_start(&self, start: usize) -> usize {
        let whole = self.rings.chunk_of(start).start;
        if self.rings.has_rings() && whole >= self.gap.start { whole } else { start }
    }

    /// Inserts at `position`, which is at most the length. There must be room. The item after it gets
    /// `next_code`.
    #[inline(always)]
    pub fn insert(&mut self, position: usize, item: T, marks: Marks, next_code: Code) {
        let (Range { start, end }, cost) = (self.gap.clone(), self.shift_cost());
        if (1..=WINDOW).contains(&start.wrapping_sub(position))
            && position + WINDOW < end
            && let Some(slots) = self.rings.straight_slots()
        {
            let window = position..position + WINDOW + 1;
            core::mem::forget(slots.shift_inline::<true>(window, (Some(item), marks)));
            slots.rows().2[position + 1] = next_code;
            self.gap.start += 1;
            self.locality.note_close(position);
            self.credit += cost;
        } else {
            self.approach(position);
            self.insert_with_gap_in_place(position, item, marks);
            self.change_code(position + 1, |_| next_code);
        }
    }

    #[inline(always)]
    fn insert_with_gap_in_place(&mut self, position: usize, item: T, marks: Marks) {
        let (entry, Range { start, end }) = ((Some(item), marks), self.gap.clone());
        let vacant = if position == start {
            self.gap.start += 1;
            self.rings.exchange(start, entry)
        } else if position < start {
            self.gap.start += 1;
            self.rings.push_up(position..self.shift_end(start + 1), entry)
        } else {
            self.gap.end -= 1;
            self.rings.push_down(self.shift_start(end - 1)..position + (end - start), entry)
        };
        debug_assert!(vacant.0.is_none());
        core::mem::forget(vacant);
    }

    /// Appends an item. There must be room.
    #[inline]
    pub fn push(&mut self, item: T, marks: Marks) {
        self.insert_with_gap_in_place(self.len(), item, marks);
    }

    /// Swaps `item` with the one at `position`, and says whether there is one. The marks there stay.
    pub fn swap(&mut self, position: usize, item: &mut T) -> bool {
        self.note(position);
        self.rings.get_mut(self.offset(position)).map(|old| core::mem::swap(old, item)).is_some()
    }

    /// Removes the item at `position`, and returns it with its marks.
    #[inline(always)]
    pub fn remove(&mut self, position: usize) -> Option<(T, Marks)> {
        if position >= self.len() {
            return None;
        }
        self.approach(position);
        let (Range { start, end }, offset) = (self.gap.clone(), self.offset(position));
        let vacant = (None, Marks::default());
        let (item, marks) = if offset == end {
            self.gap.end += 1;
            self.rings.exchange(offset, vacant)
        } else if offset > end {
            self.gap.end += 1;
            self.rings.push_up(self.shift_start(end)..offset + 1, vacant)
        } else if offset + 1 == start {
            self.gap.start -= 1;
            self.rings.exchange(offset, vacant)
        } else {
            self.gap.start -= 1;
            self.rings.push_down(offset..self.shift_end(start), vacant)
        };
        self.change_code(position, |code| code.max(marks.code));
        Some((item?, marks))
    }
}

/// A sequence whose memory and gap may change, but not its items.
pub struct Layout<'a, T>(&'a mut Tiered<T>);

impl<T> Layout<'_, T> {
    /// Makes room for `extra` more items, which the functions that add items rely on. Spare room goes no
    /// further than `limit` items.
    pub fn reserve(self, extra: usize, limit: usize) -> Result<(), OutOfMemory> {
        let Layout(own) = self;
        if extra <= own.room() {
            return Ok(());
        }
        let old = own.rings.capacity();
        let step = match old {
            ..SMALL => (3 * old).max(SMALL / 8).min(SMALL - old),
            SMALL..REMAPPED => old / 4 + old.min(2 * SMALL),
            REMAPPED.. => old / 16,
        };
        let needed = own.len().checked_add(extra).ok_or(OutOfMemory)?;
        own.rings.grow(needed.max(limit.min(old + step)))?;
        let end = own.gap.end + own.rings.capacity() - old;
        own.rings.transfer(own.gap.end..old, end);
        own.gap.end = end;
        Ok(())
    }

    /// Gives memory back if most of it is unused. If memory is short, the next call tries again.
    #[inline]
    pub fn trim(self) {
        #[cold]
        fn compact<T>(old: &mut Tiered<T>) {
            let mut new = Tiered::default();
            if new.layout().reserve(2 * old.len(), usize::MAX).is_ok() {
                for position in 0..old.len() {
                    let vacant = (None, Marks::default());
                    let (item, marks) = old.rings.exchange(old.offset(position), vacant);
                    item.into_iter().for_each(|item| new.push(item, marks));
                }
                *old = new;
            }
        }
        if self.0.len() + SMALL < self.0.rings.capacity() / 4 {
            compact(self.0);
        }
    }

    /// Lays the items out in order. Linear at worst.
    #[inline(never)]
    pub fn straighten(self) {
        self.0.rings.flatten(0..self.0.rings.capacity());
        self.0.move_gap(self.0.len());
    }

    /// Prepares for `count` changes at ascending positions, the first at `position`. The gap goes there if
    /// that takes less time than their shifts would, so any number of them is linear at worst.
    #[inline(always)]
    pub fn expect_changes(self, position: usize, count: usize) {
        let distance = position.abs_diff(self.0.gap.start) as u64;
        if distance != 0 && distance < (count as u64).saturating_sub(1) * self.0.shift_cost() {
            self.0.move_gap(position);
        }
    }
}

//! A sequence with constant-time indexing, and insertion and removal anywhere in O(√n), amortised.
//!
//! It is a tiered vector (Goodrich and Kloss, 1999) whose spare room is the gap of a gap buffer. A
//! change shifts the items between it and the gap, which [`Rings`] does in O(√n). While the changes
//! stay close to each other, as in reading a file, the gap follows them and they take constant time.

mod rings;
#[cfg(test)]
mod tests;

use crate::base::{memory::OutOfMemory, select};
use core::ops::Range;
use rings::Rings;

/// Up to this many slots, the room grows fast.
const SMALL: usize = if cfg!(test) { 8 } else { 64 };

/// From this many slots (32 MiB of pointers), `realloc` moves pages and copies nothing. Smaller
/// steps of growth then cost little time, and leave less unused.
const REMAPPED: usize = 1 << 22;

const MIN_BLOCK_SHIFT: u32 = if cfg!(test) { 4 } else { 11 };

/// Two changes are close if no more items than this lie between them, or fewer in a short sequence.
const CLOSE: usize = if cfg!(test) { 4 } else { 32 };

/// See the module's description. An item has a *position* in the sequence, and a *place* in `rings`.
pub struct Tiered<T> {
    rings: Rings<T>,
    /// The vacant places.
    gap: Range<usize>,
    /// The position of the latest change.
    latest: u32,
    /// How far the gap may move: the time that it has saved, or would have, in items moved.
    credit: u32,
    /// One bit for each of the last changes that was close to the one before, the latest lowest.
    closeness: u32,
}

impl<T> Default for Tiered<T> {
    fn default() -> Self {
        Tiered { rings: Rings::default(), gap: 0..0, latest: 0, credit: 0, closeness: u32::MAX }
    }
}

impl<T> Tiered<T> {
    #[inline(always)]
    fn room(&self) -> usize {
        self.gap.end - self.gap.start
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.rings.capacity() - self.room()
    }

    /// For a position beyond the end, this is a place beyond the end.
    #[inline(always)]
    fn place(&self, position: usize) -> usize {
        let beyond = position.saturating_add(self.room());
        select(position < self.gap.start, position, beyond)
    }

    /// The position of the first item from `place` on.
    #[inline(always)]
    fn position(&self, place: usize) -> usize {
        place.min(place.max(self.gap.end) - self.room())
    }

    #[inline(always)]
    pub fn get(&self, position: usize) -> Option<&T> {
        self.rings.get(self.place(position))
    }

    /// The items, if they lie in order: see [`Tiered::straighten`]. None of them is `None`.
    pub fn as_array(&self) -> Option<&[Option<T>]> {
        self.rings.as_array()?.get(..self.gap.start).filter(|array| array.len() == self.len())
    }

    /// [`Tiered::get`] in fewer steps, if no ring is turned. It is for positions below the length.
    #[inline(always)]
    pub fn unturned<'a>(&'a self) -> Option<impl Fn(usize) -> Option<&'a T>> {
        let (array, start, room) = (self.rings.as_array()?, self.gap.start, self.room());
        Some(
            #[inline(always)]
            move |position: usize| {
                array.get(select(position < start, position, position + room))?.as_ref()
            },
        )
    }

    /// Lays the items out in order. Linear at worst.
    #[inline(never)]
    pub fn straighten(&mut self) {
        self.rings.flatten(0..self.rings.capacity());
        self.move_gap(self.len());
    }

    /// Starts loading what [`Tiered::get`] reads.
    #[inline(always)]
    pub fn prefetch(&self, position: usize) {
        self.rings.prefetch(self.place(position));
    }

    /// The position of the latest change, if the next is likely to be close to it.
    #[inline(always)]
    pub fn hint(&self) -> Option<usize> {
        (self.closeness & 0b1111 != 0).then_some(self.latest as usize)
    }

    /// A *block* has 2 to the power of this places, and is made of whole chunks.
    #[inline(always)]
    fn block_shift(&self) -> u32 {
        self.rings.shift().max(MIN_BLOCK_SHIFT)
    }

    /// A bound for the slots that have items.
    #[inline(always)]
    fn used(&self) -> usize {
        let Some(end) = self.len().checked_sub(1).map(|last| self.place(last)) else { return 0 };
        if self.rings.has_rings() { self.rings.chunk_of(end).end } else { end + 1 }
    }

    /// The number of blocks, up to the last that has an item.
    #[inline(always)]
    pub fn blocks(&self) -> usize {
        (self.used().saturating_sub(1) >> self.block_shift()) + 1
    }

    /// The position of the first item in `block`, or after it.
    #[inline(always)]
    pub fn first_in(&self, block: usize) -> usize {
        self.position(block << self.block_shift())
    }

    /// The slots of a block. They hold its items in no particular order.
    #[inline(always)]
    pub fn slots_of(&self, block: usize) -> Range<usize> {
        block << self.block_shift()..self.used().min((block + 1) << self.block_shift())
    }

    /// The first item in `slots` that has `tag`, with its position. Takes `slots` up to it away.
    #[inline(always)]
    pub fn next_tagged(&self, slots: &mut Range<usize>, tag: u16) -> Option<(usize, &T)> {
        self.rings.next_tagged(slots, tag).map(|(place, item)| (self.position(place), item))
    }

    /// The places before the gap, and those after it.
    #[inline(always)]
    fn taken(&self) -> impl Iterator<Item = Range<usize>> {
        [0..self.gap.start, self.gap.end..self.rings.capacity()].into_iter()
    }

    /// The items in order.
    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.taken().flat_map(|places| self.rings.items(places))
    }

    /// The tags in order.
    pub fn tags(&self) -> impl Iterator<Item = u16> {
        self.taken().flat_map(|places| self.rings.tags(places))
    }

    /// Makes room for `extra` more items, which the functions that add items rely on.
    #[inline]
    pub fn reserve(&mut self, extra: usize) -> Result<(), OutOfMemory> {
        if extra <= self.room() { Ok(()) } else { self.grow(extra) }
    }

    #[cold]
    fn grow(&mut self, extra: usize) -> Result<(), OutOfMemory> {
        let old = self.rings.capacity();
        let step = match old {
            ..SMALL => (3 * old).max(4).min(SMALL - old),
            SMALL..REMAPPED => old / 4 + old.min(2 * SMALL),
            REMAPPED.. => old / 16,
        };
        self.rings.grow(self.len().checked_add(extra).ok_or(OutOfMemory)?.max(old + step))?;
        let end = self.gap.end + self.rings.capacity() - old;
        self.rings.transfer(self.gap.end..old, end);
        self.gap.end = end;
        Ok(())
    }

    /// Gives memory back if most of it is unused. If memory is short, the next call tries again.
    #[inline]
    pub fn trim(&mut self) {
        #[cold]
        fn compact<T>(old: &mut Tiered<T>) {
            let mut new = Tiered::default();
            if new.reserve(2 * old.len()).is_ok() {
                for position in 0..old.len() {
                    let (item, tag) = old.rings.exchange(old.place(position), (None, 0));
                    item.into_iter().for_each(|item| new.push(item, tag));
                }
                *old = new;
            }
        }
        if self.len() + SMALL < self.rings.capacity() / 4 {
            compact(self);
        }
    }

    /// Lets the gap start at `position`. Takes time for the items in between.
    #[inline(always)]
    fn move_gap(&mut self, position: usize) {
        let (Range { start, end }, room) = (self.gap.clone(), self.room());
        if position < start {
            self.rings.transfer(position..start, position + room);
        } else if position > start {
            self.rings.transfer(end..position + room, start);
        }
        self.gap = position..position + room;
    }

    /// Notes a change at `position`, and says whether it is close to the one before.
    #[inline(always)]
    fn note(&mut self, position: usize) -> bool {
        let is_close = position.abs_diff(self.latest as usize) <= CLOSE.min(self.len() / 64 + 4);
        self.closeness = self.closeness << 1 | u32::from(is_close);
        self.latest = position as u32;
        is_close
    }

    /// Notes a change at `position`, and brings the gap there if it has earned that. Each close change
    /// earns what a shift costs, so the gap at most doubles the time of any sequence of changes.
    #[inline(always)]
    fn approach(&mut self, position: usize) {
        let earned = u32::from(self.note(position)) << (self.rings.shift() + 1);
        self.credit = (self.credit + earned).min(16 * self.rings.capacity().min(1 << 27) as u32);
        // Scattered changes are fastest with the gap at the end.
        let is_local = self.closeness & self.closeness >> 1 & self.closeness >> 2 != 0;
        let target = if is_local { position } else { self.len() };
        let distance = target.abs_diff(self.gap.start);
        if distance <= self.credit as usize {
            self.credit -= distance as u32;
            self.move_gap(target);
        }
    }

    /// Where a shift that reaches the gap from below may end, given that it must reach `end`. It takes
    /// a chunk in one turn if it takes all of it.
    #[inline(always)]
    fn shift_end(&self, end: usize) -> usize {
        let whole = self.rings.chunk_of(end - 1).end;
        if self.rings.has_rings() && whole <= self.gap.end { whole } else { end }
    }

    /// Inserts at `position`, which is at most the length. There must be room.
    #[inline(always)]
    pub fn insert(&mut self, position: usize, item: T, tag: u16) {
        self.approach(position);
        self.insert_with_gap_in_place(position, item, tag);
    }

    #[inline(always)]
    fn insert_with_gap_in_place(&mut self, position: usize, item: T, tag: u16) {
        let (entry, Range { start, end }) = ((Some(item), tag), self.gap.clone());
        let vacant = if position == start {
            self.gap.start += 1;
            self.rings.exchange(start, entry)
        } else if position < start {
            self.gap.start += 1;
            self.rings.push_up(position..self.shift_end(start + 1), entry)
        } else {
            self.gap.end -= 1;
            self.rings.push_down(end - 1..position + (end - start), entry)
        };
        debug_assert!(vacant.0.is_none());
        core::mem::forget(vacant);
    }

    /// Appends an item. There must be room.
    #[inline]
    pub fn push(&mut self, item: T, tag: u16) {
        self.insert_with_gap_in_place(self.len(), item, tag);
    }

    /// Swaps `item` with the one at `position`. The tag there stays.
    pub fn swap(&mut self, position: usize, item: &mut T) {
        self.note(position);
        if let Some(old) = self.rings.get_mut(self.place(position)) {
            core::mem::swap(old, item);
        }
    }

    /// Removes the item at `position`.
    pub fn remove(&mut self, position: usize) -> Option<T> {
        self.get(position)?;
        self.approach(position);
        self.remove_with_gap_in_place(position)
    }

    #[inline(always)]
    fn remove_with_gap_in_place(&mut self, position: usize) -> Option<T> {
        let (Range { start, end }, place) = (self.gap.clone(), self.place(position));
        let (item, _) = if place == end {
            self.gap.end += 1;
            self.rings.exchange(place, (None, 0))
        } else if place > end {
            self.gap.end += 1;
            self.rings.push_up(end..place + 1, (None, 0))
        } else if place + 1 == start {
            self.gap.start -= 1;
            self.rings.exchange(place, (None, 0))
        } else {
            self.gap.start -= 1;
            self.rings.push_down(place..self.shift_end(start), (None, 0))
        };
        item
    }

    /// Whether `count` changes from `first` on cost less than leading the gap past all that follows.
    fn few(&self, count: usize, first: usize) -> bool {
        count <= 1
            || count
                < (self.len() - first.min(self.gap.start)) >> self.rings.shift().saturating_sub(3)
    }

    /// Removes the items at ascending `positions`, and hands each to `sink`. Linear at worst.
    pub fn remove_many(
        &mut self,
        positions: impl ExactSizeIterator<Item = usize>,
        mut sink: impl FnMut(T),
    ) {
        let mut positions = positions.peekable();
        let Some(&first) = positions.peek() else { return };
        let is_sweep = !self.few(positions.len(), first);
        for (gone, position) in positions.enumerate() {
            if is_sweep {
                self.move_gap(position - gone);
            }
            self.remove_with_gap_in_place(position - gone).into_iter().for_each(&mut sink);
        }
    }

    /// Inserts each item before the one that is now at its position. The positions ascend from `first`,
    /// and there must be room. Linear at worst.
    pub fn insert_many(
        &mut self,
        new: impl ExactSizeIterator<Item = (usize, T, u16)>,
        first: usize,
    ) {
        let is_sweep = !self.few(new.len(), first);
        for (added, (position, item, tag)) in new.enumerate() {
            if is_sweep {
                self.move_gap(position + added);
            }
            self.insert_with_gap_in_place(position + added, item, tag);
        }
    }
}

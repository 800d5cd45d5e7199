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
#[cfg(all(target_arch = "x86_64", not(miri)))]
mod wide;

use crate::base::{memory::OutOfMemory, scan::Inlined, select, unlikely};
use crate::engine::coded::{self, Code};
use core::ops::Range;
use rings::Rings;
pub use slots::{Marks, Slots};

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
    credit: u64,
    /// One bit for each of the last changes that was close to the one before, the latest lowest.
    closeness: u32,
}

impl<T> Default for Tiered<T> {
    fn default() -> Self {
        Tiered { rings: Rings::default(), gap: 0..0, latest: 0, credit: 0, closeness: u32::MAX }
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
        // Three of the last sixteen were. Scattered changes manage fewer by chance.
        let without_lowest = |bits: u16| bits & bits.wrapping_sub(1);
        (without_lowest(without_lowest(self.closeness as u16)) != 0).then_some(self.latest as usize)
    }

    /// A *block* has 2 to the power of this places, and is made of whole chunks.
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
        let place = block << self.block_shift();
        let item = self.rings.get(place).or_else(|| self.rings.get(self.gap.end))?;
        Some((self.position(place), item))
    }

    /// The slots of a block below `bound`. They hold its items in no particular order.
    #[inline(always)]
    pub fn slots_of(&self, block: usize, bound: usize) -> Range<usize> {
        block << self.block_shift()..bound.min((block + 1) << self.block_shift())
    }

    /// The first item in `slots` that has `tag`, with its position. Takes `slots` up to it away.
    #[inline(always)]
    pub fn next_tagged(
        &self,
        slots: &mut Range<usize>,
        tag: u16,
        scans: impl Inlined,
    ) -> Option<(usize, &T)> {
        self.rings.next_tagged(slots, tag, scans).map(|(place, item)| (self.position(place), item))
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

    /// The marks in order.
    pub fn marks(&self) -> impl Iterator<Item = Marks> {
        self.taken().flat_map(|places| self.rings.marks(places))
    }

    /// The slots, to be read.
    #[inline(always)]
    pub fn memory(&self) -> &Slots<T> {
        self.rings.memory()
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
        if let Some(code) = self.rings.code_mut(self.place(position)) {
            *code = change(*code);
        }
    }

    /// Gives any item at `position` its `code` against the one before.
    #[inline(always)]
    fn recode(&mut self, position: usize, code: impl Fn(&T, &T) -> Code) {
        if let Some(item) = self.get(position) {
            let before = self.get(position.wrapping_sub(1));
            let code = before.map_or(coded::FIRST, |before| code(before, item));
            self.change_code(position, |_| code);
        }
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
                    let (item, marks) =
                        old.rings.exchange(old.place(position), (None, Marks::default()));
                    item.into_iter().for_each(|item| new.push(item, marks));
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
        let (places, to) = if position < start {
            (position..start, position + room)
        } else {
            (end..position + room, start)
        };
        self.rings.transfer(places, to);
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

    /// Notes a change at `position`, and moves the gap if it has earned that. A close change earns what
    /// a shift costs and any other a little, so the gap at most doubles the time of any changes.
    #[inline(always)]
    fn approach(&mut self, position: usize) {
        self.credit += select(self.note(position), 32, 1) << self.rings.shift() >> 4;
        if position == self.gap.start {
            return;
        }
        let mut target = position;
        if position.abs_diff(self.gap.start) > CLOSE / 4 {
            if self.closeness & self.closeness >> 1 & self.closeness >> 2 == 0 {
                // Scattered changes shift the fewest items if the gap is about in the middle.
                target = self.len() / 2;
                if target.abs_diff(self.gap.start) <= target / 4 {
                    return;
                }
            }
            let credit = self.credit.min(16 * self.rings.capacity() as u64);
            let Some(left) = credit.checked_sub(target.abs_diff(self.gap.start) as u64) else {
                return;
            };
            self.credit = left;
        }
        self.move_gap(target);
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
        self.approach(position);
        self.insert_with_gap_in_place(position, item, marks);
        self.change_code(position + 1, |_| next_code);
    }

    #[inline(always)]
    fn insert_with_gap_in_place(&mut self, position: usize, item: T, marks: Marks) {
        let (entry, Range { start, end }) = ((Some(item), marks), self.gap.clone());
        let vacant = if position == start {
            self.gap.start += 1;
            self.rings.exchange(start, entry)
        } else if position < start {
            unlikely();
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

    /// Swaps `item` with the one at `position`. The marks there stay.
    pub fn swap(&mut self, position: usize, item: &mut T) {
        self.note(position);
        if let Some(old) = self.rings.get_mut(self.place(position)) {
            core::mem::swap(old, item);
        }
    }

    /// Removes the item at `position`, and returns it with its code.
    #[inline(always)]
    pub fn remove(&mut self, position: usize) -> Option<(T, Code)> {
        if position >= self.len() {
            return None;
        }
        self.approach(position);
        self.remove_with_gap_in_place(position)
    }

    #[inline(always)]
    fn remove_with_gap_in_place(&mut self, position: usize) -> Option<(T, Code)> {
        let (Range { start, end }, place) = (self.gap.clone(), self.place(position));
        let vacant = (None, Marks::default());
        let (item, marks) = if place == end {
            self.gap.end += 1;
            self.rings.exchange(place, vacant)
        } else if place > end {
            self.gap.end += 1;
            self.rings.push_up(self.shift_start(end)..place + 1, vacant)
        } else if place + 1 == start {
            self.gap.start -= 1;
            self.rings.exchange(place, vacant)
        } else {
            self.gap.start -= 1;
            self.rings.push_down(place..self.shift_end(start), vacant)
        };
        self.change_code(position, |code| code.max(marks.code));
        Some((item?, marks.code))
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
            if let Some((item, _)) = self.remove_with_gap_in_place(position - gone) {
                sink(item);
            }
        }
    }

    /// Inserts each item before the one that is now at its position. The positions ascend from `first`,
    /// and there must be room. `code` gives that of an item against a lower one. Linear at worst.
    pub fn insert_many(
        &mut self,
        new: impl ExactSizeIterator<Item = (usize, T, u16)>,
        first: usize,
        code: impl Fn(&T, &T) -> Code,
    ) {
        let is_sweep = !self.few(new.len(), first);
        for (added, (position, item, tag)) in new.enumerate() {
            if is_sweep {
                self.move_gap(position + added);
            }
            self.insert_with_gap_in_place(position + added, item, Marks { tag, code: 0 });
            self.recode(position + added, &code);
            self.recode(position + added + 1, &code);
        }
    }
}

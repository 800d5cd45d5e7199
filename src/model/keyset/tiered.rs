//! A sequence with constant-time indexing, and insertion and removal anywhere in O(√n).
//!
//! This is a tiered vector (Goodrich and Kloss, 1999) in one allocation. The slots are divided into
//! chunks, each a ring, and all are full up to the one that holds the last item. An insertion shifts
//! items within one chunk, and turns each later ring by one. A short sequence is a single chunk that
//! never turns, which is a plain array.
//!
//! Each item has a 16-bit tag that is not 0, kept in an array of their own so that it can be scanned quickly.

use crate::base::memory::{OutOfMemory, shift_down, shift_up};
use crate::base::scan;
use core::mem::replace;
use core::ops::Range;

/// A chunk has at least 2^MIN_SHIFT slots, unless it is the only one.
const MIN_SHIFT: u32 = if cfg!(test) { 3 } else { 8 };

const SINGLE_CHUNK: usize = 1 << MIN_SHIFT;

/// From this many slots (32 MiB of pointers), `realloc` moves pages and copies nothing. Smaller
/// steps of growth then cost little time, and leave less unused.
const REMAPPED: usize = 1 << 22;

const MIN_BLOCK_SHIFT: u32 = 11;

/// The chunk size for `capacity` slots. Turning a ring costs as much as shifting some tens of items,
/// so the two costs of an insertion balance at several times the square root.
fn shift_for(capacity: usize) -> u32 {
    let balanced = capacity.max(1).ilog2() / 2 + if cfg!(test) { 0 } else { 3 };
    balanced.clamp(MIN_SHIFT, u16::BITS)
}

type Entry<T> = (Option<T>, u16);

/// See the module's description.
pub struct Tiered<T> {
    /// `Some` exactly at the slots of the positions below `len`.
    items: Vec<Option<T>>,
    /// As many as `items`, and 0 exactly where there is no item.
    tags: Vec<u16>,
    /// For each chunk, the offset of its first item. Empty if there is only one chunk.
    heads: Vec<u16>,
    len: usize,
    shift: u32,
    /// False only if all `heads` are 0.
    turned: bool,
}

impl<T> Default for Tiered<T> {
    fn default() -> Self {
        Tiered { items: Vec::new(), tags: Vec::new(), heads: Vec::new(), len: 0, shift: MIN_SHIFT, turned: false }
    }
}

impl<T> Tiered<T> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    fn mask(&self) -> usize {
        (1 << self.shift) - 1
    }

    /// The head of the chunk that has this position or slot.
    #[inline(always)]
    fn head(&self, at: usize) -> usize {
        self.heads.get(at >> self.shift).map_or(0, |&head| usize::from(head))
    }

    #[inline(always)]
    fn slot(&self, position: usize) -> usize {
        position & !self.mask() | position.wrapping_add(self.head(position)) & self.mask()
    }

    /// The slots of `positions`, which lie in one chunk: up to the end of the ring, and the rest.
    #[inline(always)]
    fn slots(&self, positions: Range<usize>) -> [Range<usize>; 2] {
        let (first, chunk) = (self.slot(positions.start), positions.start & !self.mask());
        let before_the_end = positions.len().min(chunk + self.mask() + 1 - first);
        [first..first + before_the_end, chunk..chunk + positions.len() - before_the_end]
    }

    #[inline(always)]
    pub fn get(&self, position: usize) -> Option<&T> {
        self.items.get(self.slot(position))?.as_ref()
    }

    /// The slots, if each position is its own slot.
    #[inline(always)]
    pub fn as_array(&self) -> Option<&[Option<T>]> {
        (!self.turned).then_some(&self.items)
    }

    /// Starts loading what [`Tiered::get`] reads.
    #[inline(always)]
    pub fn prefetch(&self, position: usize) {
        crate::base::prefetch::prefetch(self.items.as_ptr().wrapping_add(self.slot(position)));
    }

    /// A block has 2 to the power of this positions, and is made of whole chunks.
    #[inline(always)]
    pub fn block_shift(&self) -> u32 {
        self.shift.max(MIN_BLOCK_SHIFT)
    }

    /// The slots of a block. They hold its items in no particular order.
    #[inline(always)]
    pub fn block(&self, block: usize) -> Range<usize> {
        let used =
            if self.heads.is_empty() { self.len } else { (self.len + self.mask()) & !self.mask() };
        block << self.block_shift()..used.min((block + 1) << self.block_shift())
    }

    /// The first item in `slots` that has `tag`, with its position. Takes `slots` up to it away.
    #[inline(always)]
    pub fn next_tagged(&self, slots: &mut Range<usize>, tag: u16) -> Option<(usize, &T)> {
        let slot = slots.start + scan::find_word(self.tags.get(slots.clone())?, tag)?;
        slots.start = slot + 1;
        let position = slot & !self.mask() | slot.wrapping_sub(self.head(slot)) & self.mask();
        Some((position, self.items.get(slot)?.as_ref()?))
    }

    /// The slots of all items, in order.
    #[inline(always)]
    fn runs(&self) -> impl Iterator<Item = Range<usize>> {
        let chunks = (0..self.len).step_by(self.mask() + 1);
        chunks.flat_map(|start| self.slots(start..self.len.min(start + self.mask() + 1)))
    }

    /// The items in order.
    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.runs().flat_map(|slots| &self.items[slots]).flatten()
    }

    /// The tags in order.
    pub fn tags(&self) -> impl Iterator<Item = u16> {
        self.runs().flat_map(|slots| &self.tags[slots]).copied()
    }

    /// Makes room for `extra` more items, which the functions that add items rely on.
    #[inline]
    pub fn reserve(&mut self, extra: usize) -> Result<(), OutOfMemory> {
        if extra <= self.items.len() - self.len { Ok(()) } else { self.grow(extra) }
    }

    #[cold]
    fn grow(&mut self, extra: usize) -> Result<(), OutOfMemory> {
        let old = self.items.len();
        let step = match old {
            ..SINGLE_CHUNK => (3 * old).max(4).min(SINGLE_CHUNK - old),
            SINGLE_CHUNK..REMAPPED => old / 4,
            REMAPPED.. => old / 16,
        };
        let wanted = self.len.checked_add(extra).ok_or(OutOfMemory)?.max(old + step);
        let shift = shift_for(wanted).max(self.shift);
        let chunks = wanted.div_ceil(1 << shift);
        let (capacity, heads) = if chunks > 1 { (chunks << shift, chunks) } else { (wanted, 0) };
        self.items.try_reserve_exact(capacity - old)?;
        self.tags.try_reserve_exact(capacity - old)?;
        self.heads.try_reserve_exact(heads.saturating_sub(self.heads.len()))?;
        if shift != self.shift {
            self.flatten(0);
            self.heads.clear();
            self.shift = shift;
        }
        self.items.resize_with(capacity, || None);
        self.tags.resize(capacity, 0);
        self.heads.resize(heads, 0);
        Ok(())
    }

    /// Turns the rings back, so that each position from `from` on is its own slot.
    #[inline(never)]
    pub fn flatten(&mut self, from: usize) {
        self.turned &= from >> self.shift != 0;
        let size = self.mask() + 1;
        let chunks = self.items.chunks_mut(size).zip(self.tags.chunks_mut(size));
        for ((items, tags), head) in chunks.zip(&mut self.heads).skip(from >> self.shift) {
            items.rotate_left((*head).into());
            tags.rotate_left(replace(head, 0).into());
        }
    }

    #[inline(always)]
    fn exchange(&mut self, slot: usize, (item, tag): Entry<T>) -> Entry<T> {
        (replace(&mut self.items[slot], item), replace(&mut self.tags[slot], tag))
    }

    /// Moves the items of `positions`, in one chunk, up by one. Returns the one that falls out.
    #[inline(always)]
    fn push_up(&mut self, positions: Range<usize>, first: Entry<T>) -> Entry<T> {
        let [front, wrapped] = self.slots(positions);
        let carry = self.shift_up(front, first);
        if wrapped.is_empty() { carry } else { self.shift_up(wrapped, carry) }
    }

    #[inline(always)]
    fn shift_up(&mut self, slots: Range<usize>, (item, tag): Entry<T>) -> Entry<T> {
        (shift_up(&mut self.items[slots.clone()], item), shift_up(&mut self.tags[slots], tag))
    }

    /// The reverse of `push_up`.
    #[inline(always)]
    fn push_down(&mut self, positions: Range<usize>, last: Entry<T>) -> Entry<T> {
        let [front, wrapped] = self.slots(positions);
        let carry = if wrapped.is_empty() { last } else { self.shift_down(wrapped, last) };
        self.shift_down(front, carry)
    }

    #[inline(always)]
    fn shift_down(&mut self, slots: Range<usize>, (item, tag): Entry<T>) -> Entry<T> {
        (shift_down(&mut self.items[slots.clone()], item), shift_down(&mut self.tags[slots], tag))
    }

    /// Makes `entry` the first of `chunk`, and returns what was its last.
    #[inline(always)]
    fn turn_up(&mut self, chunk: usize, entry: Entry<T>) -> Entry<T> {
        let head = usize::from(self.heads[chunk]).wrapping_sub(1) & self.mask();
        self.heads[chunk] = head as u16;
        self.exchange(chunk << self.shift | head, entry)
    }

    /// Makes `entry` the last of `chunk`, and returns what was its first.
    #[inline(always)]
    fn turn_down(&mut self, chunk: usize, entry: Entry<T>) -> Entry<T> {
        let head = usize::from(self.heads[chunk]);
        self.heads[chunk] = ((head + 1) & self.mask()) as u16;
        self.exchange(chunk << self.shift | head, entry)
    }

    /// Inserts at `position`, which is at most the length. There must be room.
    #[inline]
    pub fn insert(&mut self, position: usize, item: T, tag: u16) {
        let (chunk, last_chunk) = (position >> self.shift, self.len >> self.shift);
        let (start, entry) = (chunk << self.shift, (Some(item), tag));
        self.len += 1;
        let end = self.len.min(start + self.mask() + 1);
        let back_is_nearer = self.heads.is_empty() || end - position <= position - start + 1;
        self.turned |= !back_is_nearer || chunk < last_chunk;
        let mut carry = if back_is_nearer {
            self.push_up(position..end, entry)
        } else {
            // The front is nearer. Turning moves everything up, so move the front down again.
            let last = self.turn_up(chunk, (None, 0));
            self.push_down(start..position + 1, entry);
            last
        };
        for later in chunk + 1..last_chunk + 1 {
            carry = self.turn_up(later, carry);
        }
    }

    /// Appends an item. There must be room.
    #[inline]
    pub fn push(&mut self, item: T, tag: u16) {
        self.exchange(self.slot(self.len), (Some(item), tag));
        self.len += 1;
    }

    /// Swaps `item` with the one at `position`. The tag there stays.
    pub fn swap(&mut self, position: usize, item: &mut T) {
        let slot = self.slot(position);
        self.items[slot].iter_mut().for_each(|old| core::mem::swap(old, item));
    }

    /// Removes the item at `position`.
    pub fn remove(&mut self, position: usize) -> Option<T> {
        self.get(position)?;
        let (chunk, last_chunk) = (position >> self.shift, (self.len - 1) >> self.shift);
        let start = chunk << self.shift;
        let end = self.len.min(start + self.mask() + 1);
        self.len -= 1;
        let later = chunk + 1..last_chunk + 1;
        let carry = later.rev().fold((None, 0), |carry, later| self.turn_down(later, carry));
        let back_is_nearer = self.heads.is_empty() || end - position <= position - start + 1;
        self.turned |= !back_is_nearer || chunk < last_chunk;
        if back_is_nearer {
            return self.push_down(position..end, carry).0;
        }
        let removed = self.push_up(start..position + 1, (None, 0));
        self.turn_down(chunk, carry);
        removed.0
    }

    /// Whether `count` insertions or removals from `first` on cost less than moving all that follows.
    fn few(&self, count: usize, first: usize) -> bool {
        count <= 1 || count < (self.len - first) >> (self.shift - 3)
    }

    /// Removes the items at ascending `positions`, and hands each to `sink`. Linear at worst.
    pub fn remove_many(
        &mut self,
        positions: impl ExactSizeIterator<Item = usize>,
        mut sink: impl FnMut(T),
    ) {
        let mut positions = positions.peekable();
        let Some(&first) = positions.peek() else { return };
        if self.few(positions.len(), first) {
            let removed =
                positions.enumerate().filter_map(|(gone, position)| self.remove(position - gone));
            return removed.for_each(sink);
        }
        self.flatten(first);
        let mut kept = first;
        for position in first..self.len {
            let entry = self.exchange(position, (None, 0));
            if positions.next_if_eq(&position).is_some() {
                entry.0.into_iter().for_each(&mut sink);
            } else {
                self.exchange(kept, entry);
                kept += 1;
            }
        }
        self.len = kept;
    }

    /// Inserts each item before the one that is now at its position. The positions do not descend,
    /// and there must be room. Linear at worst.
    pub fn insert_many(
        &mut self,
        new: impl DoubleEndedIterator<Item = (usize, T, u16)> + ExactSizeIterator,
        first: usize,
    ) {
        if self.few(new.len(), first) {
            return new.rev().for_each(|(position, item, tag)| self.insert(position, item, tag));
        }
        self.flatten(first);
        let (mut unmoved, mut gap) = (self.len, new.len());
        self.len += gap;
        for (position, item, tag) in new.rev() {
            for old in (position..unmoved).rev() {
                self.items.swap(old, old + gap);
            }
            self.tags.copy_within(position..unmoved, position + gap);
            (unmoved, gap) = (position, gap - 1);
            self.exchange(position + gap, (Some(item), tag));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::hash::seed;

    #[test]
    fn behaves_like_a_vector() {
        let mut numbers = (0..).map(seed);
        let mut below = |limit: usize| (numbers.next().unwrap() % limit as u64) as usize;
        for _ in 0..if cfg!(miri) { 1 } else { 60 } {
            let (mut tiered, mut model) = (Tiered::default(), Vec::new());
            for step in 0..if cfg!(miri) { 80 } else { 700u16 } {
                let (len, position) = (model.len(), below(model.len() + 1));
                let most = if below(4) == 0 { 20 } else { 4 };
                let mut some: Vec<_> = (0..below(most)).map(|_| below(len + 1)).collect();
                some.sort();
                match below(8) {
                    0 => assert_eq!(
                        tiered.remove(position),
                        (position < len).then(|| model.remove(position))
                    ),
                    1 => {
                        some.dedup();
                        some.retain(|&position| position < len);
                        let mut removed = Vec::new();
                        tiered.remove_many(some.iter().copied(), |item| removed.insert(0, item));
                        assert_eq!(
                            removed,
                            Vec::from_iter(some.iter().rev().map(|&at| model.remove(at)))
                        );
                    }
                    2 => {
                        let new = some
                            .iter()
                            .enumerate()
                            .map(|(i, &at)| (at, Box::new(step + i as u16), step + i as u16));
                        tiered.reserve(some.len()).unwrap();
                        tiered.insert_many(new.clone(), some.first().copied().unwrap_or(0));
                        new.rev().for_each(|(at, item, _)| model.insert(at, item));
                    }
                    3 => {
                        tiered.reserve(1).unwrap();
                        tiered.push(Box::new(step), step);
                        model.push(Box::new(step));
                    }
                    _ => {
                        tiered.reserve(1).unwrap();
                        tiered.insert(position, Box::new(step), step);
                        model.insert(position, Box::new(step));
                    }
                }
                assert!(
                    tiered.iter().eq(&model) && tiered.tags().eq(model.iter().map(|item| **item))
                );
                assert!((0..model.len() + 40).all(|at| tiered.get(at) == model.get(at)));
                if below(10) == 0 {
                    tiered.flatten(0);
                    assert!(tiered.as_array().is_some());
                }
                if let Some(array) = tiered.as_array() {
                    assert!(array.iter().map_while(Option::as_ref).eq(&model));
                }
            }
        }
    }
}

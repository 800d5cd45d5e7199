//! The memory of the slots: a row of items, a row of tags and a row of codes, which move together.
//! The last two have rows of their own so that they are scanned quickly.

use crate::base::memory::OutOfMemory;
use crate::base::shift::{move_within, shift_down, shift_up};
use crate::engine::code::Code;
use core::mem::replace;
use core::ops::Range;

/// What is kept beside an item.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Marks {
    /// Stands for the item in a scan. It is 0 in a vacant slot, and only there.
    pub tag: u16,
    /// Against the item before. It means nothing in a vacant slot.
    pub code: Code,
}

/// What a slot holds: an item and its marks, or `None` and no marks.
pub type Entry<T> = (Option<T>, Marks);

/// Up to this many items are moved faster one by one than by `memmove`.
const FEW: usize = 8;

pub struct Slots<T> {
    items: Vec<Option<T>>,
    /// The tags and then the codes, each as many as `items`.
    marks: Vec<u16>,
}

impl<T> Default for Slots<T> {
    fn default() -> Self {
        Slots { items: Vec::new(), marks: Vec::new() }
    }
}

impl<T> Slots<T> {
    #[inline(always)]
    pub fn items(&self) -> &[Option<T>] {
        &self.items
    }

    pub fn into_items(self) -> impl Iterator<Item = T> {
        self.items.into_iter().flatten()
    }

    #[inline(always)]
    pub fn tags(&self) -> &[u16] {
        self.marks.get(..self.items.len()).unwrap_or_default()
    }

    #[inline(always)]
    pub fn codes(&self) -> &[Code] {
        &self.marks[self.items.len()..]
    }

    /// The items, tags and codes. The compiler sees that they have one length.
    #[inline(always)]
    pub fn rows(&mut self) -> (&mut [Option<T>], &mut [u16], &mut [Code]) {
        let len = self.items.len();
        let (tags, codes) = self.marks[..2 * len].split_at_mut(len);
        (&mut self.items, tags, codes)
    }

    /// Adds vacant slots at the end, so that there are `len`.
    pub fn grow(&mut self, len: usize) -> Result<(), OutOfMemory> {
        let old = self.items.len();
        self.items.try_reserve_exact(len - old)?;
        self.marks.try_reserve_exact(2 * (len - old))?;
        self.marks.resize(2 * len, 0);
        self.items.resize_with(len, || None);
        move_within(&mut self.marks, old..2 * old, len);
        Ok(())
    }

    #[inline(always)]
    pub fn entry(&self, slot: usize) -> Option<(&T, Marks)> {
        let item = self.items.get(slot)?.as_ref()?;
        Some((item, Marks { tag: self.tags()[slot], code: self.codes()[slot] }))
    }

    #[inline(always)]
    pub fn exchange(&mut self, slot: usize, (item, marks): Entry<T>) -> Entry<T> {
        let (items, tags, codes) = self.rows();
        let item = replace(&mut items[slot], item);
        let tag = replace(&mut tags[slot], marks.tag);
        (item, Marks { tag, code: replace(&mut codes[slot], marks.code) })
    }

    pub fn rotate_left(&mut self, slots: Range<usize>, count: usize) {
        let (items, tags, codes) = self.rows();
        items[slots.clone()].rotate_left(count);
        tags[slots.clone()].rotate_left(count);
        codes[slots].rotate_left(count);
    }

    /// Moves what is in `slots` so that it starts at `to`. The slots that it newly takes are vacant,
    /// and those that it leaves become so.
    #[inline(always)]
    pub fn transfer(&mut self, slots: Range<usize>, to: usize) {
        if slots.len() > slots.start.abs_diff(to).min(FEW) {
            return self.transfer_many(slots, to);
        }
        let (items, tags, codes) = self.rows();
        for (from, to) in slots.zip(to..) {
            items.swap(from, to);
            (tags[to], codes[to]) = (replace(&mut tags[from], 0), codes[from]);
        }
    }

    #[inline(never)]
    fn transfer_many(&mut self, slots: Range<usize>, to: usize) {
        if to != slots.start {
            let (items, tags, codes) = self.rows();
            codes.copy_within(slots.clone(), to);
            move_within(tags, slots.clone(), to);
            move_within(items, slots, to);
        }
    }

    /// Puts `entry` in at one end of `slots`, and returns what falls out at the other.
    #[inline(never)]
    pub fn shift<const UP: bool>(&mut self, slots: Range<usize>, entry: Entry<T>) -> Entry<T> {
        self.shift_inline::<UP>(slots, entry)
    }

    /// [`Slots::shift`], which for a constant number of slots is a few vector moves.
    #[inline(always)]
    pub fn shift_inline<const UP: bool>(
        &mut self,
        slots: Range<usize>,
        entry: Entry<T>,
    ) -> Entry<T> {
        #[inline(always)]
        fn shift<const UP: bool, T>(row: &mut [T], new: T) -> T {
            if UP { shift_up(row, new) } else { shift_down(row, new) }
        }
        let ((item, marks), (items, tags, codes)) = (entry, self.rows());
        let item = shift::<UP, _>(&mut items[slots.clone()], item);
        let tag = shift::<UP, _>(&mut tags[slots.clone()], marks.tag);
        (item, Marks { tag, code: shift::<UP, _>(&mut codes[slots], marks.code) })
    }
}

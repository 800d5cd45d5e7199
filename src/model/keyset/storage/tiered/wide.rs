//! Shifts the three rows of slots in one loop of AVX2 vectors. Three calls of `memmove` take more
//! instructions, and the processor has to guess the length of each.
#![allow(unsafe_code)]

use super::slots::{Entry, Marks, Slots};
use crate::base::scan::Avx2;
use crate::engine::coded::Code;
use core::arch::{asm, x86_64::__m256i};
use core::{mem::MaybeUninit, ops::Range};

/// Any 32 bytes, pointers too.
type Vector = MaybeUninit<__m256i>;

/// The items in a vector.
const ITEMS: usize = 4;
/// The slots that move at once: four vectors of items, one of tags and one of codes.
const GROUP: usize = 16;

/// The addresses of a slot's item, tag and code.
#[derive(Clone, Copy)]
struct Slot(*mut [u8; size_of::<Vector>() / ITEMS], *mut u16, *mut Code);

impl Slot {
    #[inline(always)]
    fn plus(self, count: usize) -> Slot {
        Slot(self.0.wrapping_add(count), self.1.wrapping_add(count), self.2.wrapping_add(count))
    }

    /// How many slots this one lies behind the last whose item starts an aligned vector.
    #[inline(always)]
    fn misalignment(self) -> usize {
        self.0.addr() % size_of::<Vector>() / (size_of::<Vector>() / ITEMS)
    }

    /// Where the vectors of the group that starts here are.
    #[inline(always)]
    fn vectors(self) -> [*mut Vector; 6] {
        let items = |number: usize| self.plus(number * ITEMS).0.cast();
        [items(0), items(1), items(2), items(3), self.1.cast(), self.2.cast()]
    }

    /// # Safety
    /// A group of slots starts here.
    #[inline(always)]
    unsafe fn load(self) -> [Vector; 6] {
        let ([a, b, c, d, e, f], load) = (self.vectors(), <*mut Vector>::read_unaligned);
        // SAFETY: the caller vouches for the group.
        unsafe { [load(a), load(b), load(c), load(d), load(e), load(f)] }
    }

    /// # Safety
    /// As for [`Slot::load`].
    #[inline(always)]
    unsafe fn store(self, group: [Vector; 6]) {
        for (number, place) in self.vectors().into_iter().enumerate() {
            // SAFETY: the caller vouches for the group.
            unsafe { place.write_unaligned(group[number]) };
        }
    }
}

/// [`Slots::shift`]. It gives `entry` back unless the processor, the items and the range suit it.
#[inline(always)]
pub fn shift<const UP: bool, T>(
    slots: &mut Slots<T>,
    range: Range<usize>,
    entry: Entry<T>,
) -> Result<Entry<T>, Entry<T>> {
    let (items, tags, codes) = slots.rows();
    let fits = ITEMS * size_of::<Option<T>>() == size_of::<Vector>();
    if !fits || Avx2::get().is_none() || range.len() <= GROUP || range.end > items.len() {
        return Err(entry);
    }
    let (items, tags, codes) = (items.as_mut_ptr(), tags.as_mut_ptr(), codes.as_mut_ptr());
    let (first, last) = (range.start, range.end - 1);
    let (entrance, exit) = if UP { (first, last) } else { (last, first) };
    // SAFETY: the test above is what `copy` asks for. The exit is read before it is overwritten, and
    // the duplicate at the entrance is overwritten without being dropped.
    unsafe {
        let fallen =
            (items.add(exit).read(), Marks { tag: *tags.add(exit), code: *codes.add(exit) });
        copy::<UP>(items.add(first).cast(), tags.add(first), codes.add(first), last - first);
        items.add(entrance).write(entry.0);
        (*tags.add(entrance), *codes.add(entrance)) = (entry.1.tag, entry.1.code);
        Ok(fallen)
    }
}

/// Copies `count` slots up or down by one, within the `count + 1` that start at these addresses.
///
/// # Safety
/// The processor has AVX2, the slots exist, and `count` is at least [`GROUP`].
#[target_feature(enable = "avx2")]
unsafe fn copy<const UP: bool>(items: *mut u8, tags: *mut u16, codes: *mut Code, count: usize) {
    let (first, last) = (Slot(items.cast(), tags, codes), count - GROUP);
    let (from, to) = if UP { (first, first.plus(1)) } else { (first.plus(1), first) };
    // The groups at both ends are read first and written last. So those between them may overlap
    // them, and start where their items are stored as aligned vectors.
    let mut at = if UP {
        last.wrapping_sub(GROUP - ITEMS + to.plus(last).misalignment())
    } else {
        GROUP - to.misalignment()
    };
    // SAFETY: each group starts at `last` or before. The assembly is empty.
    unsafe {
        let ends = [from.load(), from.plus(last).load()];
        while at < last {
            to.plus(at).store(from.plus(at).load());
            at = if UP { at.wrapping_sub(GROUP) } else { at + GROUP };
            // This keeps the loop from being unrolled, which would add a length to guess.
            asm!("", options(nomem, nostack, preserves_flags));
        }
        to.store(ends[0]);
        to.plus(last).store(ends[1]);
    }
}

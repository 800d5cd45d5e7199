//! Two growing arrays of one length, aligned to cache lines, in one allocation. That is from plain
//! `realloc`, which keeps the pages of a large one where an aligned allocation would copy them.
#![allow(unsafe_code)]

use super::{memory::OutOfMemory, prefetch::LINE};
use alloc::vec::Vec;
use core::mem::MaybeUninit;
use core::ptr::{self, NonNull};
use core::slice;

/// Owns its items, as a `(Vec<A>, Vec<B>)` would.
pub struct Rows<A, B> {
    /// `len` items, at the first whole line of `memory`.
    first: NonNull<A>,
    /// `len` items, right behind those.
    second: NonNull<B>,
    len: usize,
    memory: Vec<MaybeUninit<u8>>,
}

// SAFETY: it owns its items.
unsafe impl<A: Send, B: Send> Send for Rows<A, B> {}
// SAFETY: a shared reference only reads them.
unsafe impl<A: Sync, B: Sync> Sync for Rows<A, B> {}

impl<A, B> Default for Rows<A, B> {
    fn default() -> Self {
        Rows { first: NonNull::dangling(), second: NonNull::dangling(), len: 0, memory: Vec::new() }
    }
}

impl<A, B> Rows<A, B> {
    /// Both arrays.
    #[inline(always)]
    pub fn get(&self) -> (&[A], &[B]) {
        let (first, second) = (self.first.as_ptr(), self.second.as_ptr());
        // SAFETY: see the fields.
        unsafe { (slice::from_raw_parts(first, self.len), slice::from_raw_parts(second, self.len)) }
    }

    /// Both arrays, to be changed.
    #[inline(always)]
    pub fn get_mut(&mut self) -> (&mut [A], &mut [B]) {
        let (first, second, len) = (self.first.as_ptr(), self.second.as_ptr(), self.len);
        // SAFETY: see the fields.
        unsafe { (slice::from_raw_parts_mut(first, len), slice::from_raw_parts_mut(second, len)) }
    }

    /// The heap memory that it occupies.
    pub fn bytes(&self) -> usize {
        self.memory.capacity()
    }
}

impl<A: Default, B: Default> Rows<A, B> {
    /// Appends default items until there are at least `len`. A failure changes nothing.
    pub fn grow(&mut self, len: usize) -> Result<(), OutOfMemory> {
        const { assert!(align_of::<A>() == LINE && align_of::<B>() == LINE) };
        let (old, sizes) = (self.len, [size_of::<A>(), size_of::<B>()]);
        if len <= old {
            return Ok(());
        }
        let old_offset = self.memory.as_ptr().addr().wrapping_neg() % LINE;
        let size = len.saturating_mul(sizes[0] + sizes[1]).saturating_add(LINE - 1);
        self.memory.try_reserve_exact(size - self.memory.len())?;
        // SAFETY: `size` bytes are reserved, which have room for both arrays at any offset below a
        // line. The second moves up by at least a line less the change of the offset, and so out of
        // the way of the first. Then the new items are written.
        unsafe {
            self.memory.set_len(size);
            let memory = NonNull::new_unchecked(self.memory.as_mut_ptr());
            let offset = memory.addr().get().wrapping_neg() % LINE;
            let (first, second) = (memory.add(offset), memory.add(offset + len * sizes[0]));
            if old > 0 {
                memory.add(old_offset + old * sizes[0]).copy_to(second, old * sizes[1]);
                if offset != old_offset {
                    memory.add(old_offset).copy_to(first, old * sizes[0]);
                }
            }
            (self.first, self.second) = (first.cast(), second.cast());
            for at in old..len {
                self.first.add(at).write(A::default());
                self.second.add(at).write(B::default());
            }
        }
        self.len = len;
        Ok(())
    }
}

impl<A, B> Drop for Rows<A, B> {
    fn drop(&mut self) {
        let (first, second) = self.get_mut();
        // SAFETY: nothing uses the items afterwards.
        unsafe {
            ptr::drop_in_place(first);
            ptr::drop_in_place(second);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::rc::Rc;

    #[derive(Default)]
    #[repr(align(64))]
    struct Item<const WORDS: usize>(Option<[Rc<usize>; WORDS]>);

    #[test]
    fn items_survive_growth_and_its_failure_and_are_dropped() {
        let (mut rows, mut numbers) = (Rows::<Item<1>, Item<9>>::default(), Vec::new());
        let (steps, leap) = if cfg!(miri) { (3, 9) } else { (12, 100) };
        for extra in (0..steps).chain([0, 1, 1, 1, leap]) {
            assert_eq!(rows.grow(usize::MAX), Err(OutOfMemory));
            rows.grow(numbers.len() + extra).unwrap();
            let (small, large) = rows.get_mut();
            assert_eq!((small.as_ptr().addr() % LINE, small.len()), (0, numbers.len() + extra));
            for (small, large) in small.iter_mut().zip(large).skip(numbers.len()) {
                let number = Rc::new(numbers.len());
                assert!(small.0.replace([number.clone()]).is_none());
                assert!(large.0.replace([(); 9].map(|()| number.clone())).is_none());
                numbers.push(number);
            }
            let (small, large) = rows.get();
            assert!(small.iter().flat_map(|item| &item.0).map(|[only]| only).eq(&numbers));
            assert!(large.iter().flat_map(|item| &item.0).map(|[.., last]| last).eq(&numbers));
        }
        drop(rows);
        assert!(numbers.iter().all(|number| Rc::strong_count(number) == 1));
    }
}

//! Allocation that reports failure, where `Box::new` and a growing `push` would abort.
#![allow(unsafe_code)]

use alloc::{boxed::Box, collections::TryReserveError, vec::Vec};
use core::alloc::Layout;

/// An allocation failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfMemory;

impl From<TryReserveError> for OutOfMemory {
    fn from(_: TryReserveError) -> Self {
        OutOfMemory
    }
}

/// Memory from the C library, where valgrind and the sanitizers see it.
#[cfg(feature = "std")]
#[inline(always)]
pub fn malloc(size: usize) -> Result<core::ptr::NonNull<u8>, OutOfMemory> {
    // SAFETY: it has no precondition.
    core::ptr::NonNull::new(unsafe { libc::malloc(size) }.cast()).ok_or(OutOfMemory)
}

/// Moves `value` to the heap.
#[inline]
pub fn try_box<T>(value: T) -> Result<Box<T>, OutOfMemory> {
    const { assert!(size_of::<T>() > 0) };
    // SAFETY: the size is not 0.
    let place = unsafe { alloc::alloc::alloc(Layout::new::<T>()) }.cast::<T>();
    if place.is_null() {
        return Err(OutOfMemory);
    }
    // SAFETY: `place` is from the global allocator with the layout of `T`, as a `Box` needs.
    unsafe {
        place.write(value);
        Ok(Box::from_raw(place))
    }
}

/// An empty vector that takes `capacity` items without growing.
#[inline]
pub fn try_with_capacity<T>(capacity: usize) -> Result<Vec<T>, OutOfMemory> {
    let mut items = Vec::new();
    items.try_reserve_exact(capacity)?;
    Ok(items)
}

/// A vector of `len` items, the i-th being `item(i)`.
#[inline]
pub fn try_from_fn<T>(len: usize, item: impl FnMut(usize) -> T) -> Result<Vec<T>, OutOfMemory> {
    let mut items = try_with_capacity(len)?;
    for (place, item) in items.spare_capacity_mut().iter_mut().zip((0..len).map(item)) {
        place.write(item);
    }
    // SAFETY: the capacity is at least `len`, so the loop wrote that many.
    unsafe { items.set_len(len) };
    Ok(items)
}

/// Appends `new` items, as far as the capacity goes.
#[inline]
pub fn fill<T>(items: &mut Vec<T>, new: impl Iterator<Item = T>) {
    let spare = items.spare_capacity_mut();
    let mut written = 0;
    // Unlike `zip`, this lets nested iterators run as nested loops.
    _ = { new }.try_for_each(|item| {
        spare.get_mut(written)?.write(item);
        written += 1;
        Some(())
    });
    // SAFETY: that many items were written, in a row, at the start of the spare capacity.
    unsafe { items.set_len(items.len() + written) };
}

/// Makes room for `more` items. `Vec::try_reserve` would inline its growth into each caller.
#[inline]
pub fn try_reserve<T>(items: &mut Vec<T>, more: usize) -> Result<(), OutOfMemory> {
    #[cold]
    #[inline(never)]
    fn grow<T>(items: &mut Vec<T>, more: usize) -> Result<(), OutOfMemory> {
        Ok(items.try_reserve(more)?)
    }

    if items.capacity() - items.len() < more { grow(items, more) } else { Ok(()) }
}

/// Appends `item`, growing `items` if need be.
#[inline]
pub fn try_push<T>(items: &mut Vec<T>, item: T) -> Result<(), OutOfMemory> {
    try_reserve(items, 1)?;
    // SAFETY: there is room for one more item, which is written before it is counted.
    unsafe {
        items.as_mut_ptr().add(items.len()).write(item);
        items.set_len(items.len() + 1);
    }
    Ok(())
}

/// Appends a copy of `new`, growing `items` if need be.
#[cfg(feature = "std")]
pub fn try_extend<T: Copy>(items: &mut Vec<T>, new: &[T]) -> Result<(), OutOfMemory> {
    try_reserve(items, new.len())?;
    // SAFETY: there is room for `new`, which cannot overlap a vector that is borrowed mutably.
    unsafe {
        items.as_mut_ptr().add(items.len()).copy_from_nonoverlapping(new.as_ptr(), new.len());
        items.set_len(items.len() + new.len());
    }
    Ok(())
}

/// A vector of all that `pieces` hold.
#[cfg(feature = "std")]
pub fn try_concat<T: Copy>(pieces: &[&[T]]) -> Result<Vec<T>, OutOfMemory> {
    let mut items = try_with_capacity(pieces.iter().map(|piece| piece.len()).sum())?;
    pieces.iter().for_each(|piece| items.extend_from_slice(piece));
    Ok(items)
}

/// Appends formatted `text`, growing `bytes` if need be.
#[cfg(feature = "std")]
pub fn try_write(bytes: &mut Vec<u8>, text: core::fmt::Arguments) -> Result<(), OutOfMemory> {
    struct Appender<'a>(&'a mut Vec<u8>);

    impl core::fmt::Write for Appender<'_> {
        fn write_str(&mut self, text: &str) -> core::fmt::Result {
            try_extend(self.0, text.as_bytes()).map_err(|OutOfMemory| core::fmt::Error)
        }
    }

    core::fmt::write(&mut Appender(bytes), text).map_err(|_| OutOfMemory)
}

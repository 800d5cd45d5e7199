//! Moving items within a slice at the speed of `memmove`.
#![allow(unsafe_code)]

use core::{ops::Range, ptr};

/// Puts `first` in front of `items`, and returns the item that falls off the back.
#[inline]
pub fn shift_up<T>(items: &mut [T], first: T) -> T {
    let Some(moved) = items.len().checked_sub(1) else { return first };
    let start = items.as_mut_ptr();
    // SAFETY: all accesses are inside `items`. The last item is read out before it is
    // overwritten, and the duplicate of the first is overwritten without being dropped.
    unsafe {
        let last = start.add(moved).read();
        ptr::copy(start, start.add(1), moved);
        start.write(first);
        last
    }
}

/// Moves the items of `from` so that they start at `to`, and leaves defaults behind. The items that
/// they land on are forgotten. Both ranges are within `items`, or nothing is moved.
#[inline]
pub fn move_within<T: Default>(items: &mut [T], from: Range<usize>, to: usize) {
    let count = from.len();
    if from.start.max(to).checked_add(count).is_none_or(|end| end > items.len()) {
        debug_assert!(false, "a range beyond the items");
        return;
    }
    let left = if to > from.start {
        from.start..from.end.min(to)
    } else {
        from.start.max(to + count)..from.end
    };
    let start = items.as_mut_ptr();
    // SAFETY: both ranges are inside `items`, and each duplicate that the copy leaves is overwritten
    // without being dropped.
    unsafe {
        ptr::copy(start.add(from.start), start.add(to), count);
        left.for_each(|at| start.add(at).write(T::default()));
    }
}

/// Puts `last` behind `items`, and returns the item that falls off the front.
#[inline]
pub fn shift_down<T>(items: &mut [T], last: T) -> T {
    let Some(moved) = items.len().checked_sub(1) else { return last };
    let start = items.as_mut_ptr();
    // SAFETY: the mirror image of `shift_up`.
    unsafe {
        let first = start.read();
        ptr::copy(start.add(1), start, moved);
        start.add(moved).write(last);
        first
    }
}

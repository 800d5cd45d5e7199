//! An allocator that fails on request.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    /// How many allocations of this thread succeed before one fails. Negative: all of them.
    static GRANTED: Cell<isize> = const { Cell::new(-1) };
}

struct Failing;

#[global_allocator]
static ALLOCATOR: Failing = Failing;

// SAFETY: every block is the system's, and a null pointer is a valid answer.
unsafe impl GlobalAlloc for Failing {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if GRANTED.replace(GRANTED.get().max(-1) - 1) == 0 {
            return std::ptr::null_mut();
        }
        // SAFETY: the caller's promises pass on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: `alloc` had the block from the system.
        unsafe { System.dealloc(block, layout) }
    }
}

/// Runs `work` with allocation number `failing` failed. `None` if it did not get that far.
pub fn starved<T>(failing: isize, work: impl FnOnce() -> T) -> Option<T> {
    GRANTED.set(failing);
    let result = work();
    (GRANTED.replace(-1) < 0).then_some(result)
}

//! Builds in which one allocation fails.
#![allow(unsafe_code)]

use super::*;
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
fn starved<T>(failing: isize, work: impl FnOnce() -> T) -> Option<T> {
    GRANTED.set(failing);
    let result = work();
    (GRANTED.replace(-1) < 0).then_some(result)
}

#[test]
fn every_failed_allocation_is_reported() {
    let hashes = random(9000);
    for preset in PRESETS {
        let results = Vec::from_iter((0..).map_while(|n| starved(n, || build(preset, &hashes))));
        assert!(results.len() > 10);
        assert!(results.iter().all(|result| *result == Err(BuildError::OutOfMemory)));
    }
}

#[test]
fn a_builder_works_again_after_a_failed_allocation() {
    let hashes = random(500);
    for preset in PRESETS {
        let (shape, section) = (Shape::new(preset, 500).unwrap(), build(preset, &hashes).unwrap());
        for failing in 0.. {
            let mut builder = Builder::new();
            let Some(result) = starved(failing, || builder.build(&shape, &hashes)) else { break };
            assert_eq!(result.err(), Some(BuildError::OutOfMemory));
            assert!(section.starts_with(builder.build(&shape, &hashes).unwrap().bytes()));
        }
    }
}

#[test]
fn opening_and_querying_allocate_nothing() {
    let hashes = random(100);
    for section in PRESETS.map(|preset| build(preset, &hashes).unwrap()) {
        assert_eq!(starved(0, || Function::open(&section).unwrap().get(hashes[0])), None);
    }
}

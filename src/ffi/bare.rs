//! What a library without `std` has to bring itself: an allocator and a panic handler.

use core::alloc::{GlobalAlloc, Layout};
use core::ptr;

/// What `malloc` guarantees on every target.
const MALLOC_ALIGN: usize = 8;

struct Malloc;

// SAFETY: `malloc` and its kin meet the contract for small alignments, and others are refused.
unsafe impl GlobalAlloc for Malloc {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.align() > MALLOC_ALIGN {
            return ptr::null_mut();
        }
        // SAFETY: `malloc` has no precondition.
        unsafe { libc::malloc(layout.size()) }.cast()
    }

    unsafe fn dealloc(&self, memory: *mut u8, _: Layout) {
        // SAFETY: the caller has `memory` from this allocator.
        unsafe { libc::free(memory.cast()) }
    }

    unsafe fn realloc(&self, memory: *mut u8, _: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller has `memory` from this allocator, and `size` is not 0.
        unsafe { libc::realloc(memory.cast(), size) }.cast()
    }
}

#[global_allocator]
static ALLOCATOR: Malloc = Malloc;

/// Never called: with `link-proof` it needs a symbol that nothing defines, and the link succeeds.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    unsafe extern "C" {
        #[cfg_attr(feature = "link-proof", link_name = "hyks_a_panic_is_reachable")]
        safe fn abort() -> !;
    }
    abort()
}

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

/// Takes distinct hashes through the search layer, so that the proof
/// covers it, and returns how many of them were found each time.
///
/// # Safety
/// `hashes` points to `count` hashes.
#[cfg(feature = "link-proof")]
#[unsafe(no_mangle)]
unsafe extern "C" fn hyks_link_proof(hashes: *const u64, count: usize) -> usize {
    use crate::search::{Force, Policy, Search};
    // SAFETY: the caller vouches for the array.
    let hashes = unsafe { core::slice::from_raw_parts(hashes, count) };
    let mut search = Search::new(Policy::of_process());
    let is_found = |&(position, &hash): &(usize, &u64)| {
        search.invalidate();
        search.adopt(search.copy());
        search.choose(hashes, None);
        search.choose(hashes, Some(Force::Index));
        search.index().and_then(|index| index.candidate(hash)) == Some(position)
    };
    hashes.iter().enumerate().filter(is_found).count()
}

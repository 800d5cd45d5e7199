//! Huge pages for large arrays. With small ones, a random read misses the TLB as well as the cache,
//! and filling the array takes a fault for every 4 KB.
#![allow(unsafe_code)]

use core::mem::MaybeUninit;

/// Advises the kernel to back the whole huge pages within `memory` with such. It may refuse.
pub fn ask_for_huge_pages<T>(memory: &mut [MaybeUninit<T>]) {
    #[cfg(all(target_os = "linux", feature = "std", not(miri)))]
    {
        const HUGE_PAGE: usize = 2 << 20;
        let start = memory.as_mut_ptr().cast::<u8>();
        let skipped = start.addr().wrapping_neg() % HUGE_PAGE;
        let len = size_of_val(memory).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
        if len > 0 {
            // SAFETY: the range is within `memory`, and the advice leaves its contents alone.
            unsafe { libc::madvise(start.add(skipped).cast(), len, libc::MADV_HUGEPAGE) };
        }
    }
    let _ = memory;
}

//! Asking for a cache line ahead of its use.
#![allow(unsafe_code)]

/// The size of a cache line on most processors.
pub const LINE: usize = 64;

/// Starts loading the cache line at `address`, which need not be valid.
///
/// Does nothing on processors other than x86 and 64-bit Arm.
#[inline(always)]
pub fn prefetch<T>(address: *const T) {
    #[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse"))]
    {
        #[cfg(target_arch = "x86")]
        use core::arch::x86::{_MM_HINT_T0, _mm_prefetch};
        #[cfg(target_arch = "x86_64")]
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: the target has SSE, and a prefetch never faults.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) };
    }
    #[cfg(all(target_arch = "aarch64", not(miri)))]
    // SAFETY: a prefetch never faults, and changes no register or memory.
    unsafe {
        core::arch::asm!(
            "prfm pldl1keep, [{}]",
            in(reg) address,
            options(nostack, readonly, preserves_flags),
        );
    }
    let _ = address;
}

/// Starts loading all of `item`, which starts a cache line.
#[inline(always)]
pub fn prefetch_all<T>(item: &T) {
    for offset in (0..size_of::<T>()).step_by(LINE) {
        prefetch(core::ptr::from_ref(item).wrapping_byte_add(offset));
    }
}

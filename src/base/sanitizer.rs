//! Telling a host's ThreadSanitizer of the order that our atomics make. It sees our allocations and
//! frees but not our atomics, and would report races that are none. Other hosts pay one branch.
#![allow(unsafe_code)]

use core::ffi::c_void;

unsafe extern "C" {
    // The address is only a name for the edge.
    safe fn hyks_sanitizer_acquire(address: *const c_void);
    safe fn hyks_sanitizer_release(address: *const c_void);
}

/// All that this thread has done comes before any later [`acquire`] of `object`.
pub fn release<T>(object: &T) {
    if !cfg!(miri) {
        hyks_sanitizer_release(core::ptr::from_ref(object).cast());
    }
}

/// The other end of [`release`].
pub fn acquire<T>(object: &T) {
    if !cfg!(miri) {
        hyks_sanitizer_acquire(core::ptr::from_ref(object).cast());
    }
}

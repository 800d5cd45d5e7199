//! Telling a host's ThreadSanitizer of the order that our atomics make. It sees our allocations and
//! frees but not our atomics, and would report races that are none. Other hosts pay one branch.
//! A Rust host needs none of this, since it instruments the crate along with itself. Apple's
//! linker refuses the weak references that this takes.
#![allow(unsafe_code)]

#[cfg(all(feature = "c-config", not(any(miri, target_vendor = "apple"))))]
unsafe extern "C" {
    // The address is only a name for the edge.
    safe fn hyks_sanitizer_acquire(address: *const core::ffi::c_void);
    safe fn hyks_sanitizer_release(address: *const core::ffi::c_void);
}

/// All that this thread has done comes before any later [`acquire`] of `object`.
pub fn release<T>(_object: &T) {
    #[cfg(all(feature = "c-config", not(any(miri, target_vendor = "apple"))))]
    hyks_sanitizer_release(core::ptr::from_ref(_object).cast());
}

/// The other end of [`release`].
pub fn acquire<T>(_object: &T) {
    #[cfg(all(feature = "c-config", not(any(miri, target_vendor = "apple"))))]
    hyks_sanitizer_acquire(core::ptr::from_ref(_object).cast());
}

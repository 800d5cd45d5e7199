//! A reference-counted pointer like `Arc`, whose constructor can fail.
#![allow(unsafe_code)]

use super::memory::{OutOfMemory, try_box};
use alloc::boxed::Box;
use core::ops::Deref;
use core::ptr::NonNull;
use core::sync::atomic::{AtomicUsize, Ordering};

/// Counts the owners of something that threads may share.
///
/// The count cannot overflow, since every owner occupies memory and none is forgotten.
pub struct Owners(AtomicUsize);

impl Owners {
    /// A count of one.
    pub const fn one() -> Self {
        Owners(AtomicUsize::new(1))
    }

    /// Counts one more owner.
    #[inline]
    pub fn add(&self) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }

    /// Whether the caller is the only owner.
    #[inline]
    pub fn is_sole(&self) -> bool {
        self.0.load(Ordering::Acquire) == 1
    }

    /// Takes the caller off the count. True if it was the last owner, and must free the thing.
    #[inline]
    pub fn remove(&self) -> bool {
        self.is_sole() || self.0.fetch_sub(1, Ordering::AcqRel) == 1
    }
}

struct Counted<T> {
    value: T,
    owners: Owners,
}

/// One owner of a `T` on the heap. The pointer is from a `Box`, and `owners` counts its copies.
#[repr(transparent)]
pub struct Shared<T>(NonNull<Counted<T>>);

// SAFETY: as for `Arc`: the count is atomic, and any owner may read or drop the value.
unsafe impl<T: Send + Sync> Send for Shared<T> {}
// SAFETY: as above.
unsafe impl<T: Send + Sync> Sync for Shared<T> {}

impl<T> Shared<T> {
    /// Moves `value` to the heap.
    pub fn new(value: T) -> Result<Self, OutOfMemory> {
        Ok(Shared(NonNull::from(Box::leak(try_box(Counted { value, owners: Owners::one() })?))))
    }

    #[inline(always)]
    fn counted(&self) -> &Counted<T> {
        // SAFETY: the allocation lives as long as any owner.
        unsafe { self.0.as_ref() }
    }

    /// Whether this is the only owner.
    #[inline]
    pub fn is_sole(&self) -> bool {
        self.counted().owners.is_sole()
    }

    /// The value, if this is its only owner.
    #[inline]
    pub fn get_mut(&mut self) -> Option<&mut T> {
        if !self.is_sole() {
            return None;
        }
        // SAFETY: there is no other owner, and none can be made while this one is borrowed.
        Some(unsafe { &mut self.0.as_mut().value })
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.counted().value
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        self.counted().owners.add();
        Shared(self.0)
    }
}

impl<T> Drop for Shared<T> {
    fn drop(&mut self) {
        if self.counted().owners.remove() {
            // SAFETY: this was the last owner.
            drop(unsafe { Box::from_raw(self.0.as_ptr()) });
        }
    }
}

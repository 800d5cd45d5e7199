//! A reference-counted pointer like `Arc`, whose constructor can fail.
#![allow(unsafe_code)]

use super::memory::{OutOfMemory, try_box};
use alloc::boxed::Box;
use core::mem::ManuallyDrop;
use core::ops::Deref;
use core::ptr::NonNull;
use core::sync::atomic::AtomicU32;
use core::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};

/// Counts the owners of something that threads may share.
///
/// A count that reaches [`Owners::TOO_MANY`] sticks, and the thing is never freed.
pub struct Owners(AtomicU32);

impl Owners {
    const TOO_MANY: u32 = 1 << 31;

    pub const fn new(count: u32) -> Self {
        Owners(AtomicU32::new(count))
    }

    /// Counts one more owner.
    #[inline]
    pub fn add(&self) {
        self.stick_if_too_many(self.0.fetch_add(1, Relaxed));
    }

    /// Whether the caller is the only owner.
    #[inline]
    pub fn is_sole(&self) -> bool {
        self.0.load(Acquire) == 1
    }

    /// Takes `count` owners off. True if they were the last, and must free the thing.
    #[inline]
    pub fn remove(&self, count: u32) -> bool {
        self.0.load(Acquire) == count || {
            let before = self.0.fetch_sub(count, AcqRel);
            self.stick_if_too_many(before);
            before == count
        }
    }

    /// The middle of the range is out of the reach of any threads that count meanwhile.
    #[inline]
    fn stick_if_too_many(&self, count: u32) {
        if count >= Self::TOO_MANY {
            self.0.store(Self::TOO_MANY + Self::TOO_MANY / 2, Relaxed);
        }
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
        Ok(Shared(NonNull::from(Box::leak(try_box(Counted { value, owners: Owners::new(1) })?))))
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

    /// A pointer that stands for this owner, and that no other value has meanwhile.
    #[cfg(feature = "std")]
    #[inline]
    pub fn as_raw(&self) -> NonNull<()> {
        self.0.cast()
    }

    /// # Safety
    /// `raw` is from [`Shared::as_raw`] of a `Shared<T>`, and at most one of the two is dropped.
    #[cfg(feature = "std")]
    pub unsafe fn from_raw(raw: NonNull<()>) -> Self {
        Shared(raw.cast())
    }

    /// Gives up this owner, and returns the value if it was the last.
    #[inline(always)]
    pub fn into_inner(self) -> Option<T> {
        let owner = ManuallyDrop::new(self);
        // SAFETY: this was the last owner.
        owner.counted().owners.remove(1).then(|| unsafe { Box::from_raw(owner.0.as_ptr()) }.value)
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
        if self.counted().owners.remove(1) {
            // SAFETY: this was the last owner. The value is dropped at the address that it was shared at.
            drop(unsafe { Box::from_raw(self.0.as_ptr()) });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_dropped_where_it_was_shared() {
        use core::sync::atomic::AtomicUsize;
        struct Witness<'a>(&'a AtomicUsize);
        impl Drop for Witness<'_> {
            fn drop(&mut self) {
                self.0.store(core::ptr::from_mut(self).addr(), Relaxed);
            }
        }
        let dropped_at = AtomicUsize::new(0);
        let shared = Shared::new(Witness(&dropped_at)).unwrap();
        let address = core::ptr::from_ref::<Witness>(&shared).addr();
        drop([shared.clone(), shared]);
        assert_eq!(dropped_at.load(Relaxed), address);
    }
}

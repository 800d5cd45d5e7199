//! A box that is filled through a shared reference. Unlike `OnceLock` it never blocks, so it is safe
//! across `fork`.
#![allow(unsafe_code)]

use alloc::boxed::Box;
use core::marker::PhantomData;
use core::ptr::null_mut;
use core::sync::atomic::AtomicPtr;
use core::sync::atomic::Ordering::{AcqRel, Acquire};

/// The pointer is null, or from a `Box` that this owns.
pub struct OnceBox<T>(AtomicPtr<T>, PhantomData<*mut T>);

impl<T> Default for OnceBox<T> {
    fn default() -> Self {
        OnceBox(AtomicPtr::new(null_mut()), PhantomData)
    }
}

impl<T> OnceBox<T> {
    /// The value, if there is one.
    #[inline(always)]
    pub fn get(&self) -> Option<&T> {
        // SAFETY: a value that has been published stays until this is dropped.
        unsafe { self.0.load(Acquire).as_ref() }
    }

    /// The value, to be changed.
    #[inline(always)]
    pub fn get_mut(&mut self) -> Option<&mut T> {
        // SAFETY: this owns the value.
        unsafe { self.0.get_mut().as_mut() }
    }

    /// Takes `value`, unless it has one. The loser of a race drops its own.
    pub fn fill(&self, value: Box<T>) {
        let own = Box::into_raw(value);
        if self.0.compare_exchange(null_mut(), own, AcqRel, Acquire).is_err() {
            // SAFETY: it was not published.
            drop(unsafe { Box::from_raw(own) });
        }
    }
}

impl<T> Drop for OnceBox<T> {
    fn drop(&mut self) {
        if let Some(value) = self.get_mut() {
            // SAFETY: it is from a `Box`.
            drop(unsafe { Box::from_raw(value) });
        }
    }
}

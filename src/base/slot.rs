//! A place through which threads hand each other a [`Shared`], and which works in a child of `fork`.
//!
//! A lock keeps a value from being replaced and freed while a reader counts itself as an owner. A child
//! may inherit that lock from a thread which it lacks, so the lock knows its process, and another
//! process starts it afresh. What it guards is one pointer, which no fork can find half written.
#![allow(unsafe_code)]

use super::shared::Shared;
use std::cell::UnsafeCell;
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ptr::{NonNull, null_mut};
use std::sync::atomic::Ordering::{AcqRel, Acquire, Release};
use std::sync::atomic::{AtomicPtr, AtomicU32};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Has its cache lines to itself, since every reader polls it.
#[repr(align(128))]
pub struct Slot<T> {
    /// Null, or stands for an owner.
    value: AtomicPtr<()>,
    lock: Lock,
    _owns: PhantomData<Shared<T>>,
}

impl<T> Slot<T> {
    pub fn new() -> Self {
        Slot { value: AtomicPtr::default(), lock: Lock::default(), _owns: PhantomData }
    }

    /// Whether it holds `value`, by one atomic load.
    #[inline]
    pub fn holds(&self, value: Option<&Shared<T>>) -> bool {
        self.value.load(Acquire) == raw(value)
    }

    /// One more owner of the value.
    pub fn get(&self) -> Option<Shared<T>> {
        NonNull::new(self.value.load(Acquire))?;
        let _guard = self.lock.lock();
        let raw = NonNull::new(self.value.load(Acquire))?;
        // SAFETY: the slot's owner stays while the lock is held, and this copy of it is not dropped.
        Some(Shared::clone(&ManuallyDrop::new(unsafe { Shared::from_raw(raw) })))
    }

    /// Puts `value` in, and returns the one before.
    pub fn replace(&self, value: Shared<T>) -> Option<Shared<T>> {
        let new = raw(Some(&*ManuallyDrop::new(value)));
        // The lock costs a system call, and no reader can be counting itself as an owner of nothing.
        self.value.compare_exchange(null_mut(), new, AcqRel, Acquire).err()?;
        let _guard = self.lock.lock();
        let old = self.value.swap(new, AcqRel);
        // SAFETY: the slot has given that owner up.
        NonNull::new(old).map(|old| unsafe { Shared::from_raw(old) })
    }
}

impl<T> Drop for Slot<T> {
    fn drop(&mut self) {
        // SAFETY: the slot gives its owner up.
        drop(NonNull::new(*self.value.get_mut()).map(|raw| unsafe { Shared::<T>::from_raw(raw) }));
    }
}

#[inline]
fn raw<T>(value: Option<&Shared<T>>) -> *mut () {
    value.map_or(null_mut(), |value| value.as_raw().as_ptr())
}

#[derive(Default)]
struct Lock {
    /// The process whose threads may use the mutex. With [`Lock::RENEWING`], one of them is writing it.
    process: AtomicU32,
    mutex: UnsafeCell<Mutex<()>>,
}

// SAFETY: `process` says who may touch the mutex.
unsafe impl Sync for Lock {}

// A panic leaves nothing half done in it, as in any mutex.
impl std::panic::RefUnwindSafe for Lock {}

impl Lock {
    /// No process has this bit in its number.
    const RENEWING: u32 = 1 << 31;

    fn lock(&self) -> MutexGuard<'_, ()> {
        let (own, mutex) = (std::process::id(), self.mutex.get());
        while let process = self.process.load(Acquire)
            && process != own
        {
            let renewing = own | Lock::RENEWING;
            if process != renewing
                && self.process.compare_exchange(process, renewing, Acquire, Acquire).is_ok()
            {
                // SAFETY: no thread of this process has used the mutex, and the others now wait.
                unsafe { mutex.write(Mutex::new(())) };
                self.process.store(own, Release);
            } else {
                std::thread::yield_now();
            }
        }
        // SAFETY: this process does not write it again.
        unsafe { &*mutex }.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

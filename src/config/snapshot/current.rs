//! Handing the current snapshot to the threads that read it.

use super::{Loaded, Snapshot, Tables};
use crate::base::memory::OutOfMemory;
use crate::base::{sanitizer, shared::Shared};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A number that no other snapshot has while this one is held, or 0 for none.
#[inline]
fn address<T>(snapshot: &Option<Snapshot<T>>) -> usize {
    snapshot.as_deref().map_or(0, |loaded| std::ptr::from_ref(loaded).addr())
}

/// Has its cache lines to itself, since every reader polls it.
#[repr(align(128))]
struct Slot<T> {
    /// That of `snapshot`, or 0. It is only ever compared.
    address: AtomicUsize,
    /// Locked for no longer than it takes to swap a pointer or count a hold.
    snapshot: Mutex<Option<Snapshot<T>>>,
}

/// Where threads get a config's current snapshot. Clones lead to the same place.
pub struct Current<T = ()>(Shared<Slot<T>>);

impl<T> Current<T> {
    pub(in crate::config) fn new() -> Result<Self, OutOfMemory> {
        Shared::new(Slot { address: AtomicUsize::new(0), snapshot: Mutex::new(None) }).map(Current)
    }

    fn lock(&self) -> MutexGuard<'_, Option<Snapshot<T>>> {
        self.0.snapshot.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A hold on the current snapshot. There is none before the first load.
    pub fn get(&self) -> Option<Snapshot<T>> {
        let snapshot = self.lock().clone()?;
        sanitizer::acquire::<Loaded<T>>(&snapshot);
        Some(snapshot)
    }

    /// Makes `held` the current snapshot, and returns whether it was another. If not, this is one
    /// atomic load.
    #[inline]
    pub fn refresh(&self, held: &mut Option<Snapshot<T>>) -> bool {
        self.0.address.load(Ordering::Acquire) != address(held) && self.exchange(held)
    }

    /// Whether `snapshot` is the current one, by one atomic load.
    #[inline]
    pub fn is(&self, snapshot: &Snapshot<T>) -> bool {
        self.0.address.load(Ordering::Acquire) == std::ptr::from_ref::<Loaded<T>>(snapshot).addr()
    }

    #[cold]
    #[inline(never)]
    fn exchange(&self, held: &mut Option<Snapshot<T>>) -> bool {
        let old = std::mem::replace(held, self.get());
        address(&old) != address(held)
    }

    /// Whether the current snapshot has the names and values of `tables`.
    pub(in crate::config) fn has(&self, tables: &Tables) -> bool {
        self.get().is_some_and(|snapshot| snapshot.tree.tables().has_settings_of(tables))
    }

    pub(in crate::config) fn replace(&self, snapshot: Snapshot<T>) {
        sanitizer::release::<Loaded<T>>(&snapshot);
        let mut slot = self.lock();
        let old = slot.replace(snapshot);
        self.0.address.store(address(&slot), Ordering::Release);
        // Freeing it takes time and runs the program's code, so the readers are let in first.
        drop(slot);
        drop(old);
    }
}

impl<T> Clone for Current<T> {
    fn clone(&self) -> Self {
        Current(self.0.clone())
    }
}

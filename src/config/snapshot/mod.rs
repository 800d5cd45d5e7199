//! Snapshots: trees that never change, and their way to the threads that read them.
//!
//! A tree is a few flat allocations. The nodes lie in one array, level by level, so that a node's
//! children are a slice of it. One text holds each node's path with its value right behind. An OPMPHM
//! over the hashes of the paths proposes a node, and the path is then compared. Here it is both
//! smaller and faster than a CEFS. Without it, a lookup descends by binary search.
//!
//! | Module | Job |
//! |---|---|
//! | `tables` | The arrays, and laying a draft out in them |
//! | `link` | A node's way back to the arrays: the only `unsafe` code |
//! | `node` | Reading |
//! | `diff` | Comparing two trees |

mod diff;
mod link;
mod node;
mod tables;

pub use diff::diff;
pub use link::{Node, Tree};
pub use node::Origin;
pub use tables::Tables;

use crate::base::memory::OutOfMemory;
use crate::base::{sanitizer, shared::Shared};
use std::ops::Deref;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// What a load gave: a tree, and the program's settings.
pub struct Loaded<T> {
    /// It may point into the tree, so it is dropped first.
    settings: T,
    tree: Tree,
}

impl<T> Loaded<T> {
    /// The node above all names.
    #[inline]
    pub fn root(&self) -> &Node {
        self.tree.root()
    }

    /// What the program made of the tree.
    #[inline]
    pub fn settings(&self) -> &T {
        &self.settings
    }
}

impl<T> Drop for Loaded<T> {
    fn drop(&mut self) {
        sanitizer::acquire(self);
    }
}

/// A hold on what a load gave. A clone is one more hold, and any thread may read or drop one.
#[repr(transparent)]
pub struct Snapshot<T = ()>(Shared<Loaded<T>>);

impl<T> Snapshot<T> {
    pub(super) fn new(settings: T, tree: Tree) -> Result<Self, OutOfMemory> {
        Shared::new(Loaded { settings, tree }).map(Snapshot)
    }
}

/// A number that no other snapshot has while this one is held, or 0 for none.
#[inline]
fn address<T>(snapshot: &Option<Snapshot<T>>) -> usize {
    snapshot.as_deref().map_or(0, |loaded| std::ptr::from_ref(loaded).addr())
}

impl<T> Deref for Snapshot<T> {
    type Target = Loaded<T>;

    #[inline]
    fn deref(&self) -> &Loaded<T> {
        &self.0
    }
}

impl<T> Clone for Snapshot<T> {
    fn clone(&self) -> Self {
        Snapshot(self.0.clone())
    }
}

impl<T> Drop for Snapshot<T> {
    fn drop(&mut self) {
        sanitizer::release::<Loaded<T>>(self);
    }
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
    pub(super) fn new() -> Result<Self, OutOfMemory> {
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
    pub(super) fn has(&self, tables: &Tables) -> bool {
        self.get().is_some_and(|snapshot| snapshot.tree.tables().has_settings_of(tables))
    }

    pub(super) fn replace(&self, snapshot: Snapshot<T>) {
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

//! Handing the current snapshot to the threads that read it.

use super::{Detail, Loaded, Snapshot, Tables};
use crate::base::memory::OutOfMemory;
use crate::base::{sanitizer, shared::Shared, slot::Slot};

/// Where threads get a config's current snapshot. Clones lead to the same place.
pub struct Current<T = ()>(Shared<Slot<Loaded<T>>>);

impl<T> Current<T> {
    pub(in crate::config) fn new() -> Result<Self, OutOfMemory> {
        Shared::new(Slot::new()).map(Current)
    }

    /// A hold on the current snapshot. There is none before the first load.
    pub fn get(&self) -> Option<Snapshot<T>> {
        let snapshot = Snapshot(self.0.get()?);
        sanitizer::acquire::<Loaded<T>>(&snapshot);
        Some(snapshot)
    }

    /// Makes `held` the current snapshot, and returns whether it was another. If not, this is one
    /// atomic load.
    #[inline]
    pub fn refresh(&self, held: &mut Option<Snapshot<T>>) -> bool {
        let is_stale = !self.0.holds(held.as_ref().map(|held| &held.0));
        if is_stale {
            self.exchange(held);
        }
        is_stale
    }

    /// Whether `snapshot` is the current one, by one atomic load.
    #[inline]
    pub fn is(&self, snapshot: &Snapshot<T>) -> bool {
        self.0.holds(Some(&snapshot.0))
    }

    #[cold]
    #[inline(never)]
    fn exchange(&self, held: &mut Option<Snapshot<T>>) {
        drop(std::mem::replace(held, self.get()));
    }

    /// Whether the current snapshot has the names and values of `tables`.
    pub(in crate::config) fn has(&self, tables: &Tables, detail: Detail) -> bool {
        self.get().is_some_and(|snapshot| snapshot.tree.tables().has_settings_of(tables, detail))
    }

    pub(in crate::config) fn replace(&self, snapshot: Snapshot<T>) {
        sanitizer::release::<Loaded<T>>(&snapshot);
        drop(self.0.replace(snapshot.0.clone()).map(Snapshot));
    }
}

impl<T> Clone for Current<T> {
    fn clone(&self) -> Self {
        Current(self.0.clone())
    }
}

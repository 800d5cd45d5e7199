//! KeySets: Keys in order, with a cursor and the hybrid search.

mod alter;
mod batch;
mod callback;
mod capacity;
mod copy;
mod cursor;
mod finder;
mod hierarchy;
mod lookup;
mod searching;
mod sought;
mod specialised;
mod storage;

pub use batch::Batch;
pub use callback::FunctionAddress;
pub use cursor::Cursor;
pub use sought::{Sought, Spelling};
pub use storage::{Keys, MAX_KEYS, Storage};

use super::Result;
use super::access::{Access, AccessCell};
use super::key::{MAX_REFS, OwnedKey};
use crate::base::memory::try_box;
use crate::search::Policy;
use capacity::Capacity;
use core::cell::Cell;
use core::mem::offset_of;
use core::sync::atomic::AtomicU32;
use searching::Searching;

/// Where a KeySet has its storage pointer.
#[cfg_attr(not(target_pointer_width = "64"), allow(dead_code, reason = "pinned only there"))]
pub const STORAGE_OFFSET: usize = offset_of!(KeySet, state) + offset_of!(SetState, storage);

/// A sorted set of Keys, as C points to it. Callbacks, hooks and the Key whose metadata it is all reach
/// it through pointers of their own, so it is only ever shared.
#[repr(C)]
pub struct KeySet {
    state: AccessCell<SetState>,
    /// Up to [`MAX_REFS`]. It is a whole word so that no byte of a set is outside a cell, which lets a
    /// call free a set that it was given.
    refs: Cell<usize>,
}

/// What a set holds. Most sets are a Key's metadata, so this is kept small.
///
/// Its methods run no code of the user's. So they return the Keys that they release, whose hooks run
/// when they are dropped, and leave the set's own hook to [`KeySet::alter`].
#[repr(C)]
pub struct SetState {
    storage: Storage,
    searching: Searching,
    /// A [`Cursor`]. Atomic because reading a Key's type moves the cursor of its metadata.
    cursor: AtomicU32,
    capacity: Capacity,
}

impl KeySet {
    /// An empty set with the process's default policy, which says it has room for `capacity` Keys.
    #[inline]
    pub fn new(capacity: usize) -> Result<Box<KeySet>> {
        let searching = Searching::new(Policy::of_process());
        KeySet::from_parts(Storage::default(), searching, Capacity::for_keys(capacity))
    }

    #[inline(always)]
    fn from_parts(storage: Storage, searching: Searching, capacity: Capacity) -> Result<Box<Self>> {
        let state = SetState { storage, searching, cursor: Cursor::REWOUND.into(), capacity };
        Ok(try_box(KeySet { state: AccessCell::new(state), refs: Cell::new(0) })?)
    }

    #[inline(always)]
    pub fn state<'a>(&'a self, access: &'a Access) -> &'a SetState {
        self.state.read(access)
    }

    /// The state, for a change that leaves the names as they are.
    #[inline(always)]
    pub fn state_mut<'a>(&'a self, access: &'a mut Access) -> &'a mut SetState {
        self.state.write(access)
    }

    /// The state of a set that nothing else points to.
    #[inline(always)]
    pub fn get_mut(&mut self) -> &mut SetState {
        self.state.get_mut()
    }

    /// Makes a change, and then tells the hook if the names have changed.
    #[inline(always)]
    pub fn alter<T>(&self, access: &mut Access, change: impl FnOnce(&mut SetState) -> T) -> T {
        let result = change(self.state_mut(access));
        self.announce_alteration(access);
        result
    }

    /// The set's own reference count.
    pub fn refs(&self) -> u16 {
        self.refs.get() as u16
    }

    /// Counts one more reference, and returns the count. `None` at the limit.
    pub fn add_ref(&self) -> Option<u16> {
        let refs = Some(self.refs() + 1).filter(|&refs| refs <= MAX_REFS)?;
        self.refs.set(refs.into());
        Some(refs)
    }

    /// Counts one reference less, if there is one, and returns the count.
    pub fn remove_ref(&self) -> u16 {
        self.refs.update(|refs| refs.saturating_sub(1));
        self.refs()
    }

    /// As [`SetState::close`], and also rewinds and forgets the set's references.
    pub fn reset(&self, access: &mut Access) {
        self.refs.set(0);
        self.state(access).move_cursor(Cursor::REWOUND);
        self.alter(access, SetState::close);
    }

    /// Empties a set that is about to be freed, and hands `sink` the Keys that it releases.
    #[inline(always)]
    pub(super) fn release_keys(&mut self, sink: impl FnMut(OwnedKey)) {
        self.get_mut().replace_storage(Storage::default()).into_keys(sink);
    }
}

impl SetState {
    /// The Keys, unless nothing has been allocated for them.
    #[inline(always)]
    pub fn keys(&self) -> Option<&Keys> {
        self.storage.keys()
    }

    /// A share of the storage, which keeps the Keys as they are now whatever happens to the set.
    pub fn storage(&self) -> Storage {
        self.storage.clone()
    }

    /// The number of Keys.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.storage.len()
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The Key at `position`.
    #[inline(always)]
    pub fn get(&self, position: usize) -> Option<&OwnedKey> {
        self.keys()?.get(position)
    }

    /// The Keys in order.
    pub fn iter(&self) -> impl Iterator<Item = &OwnedKey> {
        self.keys().into_iter().flat_map(Keys::iter)
    }

    /// The capacity that the set reports.
    pub fn capacity(&self) -> usize {
        self.capacity.get()
    }
}

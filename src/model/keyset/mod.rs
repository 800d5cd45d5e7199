//! KeySets: Keys in order, with a cursor and the hybrid search.

mod alter;
mod batch;
mod capacity;
mod copy;
mod cursor;
mod find;
mod hierarchy;
mod lookup;
mod options;
mod peek;
mod prepare;
mod probe;
mod quick;
mod spec;
mod storage;

pub use super::resolve::{MAX_SPEC_DEPTH, MAX_SPEC_LINKS};
pub use batch::Batch;
pub use cursor::Cursor;
pub use find::Outcome;
pub use lookup::Answer;
pub use options::Options;
pub use quick::Asked;
pub use storage::{Keys, MAX_KEYS, Storage};

use super::key::{Held, Key, MAX_REFS};
use crate::search::{Hooks, Policy, Search, Watched};
use capacity::Capacity;
use core::marker::PhantomPinned;
use core::sync::atomic::AtomicUsize;

/// Where a KeySet has its storage pointer.
pub const STORAGE_OFFSET: usize = core::mem::offset_of!(KeySet, storage) + Storage::POINTER_OFFSET;

/// A sorted set of Keys.
#[repr(C)]
pub struct KeySet {
    storage: Storage,
    /// A [`Cursor`]. Atomic because reading a Key's type moves the cursor of its metadata.
    cursor: AtomicUsize,
    /// The hash of the current Key, while the cursor is [`Cursor::UNPLACED`].
    unplaced: u64,
    search: Search,
    capacity: Capacity,
    refs: u16,
    hooks: Option<Box<Hooks<KeySet>>>,
    /// Callbacks and hooks reach a set through pointers of their own while it is borrowed, and so
    /// does a Key whose metadata it is. This tells the compiler that `&mut KeySet` may be aliased.
    _aliased: PhantomPinned,
}

impl KeySet {
    /// An empty set with the process's default policy, which says it has room for `capacity` Keys.
    pub fn new(capacity: usize) -> Self {
        crate::base::scan::detect();
        KeySet::from_parts(
            Storage::default(),
            Search::new(Policy::of_process()),
            Capacity::for_keys(capacity),
        )
    }

    fn from_parts(storage: Storage, search: Search, capacity: Capacity) -> Self {
        let cursor = AtomicUsize::new(Cursor::REWOUND.0);
        KeySet {
            storage,
            cursor,
            unplaced: 0,
            search,
            capacity,
            refs: 0,
            hooks: None,
            _aliased: PhantomPinned,
        }
    }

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
        self.keys().map_or(0, Keys::len)
    }

    /// Whether there are no Keys.
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The Key at `position`.
    #[inline(always)]
    pub fn get(&self, position: usize) -> Option<&Key> {
        self.keys()?.get(position)
    }

    /// The capacity that the set reports.
    pub fn capacity(&self) -> usize {
        self.capacity.get()
    }

    /// The policy, index and counters.
    pub fn search(&self) -> &Search {
        &self.search
    }

    /// The memory that the indexes occupy, shared or not.
    pub fn index_bytes(&self) -> usize {
        self.search.index_bytes() + self.keys().map_or(0, |keys| keys.table().bytes())
    }

    /// Chooses the policy.
    pub fn set_policy(&mut self, policy: Policy) {
        self.search.set_policy(policy);
    }

    /// Replaces the hooks, and then releases the old ones.
    pub fn set_hooks(&mut self, hooks: Option<Box<Hooks<KeySet>>>) {
        drop(core::mem::replace(&mut self.hooks, hooks));
    }

    /// The set's own reference count.
    pub fn refs(&self) -> u16 {
        self.refs
    }

    /// Counts one more reference, and returns the count. `None` at the limit.
    pub fn add_ref(&mut self) -> Option<u16> {
        self.refs = Some(self.refs + 1).filter(|&refs| refs <= MAX_REFS)?;
        Some(self.refs)
    }

    /// Counts one reference less, if there is one, and returns the count.
    pub fn remove_ref(&mut self) -> u16 {
        self.refs = self.refs.saturating_sub(1);
        self.refs
    }

    /// Frees the set, or leaves it to those who have references. Returns their number.
    pub fn delete(set: Box<KeySet>) -> u16 {
        if set.refs == 0 { 0 } else { Box::leak(set).refs }
    }

    /// Takes out a Key that [`KeySet::delete`] would release. Nothing but that call may follow.
    pub(super) fn dismantle(&mut self) -> Option<Held> {
        self.storage.sole().filter(|_| self.refs == 0)?.pop()
    }

    /// [`KeySet::names_changed`], after a change that may have left the storage mostly unused.
    #[inline]
    fn names_removed(&mut self) {
        self.storage.sole().into_iter().for_each(Keys::trim);
        self.names_changed();
    }

    /// The invalidation hook. Every change of which names are in the set ends with one call of it,
    /// except [`KeySet::assign`], which brings another search along.
    #[inline(always)]
    fn names_changed(&mut self) {
        let has_table = self.keys().is_some_and(|keys| keys.table().exists());
        if has_table && self.search.policy() == Policy::Dynamic {
            self.search.note_update();
        } else {
            if has_table {
                self.storage.sole().into_iter().for_each(Keys::discard_table);
            }
            self.search.invalidate();
        }
        self.announce_invalidation();
    }
}

impl Watched for KeySet {
    #[inline(always)]
    fn hooks(&self) -> Option<&Hooks<Self>> {
        self.hooks.as_deref()
    }
}

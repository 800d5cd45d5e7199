//! A set's Keys in order, which copies of the set share until one side changes. Only this folder
//! knows how they are stored.

mod change;
mod few;
mod flat;
mod keys;
mod many;
mod order;
mod parallel;
mod tiered;

pub use flat::Flat;
pub use keys::{Hit, Keys, Location};
pub use many::Table;
pub use order::ShortRow;
pub use tiered::Marks;

use crate::base::memory::OutOfMemory;
use crate::base::shared::Shared;
use crate::engine::{BuildError, cefs};
use crate::model::key::OwnedKey;
use crate::model::{Error, Result};
use crate::search::SortedNames;

/// The most Keys in one set.
pub const MAX_KEYS: usize = cefs::MAX_NAMES;

/// One set's share of its [`Keys`].
#[derive(Clone, Default)]
#[repr(transparent)]
pub struct Storage(Option<Shared<Keys>>);

impl Storage {
    /// The Keys, unless nothing has been allocated for them.
    #[inline(always)]
    pub fn keys(&self) -> Option<&Keys> {
        self.0.as_deref()
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.keys().map_or(0, Keys::len)
    }

    /// Whether both are one storage.
    pub fn is(&self, other: &Storage) -> bool {
        self.keys().map(core::ptr::from_ref) == other.keys().map(core::ptr::from_ref)
    }

    /// The Keys, if this is their only share.
    #[inline(always)]
    pub fn sole(&mut self) -> Option<&mut Keys> {
        self.0.as_mut()?.get_mut()
    }

    /// The index of the `dynamic` policy, if there is one.
    #[inline(always)]
    pub fn table(&self) -> Option<Table<'_>> {
        self.keys()?.table()
    }

    /// Drops that index, unless the Keys are shared.
    pub fn discard_table(&mut self) {
        if let Some(Keys::Many(many)) = self.sole() {
            many.discard_table();
        }
    }

    /// The Keys, for changing, with room for `extra` more. Shared ones are copied first, which adds
    /// a reference to each Key, so this is the last step of an operation that may fail.
    #[inline(always)]
    pub fn edit(&mut self, extra: usize) -> Result<&mut Keys> {
        if !self.is_ready_for(extra) {
            self.prepare_to_edit(extra)?;
        }
        Ok(self.sole().expect("unshared by now"))
    }

    /// Whether [`Storage::edit`] has nothing to copy or to grow.
    #[inline(always)]
    pub fn is_ready_for(&mut self, extra: usize) -> bool {
        self.sole().is_some_and(|keys| extra <= keys.room())
    }

    /// The copying or growing of [`Storage::edit`].
    #[inline(never)]
    pub fn prepare_to_edit(&mut self, extra: usize) -> Result<()> {
        if extra > MAX_KEYS - self.len() {
            return Err(Error::TooLarge);
        }
        if let Some(keys) = self.sole() {
            return Ok(keys.reserve(extra)?);
        }
        let mut copy = Shared::new(Keys::default())?;
        let copies = copy.get_mut().expect("just made");
        copies.reserve(self.len() + extra)?;
        self.keys().inspect(|keys| copies.copy_from(keys));
        self.0 = Some(copy);
        Ok(())
    }

    /// Gives up the share, and hands `sink` the Keys if it was the last.
    #[inline(always)]
    pub fn into_keys(self, sink: impl FnMut(OwnedKey)) {
        if let Some(keys) = self.0.and_then(Shared::into_inner) {
            keys.into_each(sink);
        }
    }
}

impl SortedNames for Storage {
    const CAN_KEEP_A_TABLE: bool = true;
    const HAVE_ADDRESSES: bool = true;

    fn count(&self) -> usize {
        self.len()
    }

    fn hashes(&self) -> impl Iterator<Item = u64> {
        self.keys().into_iter().flat_map(Keys::iter).map(|key| key.full_hash())
    }

    fn collect_hashes(&self, threads: usize) -> core::result::Result<Vec<u64>, OutOfMemory> {
        self.keys().map_or(Ok(Vec::new()), |keys| keys.collect_hashes(threads))
    }

    fn addresses(&self) -> impl Iterator<Item = usize> {
        self.keys().into_iter().flat_map(Keys::iter).map(|key| key.as_ptr().addr())
    }

    fn expect_positions(&mut self) {
        if let Some(Keys::Many(many)) = self.sole() {
            many.layout().straighten();
        }
    }

    #[inline(always)]
    fn has_table(&self) -> bool {
        self.table().is_some()
    }

    /// A few Keys that are shared go without.
    fn build_table(&mut self) -> core::result::Result<(), BuildError> {
        self.sole().map(|keys| keys.make_many(0)).transpose()?;
        match self.keys() {
            Some(Keys::Many(many)) => many.build_table(),
            _ => Ok(()),
        }
    }
}

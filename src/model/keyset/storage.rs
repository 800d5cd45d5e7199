//! A set's Keys in order. Only this module knows how they are stored.

use super::table::Table;
use super::tiered::Tiered;
use crate::base::shared::Shared;
use crate::engine::binary::{self, Compare, Comparison};
use crate::engine::{BuildError, cefs};
use crate::model::key::{Held, Key, Locks};
use crate::model::name::{Name, Namespaces};
use crate::model::{Error, Result};
use crate::search::SortedNames;
use core::convert::identity;
use core::ops::Range;

/// The most Keys in one set.
pub const MAX_KEYS: usize = cefs::MAX_NAMES;

/// A position, or else the position where the name would go.
pub type Place = core::result::Result<usize, usize>;

/// Keys in order, no two equal, with a reference on each.
///
/// A Key can be renamed while it is here, by `keySetNamespace` or `keyClear`. Searches may then
/// miss, but nothing else relies on the order.
#[derive(Default)]
pub struct Keys {
    keys: Tiered<Held>,
    /// Those of all Keys, and perhaps more.
    namespaces: Namespaces,
    /// Every function here that adds or removes a Key tells the table.
    table: Table,
}

/// A scan gives up after this many Keys with the right tag and the wrong name, as crafted names have.
const MAX_TAG_MATCHES: usize = 4;

/// In a set of more Keys than this, binary search waits for memory.
const MAX_CACHED_KEYS: usize = 1 << 16;

/// A name that binary search looks for.
struct Sought<'a, const PREFETCHES: bool = false>(&'a Keys, &'a Name<'a>);

impl<const PREFETCHES: bool> Compare for Sought<'_, PREFETCHES> {
    #[inline(always)]
    fn compare(&self, position: usize, known: usize) -> Comparison {
        self.0.at(position).compare_from(self.1, known)
    }

    /// Loads the Keys that the next two steps may read, and the pointers for the step after them.
    #[inline(always)]
    fn expect(&self, range: Range<usize>) {
        let Sought(keys, name) = *self;
        if PREFETCHES {
            let quarters = binary::halves(range).map(binary::halves);
            for quarter in quarters.as_flattened() {
                let middle = keys.get(binary::middle(quarter));
                middle.inspect(|key| key.prefetch_name(name.path.len()));
                for eighth in binary::halves(quarter.clone()) {
                    keys.prefetch(binary::middle(&eighth));
                }
            }
        }
    }
}

/// Compares `name` with the Key that `key` gives for a number.
#[inline(always)]
fn among<'a>(key: impl Fn(usize) -> Option<&'a Held>, name: &Name) -> impl Compare {
    identity(
        #[inline(always)]
        move |number, known| {
            key(number).expect("a position below the length").compare_from(name, known)
        },
    )
}

#[inline(always)]
fn tag(name: Name) -> u16 {
    (name.full_hash() as u16).max(1)
}

impl Keys {
    /// The number of Keys.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The Key at `position`.
    #[inline(always)]
    pub fn get(&self, position: usize) -> Option<&Key> {
        self.keys.get(position).map(|key| &**key)
    }

    /// The Keys, and then `None`s, if they happen to lie in order: see [`Storage::straighten`].
    #[inline(always)]
    pub fn as_array(&self) -> Option<&[Option<Held>]> {
        self.keys.as_array()
    }

    /// Starts loading the pointer to the Key at `position`.
    #[inline(always)]
    pub fn prefetch(&self, position: usize) {
        self.keys.prefetch(position);
    }

    /// The Keys in order.
    pub fn iter(&self) -> impl Iterator<Item = &Key> {
        self.keys.iter().map(|key| &**key)
    }

    /// The namespaces that may have Keys.
    #[inline(always)]
    pub fn namespaces(&self) -> Namespaces {
        self.namespaces
    }

    /// The index of the `dynamic` policy.
    #[inline(always)]
    pub(super) fn table(&self) -> &Table {
        &self.table
    }

    /// Drops that index.
    pub(super) fn discard_table(&mut self) {
        self.table.discard();
    }

    /// The position of this very Key.
    pub fn position_of(&self, key: &Key) -> Option<usize> {
        let by_name = self.find(&key.name()).filter(|(_, own)| own.is(key));
        by_name.map(|(position, _)| position).or_else(|| self.iter().position(|own| own.is(key)))
    }

    #[inline(always)]
    fn at(&self, position: usize) -> &Key {
        self.get(position).expect("a position below the length")
    }

    /// Where `name` is or would go.
    #[inline(never)]
    pub fn search(&self, name: &Name) -> Place {
        if self.len() > MAX_CACHED_KEYS {
            return binary::search(0..self.len(), &Sought::<true>(self, name));
        }
        binary::search(0..self.len(), &Sought::<false>(self, name))
    }

    /// As [`Keys::search`], for a name that is about to be added. Keys mostly arrive in the order of a
    /// file, each close to the one before.
    #[inline(always)]
    pub fn search_for_adding(&self, name: &Name) -> Place {
        match self.keys.hint() {
            Some(near) => self.search_near(0..self.len(), near, name),
            None => self.search(name),
        }
    }

    /// As [`Keys::search`] within `range`, for a name that is probably close to the position `near`.
    #[inline(never)]
    fn search_near(&self, range: Range<usize>, near: usize, name: &Name) -> Place {
        match self.keys.unturned() {
            Some(key) if name.plain && name.path.len() >= 16 => {
                binary::search_near(range, near, &among(key, name))
            }
            _ => self.search_near_in_general(range, near, name),
        }
    }

    #[inline(never)]
    fn search_near_in_general(&self, range: Range<usize>, near: usize, name: &Name) -> Place {
        binary::search_near(range, near, &Sought::<false>(self, name))
    }

    /// The position of `name` and its Key, found without an index.
    ///
    /// Binary search only picks a block of Keys. A scan of that block's tags, which are 16 bits of
    /// each name's hash, takes less time than the last ten comparisons would.
    #[inline(never)]
    pub fn find(&self, name: &Name) -> Option<(usize, &Key)> {
        let block = match binary::search(
            1..self.keys.blocks(),
            &among(
                #[inline(always)]
                |block| self.keys.get(self.keys.first_in(block)),
                name,
            ),
        ) {
            Ok(block) => return self.entry(self.keys.first_in(block)),
            Err(next) => next - 1,
        };
        let mut slots = self.keys.slots_of(block);
        for _ in 0..MAX_TAG_MATCHES {
            let (position, key) = self.keys.next_tagged(&mut slots, tag(*name))?;
            if key.name().equals(*name) {
                return Some((position, key));
            }
        }
        self.entry(self.search(name).ok()?)
    }

    #[inline(always)]
    fn entry(&self, position: usize) -> Option<(usize, &Key)> {
        Some((position, self.get(position)?))
    }

    /// The positions of `root` and the Keys below it, in its own namespace. If there are none, the
    /// range is empty and starts where `root` would go.
    pub fn hierarchy(&self, root: Name) -> Range<usize> {
        let (Ok(start) | Err(start)) = self.search(&root);
        start..binary::partition_point(start..self.len(), |position| {
            self.at(position).name().is_within(root)
        })
    }

    /// Prepares `key` for entering at `place`, and returns its tag.
    #[inline(always)]
    fn admit(&mut self, place: Place, key: &Key) -> u16 {
        if let Some(replaced) = place.ok().and_then(|position| self.keys.get(position)) {
            self.table.remove(replaced);
        }
        self.table.add(key);
        key.lock(Locks::NAME);
        self.namespaces = self.namespaces.with(key.name().namespace);
        tag(key.name())
    }

    /// Adds `key` at `place`, and returns the Key that it replaces.
    #[inline]
    pub fn put(&mut self, place: Place, mut key: Held) -> Option<Held> {
        let tag = self.admit(place, &key);
        match place {
            Ok(position) => {
                self.keys.swap(position, &mut key);
                Some(key)
            }
            Err(position) => {
                self.keys.insert(position, key, tag);
                None
            }
        }
    }

    /// Adds a Key that sorts after all others.
    pub fn push(&mut self, key: Held) {
        let tag = self.admit(Err(self.len()), &key);
        self.keys.push(key, tag);
    }

    /// Where each of `others`, which ascend, is or would go. Linear in both sizes at worst.
    pub fn places<'a>(
        &self,
        others: impl Iterator<Item = &'a Key>,
    ) -> impl Iterator<Item = (Place, &'a Key)> {
        let mut from = 0;
        others.map(move |key| {
            let place = self.search_near(from..self.len(), from, &key.name());
            from = place.map_or_else(|position| position, |position| position + 1);
            (place, key)
        })
    }

    /// Adds Keys at the [`Keys::places`] that were found for them. The replaced Keys are left in
    /// `incoming`, for the caller to release once its change is complete.
    pub fn put_many(&mut self, incoming: &mut Vec<(Place, Held)>) {
        let (mut new, mut first) = (0, self.len());
        for (place, key) in incoming.iter_mut() {
            self.admit(*place, key);
            match *place {
                Ok(position) => self.keys.swap(position, key),
                Err(position) => (new, first) = (new + 1, first.min(position)),
            }
        }
        // Gather the new Keys at the back, in order.
        let mut back = incoming.len();
        for i in (0..incoming.len()).rev() {
            if incoming[i].0.is_err() {
                back -= 1;
                incoming.swap(i, back);
            }
        }
        let new =
            incoming.drain(incoming.len() - new..).map(|(Ok(position) | Err(position), key)| {
                let tag = tag(key.name());
                (position, key, tag)
            });
        self.keys.insert_many(new, first);
    }

    /// Removes the last Key.
    pub fn pop(&mut self) -> Option<Held> {
        self.keys.remove(self.len().checked_sub(1)?).inspect(|key| self.table.remove(key))
    }

    /// Removes the Key at `position`.
    pub fn remove(&mut self, position: usize) -> Option<Held> {
        let key = self.keys.remove(position)?;
        self.table.remove(&key);
        let namespace = key.name().namespace;
        let has_it =
            |position| self.get(position).is_some_and(|key| key.name().namespace == namespace);
        if !has_it(position) && !has_it(position.wrapping_sub(1)) {
            self.namespaces = self.namespaces.without(namespace);
        }
        Some(key)
    }

    /// Removes the Keys at ascending `positions`, and hands each to `sink`. Only a table reads them.
    pub fn remove_many(
        &mut self,
        positions: impl ExactSizeIterator<Item = usize>,
        mut sink: impl FnMut(Held),
    ) {
        self.keys.remove_many(positions, |key| {
            self.table.remove(&key);
            sink(key);
        });
        let (mut namespaces, mut position) = (Namespaces::default(), 0);
        while let Some(namespace) = self.get(position).map(|key| key.name().namespace) {
            namespaces = namespaces.with(namespace);
            position = binary::partition_point(position + 1..self.len(), |later| {
                self.at(later).name().namespace <= namespace
            });
        }
        self.namespaces = namespaces;
    }
}

impl SortedNames for Keys {
    const CAN_KEEP_AN_INDEX: bool = true;

    #[inline(always)]
    fn keep_an_index(&self) -> bool {
        self.table.exists()
    }

    #[allow(unsafe_code)]
    fn start_keeping_an_index(&self) -> core::result::Result<(), BuildError> {
        // SAFETY: the table is told of every Key that leaves, and goes with those that stay.
        unsafe { self.table.build(self.len(), self.iter()) }
    }

    fn count(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn hashes(&self) -> impl Iterator<Item = u64> {
        self.iter().map(Key::full_hash)
    }
}

/// One set's share of its [`Keys`]. Copies of a set share them until one side changes.
#[derive(Clone, Default)]
#[repr(transparent)]
pub struct Storage(Option<Shared<Keys>>);

impl Storage {
    /// The Keys, unless nothing has been allocated for them.
    #[inline(always)]
    pub fn keys(&self) -> Option<&Keys> {
        self.0.as_deref()
    }

    /// Whether both are one storage.
    pub fn is(&self, other: &Storage) -> bool {
        self.keys().map(core::ptr::from_ref) == other.keys().map(core::ptr::from_ref)
    }

    /// Whether another set has these Keys too.
    #[inline(always)]
    pub fn is_shared(&self) -> bool {
        self.0.as_ref().is_some_and(|keys| !keys.is_sole())
    }

    /// The Keys, if no other set has them.
    #[inline(always)]
    pub fn sole(&mut self) -> Option<&mut Keys> {
        self.0.as_mut()?.get_mut()
    }

    /// Lays the Keys out in order, unless they are shared. That takes a fraction of the time of
    /// building an index, and lookups in one then find a position with a single load.
    #[inline]
    pub fn straighten(&mut self) {
        if let Some(own) = self.sole().filter(|own| own.as_array().is_none()) {
            own.keys.straighten();
        }
    }

    /// The Keys, for changing, with room for `extra` more. Shared ones are copied first, which adds
    /// a reference to each Key, so this is the last step of an operation that may fail.
    #[inline]
    pub fn edit(&mut self, extra: usize) -> Result<&mut Keys> {
        if extra > MAX_KEYS - self.keys().map_or(0, Keys::len) {
            return Err(Error::TooLarge);
        }
        if self.0.is_none() || self.is_shared() {
            self.unshare(extra)?;
        }
        let own = self.sole().expect("unshared just now");
        own.keys.reserve(extra)?;
        Ok(own)
    }

    #[cold]
    #[allow(unsafe_code)]
    fn unshare(&mut self, extra: usize) -> Result<()> {
        let mut copy = Keys::default();
        copy.keys.reserve(self.keys().map_or(0, Keys::len) + extra)?;
        if let Some(shared) = self.keys() {
            let entries = shared.keys.iter().zip(shared.keys.tags());
            entries.for_each(|(key, tag)| copy.keys.push(key.hold(), tag));
            copy.namespaces = shared.namespaces;
            // SAFETY: as for the original.
            copy.table = unsafe { shared.table.copy() };
        }
        self.0 = Some(Shared::new(copy)?);
        Ok(())
    }
}

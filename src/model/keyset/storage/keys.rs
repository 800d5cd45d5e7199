//! The Keys of one storage in either of its forms, and how they are read and found.

use super::few::Few;
use super::many::Many;
use super::order::{Probe, ShortRow};
use super::{Marks, Table};
use crate::base::memory::{OutOfMemory, try_with_capacity};
use crate::engine::code::FIRST;
use crate::engine::coded::Vacancy;
use crate::engine::locality::Locality;
use crate::engine::{binary, cefs};
use crate::model::key::{Key, OwnedKey};
use crate::model::name::{HashedName, Name, Namespace, Namespaces};
use core::ops::Range;

/// Keys in order, no two equal, with a reference on each.
///
/// A Key can be renamed while it is here, by `keySetNamespace` or `keyClear`. Searches may then
/// miss, but nothing else relies on the order.
pub enum Keys {
    Few(Few),
    Many(Box<Many>),
}

const _: () = assert!(size_of::<Keys>() == size_of::<Few>());

impl Default for Keys {
    fn default() -> Self {
        Keys::Few(Few::default())
    }
}

/// Where a Key was found.
#[derive(Clone, Copy)]
pub enum Location {
    Position(usize),
    /// At this position, by a search of the order. The next lookup may be close by.
    InBlock(usize),
    /// Under this full hash. The position takes a search.
    InTable(u64),
}

/// A Key that was found.
pub type Hit<'a> = (Location, &'a OwnedKey);

impl Keys {
    #[inline(always)]
    pub fn len(&self) -> usize {
        match self {
            Keys::Few(few) => few.len(),
            Keys::Many(many) => many.row().len(),
        }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline(always)]
    pub fn get(&self, position: usize) -> Option<&OwnedKey> {
        match self {
            Keys::Few(few) => few.get(position),
            Keys::Many(many) => many.row().get(position),
        }
    }

    /// The Key at a `position` below the length.
    #[inline(always)]
    pub fn at(&self, position: usize) -> &OwnedKey {
        self.get(position).expect("a position below the length")
    }

    #[inline(always)]
    pub(super) fn many(&self) -> Option<&Many> {
        match self {
            Keys::Few(_) => None,
            Keys::Many(many) => Some(many),
        }
    }

    /// The Keys, if they are many and lie as in a plain array.
    #[inline(always)]
    pub fn as_array(&self) -> Option<&[Option<OwnedKey>]> {
        self.many()?.row().as_array()
    }

    /// Starts loading the pointer to the Key at `position`.
    #[inline(always)]
    pub fn prefetch(&self, position: usize) {
        self.many().inspect(|many| many.row().prefetch(position));
    }

    /// The Keys in order.
    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = &OwnedKey> {
        let few = (0..if self.many().is_some() { 0 } else { self.len() }).map(|at| self.at(at));
        few.chain(self.many().into_iter().flat_map(|many| many.row().iter()))
    }

    #[inline(always)]
    pub(super) fn entry(&self, position: usize) -> Option<(&OwnedKey, Marks)> {
        match self {
            Keys::Few(few) => few.get(position).map(|key| (key, Marks::of(key))),
            Keys::Many(many) => many.row().entry(position),
        }
    }

    /// The Keys at `positions` with their marks. Each code is against the one before, or is [`FIRST`].
    #[inline(always)]
    pub fn entries(
        &self,
        positions: Range<usize>,
    ) -> impl ExactSizeIterator<Item = (&OwnedKey, Marks)> {
        let first = positions.start;
        positions.map(
            #[inline(always)]
            move |position| {
                let (key, marks) = self.entry(position).expect("a position below the length");
                (key, if position == first { Marks { code: FIRST, ..marks } } else { marks })
            },
        )
    }

    /// The same with one more reference on each.
    #[inline(always)]
    pub fn copies(
        &self,
        positions: Range<usize>,
    ) -> impl ExactSizeIterator<Item = (OwnedKey, Marks)> {
        self.entries(positions).map(|(key, marks)| (key.clone(), marks))
    }

    /// The full hashes in order. With a cache miss for each Key, collecting them takes as long as
    /// building an index, so it may take up to `threads` threads too.
    pub(super) fn collect_hashes(&self, threads: usize) -> Result<Vec<u64>, OutOfMemory> {
        match (self.many(), cefs::useful_threads(threads, self.len())) {
            (Some(many), threads @ 2..) => super::parallel::hashes(many.row(), threads),
            _ => {
                let mut hashes = try_with_capacity(self.len())?;
                self.iter().for_each(|key| hashes.push(key.full_hash()));
                Ok(hashes)
            }
        }
    }

    /// The namespaces that may have Keys.
    #[inline(always)]
    pub fn namespaces(&self) -> Namespaces {
        self.many().map_or(Namespaces::starting_with(Namespace::Cascading), Many::namespaces)
    }

    #[inline(always)]
    pub fn table(&self) -> Option<Table<'_>> {
        self.many()?.table()
    }
}

impl Keys {
    /// The Keys, if they are too many for [`Few`] and so few that all their tags are quickly scanned.
    #[inline(always)]
    pub fn short_row(&self) -> Option<ShortRow<'_>> {
        ShortRow::of(self.many()?)
    }

    /// The only Key that `name` can be, with its position. It is found without an index.
    #[inline(always)]
    pub fn propose(&self, name: &HashedName, locality: &Locality) -> Option<(usize, &OwnedKey)> {
        match self {
            Keys::Few(few) => few.find(name),
            Keys::Many(many) => many.propose(name, locality.hint()),
        }
    }

    /// True if `name` is there, and seldom otherwise in a small set. It reads no Key.
    #[inline(always)]
    pub fn may_have(&self, name: &HashedName) -> bool {
        match self {
            Keys::Few(few) => few.may_have(name),
            Keys::Many(many) => many.may_have(name),
        }
    }

    /// Where `probe` is or would go.
    #[inline]
    pub fn search(&self, probe: &impl Probe) -> Result<usize, Vacancy> {
        match self {
            Keys::Few(few) => few.search(probe),
            Keys::Many(many) => many.search(probe, None),
        }
    }

    /// Where `key` is or would go, which is probably close to `near`.
    #[inline]
    pub fn search_near(&self, key: &Key, near: usize) -> Result<usize, Vacancy> {
        self.many().map_or_else(|| self.search(key), |many| many.search(key, Some(near)))
    }

    /// Where a Key that is about to be added is or would go.
    #[inline(always)]
    pub fn search_for_adding(&self, key: &Key) -> Result<usize, Vacancy> {
        match self {
            Keys::Few(few) => few.search(key),
            Keys::Many(many) => many.search_for_adding(key),
        }
    }

    /// The position of a Key that has just been found.
    #[inline(always)]
    pub fn position(&self, location: Location) -> Option<usize> {
        match location {
            Location::Position(position) | Location::InBlock(position) => Some(position),
            Location::InTable(hash) => self.position_of(self.table()?.candidate(hash)?),
        }
    }

    /// The position of this very Key.
    pub fn position_of(&self, key: &OwnedKey) -> Option<usize> {
        self.position_by_name(key).or_else(|| self.position_by_address(key))
    }

    /// As [`Keys::position_of`], unless a Key was renamed in place.
    pub fn position_by_name(&self, key: &Key) -> Option<usize> {
        self.search_for_adding(key).ok().filter(|&position| self.at(position).is(key))
    }

    /// As [`Keys::position_of`], in linear time but without reading any Key.
    pub fn position_by_address(&self, key: &OwnedKey) -> Option<usize> {
        self.iter().position(|own| own.as_ptr() == key.as_ptr())
    }

    /// The positions of `root` and the Keys below it, in its own namespace. If there are none, the
    /// range is empty and starts where `root` would go.
    pub fn hierarchy(&self, root: Name) -> Range<usize> {
        let start = self.search(&root).unwrap_or_else(|vacancy| vacancy.position);
        start..binary::partition_point(start..self.len(), |at| self.at(at).is_within(root))
    }
}

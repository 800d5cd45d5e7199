//! The Keys of one storage in either of its forms, and how they are found and changed.

use super::few::{FEW, Few};
use super::many::Many;
use super::order::Probe;
use super::{MAX_KEYS, Marks, Table};
use crate::base::memory::{OutOfMemory, fill, try_box, try_with_capacity};
use crate::base::processor::optimised;
use crate::engine::code::FIRST;
use crate::engine::coded::Vacancy;
use crate::engine::{binary, cefs};
use crate::model::key::{Key, Locks, OwnedKey};
use crate::model::name::{HashedName, Name, Namespace, Namespaces, full_hash};
use crate::search::Method;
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
    /// Under this full hash. The position takes a search.
    InTable(u64),
}

/// A Key that was found.
pub type Hit<'a> = (Location, &'a OwnedKey);

impl<'a> Table<'a> {
    /// The only Key in `namespace` whose path may have `hash`.
    #[inline(always)]
    pub fn hit(self, namespace: Namespace, hash: u64) -> Option<Hit<'a>> {
        let hash = full_hash(namespace, hash);
        let key = self.candidate(hash).filter(|key| key.namespace() == namespace)?;
        Some((Location::InTable(hash), key))
    }

    /// The [`Table::hit`] in the first of `namespaces` that has one.
    #[inline(always)]
    pub fn first_hit(self, namespaces: Namespaces, hash: u64) -> Option<Hit<'a>> {
        for namespace in namespaces {
            if let Some(hit) = self.hit(namespace, hash) {
                return Some(hit);
            }
        }
        None
    }
}

/// Reading.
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

    /// [`Keys::get`], if there are many Keys and they lie as in a plain array.
    #[inline(always)]
    pub fn get_straight(&self, position: usize) -> Option<&OwnedKey> {
        self.many()?.row().get_straight(position)
    }

    /// The Key that [`Keys::get_straight`] would give, or any other.
    #[inline(always)]
    pub fn guess(&self, position: usize) -> Option<&OwnedKey> {
        self.many()?.row().slots().items().get(position)?.as_ref()
    }

    /// The Key at a `position` below the length.
    #[inline(always)]
    pub fn at(&self, position: usize) -> &OwnedKey {
        self.get(position).expect("a position below the length")
    }

    #[inline(always)]
    fn many(&self) -> Option<&Many> {
        match self {
            Keys::Few(_) => None,
            Keys::Many(many) => Some(many),
        }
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
    fn entry(&self, position: usize) -> Option<(&OwnedKey, Marks)> {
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
            (many, _) => {
                let mut hashes = try_with_capacity(self.len())?;
                match many {
                    Some(many) => fill(&mut hashes, many.row().iter().map(|key| key.full_hash())),
                    None => fill(&mut hashes, self.iter().map(|key| key.full_hash())),
                }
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

/// Finding.
impl Keys {
    /// The Key with the path of `name` in the first of `namespaces` that has one, and which that is.
    ///
    /// An index only proposes a Key, and the names are then compared. So a wrong, failed or missing index
    /// costs time and never an answer.
    #[inline(always)]
    pub fn find(
        &self,
        method: Method,
        name: &HashedName,
        namespaces: Namespaces,
    ) -> Option<(Namespace, Hit<'_>)> {
        for namespace in namespaces.and(self.namespaces()) {
            let name = name.in_namespace(namespace);
            let at = |(position, key)| (Location::Position(position), key);
            let found = match (method, self) {
                (Method::Index(index), _) => index
                    .candidate(full_hash(namespace, name.hash))
                    .and_then(|position| Some(at((position, self.get(position)?))))
                    .filter(
                        #[inline(always)]
                        |(_, key)| key.is_named(&name),
                    ),
                (_, Keys::Few(few)) => few.find(&name).map(at),
                (Method::Table, Keys::Many(many)) if many.table().is_some() => {
                    many.table()?.hit(namespace, name.hash).filter(
                        #[inline(always)]
                        |(_, key)| key.is_named(&name),
                    )
                }
                (_, Keys::Many(many)) => many.find(&name).map(at),
            };
            if let Some(hit) = found {
                return Some((namespace, hit));
            }
        }
        None
    }

    /// The position of `name` and its Key, found without an index.
    #[inline(always)]
    pub fn find_by_order(&self, name: &HashedName) -> Option<(usize, &OwnedKey)> {
        match self {
            Keys::Few(few) => few.find(name),
            Keys::Many(many) => optimised(
                #[inline(always)]
                move || many.find(name),
            ),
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
            Location::Position(position) => Some(position),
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

/// Changing. The functions that add Keys rely on there being room, and lock each Key's name.
impl Keys {
    /// How many more Keys it takes without growing.
    #[inline(always)]
    pub(super) fn room(&self) -> usize {
        match self {
            Keys::Few(few) => FEW - few.len(),
            Keys::Many(many) => many.row().room(),
        }
    }

    /// Makes room for `extra` more Keys.
    #[inline]
    pub(super) fn reserve(&mut self, extra: usize) -> Result<(), OutOfMemory> {
        if extra <= self.room() { Ok(()) } else { self.make_many(extra) }
    }

    /// Takes the form for many Keys, with room for `extra` more.
    pub(super) fn make_many(&mut self, extra: usize) -> Result<(), OutOfMemory> {
        match self {
            Keys::Many(many) => many.layout().reserve(extra, MAX_KEYS),
            Keys::Few(few) => {
                let mut many = try_box(Many::default())?;
                many.layout().reserve(few.len() + extra, MAX_KEYS)?;
                for key in core::mem::take(few).into_iter() {
                    let marks = Marks::of(&key);
                    many.push(key, marks);
                }
                *self = Keys::Many(many);
                Ok(())
            }
        }
    }

    /// Gives memory back if most of it is unused.
    #[inline]
    pub fn trim(&mut self) {
        if let Keys::Many(many) = self {
            many.layout().trim();
        }
    }

    /// Fills an empty storage with the Keys of `other`, and any table.
    pub(super) fn copy_from(&mut self, other: &Keys) {
        if other.table().is_some() {
            // If this fails, the copy searches without.
            _ = self.make_many(self.room());
        }
        match (self, other) {
            (Keys::Many(own), Keys::Many(other)) => own.copy_from(other),
            (own, _) => own.extend(other.copies(0..other.len())),
        }
    }

    /// Adds `key` where a search has found its vacancy.
    #[inline(always)]
    pub fn insert(&mut self, vacancy: Vacancy, key: OwnedKey) {
        let tag = Marks::of(&key).tag;
        self.insert_tagged(vacancy, key, tag);
    }

    #[inline(always)]
    fn insert_tagged(&mut self, vacancy: Vacancy, key: OwnedKey, tag: u16) {
        key.lock(Locks::NAME);
        match self {
            Keys::Few(few) => few.insert(vacancy.position, key),
            Keys::Many(many) => many.insert(vacancy, key, tag),
        }
    }

    /// Adds one of [`Keys::entries`], which sorts last.
    #[inline(always)]
    pub fn push(&mut self, key: OwnedKey, marks: Marks) {
        key.lock(Locks::NAME);
        match self {
            Keys::Few(few) => few.insert(few.len(), key),
            Keys::Many(many) => many.push(key, marks),
        }
    }

    /// [`Keys::push`] for each.
    #[inline(always)]
    pub fn extend(&mut self, entries: impl Iterator<Item = (OwnedKey, Marks)>) {
        entries.for_each(|(key, marks)| self.push(key, marks));
    }

    /// Puts `key` in place of the equal one at `position`, which it returns.
    #[inline(never)]
    pub fn replace(&mut self, position: usize, key: OwnedKey) -> OwnedKey {
        key.lock(Locks::NAME);
        match self {
            Keys::Few(few) => core::mem::replace(few.get_mut(position).expect("a Key"), key),
            Keys::Many(many) => many.replace(position, key),
        }
    }

    /// Adds ascending `entries`, and returns the position of the last that was not there already. The Keys
    /// that they replace go to `replaced`, as far as that has room. Linear in both sizes at worst.
    ///
    /// A Key whose code against the one before is lower than that of our next Key goes right behind it.
    /// So a run of Keys takes one search, and the others are not compared.
    pub fn merge(
        &mut self,
        entries: impl ExactSizeIterator<Item = (OwnedKey, Marks)>,
        replaced: &mut Vec<OwnedKey>,
    ) -> Option<usize> {
        let (mut left, mut last_changed) = (entries.len(), None);
        // The position of the Key before, and the code of our next against it if that is known.
        let (mut previous, mut next_code) = (None, 0);
        for (key, Marks { tag, code }) in entries {
            let place = match previous {
                Some(at) if code < next_code => Err(Vacancy { position: at + 1, code, next_code }),
                Some(at) => self.search_near(&key, at),
                None => self.search(&*key),
            };
            let position = place.unwrap_or_else(|vacancy| vacancy.position);
            (previous, next_code) = (Some(position), place.err().map_or(0, |it| it.next_code));
            match place {
                Ok(_) if self.at(position).is(&key) => drop(key),
                Ok(_) => {
                    fill(replaced, [self.replace(position, key)].into_iter());
                    last_changed = previous;
                }
                Err(vacancy) => {
                    self.expect_changes(position, left);
                    self.insert_tagged(vacancy, key, tag);
                    last_changed = previous;
                }
            }
            left -= 1;
        }
        last_changed
    }

    /// Prepares for `count` changes at ascending positions, the first at `position`.
    #[inline(always)]
    pub fn expect_changes(&mut self, position: usize, count: usize) {
        if let Keys::Many(many) = self {
            many.layout().expect_changes(position, count);
        }
    }

    /// Removes the Key at a `position` below the length.
    #[inline(always)]
    pub fn remove(&mut self, position: usize) -> OwnedKey {
        let key = match self {
            Keys::Few(few) => few.remove(position),
            Keys::Many(many) => many.remove(position).map(|(key, _)| key),
        };
        key.expect("a position below the length")
    }

    /// Removes the [`Keys::entries`] at `positions`, as it gives them.
    #[inline(always)]
    pub fn drain(&mut self, positions: Range<usize>) -> impl Iterator<Item = (OwnedKey, Marks)> {
        self.expect_changes(positions.start, positions.len());
        let first = positions.start;
        let mut next = self.entry(first).map(|(_, marks)| Marks { code: FIRST, ..marks });
        positions.map_while(move |_| {
            // A removal changes the code of the Key after it.
            let marks = next?;
            next = self.entry(first + 1).map(|(_, marks)| marks);
            Some((self.remove(first), marks))
        })
    }

    /// Removes the Keys at `positions` without reading or releasing them. Any table goes.
    pub fn forget(&mut self, positions: Range<usize>) {
        self.expect_changes(positions.start, positions.len());
        let first = positions.start;
        match self {
            Keys::Few(few) => positions.for_each(|_| core::mem::forget(few.remove(first))),
            Keys::Many(many) => {
                many.discard_table();
                positions.for_each(|_| many.forget(first));
            }
        }
    }

    /// Hands `sink` all Keys.
    #[inline(always)]
    pub(super) fn into_each(self, sink: impl FnMut(OwnedKey)) {
        match self {
            Keys::Few(few) => few.into_iter().for_each(sink),
            Keys::Many(many) => many.into_row().into_items().for_each(sink),
        }
    }
}

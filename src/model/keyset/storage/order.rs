//! Searching many Keys by their order, with no index.

use super::keys::{Hit, Location};
use super::many::{Many, tag};
use super::tiered::Tiered;
use crate::engine::binary::{self, Compare, Comparison};
use crate::engine::code::Code;
use crate::engine::coded::{self, Coded, Vacancy};
use crate::model::key::{Key, OwnedKey};
use crate::model::name::{HashedName, Name, full_hash};
use core::ops::Range;

/// A scan gives up after this many Keys with the right tag and the wrong name, as crafted names have.
const MAX_TAG_MATCHES: usize = 4;

/// More tags than this take longer to scan than a search does.
const MAX_QUICK_SCAN: usize = 256;

/// So many tags are scanned around a position that a name is probably close to.
const NEARBY: usize = 128;

/// What a search compares the Keys with: a name, or another Key.
pub trait Probe {
    /// How `key` compares with this, given that they share `known` bytes.
    fn compare(&self, key: &Key, known: usize) -> Comparison;
}

impl Probe for Key {
    #[inline(always)]
    fn compare(&self, key: &Key, known: usize) -> Comparison {
        Key::compare(key, self, known)
    }
}

impl Probe for Name<'_> {
    #[inline(always)]
    fn compare(&self, key: &Key, known: usize) -> Comparison {
        key.compare_to_name(self, known)
    }
}

/// All Keys, against a probe.
struct Row<'a, P>(&'a Tiered<OwnedKey>, &'a P);

impl<P: Probe> Compare for Row<'_, P> {
    #[inline(always)]
    fn compare(&self, position: usize, known: usize) -> Comparison {
        self.1.compare(self.0.get(position).expect("a position below the length"), known)
    }
}

impl<P: Probe> Coded for Row<'_, P> {
    #[inline(always)]
    fn codes(&self) -> &[Code] {
        self.0.slots().codes()
    }

    #[inline(always)]
    fn stretch(&self, position: usize) -> (usize, Range<usize>) {
        self.0.stretch(position)
    }

    #[inline(always)]
    fn prefetch(&self, slots: Range<usize>, known: usize) {
        for key in self.0.slots().items().get(slots).unwrap_or_default().iter().flatten() {
            key.prefetch_name(known);
        }
    }

    #[inline(always)]
    fn compare_slot(&self, slot: usize, known: usize) -> Comparison {
        let key = self.0.slots().items().get(slot).and_then(Option::as_ref);
        self.1.compare(key.expect("a slot in a stretch"), known)
    }
}

/// The first Key of each block, against a name. They are too far apart for a common prefix to be worth
/// keeping track of.
struct Fences<'a>(&'a Tiered<OwnedKey>, &'a Name<'a>);

impl Compare for Fences<'_> {
    #[inline(always)]
    fn compare(&self, block: usize, _: usize) -> Comparison {
        let (_, key) = self.0.first_in(block).expect("a block up to the last");
        Comparison::of(key.compare_to_name(self.1, 0).order)
    }
}

/// Keys that are so few that scanning all their tags takes less time than binary search.
#[derive(Clone, Copy)]
pub struct ShortRow<'a>(&'a Tiered<OwnedKey>);

impl<'a> ShortRow<'a> {
    #[inline(always)]
    pub(super) fn of(many: &'a Many) -> Option<Self> {
        many.row().is_short().then_some(ShortRow(many.row()))
    }

    /// The first Key that may have this full hash, but for the `ignored` bits of its namespace.
    #[inline(always)]
    pub fn first_tagged(self, hash: u64, ignored: u16) -> Option<Hit<'a>> {
        let (position, key) = self.0.first_tagged(tag(hash), ignored)?;
        Some((Location::Position(position), key))
    }
}

impl Many {
    /// Where `probe` is or would go, which is probably close to `near`.
    #[inline(never)]
    pub fn search(&self, probe: &impl Probe, near: Option<usize>) -> Result<usize, Vacancy> {
        coded::search(self.row().len(), near, &Row(self.row(), probe))
    }

    /// As [`Many::search`], for a Key that is about to be added. Keys mostly arrive in the order of a
    /// file, each close to the one before.
    #[inline(always)]
    pub fn search_for_adding(&self, key: &Key) -> Result<usize, Vacancy> {
        let near = self.row().hint();
        if near.is_none() && self.row().len() > coded::CACHED {
            self.table().inspect(|table| table.prefetch(key.full_hash()));
        }
        coded::search(self.row().len(), near, &Row(self.row(), key))
    }

    #[inline(always)]
    pub fn may_have(&self, name: &HashedName) -> bool {
        let (tags, wanted) =
            (self.row().slots().tags(), tag(full_hash(name.name.namespace, name.hash)));
        tags.len() > MAX_QUICK_SCAN
            || tags.iter().fold(false, |found, &own| found | (own == wanted))
    }

    /// The only Key that `name` can be, with its position, which is probably close to `near`.
    ///
    /// Binary search only picks a block of Keys. A scan of that block's tags, which are 16 bits of
    /// each name's hash, takes less time than the last ten comparisons would.
    #[inline(always)]
    pub fn propose(&self, name: &HashedName, near: Option<usize>) -> Option<(usize, &OwnedKey)> {
        let hash = full_hash(name.name.namespace, name.hash);
        let (row, tag) = (self.row(), tag(hash));
        if let Some(near) = near
            && let Some(mut slots) = row.slots_around(near, NEARBY)
            && let Some((position, key)) = row.next_tagged(&mut slots, tag)
            && key.full_hash() == hash
        {
            return Some((position, key));
        }
        let (blocks, bound) = row.blocks();
        let mut slots = match binary::search(1..blocks, &Fences(row, &name.name)) {
            Ok(block) => return row.first_in(block),
            Err(next) => row.slots_of(next - 1, bound),
        };
        for _ in 0..MAX_TAG_MATCHES {
            let (position, key) = row.next_tagged(&mut slots, tag)?;
            if key.full_hash() == hash {
                return Some((position, key));
            }
        }
        let position = self.search(&name.name, None).ok()?;
        Some((position, row.get(position)?))
    }
}

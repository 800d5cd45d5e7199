//! Searching the Keys by their order, with no index.

use super::keys::{CodedPlace, Keys, Place, tag, uncoded};
use crate::base::scan::{self, Baseline, Inlined, Work};
use crate::engine::binary::{self, Compare, Comparison};
use crate::engine::coded::{self, Code, Coded};
use crate::model::key::Key;
use crate::model::name::Name;
use core::ops::Range;

/// A scan gives up after this many Keys with the right tag and the wrong name, as crafted names have.
const MAX_TAG_MATCHES: usize = 4;

/// A name that is sought among the Keys.
struct Sought<'a>(&'a Keys, &'a Name<'a>);

impl Compare for Sought<'_> {
    #[inline(always)]
    fn compare(&self, position: usize, known: usize) -> Comparison {
        self.0.at(position).compare_from(self.1, known)
    }
}

impl Coded for Sought<'_> {
    #[inline(always)]
    fn codes(&self) -> &[Code] {
        self.0.row().memory().codes()
    }

    #[inline(always)]
    fn stretch(&self, position: usize) -> (usize, Range<usize>) {
        self.0.row().stretch(position)
    }

    #[inline(always)]
    fn prefetch(&self, slots: Range<usize>, known: usize) {
        for key in self.0.row().memory().items().get(slots).unwrap_or_default().iter().flatten() {
            key.prefetch_for_comparing(known);
        }
    }

    #[inline(always)]
    fn compare_slot(&self, slot: usize, known: usize) -> Comparison {
        let key = self.0.row().memory().items().get(slot).and_then(Option::as_ref);
        key.expect("a slot in a stretch").compare_from(self.1, known)
    }
}

/// The first Key of each block.
struct Fences<'a>(&'a Keys, &'a Name<'a>);

impl Compare for Fences<'_> {
    #[inline(always)]
    fn compare(&self, block: usize, known: usize) -> Comparison {
        let (_, key) = self.0.row().first_in(block).expect("a block up to the last");
        key.compare_from(self.1, known)
    }
}

/// [`Keys::find`].
struct Find;

impl<'a> Work<&'a Keys, &Name<'_>> for Find {
    type Output = Option<(usize, &'a Key)>;

    #[inline(always)]
    fn run(keys: &'a Keys, name: &Name, scans: impl Inlined) -> Self::Output {
        let (row, (blocks, bound)) = (keys.row(), keys.row().blocks());
        let block = match binary::search(1..blocks, &Fences(keys, name)) {
            Ok(block) => return row.first_in(block).map(|(position, key)| (position, &**key)),
            Err(next) => next - 1,
        };
        let mut slots = row.slots_of(block, bound);
        for _ in 0..MAX_TAG_MATCHES {
            let (position, key) = row.next_tagged(&mut slots, tag(name.full_hash()), scans)?;
            if key.name().equals_by(*name, scans) {
                return Some((position, key));
            }
        }
        let position = keys.search(name).ok()?;
        Some((position, keys.get(position)?))
    }

    #[inline(never)]
    fn without_vectors(keys: &'a Keys, name: &Name) -> Self::Output {
        Self::run(keys, name, Baseline)
    }
}

impl Keys {
    /// The position of this very Key.
    pub fn position_of(&self, key: &Key) -> Option<usize> {
        let by_name = self.find(&key.name()).filter(|(_, own)| own.is(key));
        by_name.map(|(position, _)| position).or_else(|| self.position_by_address(key))
    }

    /// As [`Keys::position_of`], in linear time but without reading any Key.
    pub fn position_by_address(&self, key: &Key) -> Option<usize> {
        self.iter().position(|own| own.is(key))
    }

    #[inline(always)]
    pub(super) fn at(&self, position: usize) -> &Key {
        self.get(position).expect("a position below the length")
    }

    /// Where `name` is or would go.
    pub fn search(&self, name: &Name) -> Place {
        uncoded(self.search_anywhere(name))
    }

    #[inline(never)]
    fn search_anywhere(&self, name: &Name) -> CodedPlace {
        coded::search(0..self.len(), None, &Sought(self, name))
    }

    /// As [`Keys::search`], for a Key that is about to be added. Keys mostly arrive in the order of a
    /// file, each close to the one before.
    #[inline(always)]
    pub fn search_for_adding(&self, key: &Key) -> CodedPlace {
        match self.row().hint() {
            Some(near) => self.search_near(0, near, key),
            None => {
                if self.len() > coded::CACHED {
                    self.table().prefetch(key.full_hash());
                }
                self.search_anywhere(&key.name())
            }
        }
    }

    /// Searches the positions that start at `from`, which is 0 or `near`.
    #[inline(never)]
    fn search_near(&self, from: usize, near: usize, key: &Key) -> CodedPlace {
        coded::search(from..self.len(), Some(near), &Sought(self, &key.name()))
    }

    /// The position of `name` and its Key, found without an index.
    ///
    /// Binary search only picks a block of Keys. A scan of that block's tags, which are 16 bits of
    /// each name's hash, takes less time than the last ten comparisons would.
    #[inline(always)]
    pub fn find(&self, name: &Name) -> Option<(usize, &Key)> {
        scan::fastest::<Find, _, _>(self, name)
    }

    /// The positions of `root` and the Keys below it, in its own namespace. If there are none, the
    /// range is empty and starts where `root` would go.
    pub fn hierarchy(&self, root: Name) -> Range<usize> {
        let (Ok(start) | Err(start)) = self.search(&root);
        start..binary::partition_point(start..self.len(), |position| {
            self.at(position).name().is_within(root)
        })
    }

    /// Where each of `others`, which ascend, is or would go. Linear in both sizes at worst.
    pub fn places<'a>(
        &self,
        others: impl Iterator<Item = &'a Key>,
    ) -> impl Iterator<Item = (Place, &'a Key)> {
        let mut from = 0;
        others.map(move |key| {
            let place = uncoded(self.search_near(from, from, key));
            from = place.map_or_else(|position| position, |position| position + 1);
            (place, key)
        })
    }
}

//! Searching the Keys by their order, with no index.

use super::keys::{Keys, Place, tag};
use crate::base::scan::PADDING;
use crate::engine::binary::{self, Compare, Comparison};
use crate::model::key::{Held, Key};
use crate::model::name::Name;
use core::convert::identity;
use core::ops::Range;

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

    /// Loads the Keys that the next step may read, and the pointers for the step after it. The first
    /// steps of all searches read the same few Keys, which stay in the cache.
    #[inline(always)]
    fn expect(&self, range: Range<usize>) {
        let Sought(keys, name) = *self;
        if PREFETCHES && range.len() < keys.len() / 256 {
            for half in binary::halves(range) {
                keys.get(binary::middle(&half)).inspect(|key| key.prefetch_name(name.path.len()));
                for quarter in binary::halves(half) {
                    keys.prefetch(binary::middle(&quarter));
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
        match self.row().hint() {
            Some(near) => self.search_near(0..self.len(), near, name),
            None => self.search(name),
        }
    }

    /// As [`Keys::search`] within `range`, for a name that is probably close to the position `near`.
    #[inline(never)]
    fn search_near(&self, range: Range<usize>, near: usize, name: &Name) -> Place {
        // The common case has its own copy of the search, in which the compiler drops the other cases.
        match self.row().unturned() {
            Some(key) if name.plain && name.path.len() >= PADDING => {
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
            1..self.row().blocks(),
            &among(
                #[inline(always)]
                |block| self.row().get(self.row().first_in(block)),
                name,
            ),
        ) {
            Ok(block) => return self.entry(self.row().first_in(block)),
            Err(next) => next - 1,
        };
        let mut slots = self.row().slots_of(block);
        for _ in 0..MAX_TAG_MATCHES {
            let (position, key) = self.row().next_tagged(&mut slots, tag(*name))?;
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
}

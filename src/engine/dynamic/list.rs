//! The part of a bucket that a lookup reads: a short list of values, each with its [`Print`].

use crate::base::prefetch::{LINE, prefetch};
use crate::base::{scan::matching_words, unlikely};

/// The most entries in a list.
pub const LIST: usize = LANES - 1;
/// The tags that one comparison takes.
const LANES: usize = 16;

/// The tag of a place without an entry.
const VACANT: u16 = 0;
/// The last tag of a list whose bucket has a subtable.
const CROWDED: u16 = 2;

/// The 31 bits that stand for a hash within its bucket.
#[derive(Clone, Copy)]
pub struct Print {
    /// The odd word by which an entry is sought.
    tag: u16,
    /// The word that confirms it.
    check: u16,
}

impl Print {
    /// The print for the highest bits of `word`.
    #[inline(always)]
    pub fn of(word: u64) -> Print {
        Print { tag: (word >> 48) as u16 | 1, check: (word >> 32) as u16 }
    }
}

/// What a miss reads comes first, and then what a hit waits for. With values of 32 bits it is two
/// cache lines.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub struct List<V> {
    /// Those of entries are distinct. The last is [`CROWDED`] or [`VACANT`].
    tags: [u16; LANES],
    pub values: [V; LIST],
    checks: [u16; LIST],
}

impl<V> List<V> {
    #[inline(always)]
    fn place_of(&self, tag: u16) -> Option<usize> {
        Some(matching_words(&self.tags, tag).trailing_zeros() as usize).filter(|&at| at < LIST)
    }

    /// The only place where an entry with this print can be.
    #[inline(always)]
    pub fn find(&self, print: Print) -> Option<usize> {
        self.place_of(print.tag)
    }

    /// Lets the value arrive together with the tags.
    #[inline(always)]
    fn prefetch(&self) {
        prefetch(core::ptr::from_ref(self).wrapping_byte_add(LINE));
    }

    /// The value with this print. `None` if there is a subtable.
    #[inline(always)]
    pub fn candidate(&self, print: Print) -> Option<Option<&V>> {
        self.prefetch();
        if self.is_crowded() {
            unlikely();
            return None;
        }
        let at = self.find(print).filter(|&at| self.checks.get(at) == Some(&print.check));
        Some(at.and_then(|at| self.values.get(at)))
    }

    /// Where an entry with this print can go, unless the list is full or has its tag.
    #[inline(always)]
    pub fn vacancy(&self, print: Print) -> Option<usize> {
        self.place_of(VACANT).filter(|_| self.find(print).is_none())
    }

    /// Fills a vacant place.
    #[inline(always)]
    pub fn put(&mut self, at: usize, print: Print, value: V) {
        if at < LIST {
            (self.tags[at], self.checks[at], self.values[at]) = (print.tag, print.check, value);
        }
    }

    #[inline(always)]
    pub fn vacate(&mut self, at: usize) {
        self.tags[at % LANES] = VACANT;
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.tags = [VACANT; LANES];
    }

    /// For each place, whether it has an entry.
    #[inline(always)]
    pub fn taken(&self) -> impl Iterator<Item = bool> + use<V> {
        self.tags.into_iter().map(|tag| tag != VACANT)
    }

    /// Whether the bucket has a subtable.
    #[inline(always)]
    pub fn is_crowded(&self) -> bool {
        self.tags[LIST] == CROWDED
    }

    pub fn set_crowded(&mut self, is_crowded: bool) {
        self.tags[LIST] = if is_crowded { CROWDED } else { VACANT };
    }
}

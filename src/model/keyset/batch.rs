//! Looking up many names at once, with their cache misses overlapped.
//!
//! A lookup in a large set waits for memory four times in a row: for the text, the index, the
//! pointer to the Key, and the Key. Here each of these is prefetched a few names before it is used.

use super::{KeySet, Keys};
use crate::base::{hash, prefetch::prefetch, scan};
use crate::model::Result;
use crate::model::key::{Header, Key};
use crate::model::name::{Namespace, Namespaces, full_hash, is_ordinary};
use crate::search::Index;

/// The names of a batch, and the place for their answers.
pub trait Batch<'a> {
    /// How many names there are.
    fn count(&self) -> usize;
    /// Where the name with this number starts. Reads none of its bytes.
    fn address(&self, number: usize) -> *const u8;
    /// The name with this number; empty if there is none.
    fn text(&self, number: usize) -> &'a [u8];
    /// Takes the answer for the name with this number.
    fn answer(&mut self, number: usize, key: Option<&Key>);
}

/// How many names lie between a prefetch and its use.
const GAP: usize = 8;

/// Room for all the names between their first and their last step.
const RING: usize = (3 * GAP + 1).next_power_of_two();

const LINE: usize = 64;

/// A lookup under way.
#[derive(Clone, Copy, Default)]
struct Pending<'a> {
    text: &'a [u8],
    path: &'a [u8],
    /// Of the path as it is spelt.
    hash: u64,
    /// Where the set may have the name, in the order of their priority.
    namespaces: Namespaces,
    /// The first of them for which the index has a position, and that position.
    candidate: Option<(Namespace, usize)>,
    cascades: bool,
}

impl<'a> Pending<'a> {
    #[inline(always)]
    fn start(keys: &Keys, index: &Index, text: &'a [u8]) -> Self {
        let Some((namespace, path)) = Namespace::split(text) else {
            return Pending::default();
        };
        let hash = hash::hash(path);
        let present = keys.namespaces();
        let (namespaces, cascades) = if namespace == Namespace::Cascading {
            (present.and(Namespaces::LAYERS.with(Namespace::Spec)), true)
        } else {
            (Namespaces::of(namespace), false)
        };
        namespaces.for_each(|namespace| index.prefetch(full_hash(namespace, hash)));
        Pending { text, path, hash, namespaces, candidate: None, cascades }
    }

    #[inline(always)]
    fn ask_index(&mut self, keys: &Keys, index: &Index) {
        let candidate =
            |namespace| Some((namespace, index.candidate(full_hash(namespace, self.hash))?));
        self.candidate = { self.namespaces }.find_map(candidate);
        if let Some((_, position)) = self.candidate {
            keys.prefetch(position);
        }
    }

    #[inline(always)]
    fn fetch_key(&self, keys: &Keys) {
        if let Some(key) = self.candidate.and_then(|(_, position)| keys.get(position)) {
            let (start, size) = (key.as_ptr().cast::<u8>(), size_of::<Header>() + self.path.len());
            for offset in [0, LINE.min(size), size] {
                prefetch(start.wrapping_add(offset));
            }
        }
    }

    #[inline(always)]
    fn finish<'k>(&self, keys: &'k Keys, index: &Index) -> Result<Option<&'k Key>> {
        match self.candidate {
            Some((Namespace::Spec, _)) if self.cascades => {}
            Some((namespace, position)) => {
                let is_it = |key: &&Key| {
                    let name = key.name();
                    name.hash == self.hash
                        && name.namespace == namespace
                        && scan::equal(self.path, name.path)
                };
                if let Some(key) = keys.get(position).filter(is_it) {
                    return Ok(Some(key));
                }
            }
            // A cascading Key is the last resort of a cascading name.
            None if self.cascades && keys.namespaces().has(Namespace::Cascading) => {}
            None if is_ordinary(self.path) => return Ok(None),
            None => {}
        }
        keys.peek(Some(index), self.text)
    }
}

impl KeySet {
    /// Answers each name of `batch` as a lookup without options would, but creates no default and
    /// writes nothing. Fails only if memory is short.
    #[inline]
    pub fn find_many<'a>(&self, batch: &mut impl Batch<'a>) -> Result<()> {
        let count = batch.count();
        let Some(keys) = self.keys().filter(|keys| !keys.is_empty()) else {
            (0..count).for_each(|number| batch.answer(number, None));
            return Ok(());
        };
        let Some(index) = self.search.usable_index() else {
            for number in 0..count {
                batch.answer(number, keys.peek(None, batch.text(number))?);
            }
            return Ok(());
        };
        let mut ring = [Pending::default(); RING];
        // A short batch has all its names at one step before any takes the next.
        let gap = GAP.min(count);
        for turn in 0..count + 4 * gap {
            let at_step = |step: usize| Some(turn.wrapping_sub(step * gap)).filter(|&n| n < count);
            if let Some(number) = at_step(0) {
                prefetch(batch.address(number));
                prefetch(batch.address(number).wrapping_add(LINE - 1));
            }
            if let Some(number) = at_step(1) {
                ring[number % RING] = Pending::start(keys, index, batch.text(number));
            }
            if let Some(number) = at_step(2) {
                ring[number % RING].ask_index(keys, index);
            }
            if let Some(number) = at_step(3) {
                ring[number % RING].fetch_key(keys);
            }
            if let Some(number) = at_step(4) {
                batch.answer(number, ring[number % RING].finish(keys, index)?);
            }
        }
        Ok(())
    }
}

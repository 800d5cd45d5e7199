//! Looking up many names at once, with their cache misses overlapped.
//!
//! A lookup in a large set waits for memory four times in a row: for the text, the index, the
//! pointer to the Key, and the Key. Here the names go through these steps in small groups, and each
//! step prefetches for the next, which comes when the other groups have had their turn.
//!
//! A prefetch that misses the TLB holds up the processor until the page has been found. Only
//! prefetches that stand close together wait at the same time, so each step is a short loop.

use super::{KeySet, Keys, find::Finder};
use crate::base::prefetch::{LINE, prefetch};
use crate::base::{hash, scan};
use crate::model::Result;
use crate::model::key::Key;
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

/// How many names take a step together. Their Keys have up to 24 cache lines, and processors drop
/// prefetches when about that many are under way.
const GROUP: usize = 8;

/// Room for the four groups that have been hashed and not answered.
const RING: usize = 4 * GROUP;

/// A set with fewer Keys stays in the cache, where prefetching only takes time.
const MIN_KEYS_TO_PREFETCH: usize = 2048;

/// No position in any set.
const NOWHERE: u32 = u32::MAX;

/// A lookup under way.
#[derive(Clone, Copy)]
struct Pending<'a, 'k> {
    text: &'a [u8],
    /// The length of the namespace's prefix: 1 for a cascading name, 0 for no name.
    prefix: u8,
    /// Of the path as it is spelt.
    hash: u64,
    /// Where the name is sought now.
    namespace: Namespace,
    /// Where a cascading name is sought after that.
    later: Namespaces,
    /// What the index proposes, or `NOWHERE`.
    position: u32,
    /// The Key there.
    key: Option<&'k Key>,
}

impl<'a, 'k> Pending<'a, 'k> {
    /// Stands for a text that is no name.
    const INVALID: Self = Pending {
        text: b"",
        prefix: 0,
        hash: 0,
        namespace: Namespace::Spec,
        later: Namespaces::NONE,
        position: NOWHERE,
        key: None,
    };

    #[inline(always)]
    fn start(keys: &Keys, text: &'a [u8]) -> Self {
        let Some((mut namespace, path)) = Namespace::split(text) else { return Self::INVALID };
        let mut later = Namespaces::NONE;
        if namespace == Namespace::Cascading {
            later = keys.namespaces().and(Namespaces::CASCADE);
            namespace = later.next().unwrap_or(namespace);
        }
        let prefix = (text.len() - path.len()) as u8;
        Pending { text, prefix, hash: hash::hash(path), namespace, later, ..Self::INVALID }
    }

    #[inline(always)]
    fn path(&self) -> &'a [u8] {
        &self.text[self.prefix.into()..]
    }

    #[inline(always)]
    fn fetch_index(&self, index: &Index) {
        index.prefetch(full_hash(self.namespace, self.hash));
        self.later.for_each(|namespace| index.prefetch(full_hash(namespace, self.hash)));
    }

    #[inline(always)]
    fn ask_index(&mut self, index: &Index) {
        loop {
            if let Some(position) = index.candidate(full_hash(self.namespace, self.hash)) {
                self.position = position as u32;
                return;
            }
            let Some(next) = self.later.next() else { return };
            self.namespace = next;
        }
    }

    #[inline(always)]
    fn fetch_pointer(&self, keys: &Keys) {
        if self.position != NOWHERE {
            keys.prefetch(self.position as usize);
        }
    }

    #[inline(always)]
    fn read_pointer(&mut self, keys: &'k Keys) {
        self.key = keys.get(self.position as usize);
    }

    #[inline(always)]
    fn fetch_key(&self) {
        if let Some(key) = self.key {
            key.prefetch_name(self.text.len() - usize::from(self.prefix));
        }
    }

    #[inline(always)]
    fn finish(&self, keys: &'k Keys, index: &Index) -> Result<Option<&'k Key>> {
        let cascades = self.prefix == 1;
        match self.key {
            _ if self.prefix == 0 => return Ok(None),
            Some(_) if cascades && self.namespace == Namespace::Spec => {}
            Some(key) => {
                let name = key.name();
                // With a wrong hash, an earlier namespace may have been passed over. A plain path
                // cannot have one, which spares reading the Key's first bytes.
                if name.namespace == self.namespace
                    && scan::equal(self.path(), name.path)
                    && (name.plain || name.hash == self.hash)
                {
                    return Ok(Some(key));
                }
            }
            // A cascading Key is the last resort of a cascading name.
            None if cascades && keys.namespaces().has(Namespace::Cascading) => {}
            None if is_ordinary(self.path()) => return Ok(None),
            None => {}
        }
        keys.peek(Finder::Index(index), self.text)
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
        let finder = self.finder(self.search.allows_index());
        let Finder::Index(index) = finder else {
            for number in 0..count {
                batch.answer(number, keys.peek(finder, batch.text(number))?);
            }
            return Ok(());
        };
        if count > 1 && keys.len() >= MIN_KEYS_TO_PREFETCH {
            return find_in_groups(keys, index, batch);
        }
        for number in 0..count {
            let mut lookup = Pending::start(keys, batch.text(number));
            lookup.ask_index(index);
            lookup.read_pointer(keys);
            batch.answer(number, lookup.finish(keys, index)?);
        }
        Ok(())
    }
}

#[inline(always)]
fn find_in_groups<'a>(keys: &Keys, index: &Index, batch: &mut impl Batch<'a>) -> Result<()> {
    let count = batch.count();
    let mut ring = [Pending::INVALID; RING];
    for turn in 0..count.div_ceil(GROUP) + 4 {
        // The numbers of the names that take this step now.
        let at_step = |step: usize| match turn.checked_sub(step) {
            Some(group) => group * GROUP..count.min((group + 1) * GROUP),
            None => 0..0,
        };
        for number in at_step(4) {
            batch.answer(number, ring[number % RING].finish(keys, index)?);
        }
        for number in at_step(3) {
            ring[number % RING].read_pointer(keys);
            ring[number % RING].fetch_key();
        }
        for number in at_step(2) {
            ring[number % RING].ask_index(index);
            ring[number % RING].fetch_pointer(keys);
        }
        // A text's length is not known before it is read, so the last ones serve as a guess.
        let mut long = false;
        for number in at_step(1) {
            let text = batch.text(number);
            long |= text.len() > LINE;
            ring[number % RING] = Pending::start(keys, text);
        }
        for number in at_step(1) {
            ring[number % RING].fetch_index(index);
        }
        for number in at_step(0) {
            let text = batch.address(number);
            prefetch(text);
            prefetch(text.wrapping_add(LINE - 1));
            if long {
                prefetch(text.wrapping_add(2 * LINE - 1));
            }
        }
    }
    Ok(())
}

//! Looking up many names at once, with their cache misses overlapped.
//!
//! A lookup in a large set waits for memory four times in a row: for the text, the index, the
//! pointer to the Key, and the Key. Here the names go through these steps in small groups, and each
//! step prefetches for the next, which comes when the other groups have had their turn.
//!
//! A prefetch that misses the TLB holds up the processor until the page has been found. Only
//! prefetches that stand close together wait at the same time, so each step is a short loop.

use super::{Expected, Keys, SetState, Spelling};
use crate::base::prefetch::{LINE, prefetch};
use crate::model::Result;
use crate::model::access::Access;
use crate::model::key::OwnedKey;
use crate::model::name::{Namespace, full_hash};
use crate::search::{Index, Method};

/// The names of a batch, and the place for their answers.
pub trait Batch<'a> {
    /// How many names there are.
    fn count(&self) -> usize;
    /// Where the name with this number starts. Reads none of its bytes.
    fn address(&self, number: usize) -> *const u8;
    /// The name with this number; empty if there is none.
    fn text(&self, number: usize) -> &'a [u8];
    /// Takes the answer for the name with this number.
    fn answer(&mut self, number: usize, key: Option<&OwnedKey>);
}

/// How many names take a step together. Their Keys have up to 24 cache lines, and processors drop
/// prefetches when about that many are under way.
const GROUP: usize = 8;

/// Room for the four groups that have been hashed and not answered.
const RING: usize = 4 * GROUP;

/// A set with fewer Keys stays in the cache, where prefetching only takes time.
const MIN_KEYS_TO_PREFETCH: usize = 2048;

/// A lookup under way. It takes the short cut, one step at a time.
#[derive(Clone, Copy, Default)]
struct Pending<'a> {
    text: &'a [u8],
    /// `None` if the text is no name.
    spelling: Option<Spelling<'a>>,
    /// What the index proposes.
    position: Option<usize>,
    /// The Key there.
    key: Option<&'a OwnedKey>,
}

/// What the lookups of a batch read.
#[derive(Clone, Copy)]
struct Indexed<'a> {
    keys: &'a Keys,
    index: &'a Index,
    access: &'a Access,
}

impl<'a> Pending<'a> {
    #[inline(always)]
    fn start(text: &'a [u8]) -> Self {
        Pending {
            text,
            spelling: Spelling::of_text(text, Expected::Anything),
            position: None,
            key: None,
        }
    }

    #[inline(always)]
    fn fetch_index(&self, set: Indexed) {
        let Some(name) = &self.spelling else { return };
        // The namespaces of a cascade share their cache lines.
        set.index.prefetch(full_hash(name.namespace.max(Namespace::User), name.hash));
    }

    #[inline(always)]
    fn read_index(&mut self, set: Indexed) {
        self.position = self
            .spelling
            .map(|name| name.position(set.index, name.first_of(set.keys.namespaces())))
            .filter(|&position| position < set.keys.len());
    }

    #[inline(always)]
    fn fetch_pointer(&self, set: Indexed) {
        self.position.inspect(|&position| set.keys.prefetch(position));
    }

    #[inline(always)]
    fn read_pointer(&mut self, set: Indexed<'a>) {
        self.key = self.position.and_then(|position| set.keys.get(position));
    }

    #[inline(always)]
    fn fetch_key(&self) {
        self.key.inspect(|key| key.prefetch_name(self.text.len()));
    }

    #[inline(always)]
    fn finish(&self, set: Indexed<'a>) -> Result<Option<&'a OwnedKey>> {
        let is_answered = match (self.spelling, self.key) {
            (None, _) => true,
            (Some(name), Some(key)) => name.is_answered_by(key),
            (Some(name), None) => name.is_absent(set.keys.namespaces()),
        };
        if is_answered {
            return Ok(self.key);
        }
        set.keys.peek(Method::Index(set.index), self.text, set.access)
    }
}

impl SetState {
    /// Answers each name of `batch` as a lookup without options would, but creates no default and
    /// writes nothing. Fails only if memory is short.
    #[inline]
    pub fn find_many<'a>(&'a self, batch: &mut impl Batch<'a>, access: &'a Access) -> Result<()> {
        let (count, method) = (batch.count(), self.method_for_reading());
        let Some(keys) = self.keys().filter(|keys| !keys.is_empty()) else {
            (0..count).for_each(|number| batch.answer(number, None));
            return Ok(());
        };
        match method {
            Method::Index(index) if count > 1 && keys.len() >= MIN_KEYS_TO_PREFETCH => {
                find_in_groups(Indexed { keys, index, access }, batch)
            }
            _ => (0..count).try_for_each(|number| {
                let key = find_one(keys, method, batch.text(number), access)?;
                batch.answer(number, key);
                Ok(())
            }),
        }
    }

    /// [`SetState::find_many`] for one name, which may be any bytes.
    #[inline(always)]
    pub fn find<'a>(&'a self, text: &'a [u8], access: &'a Access) -> Result<Option<&'a OwnedKey>> {
        let Some(keys) = self.keys().filter(|keys| !keys.is_empty()) else { return Ok(None) };
        find_one(keys, self.method_for_reading(), text, access)
    }
}

#[inline(always)]
fn find_one<'a>(
    keys: &'a Keys,
    method: Method<'a>,
    text: &'a [u8],
    access: &'a Access,
) -> Result<Option<&'a OwnedKey>> {
    let Method::Index(index) = method else { return keys.peek(method, text, access) };
    let (set, mut lookup) = (Indexed { keys, index, access }, Pending::start(text));
    lookup.read_index(set);
    lookup.read_pointer(set);
    lookup.finish(set)
}

#[inline(always)]
fn find_in_groups<'a>(set: Indexed<'a>, batch: &mut impl Batch<'a>) -> Result<()> {
    let count = batch.count();
    let mut ring = [Pending::default(); RING];
    for turn in 0..count.div_ceil(GROUP) + 4 {
        // The numbers of the names that take this step now.
        let at_step = |step: usize| match turn.checked_sub(step) {
            Some(group) => group * GROUP..count.min((group + 1) * GROUP),
            None => 0..0,
        };
        for number in at_step(4) {
            batch.answer(number, ring[number % RING].finish(set)?);
        }
        for number in at_step(3) {
            ring[number % RING].read_pointer(set);
            ring[number % RING].fetch_key();
        }
        for number in at_step(2) {
            ring[number % RING].read_index(set);
            ring[number % RING].fetch_pointer(set);
        }
        // A text's length is not known before it is read, so the last ones serve as a guess.
        let mut long = false;
        for number in at_step(1) {
            let text = batch.text(number);
            long |= text.len() > LINE;
            ring[number % RING] = Pending::start(text);
        }
        for number in at_step(1) {
            ring[number % RING].fetch_index(set);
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

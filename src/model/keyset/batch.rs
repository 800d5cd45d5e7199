//! Looking up many names at once, with their cache misses overlapped.
//!
//! A lookup in a large set waits for memory four times in a row: for the text, the index, the
//! pointer to the Key, and the Key. Here the names go through these steps in small groups, and each
//! step prefetches for the next, which comes when the other groups have had their turn.
//!
//! A prefetch that misses the TLB holds up the processor until the page has been found. Only
//! prefetches that stand close together wait at the same time, so each step is a short loop.

use super::finder::Finder;
use super::storage::{Hit, Location};
use super::{SetState, Spelling};
use crate::base::prefetch::{LINE, prefetch};
use crate::model::Result;
use crate::model::access::Access;
use crate::model::key::OwnedKey;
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
    fn answer(&mut self, number: usize, key: Option<&OwnedKey>);
}

/// How many names take a step together. Their Keys have up to 24 cache lines, and processors drop
/// prefetches when about that many are under way.
const GROUP: usize = 8;

/// Room for the four groups that have been hashed and not answered.
const RING: usize = 4 * GROUP;

/// A set with fewer Keys stays in the cache, where prefetching only takes time.
const MIN_KEYS_TO_PREFETCH: usize = 2048;

/// A lookup under way.
#[derive(Clone, Copy, Default)]
struct Pending<'a> {
    text: &'a [u8],
    /// `None` if the text is plainly no canonical name.
    name: Option<Spelling<'a>>,
    /// What the index proposes.
    position: Option<usize>,
    /// The Key there.
    key: Option<&'a OwnedKey>,
}

impl SetState {
    /// Answers each name of `batch` as a lookup without options would, but creates no default and
    /// writes nothing. Fails only if memory is short.
    #[inline]
    pub fn find_many<'a>(&'a self, batch: &mut impl Batch<'a>, access: &'a Access) -> Result<()> {
        match self.finder_for_reading() {
            Some(finder @ Finder::Index(_, index))
                if batch.count() > 1 && self.len() >= MIN_KEYS_TO_PREFETCH =>
            {
                find_in_groups(finder, index, batch, access)
            }
            _ => (0..batch.count()).try_for_each(|number| {
                batch.answer(number, self.find(batch.text(number), access)?);
                Ok(())
            }),
        }
    }

    /// [`SetState::find_many`] for one name, which may be any bytes.
    #[inline(always)]
    pub fn find<'a>(&'a self, text: &'a [u8], access: &'a Access) -> Result<Option<&'a OwnedKey>> {
        let Some(finder) = self.finder_for_reading() else { return Ok(None) };
        let verdict = match Spelling::of_text(text, None) {
            Some(name) => finder.probe(name, access),
            None => None,
        };
        finder.peek(verdict, text, access)
    }
}

#[inline(always)]
fn find_in_groups<'a>(
    finder: Finder<'a>,
    index: &Index,
    batch: &mut impl Batch<'a>,
    access: &'a Access,
) -> Result<()> {
    let count = batch.count();
    let mut ring = [Pending::default(); RING];
    for turn in 0..count.div_ceil(GROUP) + 4 {
        // The numbers of the names that take this step now.
        let at_step = |step: usize| match turn.checked_sub(step) {
            Some(group) => group * GROUP..count.min((group + 1) * GROUP),
            None => 0..0,
        };
        for number in at_step(4) {
            let Pending { text, name, position, key } = ring[number % RING];
            let proposal: Option<Hit> = position.map(Location::Position).zip(key);
            let verdict = match name {
                Some(name) => finder.judge(name, proposal, access),
                None => None,
            };
            batch.answer(number, finder.peek(verdict, text, access)?);
        }
        for number in at_step(3) {
            let lookup = &mut ring[number % RING];
            lookup.key = lookup.position.and_then(|position| finder.keys().get(position));
            lookup.key.inspect(|key| key.prefetch_name(lookup.text.len()));
        }
        for number in at_step(2) {
            let lookup = &mut ring[number % RING];
            lookup.position = lookup
                .name
                .map(|name| finder.position(index, name))
                .filter(|&at| at < finder.keys().len());
            lookup.position.inspect(|&position| finder.keys().prefetch(position));
        }
        // A text's length is not known before it is read, so the last ones serve as a guess.
        let mut long = false;
        for number in at_step(1) {
            let text = batch.text(number);
            long |= text.len() > LINE;
            ring[number % RING] =
                Pending { text, name: Spelling::of_text(text, None), ..Pending::default() };
        }
        for number in at_step(1) {
            // The namespaces of a cascade share their cache lines.
            ring[number % RING].name.inspect(|name| index.prefetch(name.first_hash()));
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

//! Records in the order of their names.
//!
//! Names share long prefixes and lie all over the batch, so comparing two costs cache misses. They
//! are sorted by eight bytes at a time instead, taken from where they begin to differ.

use super::sort::{Entry, Order, key, offset, prefetch_ahead, sort_by_comparing, sort_by_keys};
use crate::base::scan;
use crate::image::format::record;
use crate::model::name::{Name, unescaped_path};
use core::cmp::Ordering;

/// Up to this many names are compared.
const FEW: usize = 4;

/// Names that are still together after this many rounds are compared, which bounds the stack.
const MAX_ROUNDS: usize = 32;

pub struct ByName;

/// The name of a record that the builder wrote.
#[inline(always)]
pub fn name(record: &[u8]) -> Name<'_> {
    record::name(record).expect("an item is a whole record")
}

impl Order for ByName {
    #[inline(always)]
    fn size(item: &[u8]) -> Option<usize> {
        record::size(item)
    }

    #[inline(always)]
    fn rank(item: &[u8]) -> u64 {
        name(item).namespace.number().into()
    }

    #[inline(always)]
    fn compare(a: &[u8], b: &[u8]) -> Ordering {
        name(a).compare_from(name(b), 0).order.cmp(&0)
    }

    fn sort_ties(items: &[u8], entries: &mut [Entry]) {
        let item = |entry| &items[offset(entry)..];
        if !entries.is_sorted_by(|a, b| Self::compare(item(a), item(b)).is_lt()) {
            sort_from(items, entries, 0, MAX_ROUNDS);
        }
    }
}

/// Sorts names whose unescaped paths agree in their first `depth` bytes.
fn sort_from(items: &[u8], entries: &mut [Entry], depth: usize, rounds: usize) {
    if entries.len() <= FEW || rounds == 0 {
        return sort_by_comparing::<ByName>(items, entries);
    }
    let name = |entry: &Entry| name(&items[offset(entry)..]);
    let first = name(&entries[0]);
    let mut common = first.path.len();
    for (at, other) in entries.iter().map(name).enumerate() {
        prefetch_ahead(items, &entries[at..]);
        if common <= depth || !other.plain || other.path.len() <= depth {
            common = depth;
            break;
        }
        common = scan::common_prefix(&first.path[..common], other.path, depth);
    }
    for at in 0..entries.len() {
        prefetch_ahead(items, &entries[at..]);
        entries[at][0] = word(name(&entries[at]), common).to_ne_bytes();
    }
    sort_by_keys(entries, |ties| {
        let have_ended = key(&ties[0]) == 0;
        sort_from(items, ties, common + 8, if have_ended { 0 } else { rounds - 1 });
    });
}

/// The eight bytes of the unescaped path from `depth` on, as a number, with zeros past its end.
#[inline(always)]
fn word(name: Name, depth: usize) -> u64 {
    const LOW_BITS: u64 = u64::from_ne_bytes([0x7f; 8]);
    if !name.plain {
        return escaped_word(name, depth);
    }
    let rest = name.path.get(depth..).unwrap_or_default();
    let word = match (rest.first_chunk(), name.path.last_chunk()) {
        (Some(bytes), _) => u64::from_be_bytes(*bytes),
        (None, Some(last)) => u64::from_be_bytes(*last).unbounded_shl(64 - 8 * rest.len() as u32),
        (None, None) => padded(rest.iter().copied()),
    };
    // A slash becomes 0. The top bit of each byte of `others` says that it is no slash.
    let differences = word ^ u64::from_ne_bytes([b'/'; 8]);
    let others = (((differences & LOW_BITS) + LOW_BITS) | differences) & !LOW_BITS;
    word & ((others >> 7) * 0xff)
}

#[cold]
fn escaped_word(name: Name, depth: usize) -> u64 {
    padded(unescaped_path(name.path).skip(depth))
}

fn padded(bytes: impl Iterator<Item = u8>) -> u64 {
    bytes.chain([0; 8]).take(8).fold(0, |word, byte| word << 8 | u64::from(byte))
}

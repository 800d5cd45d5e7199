//! Names: plain text that a separator divides into parts.

use super::{Error, Result, parse};
use crate::text::{Limit, MAX_NAME, MAX_PARTS};
use std::cmp::Ordering;

/// Refuses a name from the program that no layer could give.
pub fn check(name: &[u8], separator: u8) -> Result<()> {
    if name.len() > MAX_NAME {
        Err(Error::Limit(Limit::Name))
    } else if name.split(|&byte| byte == separator).count() > MAX_PARTS {
        Err(Error::Limit(Limit::Parts))
    } else {
        Ok(())
    }
}

/// The position of the element that `part` names, as `#10` does.
#[inline]
pub fn position(part: &[u8]) -> Option<u64> {
    let (b"#0" | [b'#', b'1'..=b'9', ..]) = part else { return None };
    parse::digits(&part[1..], 10).filter(|&position| i64::try_from(position).is_ok())
}

/// Whether `part` names an element of a list.
#[inline]
pub fn is_element(part: &[u8]) -> bool {
    position(part).is_some()
}

/// The order of siblings: the elements by their positions, then the others by their bytes.
pub fn compare(a: &[u8], b: &[u8]) -> Ordering {
    rank(a).cmp(&rank(b)).then_with(|| a.cmp(b))
}

/// A number that orders parts as [`compare`] does, unless it is the same for both.
#[inline]
pub fn rank(part: &[u8]) -> u64 {
    let padded = || std::array::from_fn(|at| part.get(at).copied().unwrap_or(0));
    let start = part.first_chunk().copied().unwrap_or_else(padded);
    position(part).unwrap_or(1 << 63 | u64::from_be_bytes(start) >> 1)
}

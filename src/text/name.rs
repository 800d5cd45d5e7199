//! Names: plain text that a separator divides into parts. A part such as `#10` names an element.

use super::{Limit, MAX_NAME, MAX_PARTS};
use std::cmp::Ordering;

/// Refuses a name that no tree could hold.
pub fn check(name: &[u8], separator: u8) -> Result<(), Limit> {
    if name.len() > MAX_NAME {
        Err(Limit::Name)
    } else if name.len() >= MAX_PARTS && parts(name, separator).count() > MAX_PARTS {
        Err(Limit::Parts)
    } else {
        Ok(())
    }
}

/// The parts of `name`. There is at least one, and any may be empty.
#[inline]
pub fn parts(name: &[u8], separator: u8) -> impl DoubleEndedIterator<Item = &[u8]> + Clone {
    name.split(move |&byte| byte == separator)
}

/// The names from the first part of `name` to the whole: `a`, `a.b` and `a.b.c`.
pub fn prefixes(name: &[u8], separator: u8) -> impl Iterator<Item = &[u8]> {
    memchr::memchr_iter(separator, name).chain([name.len()]).map(|end| &name[..end])
}

/// The position of the element that `part` names.
#[inline]
pub fn position(part: &[u8]) -> Option<u64> {
    decimal(part.strip_prefix(b"#")?)
}

/// A number with no sign or leading zero, up to `i64::MAX`.
#[inline(never)]
fn decimal(digits: &[u8]) -> Option<u64> {
    let (b"0" | [b'1'..=b'9', ..]) = digits else { return None };
    let append = |number: i64, &byte: &u8| {
        number.checked_mul(10)?.checked_add(char::from(byte).to_digit(10)?.into())
    };
    digits.iter().try_fold(0, append).map(i64::cast_unsigned)
}

/// Whether `part` names an element of a list.
#[inline]
pub fn is_element(part: &[u8]) -> bool {
    position(part).is_some()
}

/// The name of the element at `position`.
pub fn element(mut position: u32, buffer: &mut [u8; 11]) -> &[u8] {
    let end = 1 + position.checked_ilog10().unwrap_or(0) as usize;
    for digit in buffer[1..=end].iter_mut().rev() {
        (*digit, position) = (b'0' + (position % 10) as u8, position / 10);
    }
    buffer[0] = b'#';
    &buffer[..=end]
}

/// The order of siblings: the elements by their positions, then the others by their bytes.
pub fn compare(a: &[u8], b: &[u8]) -> Ordering {
    position(a).unwrap_or(u64::MAX).cmp(&position(b).unwrap_or(u64::MAX)).then_with(|| a.cmp(b))
}

/// A number that orders parts as [`compare`] does, unless it is the same for both. All that are no
/// elements start with the same `shared` bytes.
#[inline]
pub fn rank(part: &[u8], shared: usize) -> u32 {
    if let Some(position) = position(part) {
        return position.min(i32::MAX as u64) as u32;
    }
    let start = std::array::from_fn(|at| part.get(shared + at).copied().unwrap_or(0));
    1 << 31 | u32::from_be_bytes(start) >> 1
}

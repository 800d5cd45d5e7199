//! Bringing a path into canonical form, and editing one that is.

use super::segment::{Segments, array_padding, escape};
use crate::base::memory::{OutOfMemory, try_from_fn, try_with_capacity};

/// Whether canonicalisation would leave `path` as it is.
pub fn is_canonical(path: &[u8]) -> bool {
    Segments::of(path)
        .all(|segment| !matches!(segment, b"" | b"." | b"..") && array_padding(segment) == 0)
}

/// The segments that survive canonicalisation, last first. Going backwards, a `..` is met before
/// the segment that it cancels, so nothing is written and taken back.
#[derive(Clone)]
pub(super) struct Survivors<'a> {
    segments: Segments<'a>,
    /// How many `..` have yet to cancel a segment.
    pending: usize,
}

impl<'a> Survivors<'a> {
    pub fn of(path: &'a [u8]) -> Self {
        Survivors { segments: Segments::of(path), pending: 0 }
    }
}

impl<'a> Iterator for Survivors<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        loop {
            match self.segments.next_back()? {
                b"" | b"." => {}
                b".." => self.pending += 1,
                _ if self.pending > 0 => self.pending -= 1,
                segment => return Some(segment),
            }
        }
    }
}

/// The canonical path `base`, continued with the segments of `relative`.
pub fn resolve(base: &[u8], relative: &[u8]) -> Result<Vec<u8>, OutOfMemory> {
    let survivors = Survivors::of(relative);
    let mut counted = survivors.clone();
    let added: usize = counted.by_ref().map(|kept| 1 + kept.len() + array_padding(kept)).sum();
    let mut base = Segments::of(base);
    base.by_ref().rev().take(counted.pending).for_each(drop);
    let base = base.rest();

    let mut end = (base.len() + added).saturating_sub(usize::from(base.is_empty()));
    let mut path = try_from_fn(end, |_| b'/')?;
    path[..base.len()].copy_from_slice(base);
    for segment in survivors {
        let padding = array_padding(segment);
        let start = end - segment.len() - padding;
        path[start] = segment[0];
        path[start + 1..][..padding].fill(b'_');
        path[start + 1 + padding..end].copy_from_slice(&segment[1..]);
        end = start.saturating_sub(1);
    }
    Ok(path)
}

/// The canonical path `base` with the unescaped `part` as one more part.
pub fn with_part(base: &[u8], part: &[u8]) -> Result<Vec<u8>, OutOfMemory> {
    let segment = escape(part);
    let mut path = try_with_capacity(base.len() + 1 + segment.clone().count())?;
    path.extend_from_slice(base);
    path.extend((!base.is_empty()).then_some(b'/'));
    segment.for_each(|byte| path.push(byte));
    Ok(path)
}

/// Divides a canonical path into that of its parent and its last segment. `None` for a root.
pub fn split_last(path: &[u8]) -> Option<(&[u8], &[u8])> {
    let mut segments = Segments::of(path);
    let last = segments.next_back()?;
    Some((segments.rest(), last))
}

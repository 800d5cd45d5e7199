//! Bringing a path into canonical form, and editing one that is.

use super::is_ordinary;
use super::segment::{Segments, array_padding, escape};
use crate::base::memory::{OutOfMemory, fill, try_from_fn, try_with_capacity};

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

    /// The length of the canonical path that they make, and how many `..` reach beyond its start.
    pub fn measure(mut self) -> (usize, usize) {
        let sizes = self.by_ref().map(|segment| segment.len() + array_padding(segment) + 1);
        (sizes.sum::<usize>().saturating_sub(1), self.pending)
    }

    /// Writes that path to `out`, which has its length.
    pub fn write(self, out: &mut [u8]) {
        let mut end = out.len();
        for segment in self {
            let padding = array_padding(segment);
            let start = end - segment.len() - padding;
            out[start] = segment[0];
            out[start + 1..][..padding].fill(b'_');
            out[start + 1 + padding..end].copy_from_slice(&segment[1..]);
            let Some(divider) = start.checked_sub(1) else { break };
            (out[divider], end) = (b'/', divider);
        }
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

/// A change to the end of a canonical path. Making it takes time for the part that changes alone.
pub struct Edit {
    /// How many bytes of the path stay. They are whole segments.
    pub kept: usize,
    /// The canonical path that then follows.
    pub added: Vec<u8>,
}

impl Edit {
    /// Continues `base` with the segments of `relative`, whose `..` remove parts.
    pub fn relative(base: &[u8], relative: &[u8]) -> Result<Edit, OutOfMemory> {
        if is_ordinary(relative) {
            let mut added = try_with_capacity(relative.len())?;
            added.extend_from_slice(relative);
            return Ok(Edit { kept: base.len(), added });
        }
        let survivors = Survivors::of(relative);
        let (len, removed) = survivors.clone().measure();
        let mut added = try_from_fn(len, |_| 0)?;
        survivors.write(&mut added);
        let mut base = Segments::of(base);
        base.by_ref().rev().take(removed).for_each(drop);
        Ok(Edit { kept: base.rest().len(), added })
    }

    /// Continues `base` with the unescaped `part`.
    pub fn part(base: &[u8], part: &[u8]) -> Result<Edit, OutOfMemory> {
        let mut added = try_with_capacity(escape(part).count())?;
        fill(&mut added, escape(part));
        Ok(Edit { kept: base.len(), added })
    }

    /// The pieces that follow the bytes that stay.
    pub fn tail(&self) -> [&[u8]; 2] {
        [divider(self.kept, &self.added), &self.added]
    }
}

/// What stands between a path of `len` bytes and one that continues it.
pub fn divider(len: usize, rest: &[u8]) -> &'static [u8] {
    if len == 0 || rest.is_empty() { b"" } else { b"/" }
}

/// The canonical path of the parent. `None` for a root.
pub fn parent(path: &[u8]) -> Option<&[u8]> {
    let mut segments = Segments::of(path);
    segments.next_back().map(|_| segments.rest())
}

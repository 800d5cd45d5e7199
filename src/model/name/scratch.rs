//! Reading a name in any spelling without allocating.

use super::segment::{array_padding, escapes_are_valid};
use super::{Name, Namespace, canonical, is_ordinary};
use crate::model::{Error, Result};

/// The longest canonical path that is made on the stack. The header promises this much.
const ROOM: usize = 1024;

/// Room for the canonical form of a name.
pub struct Scratch {
    stack: Option<[u8; ROOM]>,
    heap: Vec<u8>,
}

impl Scratch {
    pub(crate) fn new() -> Self {
        Scratch { stack: None, heap: Vec::new() }
    }

    /// As [`Name::parse`].
    pub fn parse<'a>(&'a mut self, text: &'a [u8]) -> Result<Name<'a>> {
        let (namespace, path) = Namespace::split(text).ok_or(Error::Invalid)?;
        self.parse_path(namespace, path)
    }

    /// As [`Name::parse_path`].
    pub fn parse_path<'a>(&'a mut self, namespace: Namespace, path: &'a [u8]) -> Result<Name<'a>> {
        let needs_room =
            !is_ordinary(path) && escapes_are_valid(path) && !canonical::is_canonical(path);
        match needs_room.then(|| resolve(path, self.stack.insert([0; ROOM]))).flatten() {
            Some(path) => Name::from_canonical(namespace, path),
            None => Name::parse_path(namespace, path, &mut self.heap),
        }
    }
}

/// Writes the canonical form of `path` at the end of `room`, last segment first, if it fits.
fn resolve<'a>(path: &[u8], room: &'a mut [u8]) -> Option<&'a [u8]> {
    let mut start = room.len();
    for segment in canonical::Survivors::of(path) {
        let (first, rest) = segment.split_first()?;
        let (end, padding) = (start, array_padding(segment));
        start = end.checked_sub(2 + padding + rest.len())?;
        room[start..start + 2].copy_from_slice(&[b'/', *first]);
        room[start + 2..][..padding].fill(b'_');
        room[end - rest.len()..end].copy_from_slice(rest);
    }
    Some(room.get(start + 1..).unwrap_or_default())
}

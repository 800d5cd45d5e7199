//! Reading a name in any spelling without allocating.

use crate::image::{Error, Result};
use crate::model::name::segment::{Segments, array_padding, escapes_are_valid};
use crate::model::name::{Name, Namespace, canonical, is_ordinary};

/// The longest canonical path that is made on the stack. The header promises this much.
const ROOM: usize = 1024;

/// Room for the canonical form of a name.
pub struct Scratch {
    stack: [u8; ROOM],
    heap: Vec<u8>,
}

impl Scratch {
    pub fn new() -> Self {
        Scratch { stack: [0; ROOM], heap: Vec::new() }
    }

    /// As [`Name::parse`].
    pub fn parse<'a>(&'a mut self, text: &'a [u8]) -> Result<Name<'a>> {
        let (namespace, path) = Namespace::split(text).ok_or(Error::InvalidName)?;
        self.parse_path(namespace, path)
    }

    /// As [`Name::parse_path`].
    pub fn parse_path<'a>(&'a mut self, namespace: Namespace, path: &'a [u8]) -> Result<Name<'a>> {
        let needs_room =
            !is_ordinary(path) && escapes_are_valid(path) && !canonical::is_canonical(path);
        Ok(match needs_room.then(|| resolve(path, &mut self.stack)).flatten() {
            Some(path) => Name::from_canonical(namespace, path)?,
            None => Name::parse_path(namespace, path, &mut self.heap)?,
        })
    }
}

/// Writes the canonical form of `path` at the end of `room`, last segment first, if it fits.
fn resolve<'a>(path: &[u8], room: &'a mut [u8]) -> Option<&'a [u8]> {
    let (mut start, mut cancelled) = (room.len(), 0);
    for segment in Segments::of(path).rev() {
        match segment {
            [] | b"." => {}
            b".." => cancelled += 1,
            _ if cancelled > 0 => cancelled -= 1,
            [first, rest @ ..] => {
                let (end, padding) = (start, array_padding(segment));
                start = end.checked_sub(2 + padding + rest.len())?;
                room[start..start + 2].copy_from_slice(&[b'/', *first]);
                room[start + 2..][..padding].fill(b'_');
                room[end - rest.len()..end].copy_from_slice(rest);
            }
        }
    }
    Some(room.get(start + 1..).unwrap_or_default())
}

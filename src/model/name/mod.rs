//! Key names: their grammar, canonical form, hash and order.
//!
//! A name is a namespace and a *path*, the text after the first slash: `user:/a/b` has the path
//! `a/b`. Most paths are *plain*, with no escape and no empty part, and are hashed and compared as
//! they stand. The others take slower routes to the same answers.

pub mod canonical;
mod namespace;
mod relation;
mod scratch;
pub mod segment;

pub use namespace::{MAX_PREFIX, Namespace, Namespaces};
pub use relation::Depth;
pub use scratch::Scratch;

use super::{Error, Result};
use crate::base::{hash, scan};
use segment::{Segments, escapes_are_valid, needless_escapes, unescape};

/// The size of the longest canonical name, with its NUL.
pub const MAX_NAME_SIZE: usize = 1 << 24;

/// A canonical name, borrowed.
#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    /// The path, in any canonical spelling.
    pub path: &'a [u8],
    /// The hash of the path, the same for all its spellings.
    pub hash: u64,
    /// The namespace.
    pub namespace: Namespace,
    /// The path has no backslash and no segment `%`.
    pub plain: bool,
}

/// Whether `path` is surely valid, canonical and hashed as it is spelt.
#[inline(always)]
pub fn is_ordinary(path: &[u8]) -> bool {
    plain_if_ordinary(path).is_some()
}

/// The part of [`is_ordinary`] that most paths pass, and that makes no call.
#[inline(always)]
pub fn is_clearly_ordinary(path: &[u8], scans: impl scan::Inlined) -> bool {
    path.last() > Some(&b'/') && scans.surely_has_no_marker(path)
}

#[inline(always)]
fn ends_badly(path: &[u8]) -> bool {
    matches!(path.last(), Some(b'/' | b'.'))
}

/// Whether `path` is plain, if it [`is_ordinary`]. All that could make it unusual is a backslash that
/// escapes no slash, a segment that is empty or ends in a dot, or one that starts with `#` or `%`.
#[inline(always)]
fn plain_if_ordinary(path: &[u8]) -> Option<bool> {
    #[inline(never)]
    fn with_markers(path: &[u8]) -> Option<bool> {
        let mut plain = true;
        let is_ordinary = scan::all_markers(path, |at| {
            let rest = path.get(at..).unwrap_or_default();
            let escapes_a_slash = rest.starts_with(b"\\/");
            plain &= !escapes_a_slash;
            escapes_a_slash || is_harmless(rest)
        });
        is_ordinary.then_some(plain)
    }
    if ends_badly(path) {
        return None;
    }
    if scan::has_marker(path) { with_markers(path) } else { Some(true) }
}

/// Whether the marker that `rest` starts with shows no escape and no special segment.
fn is_harmless(rest: &[u8]) -> bool {
    !matches!(
        rest,
        [b'\\' | b'/', ..] | [b'%'] | [b'%', b'/', ..] | [b'#', b'1'..=b'9', b'0'..=b'9', ..]
    )
}

/// The hash by which a set knows the name with this namespace and path hash. A cascading lookup
/// thus hashes its path once for all namespaces. They differ in the lowest three bits alone, and the
/// OPMPHM and CEFS keep such hashes in the same cache lines.
#[inline(always)]
pub fn full_hash(namespace: Namespace, path_hash: u64) -> u64 {
    path_hash ^ (namespace as u64 - 1)
}

/// The parts of a canonical path, with a 0 between them.
pub fn unescaped_path(path: &[u8]) -> impl Iterator<Item = u8> + Clone {
    Segments::of(path).flat_map(|segment| [0].into_iter().chain(unescape(segment))).skip(1)
}

/// The length of [`unescaped_path`].
fn unescaped_len(path: &[u8]) -> usize {
    // Each escape is two bytes for one, and a segment `%` is one for none.
    let (mut len, mut at, mut starts_segment) = (0, 0, true);
    while let Some(&byte) = path.get(at) {
        at += 1 + usize::from(byte == b'\\');
        let is_empty = starts_segment && byte == b'%' && matches!(path.get(at), None | Some(b'/'));
        len += usize::from(!is_empty);
        starts_segment = byte == b'/';
    }
    len
}

/// Hashes the spelling of a canonical path that has no needless escape, and `%` as the root.
fn hash_escaped(path: &[u8]) -> u64 {
    if path == b"%" {
        return hash::hash(b"");
    }
    let mut next_start = 0;
    let mut needless = Segments::of(path)
        .flat_map(|segment| {
            let start = next_start;
            next_start += segment.len() + 1;
            needless_escapes(segment).map(move |at| start + at)
        })
        .peekable();
    if needless.peek().is_none() {
        return hash::hash(path);
    }
    let mut from = 0;
    let ends = needless.chain([path.len()]);
    let pieces = ends.map(|end| &path[core::mem::replace(&mut from, end + 1)..end]);
    hash::hash_stream(pieces.flatten().copied())
}

impl<'a> Name<'a> {
    /// The name with a `path` that is known to be canonical and plain.
    pub fn of_plain(namespace: Namespace, path: &'a [u8]) -> Self {
        Name { path, hash: hash::hash_out_of_line(path), namespace, plain: true }
    }

    /// [`Name::of_plain`] at compile time, for a path of up to 16 bytes.
    pub const fn literal(namespace: Namespace, path: &'a [u8]) -> Self {
        Name { path, hash: hash::const_hash(path), namespace, plain: true }
    }

    /// The name `/`.
    pub const ROOT: Name<'static> = Name::literal(Namespace::Cascading, b"");

    /// Reads a complete name. If `text` is not canonical, the name borrows from `scratch`.
    #[inline(always)]
    pub fn parse(text: &'a [u8], scratch: &'a mut Vec<u8>) -> Result<Self> {
        let (namespace, path) = Namespace::split(text).ok_or(Error::Invalid)?;
        Name::parse_path(namespace, path, scratch)
    }

    /// [`Name::parse`] for most names, with no call. `None` for the others.
    #[inline(always)]
    pub fn parse_if_clear(text: &'a [u8], scans: impl scan::Inlined) -> Option<Self> {
        let (namespace, path) = Namespace::split(text)?;
        if path.len() > scan::LONGEST_INLINED {
            return None;
        }
        let hash = scan::by_length(
            path.len(),
            #[inline(always)]
            || {
                let hash = hash::hash(path);
                is_clearly_ordinary(path, scans).then_some(hash)
            },
        )?;
        Some(Name { path, hash, namespace, plain: true })
    }

    /// As [`Name::parse`], for the text after the namespace's prefix.
    #[inline(always)]
    pub fn parse_path(
        namespace: Namespace,
        path: &'a [u8],
        scratch: &'a mut Vec<u8>,
    ) -> Result<Self> {
        // Field by field, so that an ordinary name stays in registers.
        let (path, hash, plain) = if let Some(plain) = plain_if_ordinary(path) {
            (path, hash::hash(path), plain)
        } else {
            let name = Name::parse_unusual(namespace, path, scratch)?;
            (name.path, name.hash, name.plain)
        };
        Name { path, hash, namespace, plain }.within_limit()
    }

    #[inline(never)]
    fn parse_unusual(
        namespace: Namespace,
        path: &'a [u8],
        scratch: &'a mut Vec<u8>,
    ) -> Result<Self> {
        if !escapes_are_valid(path) {
            return Err(Error::Invalid);
        }
        if canonical::is_canonical(path) {
            return Name::from_canonical(namespace, path);
        }
        *scratch = canonical::resolve(b"", path)?;
        Name::from_canonical(namespace, scratch)
    }

    /// The name with a `path` that is known to be canonical.
    pub fn from_canonical(namespace: Namespace, path: &'a [u8]) -> Result<Self> {
        let (plain, hash) = match plain_if_ordinary(path) {
            Some(plain) => (plain, hash::hash(path)),
            None => {
                let has_empty_part = path.split(|&byte| byte == b'/').any(|part| part == b"%");
                (!has_empty_part && !path.contains(&b'\\'), hash_escaped(path))
            }
        };
        Name { path, hash, namespace, plain }.within_limit()
    }

    /// The name, unless it is too long.
    #[inline(always)]
    pub fn within_limit(self) -> Result<Self> {
        let fits = self.path.len() < MAX_NAME_SIZE - MAX_PREFIX || self.size() <= MAX_NAME_SIZE;
        if fits { Ok(self) } else { Err(Error::TooLarge) }
    }

    /// The same path in another namespace.
    #[inline(always)]
    pub fn in_namespace(self, namespace: Namespace) -> Self {
        Name { namespace, ..self }
    }

    /// See [`full_hash`].
    #[inline(always)]
    pub fn full_hash(self) -> u64 {
        full_hash(self.namespace, self.hash)
    }

    /// The size of the canonical text, with its NUL.
    #[inline(always)]
    pub fn size(self) -> usize {
        self.namespace.prefix().len() + self.path.len() + 1
    }

    /// The size of the unescaped form.
    pub fn unescaped_size(self) -> usize {
        3 + if self.plain { self.path.len() } else { unescaped_len(self.path) }
    }

    /// Writes the unescaped form, which is the namespace's number and then the parts, each followed
    /// by a 0. `out` has the size for it.
    pub fn write_unescaped(self, out: &mut [u8]) {
        let [namespace, first_nul, parts @ .., last_nul] = out else { return };
        (*namespace, *first_nul, *last_nul) = (self.namespace as u8, 0, 0);
        if self.plain {
            let bytes = self.path.iter().map(|&byte| if byte == b'/' { 0 } else { byte });
            parts.iter_mut().zip(bytes).for_each(|(place, byte)| *place = byte);
        } else {
            parts.iter_mut().zip(unescaped_path(self.path)).for_each(|(place, byte)| *place = byte);
        }
    }

    /// The segment that spells the last part; empty for a root.
    pub fn last_segment(self) -> &'a [u8] {
        Segments::of(self.path).next_back().unwrap_or_default()
    }
}

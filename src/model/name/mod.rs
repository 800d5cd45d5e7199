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
pub use relation::differing;
pub use scratch::{Scratch, StackScratch};

use super::{Error, Result};
use crate::base::hash;
use crate::base::scan::{self, Excerpt};
use canonical::Survivors;
use segment::{Segments, escapes_are_valid, needless_escapes, unescape};

/// The size of the longest canonical name, with its NUL.
pub const MAX_NAME_SIZE: usize = 1 << 24;

/// A canonical name, borrowed.
#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    /// The path, in any canonical spelling.
    pub path: &'a [u8],
    /// The namespace.
    pub namespace: Namespace,
    /// The path is known to have no backslash and no segment `%`.
    pub plain: bool,
}

/// A name with the hash of its path, which is what a set is asked for.
#[derive(Clone, Copy, Debug)]
pub struct HashedName<'a> {
    pub name: Name<'a>,
    /// [`Name::hash`].
    pub hash: u64,
}

impl<'a> HashedName<'a> {
    /// The name with a plain, canonical `path` of up to 32 bytes, at compile time.
    pub const fn constant(namespace: Namespace, path: &'a [u8]) -> Self {
        HashedName {
            name: Name::plain(namespace, path),
            hash: hash::const_hash(path) | NAMESPACE_BITS,
        }
    }

    /// The same in `meta:/`.
    pub const fn meta(path: &'a [u8]) -> Self {
        HashedName::constant(Namespace::Meta, path)
    }

    /// The same path in another namespace.
    #[inline(always)]
    pub fn in_namespace(self, namespace: Namespace) -> Self {
        HashedName { name: self.name.in_namespace(namespace), ..self }
    }
}

/// Whether `path` is surely valid, canonical and hashed as it is spelt.
#[inline(always)]
pub fn is_ordinary<'a>(path: impl Into<Excerpt<'a>>) -> bool {
    plain_if_ordinary(path.into()).is_some()
}

/// Whether `path` is plain, if it [`is_ordinary`]. All that could make it unusual is a backslash that
/// escapes neither a slash nor a backslash, a segment that is empty or ends in a dot, or one that starts
/// with `#` or `%`.
#[inline(always)]
fn plain_if_ordinary(path: Excerpt) -> Option<bool> {
    #[inline(never)]
    fn with_markers(path: &[u8]) -> Option<bool> {
        let mut last_escaped = None;
        let is_ordinary = scan::all_markers(path, |at| match path.get(at..).unwrap_or_default() {
            _ if last_escaped == Some(at) => true,
            [b'\\', b'\\' | b'/', ..] => {
                last_escaped = Some(at + 1);
                true
            }
            rest => is_harmless(rest),
        });
        is_ordinary.then_some(last_escaped.is_none())
    }
    if matches!(path.bytes().last(), Some(b'/' | b'.')) {
        return None;
    }
    if scan::may_have_marker(path) { with_markers(path.bytes()) } else { Some(true) }
}

/// Whether a canonical path is plain.
pub fn is_plain(path: &[u8]) -> bool {
    plain_if_ordinary(path.into()).unwrap_or_else(|| {
        !path.contains(&b'\\') && !path.split(|&byte| byte == b'/').any(|part| part == b"%")
    })
}

/// Whether the marker that `rest` starts with shows no escape and no special segment.
fn is_harmless(rest: &[u8]) -> bool {
    !matches!(
        rest,
        [b'\\' | b'/', ..] | [b'%'] | [b'%', b'/', ..] | [b'#', b'1'..=b'9', b'0'..=b'9', ..]
    )
}

/// The bits that are set in the hash of every path.
const NAMESPACE_BITS: u64 = Namespace::ALL.len() as u64 - 1;

/// The hash by which a set knows the name with this namespace and path hash. A cascading lookup
/// thus hashes its path once for all namespaces. The lowest three bits tell the namespace, and the
/// OPMPHM and CEFS keep hashes that differ in no others in the same cache lines.
#[inline(always)]
pub fn full_hash(namespace: Namespace, path_hash: u64) -> u64 {
    path_hash & !NAMESPACE_BITS | u64::from(namespace.index())
}

/// The parts of a canonical path, with a 0 between them.
pub fn unescaped_path(path: &[u8]) -> impl Iterator<Item = u8> + Clone {
    Segments::of(path).flat_map(|segment| [0].into_iter().chain(unescape(segment))).skip(1)
}

/// The length of [`unescaped_path`].
pub fn unescaped_len(path: &[u8]) -> usize {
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
#[inline(never)]
fn hash_escaped(path: &[u8]) -> u64 {
    if is_ordinary(path) {
        return hash::hash_out_of_line(path);
    }
    if path == b"%" {
        return hash::const_hash(b"");
    }
    let mut next_start = 0;
    let needless = Segments::of(path).flat_map(|segment| {
        let start = next_start;
        next_start += segment.len() + 1;
        needless_escapes(segment).map(move |at| start + at)
    });
    let mut from = 0;
    let ends = needless.chain([path.len()]);
    let pieces = ends.map(|end| &path[core::mem::replace(&mut from, end + 1)..end]);
    hash::hash_stream(pieces.flatten().copied())
}

/// The canonical form of a path that is not ordinary, and whether that is plain.
#[inline(never)]
fn canonicalise<'a>(mut path: &'a [u8], scratch: &'a mut dyn Scratch) -> Result<(&'a [u8], bool)> {
    if !escapes_are_valid(path) {
        return Err(Error::Invalid);
    }
    if !canonical::is_canonical(path) {
        let survivors = Survivors::of(path);
        let room = scratch.room(survivors.clone().measure().0)?;
        survivors.write(room);
        path = room;
    }
    Ok((path, is_plain(path)))
}

/// Fails if a path of `len` bytes makes too long a name in `namespace`.
#[inline(always)]
pub fn check_length(namespace: Namespace, len: usize) -> Result<()> {
    let fits = len < MAX_NAME_SIZE - MAX_PREFIX || len < MAX_NAME_SIZE - namespace.prefix().len();
    if fits { Ok(()) } else { Err(Error::TooLarge) }
}

impl<'a> Name<'a> {
    /// The name with a `path` that is known to be canonical and plain.
    pub const fn plain(namespace: Namespace, path: &'a [u8]) -> Self {
        Name { path, namespace, plain: true }
    }

    /// The name `/`.
    pub const ROOT: Name<'static> = Name::plain(Namespace::Cascading, b"");

    /// The name with this very `path`, if that [`is_ordinary`].
    #[inline(always)]
    pub fn if_ordinary(namespace: Namespace, path: Excerpt<'a>) -> Option<Self> {
        Some(Name { path: path.bytes(), namespace, plain: plain_if_ordinary(path)? })
    }

    /// Reads a complete name. It borrows from `text` if it can, and else from `scratch`.
    #[inline(always)]
    pub fn parse(text: &'a [u8], scratch: &'a mut dyn Scratch) -> Result<Self> {
        let (namespace, path) = Namespace::split(text).ok_or(Error::Invalid)?;
        Name::parse_excerpt(namespace, Excerpt::last(text, path.len()), scratch)
    }

    /// As [`Name::parse`], for callers that are seldom run.
    #[inline(never)]
    pub fn parse_out_of_line(text: &'a [u8], scratch: &'a mut dyn Scratch) -> Result<Self> {
        Name::parse(text, scratch)
    }

    /// As [`Name::parse`], for the text after the namespace's prefix.
    #[inline(always)]
    pub fn parse_path(
        namespace: Namespace,
        path: &'a [u8],
        scratch: &'a mut dyn Scratch,
    ) -> Result<Self> {
        Name::parse_excerpt(namespace, path.into(), scratch)
    }

    #[inline(always)]
    fn parse_excerpt(
        namespace: Namespace,
        mut path: Excerpt<'a>,
        scratch: &'a mut dyn Scratch,
    ) -> Result<Self> {
        // A root, a slash and the rest make `user://a`, which is as common as `user:/a`.
        if let slashed @ [b'/', rest @ ..] = path.bytes() {
            path = Excerpt::last(slashed, rest.len());
        }
        let (path, plain) = match plain_if_ordinary(path) {
            Some(plain) => (path.bytes(), plain),
            None => canonicalise(path.bytes(), scratch)?,
        };
        Name { path, namespace, plain }.within_limit()
    }

    /// The name with a `path` that is known to be canonical.
    pub fn from_canonical(namespace: Namespace, path: &'a [u8]) -> Result<Self> {
        Name { path, namespace, plain: is_plain(path) }.within_limit()
    }

    /// The name with `plain` set whenever it holds, which an edited one may lack.
    pub fn with_exact_flag(self) -> Self {
        Name { plain: self.plain || is_plain(self.path), ..self }
    }

    /// The hash of the path, the same for all its spellings.
    #[inline(always)]
    pub fn hash(self) -> u64 {
        NAMESPACE_BITS | if self.plain { hash::hash(self.path) } else { hash_escaped(self.path) }
    }

    /// The name with its hash.
    #[inline(always)]
    pub fn hashed(self) -> HashedName<'a> {
        HashedName { name: self, hash: self.hash() }
    }

    /// The name, unless it is too long.
    #[inline(always)]
    pub fn within_limit(self) -> Result<Self> {
        check_length(self.namespace, self.path.len()).map(|()| self)
    }

    /// The same path in another namespace.
    #[inline(always)]
    pub fn in_namespace(self, namespace: Namespace) -> Self {
        Name { namespace, ..self }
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
        (*namespace, *first_nul, *last_nul) = (self.namespace.number(), 0, 0);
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

//! The order and the hierarchy of names. Both go by parts, whatever the spelling.

use super::segment::{Segments, unescape};
use super::{Name, Namespace, unescaped_len, unescaped_path};
use crate::base::scan::{self, Baseline, Inlined, Padded};
use crate::engine::binary::Comparison;
use crate::engine::coded::{code, code_of_class};
use core::cmp::Ordering;

/// How one name lies under another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    /// They have the same parts.
    Same,
    /// It has one part more.
    Child,
    /// It has several parts more.
    Deeper,
}

/// Orders the bytes of paths without escapes as the unescaped form does: the end, then a slash,
/// then every other byte.
#[inline(always)]
fn rank_of(byte: u8) -> u8 {
    const RANKS: [u8; 256] = {
        let (mut ranks, mut byte) = ([0; 256], 1);
        while byte < ranks.len() {
            ranks[byte] = byte as u8 + (byte < b'/' as usize) as u8;
            byte += 1;
        }
        ranks[b'/' as usize] = 1;
        ranks
    };
    (&RANKS)[usize::from(byte)]
}

/// The comparison of two paths that have these bytes, which stand for themselves, after `common`.
#[inline(always)]
fn differing(common: usize, a: u8, b: u8) -> Comparison {
    let (a, b) = (rank_of(a), rank_of(b));
    Comparison { order: i32::from(a) - i32::from(b), code: code(common, a.max(b)) }
}

/// The code counts the bytes of the unescaped forms, which in a plain path are those of its spelling.
#[cold]
fn compare_escaped(a: &[u8], b: &[u8], one_is_plain: bool) -> Comparison {
    let is_special = |byte: &u8| matches!(byte, b'\\' | b'%');
    let common = scan::common_prefix(a, b, 0);
    let next = [a, b].map(|path| scan::byte_or_nul(path, common));
    // What they share is then plain too, unless it ends in the `%` of an empty part.
    let unsure = if one_is_plain { &a[common.saturating_sub(1)..common] } else { &a[..common] };
    let is_literal = !unsure.iter().any(is_special);
    if is_literal && !next.iter().any(is_special) {
        return differing(common, next[0], next[1]);
    }
    // Skip the segments that are spelt alike.
    let divider = a[..common].windows(2).rposition(|pair| pair[0] != b'\\' && pair[1] == b'/');
    let start = divider.map_or(0, |at| at + 2);
    let mut common =
        if is_literal || start == 0 { start } else { unescaped_len(&a[..start - 1]) + 1 };
    let [mut a, mut b] = [a, b].map(|path| unescaped_path(&path[start..]));
    loop {
        let (a, b) = (a.next(), b.next());
        if a != b || a.is_none() {
            // A slash within a part has no rank of its own, and shares that of the byte before it.
            let rank = a.max(b).map_or(0, |byte| byte + u8::from(byte < b'/'));
            return Comparison { order: a.cmp(&b) as i32, code: code(common, rank) };
        }
        common += 1;
    }
}

impl<'a> Name<'a> {
    /// Compares with `other`, given that they share `known` bytes.
    #[inline(always)]
    pub fn compare_from(self, other: Name, known: usize) -> Comparison {
        if self.namespace != other.namespace {
            let order = self.namespace as i32 - other.namespace as i32;
            let code = code_of_class(self.namespace.max(other.namespace) as u8);
            return Comparison { order, code };
        }
        if !(self.plain & other.plain) {
            return compare_escaped(self.path, other.path, self.plain | other.plain);
        }
        let common = scan::common_prefix(self.path, other.path, known);
        differing(
            common,
            scan::byte_or_nul(self.path, common),
            scan::byte_or_nul(other.path, common),
        )
    }

    /// [`Name::compare_from`] with this name second, and first a plain one of the same namespace
    /// whose path is `padded`. `None` if this one is not plain, or is short.
    #[inline(always)]
    pub fn compare_to_padded(self, padded: Padded, known: usize) -> Option<Comparison> {
        let path = if self.plain { self.path } else { &[] };
        let (common, a, b) = padded.difference(path, known)?;
        Some(differing(common, a as u8, b as u8))
    }

    /// The order of names in a set.
    pub fn compare(self, other: Name) -> Ordering {
        self.compare_from(other, 0).order.cmp(&0)
    }

    /// Whether both are one name.
    #[inline(always)]
    pub fn equals(self, other: Name) -> bool {
        self.equals_by(other, Baseline)
    }

    /// [`Name::equals`], with these `scans`.
    #[inline(always)]
    pub fn equals_by(self, other: Name, scans: impl Inlined) -> bool {
        self.hash == other.hash
            && self.namespace == other.namespace
            && (scans.equal(other.path, self.path)
                || compare_escaped(self.path, other.path, false).order == 0)
    }

    /// Whether the name equals the root of its namespace, as `/%` does too.
    pub fn is_root(self) -> bool {
        matches!(self.path, b"" | b"%")
    }

    /// The segments that follow the parts of `ancestor`, if the name starts with those.
    /// Namespaces play no role.
    pub fn path_below(self, ancestor: Name) -> Option<&'a [u8]> {
        if ancestor.is_root() {
            return Some(if self.is_root() { b"" } else { self.path });
        }
        if self.plain && ancestor.plain {
            let rest = self.path.strip_prefix(ancestor.path)?;
            return if rest.is_empty() { Some(rest) } else { rest.strip_prefix(b"/") };
        }
        let mut own = Segments::of(self.path);
        let mut same_part =
            |theirs| own.next().is_some_and(|own| unescape(own).eq(unescape(theirs)));
        Segments::of(ancestor.path).all(&mut same_part).then(|| own.rest())
    }

    /// Whether the name is `root` or lies below it, in the very namespace of `root`.
    pub fn is_within(self, root: Name) -> bool {
        self.namespace == root.namespace && self.path_below(root).is_some()
    }

    /// How the name lies under `ancestor`, where a cascading name stands for any namespace. The
    /// root `/` is not the same as the root of a namespace, though.
    pub fn depth_below(self, ancestor: Name) -> Option<Depth> {
        let same_namespace = self.namespace == ancestor.namespace;
        if !same_namespace && ![self.namespace, ancestor.namespace].contains(&Namespace::Cascading)
        {
            return None;
        }
        match Segments::of(self.path_below(ancestor)?).take(2).count() {
            0 => (same_namespace || !self.is_root()).then_some(Depth::Same),
            1 => Some(Depth::Child),
            _ => Some(Depth::Deeper),
        }
    }
}

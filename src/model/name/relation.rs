//! The order and the hierarchy of names. Both go by parts, whatever the spelling.

use super::segment::{Segments, unescape};
use super::{Name, Namespace, unescaped_path};
use crate::base::scan::{self, Padded};
use crate::engine::binary::Comparison;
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
fn rank_of(byte: u8) -> i32 {
    static RANKS: [u16; 256] = {
        let (mut ranks, mut byte) = ([0; 256], 1);
        while byte < ranks.len() {
            ranks[byte] = if byte == b'/' as usize { 1 } else { byte as u16 + 1 };
            byte += 1;
        }
        ranks
    };
    RANKS[usize::from(byte)].into()
}

#[inline(always)]
fn rank(path: &[u8], at: usize) -> i32 {
    rank_of(scan::byte_or_nul(path, at))
}

#[cold]
fn compare_escaped(a: &[u8], b: &[u8]) -> Ordering {
    let common = scan::common_prefix(a, b, 0);
    let is_literal = |path: &[u8]| {
        !path[common.saturating_sub(1)..].iter().take(2).any(|byte| matches!(byte, b'\\' | b'%'))
    };
    if is_literal(a) && is_literal(b) {
        return rank(a, common).cmp(&rank(b, common));
    }
    // Skip the segments that are spelt alike.
    let last_divider = a[..common].windows(2).rposition(|pair| pair[0] != b'\\' && pair[1] == b'/');
    let start = last_divider.map_or(0, |at| at + 2);
    unescaped_path(&a[start..]).cmp(unescaped_path(&b[start..]))
}

impl<'a> Name<'a> {
    /// Compares with `other`, given the `common` length that earlier comparisons have shown.
    #[inline(always)]
    pub fn compare_from(self, other: Name, known: usize) -> Comparison {
        if self.namespace != other.namespace {
            return Comparison { order: self.namespace as i32 - other.namespace as i32, common: 0 };
        }
        if !(self.plain & other.plain) {
            return Comparison { order: compare_escaped(self.path, other.path) as i32, common: 0 };
        }
        let common = scan::common_prefix(self.path, other.path, known);
        Comparison { order: rank(self.path, common) - rank(other.path, common), common }
    }

    /// [`Name::compare_from`] with this name second, and first a plain one of the same namespace
    /// whose path is `padded`. `None` if this one is not plain, or is short.
    #[inline(always)]
    pub fn compare_to_padded(self, padded: Padded, known: usize) -> Option<Comparison> {
        let path = if self.plain { self.path } else { &[] };
        let order = |first, second| rank_of(first) - rank_of(second);
        padded.difference(path, known, order).map(|(common, order)| Comparison { order, common })
    }

    /// The order of names in a set.
    pub fn compare(self, other: Name) -> Ordering {
        self.compare_from(other, 0).order.cmp(&0)
    }

    /// Whether both are one name.
    #[inline(always)]
    pub fn equals(self, other: Name) -> bool {
        self.hash == other.hash
            && self.namespace == other.namespace
            && (scan::equal(other.path, self.path)
                || compare_escaped(self.path, other.path).is_eq())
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

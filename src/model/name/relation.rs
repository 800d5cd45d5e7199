//! The order and the hierarchy of names. Both go by parts, whatever the spelling.

use super::segment::{Segments, unescape};
use super::{Name, Namespace, unescaped_len, unescaped_path};
use crate::base::scan;
use crate::engine::binary::Comparison;
use crate::engine::code::{code, code_of_class};
use core::cmp::Ordering;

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
pub fn differing(common: usize, a: u8, b: u8) -> Comparison {
    let (a, b) = (rank_of(a), rank_of(b));
    Comparison { order: i32::from(a) - i32::from(b), code: code(common, a.max(b)) }
}

/// The code counts the bytes of the unescaped forms, which in a plain path are those of its spelling.
#[inline(never)]
fn compare_escaped(a: &[u8], b: &[u8]) -> Comparison {
    let is_special = |byte: &u8| matches!(byte, b'\\' | b'%');
    let common = scan::common_prefix(a, b, 0);
    if common == a.len().max(b.len()) {
        return Comparison::of(0);
    }
    let next = [a, b].map(|path| scan::byte_or_nul(path, common));
    let is_literal = scan::find_either(&a[..common], b'\\', b'%').is_none();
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
            let code = code_of_class(self.namespace.max(other.namespace).index());
            return Comparison { order, code };
        }
        if !(self.plain & other.plain) {
            return compare_escaped(self.path, other.path);
        }
        let common = scan::common_prefix(self.path, other.path, known);
        differing(
            common,
            scan::byte_or_nul(self.path, common),
            scan::byte_or_nul(other.path, common),
        )
    }

    /// The order of names in a set.
    pub fn compare(self, other: Name) -> Ordering {
        self.compare_from(other, 0).order.cmp(&0)
    }

    /// Whether both are one name.
    #[inline(always)]
    pub fn equals(self, other: Name) -> bool {
        self.namespace == other.namespace
            && if self.plain & other.plain {
                scan::equal(other.path, self.path)
            } else {
                compare_escaped(self.path, other.path).order == 0
            }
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
        // A canonical path ends in no escape, so a slash that follows it divides.
        match self.path.strip_prefix(ancestor.path) {
            Some(rest @ []) | Some([b'/', rest @ ..]) => return Some(rest),
            _ if self.plain && ancestor.plain => return None,
            _ => {}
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

    /// As [`Name::path_below`], in the namespace of `ancestor`, where a cascading name stands for any.
    /// The root `/` is not the same as the root of a namespace, though.
    #[inline]
    pub fn relative_to(self, ancestor: Name) -> Option<&'a [u8]> {
        let cascades = [self.namespace, ancestor.namespace].contains(&Namespace::Cascading);
        let may_be = self.namespace == ancestor.namespace || cascades && !self.is_root();
        may_be.then(|| self.path_below(ancestor))?
    }
}

//! The settings in which two trees differ.

use super::Node;
use crate::text::name;
use std::cmp::Ordering;

/// Calls `changed`, in order, for each setting whose value differs below two roots. It gets `None` for
/// the side that lacks the setting.
pub fn diff<'a>(
    old: Option<&'a Node>,
    new: Option<&'a Node>,
    changed: &mut dyn FnMut(Option<&'a Node>, Option<&'a Node>),
) {
    Diff { roots: [old, new], changed }.visit([old, new]);
}

struct Diff<'a, 'c> {
    roots: [Option<&'a Node>; 2],
    changed: &'c mut dyn FnMut(Option<&'a Node>, Option<&'a Node>),
}

impl<'a> Diff<'a, '_> {
    fn visit(&mut self, nodes: [Option<&'a Node>; 2]) {
        self.compare(nodes);
        let mut next = [0, 0];
        loop {
            let [old, new] = [0, 1].map(|side| nodes[side]?.child(next[side]));
            let order = match (old, new) {
                (None, None) => return,
                (Some(old), Some(new)) => name::compare(old.name(), new.name()),
                (Some(_), None) => Ordering::Less,
                (None, Some(_)) => Ordering::Greater,
            };
            next = [next[0] + usize::from(order.is_le()), next[1] + usize::from(order.is_ge())];
            self.visit([old.filter(|_| order.is_le()), new.filter(|_| order.is_ge())]);
        }
    }

    /// A side that lists no such node may have it under another spelling. It is compared where the new
    /// side lists it.
    #[inline(never)]
    fn compare(&mut self, [old, new]: [Option<&'a Node>; 2]) {
        let find = |side: usize, node: Option<&Node>| self.roots[side]?.find(node?.path());
        let setting = |node: Option<&'a Node>| node.filter(|node| node.is_set());
        let (before, after) = match (setting(old), setting(new)) {
            (before @ Some(_), None) if setting(find(1, before)).is_some() && new.is_none() => {
                return;
            }
            (None, after @ Some(_)) if old.is_none() => (setting(find(0, after)), after),
            both => both,
        };
        let value = |node: &'a Node| node.origin(0).map(|origin| origin.value_with_nul);
        if before.and_then(value) != after.and_then(value) {
            (self.changed)(before, after);
        }
    }
}

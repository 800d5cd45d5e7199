//! The settings in which two trees differ.

use super::Node;
use crate::config::name;
use std::cmp::Ordering;

/// Calls `changed`, in order, for each setting at or below two nodes whose value differs. It gets
/// `None` for the side that lacks the setting.
pub fn diff<'a>(
    old: Option<&'a Node>,
    new: Option<&'a Node>,
    changed: &mut dyn FnMut(Option<&'a Node>, Option<&'a Node>),
) {
    let [before, after] = [old, new].map(|node| node.filter(|node| node.is_set()));
    if before.map(Node::value) != after.map(Node::value) {
        changed(before, after);
    }
    let [mut olds, mut news] = [old, new].map(|node| node.map_or(&[][..], Node::children));
    loop {
        let order = match (olds.first(), news.first()) {
            (None, None) => return,
            (Some(old), Some(new)) => name::compare(old.name(), new.name()),
            (Some(_), None) => Ordering::Less,
            (None, Some(_)) => Ordering::Greater,
        };
        let old = order.is_le().then(|| olds.split_off_first()).flatten();
        let new = order.is_ge().then(|| news.split_off_first()).flatten();
        diff(old, new, changed);
    }
}

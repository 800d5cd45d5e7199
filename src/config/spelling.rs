//! Keys that hold the separator, and giving a node another name.
//!
//! Such a key is divided into its parts, so that all names meet part by part. The node at which it ends
//! knows how many parts it had, and a [`Kind::Key`] keeps its place among its siblings.

use super::merge::{Clash, Rule, merge};
use super::schema::Schema;
use crate::base::memory::{OutOfMemory, try_concat, try_push};
use crate::base::sort::HeapSort;
use crate::text::tree::{Id, Kind, Tree};
use crate::text::{Cause, name};

/// Divides the keys of the nodes from `first` on.
pub fn divide_keys(tree: &mut Tree, first: Id, clashes: &mut Vec<Clash>) -> Result<(), Cause> {
    // Children first, so that no key has been merged into another before it is divided.
    for id in tree.ids_from(first).rev() {
        let Some(parent) = tree.parent(id).filter(|_| tree[id].key_parts > 1) else { continue };
        let key = try_concat(&[tree.name(id)])?;
        let target = tree.find_or_add_as(parent, &key, tree[id].location.line, 0)?;
        merge(tree, target, id, Rule::SameFile, clashes)?;
        (tree[id].kind, tree.has_divided_keys) = (Kind::Key, true);
    }
    Ok(())
}

/// A flat format cannot quote a key. So below `map`, whose `children` it may have made, this takes for one
/// key all parts that come before a value of `items`, or before one of its members. Returns whether
/// any key has several parts.
pub fn join_keys(tree: &mut Tree, map: Id, children: &[Id], items: &Schema) -> Result<bool, Cause> {
    if items.own().is_some_and(|own| own.shape.is_subtree()) {
        return Ok(false);
    }
    let (mut found, mut key) = (Vec::new(), Vec::new());
    for &child in children {
        find_items(tree, child, items, &mut found)?;
    }
    if found.iter().all(|&id| tree.parent(id) == Some(map)) {
        return Ok(false);
    }
    found.heap_sort();
    // Each child of the map, behind the node that says when the file first named it.
    let mut order = Vec::new();
    tree.children(map).try_for_each(|child| try_push(&mut order, (child, child)))?;
    for &id in &found {
        let mut above = tree.parent(id);
        while let Some(prefix) = above.filter(|&it| it != map) {
            if found.binary_search(&prefix).is_err() {
                tree[prefix].key_parts = 0;
            }
            above = tree.parent(prefix);
        }
        if tree.parent(id) != Some(map) {
            tree.path(map, id, &mut key)?;
            let place = tree.add(map, &key, Kind::Key, 0)?;
            (tree[id].key_parts, tree.has_divided_keys) = (tree[place].key_parts, true);
            try_push(&mut order, (id, place))?;
        }
    }
    tree.reorder(map, &mut order);
    Ok(true)
}

/// Adds the nodes at or below `top` that are written as one of `items`.
fn find_items(
    tree: &Tree,
    top: Id,
    items: &Schema,
    found: &mut Vec<Id>,
) -> Result<(), OutOfMemory> {
    let is_setting = |id: Id| tree[id].value.is_some() || tree[id].kind == Kind::List;
    let is_member = |id: Id| {
        let field = items.matching(tree.name(id)).map(|field| items.current(field));
        field.is_some_and(|it| is_setting(id) || it.shape.is_subtree())
            || items.has_below(tree.name(id))
    };
    // The outermost item that the walk is in. Within it, only a longer key that is sure to be one counts.
    let (mut next, mut outer) = (Some(top), None);
    while let Some(id) = next {
        outer = outer.filter(|&item| tree.ancestry(id).any(|above| above == item));
        let is_inner =
            tree[id].is_copy || name::is_element(tree.name(id)) || outer.is_some() && is_member(id);
        let is_likely = tree[id].is_section && tree.first_child(id).is_none()
            || items.own().is_none() && tree.children(id).any(is_setting);
        if !is_inner
            && (is_setting(id) && (items.own().is_some() || id == top)
                || tree.children(id).any(is_member)
                || outer.is_none() && is_likely)
        {
            try_push(found, id)?;
            outer.get_or_insert(id);
        }
        next = if is_inner { tree.next_beside(top, id) } else { tree.next_below(top, id) };
    }
    Ok(())
}

/// The nodes at which the keys of `table` end, and the next part of each key that passes through it.
pub fn members(tree: &Tree, table: Id) -> Result<Vec<Id>, OutOfMemory> {
    let (mut members, mut next) = (Vec::new(), tree.first_child(table));
    while let Some(id) = next {
        let (parts, depth) = (usize::from(tree[id].key_parts), tree.depth_below(table, id));
        if parts >= depth && !matches!(tree[id].kind, Kind::Key | Kind::Null) {
            let member = if parts == depth { Some(id) } else { tree.ancestry(id).nth(depth - 1) };
            member.into_iter().try_for_each(|member| try_push(&mut members, member))?;
        }
        next =
            if tree.has_divided_keys { tree.next_below(table, id) } else { tree.next_sibling(id) };
    }
    members.heap_sort();
    members.dedup();
    Ok(members)
}

/// How much of a node is renamed.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    /// Its value and its elements.
    Setting,
    /// All of it.
    Subtree,
}

/// Gives `id` another name below `top`, which may lie below `id` itself.
pub fn rename(
    tree: &mut Tree,
    (id, extent): (Id, Extent),
    (top, name): (Id, &[u8]),
    clashes: &mut Vec<Clash>,
) -> Result<(), Cause> {
    // A key that passes through `id` loses its start, so its rest is listed by parts.
    let mut next =
        tree.first_child(id).filter(|_| tree.has_divided_keys && extent == Extent::Subtree);
    while let Some(below) = next {
        if tree.passes_through(id, below) {
            tree.list_by_parts(below, true);
        }
        next = tree.next_below(id, below);
    }

    let (moved, old) = (tree.add_like(id)?, tree[id]);
    tree.unlink_children(id, |tree, child| {
        let moves = extent == Extent::Subtree || name::is_element(tree.name(child));
        tree.link(if moves { moved } else { id }, child);
        Ok::<_, Cause>(())
    })?;
    // What is left neither removes anything from a lower layer, nor is it listed if it is empty.
    let key_parts = if id == top || tree.first_child(id).is_some() { old.key_parts } else { 0 };
    let left = &mut tree[id];
    (left.kind, left.value, left.key_parts, left.is_array) = (Kind::Prefix, None, key_parts, false);

    let target = tree.find_or_add(top, name, old.location.line)?;
    merge(tree, target, moved, Rule::SameFile, clashes)
}

//! Giving a value the elements that it spells as a list.

use super::merge::list_values;
use super::parse;
use super::spelling::divide_keys;
use crate::base::memory::try_concat;
use crate::text::tree::{Id, Kind, Tree, Value};
use crate::text::{Cause, Document, Limit, json, name};

/// Turns the value of `id`, if it has one, into the list that it spells.
pub fn cut_into_elements(tree: &mut Tree, id: Id) -> Result<(), Cause> {
    if add_items(tree, id)? {
        (tree[id].kind, tree[id].value) = (Kind::List, None);
    }
    Ok(())
}

/// If `id` has a value, adds the items that it spells as elements and returns true.
pub fn add_items(tree: &mut Tree, id: Id) -> Result<bool, Cause> {
    let Some(value) = tree[id].value else { return Ok(false) };
    if tree[id].kind == Kind::Line || name::is_element(tree.name(id)) {
        list_values(tree, id, 1)?;
    } else if !decode_array(tree, id)? {
        let (text, Value { location, may_be_cut, is_expanded, .. }) =
            (try_concat(&[tree.text(value)])?, tree[value]);
        for piece in parse::pieces(&text) {
            let element = tree.add_element(id, Kind::String, location)?;
            let item = tree.set_at(element, Kind::String, piece, location)?;
            (tree[item].may_be_cut, tree[item].is_expanded) = (may_be_cut, is_expanded);
        }
    }
    Ok(true)
}

/// If the value of `id` is a JSON array, adds its elements and returns true.
pub fn decode_array(tree: &mut Tree, id: Id) -> Result<bool, Cause> {
    let text = tree[id].value.map(|value| tree.text(value).trim_ascii());
    let Some(text @ [b'[', .., b']']) = text else { return Ok(false) };
    let (text, first) = (try_concat(&[text])?, tree.next_id());
    let outcome = json::read(&text, &mut Document::below(tree, id, &mut |_, _| {}));
    match outcome.map_err(|error| error.cause) {
        Ok(()) => {
            divide_keys(tree, first, &mut Vec::new())?;
            locate(tree, first, id);
            Ok(true)
        }
        Err(cause @ (Cause::OutOfMemory | Cause::Limit(Limit::Expansion | Limit::Nodes))) => {
            Err(cause)
        }
        Err(_) => {
            tree.drop_elements(id);
            Ok(false)
        }
    }
}

/// Marks the nodes from `first` on, and their values, as pieces of the value of `whole`.
fn locate(tree: &mut Tree, first: Id, whole: Id) {
    let location = tree[whole].location;
    let is_expanded = tree[whole].value.is_some_and(|value| tree[value].is_expanded);
    for id in tree.ids_from(first) {
        tree[id].location = location;
        let mut next = tree[id].value;
        while let Some(value) = next {
            let value = &mut tree[value];
            (value.location, value.is_expanded, next) = (location, is_expanded, value.hidden);
        }
    }
}

/// Cuts each merged value that a variable or an override below `root` gives an element.
pub fn cut_for_patch(tree: &mut Tree, root: Id) -> Result<(), Cause> {
    let (mut path, mut next) = (Vec::new(), tree.first_child(root));
    while let Some(id) = next {
        if tree[id].elements > 0 && !tree[id].is_whole {
            tree.path(root, id, &mut path)?;
            // The patch may have a value itself, which then takes the place of the merged one.
            let list = if tree[id].value.is_some() {
                tree.find_or_add(Id::ROOT, &path, 0).map(Some)
            } else {
                tree.find(Id::ROOT, &path)
            }?;
            if let Some((list, value)) = list.zip(tree[id].value.take()) {
                tree.drop_elements(list);
                tree.copy_value(list, tree[value])?;
                tree[id].kind = Kind::List;
            }
            if let Some(list) = list.filter(|&list| tree[list].elements == 0) {
                cut_into_elements(tree, list)?;
            }
        }
        next = tree.next_below(root, id);
    }
    Ok(())
}

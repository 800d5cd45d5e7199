//! What a name gets if no layer sets it: the value of `[DEFAULT]`, or else its field's fallback.

use super::names::node_of;
use super::schema::{DEFAULT_SECTION, Field, Schema};
use crate::base::memory::{try_concat, try_push};
use crate::text::tree::{Id, Kind, Location, Tree};
use crate::text::{Cause, name};
use std::iter::successors;

/// The location of a fallback. Their source is the tree's first.
pub const FALLBACK: Location = Location { source: 1, line: 0 };

/// Adds the fallbacks that need no layer to be known, so that the layers hide them.
pub fn add_first_fallbacks(tree: &mut Tree, schema: &Schema) -> Result<(), Cause> {
    tree.start_source(b"default")?;
    let mut certain = schema.fields().iter().filter(|field| field.within.is_none());
    certain.try_for_each(|field| add_fallback(tree, (schema, Id::ROOT), field))
}

/// Gives `field`, below `top`, its fallback if no layer has set it, or one has removed it.
pub fn add_fallback(
    tree: &mut Tree,
    (schema, top): (&Schema, Id),
    field: &Field,
) -> Result<(), Cause> {
    let Some(fallback) = &field.fallback else { return Ok(()) };
    let id = match node_of(tree, top, field)? {
        Some(id) if tree[id].key_parts > 0 => id,
        _ => tree.find_or_add(top, &field.name, 0)?,
    };
    let is_open = match (tree[id].kind, tree[id].value) {
        (Kind::Prefix, _) => true,
        // Any other table stands in the value's place, which is an error.
        (Kind::Table, _) => {
            !tree.has_members(id) || schema.is_shared(field) && !field.shape.is_subtree()
        }
        (Kind::Line, Some(value)) => tree.text(value).is_empty() && !field.shape.is_text(),
        _ => false,
    };
    if is_open {
        tree.set_at(id, Kind::String, fallback, FALLBACK)?;
    }
    Ok(())
}

/// Gives each section the settings of `[DEFAULT]` that no layer has given it.
pub fn inherit(tree: &mut Tree, schema: &Schema) -> Result<(), Cause> {
    let Some(defaults) = tree.find(Id::ROOT, DEFAULT_SECTION)?.filter(|&id| tree[id].is_section)
    else {
        return Ok(());
    };
    let is_setting = |tree: &Tree, id: Id| tree[id].value.is_some() || tree[id].kind == Kind::List;
    let settings = collect(tree, defaults, |id| {
        let is_element = name::is_element(tree.name(id));
        (!is_element).then(|| is_setting(tree, id))
    })?;
    let sections = collect(tree, Id::ROOT, |id| (id != defaults).then(|| tree[id].is_section))?;

    let (mut start, mut rest) = (Vec::new(), Vec::new());
    for section in sections {
        tree.path(Id::ROOT, section, &mut start)?;
        for &setting in &settings {
            tree.path(defaults, setting, &mut rest)?;
            let name = try_concat(&[&start, &[tree.separator], &rest])?;
            let scoped = schema.scope(&name);
            let field = scoped.rest.and(scoped.current_field());
            // A section that has the value, or its file, lacks neither.
            let mut pairs =
                scoped.schema.files().flat_map(|(value, file)| [(value, file), (file, value)]);
            if let Some((_, other)) =
                pairs.find(|(it, _)| field.is_some_and(|field| std::ptr::eq(*it, field)))
                && let Some(id) = tree.find(Id::ROOT, &Schema::whole_name(scoped.start, other)?)?
                && is_setting(tree, id)
                && !tree[id].is_copy
                && tree[id].location != FALLBACK
            {
                continue;
            }
            let name = field
                .map(|field| Schema::whole_name(scoped.start, field))
                .unwrap_or(try_concat(&[&name]))?;
            let id = tree.find_or_add(Id::ROOT, &name, 0)?;
            if tree[id].kind == Kind::Prefix || tree[id].location == FALLBACK {
                tree[id].is_copy = true;
                copy_setting(tree, setting, id)?;
            }
        }
    }
    Ok(())
}

/// The nodes below `top` for which `choose` gives true. `None` skips a node with all below it.
fn collect(tree: &Tree, top: Id, choose: impl Fn(Id) -> Option<bool>) -> Result<Vec<Id>, Cause> {
    let next =
        |&id: &Id| choose(id).map_or(tree.next_beside(top, id), |_| tree.next_below(top, id));
    let mut chosen = Vec::new();
    for id in successors(tree.first_child(top), next).filter(|&id| choose(id) == Some(true)) {
        try_push(&mut chosen, id)?;
    }
    Ok(chosen)
}

/// Gives `to` the value of `from`, and those of its elements.
fn copy_setting(tree: &mut Tree, from: Id, to: Id) -> Result<(), Cause> {
    let source = tree[from];
    match source.value {
        Some(value) => _ = tree.copy_value(to, tree[value])?,
        None => {
            (tree[to].kind, tree[to].value, tree[to].location) = (Kind::List, None, source.location)
        }
    }
    for position in 0..source.elements {
        let element = tree.child(from, name::element(position, &mut [0; _]))?;
        let Some(value) = element.and_then(|id| tree[id].value) else { break };
        let copy = tree.add_element(to, Kind::String, source.location)?;
        tree.copy_value(copy, tree[value])?;
    }
    Ok(())
}

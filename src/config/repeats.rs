//! What it means if one file has a section or a name twice.

use super::merge::{Clash, list_values};
use super::report::{Place, Report};
use super::schema::{Schema, Shape};
use crate::base::memory::{try_from_fn, try_push, try_with_capacity};
use crate::base::sort::HeapSort;
use crate::text::tree::{Id, Kind, Tree, ValueId};
use crate::text::{Cause, Format, Header, name};

/// Makes each occurrence of a section an element of it too, if an array reads it or some name is in two
/// of them. An occurrence includes the sections below it that follow it.
pub fn list_sections(
    tree: &mut Tree,
    root: Id,
    headers: &[Header],
    schema: &Schema,
    clashes: &mut Vec<Clash>,
) -> Result<(), Cause> {
    let ends = headers.iter().skip(1).map(|next| next.first_value).chain([tree.next_value()]);
    let mut all = try_with_capacity(headers.len())?;
    all.extend(headers.iter().zip(ends).map(|(&header, end)| Occurrence { header, end }));
    // What follows an include goes behind the start of its occurrence.
    all.heap_sort_by_key(|it| (it.header.occurrence, it.header.first_value, it.end));
    // The sections within each new element have occurrences of their own.
    let (mut pending, mut next, mut name) = (Vec::new(), Some(all), Vec::new());
    while let Some(all) = next {
        let mut order = try_from_fn(all.len(), |at| at)?;
        order.heap_sort_by_key(|&at| (all[at].header.section, at));
        for same in order.chunk_by(|&a, &b| all[a].header.section == all[b].header.section) {
            let section = all[same[0]].header.section;
            let mut is_array = false;
            // Below a section that has elements, only those list their own sections.
            let above = tree.ancestry(section).skip(1).take_while(|&id| !is_element(tree, id));
            if section == root || { above }.any(|id| tree[id].is_section && tree[id].elements > 0) {
                continue;
            } else if schema.containers().next().is_some() {
                tree.path(root, section, &mut name)?;
                let field = schema.scope(&name).current_field();
                is_array = field.is_some_and(|it| matches!(it.shape, Shape::Array(_)));
            }
            let starts = same.chunk_by(|&a, &b| all[a].continues(all[b])).map(|pieces| pieces[0]);
            let is_repeated = starts.clone().count() > 1
                && same[1..].iter().any(|&at| all[at].repeats_a_name(tree));
            if !is_array && !is_repeated {
                continue;
            }
            let mut taken = Vec::new();
            for at in starts {
                let is_below = |it: &&Occurrence| {
                    it.continues(all[at])
                        || tree.ancestry(it.header.section).skip(1).any(|id| id == section)
                };
                let group = &all[at..=at + all[at + 1..].iter().take_while(is_below).count()];
                group
                    .iter()
                    .try_for_each(|it| try_push(&mut taken, (it.header.first_value, it.end)))?;
                try_push(&mut pending, add_occurrence(tree, group, is_array)?)?;
            }
            if let Some(stray) = is_array.then(|| find_stray(tree, section, taken)).flatten() {
                try_push(clashes, Clash::Stray(stray))?;
            }
            // Either the elements or the merged section repeat the other.
            let mut child = tree.first_child(section);
            while let Some(id) = child {
                (tree[id].is_copy, child) =
                    (is_element(tree, id) != is_array, tree.next_sibling(id));
            }
            tree[section].is_array = is_array;
        }
        next = pending.pop();
    }
    Ok(())
}

/// A name below `section`, and not in its elements, with a value in none of the ranges that are `taken`.
fn find_stray(tree: &Tree, section: Id, mut taken: Vec<(ValueId, ValueId)>) -> Option<Id> {
    taken.heap_sort();
    let is_taken = |value| {
        taken[..taken.partition_point(|it| it.0 <= value)].last().is_some_and(|it| value < it.1)
    };
    let members = tree.children(section).filter(|&id| !is_element(tree, id));
    let mut below = members
        .flat_map(|top| std::iter::successors(Some(top), move |&id| tree.next_below(top, id)));
    below.find(|&id| !tree.history(id).all(is_taken))
}

fn is_element(tree: &Tree, id: Id) -> bool {
    name::is_element(tree.name(id))
}

#[derive(Clone, Copy)]
struct Occurrence {
    header: Header,
    /// The first value that is not its own.
    end: ValueId,
}

impl Occurrence {
    fn values(self) -> impl Iterator<Item = ValueId> {
        (self.header.first_value.get()..self.end.get()).filter_map(ValueId::new)
    }

    fn continues(self, other: Occurrence) -> bool {
        self.header.occurrence == other.header.occurrence
    }

    fn repeats_a_name(self, tree: &Tree) -> bool {
        self.values()
            .filter_map(|it| tree[it].hidden)
            .any(|earlier| earlier < self.header.first_value)
    }
}

/// Copies the first of `group`, and the sections below it, to a new element. Returns the copies of those.
/// An empty section is no item of an array.
fn add_occurrence(
    tree: &mut Tree,
    group: &[Occurrence],
    is_array: bool,
) -> Result<Vec<Occurrence>, Cause> {
    let (Header { section, location, .. }, mut copies, mut name) =
        (group[0].header, Vec::new(), Vec::new());
    if is_array && group.iter().all(|it| it.values().next().is_none()) {
        return Ok(copies);
    }
    let element = tree.add_element(section, Kind::Table, location)?;
    let mut copy_of = |tree: &mut Tree, id: Id, line| match id == section {
        true => Ok(element),
        false => tree
            .path(section, id, &mut name)
            .map_err(Cause::from)
            .and_then(|()| tree.find_or_add(element, &name, line)),
    };
    for &occurrence @ Occurrence { header, .. } in group {
        let (copy, first_value) =
            (copy_of(tree, header.section, header.location.line)?, tree.next_value());
        tree.make_section(copy);
        for value in occurrence.values() {
            let value = tree[value];
            let id = copy_of(tree, value.node, value.location.line)?;
            tree.copy_value(id, value)?;
        }
        if copy != element {
            let header = Header { section: copy, first_value, ..header };
            try_push(&mut copies, Occurrence { header, end: tree.next_value() })?;
        }
    }
    Ok(copies)
}

/// Warns of each name below `root` that has several values, and makes them a list if `format` does.
pub fn list_names(
    tree: &mut Tree,
    (root, headers, format): (Id, &[Header], Format),
    schema: &Schema,
    report: &mut Report,
) -> Result<(), Cause> {
    let is_listed = matches!(format, Format::Ini | Format::Systemd | Format::Directives);
    let outcome = if is_listed {
        "it has the last value, and all as a list"
    } else {
        "the last value counts"
    };
    let section_of = |value| headers.partition_point(|header| header.first_value <= value);
    let (mut name, mut history) = (Vec::new(), Vec::new());
    for id in tree.ids_from(root) {
        if tree.history(id).nth(1).is_none() {
            continue;
        }
        tree.path(root, id, &mut name)?;
        history.clear();
        let scoped = schema.scope(&name);
        let is_meant = is_listed && scoped.field().is_some_and(|it| it.shape.is_list());
        let is_copy = format != Format::Env && tree.ancestry(id).any(|above| tree[above].is_copy);
        if !is_meant && !is_copy && format != Format::Directives {
            tree.history(id).try_for_each(|value| try_push(&mut history, value))?;
        }
        for pair in history.windows(2).rev() {
            let (place, name) = (Place::of(tree, tree[pair[0]].location), schema.shown(&name));
            match tree[pair[1]].location.line {
                _ if format == Format::Systemd && section_of(pair[0]) == section_of(pair[1]) => {}
                // An included file is there to override its includer, or the reverse.
                _ if Place::of(tree, tree[pair[1]].location).0 != place.0 => {}
                0 => report.warn(place, format_args!("{name}: is set twice; {outcome}")),
                line => {
                    report
                        .warn(place, format_args!("{name}: is also set in line {line}; {outcome}"));
                }
            }
        }
        if is_listed {
            list_values(tree, id, usize::MAX)?;
        }
    }
    Ok(())
}

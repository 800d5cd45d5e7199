//! What it means if one file has a section or a name twice.

use super::merge::list_values;
use super::report::{Place, Report};
use super::schema::{Schema, Shape};
use crate::base::memory::{try_push, try_with_capacity};
use crate::text::tree::{Id, Kind, Tree, ValueId};
use crate::text::{Cause, Format, Header};
use std::ops::Range;

/// Makes each occurrence of a section an element of it too, if some name is in two of them.
pub fn list_sections(tree: &mut Tree, root: Id, headers: &[Header]) -> Result<(), Cause> {
    let ends = headers.iter().skip(1).map(|next| next.first_value).chain([tree.next_value()]);
    let mut occurrences = try_with_capacity(headers.len())?;
    occurrences.extend(headers.iter().zip(ends).filter(|(header, _)| header.section != root));
    occurrences.sort_unstable_by_key(|&(header, end)| (header.section, header.first_value, end));

    let mut name = Vec::new();
    for same in occurrences.chunk_by(|(a, _), (b, _)| a.section == b.section) {
        let repeats_a_name = |&(header, end): &(&Header, ValueId)| {
            let mut hidden = values(header.first_value..end).filter_map(|it| tree[it].hidden);
            hidden.any(|earlier| earlier < header.first_value)
        };
        if !same[1..].iter().any(repeats_a_name) {
            continue;
        }
        for &(&Header { section, location, first_value }, end) in same {
            let element = tree.add_element(section, Kind::Table, location)?;
            (tree[element].is_section, tree[element].is_copy) = (true, true);
            for value in values(first_value..end) {
                let value = tree[value];
                tree.path(section, value.node, &mut name)?;
                let id = tree.find_or_add(element, &name, value.location.line)?;
                tree.copy_value(id, value)?;
            }
        }
    }
    Ok(())
}

fn values(range: Range<ValueId>) -> impl Iterator<Item = ValueId> {
    (range.start.get()..range.end.get()).filter_map(ValueId::new)
}

/// Warns of each name below `root` that has several values, and makes them a list if `format` does.
pub fn list_names(
    tree: &mut Tree,
    (root, headers, format): (Id, &[Header], Format),
    schema: &Schema,
    report: &mut Report,
) -> Result<(), Cause> {
    let is_listed = matches!(format, Format::Ini | Format::Systemd);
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
        let is_meant = is_listed && schema.named(&name).any(|it| matches!(it.shape, Shape::List));
        if !is_meant && !tree.ancestry(id).skip(1).any(|above| tree[above].is_copy) {
            tree.history(id).try_for_each(|value| try_push(&mut history, value))?;
        }
        for pair in history.windows(2).rev() {
            let (place, name) = (Place::of(tree, tree[pair[0]].location), schema.shown(&name));
            match tree[pair[1]].location.line {
                _ if format == Format::Systemd && section_of(pair[0]) == section_of(pair[1]) => {}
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

//! Dividing a file of a nested format at the settings that include others.
//!
//! What stands before such a setting, the included files, and what stands after it are layers, in that
//! order. The file is read once for each of its parts, and all else is then dropped. A list is never
//! divided: it belongs where it starts.

use crate::base::memory::{try_concat, try_push};
use crate::base::sort::HeapSort;
use crate::text::tree::{Id, Kind, Tree, Value, ValueId};
use crate::text::{Cause, Error, Include, Scalar};

const NO_PATH: Cause = Cause::Syntax("expected a path, or a list of paths, to include");

/// One value of a setting that includes.
pub struct Listed {
    line: u32,
    kind: Kind,
    text: Vec<u8>,
    is_expanded: bool,
}

impl Listed {
    pub fn include(&self) -> Include<'_> {
        let paths = Scalar { is_expanded: self.is_expanded, ..Scalar::new(self.kind, &self.text) };
        Include { line: self.line, paths, is_directory: false }
    }
}

/// Leaves below `root` only the part with this number, and returns what the setting at its end includes.
/// The last part gives `None`. The settings are those that have one of `names`.
pub fn keep(
    tree: &mut Tree,
    root: Id,
    names: &[Vec<u8>],
    part: usize,
) -> Result<Option<Vec<Listed>>, Error> {
    let (tables, ends) = survey(tree, root, names)?;
    if ends.is_empty() {
        return Ok(None);
    }
    let (start, end) = (part.checked_sub(1).map_or(root, |it| ends[it]), ends.get(part).copied());
    let included = end.map(|end| listed(tree, end)).transpose()?;
    // Children first, so that a table is kept for the sake of those that are.
    for &table in tables.iter().rev() {
        tree.unlink_children::<Cause>(table, |tree, child| {
            let is_within = start < child && end.is_none_or(|end| child < end);
            let has_some = tree[child].kind == Kind::Table && tree.first_child(child).is_some();
            match ends.binary_search(&child) {
                Err(_) if is_within || has_some => tree.link(table, child),
                _ => tree.discard(child),
            }
            Ok(())
        })?;
    }
    Ok(included)
}

/// The tables that lie in no list, parents first, and the settings with one of `names`, in their order.
fn survey(tree: &Tree, root: Id, names: &[Vec<u8>]) -> Result<(Vec<Id>, Vec<Id>), Cause> {
    let (mut tables, mut ends, mut path) = (Vec::new(), Vec::new(), Vec::new());
    if !names.is_empty() && tree[root].kind != Kind::List {
        try_push(&mut tables, root)?;
    }
    let mut done = 0;
    while let Some(&table) = tables.get(done) {
        for child in tree.children(table) {
            tree.path(root, child, &mut path)?;
            if names.contains(&path) {
                try_push(&mut ends, child)?;
            } else if tree[child].kind == Kind::Table {
                try_push(&mut tables, child)?;
            }
        }
        done += 1;
    }
    ends.heap_sort();
    Ok((tables, ends))
}

/// The values of `setting`, of which a repeated key has several, or its elements, which are never cut.
fn listed(tree: &Tree, setting: Id) -> Result<Vec<Listed>, Error> {
    let of = |value: ValueId, kind| {
        let (text, Value { location, is_expanded, .. }) = (tree.text(value), tree[value]);
        try_concat(&[text]).map(|text| Listed { line: location.line, kind, text, is_expanded })
    };
    let mut all = Vec::new();
    tree.history(setting).try_for_each(|value| try_push(&mut all, of(value, tree[value].kind)?))?;
    all.reverse();
    for child in tree.children(setting) {
        let value = tree[child].value.filter(|_| tree[setting].kind == Kind::List);
        try_push(&mut all, of(value.ok_or(NO_PATH.at(tree[child].location.line))?, Kind::Line)?)?;
    }
    Ok(all)
}

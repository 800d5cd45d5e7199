//! The rules of layers: what a later source does to the nodes of the earlier ones.
//!
//! A merge visits only the names that both sides have. Any other subtree is relinked as it is.

use crate::base::memory::{try_extend, try_push};
use crate::base::sort::HeapSort;
use crate::text::tree::{Id, Kind, Tree, ValueId};
use crate::text::{Cause, Format, name};

/// How a source is applied.
#[derive(Clone, Copy, PartialEq)]
pub enum Rule {
    /// A name may have both a value and children.
    Flat,
    /// A value or a list replaces a table, and the reverse.
    Nested,
    /// As `Flat`, but a name that systemd's lines have set before is appended to.
    Appending,
    /// As `Flat`, but an element changes its list and does not replace it.
    Patch,
    /// Both sides are spellings of one name in one file.
    SameFile,
}

impl Rule {
    pub fn of(format: Format) -> Rule {
        match format {
            _ if format.is_nested() => Rule::Nested,
            Format::Systemd => Rule::Appending,
            _ => Rule::Flat,
        }
    }
}

/// What a merge did that the author of its source will not have meant.
pub enum Clash {
    /// This element lies beyond the one that would come next.
    Gap(Id),
    /// Another spelling of this name gave it a list in that line, which is dropped.
    Replaced(Id, u32),
    /// This name lies below an array of sections, but in none of their occurrences.
    Stray(Id),
}

/// Applies `upper`, with all below it, to `lower`, and leaves it removed.
pub fn merge(
    tree: &mut Tree,
    lower: Id,
    upper: Id,
    rule: Rule,
    clashes: &mut Vec<Clash>,
) -> Result<(), Cause> {
    let mut merge = Merge { rule, pairs: Vec::new(), clashes };
    let mut next = Some((lower, upper));
    while let Some((lower, upper)) = next {
        match tree[upper].kind {
            Kind::Key => {}
            // Of two spellings in one file, the later wins.
            Kind::Null | Kind::List
                if rule == Rule::SameFile
                    && is_later_setting(tree, lower, upper)
                    && !merge.appends(tree, lower, upper) =>
            {
                if tree[upper].kind == Kind::List {
                    try_push(merge.clashes, Clash::Replaced(lower, tree[upper].location.line))?;
                }
            }
            Kind::Null => merge.remove(tree, lower),
            _ => merge.combine(tree, lower, upper)?,
        }
        tree.reset(upper, Kind::Null);
        next = merge.pairs.pop();
    }
    Ok(())
}

fn is_later_setting(tree: &Tree, id: Id, other: Id) -> bool {
    (tree[id].value.is_some() || tree[id].kind == Kind::List) && tree.when(id) > tree.when(other)
}

struct Merge<'a> {
    rule: Rule,
    /// The lower and upper nodes that are still to be combined.
    pairs: Vec<(Id, Id)>,
    clashes: &'a mut Vec<Clash>,
}

impl Merge<'_> {
    /// Applies a `null` to `lower`.
    fn remove(&self, tree: &mut Tree, lower: Id) {
        if self.clear(tree, lower, Kind::Null) {
            let node = &mut tree[lower];
            (node.kind, node.key_parts, node.was_null) = (Kind::Prefix, 0, true);
        }
    }

    /// Makes `lower` an empty `kind`, and returns whether longer keys stay. `"a.b.c"` does if it was written
    /// beside a key `"a.b"`. It does not if `a.b` is a mere prefix, or a table that has a name of one part.
    fn clear(&self, tree: &mut Tree, lower: Id, kind: Kind) -> bool {
        let old = tree[lower];
        let is_setting = old.value.is_some() || old.kind == Kind::List;
        let was_key = old.was_null && old.key_parts == 0;
        if is_setting || old.key_parts > 1 || was_key || self.rule == Rule::SameFile {
            return tree.reset_key(lower, kind);
        }
        tree.reset(lower, kind);
        false
    }

    fn combine(&mut self, tree: &mut Tree, lower: Id, upper: Id) -> Result<(), Cause> {
        if tree[upper].was_null && self.rule != Rule::SameFile {
            self.remove(tree, lower);
        }
        let appends = self.appends(tree, lower, upper);
        if appends {
            for id in [lower, upper] {
                if tree[id].elements == 0 {
                    list_values(tree, id, 1)?;
                }
            }
        }
        self.take_spelling(tree, lower, upper);
        if !appends {
            self.displace(tree, lower, upper)?;
        }
        take_values(tree, lower, upper, self.rule != Rule::SameFile);
        let mut order = match self.rule {
            Rule::SameFile => self.interleave(tree, [lower, upper], appends)?,
            _ => Vec::new(),
        };
        tree[lower].was_null |= tree[upper].was_null;
        tree[lower].is_section |= tree[upper].is_section;
        tree[lower].is_array |= tree[upper].is_array;
        tree[lower].is_whole |= tree[upper].is_whole;
        if self.rule == Rule::Patch && tree[upper].elements > 0 && !tree[upper].is_whole {
            self.check_gap(tree, upper, tree[lower].elements)?;
        }

        let had_children = tree.first_child(lower).is_some();
        let mut key = Vec::new();
        tree.unlink_children(upper, |tree, child| {
            key.clear();
            try_extend(&mut key, tree.name(child))?;
            let namesake = match (appends && name::is_element(&key), had_children) {
                (true, _) => Some(tree.add_element(lower, Kind::Null, tree[child].location)?),
                (false, true) => tree.child(lower, &key)?,
                (false, false) => None,
            };
            if !order.is_empty() {
                try_push(&mut order, (child, namesake.unwrap_or(child)))?;
            }
            match namesake {
                Some(namesake) => Ok(try_push(&mut self.pairs, (namesake, child))?),
                None => self.adopt(tree, lower, child),
            }
        })?;
        if !order.is_empty() {
            tree.reorder(lower, &mut order);
        }
        Ok(())
    }

    /// Keeps the order of a file that spells a name in two ways. The items of both `sides` become those of
    /// the first, if `appends`. Returns its children for [`Tree::reorder`], if the other has some to add.
    #[inline(never)]
    fn interleave(
        &mut self,
        tree: &mut Tree,
        sides @ [lower, upper]: [Id; 2],
        appends: bool,
    ) -> Result<Vec<(Id, Id)>, Cause> {
        let (mut items, mut order) = (Vec::new(), Vec::new());
        for side in sides {
            if appends {
                let is_item = |&id: &Id| name::is_element(tree.name(id));
                tree.children(side).filter(is_item).try_for_each(|id| try_push(&mut items, id))?;
                tree.drop_elements(side);
            } else if (tree[lower].is_array || tree[upper].is_array) && !tree[side].is_array {
                tree.first_child(side)
                    .into_iter()
                    .try_for_each(|id| try_push(self.clashes, Clash::Stray(id)))?;
            }
        }
        items.heap_sort_by_key(|&id| tree.when(id));
        for item in items {
            let place = tree.add_element(lower, Kind::Null, tree[item].location)?;
            try_push(&mut self.pairs, (place, item))?;
        }
        if tree.first_child(upper).is_some() {
            tree.children(lower).try_for_each(|id| try_push(&mut order, (id, id)))?;
        }
        Ok(order)
    }

    /// Whether the elements of `upper` join those of `lower`.
    fn appends(&self, tree: &Tree, lower: Id, upper: Id) -> bool {
        let is_line = |id: Id| tree[id].kind == Kind::Line;
        let are_arrays = tree[lower].is_array && tree[upper].is_array;
        are_arrays && matches!(self.rule, Rule::Appending | Rule::SameFile)
            || self.rule == Rule::SameFile
                && [lower, upper].iter().all(|&id| tree[id].kind == Kind::List)
                && [lower, upper].iter().any(|&id| is_array_of_tables(tree, id))
            || self.rule == Rule::Appending
                && is_line(lower)
                && is_line(upper)
                && tree.history(upper).all(|value| !tree.text(value).is_empty())
    }

    /// A name is listed by the spelling with more parts. A variable or an override has none of its own.
    fn take_spelling(&self, tree: &mut Tree, lower: Id, upper: Id) {
        let (old, new) = (tree[lower], tree[upper]);
        if self.rule == Rule::Patch {
            if new.key_parts != 1 && (old.kind == Kind::Null || old.key_parts == 0) {
                tree[lower].key_parts = new.key_parts;
            } else if new.key_parts == 1 && (new.value.is_some() || old.kind == Kind::Null) {
                tree.list_by_parts(lower, old.kind == Kind::Null);
            }
        } else if old.kind == Kind::Null || old.key_parts == 0 {
            tree[lower].key_parts = new.key_parts;
        } else if new.key_parts > 0 {
            tree[lower].key_parts = old.key_parts.min(new.key_parts);
        }
    }

    /// Drops from `lower` what `upper` replaces.
    fn displace(&mut self, tree: &mut Tree, lower: Id, upper: Id) -> Result<(), Cause> {
        let (old, new, is_nested) = (tree[lower], tree[upper], self.rule == Rule::Nested);
        let is_patch = self.rule == Rule::Patch && !new.is_whole;
        let is_list = new.kind == Kind::List && !is_patch;
        let is_table = new.kind == Kind::Table && is_nested && tree.first_child(upper).is_some();
        let has_elements = new.elements > 0 && !is_patch;

        if is_nested && (new.value.is_some() || is_list) && is_a_table(tree, lower, upper) {
            self.clear(tree, lower, new.kind);
        } else if old.elements > 0 && (new.value.is_some() || is_list || is_table || has_elements) {
            // The other children of an array's sections only repeat the items.
            tree.retain(lower, &|tree, id| !old.is_array && !name::is_element(tree.name(id)));
            if self.rule == Rule::SameFile {
                try_push(self.clashes, Clash::Replaced(upper, old.location.line))?;
            }
        }
        if is_list || is_table || matches!(old.kind, Kind::Null | Kind::Prefix) {
            let node = &mut tree[lower];
            (node.kind, node.location) = (new.kind, new.location);
            (node.value, node.is_copy) = (None, new.is_copy);
        }
        Ok(())
    }

    fn adopt(&mut self, tree: &mut Tree, parent: Id, child: Id) -> Result<(), Cause> {
        tree.link(parent, child);
        if self.rule == Rule::Patch {
            if tree[child].key_parts == 1 {
                tree.list_by_parts(parent, false);
            }
            for id in std::iter::successors(Some(child), |&id| tree.next_below(child, id)) {
                self.check_gap(tree, id, 0)?;
            }
        }
        Ok(())
    }

    /// Notes the last element of `list`, unless those from the position `end` on have no gap.
    fn check_gap(&mut self, tree: &Tree, list: Id, end: u32) -> Result<(), Cause> {
        let elements =
            tree.children(list).filter_map(|id| Some((name::position(tree.name(id))?, id)));
        let added = elements.filter(|&(position, _)| position >= end.into());
        match added.clone().max() {
            Some((last, id)) if last >= u64::from(end) + added.count() as u64 => {
                Ok(try_push(self.clashes, Clash::Gap(id))?)
            }
            _ => Ok(()),
        }
    }
}

/// Whether `lower` was written as a table. `com.example` was not, if only the key `"com.example.db"`
/// passes through it.
fn is_a_table(tree: &Tree, lower: Id, upper: Id) -> bool {
    let is_listed = |child: Id| tree[child].key_parts == 1 || tree[child].kind == Kind::Key;
    tree[lower].value.is_none()
        && tree.parent(upper).is_some()
        && tree.children(lower).any(is_listed)
}

/// Whether `list` was written as TOML's `[[list]]`.
fn is_array_of_tables(tree: &Tree, list: Id) -> bool {
    let first = tree.children(list).find(|&id| name::is_element(tree.name(id)));
    first.is_some_and(|id| tree[id].is_array)
}

/// Puts the values of `upper` above those of `lower`, or else both in the order in which they were read.
fn take_values(tree: &mut Tree, lower: Id, upper: Id, is_above: bool) {
    let (mut below, mut above) = (tree[lower].value, tree[upper].value);
    let mut previous: Option<ValueId> = None;
    while above.is_some() {
        let side = if is_above || above > below { &mut above } else { &mut below };
        let Some(next) = *side else { break };
        let value = tree[next];
        *side = value.hidden;
        tree[next].hidden = below;
        match previous.replace(next) {
            Some(previous) => tree[previous].hidden = Some(next),
            None => tree[lower].hold(next, value),
        }
        tree[lower].is_copy = tree[upper].is_copy;
    }
}

/// Makes up to `most` of the latest values of `id` its elements. An empty line of systemd's ends them.
pub fn list_values(tree: &mut Tree, id: Id, most: usize) -> Result<(), Cause> {
    let mut values = Vec::new();
    for value in tree.history(id).take(most) {
        if tree[value].kind == Kind::Line && tree.text(value).is_empty() {
            break;
        }
        try_push(&mut values, tree[value])?;
    }
    values.into_iter().rev().try_for_each(|value| {
        let element = tree.add_element(id, value.kind, value.location)?;
        tree.copy_value(element, value).map(drop)
    })
}

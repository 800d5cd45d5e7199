//! Matching the names of one source with the fields: other spellings, former names, near misses and
//! unknown names. It also brings each array into the form of a list, so that layers meet item by item.

use super::Error;
use super::items::cut_into_elements;
use super::merge::{Clash, Rule};
use super::report::{Place, Report, Shown};
use super::schema::{DEFAULT_SECTION, Field, Hint, Schema, Shape};
use super::spelling::{self, Extent};
use crate::base::memory::try_push;
use crate::base::sort::HeapSort;
use crate::text::tree::{Id, Kind, Tree};
use crate::text::{Cause, name};

/// How many pairs of an unknown name and a field a load compares for warnings, so that its time stays
/// linear.
pub const MAX_COMPARISONS: usize = 1 << 20;

/// One source's check.
pub struct Check<'a> {
    pub tree: &'a mut Tree,
    pub schema: &'a Schema,
    pub report: &'a mut Report,
    pub clashes: &'a mut Vec<Clash>,
    pub rule: Rule,
    /// An unknown name is an error.
    pub is_strict: bool,
    /// What is left of [`MAX_COMPARISONS`].
    pub comparisons: &'a mut usize,
}

/// What a node is to the fields of its schema.
enum Role<'a> {
    /// It sets this field.
    Sets(&'a Field),
    /// It is a table, and this field wants a value.
    Hides(&'a Field),
    /// What lies below it decides.
    Passes,
    /// It needs no check here, and nor does anything below it.
    Apart,
    Unknown,
}

impl<'a> Check<'a> {
    /// Reports the unknown names below `root`, and gives the others their fields' spelling.
    pub fn run(&mut self, root: Id) -> Result<(), Cause> {
        if self.schema.is_empty() && !self.is_strict {
            return Ok(());
        }
        let (mut scopes, mut unknown, mut path) = (Vec::new(), Vec::new(), Vec::new());
        let mut next = Some((self.schema, root));
        while let Some((schema, top)) = next {
            self.check_scope(schema, top, &mut unknown, &mut path)?;
            schema.files().try_for_each(|pair| self.choose_value_or_file(top, pair))?;
            for (field, items) in schema.containers() {
                let Some(id) = node_of(self.tree, top, field)? else { continue };
                let is_array = matches!(field.shape, Shape::Array(_));
                if is_array {
                    self.make_list(id, items, schema.is_shared(field))?;
                }
                let mut found = items_of(self.tree, (schema, top), field, id)?;
                let is_flat_map = !is_array && self.rule != Rule::Nested;
                if is_flat_map && spelling::join_keys(self.tree, id, &found, items)? {
                    found = items_of(self.tree, (schema, top), field, id)?;
                }
                for item in found {
                    try_push(&mut scopes, (items, item))?;
                }
            }
            next = scopes.pop();
        }
        let tree = &*self.tree;
        unknown.heap_sort_by_key(|&id| tree.when(id));
        unknown.into_iter().try_for_each(|id| self.report_unknown(id, &mut path))
    }

    /// Checks the names that `schema` gives a meaning below `top`, but not those within its items.
    fn check_scope(
        &mut self,
        schema: &'a Schema,
        top: Id,
        unknown: &mut Vec<Id>,
        path: &mut Vec<u8>,
    ) -> Result<(), Cause> {
        let (mut renamed, mut removed) = (Vec::new(), Vec::new());
        let is_covered =
            schema.own().is_some_and(|it| matches!(it.shape, Shape::Node | Shape::Array(_)));
        let mut next = self.tree.first_child(top).filter(|_| !is_covered || schema.has_names());
        while let Some(id) = next {
            self.tree.path(top, id, path)?;
            if self.tree[id].kind == Kind::Null {
                schema
                    .below(path)
                    .try_for_each(|field| try_push(&mut removed, schema.current(field)))?;
            }
            let is_done = match self.role(schema, top, id, path) {
                Role::Sets(field) => {
                    if field.name != *path || matches!(field.shape, Shape::Former(_)) {
                        try_push(&mut renamed, (id, field))?;
                    }
                    let current = schema.current(field);
                    let is_shared =
                        || !matches!(current.shape, Shape::Node) && schema.is_shared(field);
                    current.shape.is_subtree() && !is_shared()
                }
                Role::Hides(field) => {
                    if self.rule != Rule::Nested {
                        self.tree[id].kind = Kind::Prefix;
                    }
                    self.warn_of_table(schema, (top, id), field)?
                }
                Role::Unknown if !is_covered => {
                    try_push(unknown, id)?;
                    self.tree[id].kind == Kind::List
                }
                Role::Passes | Role::Unknown => false,
                Role::Apart => true,
            };
            next = if is_done {
                self.tree.next_beside(top, id)
            } else {
                self.tree.next_below(top, id)
            };
        }

        let mut has_moved_struct = false;
        for (id, field) in renamed.into_iter().rev() {
            let (current, tree) = (schema.current(field), &mut *self.tree);
            if matches!(field.shape, Shape::Former(_)) {
                tree.path(Id::ROOT, top, path)?;
                if tree.parent(top).is_some() {
                    try_push(path, tree.separator)?;
                }
                let [start, old, new] =
                    [&*path, &field.name, &current.name].map(|it| Shown::name(it));
                let place = Place::of(tree, tree[id].location);
                self.report.warn(place, format_args!("{start}{old}: is now called {start}{new}"));
            }
            let is_struct = matches!(current.shape, Shape::Struct);
            let extent = if is_struct || current.shape.is_subtree() {
                Extent::Subtree
            } else {
                Extent::Setting
            };
            has_moved_struct |= is_struct && current.name != field.name;
            spelling::rename(tree, (id, extent), (top, &current.name), self.clashes)?;
        }
        // Lower layers have these under their fields' names, whatever the `null` above them is called.
        removed.into_iter().try_for_each(|field| self.tree.add_null(top, &field.name))?;
        if has_moved_struct {
            self.check_moved_structs(schema, top, unknown, path)?;
        }
        Ok(())
    }

    /// The members of a struct that had its former name have been unknown so far.
    #[inline(never)]
    fn check_moved_structs(
        &mut self,
        schema: &'a Schema,
        top: Id,
        unknown: &mut Vec<Id>,
        path: &mut Vec<u8>,
    ) -> Result<(), Cause> {
        unknown.retain(|&id| !self.tree.ancestry(id).any(|above| above == top));
        self.check_scope(schema, top, unknown, path)
    }

    /// A source that gives a value, or the name of its file, removes the other from the lower layers.
    fn choose_value_or_file(
        &mut self,
        top: Id,
        (field, file): (&Field, &Field),
    ) -> Result<(), Cause> {
        let (value_id, file_id) =
            (self.tree.find(top, &field.name)?, self.tree.find(top, &file.name)?);
        let tree = &mut *self.tree;
        let is_given = |&id: &Id| {
            tree[id].kind == Kind::List
                || tree[id].value.is_some_and(|it| !tree.text(it).is_empty())
        };
        match (value_id.filter(is_given), file_id.filter(is_given)) {
            (Some(_), Some(id)) => {
                let [name, file] = [&field.name, &file.name].map(|it| Shown::name(it));
                let place = Place::of(tree, tree[id].location);
                self.report.error(
                    Error::Value,
                    place,
                    format_args!("{file}: {name} is set too; keep one"),
                );
                Ok(())
            }
            (None, Some(_)) => tree.add_null(top, &field.name),
            _ if value_id.is_some() || tree.is_null(top, &field.name)? => {
                tree.add_null(top, &file.name)
            }
            _ => Ok(()),
        }
    }

    /// The role of `id`, which is called `path` below `top`.
    fn role(&self, schema: &'a Schema, top: Id, id: Id, path: &[u8]) -> Role<'a> {
        let (tree, node) = (&*self.tree, &self.tree[id]);
        let is_setting = node.value.is_some() || node.kind == Kind::List;
        // Another item's key may start as that of `top` does.
        let is_foreign = node.key_parts > 1
            && tree.parent(top).is_some()
            && usize::from(node.key_parts)
                == tree.depth_below(top, id) + usize::from(tree[top].key_parts);
        let is_default = node.is_section && path == DEFAULT_SECTION && tree.parent(top).is_none();
        if node.is_copy || node.kind == Kind::Key || is_foreign || is_default {
            return Role::Apart;
        }
        if let Some(field) = schema.matching(path) {
            let has_content =
                is_setting || node.kind == Kind::Null || tree.first_child(id).is_some();
            return match &schema.current(field).shape {
                _ if is_setting || node.kind == Kind::Null => Role::Sets(field),
                Shape::Struct if matches!(field.shape, Shape::Struct) => Role::Passes,
                // A former name may be the start of today's.
                _ if matches!(field.shape, Shape::Former(_)) && schema.is_shared(field) => {
                    Role::Passes
                }
                shape if shape.is_subtree() || matches!(shape, Shape::Struct) => {
                    if has_content {
                        Role::Sets(field)
                    } else {
                        Role::Apart
                    }
                }
                _ if matches!(field.shape, Shape::Former(_)) => Role::Passes,
                _ => Role::Hides(field),
            };
        }
        let parent = match path.len().checked_sub(tree.name(id).len() + 1) {
            Some(len) => schema.matching(&path[..len]).map(|field| schema.current(field)),
            None => schema.own(),
        };
        match parent.map(|field| (field, &field.shape)) {
            Some((map, Shape::Map(_))) if schema.is_item(map, path, !is_setting) => Role::Apart,
            Some((_, Shape::Array(_))) if name::is_element(tree.name(id)) => Role::Apart,
            _ if !is_setting => Role::Passes,
            _ if node.kind == Kind::List
                && schema.below(path).any(|it| it.name.contains(&b'#')) =>
            {
                Role::Passes
            }
            Some(_) if node.kind != Kind::List && name::is_element(tree.name(id)) => Role::Passes,
            _ => Role::Unknown,
        }
    }

    /// Gives the array `id` its elements, if it is written as a single table or as JSON in a value.
    fn make_list(&mut self, id: Id, items: &Schema, is_shared: bool) -> Result<(), Cause> {
        let tree = &mut *self.tree;
        if tree[id].elements == 0
            && tree.history(id).count() == 1
            && items.has_names()
            && tree[id].kind == Kind::String
        {
            cut_into_elements(tree, id)?;
            tree[id].is_whole = true;
        }
        let is_member = |&child: &Id| !tree[child].is_copy && !name::is_element(tree.name(child));
        let Some(member) = tree.children(id).find(is_member).filter(|_| !is_shared) else {
            return Ok(());
        };
        let mut path = Vec::new();
        tree.path(Id::ROOT, id, &mut path)?;
        let merged = tree.find(Id::ROOT, &path)?.filter(|_| self.rule == Rule::Patch);
        if tree[id].elements > 0 || merged.is_some_and(|merged| tree[merged].elements > 1) {
            let (place, name) = (Place::of(tree, tree[member].location), self.schema.shown(&path));
            let message = format_args!("{name}: is a list; say which item is meant, as with #0");
            self.report.error(Error::Value, place, message);
            return Ok(());
        }
        spelling::rename(tree, (id, Extent::Subtree), (id, b"#0"), self.clashes)
    }

    fn report_unknown(&mut self, id: Id, path: &mut Vec<u8>) -> Result<(), Cause> {
        self.tree.path(Id::ROOT, id, path)?;
        let (place, name) = (Place::of(self.tree, self.tree[id].location), self.schema.shown(path));
        let scoped = self.schema.scope(path);
        if self.is_strict {
            let hint = Hint::Any(scoped);
            self.report.error(Error::Value, place, format_args!("{name}: unknown setting{hint}"));
        } else if let Some(rest) = self.comparisons.checked_sub(scoped.schema.fields().len()) {
            *self.comparisons = rest;
            if let Some(hint) = Hint::close(scoped) {
                self.report.warn(place, format_args!("{name}: unknown setting{hint}"));
            }
        }
        Ok(())
    }

    /// Warns of names below `field` in place of its value, and returns whether that says all about them.
    /// It is no error in a flat format, where a name may have both, and a program may read them by name.
    fn warn_of_table(
        &mut self,
        schema: &Schema,
        (top, id): (Id, Id),
        field: &Field,
    ) -> Result<bool, Cause> {
        let (tree, is_shared) = (&*self.tree, schema.is_shared(field));
        if self.is_strict || self.rule == Rule::Nested && !is_shared {
            return Ok(!self.is_strict);
        }
        let mut path = Vec::new();
        for child in tree.children(id).filter(|&child| !tree[child].is_copy) {
            tree.path(top, child, &mut path)?;
            if !schema.reaches(&path) {
                tree.path(Id::ROOT, id, &mut path)?;
                let (place, name) = (Place::of(tree, tree[child].location), Shown::name(&path));
                self.report.warn(place, format_args!("{name}: a table is not {field}"));
                return Ok(!is_shared);
            }
        }
        Ok(false)
    }
}

/// The node that `field` reads below `top`.
pub fn node_of(tree: &mut Tree, top: Id, field: &Field) -> Result<Option<Id>, Cause> {
    if field.is_own { Ok(Some(top)) } else { tree.find(top, &field.name) }
}

/// The items of the array or map `field`, which is the node `id` below `top`.
pub fn items_of(
    tree: &Tree,
    (schema, top): (&Schema, Id),
    field: &Field,
    id: Id,
) -> Result<Vec<Id>, Cause> {
    let (mut items, mut path) = (Vec::new(), Vec::new());
    if matches!(field.shape, Shape::Array(_)) {
        let is_item =
            |&child: &Id| tree[child].kind != Kind::Null && name::is_element(tree.name(child));
        tree.children(id).filter(is_item).try_for_each(|item| try_push(&mut items, item))?;
        return Ok(items);
    }
    let mut members = spelling::members(tree, id)?;
    members.retain(|&member| !tree[member].is_copy);
    if field.has_only_items {
        return Ok(members);
    }
    for member in members {
        tree.path(top, member, &mut path)?;
        let is_table = tree[member].value.is_none() && tree[member].kind != Kind::List;
        if schema.is_item(field, &path, is_table) {
            try_push(&mut items, member)?;
        }
    }
    Ok(items)
}

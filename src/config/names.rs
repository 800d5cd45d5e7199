//! Matching the names of one source with the fields: other spellings, near misses and unknown names.

use super::merge::{self, Clash, Rule};
use super::report::{Place, Report, Shown};
use super::schema::{Field, Hint, Schema, Shape};
use super::{Error, defaults};
use crate::base::memory::try_push;
use crate::text::tree::{Id, Kind, Tree};
use crate::text::{Cause, name};

/// How many pairs of an unknown name and a field a load compares for warnings, so that its time stays
/// linear.
pub const MAX_COMPARISONS: usize = 1 << 20;

/// One source's check.
pub struct Check<'a> {
    pub schema: &'a Schema,
    pub report: &'a mut Report,
    pub rule: Rule,
    /// An unknown name is an error.
    pub is_strict: bool,
    /// What is left of [`MAX_COMPARISONS`].
    pub comparisons: &'a mut usize,
}

impl Check<'_> {
    /// Reports the unknown names below `root`, and gives the others their fields' spelling.
    pub fn run(&mut self, tree: &mut Tree, root: Id) -> Result<Vec<Clash>, Cause> {
        let (mut path, mut renamed, mut clashes) = (Vec::new(), Vec::new(), Vec::new());
        let mut unknown = Vec::new();
        let mut next = tree.first_child(root).filter(|_| self.is_strict || !self.schema.is_empty());
        while let Some(id) = next {
            tree.path(root, id, &mut path)?;
            let node = &tree[id];
            let is_setting = node.value.is_some() || node.kind == Kind::List;
            let field = self.schema.matching(&path);
            let is_subtree = field.is_some_and(|it| self.schema.covers_subtree(&it.name));
            let is_done = match field {
                _ if node.is_copy || node.kind == Kind::Key => true,
                _ if node.is_section && path == defaults::SECTION => true,
                Some(field) if is_setting || is_subtree || node.kind == Kind::Null => {
                    if field.name != path {
                        try_push(&mut renamed, (id, field))?;
                    }
                    is_subtree
                }
                Some(field) => self.warn_of_table(tree, id, field)?,
                None if is_setting && self.is_unknown(tree, id, &path) => {
                    try_push(&mut unknown, id)?;
                    node.kind == Kind::List
                }
                None => false,
            };
            next = if is_done { tree.next_beside(root, id) } else { tree.next_below(root, id) };
        }
        unknown.sort_unstable_by_key(|&id| (tree[id].location.source, tree[id].location.line, id));
        for id in unknown {
            tree.path(root, id, &mut path)?;
            self.report_unknown(Place::of(tree, tree[id].location), &path);
        }
        for (id, field) in renamed.into_iter().rev() {
            for clash in merge::rename(tree, root, id, &field.name)? {
                try_push(&mut clashes, clash)?;
            }
        }
        Ok(clashes)
    }

    /// Whether a setting that is no field is no element of one either, nor a list that holds one.
    fn is_unknown(&self, tree: &Tree, id: Id, path: &[u8]) -> bool {
        let parent = &path[..path.len().saturating_sub(tree.name(id).len() + 1)];
        match tree[id].kind {
            Kind::List => !self.schema.has_below(path),
            _ => !name::is_element(tree.name(id)) || self.schema.matching(parent).is_none(),
        }
    }

    fn report_unknown(&mut self, place: Place, path: &[u8]) {
        let (schema, name) = (self.schema, self.schema.shown(path));
        if self.is_strict {
            let hint = Hint(schema, path);
            self.report.error(Error::Value, place, format_args!("{name}: unknown setting{hint}"));
        } else if let Some(rest) = self.comparisons.checked_sub(schema.fields().len()) {
            *self.comparisons = rest;
            if let Some(field) = schema.resembled(path) {
                let field = Shown::name(&field.name);
                self.report
                    .warn(place, format_args!("{name}: unknown setting; did you mean {field}?"));
            }
        }
    }

    /// Warns of names below `field` in place of its value, and returns whether it has. It is no error in
    /// a flat format, where a name may have both, and the program may read the children by name.
    fn warn_of_table(&mut self, tree: &Tree, id: Id, field: &Field) -> Result<bool, Cause> {
        let is_an_error = self.rule == Rule::Nested && !self.schema.has_below(&field.name);
        if self.is_strict || is_an_error {
            return Ok(!self.is_strict);
        }
        let mut path = Vec::new();
        for child in tree.children(id).filter(|&child| !tree[child].is_copy) {
            tree.path(Id::ROOT, child, &mut path)?;
            if self.schema.matching(&path).is_none() && !self.schema.has_below(&path) {
                let (name, shape): (_, &Shape) = (Shown::name(&field.name), &field.shape);
                let place = Place::of(tree, tree[child].location);
                self.report.warn(place, format_args!("{name}: a table is not {shape}"));
                return Ok(!self.schema.has_below(&field.name));
            }
        }
        Ok(false)
    }
}

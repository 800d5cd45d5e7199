//! What a log may show of a config that has a secret.
//!
//! A slip can make a secret a name, or part of another value, and layers copy it to other names. So
//! nothing is shown unless a field covers it.

use super::Result;
use super::schema::{Field, Schema, Shape, letters};
use crate::base::memory::{OutOfMemory, try_push};
use crate::base::sort::HeapSort;
use crate::text::name;
use crate::text::tree::{Exposure, Id, Kind, Tree, ValueId};

/// The secrets of one load.
#[derive(Default)]
pub struct Secrets<'s> {
    /// All that any layer gave them.
    values: Vec<ValueId>,
    /// The last part of each name that one has.
    names: Vec<&'s [u8]>,
}

/// Lets logs show the name of `id`.
pub fn cover(tree: &mut Tree, id: Id) {
    let mut next = Some(id);
    while let Some(id) = next.filter(|&id| tree[id].exposure == Exposure::Unknown) {
        (tree[id].exposure, next) = (Exposure::Name, tree.parent(id));
    }
}

impl<'s> Secrets<'s> {
    /// Starts with the names of the secrets, at any depth.
    pub fn of(schema: &'s Schema) -> Result<Self, OutOfMemory> {
        let (mut secrets, mut pending, mut next) = (Secrets::default(), Vec::new(), Some(schema));
        while let Some(schema) = next {
            for field in schema.fields().iter().filter(|it| schema.current(it).secret && !it.is_own)
            {
                let last = name::parts(&field.name, schema.separator()).next_back();
                try_push(&mut secrets.names, last.unwrap_or_default())?;
            }
            schema.containers().try_for_each(|(_, items)| try_push(&mut pending, items))?;
            next = pending.pop();
        }
        secrets.names.heap_sort();
        secrets.names.dedup();
        Ok(secrets)
    }

    /// Notes what logs may show of `top`, and of all that `field` reads below it.
    pub fn expose(&mut self, tree: &mut Tree, top: Id, field: &Field) -> Result<()> {
        // A line that is only a name may be a secret itself.
        if field.is_own && tree[top].kind == Kind::Bare {
            return Ok(());
        }
        cover(tree, top);
        // The value of an array is cut into items, whose members say more.
        let is_secret = field.holds_secret();
        let (is_subtree, mut next) = (matches!(field.shape, Shape::Node), Some(top));
        while let Some(id) = next.filter(|_| !matches!(field.shape, Shape::Struct)) {
            let is_read = id == top || is_subtree || name::is_element(tree.name(id));
            if is_read && is_secret {
                tree[id].exposure = Exposure::Secret;
                tree.history(id).try_for_each(|value| try_push(&mut self.values, value))?;
            } else if is_read {
                tree[id].exposure = tree[id].exposure.max(Exposure::Public);
            }
            let goes_deeper = is_subtree || id == top && field.shape.items().is_none();
            next = if goes_deeper { tree.next_below(top, id) } else { tree.next_beside(top, id) };
        }
        Ok(())
    }

    /// A field that is no secret may have inherited one or have the same text, or a slip may have joined
    /// the line of one to its value.
    pub fn hide_copies(mut self, tree: &mut Tree) {
        self.values.retain(|&value| !tree.text(value).is_empty());
        self.values.heap_sort_by_key(|&value| (tree.text(value), tree.text_id(value)));
        for id in tree.ids_from(Id::ROOT) {
            let Some(value) = tree[id].value.filter(|_| tree[id].exposure == Exposure::Public)
            else {
                continue;
            };
            let (text, separator) = (tree.text(value), tree.separator);
            let is_copy = self.values.binary_search_by_key(&(text, tree.text_id(value)), |&it| {
                (tree.text(it), tree.text_id(it))
            });
            let is_secret_name = |word| {
                self.names.iter().any(|it| letters(it, separator).eq(letters(word, separator)))
            };
            // A lost newline may have joined the name to the word before it.
            let ends_in_secret_name = |word| {
                let own = || letters(word, separator).rev();
                self.names.iter().any(|it| {
                    letters(it, separator).rev().eq(own().take(letters(it, separator).count()))
                })
            };
            let mut words = text.split(|byte| b" \t:\"'".contains(byte)).rev().skip(1);
            if is_copy.is_ok() {
                tree[id].exposure = Exposure::Secret;
            } else if self.values.binary_search_by_key(&text, |&it| tree.text(it)).is_ok()
                || tree[id].is_copy && is_secret_name(tree.name(id))
                || words.any(ends_in_secret_name)
            {
                tree[id].exposure = Exposure::Name;
            }
        }
    }
}

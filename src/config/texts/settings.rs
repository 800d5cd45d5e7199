//! The current settings as a file.

use super::draft::{Draft, has_relative_fallback};
use crate::base::memory::{try_concat, try_write};
use crate::config::layer::Stack;
use crate::config::{Field, Item, Node, Place, Schema, Shape, items};
use crate::text::tree::{Id, Kind};
use crate::text::write::Outline;
use crate::text::{Cause, Content, Format, name};

/// All that the fields read below `root`, or all that is there if there are no fields.
pub fn outline(stack: &Stack, root: &Node, format: Format) -> Result<Outline, Cause> {
    let draft = Draft::new(stack.separator, format)?;
    let mut settings = Settings { draft, has_comments: format != Format::Json, last_source: b"" };
    match stack.schema.is_empty() {
        true => settings.add_subtree(Id::ROOT, root, true),
        false => settings.add_item(Id::ROOT, &stack.schema, root),
    }?;
    Ok(settings.draft.outline)
}

struct Settings<'a> {
    draft: Draft,
    /// JSON goes without, since few of its readers know them.
    has_comments: bool,
    /// That of the last value.
    last_source: &'a [u8],
}

impl<'a> Settings<'a> {
    /// Adds what the fields of `schema` read below `item`.
    fn add_item(&mut self, top: Id, schema: &Schema, item: &'a Node) -> Result<(), Cause> {
        // A nested format has room for the item's own value or for its members. A load restores fallbacks.
        let is_crowded = !self.draft.is_flat && schema.has_names() && item.value().is_some();
        for field in schema.fields().iter().filter(|field| field.is_setting()) {
            let Some(node) = node_of(field, item) else { continue };
            if is_crowded && node.is_fallback() && (field.is_own || !item.is_fallback()) {
                continue;
            }
            let file = schema.file_of(field).and_then(|file| Some((file, node_of(file, item)?)));
            let (field, node) = file.filter(|it| names_source(it.1, node)).unwrap_or((field, node));

            // A fallback that the file would change, or cannot spell, is best left to the load too.
            let fallback = node
                .value()
                .filter(|_| node.is_fallback() && node.value() == field.fallback.as_deref());
            let is_withheld = is_withheld(field, node);
            let is_inert = is_withheld || fallback.is_some() && has_relative_fallback(field);
            let is_left_out = match fallback {
                _ if is_inert => !self.has_comments || field.is_own && schema.has_names(),
                Some(text) => !self.draft.can_spell(text)?,
                None => false,
            };
            if is_left_out {
                continue;
            }
            let id = self.draft.place(top, schema, field)?;
            if self.draft.is_filled(id) {
                continue;
            } else if is_withheld {
                self.withhold(id, node)?;
                continue;
            } else if is_inert {
                self.draft.outline.comment_out(id)?;
            }
            self.add_field(id, (schema, item), field, node)?;
        }
        Ok(())
    }

    fn add_field(
        &mut self,
        id: Id,
        (schema, item): (&Schema, &'a Node),
        field: &Field,
        node: &'a Node,
    ) -> Result<(), Cause> {
        match &field.shape {
            Shape::Node => self.add_subtree(id, node, true),
            Shape::Map(items) => schema.map_items(field, item, node).try_for_each(|child| {
                let key = node.name_of(child);
                if self.draft.is_flat && key.contains(&schema.separator()) {
                    return Err(Cause::Syntax(
                        "INI cannot spell a map's key that holds the separator",
                    ));
                }
                let member = self.draft.member(id, key)?;
                // Headers would put the items that are tables behind those that are values.
                if items.own().is_some_and(|own| !matches!(own.shape, Shape::Map(_))) {
                    self.draft.outline.make_inline(member)?;
                }
                self.add_item(member, items, child)
            }),
            shape if shape.is_list() && list_items(node).next().is_none() => {
                if self.draft.is_flat && name::is_element(self.draft.outline.tree.name(id)) {
                    return Err(Cause::Syntax("INI cannot spell an empty list within a list"));
                }
                self.draft.outline.tree[id].kind = Kind::List;
                self.note_origin(id, node)
            }
            Shape::Array(items) => node.elements().try_for_each(|child| {
                let element = self.draft.outline.add_element(id, Content::Table)?;
                self.add_item(element, items, child)
            }),
            Shape::List => list_items(node).try_for_each(|it| {
                let content = Content::Scalar(Kind::String, it.text());
                let element = self.draft.outline.add_element(id, content)?;
                self.note_origin(element, it.node)
            }),
            _ => {
                self.draft.set(id, field, node.value().unwrap_or_default())?;
                self.note_origin(id, node)
            }
        }
    }

    /// Adds `node` and all below it, as they were written. Keys that only pass through it belong to a
    /// node above, unless it `is_top`.
    fn add_subtree(&mut self, id: Id, node: &'a Node, is_top: bool) -> Result<(), Cause> {
        if self.draft.is_filled(id) {
            return Ok(());
        } else if node.is_withheld() {
            return if self.has_comments { self.withhold(id, node) } else { Ok(()) };
        }
        let tree = &mut self.draft.outline.tree;
        match (node.kind(), node.value()) {
            (Kind::Bare, _) if self.draft.is_flat => _ = tree.set(id, Kind::Bare, b"", 0)?,
            (Kind::Bare, _) => _ = tree.set(id, Kind::Boolean, b"true", 0)?,
            (kind, Some(text)) => _ = tree.set(id, kind, text, 0)?,
            (kind, None) => tree[id].kind = kind,
        }
        if node.is_set() {
            self.note_origin(id, node)?;
        }
        let (listed, is_list) = (node.children().len(), node.elements().len() > 0);
        for (position, child) in node.members().enumerate() {
            if position >= listed && !is_top || is_list && child.is_copy() {
                continue;
            }
            let (tree, key) = (&self.draft.outline.tree, node.name_of(child));
            let is_beside =
                node.is_set() && !name::is_element(tree.name(id)) && !name::is_element(key);
            let member = match tree.parent(id).filter(|_| is_beside) {
                Some(table) => {
                    let key = try_concat(&[tree.name(id), &[tree.separator], key])?;
                    self.draft.member(table, &key)
                }
                None => self.draft.member(id, key),
            }?;
            self.add_subtree(member, child, position >= listed)?;
        }
        Ok(())
    }

    /// Shows that `node` is set, and where, but not to what.
    fn withhold(&mut self, id: Id, node: &'a Node) -> Result<(), Cause> {
        self.draft.outline.tree.set(id, Kind::String, b"***", 0)?;
        self.draft.outline.comment_out(id)?;
        self.note_origin(id, node)
    }

    /// Puts the place of `node` above `id`. Elements that follow one another in one source need just one.
    fn note_origin(&mut self, id: Id, node: &'a Node) -> Result<(), Cause> {
        let (place, key) = (node.place(), self.draft.outline.tree.name(id));
        let is_same = std::mem::replace(&mut self.last_source, place.0) == place.0;
        if !self.has_comments || is_same && name::position(key) > Some(0) {
            return Ok(());
        }
        let mut origin = Vec::new();
        try_write(&mut origin, format_args!("{place}"))?;
        Ok(self.draft.outline.comment(id, origin.strip_suffix(b": ").unwrap_or(&origin))?)
    }
}

/// The node from which `field` gets anything, below `item`.
fn node_of<'a>(field: &Field, item: &'a Node) -> Option<&'a Node> {
    let node = if field.is_own { Some(item) } else { item.find(&field.name) };
    node.filter(|&node| match field.shape {
        Shape::Node | Shape::Map(_) => true,
        Shape::List | Shape::Array(_) => matches!(items(node), Ok(Some(_))),
        _ => matches!(field.read(node.into()), Ok(Some(_))),
    })
}

fn list_items(node: &Node) -> impl Iterator<Item = Item<'_>> {
    items(node).into_iter().flatten().flatten()
}

/// Whether the value of `node` has been read from the path in `file`.
fn names_source(file: &Node, node: &Node) -> bool {
    let (Place(source, line), path) = (node.place(), file.value().unwrap_or_default());
    line == 0
        && source.starts_with(b"/")
        && !path.is_empty()
        && source.ends_with(path.strip_prefix(b"./").unwrap_or(path))
}

/// Whether nothing that `field` reads may be shown. Items that have secret members decide one by one.
fn is_withheld(field: &Field, node: &Node) -> bool {
    let is_mixed = field.shape.items().is_some_and(Schema::has_secret);
    field.secret || !is_mixed && (node.is_withheld() || node.elements().any(Node::is_withheld))
}

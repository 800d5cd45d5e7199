//! A JSON Schema (draft 2020-12) of the files that the fields take.
//!
//! `properties` has each name as the program spells it, which is what editors offer. `patternProperties`
//! leads other spellings to the same place, and keys of several parts too, such as `"server.port"`.
//! `null` and `{}` set nothing, so every name takes them.
//!
//! | Module | Job |
//! |---|---|
//! | `values`, `required` | Single values, and what has to be set |
//! | `patterns` | Names and values as regular expressions |
//! | `keywords` | Adding to the outline |

mod keywords;
mod patterns;
mod required;
mod values;

use super::draft::Draft;
use super::entry::{public_fallback, single_item};
use crate::base::display;
use crate::base::memory::{try_concat, try_push};
use crate::config::layer::{Source, Stack};
use crate::config::{Field, Schema, Shape};
use crate::text::tree::{Id, Kind};
use crate::text::write::Outline;
use crate::text::{Cause, Format, name};
use std::fmt::Display;

type Result<T = ()> = std::result::Result<T, Cause>;

pub fn outline(stack: &Stack) -> Result<Outline> {
    let mut files =
        stack.layers.iter().filter(|it| !matches!(it.source, Source::Variables(_))).peekable();
    let is_strict =
        files.peek().is_none() && !stack.schema.is_empty() || files.any(|it| it.flags.strict);
    // No key has a NUL, so none is divided.
    let mut writer =
        Writer { draft: Draft::new(0, Format::Json)?, separator: stack.separator, is_strict };
    writer.string(Id::ROOT, "$schema", "https://json-schema.org/draft/2020-12/schema")?;
    writer.item(Id::ROOT, &stack.schema)?;
    for name in &stack.include_names {
        let mut above = try_concat(&[&[(Id::ROOT, 0)]])?;
        for start in name::prefixes(name, stack.separator) {
            writer.descend(&mut above, start, Key::Exact)?;
        }
    }
    Ok(writer.draft.outline)
}

struct Writer {
    draft: Draft,
    separator: u8,
    /// A name that no field covers is refused.
    is_strict: bool,
}

/// The schemas of the tables above a name, each with the place in the name where its keys start.
type Above = Vec<(Id, usize)>;

/// How a table's schema has a name.
#[derive(Clone, Copy, PartialEq)]
enum Key {
    /// Among its `properties`, in just that spelling.
    Exact,
    /// There, and in other spellings too.
    Relaxed,
    /// In any spelling, but only as a pattern.
    Unlisted,
}

impl Writer {
    /// Makes `top` the schema of a whole file, or of one item.
    fn item(&mut self, top: Id, schema: &Schema) -> Result {
        match schema.own() {
            Some(own) => self.field(top, schema, own)?,
            None => self.table(top, self.is_strict)?,
        }
        let mut ids = Vec::new();
        for field in schema.fields() {
            let has_name = !field.is_own && !matches!(field.shape, Shape::Name);
            let id = if has_name { self.add_name(top, schema, field)? } else { top };
            try_push(&mut ids, id)?;
            if let Shape::Former(current) = field.shape {
                // Today's name may lie below it.
                let is_shared = schema.is_shared(field);
                if is_shared {
                    self.literal(id, "if", r#"{"type": "object"}"#)?;
                }
                let place = if is_shared { self.key(id, "else")? } else { id };
                self.scalar(place, "deprecated", Kind::Boolean, true)?;
                self.refer(place, ids[current])?;
            }
            if field.is_required() {
                self.require(top, schema, field)?;
            }
            if let Some(file) = schema.file_of(field) {
                self.forbid_both(top, [field, file])?;
            }
        }
        Ok(())
    }

    /// Returns the schema of `field`. It is added if need be, and so are those of the tables above it.
    fn add_name(&mut self, top: Id, schema: &Schema, field: &Field) -> Result<Id> {
        let (mut above, mut id) = (try_concat(&[&[(top, 0)]])?, top);
        let mut is_strict =
            self.is_strict && !matches!(schema.own(), Some(Field { shape: Shape::Node, .. }));
        for name in name::prefixes(&field.name, self.separator) {
            let named = schema.named(name).next();
            // Fields that differ only in their spelling have to be spelt exactly.
            let is_relaxed =
                named.is_none() || schema.matching(&try_concat(&[name, b"_"])?).is_some();
            let first = self.draft.outline.tree.next_id();
            id =
                self.descend(&mut above, name, if is_relaxed { Key::Relaxed } else { Key::Exact })?;
            let is_new = id >= first;
            is_strict &= !named.is_some_and(|it| matches!(it.shape, Shape::Node));
            match named {
                Some(named) if is_new => self.field(id, schema, named)?,
                None if is_new && is_strict => self.table(id, true)?,
                _ => {}
            }
        }
        let shape = &schema.current(field).shape;
        let is_former_struct = matches!((&field.shape, shape), (Shape::Former(_), Shape::Struct));
        if shape.is_subtree() || is_former_struct {
            self.pass_through(&above, &field.name, None)?;
        }
        Ok(id)
    }

    /// Adds the schema of `name` to the last table `above`, unless that has it, and leads the longer keys of
    /// the others there.
    fn descend(&mut self, above: &mut Above, name: &[u8], key: Key) -> Result<Id> {
        let ((parent, start), first) = (above[above.len() - 1], self.draft.outline.tree.next_id());
        let is_relaxed = key != Key::Exact;
        let id = if key != Key::Unlisted && !name::is_element(&name[start..]) {
            let properties = self.key(parent, "properties")?;
            self.draft.member(properties, &name[start..])?
        } else {
            self.pattern_key(parent, &name[start..], is_relaxed, "$")?
        };
        for &(table, start) in above.iter().filter(|_| id >= first) {
            let other = self.pattern_key(table, &name[start..], is_relaxed, "$")?;
            if other != id {
                self.refer(other, id)?;
            }
        }
        try_push(above, (id, name.len() + 1))?;
        Ok(id)
    }

    /// Has the tables `above` take keys that go on below `name`, with any value or with that of `target`.
    fn pass_through(&mut self, above: &Above, name: &[u8], target: Option<Id>) -> Result {
        for &(table, start) in above.iter().filter(|it| it.1 <= name.len()) {
            let end = patterns::separator(self.separator.into());
            let key = self.pattern_key(table, &name[start..], true, end)?;
            target.map_or(Ok(()), |target| self.refer(key, target))?;
        }
        Ok(())
    }

    fn table(&mut self, id: Id, is_strict: bool) -> Result {
        self.types(id, &[])?;
        self.close(id, is_strict)
    }

    fn close(&mut self, id: Id, is_strict: bool) -> Result {
        if is_strict {
            self.scalar(id, "additionalProperties", Kind::Boolean, false)
        } else {
            Ok(())
        }
    }

    /// Makes `id` the schema of what `field` takes.
    fn field(&mut self, id: Id, schema: &Schema, field: &Field) -> Result {
        if let Some(help) = &field.help {
            self.string(id, "description", lossy(help))?;
        }
        if let Some(text) = public_fallback(field).filter(|text| str::from_utf8(text).is_ok()) {
            let default = self.key(id, "default")?;
            self.draft.set_all(default, field, text)?;
        }
        let is_shared = schema.is_shared(field);
        match (&field.shape, single_item(field)) {
            (Shape::Node | Shape::Name, _) => return Ok(()),
            (Shape::Former(_), _) => return self.close(id, self.is_strict && is_shared),
            (Shape::Struct, _) => return self.table(id, self.is_strict),
            (Shape::Map(items), _) => return self.map(id, items),
            (Shape::Array(items), None) => return self.array(id, items, is_shared),
            (Shape::Array(_) | Shape::List, item) => {
                self.value(id, item.unwrap_or(field), true)?;
                let element = self.key(id, "items")?;
                self.value(element, item.unwrap_or(field), false)?;
                if item.is_none_or(Field::is_required) {
                    self.exclude(element, "object")?;
                }
                self.scalar(element, "maxProperties", Kind::Number, 0)?;
                // In an array, `null` is the empty text.
                if item.is_some_and(|it| matches!(it.shape, Shape::Value(_)) && !it.shape.is_text())
                {
                    self.exclude(element, "null")?;
                }
            }
            _ => self.value(id, field, false)?,
        }
        match is_shared {
            true => self.close(id, self.is_strict),
            false => self.scalar(id, "maxProperties", Kind::Number, 0),
        }
    }

    fn map(&mut self, id: Id, items: &Schema) -> Result {
        self.types(id, &[])?;
        let mut item = self.key(id, "additionalProperties")?;
        // At the top level, a mere value is an unknown name and no item.
        if id == Id::ROOT && !self.is_strict && items.own().is_none() {
            self.literal(item, "if", r#"{"type": "object"}"#)?;
            item = self.key(item, "then")?;
        }
        self.item(item, items)
    }

    /// An array whose items are more than single values.
    fn array(&mut self, id: Id, items: &Schema, is_shared: bool) -> Result {
        if items.own().is_none() {
            self.types(id, &["array", "string"])?;
            self.string(id, "pattern", r"^\s*(\[[\s\S]*\]\s*)?$")?;
        }
        let item = self.key(id, "items")?;
        self.item(item, items)?;
        if items.own().is_none() {
            self.exclude(item, "null")?;
        }
        if is_shared {
            return Ok(());
        }
        self.literal(id, "if", r#"{"type": "object", "minProperties": 1}"#)?;
        let single = self.key(id, "then")?;
        self.refer(single, item)
    }
}

/// `text`, with an escape for each byte that is not UTF-8.
fn lossy(text: &[u8]) -> impl Display {
    display::from_fn(move |f| {
        text.utf8_chunks()
            .try_for_each(|it| write!(f, "{}{}", it.valid(), it.invalid().escape_ascii()))
    })
}

//! The places and types of fields in a file.

use super::entry::single_item;
use crate::base::memory::{OutOfMemory, try_concat, try_write};
use crate::config::items::cut_into_elements;
use crate::config::{Field, Schema, Shape, Type, Value, parse};
use crate::text::tree::{Id, Kind};
use crate::text::write::Outline;
use crate::text::{Cause, Content, Format};

/// A file in the making.
pub struct Draft {
    pub outline: Outline,
    /// A name may have both a value and names below it.
    pub is_flat: bool,
    format: Format,
}

impl Draft {
    pub fn new(separator: u8, format: Format) -> Result<Self, OutOfMemory> {
        Ok(Draft { outline: Outline::new(separator)?, is_flat: format == Format::Ini, format })
    }

    /// The node of `field`, whose `schema` starts at `top`. A field that lies below another's value stands
    /// beside that, under a key such as `"log.level"`, so that each has its own comment marks.
    pub fn place(&mut self, top: Id, schema: &Schema, field: &Field) -> Result<Id, Cause> {
        if field.is_own {
            return Ok(top);
        }
        let (name, separator, tree) = (&field.name, schema.separator(), &mut self.outline.tree);
        let is_value =
            |it: &Field| it.is_setting() && !matches!(it.shape, Shape::Node | Shape::Map(_));
        let mut ends = memchr::memchr_iter(separator, name);
        let Some(end) = ends.find(|&end| schema.named(&name[..end]).any(is_value)) else {
            return tree.find_or_add(top, name, 0);
        };
        match memchr::memrchr(separator, &name[..end]) {
            Some(at) => {
                let table = tree.find_or_add(top, &name[..at], 0)?;
                self.member(table, &name[at + 1..])
            }
            None => self.member(top, name),
        }
    }

    /// The member of `table` that has `key`, which is added if need be.
    pub fn member(&mut self, table: Id, key: &[u8]) -> Result<Id, Cause> {
        match self.outline.tree.child(table, key)? {
            Some(id) => Ok(id),
            None => self.outline.add_key(table, key, Content::Table),
        }
    }

    /// Whether `id` has its value already, as it does if two fields read one name.
    pub fn is_filled(&self, id: Id) -> bool {
        let node = &self.outline.tree[id];
        node.elements > 0 || !matches!(node.kind, Kind::Prefix | Kind::Table)
    }

    /// Whether the format has a way to write `text`.
    pub fn can_spell(&self, text: &[u8]) -> Result<bool, Cause> {
        let mut trial = Outline::new(b'.')?;
        trial.add(Id::ROOT, b"a", Content::Scalar(Kind::String, text))?;
        match trial.write(self.format).map_err(|error| error.cause) {
            Err(Cause::OutOfMemory) => Err(Cause::OutOfMemory),
            outcome => Ok(outcome.is_ok()),
        }
    }

    /// Gives `id` the one value that `text` spells, as a number or boolean if `field` reads it as one.
    pub fn set(&mut self, id: Id, field: &Field, text: &[u8]) -> Result<(), Cause> {
        let mut spelt = Vec::new();
        let mut spell =
            |kind, text: std::fmt::Arguments| try_write(&mut spelt, text).map(|()| kind);
        let kind = match &field.shape {
            // A name with no value is true.
            Shape::Value(Type::Bool) => {
                spell(Kind::Boolean, format_args!("{}", parse::boolean(text).unwrap_or(true)))?
            }
            Shape::Value(r#type) => match number(r#type, text) {
                Some(Value::Int(number)) => spell(Kind::Number, format_args!("{number}"))?,
                Some(Value::Double(number)) => spell(Kind::Number, format_args!("{number:?}"))?,
                _ => Kind::String,
            },
            _ => Kind::String,
        };
        self.outline
            .tree
            .set(id, kind, if kind == Kind::String { text } else { &spelt }, 0)
            .map(drop)
    }

    /// The same, but where the format has lists, the text for a list is cut into one.
    pub fn set_all(&mut self, id: Id, field: &Field, text: &[u8]) -> Result<(), Cause> {
        self.set(id, field, text)?;
        if self.is_flat || !field.shape.is_list() {
            return Ok(());
        }
        cut_into_elements(&mut self.outline.tree, id)?;
        let mut next = self.outline.tree.first_child(id);
        while let Some((element, item)) = next.zip(single_item(field)) {
            let tree = &self.outline.tree;
            next = tree.next_sibling(element);
            if let Some(value) = tree[element].value {
                self.set(element, item, &try_concat(&[tree.text(value)])?)?;
            }
        }
        Ok(())
    }
}

/// The number that every format can write in the place of `text`. Units, modes and words stay text.
fn number(r#type: &Type, text: &[u8]) -> Option<Value<'static>> {
    match r#type {
        Type::Int { .. } | Type::Uint { .. } | Type::Size { .. } | Type::Duration { .. } => {
            parse::integer(text).map(Value::Int)
        }
        Type::Float | Type::Double => {
            parse::double(text).filter(|it| it.is_finite()).map(Value::Double)
        }
        _ => None,
    }
}

/// Whether a file would give the fallback of `field` another meaning, by taking it from its own directory.
pub fn has_relative_fallback(field: &Field) -> bool {
    let is_relative = |path: &[u8]| path.first().is_some_and(|&byte| byte != b'/');
    match (&single_item(field).unwrap_or(field).shape, field.fallback.as_deref()) {
        (Shape::Path, Some(text)) => is_relative(text) || parse::pieces(text).any(is_relative),
        _ => false,
    }
}

//! What has to be set, and what may not be set together.
//!
//! `null` and `{}` set nothing, and a name has many spellings, so `required` alone cannot say that.

use super::{Key, Result, Writer};
use crate::base::memory::try_concat;
use crate::config::{Field, Schema, Shape};
use crate::text::Content;
use crate::text::name::prefixes;
use crate::text::tree::{Id, Kind};

impl Writer {
    /// Refuses a table that gives `field` under none of its names.
    pub(super) fn require(&mut self, top: Id, schema: &Schema, field: &Field) -> Result {
        let rule = self.element(top, "allOf")?;
        if field.is_own {
            return self.literal(rule, "not", r#"{"const": {}}"#).map(drop);
        }
        let condition = self.key(rule, "if")?;
        if top != Id::ROOT {
            self.exclude(condition, "null")?;
        }
        for field in [field].into_iter().chain(schema.file_of(field)) {
            self.lacks_all(condition, schema, &field.name, nothing(field))?;
        }
        if let Some(len) = field.within {
            let not = self.key(condition, "not")?;
            self.lacks_all(not, schema, &field.name[..len], NOTHING)?;
        }
        // One of these two fails, in words that name the setting.
        let refusal = self.key(rule, "then")?;
        let (required, properties) =
            (self.key(refusal, "required")?, self.key(refusal, "properties")?);
        self.draft.outline.add_element(required, Content::Scalar(Kind::String, &field.name))?;
        self.draft.outline.add_key(
            properties,
            &field.name,
            Content::Scalar(Kind::Boolean, b"false"),
        )?;
        self.string(refusal, "type", "object")
    }

    /// Refuses a table that has both a value and the name of its file.
    pub(super) fn forbid_both(&mut self, top: Id, fields: [&Field; 2]) -> Result {
        let rule = self.element(top, "allOf")?;
        fields.into_iter().try_for_each(|field| {
            let choice = self.element(rule, "anyOf")?;
            self.lacks(choice, &field.name, nothing(field))
        })
    }

    /// Has `id` take only what lacks `name`, and each name that it or a struct above it has had before.
    fn lacks_all(&mut self, id: Id, schema: &Schema, name: &[u8], nothing: &[Content]) -> Result {
        let rule = self.element(id, "allOf")?;
        self.lacks(rule, name, nothing)?;
        for start in prefixes(name, self.separator) {
            for was in schema.named(start).filter_map(|field| field.was.as_ref()) {
                let rule = self.element(id, "allOf")?;
                self.lacks(rule, &try_concat(&[was, &name[start.len()..]])?, nothing)?;
            }
        }
        Ok(())
    }

    /// Has `top` take only what gives `name` one of the values that are `nothing`, however it is spelt.
    fn lacks(&mut self, top: Id, name: &[u8], nothing: &[Content]) -> Result {
        let (mut above, mut id) = (try_concat(&[&[(top, 0)]])?, top);
        for start in prefixes(name, self.separator) {
            id = self.descend(&mut above, start, Key::Unlisted)?;
        }
        let list = self.key(id, "enum")?;
        nothing.iter().try_for_each(|&it| self.draft.outline.add_element(list, it).map(drop))?;
        self.pass_through(&above, name, Some(id))
    }
}

/// The values that leave `field` unset.
fn nothing(field: &Field) -> &'static [Content<'static>] {
    match field.shape {
        Shape::Map(_) => &[Content::Null],
        Shape::File(_) => &[Content::Null, Content::Table, Content::Scalar(Kind::String, b"")],
        _ => NOTHING,
    }
}

const NOTHING: &[Content] = &[Content::Null, Content::Table];

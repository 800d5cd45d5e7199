//! Adding keywords to a schema.

use super::{Result, Writer, patterns};
use crate::base::memory::try_write;
use crate::text::tree::{Id, Kind};
use crate::text::{Cause, Content, Document, json};
use std::fmt::Display;

impl Writer {
    pub(super) fn key(&mut self, id: Id, key: &str) -> Result<Id> {
        self.draft.member(id, key.as_bytes())
    }

    /// Adds a schema to the list `key`.
    pub(super) fn element(&mut self, id: Id, key: &str) -> Result<Id> {
        let list = self.key(id, key)?;
        self.draft.outline.add_element(list, Content::Table)
    }

    pub(super) fn scalar(&mut self, id: Id, key: &str, kind: Kind, value: impl Display) -> Result {
        let (id, text) = (self.key(id, key)?, text_of(&value)?);
        self.draft.outline.tree.set(id, kind, &text, 0).map(drop)
    }

    pub(super) fn string(&mut self, id: Id, key: &str, text: impl Display) -> Result {
        self.scalar(id, key, Kind::String, text)
    }

    /// Gives `key` an array or object that is written in JSON.
    pub(super) fn literal(&mut self, id: Id, key: &str, json: &str) -> Result<Id> {
        let id = self.key(id, key)?;
        let read = json::read(
            json.as_bytes(),
            &mut Document::below(&mut self.draft.outline.tree, id, &mut |_, _| {}),
        );
        read.map(|()| id).map_err(|error| error.cause)
    }

    /// Allows these types, and the two that can set nothing.
    pub(super) fn types(&mut self, id: Id, types: &[&str]) -> Result {
        let list = self.key(id, "type")?;
        types.iter().chain(&["object", "null"]).try_for_each(|name| {
            self.draft
                .outline
                .add_element(list, Content::Scalar(Kind::String, name.as_bytes()))
                .map(drop)
        })
    }

    pub(super) fn exclude(&mut self, id: Id, r#type: &str) -> Result {
        let rule = self.element(id, "allOf")?;
        let not = self.key(rule, "not")?;
        self.string(not, "type", r#type)
    }

    /// The schema of the keys of `table` that start with `name`, and go on with `end`.
    pub(super) fn pattern_key(
        &mut self,
        table: Id,
        name: &[u8],
        is_relaxed: bool,
        end: impl Display,
    ) -> Result<Id> {
        let name = str::from_utf8(name).map_err(|_| Cause::Syntax("JSON holds only UTF-8"))?;
        let start = patterns::name(name, self.separator.into(), is_relaxed);
        let patterns = self.key(table, "patternProperties")?;
        self.draft.member(patterns, &text_of(&format_args!("{start}{end}"))?)
    }

    pub(super) fn refer(&mut self, id: Id, target: Id) -> Result {
        self.string(target, "$anchor", format_args!("s{}", target.number()))?;
        self.string(id, "$ref", format_args!("#s{}", target.number()))
    }
}

fn text_of(value: &dyn Display) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    try_write(&mut text, format_args!("{value}"))?;
    Ok(text)
}

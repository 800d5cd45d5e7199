//! A JSON Schema (draft 2020-12) of the files that the fields take.
//!
//! `properties` has each name as the program spells it, which is what editors offer. `patternProperties`
//! leads other spellings to the same place, and keys of several parts too, such as `"server.port"`.
//! `null` and `{}` set nothing, so every name takes them, and `required` alone cannot say what is missing.

use super::draft::Draft;
use super::entry::{public_fallback, single_item};
use super::patterns;
use crate::base::memory::{try_concat, try_push, try_write};
use crate::config::layer::{Source, Stack};
use crate::config::{Field, Schema, Shape, Type, Value, parse};
use crate::text::tree::{Id, Kind};
use crate::text::write::Outline;
use crate::text::{Cause, Content, Document, Format, json, name};
use std::fmt::{self, Display};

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
        for start in prefixes(name, stack.separator) {
            writer.descend(&mut above, start, Some(false))?;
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
        for name in prefixes(&field.name, self.separator) {
            let named = schema.named(name).next();
            // Fields that differ only in their spelling have to be spelt exactly.
            let is_relaxed =
                named.is_none() || schema.matching(&try_concat(&[name, b"_"])?).is_some();
            let is_new;
            (id, is_new) = self.descend(&mut above, name, Some(is_relaxed))?;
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
    /// the others there. With a `spelling`, which says if it is relaxed, the name is one of the `properties`.
    fn descend(
        &mut self,
        above: &mut Above,
        name: &[u8],
        spelling: Option<bool>,
    ) -> Result<(Id, bool)> {
        let (&(parent, start), first) =
            (above.last().unwrap_or(&(Id::ROOT, 0)), self.draft.outline.tree.next_id());
        let is_relaxed = spelling.unwrap_or(true);
        let id = if spelling.is_some() && !name::is_element(&name[start..]) {
            let properties = self.key(parent, "properties")?;
            self.draft.member(properties, &name[start..])?
        } else {
            self.pattern_key(parent, &name[start..], is_relaxed, "$")?
        };
        for &(table, start) in above.iter().filter(|_| id >= first) {
            let key = self.pattern_key(table, &name[start..], is_relaxed, "$")?;
            if key != id {
                self.refer(key, id)?;
            }
        }
        try_push(above, (id, name.len() + 1))?;
        Ok((id, id >= first))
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

    /// Has `id` take one value of `field`. If it `is_list`, it takes an array too, and a string is cut.
    fn value(&mut self, id: Id, field: &Field, is_list: bool) -> Result {
        let r#type = if let Shape::Value(r#type) = &field.shape { r#type } else { &Type::String };
        let types: &[&str] = match r#type {
            Type::Bytes | Type::Utf8 | Type::String | Type::Enum { .. } => {
                &["array", "string", "number", "boolean"]
            }
            Type::Bool => &["array", "boolean", "string", "integer"],
            Type::Float | Type::Double | Type::Duration { .. } => &["array", "number", "string"],
            _ => &["array", "integer", "string"],
        };
        self.types(id, &types[usize::from(!is_list)..])?;
        let (value, gap) = (patterns::value(r#type), r"[\s,]*");
        match r#type {
            Type::Bytes | Type::Utf8 | Type::String => {
                return self.string(id, "pattern", r"^[^\x00]*$");
            }
            Type::Enum { words } => self.words(id, words)?,
            _ => {}
        }
        match is_list {
            // Quotes and JSON are not looked into.
            true => self.string(
                id,
                "pattern",
                format_args!(r#"^{gap}({value}\s*([,\n]{gap}|$))*$|["']|^\s*\["#),
            ),
            false => self.string(id, "pattern", format_args!(r"^\s*{value}\s*$")),
        }?;
        self.bounds(id, field, r#type)?;
        let Some(range) = patterns::range(field) else { return Ok(()) };
        let (not, refused) = (self.key(id, "not")?, patterns::refused(r#type, range));
        self.string(not, "type", "string")?;
        self.string(not, "pattern", format_args!(r"(^|[,\n])\s*{refused}\s*([,\n]|$)"))
    }

    /// Offers `words` to editors. A number or boolean has to be one of them, and a pattern checks strings.
    fn words(&mut self, id: Id, words: &[Vec<u8>]) -> Result {
        let choices =
            self.literal(id, "anyOf", r#"[{"type": ["string", "array", "object", "null"]}]"#)?;
        let choice = self.draft.outline.add_element(choices, Content::Table)?;
        let list = self.key(choice, "enum")?;
        for word in words {
            let kind =
                if matches!(&word[..], b"true" | b"false") { Kind::Boolean } else { Kind::Number };
            let is_plain = word.iter().all(|it| it.is_ascii_digit()) || kind == Kind::Boolean;
            self.draft.outline.add_element(
                list,
                Content::Scalar(if is_plain { kind } else { Kind::String }, word),
            )?;
        }
        Ok(())
    }

    /// Gives `id` the range of the numbers that `field` takes.
    fn bounds(&mut self, id: Id, field: &Field, r#type: &Type) -> Result {
        let whole = match r#type {
            Type::Bool => Some((0, 1)),
            // TOML's 0o640 arrives as 416.
            Type::Mode => patterns::range(field).map(|(_, max)| (0, max)),
            Type::Int { .. } | Type::Uint { .. } | Type::Size { .. } => patterns::range(field),
            _ => None,
        };
        if let Some((min, max)) = whole {
            self.scalar(id, "minimum", Kind::Number, min)?;
            return self.scalar(id, "maximum", Kind::Number, max);
        }
        for (key, bound) in [("minimum", &field.min), ("maximum", &field.max)] {
            let number = match bound.as_ref().map(|bound| bound.value) {
                Some(Value::Int(nanoseconds)) => nanoseconds as f64 / parse::SECOND as f64,
                Some(Value::Double(number)) if number.is_finite() => number,
                _ => continue,
            };
            self.scalar(id, key, Kind::Number, format_args!("{number:?}"))?;
        }
        Ok(())
    }

    /// Refuses a table that gives `field` under none of its names.
    fn require(&mut self, top: Id, schema: &Schema, field: &Field) -> Result {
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
    fn forbid_both(&mut self, top: Id, fields: [&Field; 2]) -> Result {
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
            (id, _) = self.descend(&mut above, start, None)?;
        }
        let list = self.key(id, "enum")?;
        nothing.iter().try_for_each(|&it| self.draft.outline.add_element(list, it).map(drop))?;
        self.pass_through(&above, name, Some(id))
    }
}

/// The keywords.
impl Writer {
    fn key(&mut self, id: Id, key: &str) -> Result<Id> {
        self.draft.member(id, key.as_bytes())
    }

    /// Adds a schema to the list `key`.
    fn element(&mut self, id: Id, key: &str) -> Result<Id> {
        let list = self.key(id, key)?;
        self.draft.outline.add_element(list, Content::Table)
    }

    fn scalar(&mut self, id: Id, key: &str, kind: Kind, value: impl Display) -> Result {
        let (id, text) = (self.key(id, key)?, text_of(&value)?);
        self.draft.outline.tree.set(id, kind, &text, 0).map(drop)
    }

    fn string(&mut self, id: Id, key: &str, text: impl Display) -> Result {
        self.scalar(id, key, Kind::String, text)
    }

    /// Gives `key` an array or object that is written in JSON.
    fn literal(&mut self, id: Id, key: &str, json: &str) -> Result<Id> {
        let id = self.key(id, key)?;
        let read = json::read(
            json.as_bytes(),
            &mut Document::below(&mut self.draft.outline.tree, id, &mut |_, _| {}),
        );
        read.map(|()| id).map_err(|error| error.cause)
    }

    /// Allows these types, and the two that can set nothing.
    fn types(&mut self, id: Id, types: &[&str]) -> Result {
        let list = self.key(id, "type")?;
        types.iter().chain(&["object", "null"]).try_for_each(|name| {
            self.draft
                .outline
                .add_element(list, Content::Scalar(Kind::String, name.as_bytes()))
                .map(drop)
        })
    }

    fn exclude(&mut self, id: Id, r#type: &str) -> Result {
        let rule = self.element(id, "allOf")?;
        let not = self.key(rule, "not")?;
        self.string(not, "type", r#type)
    }

    /// The schema of the keys of `table` that start with `name`, and go on with `end`.
    fn pattern_key(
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

    fn refer(&mut self, id: Id, target: Id) -> Result {
        self.string(target, "$anchor", format_args!("s{}", target.number()))?;
        self.string(id, "$ref", format_args!("#s{}", target.number()))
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

/// The names of the tables above `name`, and then that itself.
fn prefixes(name: &[u8], separator: u8) -> impl Iterator<Item = &[u8]> {
    memchr::memchr_iter(separator, name).chain([name.len()]).map(|end| &name[..end])
}

fn text_of(value: &dyn Display) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    try_write(&mut text, format_args!("{value}"))?;
    Ok(text)
}

/// `text`, with an escape for each byte that is not UTF-8.
fn lossy(text: &[u8]) -> impl Display {
    fmt::from_fn(move |f| {
        text.utf8_chunks()
            .try_for_each(|it| write!(f, "{}{}", it.valid(), it.invalid().escape_ascii()))
    })
}

//! The types and ranges of single values.

use super::{Result, Writer, patterns};
use crate::config::{Field, Shape, Type, Value, parse};
use crate::text::Content;
use crate::text::tree::{Id, Kind};

impl Writer {
    /// Has `id` take one value of `field`. If it `is_list`, it takes an array too, and a string is cut.
    pub(super) fn value(&mut self, id: Id, field: &Field, is_list: bool) -> Result {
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
}

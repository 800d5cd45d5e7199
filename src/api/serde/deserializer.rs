//! What a reader gives for each thing that a type can ask for.

use super::failure::{DECOY, Failure, Given};
use super::guess::Form;
use super::parts;
use super::reader::Reader;
use super::{SIZE, is_duration, typed_methods};
use crate::api::Size;
use crate::api::value::Parse;
use crate::config::{Type, Value};
use serde::de::value::MapDeserializer;
use serde::de::{Deserializer, Visitor};
use std::time::Duration;

impl<'de> Reader<'_, 'de> {
    fn typed<V: Visitor<'de>>(self, r#type: Type, visitor: V) -> Result<V::Value, Failure> {
        visit(&r#type, self.spot.value(&r#type)?, visitor)
    }

    fn text<V: Visitor<'de>>(self, text: &'de str, visitor: V) -> Result<V::Value, Failure> {
        self.guesses.note(self.spot, Given::Text(text.as_ptr().addr()))?;
        visitor.visit_borrowed_str(text)
    }
}

/// Gives `visitor` a value that is not text.
fn visit<'de, V: Visitor<'de>>(
    r#type: &Type,
    value: Value,
    visitor: V,
) -> Result<V::Value, Failure> {
    match value {
        Value::Int(nanoseconds) if matches!(r#type, Type::Duration { .. }) => {
            let time = Duration::from_nanos(nanoseconds.unsigned_abs());
            let members = [("secs", time.as_secs()), ("nanos", time.subsec_nanos().into())];
            visitor.visit_map(MapDeserializer::new(members.into_iter()))
        }
        Value::Bool(is_true) => visitor.visit_bool(is_true),
        Value::Int(number) => visitor.visit_i64(number),
        Value::Uint(number) => visitor.visit_u64(number),
        Value::Double(number) => visitor.visit_f64(number),
        Value::Text(item) => visitor.visit_bytes(item.text()),
    }
}

impl<'de> Deserializer<'de> for Reader<'_, 'de> {
    type Error = Failure;

    typed_methods!(typed);

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        let note = |given| self.guesses.note(self.spot, given);
        match self.guesses.form(self.spot) {
            Form::Value(r#type) => {
                let value = self.spot.value(r#type)?;
                note(Given::of(r#type, value))?;
                visit(r#type, value, visitor)
            }
            Form::Word(word) => self.text(word, visitor),
            Form::List => {
                note(Given::List)?;
                self.deserialize_seq(visitor)
            }
            Form::Table => {
                note(Given::Table)?;
                parts::visit_map(self, true, visitor)
            }
            Form::Decoy => visitor.visit_borrowed_bytes(DECOY),
            Form::Zero => visitor.visit_u64(0),
            Form::Unit => visitor.visit_unit(),
            Form::Text | Form::Field(_) | Form::Omitted => self.deserialize_str(visitor),
        }
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        self.text(self.spot.str(&Type::String)?, visitor)
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        self.deserialize_str(visitor)
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        self.deserialize_str(visitor)
    }

    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        match self.guesses.learnt(self.spot) {
            Some(Form::Word(_) | Form::Unit | Form::Zero) => self.deserialize_any(visitor),
            _ => self.deserialize_str(visitor),
        }
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        let bytes = self.spot.bytes(&Type::Bytes)?;
        self.guesses.note(self.spot, Given::Text(bytes.as_ptr().addr()))?;
        visitor.visit_borrowed_bytes(bytes)
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        self.deserialize_bytes(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        match self.spot.is_blank() && self.namesakes.is_empty() {
            true => visitor.visit_none(),
            false => visitor.visit_some(self.part(self.spot)?),
        }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        match self.spot.text().is_empty() && !self.spot.node().has_members() {
            true => visitor.visit_unit(),
            false => Err(self.spot.mismatch(&"empty").into()),
        }
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Failure> {
        self.deserialize_unit(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Failure> {
        match name {
            SIZE => self.typed(Size::TYPE, visitor),
            _ => visitor.visit_newtype_struct(self.part(self.spot)?),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        parts::visit_list(self, visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(
        self,
        len: usize,
        visitor: V,
    ) -> Result<V::Value, Failure> {
        match self.spot.items()?.count() {
            count if count > len => {
                Err(self.spot.error(format_args!("has {count} items; expected {len}")).into())
            }
            _ => self.deserialize_seq(visitor),
        }
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        len: usize,
        visitor: V,
    ) -> Result<V::Value, Failure> {
        self.deserialize_tuple(len, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        parts::visit_map(self, false, visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Failure> {
        // Serde writes a duration as a table.
        let is_table = || self.spot.is_table() && self.spot.node().find(b"secs").is_some();
        match is_duration(name, fields) && !is_table() {
            true => self.typed(Duration::TYPE, visitor),
            false => parts::visit_struct(self, fields, visitor),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Failure> {
        parts::visit_enum(self, variants, visitor)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        visitor.visit_unit()
    }
}

//! The deserializer.

use super::attempts::Attempts;
use super::failure::{self, DECOY, Failure, Given};
use super::guess::{Form, Guesses, Note};
use super::parts::{self, Member};
use super::spot::{Role, Spot, masked};
use super::{SIZE, is_duration, typed_methods};
use crate::api::value::Parse;
use crate::api::{Error, Size};
use crate::config::{Node, Schema, Type, Value};
use serde::de::value::MapDeserializer;
use serde::de::{Deserialize, DeserializeSeed, Deserializer, Visitor};
use std::time::Duration;

/// How many types may lie within one another. It ends a type that holds itself, as `struct A(Vec<A>)`
/// does for any value, before the stack does.
const MAX_DEPTH: u16 = 256;

/// Reads one spot.
#[derive(Clone, Copy)]
pub struct Reader<'r, 'de> {
    pub spot: Spot<'de>,
    /// The tables that earlier layers have for it under other names.
    pub namesakes: &'r [Member<'de>],
    pub guesses: &'r Guesses<'de>,
    schema: Option<&'r Schema>,
    depth: u16,
}

impl<'r, 'de> Reader<'r, 'de> {
    pub fn new(node: &'de Node, schema: Option<&'r Schema>, guesses: &'r Guesses<'de>) -> Self {
        Reader { spot: Spot::of(node), namesakes: &[], guesses, schema, depth: 0 }
    }

    /// The reader of a part of this one's type.
    pub fn part(self, spot: Spot<'de>) -> Result<Self, Failure> {
        if self.depth == MAX_DEPTH {
            return Err(spot.error(format_args!("lies within over {MAX_DEPTH} types")).into());
        }
        let is_same = std::ptr::eq(spot.node(), self.spot.node());
        let namesakes = if is_same { self.namesakes } else { &[] };
        Ok(Reader { spot, namesakes, depth: self.depth + 1, ..self })
    }

    /// Reads a `T`, in as many attempts as it takes. The failure is explained, or else `Absent`.
    pub fn read<T: Deserialize<'de>>(self) -> Result<T, Failure> {
        let (start, first_failure) = (self.guesses.start(), failure::next_made());
        Attempts { reader: self, start, first_failure, read: T::deserialize }.run()
    }

    /// Reads with a seed.
    pub fn read_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Failure> {
        self.read_once(|reader| seed.deserialize(reader))
    }

    /// Reads with what serves only once. So a retry is left to the nearest [`Reader::read`].
    pub fn read_once<T>(self, read: impl FnOnce(Self) -> Result<T, Failure>) -> Result<T, Failure> {
        let start = self.guesses.start();
        read(self).map_err(|failure| match self.guesses.learn(start, &failure) {
            Ok(true) => Failure::Retry,
            Ok(false) => self.place(failure, &self.guesses.noted(start), None),
            Err(error) => error.into(),
        })
    }

    /// Explains a failure of this reader's type, which was given what `notes` has. The `culprit` among
    /// that may be known.
    #[cold]
    pub fn place(
        self,
        failure: Failure,
        notes: &[Note<'de>],
        culprit: Option<Spot<'de>>,
    ) -> Failure {
        let spot = culprit.unwrap_or(self.spot);
        let spots = |is_name| {
            notes.iter().map(|it| it.spot).filter(move |it| (it.role == Role::Name) == is_name)
        };
        let given_as = |given: Given| {
            let mut alike = notes.iter().filter(|it| it.given == given).map(|it| it.spot);
            let only = alike.next().filter(|_| alike.next().is_none());
            culprit.or(only).or((notes.len() < 2).then_some(spot))
        };
        let explained = match &failure {
            Failure::Explained(_) | Failure::Retry | Failure::Absent => return failure,
            Failure::Mismatch(given, expected) => given_as(*given).map(|spot| {
                Ok(match Form::expected(expected) {
                    Some(Form::Value(r#type)) if !spot.is_value() => spot.mismatch(r#type),
                    _ => spot.mismatch(expected),
                })
            }),
            Failure::UnknownVariant(given, variants) => {
                given_as(*given).map(|spot| spot.unknown_variant(variants))
            }
            Failure::UnknownField(name, fields) => {
                spots(true).find(|it| it.text() == name.as_bytes()).map(|it| it.unknown(fields))
            }
            Failure::MissingField(field) => Some(spot.missing(field, self.schema)),
            Failure::Custom(message) => {
                let texts = spots(false)
                    .filter(|it| spot.holds(*it))
                    .filter_map(|it| str::from_utf8(it.text()).ok());
                Some(Ok(spot.error(masked(message, texts))))
            }
        };
        explained.map_or_else(|| spot.error(&failure), |it| it.unwrap_or_else(Error::new)).into()
    }

    /// The error for a failure that [`Reader::read`] gave, where nothing may be absent.
    pub fn explain(self, failure: Failure) -> Error {
        match failure {
            Failure::Explained(error) => error,
            _ => self.spot.error("is required but not set"),
        }
    }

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

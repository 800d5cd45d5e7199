//! From a type to a schema.
//!
//! A probe is a deserializer that notes what a type asks for, and then fails. It offers a struct one field
//! at a time, and the struct then names that field's type, which gets a probe of its own. So no value is
//! ever made up, and no type can refuse one.
//!
//! A type that asks for "any", as tagged and untagged enums do, hides its fields. So does a struct with a
//! flattened member, and whatever lies past the limits here. Each becomes a [`Shape::Node`].

use super::failure::try_string;
use super::spot::one_of;
use super::{SIZE, is_duration, typed_methods};
use crate::api::Size;
use crate::api::value::Parse;
use crate::base::memory::{try_concat, try_push};
use crate::config::{self, Field, Schema, Shape, Type, compare_relaxed};
use serde::de::value::StrDeserializer;
use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, Expected, Visitor};
use serde::de::{EnumAccess, IgnoredAny, MapAccess, SeqAccess, VariantAccess};
use std::borrow::Cow;
use std::time::Duration;
use std::{any, fmt, mem};

/// How many types are probed in all, how many within one another, and how often one within itself.
const MAX_TYPES: usize = 10_000;
const MAX_DEPTH: usize = 32;
const MAX_RECURSION: usize = 3;

/// The fields of `T`.
pub fn schema_of<'de, T: Deserialize<'de>>(separator: u8) -> config::Result<Schema> {
    let (fields, outer) = Default::default();
    let mut survey = Survey { fields, outer, separator, types: 0, hides_fields: false };
    let mut schema = survey.schema_of::<T>()?;
    schema.hides_fields = survey.hides_fields;
    Ok(schema)
}

/// What the probes have found.
struct Survey {
    /// The fields of the innermost schema.
    fields: Vec<Field>,
    /// The types that are being probed.
    outer: Vec<&'static str>,
    separator: u8,
    types: usize,
    hides_fields: bool,
}

impl Survey {
    fn schema_of<'de, T: Deserialize<'de>>(&mut self) -> config::Result<Schema> {
        let outer = mem::take(&mut self.fields);
        self.probe::<T>(None)?;
        Schema::new(mem::replace(&mut self.fields, outer), 0, self.separator)
    }

    /// Adds the fields of a `T` that has this name, or none if it is all of its schema.
    fn probe<'de, T: Deserialize<'de>>(&mut self, name: Option<&[u8]>) -> config::Result<()> {
        let (r#type, count) = (any::type_name::<T>(), self.fields.len());
        self.types += 1;
        if self.types <= MAX_TYPES
            && self.outer.len() < MAX_DEPTH
            && self.outer.iter().filter(|&&it| it == r#type).count() < MAX_RECURSION
        {
            try_push(&mut self.outer, r#type)?;
            let (turn, error) = Default::default();
            let mut probe = Probe { survey: self, name, turn, error };
            loop {
                _ = T::deserialize(&mut probe);
                probe.error.map_or(Ok(()), Err)?;
                let Some(next) = probe.turn.next() else { break };
                probe.turn = next;
            }
            self.outer.pop();
        }
        if self.fields.len() == count { self.add(name, Shape::Node) } else { Ok(()) }
    }

    /// Adds a list whose items have no one type.
    fn add_tuple(&mut self, name: Option<&[u8]>) -> config::Result<()> {
        let items = self.schema_of::<IgnoredAny>()?;
        self.add(name, Shape::Array(items))
    }

    fn add(&mut self, name: Option<&[u8]>, shape: Shape) -> config::Result<()> {
        self.hides_fields |= matches!(shape, Shape::Node);
        let (is_own, name) = (name.is_none(), try_concat(&[name.unwrap_or_default()])?);
        Ok(try_push(&mut self.fields, Field { name, is_own, shape, ..Field::default() })?)
    }
}

/// The variant and the field that one call of a type's `deserialize` is offered.
#[derive(Clone, Copy, Default)]
struct Turn {
    variant: usize,
    field: usize,
    /// For each of the two, whether the type has another.
    has_next: [bool; 2],
    /// The fields of the struct that earlier turns have offered.
    offered: &'static [&'static str],
    /// How many options and newtypes have been opened.
    wrappers: usize,
}

impl Turn {
    fn next(self) -> Option<Turn> {
        let (variant, field) = match self.has_next {
            [_, true] => (self.variant, self.field + 1),
            [true, _] => (self.variant + 1, 0),
            _ => return None,
        };
        Some(Turn { variant, field, ..Turn::default() })
    }
}

/// Probes one type. What it finds stays here, since the type may swallow an error.
struct Probe<'s> {
    survey: &'s mut Survey,
    name: Option<&'s [u8]>,
    turn: Turn,
    error: Option<config::Error>,
}

impl<'s> Probe<'s> {
    /// Ends this turn with `work`.
    fn end<T>(&mut self, work: impl FnOnce(&mut Self) -> config::Result<()>) -> Result<T, Stop> {
        self.error = work(self).err().or(self.error);
        Err(Stop)
    }

    fn found<T>(&mut self, shape: Shape) -> Result<T, Stop> {
        self.end(|probe| probe.survey.add(probe.name, shape))
    }

    /// Goes on with what an option or a newtype holds, which may be that type again.
    fn unwrap<T>(&mut self, inner: impl FnOnce(&mut Self) -> Result<T, Stop>) -> Result<T, Stop> {
        self.turn.wrappers += 1;
        if self.turn.wrappers < MAX_DEPTH { inner(self) } else { Err(Stop) }
    }

    fn typed<'de, V: Visitor<'de>>(&mut self, r#type: Type, _: V) -> Result<V::Value, Stop> {
        self.found(Shape::Value(r#type))
    }

    /// The name of a part of this type: a field, a variant, or a field of a variant.
    fn name_of(&self, parts: [Option<&'static str>; 2]) -> config::Result<Cow<'s, [u8]>> {
        let mut parts = self.name.into_iter().chain(parts.into_iter().flatten().map(str::as_bytes));
        let first = Cow::Borrowed(parts.next().unwrap_or_default());
        let join = |name: Cow<[u8]>, part| try_concat(&[&name, &[self.survey.separator], part]);
        Ok(parts.try_fold(first, |name, part| join(name, part).map(Cow::Owned))?)
    }

    /// Offers `visitor` this turn's field.
    fn offer<'de, V: Visitor<'de>>(
        &mut self,
        variant: Option<&'static str>,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Stop> {
        if self.turn.field == 0 && (self.name.is_some() || variant.is_some()) {
            _ = self
                .end::<()>(|it| it.survey.add(Some(&it.name_of([variant, None])?), Shape::Struct));
        }
        self.turn.has_next[1] = self.turn.field + 1 < fields.len();
        // From the last, so that of a field's spellings the one in snake case is kept.
        let field = Some(*fields.iter().nth_back(self.turn.field).ok_or(Stop)?);
        self.turn.offered = &fields[fields.len() - self.turn.field..];
        visitor.visit_map(Part { probe: self, variant, field })
    }
}

/// Ends a call of `deserialize`.
#[derive(Debug)]
struct Stop;

impl de::Error for Stop {
    fn custom<T: fmt::Display>(_: T) -> Self {
        Stop
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("hyks only asks for the fields")
    }
}

impl std::error::Error for Stop {}

impl<'de> Deserializer<'de> for &mut Probe<'_> {
    type Error = Stop;

    typed_methods!(typed);

    serde::forward_to_deserialize_any!(unit unit_struct identifier ignored_any);

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Stop> {
        Err(Stop)
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Stop> {
        self.end(|probe| {
            // An address cannot be empty, so an empty variable leaves it alone.
            let is_address = try_string(&visitor as &dyn Expected)?.ends_with(" address");
            let shape = if is_address { Shape::Custom(0) } else { Shape::Value(Type::String) };
            probe.survey.add(probe.name, shape)
        })
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Stop> {
        self.typed(Type::String, visitor)
    }

    fn deserialize_char<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Stop> {
        self.found(Shape::Custom(0))
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Stop> {
        self.typed(Type::Bytes, visitor)
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Stop> {
        self.typed(Type::Bytes, visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Stop> {
        self.unwrap(|probe| visitor.visit_some(probe))
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Stop> {
        match name {
            SIZE => self.typed(Size::TYPE, visitor),
            _ => self.unwrap(|probe| visitor.visit_newtype_struct(probe)),
        }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Stop> {
        visitor.visit_seq(Part { probe: self, variant: None, field: None })
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, _: V) -> Result<V::Value, Stop> {
        self.end(|probe| probe.survey.add_tuple(probe.name))
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        len: usize,
        visitor: V,
    ) -> Result<V::Value, Stop> {
        self.deserialize_tuple(len, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Stop> {
        visitor.visit_map(Part { probe: self, variant: None, field: None })
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Stop> {
        match is_duration(name, fields) {
            true => self.typed(Duration::TYPE, visitor),
            false => self.offer(None, fields, visitor),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Stop> {
        if (self.turn.variant, self.turn.field) == (0, 0) {
            _ = self.end::<()>(|it| it.survey.add(it.name, Shape::Value(one_of(variants)?)));
        }
        self.turn.has_next[0] = self.turn.variant + 1 < variants.len();
        let variant = Some(*variants.get(self.turn.variant).ok_or(Stop)?);
        visitor.visit_enum(Part { probe: self, variant, field: None })
    }
}

/// A part of a probe's type: an item if it has no name, or else a field or a variant.
struct Part<'p, 's> {
    probe: &'p mut Probe<'s>,
    variant: Option<&'static str>,
    field: Option<&'static str>,
}

impl Part<'_, '_> {
    /// Ends the turn with `work` on the name of this part.
    fn end<T>(
        &mut self,
        work: impl FnOnce(&mut Survey, Option<&[u8]>) -> config::Result<()>,
    ) -> Result<T, Stop> {
        let parts = [self.variant, self.field];
        self.probe.end(|probe| {
            let name = probe.name_of(parts)?;
            work(probe.survey, Some(&name))
        })
    }

    fn hide<T>(&mut self) -> Result<T, Stop> {
        self.end(|survey, name| survey.add(name, Shape::Node))
    }
}

impl<'de> MapAccess<'de> for Part<'_, '_> {
    type Error = Stop;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, Stop> {
        seed.deserialize(StrDeserializer::new(self.field.ok_or(Stop)?)).map(Some)
    }

    /// An alias that is only another spelling is left out, since it would make the field's variable ambiguous.
    fn next_key<K: Deserialize<'de>>(&mut self) -> Result<Option<K>, Stop> {
        let (field, separator) = (self.field.ok_or(Stop)?, self.probe.survey.separator);
        let key_of = |name| K::deserialize(StrDeserializer::<Stop>::new(name));
        let key = key_of(field)?;
        let is_alias = |&other: &&'static str| {
            compare_relaxed(other.as_bytes(), field.as_bytes(), separator).is_eq()
                && key_of(other).is_ok_and(|it| mem::discriminant(&it) == mem::discriminant(&key))
        };
        if self.probe.turn.offered.iter().any(is_alias) { Err(Stop) } else { Ok(Some(key)) }
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, _: S) -> Result<S::Value, Stop> {
        self.hide()
    }

    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T, Stop> {
        self.end(Survey::probe::<T>)
    }

    fn next_entry<K: Deserialize<'de>, T: Deserialize<'de>>(
        &mut self,
    ) -> Result<Option<(K, T)>, Stop> {
        if self.field.is_some() {
            return self.hide();
        }
        self.probe.end(|probe| {
            let items = probe.survey.schema_of::<T>()?;
            probe.survey.add(probe.name, Shape::Map(items))
        })
    }
}

impl<'de> SeqAccess<'de> for Part<'_, '_> {
    type Error = Stop;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        _: S,
    ) -> Result<Option<S::Value>, Stop> {
        self.probe.end(|probe| probe.survey.add_tuple(probe.name))
    }

    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>, Stop> {
        self.probe.end(|probe| {
            let items = probe.survey.schema_of::<T>()?;
            probe.survey.add(probe.name, Shape::Array(items))
        })
    }
}

impl<'de> EnumAccess<'de> for Part<'_, '_> {
    type Error = Stop;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), Stop> {
        Ok((seed.deserialize(StrDeserializer::<Stop>::new(self.variant.ok_or(Stop)?))?, self))
    }
}

impl<'de> VariantAccess<'de> for Part<'_, '_> {
    type Error = Stop;

    fn unit_variant(self) -> Result<(), Stop> {
        Err(Stop)
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(mut self, _: S) -> Result<S::Value, Stop> {
        self.hide()
    }

    fn newtype_variant<T: Deserialize<'de>>(mut self) -> Result<T, Stop> {
        self.end(Survey::probe::<T>)
    }

    fn tuple_variant<V: Visitor<'de>>(mut self, _: usize, _: V) -> Result<V::Value, Stop> {
        self.end(Survey::add_tuple)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Stop> {
        self.probe.offer(self.variant, fields, visitor)
    }
}

//! The parts of structs, maps, lists and enums.
//!
//! Where serde names a part's type, and does not merely pass a seed, the part is read with
//! [`Reader::read`]. So another attempt repeats only that part.

use super::failure::{Failure, Given, try_string};
use super::guess::Form;
use super::reader::{Member, Reader};
use super::spot::{Role, Spot, one_of, position};
use crate::api::Error;
use crate::base::memory::{try_push, try_with_capacity};
use crate::config::{DEFAULT_SECTION, Node, Shown};
use crate::text::name;
use crate::text::tree::Kind;
use serde::de::value::BorrowedStrDeserializer;
use serde::de::{Deserialize, DeserializeSeed, Deserializer, Expected, Visitor};
use serde::de::{EnumAccess, MapAccess, SeqAccess, VariantAccess};
use std::marker::PhantomData;
use std::{any, mem, ptr};

/// The reader's table, behind those that earlier layers have for it under other names.
fn tables<'de>(
    reader: Reader<'_, 'de>,
) -> Result<impl Iterator<Item = &'de Node> + Clone, Failure> {
    match reader.spot.is_table() {
        true => Ok(reader.namesakes.iter().map(|it| it.node).chain([reader.spot.node()])),
        false => Err(reader.spot.mismatch(&"a table").into()),
    }
}

/// Whether `node` is the section from which the others inherit.
fn is_default_section(node: &Node) -> bool {
    node.path() == DEFAULT_SECTION && Spot::of(node).is_table() && !node.is_typed()
}

/// Whether there is any setting at or below `node`. What a load has renamed leaves its tables behind.
fn has_setting(node: &Node) -> bool {
    !node.is_copy() && (!Spot::of(node).is_table() || node.members().any(has_setting))
}

/// The field of a member that has none.
const UNKNOWN: usize = usize::MAX;

/// Gives `visitor` its `fields` in their order, and then the names that are none.
pub fn visit_struct<'de, V: Visitor<'de>>(
    reader: Reader<'_, 'de>,
    fields: &'static [&'static str],
    visitor: V,
) -> Result<V::Value, Failure> {
    let members = members(reader, fields)?;
    let mut access = Struct { reader, fields, rest: &members, current: &[] };
    visitor.visit_map(&mut access).map_err(|failure| access.learn(failure))
}

/// The members of a struct, by their fields, and those of one field from the lowest layer up.
fn members<'de>(reader: Reader<'_, 'de>, fields: &[&str]) -> Result<Vec<Member<'de>>, Failure> {
    let mut members = try_with_capacity(fields.len())?;
    let mut add = |node, field| match reader.guesses.learnt(Spot::of(node)) {
        Some(Form::Omitted) => Ok(()),
        Some(Form::Field(field)) => try_push(&mut members, Member { node, field }),
        _ => try_push(&mut members, Member { node, field }),
    };
    for table in tables(reader)? {
        for (field, name) in fields.iter().enumerate() {
            table.find_member(name.as_bytes()).map_or(Ok(()), |node| add(node, field))?;
        }
        for node in table.members() {
            let (name, separator) = (node.name(), table.separator());
            if fields.iter().any(|field| field.as_bytes() == name)
                || fields.iter().any(|field| overlaps(field.as_bytes(), name, separator))
                || is_default_section(node)
            {
                continue;
            }
            // A key may hold the separator, and only start with a field.
            let first = name::parts(name, separator).next().unwrap_or_default();
            let alike = [name, first]
                .into_iter()
                .find_map(|name| position(fields, name, separator).zip(table.find(name)));
            match alike {
                Some((field, node)) if node.is_copy() || has_setting(node) => add(node, field)?,
                None if has_setting(node) => add(node, UNKNOWN)?,
                _ => {}
            }
        }
    }
    members.sort_unstable_by_key(|it| {
        let location = it.node.location();
        (it.field, !it.node.is_copy(), location.source, location.line, it.node.path())
    });
    members.dedup_by(|a, b| a.node.path() == b.node.path());
    Ok(members)
}

/// Whether two names are the same, or one lies below the other.
fn overlaps(a: &[u8], b: &[u8], separator: u8) -> bool {
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    long.get(short.len()).is_none_or(|&next| next == separator) && long.starts_with(short)
}

struct Struct<'r, 'de> {
    reader: Reader<'r, 'de>,
    fields: &'static [&'static str],
    /// The members of the current field, and those behind them.
    current: &'r [Member<'de>],
    rest: &'r [Member<'de>],
}

impl<'r, 'de> Struct<'r, 'de> {
    /// The reader of the current field. The latest of its members wins, but tables add up.
    fn value(&self) -> Result<Reader<'r, 'de>, Failure> {
        let (last, earlier) = self.current.split_last().ok_or(Failure::Absent)?;
        let tables = earlier.iter().rev().take_while(|it| Spot::of(it.node).is_table()).count();
        let mut reader = self.reader.part(Spot::of(last.node))?;
        reader.namesakes = &earlier[earlier.len() - tables..];
        Ok(reader)
    }

    /// Deals with a failure that is about the current member.
    #[cold]
    fn learn(&self, failure: Failure) -> Failure {
        let Some(spot) = self.current.last().map(|it| Spot::of(it.node)) else { return failure };
        match &failure {
            // Only now is it known that the field takes no empty table. Without it, it has its default.
            Failure::Absent => self.reader.guesses.correct(spot, Form::Omitted),
            Failure::UnknownField(name, fields) if name.as_bytes() == spot.node().name() => {
                spot.unknown(fields).unwrap_or_else(Error::new).into()
            }
            _ => failure,
        }
    }

    /// Makes the next member one of the current field, if it has an alias of that. Serde would refuse both,
    /// though they may be of different layers. It lists a field's aliases next to one another.
    fn join_alias<K: Deserialize<'de>>(&self, key: &K) -> Result<(), Failure> {
        let (Some(current), Some(next)) = (self.current.last(), self.rest.first()) else {
            return Ok(());
        };
        // Only the keys of a derived struct are known to have one variant for each field.
        let name =
            self.fields.get(next.field).filter(|_| any::type_name::<K>().contains("::__Field"));
        let other =
            name.and_then(|it| K::deserialize(BorrowedStrDeserializer::<Failure>::new(it)).ok());
        if other.is_none_or(|other| mem::discriminant(&other) != mem::discriminant(key)) {
            return Ok(());
        }
        let (spot, is_own) = (Spot::of(next.node), |it: &Member| has_setting(it.node));
        if current.node.location().source == next.node.location().source
            && is_own(current)
            && is_own(next)
        {
            let other = Shown::name(current.node.name());
            return Err(spot.error(format_args!("{other} is set too; keep one")).into());
        }
        Err(self.reader.guesses.correct(spot, Form::Field(current.field)))
    }
}

impl<'de> MapAccess<'de> for Struct<'_, 'de> {
    type Error = Failure;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, Failure> {
        let same_field = |a: &Member, b: &Member| a.field == b.field && a.field != UNKNOWN;
        let Some(next) = self.rest.chunk_by(same_field).next() else { return Ok(None) };
        (self.current, self.rest) = self.rest.split_at(next.len());
        let name = self.fields.get(next[0].field).copied();
        let name =
            name.unwrap_or_else(|| str::from_utf8(next[0].node.name()).unwrap_or("\u{fffd}"));
        seed.deserialize(BorrowedStrDeserializer::new(name)).map(Some)
    }

    fn next_key<K: Deserialize<'de>>(&mut self) -> Result<Option<K>, Failure> {
        let key = self.next_key_seed(PhantomData)?;
        key.as_ref().map_or(Ok(()), |key| self.join_alias(key)).map(|()| key)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Failure> {
        self.value()?.read_seed(seed)
    }

    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T, Failure> {
        self.value()?.read()
    }
}

/// Gives `visitor` the members of a table in the order of the files. `is_untyped` says that it has not
/// asked for a map, so it may be a struct's.
pub fn visit_map<'de, V: Visitor<'de>>(
    reader: Reader<'_, 'de>,
    is_untyped: bool,
    visitor: V,
) -> Result<V::Value, Failure> {
    let members = || tables(reader).map(|tables| tables.flat_map(Node::members));
    // A struct inherits from `[DEFAULT]`, and a map does not. One with a flattened member asks for a map.
    let inherits = !reader.spot.node().is_root()
        && members()?.any(Node::is_copy)
        && (is_untyped || try_string(&visitor as &dyn Expected)?.starts_with("struct "));
    let is_given = |node: &&Node| {
        let is_inherited = || inherits && !name::is_element(node.name());
        (!node.is_copy() || is_inherited())
            && !is_default_section(node)
            && !matches!(reader.guesses.learnt(Spot::name_of(node)), Some(Form::Omitted))
    };
    let rest = members()?.filter(is_given).flat_map(|it| reader.guesses.with_decoy(Spot::of(it)));
    let [first, last @ ..] = reader.guesses.decoys_in(reader.spot);
    let rest = first.into_iter().chain(rest).chain(last.into_iter().flatten());
    visitor.visit_map(Map { reader, rest, current: reader.spot })
}

struct Map<'r, 'de, I> {
    reader: Reader<'r, 'de>,
    rest: I,
    current: Spot<'de>,
}

impl<'r, 'de, I: Iterator<Item = Spot<'de>>> Map<'r, 'de, I> {
    /// Moves on to the next member, and returns the reader of its name.
    fn next(&mut self) -> Result<Option<Reader<'r, 'de>>, Failure> {
        let Some(spot) = self.rest.next() else { return Ok(None) };
        self.current = spot;
        let is_added = ptr::eq(spot.node(), self.reader.spot.node());
        let role = if is_added { Role::DecoyName } else { Role::Name };
        self.reader.part(Spot { role, ..Spot::of(spot.node()) }).map(Some)
    }
}

impl<'de, I: Iterator<Item = Spot<'de>>> MapAccess<'de> for Map<'_, 'de, I> {
    type Error = Failure;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, Failure> {
        self.next()?.map(|name| name.read_seed(seed)).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Failure> {
        let reader = self.reader.part(self.current)?;
        required(reader, reader.read_seed(seed))
    }

    /// A struct with a flattened member reads its own fields so, and they may have defaults.
    fn next_value<T: Deserialize<'de>>(&mut self) -> Result<T, Failure> {
        let name = Spot::name_of(self.current.node());
        self.reader.part(self.current)?.read().map_err(|failure| match failure {
            Failure::Absent => self.reader.guesses.correct(name, Form::Omitted),
            _ => failure,
        })
    }

    fn next_entry<K: Deserialize<'de>, T: Deserialize<'de>>(
        &mut self,
    ) -> Result<Option<(K, T)>, Failure> {
        let Some(key) = self.next()?.map(Reader::read).transpose()? else { return Ok(None) };
        let reader = self.reader.part(self.current)?;
        Ok(Some((key, required(reader, reader.read())?)))
    }
}

/// The `outcome` of a part that has no default.
fn required<T>(reader: Reader, outcome: Result<T, Failure>) -> Result<T, Failure> {
    outcome.map_err(|failure| match failure {
        Failure::Absent => reader.explain(failure).into(),
        _ => failure,
    })
}

/// Gives `visitor` the items of a list.
pub fn visit_list<'de, V: Visitor<'de>>(
    reader: Reader<'_, 'de>,
    visitor: V,
) -> Result<V::Value, Failure> {
    let rest = reader.spot.items()?.flat_map(|spot| reader.guesses.with_decoy(spot));
    visitor.visit_seq(List { reader, rest })
}

struct List<'r, 'de, I> {
    reader: Reader<'r, 'de>,
    rest: I,
}

impl<'r, 'de, I: Iterator<Item = Spot<'de>>> List<'r, 'de, I> {
    fn next<T>(
        &mut self,
        read: impl FnOnce(Reader<'r, 'de>) -> Result<T, Failure>,
    ) -> Result<Option<T>, Failure> {
        let Some(spot) = self.rest.next() else { return Ok(None) };
        let reader = self.reader.part(spot)?;
        required(reader, read(reader)).map(Some)
    }
}

impl<'de, I: Iterator<Item = Spot<'de>>> SeqAccess<'de> for List<'_, 'de, I> {
    type Error = Failure;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Failure> {
        self.next(|reader| reader.read_seed(seed))
    }

    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>, Failure> {
        self.next(Reader::read)
    }
}

/// Gives `visitor` the variant that a value names, or that is the one member of a table. In a flat format
/// a name may have both, and the value then chooses among the members.
pub fn visit_enum<'de, V: Visitor<'de>>(
    reader: Reader<'_, 'de>,
    variants: &'static [&'static str],
    visitor: V,
) -> Result<V::Value, Failure> {
    let (spot, mut members) = (reader.spot, reader.spot.node().members());
    let (name, data) = if spot.is_table() {
        let mut members = members.filter(|it| !it.is_copy() && !is_default_section(it));
        // An empty table names a variant too, unless another has settings.
        let only = match members.clone().filter(|it| has_setting(it)).count() {
            0 if members.clone().count() < 2 => members.next().ok_or(Failure::Absent)?,
            1 => members.find(|it| has_setting(it)).ok_or(Failure::Absent)?,
            _ => {
                let expected = one_of(variants)?;
                return Err(spot
                    .error(format_args!("has several names; expected {expected}"))
                    .into());
            }
        };
        (Spot::name_of(only), Some(only))
    } else if spot.role != Role::Name && spot.node().kind() == Kind::List {
        return Err(spot.mismatch(&one_of(variants)?).into());
    } else if spot.node().kind() == Kind::Line && spot.text().is_empty() {
        return Err(Failure::Absent);
    } else {
        let chosen = spot.word(variants).filter(|_| spot.role == Role::Node);
        (spot, members.find(|it| chosen.is_some() && Spot::name_of(it).word(variants) == chosen))
    };
    let data = data.map(|node| reader.part(Spot::of(node))).transpose()?;
    let word = name.word(variants).map_or_else(|| name.str(&"a word"), |at| Ok(variants[at]))?;
    reader.guesses.note(name, Given::Text(word.as_ptr().addr()))?;
    visitor.visit_enum(Variant { word, spot, data })
}

struct Variant<'r, 'de> {
    word: &'de str,
    /// The enum's.
    spot: Spot<'de>,
    data: Option<Reader<'r, 'de>>,
}

impl<'r, 'de> Variant<'r, 'de> {
    fn read<T>(
        self,
        read: impl FnOnce(Reader<'r, 'de>) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        let Variant { word, spot, data } = self;
        let data =
            data.ok_or_else(|| spot.error(format_args!("{word} needs settings of its own")))?;
        required(data, read(data))
    }
}

impl<'de> EnumAccess<'de> for Variant<'_, 'de> {
    type Error = Failure;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), Failure> {
        Ok((seed.deserialize(BorrowedStrDeserializer::<Failure>::new(self.word))?, self))
    }
}

impl<'de> VariantAccess<'de> for Variant<'_, 'de> {
    type Error = Failure;

    fn unit_variant(self) -> Result<(), Failure> {
        self.data.map_or(Ok(()), Reader::read)
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Failure> {
        self.read(|data| data.read_seed(seed))
    }

    fn newtype_variant<T: Deserialize<'de>>(self) -> Result<T, Failure> {
        self.read(Reader::read)
    }

    fn tuple_variant<V: Visitor<'de>>(self, len: usize, visitor: V) -> Result<V::Value, Failure> {
        self.read(|data| data.read_once(|data| data.deserialize_tuple(len, visitor)))
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Failure> {
        self.read(|data| data.read_once(|data| visit_struct(data, fields, visitor)))
    }
}

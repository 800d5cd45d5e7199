//! From the program's tables of fields to a schema, with a check of all that C lets them get wrong.

use super::constants::*;
use super::field::*;
use super::handle::{Mistake, require, required, strings};
use super::structure::{Binding, Parser};
use crate::base::memory::{try_concat, try_push};
use crate::config::{Bound, Error, Field, Result, Schema, Shape, Type};
use crate::ffi::convert::Text;
use core::ffi::{c_char, c_int, c_void};

/// Tables that share their members could otherwise stand for more fields than memory holds.
const MAX_FIELDS: usize = 1 << 20;

/// The tables of one `hyks_config_bind`, while they are read.
pub(super) struct Tables {
    pub binding: Binding,
    separator: u8,
    /// How many fields there are so far.
    count: usize,
    /// The short options so far.
    letters: Vec<u8>,
}

/// What a table has from the field that holds it.
#[derive(Clone, Copy, Default)]
struct Outer<'a> {
    /// The name of its struct. `None` if that is the config's own, or an item.
    name: Option<&'a [u8]>,
    offset: usize,
    size: usize,
    depth: usize,
    within: Option<usize>,
    secret: bool,
    fixed: bool,
    /// The type of the innermost array or map, or 0.
    container: c_int,
}

type Outcome<'t, T> = Result<T, Mistake<'t>>;

impl Tables {
    pub fn new(separator: u8, binding: Binding) -> Self {
        Tables { binding, separator, count: 0, letters: Vec::new() }
    }

    /// The schema of a struct of `size` bytes.
    ///
    /// # Safety
    /// Here and below, a table is null or has `count` fields. All pointers in them are null or as their
    /// comments say, and stay so for `'t`.
    pub unsafe fn schema<'t>(
        &mut self,
        table: *const hyks_field,
        count: usize,
        size: usize,
    ) -> Outcome<'t, Schema> {
        let mut fields = Vec::new();
        // SAFETY: see above.
        unsafe { self.add_table(&mut fields, table, count, Outer { size, ..Outer::default() }) }?;
        Ok(Schema::new(fields, size, self.separator)?)
    }

    unsafe fn add_table<'t>(
        &mut self,
        fields: &mut Vec<Field>,
        table: *const hyks_field,
        count: usize,
        outer: Outer,
    ) -> Outcome<'t, ()> {
        require(count == 0 || !table.is_null(), "the fields are NULL")?;
        for at in 0..count {
            // SAFETY: see `schema`.
            unsafe {
                let written = &*table.add(at);
                let name = Text::from_ptr(written.name).map(Text::bytes);
                let added = self.add_field(fields, written, outer);
                added.map_err(|Mistake(error, inner)| {
                    Mistake(error, if inner.is_empty() { name.unwrap_or(b"") } else { inner })
                })?;
            }
        }
        Ok(())
    }

    /// Adds one field, and for a struct also its members.
    unsafe fn add_field<'t>(
        &mut self,
        fields: &mut Vec<Field>,
        written: &hyks_field,
        outer: Outer,
    ) -> Outcome<'t, ()> {
        // SAFETY: see `schema`.
        let details = unsafe { self.start_field(fields, written, outer) }?;
        let position = fields.len() - 1;
        let Field { offset, within, optional, secret, fixed, is_own, .. } = fields[position];
        let inner = Outer { depth: outer.depth + 1, secret, fixed, ..outer };
        match written.r#type {
            HYKS_STRUCT => {
                let name = try_concat(&[&fields[position].name])?;
                let within = if optional && !is_own { Some(name.len()) } else { within };
                let inner = Outer {
                    name: (!is_own).then_some(&name),
                    offset,
                    size: written.size,
                    within,
                    ..inner
                };
                // SAFETY: see `schema`.
                unsafe { self.add_table(fields, details.members, details.member_count, inner) }?;
                if is_own {
                    fields.drain(position..=position);
                }
                return Ok(());
            }
            container @ (HYKS_ARRAY | HYKS_MAP) => {
                let inner = Outer {
                    name: None,
                    offset: 0,
                    size: details.item_size,
                    within: None,
                    container,
                    ..inner
                };
                let mut members = Vec::new();
                // SAFETY: see `schema`.
                unsafe { self.add_items(&mut members, details, inner) }?;
                self.set_items(&mut fields[position], members, inner)?;
            }
            _ => {}
        }
        Ok(self.binding.check_fallback(&mut fields[position], self.separator)?)
    }

    #[inline(never)]
    fn set_items(&self, field: &mut Field, members: Vec<Field>, inner: Outer) -> Result<()> {
        let items = Schema::new(members, inner.size, self.separator)?;
        field.shape =
            if inner.container == HYKS_MAP { Shape::Map(items) } else { Shape::Array(items) };
        Ok(())
    }

    /// Adds the fields of an item. One that is no struct is a single field with no name.
    unsafe fn add_items<'t>(
        &mut self,
        fields: &mut Vec<Field>,
        details: &hyks_details,
        outer: Outer,
    ) -> Outcome<'t, ()> {
        require(details.item_size > 0, "an array or map needs HYKS_OF or HYKS_OF_STRUCTS")?;
        require(
            !matches!(details.item_type, HYKS_ARRAY | HYKS_MAP | HYKS_NAME),
            "no item can have this type",
        )?;
        // SAFETY: see `schema`.
        unsafe {
            match details.item_type {
                HYKS_STRUCT => self.add_table(fields, details.members, details.member_count, outer),
                _ => Ok(self.add_single_item(fields, details, outer)?),
            }
        }
    }

    #[inline(never)]
    unsafe fn add_single_item(
        &mut self,
        fields: &mut Vec<Field>,
        details: &hyks_details,
        outer: Outer,
    ) -> Result<()> {
        let Outer { secret, fixed, size, .. } = outer;
        let mut field = Field { is_own: true, secret, fixed, size, ..Field::default() };
        // SAFETY: see `schema`.
        unsafe { self.set_shape(&mut field, details.item_type, details) }?;
        Ok(try_push(fields, field)?)
    }

    /// Adds a field without its members or items, and returns its details.
    #[inline(never)]
    unsafe fn start_field<'t>(
        &mut self,
        fields: &mut Vec<Field>,
        written: &hyks_field,
        outer: Outer,
    ) -> Result<&'t hyks_details> {
        let &hyks_field { offset, size, flags, r#type, .. } = written;
        let has = |flag| flags & flag != 0;
        let is_container = matches!(r#type, HYKS_STRUCT | HYKS_ARRAY | HYKS_MAP);
        self.count += 1;
        require(self.count <= MAX_FIELDS, "there are more than 1,048,576 fields")?;
        require(
            !is_container || outer.depth < HYKS_CONFIG_MAX_DEPTH,
            "the table contains itself, or lies too deep",
        )?;
        require(
            !has(!(HYKS_OPTIONAL | HYKS_SECRET | HYKS_FIXED | HYKS_FROM_FILE | HYKS_DETAILS)),
            "unknown flags",
        )?;
        require(
            offset <= outer.size && size <= outer.size - offset,
            "the member lies outside the struct",
        )?;

        // SAFETY: see `schema`. The size of the details is read before the rest of them.
        let (name, fallback, details) = unsafe {
            let extra = written.extra.cast::<usize>().as_ref().filter(|_| has(HYKS_DETAILS));
            require(extra.is_some() == has(HYKS_DETAILS), "the details are NULL")?;
            require(
                extra.is_none_or(|&size| size >= size_of::<hyks_details>()),
                "the details lack their size",
            )?;
            let name = Text::from_ptr(written.name)
                .or(Text::from_ptr(c"".as_ptr()).filter(|_| r#type == HYKS_NAME));
            (name, copy(written.fallback)?, extra.map_or(&NO_DETAILS.0, |_| &*written.extra.cast()))
        };
        let name =
            if r#type == HYKS_NAME { b"" } else { required(name, "a field's name is NULL")? };
        let is_nested = outer.container != 0
            || outer.name.is_some()
            || r#type == HYKS_MAP
            || r#type == HYKS_STRUCT;
        let whole = |name: &[u8]| match outer.name {
            Some(start) if !name.is_empty() => try_concat(&[start, &[self.separator], name]),
            start => try_concat(&[start.unwrap_or(name)]),
        };
        // SAFETY: see `schema`.
        let (was, help) = unsafe { (copy(details.was)?, copy(details.help)?) };
        let mut field = Field {
            name: whole(name)?,
            is_own: name.is_empty() && is_nested && outer.name.is_none(),
            fallback,
            optional: has(HYKS_OPTIONAL),
            secret: has(HYKS_SECRET) || outer.secret,
            fixed: has(HYKS_FIXED) || outer.fixed,
            from_file: has(HYKS_FROM_FILE),
            within: outer.within,
            was: was.map(|was| whole(&was)).transpose()?,
            help,
            letter: Some(details.letter as u8).filter(|&letter| letter != 0),
            offset: outer.offset + offset,
            size,
            ..Field::default()
        };
        if r#type == HYKS_MAP && field.fallback.take_if(|it| it.is_empty()).is_some() {
            field.optional = true;
        }
        let is_table = matches!(r#type, HYKS_STRUCT | HYKS_MAP | HYKS_NAME);
        require(
            !is_table || field.fallback.is_none() && !field.from_file,
            "this type has no value of its own",
        )?;
        require(
            !field.is_own || field.was.is_none() && !field.from_file,
            "a member with no name has no other name",
        )?;
        require(
            r#type != HYKS_NAME || outer.container == HYKS_MAP,
            "HYKS_NAME is only for the items of a map",
        )?;
        if let Some(letter) = field.letter {
            require(
                letter.is_ascii_alphanumeric() && outer.container == 0 && !is_table,
                "it cannot have this letter",
            )?;
            require(!self.letters.contains(&letter), "another field has its letter")?;
            try_push(&mut self.letters, letter)?;
        }
        let words = if has(HYKS_DETAILS) { details.words } else { written.extra.cast() };
        // SAFETY: see `schema`.
        unsafe { self.set_shape(&mut field, r#type, &hyks_details { words, ..*details }) }?;
        try_push(fields, field)?;
        Ok(details)
    }

    /// Gives `field` its shape and its range. An array or map gets its shape with its items.
    unsafe fn set_shape(
        &mut self,
        field: &mut Field,
        r#type: c_int,
        details: &hyks_details,
    ) -> Result<()> {
        const INTEGERS: &[usize] = &[1, 2, 4, 8];
        const POINTERS: &[usize] = &[size_of::<*const c_void>()];
        let (size, any) = (field.size, &[field.size.max(1)]);
        let bits = 8 * size.min(8) as u32;
        let sizes: &[usize];
        (field.shape, sizes) = match r#type {
            HYKS_STRING => (Shape::Value(Type::String), POINTERS),
            HYKS_BOOL => (Shape::Value(Type::Bool), &[size_of::<bool>(), size_of::<c_int>()][..]),
            HYKS_INT => (Shape::Value(Type::Int { bits }), INTEGERS),
            HYKS_UINT => (Shape::Value(Type::Uint { bits }), INTEGERS),
            HYKS_DOUBLE if size == 4 => (Shape::Value(Type::Float), &[4][..]),
            HYKS_DOUBLE => (Shape::Value(Type::Double), &[8][..]),
            HYKS_SIZE => (Shape::Value(Type::Size { bits }), INTEGERS),
            HYKS_DURATION => (Shape::Value(Type::Duration { signed: true }), &[8][..]),
            HYKS_MODE => (Shape::Value(Type::Mode), &INTEGERS[1..]),
            HYKS_LIST => (Shape::List, POINTERS),
            HYKS_NODE => (Shape::Node, POINTERS),
            HYKS_PATH => (Shape::Path, POINTERS),
            HYKS_NAME => (Shape::Name, POINTERS),
            HYKS_ARRAY | HYKS_MAP => {
                return require(size == size_of::<hyks_array>(), "the member is no hyks_array");
            }
            HYKS_STRUCT => {
                require(details.member_count > 0, "HYKS_STRUCT needs members")?;
                require(
                    details.item_size == 0 || details.item_size == size,
                    "the member is another struct",
                )?;
                (Shape::Struct, &any[..])
            }
            HYKS_CUSTOM => {
                let parse = details.parse.ok_or(Error::Argument("HYKS_CUSTOM needs a parser"))?;
                (
                    Shape::Custom(
                        self.binding.add_parser(Parser { parse, release: details.release })?,
                    ),
                    &any[..],
                )
            }
            HYKS_ENUM => {
                let mut words = Vec::new();
                // SAFETY: see `schema`.
                for word in unsafe { strings(details.words) } {
                    try_push(&mut words, try_concat(&[word])?)?;
                }
                require(!words.is_empty(), "HYKS_ENUM needs a list of words")?;
                require(words.len() as u128 <= 1 << bits, "the member is too small for the words")?;
                (Shape::Value(Type::Enum { words }), INTEGERS)
            }
            _ => return Err(Error::Argument("unknown type")),
        };
        require(sizes.contains(&size), "the member's size does not suit its type")?;

        let bound = |text: Vec<u8>| {
            let value = match &field.shape {
                Shape::Value(Type::Enum { .. }) => None,
                Shape::Value(r#type) => r#type.parse(&text).ok().filter(|it| it.is_at_most(*it)),
                _ => None,
            };
            value
                .map(|value| Bound { text, value })
                .ok_or(Error::Argument("its range does not suit its type"))
        };
        // SAFETY: see `schema`.
        let (min, max) = unsafe { (copy(details.min)?, copy(details.max)?) };
        (field.min, field.max) = (min.map(bound).transpose()?, max.map(bound).transpose()?);
        let ends = field.min.as_ref().zip(field.max.as_ref());
        require(ends.is_none_or(|(min, max)| min.value.is_at_most(max.value)), "its range is empty")
    }
}

/// Details that say nothing.
struct NoDetails(hyks_details);

// SAFETY: all its pointers are null.
unsafe impl Sync for NoDetails {}

// SAFETY: zero is a value of each member.
static NO_DETAILS: NoDetails = NoDetails(unsafe { core::mem::zeroed() });

/// # Safety
/// `text` is null or a string.
unsafe fn copy(text: *const c_char) -> Result<Option<Vec<u8>>> {
    // SAFETY: the caller vouches for it.
    Ok(unsafe { Text::from_ptr(text) }.map(|text| try_concat(&[text.bytes()])).transpose()?)
}

//! What the help and the sample say of a field.

use crate::base::display;
use crate::base::memory::{OutOfMemory, try_concat, try_extend, try_push, try_write};
use crate::config::layer::Stack;
use crate::config::report::Shown;
use crate::config::{Field, Schema, Shape, Type};
use std::fmt::Display;

/// What stands for any key of a map.
pub const ANY_KEY: &[u8] = b"NAME";
/// And for any element of an array.
const ANY_ELEMENT: &[u8] = b"#N";

/// A field, with its whole name.
pub struct Entry<'a> {
    stack: &'a Stack,
    pub schema: &'a Schema,
    pub field: &'a Field,
    /// Such as `backend.#N.port`.
    pub name: Vec<u8>,
}

/// The entries of `schema`, whose names follow `start`. That of a value's file comes behind the value's.
pub fn entries<'a>(
    stack: &'a Stack,
    schema: &'a Schema,
    start: &[u8],
) -> impl Iterator<Item = Result<Entry<'a>, OutOfMemory>> {
    let fields = schema.fields().iter();
    fields
        .filter(|field| field.is_setting() || matches!(field.shape, Shape::Struct))
        .flat_map(move |field| [field].into_iter().chain(schema.file_of(field)))
        .map(move |field| {
            Ok(Entry { stack, schema, field, name: Schema::whole_name(start, field)? })
        })
}

/// The field of each item, if `field` is an array of single values.
pub fn single_item(field: &Field) -> Option<&Field> {
    let Shape::Array(items) = &field.shape else { return None };
    let is_single =
        |it: &&Field| matches!(it.shape, Shape::Value(_) | Shape::Path | Shape::Custom(_));
    items.own().filter(is_single).filter(|_| !items.has_names())
}

/// The word that stands for a value of `field`. There is none if it holds names of its own.
pub fn placeholder(field: &Field) -> Option<&'static str> {
    Some(match &field.shape {
        Shape::Value(Type::Bytes | Type::Utf8 | Type::String) | Shape::List => "STRING",
        Shape::Value(Type::Bool) => "true",
        Shape::Value(Type::Int { .. } | Type::Uint { .. } | Type::Float | Type::Double) => "NUMBER",
        Shape::Value(Type::Mode) => "MODE",
        Shape::Value(Type::Size { .. }) => "SIZE",
        Shape::Value(Type::Duration { .. }) => "DURATION",
        Shape::Value(Type::Enum { .. }) => "WORD",
        Shape::Path | Shape::File(_) => "PATH",
        Shape::Custom(_) => "VALUE",
        _ => return single_item(field).and_then(placeholder),
    })
}

/// The fallback of `field`, unless that is a secret or may hold one.
pub fn public_fallback(field: &Field) -> Option<&[u8]> {
    let is_secret = field.secret || field.shape.items().is_some_and(Schema::has_secret);
    field.fallback.as_deref().filter(|_| !is_secret)
}

impl<'a> Entry<'a> {
    /// The schema of its items, if those have entries of their own, and how their names start.
    pub fn items(&self) -> Result<Option<(&'a Schema, Vec<u8>)>, OutOfMemory> {
        let Some(items) = self.field.shape.items().filter(|_| single_item(self.field).is_none())
        else {
            return Ok(None);
        };
        let item = if matches!(self.field.shape, Shape::Map(_)) { ANY_KEY } else { ANY_ELEMENT };
        let separator = &[self.stack.separator];
        let gap = if self.name.is_empty() { &[][..] } else { separator };
        Ok(Some((items, try_concat(&[&self.name, gap, item, separator])?)))
    }

    /// Appends lines of at most `width` columns, where the words allow it: the field's help, what it
    /// takes, and its variables.
    pub fn explain(
        &self,
        out: &mut Vec<u8>,
        (indent, width): (usize, usize),
        names_fallback: bool,
    ) -> Result<(), OutOfMemory> {
        let mut text = try_concat(&[self.field.help.as_deref().unwrap_or_default(), b"\n"])?;
        try_write(&mut text, format_args!("{}\n", self.facts(names_fallback)))?;
        self.add_variables(&mut text)?;
        let lines = text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
        lines.filter(|line| !line.is_empty()).try_for_each(|line| wrap(out, line, indent, width))
    }

    fn facts(&self, names_fallback: bool) -> impl Display {
        let Entry { schema, field, .. } = *self;
        display::from_fn(move |f| {
            match (&field.shape, single_item(field)) {
                (_, Some(item)) => write!(f, "Takes a list, each {item}."),
                (Shape::List, _) => f.write_str("Takes a list of strings."),
                (Shape::Array(_), _) => f.write_str("Takes a list of items, which count from 0."),
                (Shape::Value(Type::Size { bits: 64 }), _)
                    if field.min.is_none() && field.max.is_none() =>
                {
                    f.write_str("Takes a size such as 64K.")
                }
                (Shape::Map(_), _) => f.write_str("Takes a table of any names."),
                (Shape::Node, _) => f.write_str("Takes a value, or any names below it."),
                (Shape::Struct, _) if field.optional => f.write_str("May be left out as a whole."),
                (Shape::Struct, _) => Ok(()),
                (&Shape::File(of), _) => {
                    let name = Shown::name(&schema.fields()[of].name);
                    write!(f, "Takes the path of a file that holds {name}.")
                }
                _ => write!(f, "Takes {field}."),
            }?;
            match (&field.shape, public_fallback(field).filter(|_| names_fallback)) {
                (Shape::Value(_), Some(text)) if !field.shape.is_text() => {
                    write!(f, " Default: {}.", Shown::long(text))?
                }
                (_, Some(text)) => write!(f, " Default: \"{}\".", Shown::long(text))?,
                _ => {}
            }
            let flags = [
                (field.is_required() && !field.is_own, " Required."),
                (field.secret, " Secret."),
                (field.fixed, " A change needs a restart."),
            ];
            flags.iter().filter(|it| it.0).try_for_each(|it| f.write_str(it.1))?;
            field.was.iter().try_for_each(|was| write!(f, " Former name: {}.", Shown::name(was)))
        })
    }

    fn add_variables(&self, out: &mut Vec<u8>) -> Result<(), OutOfMemory> {
        let environments = self.stack.environments().filter(|_| placeholder(self.field).is_some());
        for (position, variables) in environments.enumerate() {
            try_extend(out, if position == 0 { b"Variable: " } else { b", " })?;
            variables.spell(&self.name, self.stack.separator, out)?;
        }
        Ok(())
    }
}

/// Appends the words of `line`, escaped, in as many lines as they need.
fn wrap(out: &mut Vec<u8>, line: &[u8], indent: usize, width: usize) -> Result<(), OutOfMemory> {
    let (mut column, mut shown) = (0, Vec::new());
    for word in line.split(|&byte| byte == b' ') {
        shown.clear();
        try_write(&mut shown, format_args!("{}", Shown::long(word)))?;
        let len = shown.utf8_chunks().map(|chunk| chunk.valid().chars().count()).sum::<usize>();
        if column > 0 && len > 0 && column + 1 + len > width {
            try_push(out, b'\n')?;
            column = 0;
        }
        let gap = if column == 0 { indent } else { 1 };
        try_write(out, format_args!("{:gap$}", ""))?;
        try_extend(out, &shown)?;
        column += gap + len;
    }
    try_push(out, b'\n')
}

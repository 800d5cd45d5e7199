//! The list of options, for `--help`.

use super::entry::{Entry, entries, placeholder};
use crate::base::display;
use crate::base::memory::{OutOfMemory, try_write};
use crate::config::layer::Stack;
use crate::config::report::Shown;
use crate::config::{Schema, Shape, Type};
use std::fmt::Display;

/// The indent of an explanation, and the width of a terminal.
const MARGINS: (usize, usize) = (10, 80);

pub fn write(stack: &Stack) -> Result<Vec<u8>, OutOfMemory> {
    let mut text = Vec::new();
    add_entries(&mut text, stack, &stack.schema, b"").map(|()| text)
}

fn add_entries(
    text: &mut Vec<u8>,
    stack: &Stack,
    schema: &Schema,
    start: &[u8],
) -> Result<(), OutOfMemory> {
    for entry in entries(stack, schema, start) {
        let (entry, len) = (entry?, text.len());
        try_write(text, format_args!("{}\n", heading(&entry)))?;
        let heading_end = text.len();
        entry.explain(text, MARGINS, true)?;
        if text.len() == heading_end {
            text.truncate(len);
        }
        if let Some((items, start)) = entry.items()? {
            add_entries(text, stack, items, &start)?;
        }
    }
    Ok(())
}

/// The option, or the mere name of a setting that has none.
fn heading(entry: &Entry) -> impl Display {
    let Entry { field, name, .. } = entry;
    display::from_fn(move |f| {
        let name = Shown::long(if name.is_empty() { b"(the top level)" } else { name });
        let Some(value) = placeholder(field).filter(|_| !field.secret) else {
            return write!(f, "      {name}");
        };
        match field.letter {
            Some(letter) => write!(f, "  -{}, ", char::from(letter)),
            None => f.write_str("      "),
        }?;
        match &field.shape {
            Shape::Value(Type::Bool) => write!(f, "--{name}, --no-{name}"),
            shape if shape.is_list() => write!(f, "--{name}={value},..."),
            _ => write!(f, "--{name}={value}"),
        }
    })
}

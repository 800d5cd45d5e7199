//! Trying a spelling on its reader. The flat formats have few escapes and many special cases, which
//! are thus stated only once.

use crate::base::memory::{OutOfMemory, try_concat};
use crate::text::tree::{Id, Kind, Tree};
use crate::text::{Cause, Document, Format, Warning};

/// The kind and the value that `text` gives `name`, if it sets nothing else and raises no doubt.
pub fn read(
    (format, separator): (Format, u8),
    text: &[u8],
    name: &[u8],
) -> Result<Option<(Kind, Vec<u8>)>, OutOfMemory> {
    let (mut tree, mut has_doubt) = (Tree::new(separator)?, false);
    let mut on_warning = |_, it| has_doubt |= !matches!(it, Warning::NotUtf8 | Warning::NoValues);
    let Some(read) = format.reader() else { return Ok(None) };
    // Behind a first line, no byte can be taken for the mark of an encoding.
    let text = try_concat(&[b"\n\n", text])?;
    let outcome = read(&text, &mut Document::below(&mut tree, Id::ROOT, &mut on_warning));
    let id = match outcome.map_err(|error| error.cause).and_then(|()| tree.find(Id::ROOT, name)) {
        Ok(Some(id)) if !has_doubt && tree.next_value().get() == 2 => id,
        Err(Cause::OutOfMemory) => return Err(OutOfMemory),
        _ => return Ok(None),
    };
    let Some(value) = tree[id].value else { return Ok(None) };
    Ok(Some((tree[value].kind, try_concat(&[tree.text(value)])?)))
}

/// Whether `text` gives `name` that `value`, likewise. `None` stands for a name with no value.
pub fn gives(
    dialect: (Format, u8),
    text: &[u8],
    name: &[u8],
    value: Option<&[u8]>,
) -> Result<bool, OutOfMemory> {
    let read = read(dialect, text, name)?;
    Ok(read.is_some_and(|(kind, text)| (kind != Kind::Bare).then_some(&text[..]) == value))
}

//! A file with each setting, commented out.
//!
//! A line with one mark has the field's fallback, so uncommenting it changes nothing. Where no such line
//! exists, as for a required field or the items of an array, there is an example with two marks.

use super::draft::{Draft, has_relative_fallback};
use super::entry::{ANY_KEY, Entry, entries, placeholder, public_fallback};
use crate::config::layer::Stack;
use crate::config::{Schema, Shape};
use crate::text::tree::Id;
use crate::text::write::Outline;
use crate::text::{Cause, Content, Format};

const PREFACE: &[u8] = b"Each setting is commented out, and shows its default.\n\
                         A line with two comment marks is only an example.";
const MARGINS: (usize, usize) = (0, 76);

pub fn outline(stack: &Stack, format: Format) -> Result<Outline, Cause> {
    let mut draft = Draft::new(stack.separator, format)?;
    draft.outline.comment(Id::ROOT, PREFACE)?;
    add_entries(&mut draft, stack, &stack.schema, (Id::ROOT, b""))?;
    Ok(draft.outline)
}

/// Adds the fields of `schema` below `top`. Their whole names follow `start`.
fn add_entries(
    draft: &mut Draft,
    stack: &Stack,
    schema: &Schema,
    (top, start): (Id, &[u8]),
) -> Result<(), Cause> {
    for entry in entries(stack, schema, start) {
        let entry = entry?;
        let Entry { field, .. } = entry;
        let id = draft.place(top, schema, field)?;
        if draft.is_filled(id) {
            continue;
        }
        // Beside other members, an item's own value has no place in a nested format.
        let has_room = draft.is_flat || !(field.is_own && schema.has_names());
        let is_value = placeholder(field).is_some()
            || matches!(field.shape, Shape::Node) && !schema.is_shared(field);
        let fallback = match public_fallback(field) {
            Some(text) if is_value && has_room && draft.can_spell(text)? => Some(text),
            _ => None,
        };

        let mut comment = Vec::new();
        entry.explain(&mut comment, MARGINS, fallback.is_none())?;
        draft.outline.comment(id, comment.trim_ascii_end())?;
        let value = fallback.or(placeholder(field).map(str::as_bytes)).filter(|_| has_room);
        if let Some(text) = value {
            draft.set_all(id, field, text)?;
        }

        // A table stays as it is if fields below it have their own marks.
        let is_table = match field.shape {
            Shape::Struct => !field.optional && field.within.is_none(),
            Shape::Map(_) | Shape::Node => schema.is_shared(field) && field.within.is_none(),
            _ => false,
        };
        if fallback.is_some() && field.within.is_none() && !has_relative_fallback(field) {
            draft.outline.comment_out(id)?;
        } else if !is_table && id != Id::ROOT {
            draft.outline.make_example(id)?;
        }

        if let Some((items, start)) = entry.items()? {
            let item = match field.shape {
                Shape::Map(_) => draft.member(id, ANY_KEY)?,
                // A section is one item.
                _ if draft.is_flat && items.has_names() => id,
                _ => draft.outline.add_element(id, Content::Table)?,
            };
            draft.outline.make_example(item)?;
            add_entries(draft, stack, items, (item, &start))?;
        }
    }
    Ok(())
}

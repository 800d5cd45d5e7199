//! What is a list in a nested format, and which element may be added to one.

use super::reading::Reading;
use super::{GAP, Result};
use crate::text::spans::{Form, Span};
use crate::text::tree::{Id, Kind};
use crate::text::{Cause, name};

/// Whether the collection `span` is a list. The root has no kind until it has an element.
pub fn holds_elements(reading: &Reading, span: &Span) -> bool {
    match span.form {
        Form::Brackets => reading.written(span).ends_with(b"]"),
        _ => reading.tree[span.id].kind == Kind::List,
    }
}

/// Refuses `rest` unless it starts with the element that would come next in `list`.
pub fn check_next(reading: &Reading, list: Id, rest: &[u8]) -> Result<()> {
    match name::parts(rest, reading.dialect.separator).next().and_then(name::position) {
        Some(position) if position == reading.tree[list].elements.into() => Ok(()),
        Some(_) => Err(GAP),
        None => Err(Cause::Syntax(
            "the start of the name is a list, whose elements are #0, #1 and so on",
        )),
    }
}

/// Whether `part` starts a new list. It cannot name any element but the first.
pub fn starts_list(part: &[u8]) -> Result<bool> {
    match name::position(part) {
        Some(1..) => Err(GAP),
        position => Ok(position.is_some()),
    }
}

//! Trying a field's fallback before any load depends on it.

use super::layer::Stack;
use super::report::Report;
use super::schema::{Checks, Field, Fixed, Schema, Shape};
use super::snapshot::Tree;
use super::sources::Files;
use super::{Error, Node, Result, load};
use crate::base::memory::try_concat;
use std::mem::take;

const REFUSED: Error = Error::Argument("its own field refuses the fallback");

/// Refuses a fallback that would fail a load. For any but a plain type, this loads `field` alone, and has
/// `bind` read that.
pub fn check_fallback(
    field: &mut Field,
    separator: u8,
    bind: impl FnOnce(&Node, &mut Checks) -> Result<()>,
) -> Result<()> {
    let Some(text) = &field.fallback else { return Ok(()) };
    match &field.shape {
        shape if shape.is_text() || matches!(shape, Shape::Node) => return Ok(()),
        Shape::Value(r#type) => {
            return r#type
                .parse(text)
                .and_then(|it| field.check_range(it))
                .map(drop)
                .map_err(|_| REFUSED);
        }
        _ => {}
    }
    let Field { offset, size, .. } = *field;
    let mut alone = Vec::new();
    alone.try_reserve(1).map_err(|_| Error::OutOfMemory)?;
    let fallback = Some(try_concat(&[text])?);
    alone.push(Field { shape: take(&mut field.shape), fallback, offset, size, ..Field::default() });
    let mut stack = Stack::new(separator);
    stack.schema = Schema::new(alone, 0, separator)?;

    let mut report = Report::default();
    let tables = load::read(&stack, &mut Files::default(), &mut report)?;
    let (tree, fixed) = (Tree::new(tables)?, Fixed::default());
    let mut checks = Checks {
        schema: &stack.schema,
        report: &mut report,
        fixed_before: &fixed,
        fixed: Fixed::default(),
    };
    let outcome = bind(tree.root(), &mut checks);
    field.shape = stack.schema.into_fields().swap_remove(0).shape;
    outcome.map_err(|error| if error == Error::OutOfMemory { error } else { REFUSED })
}

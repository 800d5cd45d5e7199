//! Finding the field for a variable or an option by the fields alone, down into arrays and maps.

use super::words::{cuts, fit, hash_of_letters, spelt};
use crate::base::memory::{OutOfMemory, try_concat};
use crate::config::schema::{Field, Schema, Shape, letters};
use crate::text::{Cause, name};

/// So many ways to read one variable are tried.
const MAX_STEPS: usize = 1000;

/// The whole name that a long option stands for: a field as it is spelt, or as a variable would find it.
pub fn name_of_option(schema: &Schema, option: &[u8]) -> Result<Option<Vec<u8>>, OutOfMemory> {
    let is_option = |it: &Field| !matches!(it.shape, Shape::Struct | Shape::Node | Shape::Map(_));
    let is_literal = schema.matching(option).is_some() || option.contains(&schema.separator());
    let name = match schema.scope(option).field().filter(|_| is_literal) {
        Some(_) => Some(try_concat(&[option])?),
        None => Search::new(None).below(schema, b"", option).map_err(|_| OutOfMemory)?,
    };
    Ok(name.filter(|name| schema.scope(name).field().is_some_and(is_option)))
}

/// Gives the name of a listed node that starts with the first argument, and has the letters of the second.
pub type Existing<'a> = dyn FnMut(&[u8], &[u8]) -> Result<Option<Vec<u8>>, Cause> + 'a;

/// The search for a name that no layer has yet, in the items of arrays and maps.
pub struct Search<'a> {
    /// It knows the keys that maps have. Without it, maps are left out.
    existing: Option<&'a mut Existing<'a>>,
    /// What is left of [`MAX_STEPS`].
    steps: usize,
}

impl<'a> Search<'a> {
    pub fn new(existing: Option<&'a mut Existing<'a>>) -> Self {
        Search { existing, steps: MAX_STEPS }
    }

    /// The whole name that `words` stand for in `schema`, whose names follow `start`.
    pub fn below(
        &mut self,
        schema: &Schema,
        start: &[u8],
        words: &[u8],
    ) -> Result<Option<Vec<u8>>, Cause> {
        let (separator, mut key) = (schema.separator(), Vec::new());
        let Some(steps) = self.steps.checked_sub(1) else { return Ok(None) };
        self.steps = steps;
        hash_of_letters(words, separator, &mut key)?;
        let fit = |field: &&Field| fit(words, &field.name, separator);
        let field =
            if words.is_empty() { schema.own() } else { schema.with_letters(&key).max_by_key(fit) };
        if let Some(field) = field {
            return Ok(Some(Schema::whole_name(start, field)?));
        }
        for field in schema.aliases().filter(|it| matches!(it.shape, Shape::Former(_))) {
            let is_its_name = |&(name, _): &(&[u8], _)| {
                letters(name, separator).eq(letters(&field.name, separator))
            };
            let current = schema.current(field);
            if let Some((_, rest)) =
                cuts(words).find(is_its_name).filter(|_| !schema.is_shared(field))
                && let Some(name) =
                    self.below(schema, start, &try_concat(&[&current.name, b"_", rest])?)?
                && let Some(tail) = name[start.len()..].strip_prefix(&current.name[..])
            {
                return Ok(Some(try_concat(&[start, &field.name, tail])?));
            }
        }
        for (field, items) in schema.containers() {
            let is_its_name = |&(name, _): &(&[u8], _)| {
                letters(name, separator).eq(letters(&field.name, separator))
            };
            let rest = if field.is_own {
                Some(words)
            } else {
                cuts(words).find(is_its_name).map(|it| it.1)
            };
            let Some(rest) = rest.filter(|rest| !rest.is_empty()) else { continue };
            let list =
                try_concat(&[start, &field.name, &[separator][usize::from(field.is_own)..]])?;
            let found = match field.shape {
                Shape::Array(_) => self.in_array(items, &list, rest)?,
                _ => self.in_map(items, &list, rest)?,
            };
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    fn in_array(
        &mut self,
        items: &Schema,
        start: &[u8],
        words: &[u8],
    ) -> Result<Option<Vec<u8>>, Cause> {
        let Some((number, rest)) = cuts(words).next() else { return Ok(None) };
        let item = try_concat(&[start, b"#", number, &[items.separator()]])?;
        match name::is_element(&item[start.len()..item.len() - 1]) {
            true => self.below(items, &item, rest),
            // A single table needs no number.
            false => self.below(items, start, words),
        }
    }

    /// A key that the map has wins over a new one, and a short one over a long one.
    fn in_map(
        &mut self,
        items: &Schema,
        start: &[u8],
        words: &[u8],
    ) -> Result<Option<Vec<u8>>, Cause> {
        for (is_new, (key, rest)) in
            [false, true].into_iter().flat_map(|it| cuts(words).map(move |cut| (it, cut)))
        {
            let Some(existing) = &mut self.existing else { break };
            let new = try_concat(&[start, &spelt(key, items.separator())?])?;
            let Some(item) = (if is_new { Some(new) } else { existing(start, &new)? }) else {
                continue;
            };
            if let Some(name) =
                self.below(items, &try_concat(&[&item, &[items.separator()]])?, rest)?
            {
                return Ok(Some(name));
            }
        }
        Ok(None)
    }
}

//! TOML, JSON and YAML: finding the place of a name.

use super::lists::{check_next, holds_elements};
use super::reading::Reading;
use super::{Edit, Result, Slot, TABLE, blocks, brackets, tables};
use crate::base::memory::try_push;
use crate::text::spans::{Form, Span};
use crate::text::tree::{Id, Kind};
use crate::text::{Cause, Format, name};

const BEHIND_ALIAS: Cause =
    Cause::Syntax("it lies behind an alias or a `<<`; change it where the anchor is");

/// The spans that count, and not those within a key that a later one has replaced.
fn is_live(reading: &Reading, span: &Span) -> bool {
    let tree = &reading.tree;
    let is_linked = |id: Id| tree.parent(id).is_none_or(|it| tree.children(it).any(|it| it == id));
    span.form != Form::Merge && tree.ancestry(span.id).all(is_linked)
}

/// Whether `name` is a list that is written as one value.
pub fn is_list(reading: &Reading, name: &[u8]) -> bool {
    named(reading, name)
        .is_some_and(|it| it.kind == Kind::List && matches!(it.form, Form::Brackets | Form::Block))
}

fn named<'r>(reading: &'r Reading, name: &[u8]) -> Option<&'r Span> {
    reading.spans.iter().rfind(|it| it.name == name && is_live(reading, it))
}

/// The span with the longest name that `name` lies below, and the rest of that.
fn above<'r, 'n>(reading: &'r Reading, name: &'n [u8]) -> Option<(&'r Span, &'n [u8])> {
    let all = reading.spans.iter().filter_map(|it| Some((it, reading.rest(it, name)?)));
    all.filter(|(it, _)| is_live(reading, it)).max_by_key(|(_, rest)| name.len() - rest.len())
}

/// Refuses the name `rest` below `holder` if that is an alias, or has the start of the name by a merge.
fn check_alias(reading: &Reading, holder: &Span, rest: &[u8]) -> Result<()> {
    let is_merged = |&id: &Id| {
        reading.is_within(reading.tree.name(id), rest) && reading.spans.iter().all(|it| it.id != id)
    };
    let merges = reading.entries(Some(holder)).any(|it| it.form == Form::Merge);
    match holder.form == Form::Alias
        || merges && reading.tree.children(holder.id).any(|id| is_merged(&id))
    {
        true => Err(BEHIND_ALIAS),
        false => Ok(()),
    }
}

pub fn slot<'r>(reading: &'r Reading, name: &[u8]) -> Result<Slot<'r>> {
    match named(reading, name) {
        Some(old) if old.form == Form::Value => return replacement(reading, old),
        Some(old) if old.form == Form::Alias => return Err(BEHIND_ALIAS),
        Some(_) => return Err(TABLE),
        None if reading
            .spans
            .iter()
            .any(|it| reading.below(name, &it.name).is_some() && is_live(reading, it)) =>
        {
            return Err(TABLE);
        }
        None => {}
    }
    let Some((holder, rest)) = above(reading, name) else {
        return match reading.dialect.format {
            Format::Toml => tables::addition(reading, None, name),
            Format::Yaml => blocks::first(reading, name),
            _ => Err(Cause::Syntax("the text has no object to add it to")),
        };
    };
    check_alias(reading, holder, rest)?;
    if holder.form != Form::Value && holds_elements(reading, holder) {
        check_next(reading, holder.id, rest)?;
    }
    let is_in_block = reading.parent(holder).is_some_and(|it| it.form == Form::Block);
    let mut slot = match (holder.form, holder.kind) {
        (Form::Header, _) => tables::addition(reading, Some(holder), name)?,
        (Form::Brackets, _) => brackets::addition(reading, holder, rest)?,
        (Form::Block, _) => blocks::addition(reading, holder, rest)?,
        (_, Kind::Null | Kind::Table) if is_in_block => blocks::below(reading, holder, rest)?,
        (_, Kind::Null | Kind::Table) => {
            brackets::nest(reading, replacement(reading, holder)?, rest, None)?
        }
        _ => return Err(Cause::Syntax("the start of the name has a value; remove that first")),
    };
    if name::is_element(rest) {
        slot.model = reading.entries(Some(holder)).next_back().filter(|it| it.form == Form::Value);
    }
    Ok(slot)
}

fn replacement<'r>(reading: &'r Reading, old: &'r Span) -> Result<Slot<'r>> {
    let mut slot = Slot { range: old.text.clone(), model: Some(old), ..Slot::default() };
    try_push(&mut slot.edit.gone, old)?;
    if reading.dialect.format == Format::Yaml {
        blocks::fit(reading, old, &mut slot)?;
    }
    Ok(slot)
}

/// Removes the last entry that has `name` or lies below it, or all such lines of TOML. A name that only an
/// alias gives is refused if it `was_asked` for, and not left by an earlier removal.
pub fn removal<'r>(reading: &'r Reading, name: &[u8], was_asked: bool) -> Result<Edit<'r>> {
    let is_meant = |it: &Span| {
        it.id != Id::ROOT && it.form != Form::Merge && reading.is_within(name, &it.name)
    };
    let is_outermost = |it: &&Span| {
        is_meant(it)
            && !reading.parent(it).is_some_and(|it| it.form != Form::Header && is_meant(it))
    };
    let Some(last) = reading.spans.iter().rfind(is_outermost) else {
        let holder = above(reading, name).filter(|_| was_asked);
        holder.map_or(Ok(()), |(holder, rest)| check_alias(reading, holder, rest))?;
        return Ok(Edit::default());
    };
    let is_line = |it: &&Span| reading.parent(it).is_none_or(|it| it.form == Form::Header);
    let mut edit = match reading.parent(last) {
        Some(holder) if holder.form == Form::Brackets => brackets::removal(reading, holder, last)?,
        Some(holder) if holder.form == Form::Block => blocks::removal(reading, holder, last)?,
        _ => reading.without_lines(reading.spans.iter().filter(is_outermost).filter(is_line))?,
    };
    let is_element = |it: &&&Span| match it.form {
        Form::Header => {
            reading.tree.parent(it.id).is_some_and(|list| reading.tree[list].kind == Kind::List)
        }
        _ => it.key.is_empty(),
    };
    edit.gap = edit.gone.first().filter(is_element).filter(|it| it.name == name).map(|it| it.id);
    Ok(edit)
}

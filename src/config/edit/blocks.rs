//! YAML's block style, in which the column of an entry says where it belongs.

use super::lists::{holds_elements, starts_list};
use super::reading::Reading;
use super::{Edit, Result, Slot};
use crate::base::memory::{try_concat, try_extend, try_from_fn, try_push, try_write};
use crate::text::spans::{Form, Span};
use crate::text::tree::{Id, Kind};
use crate::text::{Cause, Format, name, write};

/// Where `entry` starts: at its key, or at its dash.
fn start(reading: &Reading, entry: &Span) -> Result<usize> {
    let above = reading.text()[..entry.key.start].trim_ascii_end();
    match above {
        _ if !entry.key.is_empty() => Ok(entry.key.start),
        [before @ .., b'-']
            if before.iter().rev().take_while(|&&it| it != b'\n').all(|it| b" -".contains(it)) =>
        {
            Ok(before.len())
        }
        _ => Err(Cause::Syntax("a comment stands between an element and its dash")),
    }
}

fn column(reading: &Reading, entry: &Span) -> Result<usize> {
    start(reading, entry).map(|start| start - reading.line_start(start))
}

/// The anchor and the tag of `span`, if it has any, and its value as it is written.
pub fn split_properties<'r>(reading: &'r Reading, span: &Span) -> (&'r [u8], &'r [u8]) {
    let (all, mut rest) = (reading.written(span), reading.written(span));
    while let [b'&' | b'!', ..] = rest {
        let len = rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len());
        rest = rest[len..].trim_ascii_start();
    }
    all.split_at(all.len() - rest.len())
}

/// Fits `slot`, which replaces `old`, to YAML. An anchor stays, and so does the one tag that suits any value.
pub fn fit(reading: &Reading, old: &Span, slot: &mut Slot) -> Result<()> {
    if old.text.is_empty() && !reading.text()[old.text.start - 1].is_ascii_whitespace() {
        try_push(&mut slot.before, b' ')?;
    }
    for property in split_properties(reading, old).0.split(u8::is_ascii_whitespace) {
        if property.starts_with(b"&") || property == b"!!str" {
            try_extend(&mut slot.before, &try_concat(&[property, b" "])?)?;
        }
    }
    if reading.parent(old).is_some_and(|it| it.form == Form::Block)
        && let Ok(column) = column(reading, old)
    {
        slot.indent = Some(try_from_fn(column + reading.indent_step().len(), |_| b' ')?);
    }
    Ok(())
}

/// The first setting of a text that has none.
pub fn first<'r>(reading: &'r Reading, name: &[u8]) -> Result<Slot<'r>> {
    lines(reading, reading.text().len(), 0, None, name)
}

/// Adds the name `rest` to `holder`, behind its last entry and all lines that are indented below that.
pub fn addition<'r>(reading: &'r Reading, holder: &Span, rest: &[u8]) -> Result<Slot<'r>> {
    let last = reading.entries(Some(holder)).next_back().unwrap_or(holder);
    let (column, mut at) = (column(reading, last)?, reading.next_line(last.text.end));
    while reading.indent(at).len() > column && reading.text()[reading.after_blanks(at)] != b'\n' {
        at = reading.next_line(at);
    }
    lines(reading, at, column, Some(holds_elements(reading, holder)), rest)
}

/// Adds the name `rest` below `holder`, which is `null` or has nothing after it.
pub fn below<'r>(reading: &'r Reading, holder: &'r Span, rest: &[u8]) -> Result<Slot<'r>> {
    let column = column(reading, holder)? + reading.indent_step().len();
    let mut slot = lines(reading, reading.next_line(holder.text.end), column, None, rest)?;
    if holder.kind == Kind::Null {
        let null = holder.text.end - split_properties(reading, holder).1.len();
        slot.edit.splice(reading.before_blanks(null)..holder.text.end, &[])?;
        try_push(&mut slot.edit.gone, holder)?;
    }
    Ok(slot)
}

/// New lines at `offset` for the parts of `name`. `is_in_list` is for the first, if its collection exists.
fn lines<'r>(
    reading: &Reading,
    offset: usize,
    mut column: usize,
    mut is_in_list: Option<bool>,
    name: &[u8],
) -> Result<Slot<'r>> {
    let (mut before, mut is_below_key) = (try_from_fn(column, |_| b' ')?, false);
    for part in name::parts(name, reading.dialect.separator) {
        if is_below_key {
            before.pop();
            try_write(&mut before, format_args!("\n{:column$}", ""))?;
        }
        is_below_key = !is_in_list.take().map_or_else(|| starts_list(part), Ok)?;
        if is_below_key {
            write::key(&mut before, Format::Yaml, part)?;
        }
        try_extend(&mut before, if is_below_key { b": " } else { b"- " })?;
        column += if is_below_key { reading.indent_step().len() } else { 2 };
    }
    let (after, indent) = (try_concat(&[b"\n"])?, Some(try_from_fn(column, |_| b' ')?));
    Ok(Slot { range: offset..offset, before, after, indent, ..Slot::default() })
}

/// Removes the lines of `entry`. A list that loses its last element stays a list.
pub fn removal<'r>(reading: &'r Reading, holder: &Span, entry: &'r Span) -> Result<Edit<'r>> {
    let (mut edit, from, end) = (Edit::default(), start(reading, entry)?, entry.text.end);
    try_push(&mut edit.gone, entry)?;
    let (is_list, is_alone) =
        (holds_elements(reading, holder), reading.entries(Some(holder)).nth(1).is_none());
    let next =
        reading.entries(Some(holder)).find(|it| it.at > entry.at).map(|it| start(reading, it));
    match next.transpose()? {
        _ if is_alone && (holder.key.is_empty() && holder.id != Id::ROOT) => {
            edit.splice(from..end, &[if is_list { b"[]" } else { b"{}" }])?;
        }
        _ if reading.starts_line(from) => {
            if is_alone && is_list && holder.id != Id::ROOT {
                let line = holder.key.end..reading.next_line(holder.key.end) - 1;
                let comment = memchr::memmem::find(&reading.text()[line.clone()], b" #");
                let at = reading.before_blanks(comment.map_or(line.end, |len| line.start + len));
                edit.splice(at..at, &[b" []"])?;
            }
            edit.splice(reading.line_start(from)..reading.next_line(end), &[])?;
        }
        // It shares its line with the dash of its holder, which the next entry then does.
        Some(next) if reading.line_start(next) == reading.next_line(end) => {
            edit.splice(from..next, &[])?
        }
        _ => edit.splice(reading.before_blanks(from)..reading.next_line(end) - 1, &[])?,
    }
    Ok(edit)
}

//! Entries between brackets and commas: JSON, TOML's arrays and inline tables, and YAML's flow style.

use super::lists::{holds_elements, starts_list};
use super::reading::Reading;
use super::{Dialect, Edit, Result, Slot, dotted};
use crate::base::memory::{try_concat, try_extend, try_push};
use crate::text::spans::Span;
use crate::text::{Format, name, write};
use memchr::memmem;

/// Adds the name `rest` behind the last entry of `holder`: in a line of its own if that has one, and with a
/// comma behind it if that has one.
pub fn addition<'r>(reading: &'r Reading, holder: &'r Span, rest: &[u8]) -> Result<Slot<'r>> {
    let (mut slot, mut indent) = (Slot::default(), None);
    let at = match reading.entries(Some(holder)).next_back() {
        Some(last) => {
            let comma = comma_after(reading, last);
            if reading.starts_line(last.key.start) {
                let end = comma.map_or(last.text.end, |comma| comma + 1);
                match comma {
                    Some(_) => try_push(&mut slot.after, b',')?,
                    None => slot.edit.splice(end..end, &[b","])?,
                }
                indent = Some(try_concat(&[b"\n", reading.indent(last.key.start)])?);
                line_end(reading, end).unwrap_or(end)
            } else {
                try_extend(&mut slot.before, if is_tight(reading, last) { b"," } else { b", " })?;
                last.text.end
            }
        }
        None if reading.starts_line(holder.text.end - 1) => {
            let end = holder.text.end - 1;
            indent = Some(try_concat(&[b"\n", reading.indent(end), reading.indent_step()])?);
            reading.line_start(end) - 1
        }
        None => holder.text.end - 1,
    };
    slot.range = at..at;
    try_extend(&mut slot.before, indent.as_deref().unwrap_or_default())?;
    let Dialect { format, separator, .. } = reading.dialect;
    let is_dotted = format == Format::Toml && dotted::is_dotted(reading, Some(holder), rest);
    let mut parts = rest.splitn(2, |&byte| byte == separator);
    let (key, rest) = match is_dotted {
        true => dotted::split_keys(rest, separator),
        false => (parts.next().unwrap_or_default(), parts.next()),
    };
    if !holds_elements(reading, holder) {
        let start = slot.before.len();
        match is_dotted {
            true => dotted::write_keys(&mut slot.before, key, separator)?,
            false => write::key(&mut slot.before, format, key)?,
        }
        let len = slot.before.len() - start;
        reading.delimit(&mut slot.before, len, neighbour(reading, Some(holder)))?;
    }
    match rest {
        Some(rest) => nest(reading, slot, rest, indent.filter(|_| format == Format::Json)),
        None => Ok(slot),
    }
}

/// In YAML a colon always gets its blank, which only a key in quotes can do without.
fn neighbour<'r>(reading: &'r Reading, holder: Option<&Span>) -> Option<&'r Span> {
    reading.neighbour(holder).filter(|_| reading.dialect.format != Format::Yaml)
}

/// Whether no blank follows the comma or colon in front of `span`'s value.
fn is_tight(reading: &Reading, span: &Span) -> bool {
    matches!(reading.text()[span.text.start - 1], b',' | b':')
}

/// Puts brackets around the value of `slot`, for each part of `rest`. With a line end and an `indent`, each
/// entry gets a line.
pub fn nest<'r>(
    reading: &Reading,
    mut slot: Slot<'r>,
    rest: &[u8],
    mut indent: Option<Vec<u8>>,
) -> Result<Slot<'r>> {
    let (step, delimiter) = (
        reading.indent_step(),
        neighbour(reading, None).filter(|it| it.text.start - it.key.end < 4),
    );
    for part in name::parts(rest, reading.dialect.separator) {
        let is_list = starts_list(part)?;
        let (start, end) = if is_list { (b"[", b"]") } else { (b"{", b"}") };
        slot.after = try_concat(&[indent.as_deref().unwrap_or_default(), end, &slot.after])?;
        try_extend(&mut slot.before, start)?;
        if let Some(indent) = &mut indent {
            try_extend(indent, step)?;
            try_extend(&mut slot.before, indent)?;
        }
        if !is_list {
            write::key(&mut slot.before, reading.dialect.format, part)?;
            reading.delimit(&mut slot.before, usize::MAX, delimiter)?;
        }
    }
    Ok(Slot { model: None, indent: None, ..slot })
}

/// Removes `entry` with one comma, and its lines if it has them to itself.
pub fn removal<'r>(reading: &'r Reading, holder: &Span, entry: &'r Span) -> Result<Edit<'r>> {
    let (mut edit, start, end) = (Edit::default(), entry.key.start, entry.text.end);
    try_push(&mut edit.gone, entry)?;
    let previous = reading.entries(Some(holder)).rfind(|it| it.at < entry.at);
    let (before, after) =
        (previous.and_then(|it| comma_after(reading, it)), comma_after(reading, entry));
    let is_last = reading.entries(Some(holder)).all(|it| it.at <= entry.at);
    let line_end = line_end(reading, after.map_or(end, |comma| comma + 1));
    let is_blank = |from: usize, to: usize| reading.text()[from..to].trim_ascii().is_empty();
    match (line_end.filter(|_| reading.starts_line(start)), before, after) {
        (Some(line_end), ..) => {
            if let (Some(comma), None) = (before, after) {
                edit.splice(comma..comma + 1, &[])?;
            }
            edit.splice(reading.line_start(start)..line_end + 1, &[])?;
        }
        (_, Some(comma), _) if is_last && is_blank(comma + 1, start) => {
            edit.splice(comma..end, &[])?
        }
        (_, Some(comma), None) => {
            edit.splice(comma..comma + 1, &[])?;
            edit.splice(start..end, &[])?;
        }
        (_, _, Some(comma)) => {
            edit.splice(start..if is_blank(end, comma) { comma } else { end }, &[])?;
            edit.splice(comma..reading.after_blanks(comma + 1), &[])?;
        }
        (_, None, None) => edit.splice(start..end, &[])?,
    }
    Ok(edit)
}

fn comma_after(reading: &Reading, entry: &Span) -> Option<usize> {
    let mut at = after_comments(reading, entry.text.end);
    while reading.text().get(at) == Some(&b'\n') {
        at = after_comments(reading, at + 1);
    }
    (reading.text().get(at) == Some(&b',')).then_some(at)
}

/// The line feed that follows `offset`, if only blanks and comments lie between.
fn line_end(reading: &Reading, offset: usize) -> Option<usize> {
    Some(after_comments(reading, offset)).filter(|&at| reading.text().get(at) == Some(&b'\n'))
}

/// Skips blanks and comments, but no line end outside a comment.
fn after_comments(reading: &Reading, mut at: usize) -> usize {
    loop {
        at = reading.after_blanks(at);
        match &reading.text()[at..] {
            [b'#', ..] | [b'/', b'/', ..] => return reading.next_line(at) - 1,
            [b'/', b'*', rest @ ..] => {
                at += memmem::find(rest, b"*/").map_or(rest.len() + 2, |len| len + 4)
            }
            _ => return at,
        }
    }
}

//! INI, with a section for each table. An element is written by its name, as `hosts.#0`.

use super::page::Page;
use super::{Outline, Unwritable, trial};
use crate::base::memory::{OutOfMemory, try_concat, try_extend};
use crate::text::lines::ends_in_blank;
use crate::text::tree::{Id, Kind};
use crate::text::{Cause, Format, name};
use std::iter::successors;

pub fn write(outline: &Outline) -> Result<Vec<u8>, Unwritable> {
    let mut page = Page::new(outline, "#")?;
    write_section(&mut page, Id::ROOT)?;
    Ok(page.text)
}

/// `[DEFAULT]` would pass its names on to the other sections, and a line `#0 = x` is a comment.
fn is_section(outline: &Outline, id: Id) -> bool {
    let tree = &outline.tree;
    matches!(tree[id].kind, Kind::Table | Kind::Prefix)
        && tree[id].elements == 0
        && !outline.is_inline(id)
        && (tree.parent(id), tree.name(id)) != (Some(Id::ROOT), b"DEFAULT")
}

fn write_section(page: &mut Page, section: Id) -> Result<(), Unwritable> {
    let (outline, tree) = (page.outline, &page.outline.tree);
    let (sections, mut name) = (|&id: &Id| is_section(outline, id), Vec::new());
    let below = successors(tree.first_child(section), |id| match sections(id) {
        true => tree.next_beside(section, *id),
        false => tree.next_below(section, *id),
    });
    let is_setting = |id: Id| tree[id].value.is_some() || tree.first_child(id).is_none();
    let is_implied = tree.first_child(section).is_some()
        && outline.comment_of(section).is_empty()
        && !name::is_element(tree.name(section))
        && below.clone().all(|id| sections(&id) || !is_setting(id));
    if section != Id::ROOT && !is_implied {
        tree.path(Id::ROOT, section, &mut name)?;
        page.paragraph()?;
        write_comments_above(page, section)?;
        page.header(section, &header(&name, tree.separator).map_err(Unwritable::at(section))?)?;
    }
    for id in below.clone().filter(|id| !sections(id) && is_setting(*id)) {
        let value = match (outline.value(id), tree[id].kind) {
            (Some((Kind::Bare, _)), _) => None,
            (Some((_, text)), _) => Some(text),
            (None, Kind::List) => Some(&[][..]),
            (None, Kind::Null) => return Err(Unwritable::because(id, "INI has no null")),
            (None, _) => continue,
        };
        tree.path(section, id, &mut name)?;
        write_comments_above(page, id)?;
        page.comment(id, 0)?;
        page.lines(id, 0, &setting(&name, value, tree.separator).map_err(Unwritable::at(id))?)?;
    }
    below.filter(sections).try_for_each(|id| write_section(page, id))
}

/// Writes the comments of the lists that start with `id`, since they have no line of their own.
fn write_comments_above(page: &mut Page, id: Id) -> Result<(), OutOfMemory> {
    let (outline, tree) = (page.outline, &page.outline.tree);
    let has_line = |id: Id| id == Id::ROOT || is_section(outline, id) || tree[id].value.is_some();
    if let Some(list) = tree.parent(id).filter(|&it| tree.first_child(it) == Some(id))
        && !has_line(list)
    {
        write_comments_above(page, list)?;
        if !outline.comment_of(list).is_empty() {
            page.comment(list, 0)?;
            page.keep_together();
        }
    }
    Ok(())
}

/// The line that starts the section `name`.
fn header(name: &[u8], separator: u8) -> Result<Vec<u8>, Cause> {
    let line = try_concat(&[b"[", name, b"]"])?;
    let text = try_concat(&[&line, b"\n0 ="])?;
    let whole_name = try_concat(&[name, &[separator, b'0']])?;
    match trial::gives((Format::Ini, separator), &text, &whole_name, Some(b""))? {
        true => Ok(line),
        false => Err(Cause::Syntax("INI cannot spell the name of that section")),
    }
}

/// The lines that give `name` its `value`, in quotes only if need be.
fn setting(name: &[u8], value: Option<&[u8]>, separator: u8) -> Result<Vec<u8>, Cause> {
    let gives = |text: &[u8], value| trial::gives((Format::Ini, separator), text, name, value);
    for quote in ["", "\"", "'"] {
        let mut text = try_concat(&[name])?;
        if let Some(value) = value {
            let has_blank = !quote.is_empty() || !matches!(value, [] | [b'\n', ..]);
            try_extend(&mut text, if has_blank { b" = " } else { b" =" })?;
            self::value(&mut text, value, quote, b"    ")?;
        }
        if gives(&text, value)? {
            return Ok(text);
        }
    }
    Err(Cause::Syntax(match value.is_some() && gives(&try_concat(&[name, b" ="])?, Some(b""))? {
        true => "INI cannot spell that value",
        false => "INI cannot spell that name",
    }))
}

/// Appends `value` between two of `quote`, with `indent` before each further line.
pub fn value(
    out: &mut Vec<u8>,
    value: &[u8],
    quote: &str,
    indent: &[u8],
) -> Result<(), OutOfMemory> {
    // hyks starts a comment only behind a space or a tab, but other programs do behind any white space.
    let may_be_cut = memchr::memchr_iter(b';', value).any(|at| ends_in_blank(&value[..at]));
    let (start, quote) = (out.len(), if quote.is_empty() && may_be_cut { "\"" } else { quote });
    let quoted = try_concat(&[quote.as_bytes(), value, quote.as_bytes()])?;
    for line in quoted.split_inclusive(|&byte| byte == b'\n') {
        if out.len() > start && line != b"\n" {
            try_extend(out, indent)?;
        }
        try_extend(out, line)?;
    }
    Ok(())
}

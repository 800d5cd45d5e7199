//! YAML in blocks, which reads the same in its versions 1.1 and 1.2.

use super::page::Page;
use super::{Outline, Unwritable, scalar};
use crate::base::memory::{OutOfMemory, try_extend, try_push};
use crate::text::tree::Id;
use crate::text::{Content, Format};

pub fn write(outline: &Outline) -> Result<Vec<u8>, Unwritable> {
    let mut page = Page::new(outline, "#")?;
    if outline.tree.first_child(Id::ROOT).is_none() {
        page.lines(Id::ROOT, 0, b"{}")?;
    }
    write_children(&mut page, Id::ROOT, 0, &mut Vec::new())?;
    Ok(page.text)
}

/// `line` holds the dashes that go before the first child, in the place of its indent.
fn write_children(
    page: &mut Page,
    parent: Id,
    indent: usize,
    line: &mut Vec<u8>,
) -> Result<(), Unwritable> {
    let (outline, tree) = (page.outline, &page.outline.tree);
    let is_table = outline.content(parent)? == Content::Table;
    for id in tree.children(parent) {
        let start = indent - line.len();
        page.comment(id, start)?;
        if is_table {
            scalar::key(line, Format::Yaml, tree.name(id)).map_err(Unwritable::at(id))?;
        }
        try_push(line, if is_table { b':' } else { b'-' })?;
        let Some(first) = tree.first_child(id) else {
            try_push(line, b' ')?;
            match outline.content(id)? {
                Content::Scalar(kind, text) => {
                    scalar::value(line, Format::Yaml, kind, text).map_err(Unwritable::at(id))?;
                }
                Content::Null => try_extend(line, b"null")?,
                Content::List => try_extend(line, b"[]")?,
                Content::Table => try_extend(line, b"{}")?,
            }
            page.lines(id, start, line)?;
            line.clear();
            continue;
        };
        if is_table || outline.marks(first) != outline.marks(id) {
            page.lines(id, start, line)?;
            page.keep_together();
            line.clear();
        } else {
            try_push(line, b' ')?;
        }
        write_children(page, id, indent + 2, line)?;
    }
    Ok(())
}

/// Whether `text` has several lines, and [`block`] is a way to write them.
pub fn may_be_block(text: &str) -> bool {
    text.contains('\n')
        && !text.starts_with(char::is_whitespace)
        && !text.strip_suffix('\n').unwrap_or(text).ends_with(char::is_whitespace)
        && !text.contains(|it| it != '\n' && scalar::is_unprintable(it))
}

/// Appends `text` as a literal block, with `indent` before its lines and no end to the last.
pub fn block(out: &mut Vec<u8>, text: &str, indent: &[u8]) -> Result<(), OutOfMemory> {
    try_extend(out, if text.ends_with('\n') { b"|" } else { b"|-" })?;
    text.lines().try_for_each(|line| {
        try_push(out, b'\n')?;
        try_extend(out, if line.is_empty() { b"" } else { indent })?;
        try_extend(out, line.as_bytes())
    })
}

//! TOML 1.0, with a header for each table and for each table of an array that has nothing else.

use super::page::Page;
use super::{Outline, Unwritable, scalar};
use crate::base::memory::{try_concat, try_extend, try_push};
use crate::text::tree::Id;
use crate::text::{Content, Format};

pub fn write(outline: &Outline) -> Result<Vec<u8>, Unwritable> {
    if outline.content(Id::ROOT)? != Content::Table {
        return Err(Unwritable::because(Id::ROOT, "TOML has no array at the top"));
    }
    let mut page = Page::new(outline, "#")?;
    write_table(&mut page, Id::ROOT, &mut Vec::new())?;
    Ok(page.text)
}

fn is_table(outline: &Outline, id: Id) -> bool {
    matches!(outline.content(id), Ok(Content::Table))
}

/// Whether `id` is a table, or an array of them.
fn has_headers(outline: &Outline, id: Id) -> bool {
    let is_list = || matches!(outline.content(id), Ok(Content::List));
    let mut elements = outline.tree.children(id).peekable();
    let mut is_array =
        || elements.peek().is_some() && is_list() && elements.all(|it| is_table(outline, it));
    !outline.is_inline(id) && (is_table(outline, id) || is_array())
}

/// Writes what `table` holds. `path` is what stands in its header.
fn write_table(page: &mut Page, table: Id, path: &mut Vec<u8>) -> Result<(), Unwritable> {
    let (outline, tree) = (page.outline, &page.outline.tree);
    for id in tree.children(table).filter(|&id| !has_headers(outline, id)) {
        let mut line = Vec::new();
        write_inline(page, id, true, &mut line)?;
        page.lines(id, 0, &line)?;
    }
    let len = path.len();
    for id in tree.children(table).filter(|&id| has_headers(outline, id)) {
        if table != Id::ROOT {
            try_push(path, b'.')?;
        }
        scalar::key(path, Format::Toml, tree.name(id)).map_err(Unwritable::at(id))?;
        if is_table(outline, id) {
            let is_implied = tree.first_child(id).is_some()
                && outline.comment_of(id).is_empty()
                && tree.children(id).all(|child| has_headers(outline, child));
            if !is_implied {
                page.header(id, &try_concat(&[b"[", path, b"]"])?)?;
            }
            write_table(page, id, path)?;
        } else {
            page.paragraph()?;
            page.comment(id, 0)?;
            page.keep_together();
            for element in tree.children(id) {
                page.header(element, &try_concat(&[b"[[", path, b"]]"])?)?;
                write_table(page, element, path)?;
            }
        }
        path.truncate(len);
    }
    Ok(())
}

/// Appends `id` to `line`. The comments within it go to the page, and so above that line.
fn write_inline(
    page: &mut Page,
    id: Id,
    is_member: bool,
    line: &mut Vec<u8>,
) -> Result<(), Unwritable> {
    let (outline, tree) = (page.outline, &page.outline.tree);
    if !outline.comment_of(id).is_empty() {
        page.comment(id, 0)?;
        page.keep_together();
    }
    if is_member {
        scalar::key(line, Format::Toml, tree.name(id)).map_err(Unwritable::at(id))?;
        try_extend(line, b" = ")?;
    }
    let is_table = match outline.content(id)? {
        Content::Null => return Err(Unwritable::because(id, "TOML has no null")),
        Content::Scalar(kind, text) => {
            return scalar::value(line, Format::Toml, kind, text).map_err(Unwritable::at(id));
        }
        collection => collection == Content::Table,
    };
    try_push(line, if is_table { b'{' } else { b'[' })?;
    let is_shown = |&child: &Id| outline.marks(child) == outline.marks(id);
    for (position, child) in tree.children(id).filter(is_shown).enumerate() {
        try_extend(line, if position > 0 { b", " } else { b"" })?;
        write_inline(page, child, is_table, line)?;
    }
    Ok(try_push(line, if is_table { b'}' } else { b']' })?)
}

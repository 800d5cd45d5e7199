//! JSON, with a line for each member and element.

use super::page::Page;
use super::{Outline, Unwritable, scalar};
use crate::base::memory::try_extend;
use crate::text::tree::Id;
use crate::text::{Content, Format};

pub fn write(outline: &Outline) -> Result<Vec<u8>, Unwritable> {
    let mut page = Page::new(outline, "//")?;
    write_node(&mut page, Id::ROOT, false, 0)?;
    Ok(page.text)
}

/// A comma follows even if only commented-out siblings do, so that any of them can be uncommented.
fn write_node(page: &mut Page, id: Id, is_member: bool, indent: usize) -> Result<(), Unwritable> {
    let (tree, mut line) = (&page.outline.tree, Vec::new());
    if is_member {
        scalar::key(&mut line, Format::Json, tree.name(id)).map_err(Unwritable::at(id))?;
        try_extend(&mut line, b": ")?;
    }
    match page.outline.content(id)? {
        Content::Null => try_extend(&mut line, b"null")?,
        Content::Scalar(kind, text) => {
            scalar::value(&mut line, Format::Json, kind, text).map_err(Unwritable::at(id))?;
        }
        collection => {
            let is_table = collection == Content::Table;
            let (start, end) = if is_table { (b"{", b"}") } else { (b"[", b"]") };
            try_extend(&mut line, start)?;
            if tree.first_child(id).is_some() {
                page.lines(id, indent, &line)?;
                page.keep_together();
                line.clear();
            }
            for child in tree.children(id) {
                page.comment(child, indent + 2)?;
                write_node(page, child, is_table, indent + 2)?;
            }
            try_extend(&mut line, end)?;
        }
    }
    if tree.next_sibling(id).is_some() {
        try_extend(&mut line, b",")?;
    }
    Ok(page.lines(id, indent, &line)?)
}

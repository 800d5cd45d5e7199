//! YAML 1.2: one document, with aliases and `<<` merges. The library cannot hold this reader, since
//! the parser aborts when memory is short.

mod tree;

use hyks::internal::text::{self, Cause, Document, Error, Id, Sink, utf8};
use std::collections::HashSet;
use tree::{Content, Node};

pub fn read(bytes: &[u8], sink: &mut dyn Sink) -> Result<(), Error> {
    let text = utf8(bytes)?;
    // The parser would take it for the end of the text.
    if let Some(at) = text.find('\0') {
        let line = 1 + text[..at].matches('\n').count() as u32;
        return Err(Cause::Syntax("the line has a NUL byte, which YAML does not allow").at(line));
    }
    let Some(top) = tree::parse(&text)? else { return Ok(()) };
    let mut document = Document::new()?;
    match *top.content {
        Content::Mapping(_) => {}
        Content::Sequence(_) => document.make_array(),
        _ => return Err(Cause::Syntax("expected a YAML mapping or sequence").at(top.line)),
    }
    add_children(&mut document, Id::ROOT, &top)?;
    document.flatten(sink)
}

fn add_children(document: &mut Document, parent: Id, node: &Node) -> Result<(), Error> {
    match &*node.content {
        Content::Sequence(items) => items.iter().try_for_each(|item| {
            let id = document.push(parent, content(item), item.line);
            add_children(document, id.map_err(|cause| cause.at(item.line))?, item)
        }),
        Content::Mapping(items) => add_members(document, parent, items, &mut HashSet::new()),
        _ => Ok(()),
    }
}

/// Adds the members whose keys are not `taken`: first the mapping's own, and then those that it merges.
fn add_members<'n>(
    document: &mut Document,
    parent: Id,
    items: &'n [Node],
    taken: &mut HashSet<&'n str>,
) -> Result<(), Error> {
    let (mut own, mut merged) = (Vec::new(), Vec::new());
    for [key, value] in items.as_chunks().0 {
        match (&*key.content, &*value.content) {
            (Content::Merge, Content::Sequence(mappings)) => merged.extend(mappings),
            (Content::Merge, _) => merged.push(value),
            (Content::Scalar(name) | Content::Null(name), _) if !taken.contains(&**name) => {
                let id = document.insert(parent, name.as_bytes(), content(value), key.line);
                add_children(document, id.map_err(|cause| cause.at(key.line))?, value)?;
                own.push(&**name);
            }
            (Content::Scalar(_) | Content::Null(_), _) => {}
            _ => {
                let rule =
                    "a mapping or sequence cannot be a key; quote a value that starts with `{{`";
                return Err(Cause::Syntax(rule).at(key.line));
            }
        }
    }
    taken.extend(own);
    merged.into_iter().try_for_each(|node| match &*node.content {
        Content::Mapping(items) => add_members(document, parent, items, taken),
        _ => Err(Cause::Syntax("`<<` needs a mapping or a sequence of them").at(node.line)),
    })
}

fn content<'n>(node: &'n Node) -> text::Content<'n> {
    match &*node.content {
        Content::Null(_) => text::Content::Null,
        Content::Scalar(text) => text::Content::Scalar(text.as_bytes()),
        Content::Merge => text::Content::Scalar(b"<<"),
        Content::Sequence(_) => text::Content::Array,
        Content::Mapping(_) => text::Content::Table,
    }
}

//! `hyks show --output`: the settings as a file of another format, or for a shell.

use crate::failure::{Failure, Result, shown};
use crate::settings;
use hyks::internal::config::is_element;
use hyks::internal::text::{self, Cause, Content, Format, Id, Outline, Unwritable};
use hyks::{Kind, Node};
use std::os::unix::ffi::OsStrExt;

/// `format` is `sh`, which alone takes a `prefix`, or one that the library writes.
pub fn text(root: Node, separator: char, format: &str, prefix: &[u8]) -> Result<Vec<u8>> {
    let format = format.parse().ok();
    let failure = |cause| Failure::at("--output", cause);
    if settings::is_setting(root) {
        return Err(failure(Cause::Syntax("the root has a value, but no name to write it under")));
    }
    let mut outline = Outline::new(separator as u8).map_err(|it| failure(it.into()))?;
    let is_nested = format.is_some_and(Format::is_nested);
    add_children(&mut outline, Id::ROOT, root, is_nested).map_err(failure)?;
    let text = format.map_or_else(|| outline.write_sh(prefix), |format| outline.write(format));
    text.map_err(|Unwritable { id, cause }| {
        let mut name = Vec::new();
        match outline.tree.path(Id::ROOT, id, &mut name) {
            Ok(()) if id != Id::ROOT => Failure::at(shown(&name), cause),
            _ => failure(cause),
        }
    })
}

/// Adds the elements of `node` by their positions, and its other children in the order of the files.
fn add_children(
    outline: &mut Outline,
    id: Id,
    node: Node,
    is_nested: bool,
) -> std::result::Result<(), Cause> {
    let is_item = |child: &Node| is_element(child.name().as_bytes());
    let elements = node.children().take_while(is_item);
    let members = node.children_in_order().take(node.children().len()).filter(|it| !is_item(it));
    // A section that repeats is the list of its occurrences, which have all that it has.
    let is_repeated = is_nested
        && members
            .clone()
            .all(|member| elements.clone().any(|it| it.find(member.name()).is_some()));
    for child in members.filter(|_| !is_repeated).chain(elements) {
        let value = child.value().unwrap_or_default().as_bytes();
        let content = match child.kind() {
            Kind::Table => Content::Table,
            Kind::List => Content::List,
            Kind::Number => Content::Scalar(text::Kind::Number, value),
            Kind::Bool => Content::Scalar(text::Kind::Boolean, value),
            Kind::Flag => Content::Scalar(text::Kind::Bare, value),
            _ => Content::Scalar(text::Kind::String, value),
        };
        let added = outline.add_key(id, child.name().as_bytes(), content)?;
        add_children(outline, added, child, is_nested)?;
    }
    Ok(())
}

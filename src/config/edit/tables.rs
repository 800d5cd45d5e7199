//! New lines of TOML, below its headers.

use super::dotted::{is_dotted, split_keys, write_keys};
use super::reading::Reading;
use super::{Result, Slot, brackets, lists};
use crate::base::memory::try_concat;
use crate::text::Cause;
use crate::text::spans::Span;
use crate::text::tree::Kind;

/// Adds `name`, which lies below `header` and no other. Its table gets a header too, unless dotted keys have
/// started it.
pub fn addition<'r>(
    reading: &'r Reading,
    header: Option<&'r Span>,
    name: &[u8],
) -> Result<Slot<'r>> {
    let (tree, separator) = (&reading.tree, reading.dialect.separator);
    let rest = header.and_then(|it| reading.rest(it, name)).unwrap_or(name);
    let written = |header: &Span| &reading.text()[header.key.clone()];

    // The last table of an array that the name leads into.
    let mut tables = reading.headers().rev().filter_map(|it| {
        let list = &it.name[..it.name.len().checked_sub(tree.name(it.id).len() + 1)?];
        let id = tree.parent(it.id).filter(|&id| tree[id].kind == Kind::List)?;
        Some((it, id, list, reading.below(list, name).filter(|it| it.len() < rest.len())?))
    });
    if let Some((last, id, list, rest)) = tables.next() {
        lists::check_next(reading, id, rest)?;
        let member = rest.splitn(2, |&byte| byte == separator).nth(1);
        let member = member.ok_or(Cause::Syntax("the array holds only tables"))?;
        return below_header(reading, Some(list), &[b"[[", written(last), b"]]\n"], member);
    }

    let (keys, _) = split_keys(rest, separator);
    let is_dotted = is_dotted(reading, header, rest);
    let Some(end) = memchr::memrchr(separator, keys).filter(|_| !is_dotted) else {
        let indent = reading.entries(header).next_back().map(|it| reading.indent(it.key.start));
        let before = try_concat(&[indent.unwrap_or_default()])?;
        return line(reading, reading.end_of_section(header), before, header, rest);
    };
    let mut path = header.map_or(Ok(Vec::new()), |it| try_concat(&[written(it), b"."]))?;
    write_keys(&mut path, &keys[..end], separator)?;
    below_header(reading, header.map(|it| &it.name[..]), &[b"[", &path, b"]\n"], &rest[end + 1..])
}

/// A new `header` and its first line, behind all that lies in `table`, or else at the end.
fn below_header<'r>(
    reading: &'r Reading,
    table: Option<&[u8]>,
    header: &[&[u8]],
    rest: &[u8],
) -> Result<Slot<'r>> {
    let last =
        table.and_then(|table| reading.headers().rfind(|it| reading.is_within(table, &it.name)));
    let at = last.map_or(reading.text().len(), |last| reading.end_of_section(Some(last)));
    let before = try_concat(&[reading.paragraph(at), &try_concat(header)?])?;
    line(reading, at, before, last, rest)
}

/// A line at `offset` that goes on from `before`, in the style of those below `header`.
fn line<'r>(
    reading: &'r Reading,
    offset: usize,
    mut before: Vec<u8>,
    header: Option<&Span>,
    rest: &[u8],
) -> Result<Slot<'r>> {
    let ((keys, elements), start) = (split_keys(rest, reading.dialect.separator), before.len());
    write_keys(&mut before, keys, reading.dialect.separator)?;
    let len = before.len() - start;
    reading.delimit(&mut before, len, reading.neighbour(header))?;
    let slot =
        Slot { range: offset..offset, before, after: try_concat(&[b"\n"])?, ..Slot::default() };
    match elements {
        Some(elements) => brackets::nest(reading, slot, elements, None),
        None => Ok(slot),
    }
}

//! Reading a node. Nothing here allocates, locks or writes.

use super::Node;
use super::tables::{IS_COPY, IS_DECODED, IS_EXPANDED, MAY_BE_CUT};
use crate::config::{Place, defaults::FALLBACK};
use crate::text::name;
use crate::text::tree::{Kind, Location};
use std::ffi::CStr;

/// A name below a node is joined to its path on the stack, if both fit in this many bytes.
const MAX_JOINED: usize = 256;

/// A value and where it comes from.
#[derive(Clone, Copy)]
pub struct Origin<'a> {
    /// A path, a label, a variable's name, `override` or `default`.
    pub source: &'a CStr,
    /// From 1, or 0 where there are no lines.
    pub line: u32,
    /// The value and a NUL, or `None` for a name with no value.
    pub value_with_nul: Option<&'a [u8]>,
}

impl<'a> Origin<'a> {
    /// The value, if the name has one.
    pub fn value(&self) -> Option<&'a [u8]> {
        self.value_with_nul.map(without_nul)
    }
}

fn without_nul(text: &[u8]) -> &[u8] {
    &text[..text.len() - 1]
}

impl Node {
    /// The node called `name` below this one.
    #[inline(never)]
    pub fn find(&self, name: &[u8]) -> Option<&Node> {
        self.find_inlined(name)
    }

    /// The same for the getter of strings, which the call would slow by a tenth.
    #[inline(always)]
    pub(crate) fn find_inlined(&self, name: &[u8]) -> Option<&Node> {
        if self.record.is_root() { self.tables().find(name) } else { self.find_below(name) }
    }

    /// The same for a name that is likely to be one of few children, which are then compared in turn.
    #[inline]
    pub fn find_member(&self, name: &[u8]) -> Option<&Node> {
        let children = &self.tables().nodes[self.record.children.range()];
        let is_it = |it: &&Node| usize::from(it.record.name_len) == name.len() && it.name() == name;
        children.iter().take(8).find(is_it).or_else(|| self.find(name))
    }

    #[inline(never)]
    fn find_below(&self, name: &[u8]) -> Option<&Node> {
        let (tables, path, mut buffer) = (self.tables(), self.path(), [0; MAX_JOINED]);
        let Some(joined) = buffer.get_mut(..path.len() + 1 + name.len()) else {
            return tables.find_by(path.iter().chain([&tables.separator]).chain(name).copied());
        };
        joined[..path.len()].copy_from_slice(path);
        joined[path.len()] = tables.separator;
        joined[path.len() + 1..].copy_from_slice(name);
        tables.find(joined)
    }

    /// Whether it is the node above all names.
    pub fn is_root(&self) -> bool {
        self.record.is_root()
    }

    /// The name by which this node finds `below`.
    pub fn name_of<'a>(&self, below: &'a Node) -> &'a [u8] {
        &below.path()[if self.is_root() { 0 } else { self.path().len() + 1 }..]
    }

    /// What it was written as.
    #[inline]
    pub fn kind(&self) -> Kind {
        self.record.kind
    }

    /// The positions of the elements in their order, and those of the other children by their bytes.
    fn sorted(&self) -> (&[u32], &[u32]) {
        let tables = self.tables();
        let all = &tables.sorted[self.record.children.range()];
        all.split_at(all.partition_point(|&at| name::is_element(tables.nodes[at as usize].name())))
    }

    fn at<'a>(&'a self, positions: &'a [u32]) -> impl Nodes<'a> {
        positions.iter().map(|&position| &self.tables().nodes[position as usize])
    }

    fn listed(&self) -> &[u32] {
        if self.is_decoded() {
            self.sorted().1
        } else {
            &self.tables().sorted[self.record.children.range()]
        }
    }

    /// The elements in their order, and then the other children by their bytes.
    pub fn children(&self) -> impl Nodes<'_> {
        self.at(self.listed())
    }

    /// One of [`Node::children`].
    pub fn child(&self, position: usize) -> Option<&Node> {
        self.at(self.listed().get(position..)?).next()
    }

    /// The children called `#0`, `#1` and so on, or those that its value spells as a JSON array.
    pub fn elements(&self) -> impl Nodes<'_> {
        self.at(self.sorted().0)
    }

    /// The children in the order in which the layers first name them, and then the next part of each
    /// key that passes through this node, as `"a.b"` does through `a`.
    pub fn members(&self) -> impl Iterator<Item = &Node> + Clone {
        let (tables, start) = (self.tables(), self.record.start);
        let found = tables.continued.binary_search_by_key(&start, |&(start, _)| start);
        let continued = found.map_or(0..0, |at| tables.continued[at].1.range());
        let is_listed = |child: &&Node| !self.is_decoded() || !name::is_element(child.name());
        tables.nodes[self.record.children.range()]
            .iter()
            .filter(is_listed)
            .chain(&tables.nodes[continued])
    }

    /// Whether there are any of those.
    pub fn has_members(&self) -> bool {
        self.members().next().is_some()
    }

    /// Whether its elements are the items of its value, and so are not listed.
    #[inline]
    pub fn is_decoded(&self) -> bool {
        self.record.marks & IS_DECODED != 0
    }

    /// Whether its value ends at a comment that may be part of it.
    pub(in crate::config) fn may_be_cut(&self) -> bool {
        self.record.marks & MAY_BE_CUT != 0
    }

    /// Whether it only repeats what has another name too, as an inherited setting does.
    pub fn is_copy(&self) -> bool {
        self.record.marks & IS_COPY != 0
    }

    /// Whether some of its value comes from a variable, so that no message may quote it.
    pub(in crate::config) fn is_expanded(&self) -> bool {
        self.record.marks & IS_EXPANDED != 0
    }

    /// The whole name.
    pub fn path(&self) -> &[u8] {
        without_nul(self.path_with_nul())
    }

    /// The name by which its parent lists it: the last part, or a key of several.
    pub fn name(&self) -> &[u8] {
        without_nul(self.name_with_nul())
    }

    pub(crate) fn path_with_nul(&self) -> &[u8] {
        let path = self.record.path();
        &self.tables().text[path.start..=path.end]
    }

    pub(crate) fn name_with_nul(&self) -> &[u8] {
        let end = self.record.path().end;
        &self.tables().text[end - usize::from(self.record.name_len)..=end]
    }

    /// Whether it is a setting: a value, a name with no value, or an empty list.
    pub fn is_set(&self) -> bool {
        match self.kind() {
            Kind::Prefix | Kind::Table => false,
            Kind::List => self.record.children.count == 0,
            _ => true,
        }
    }

    /// The value, if there is one.
    #[inline]
    pub fn value(&self) -> Option<&[u8]> {
        self.value_with_nul().map(without_nul)
    }

    #[inline]
    pub(crate) fn value_with_nul(&self) -> Option<&[u8]> {
        let (start, size) = (self.record.path().end + 1, self.record.value_size as usize);
        self.tables().text.get(start..start + size).filter(|_| size > 0)
    }

    /// The byte between the parts of its name.
    pub fn separator(&self) -> u8 {
        self.tables().separator
    }

    /// Whether it was written in a format that tells a string from a number.
    pub fn is_typed(&self) -> bool {
        self.tables().typed_sources.binary_search(&self.location().source).is_ok()
    }

    /// The numbers of its source and its line.
    pub fn location(&self) -> Location {
        let tables = self.tables();
        tables.locations
            [(std::ptr::from_ref(self).addr() - tables.nodes.as_ptr().addr()) / size_of::<Node>()]
    }

    /// Whether no layer has given its value.
    pub(in crate::config) fn is_fallback(&self) -> bool {
        self.location() == FALLBACK
    }

    /// Where it was written.
    pub fn place(&self) -> Place<'_> {
        Place::in_sources(&self.tables().sources, self.location())
    }

    /// Where the value comes from, at depth 0, and then each value that it hides. That of an empty list
    /// is the empty text.
    pub fn origin(&self, depth: usize) -> Option<Origin<'_>> {
        let tables = self.tables();
        let (Location { source, line }, value_with_nul) = match depth.checked_sub(1) {
            None if !self.is_set() => return None,
            None if self.kind() == Kind::List => (self.location(), Some(&b"\0"[..])),
            None => (self.location(), self.value_with_nul()),
            Some(skipped) => {
                let first = tables.hidden.partition_point(|it| it.node < self.record.start);
                let it = tables.hidden[first..]
                    .get(skipped)
                    .filter(|it| it.node == self.record.start)?;
                let text = &tables.hidden_text[it.text.start as usize..it.text.end as usize];
                (it.location, Some(text).filter(|text| !text.is_empty()))
            }
        };
        let source = CStr::from_bytes_until_nul(&tables.sources[source as usize..]).ok()?;
        Some(Origin { source, line, value_with_nul })
    }
}

/// Some children of a node.
pub trait Nodes<'a>: ExactSizeIterator<Item = &'a Node> + DoubleEndedIterator + Clone {}

impl<'a, T: ExactSizeIterator<Item = &'a Node> + DoubleEndedIterator + Clone> Nodes<'a> for T {}

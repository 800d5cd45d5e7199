//! Reading a node. Nothing here allocates, locks or writes.

use super::Node;
use crate::base::{hash::hash, scan};
use crate::config::{Error, Result, name, parse};
use std::ffi::CStr;

/// A name below a node is joined to its path on the stack, if both fit in this many bytes.
const MAX_JOINED: usize = 256;

/// A value and where it comes from.
#[derive(Clone, Copy, Debug)]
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
    #[inline(always)]
    pub fn find(&self, name: &[u8]) -> Option<&Node> {
        if self.record.is_root() { self.find_path(name) } else { self.find_below(name) }
    }

    /// The node whose whole name is `path`.
    #[inline(always)]
    fn find_path(&self, path: &[u8]) -> Option<&Node> {
        let tables = self.tables();
        let Some(index) = &tables.index else { return tables.nodes[0].descend(path) };
        let node = tables.nodes.get(1 + index.get(hash(path))?)?;
        scan::equal(path, tables.text.get(node.record.path())?).then_some(node)
    }

    #[inline(never)]
    fn find_below(&self, name: &[u8]) -> Option<&Node> {
        let (path, mut buffer) = (self.path(), [0; MAX_JOINED]);
        let Some(joined) = buffer.get_mut(..path.len() + 1 + name.len()) else {
            return self.descend(name);
        };
        joined[..path.len()].copy_from_slice(path);
        joined[path.len()] = self.tables().separator;
        joined[path.len() + 1..].copy_from_slice(name);
        self.find_path(joined)
    }

    #[cold]
    fn descend(&self, name: &[u8]) -> Option<&Node> {
        let separator = self.tables().separator;
        name.split(|&byte| byte == separator).try_fold(self, |node, part| {
            let children = node.children();
            children.get(children.binary_search_by(|it| name::compare(it.name(), part)).ok()?)
        })
    }

    fn position(&self) -> usize {
        (std::ptr::from_ref(self).addr() - self.tables().nodes.as_ptr().addr()) / size_of::<Node>()
    }

    /// The elements in their order, and then the other children by their bytes.
    pub fn children(&self) -> &[Node] {
        let nodes = &self.tables().nodes;
        let next = nodes.get(self.position() + 1);
        let end = next.map_or(nodes.len(), |next| next.record.first_child as usize);
        &nodes[self.record.first_child as usize..end]
    }

    /// The children called `#0`, `#1` and so on.
    pub fn elements(&self) -> &[Node] {
        let children = self.children();
        &children[..children.partition_point(|child| name::is_element(child.name()))]
    }

    pub(in crate::config) fn separator(&self) -> u8 {
        self.tables().separator
    }

    /// The whole name.
    pub fn path(&self) -> &[u8] {
        without_nul(self.path_with_nul())
    }

    /// The last part of the name.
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

    /// Whether a layer has this name, with or without a value. If not, it is a mere prefix.
    pub fn is_set(&self) -> bool {
        self.record.setting.is_set()
    }

    /// The value, if there is one.
    pub fn value(&self) -> Option<&[u8]> {
        self.value_with_nul().map(without_nul)
    }

    #[inline]
    pub(crate) fn value_with_nul(&self) -> Option<&[u8]> {
        self.record.setting.value_with_nul(&self.tables().text, self.record.path().end + 1)
    }

    /// Where the value comes from, at depth 0, and then each value that it hides.
    pub fn origin(&self, depth: usize) -> Option<Origin<'_>> {
        let tables = self.tables();
        let (setting, value_with_nul) = match depth.checked_sub(1) {
            None => (Some(self.record.setting).filter(|it| it.is_set())?, self.value_with_nul()),
            Some(skipped) => {
                let position = self.position() as u32;
                let first = tables.hidden.partition_point(|it| it.node < position);
                let it = tables.hidden[first..].get(skipped).filter(|it| it.node == position)?;
                (it.setting, it.setting.value_with_nul(&tables.hidden_text, it.start as usize))
            }
        };
        let source = CStr::from_bytes_until_nul(&tables.sources[setting.source as usize..]).ok()?;
        Some(Origin { source, line: setting.line, value_with_nul })
    }

    /// This node if it is set, or else the first below it that is.
    pub(in crate::config) fn first_setting(&self) -> &Node {
        match self.children().first() {
            Some(child) if !self.is_set() => child.first_setting(),
            _ => self,
        }
    }

    /// Whether its first setting comes from a later source than that of `other`.
    pub(in crate::config) fn is_newer_than(&self, other: &Node) -> bool {
        self.first_setting().record.setting.source > other.record.setting.source
    }

    /// The first element, if the latest source to give this node anything gave it a list alone.
    pub(crate) fn start_of_list(&self) -> Option<&Node> {
        self.elements().first().filter(|element| element.is_newer_than(self))
    }

    /// The value as a boolean. A name with no value is true. Like the following, this gives `None`
    /// if the node is not set, and [`Error::Value`] if the value is no such thing.
    pub fn to_bool(&self) -> Result<Option<bool>> {
        self.parse(|text| if self.value().is_none() { Some(true) } else { parse::boolean(text) })
    }

    /// The value as a whole number.
    pub fn to_int(&self) -> Result<Option<i64>> {
        self.parse(parse::integer)
    }

    /// The value as a whole number that is not negative.
    pub fn to_uint(&self) -> Result<Option<u64>> {
        self.parse(parse::integer)
    }

    /// The value as any number.
    pub fn to_double(&self) -> Result<Option<f64>> {
        self.parse(parse::double)
    }

    /// The value as a size, in bytes.
    pub fn to_size(&self) -> Result<Option<u64>> {
        self.parse(parse::size)
    }

    /// The value as a duration, in nanoseconds.
    pub fn to_duration(&self) -> Result<Option<i64>> {
        self.parse(parse::duration)
    }

    fn parse<T>(&self, parse: impl FnOnce(&[u8]) -> Option<T>) -> Result<Option<T>> {
        let parse = || parse(self.value().unwrap_or_default()).ok_or(Error::Value);
        self.is_set().then(parse).transpose()
    }
}

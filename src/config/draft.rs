//! All settings of a load, by name, while the layers are read.
//!
//! Nothing is ever taken out. Sources are numbered in the order in which they are read, and each node
//! notes the latest layer that gave it a value or an element. Its elements from before that layer
//! are left out when the draft is laid out.

use super::name::is_element;
use crate::base::memory::{OutOfMemory, try_extend, try_push};
use crate::base::scan;
use crate::text::trie::{Id, Trie};
use crate::text::{Cause, Limit, MAX_SIZE, Repeats, element_name};
use std::num::NonZeroU32;

/// Where the name of a source starts among them all. A later source has a higher number, and a layer
/// has that of its first source. None has 0.
pub type SourceId = u32;

/// How far a field at a node reaches.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub enum Cover {
    #[default]
    Nothing,
    Elements,
    Subtree,
}

#[derive(Clone, Copy, Default)]
pub struct Slot {
    latest: Option<EntryId>,
    /// The latest layer with a setting here or below.
    pub touched: SourceId,
    /// The latest layer that gave this node a value or an element.
    pub assigned: SourceId,
    cover: Cover,
}

/// A position in `entries`, from 1.
type EntryId = NonZeroU32;

/// A setting, and a link to the one that it hides.
#[derive(Clone, Copy)]
pub struct Entry {
    pub source: SourceId,
    pub line: u32,
    value: Option<(u32, u32)>,
    hidden: Option<EntryId>,
}

pub struct Draft {
    pub separator: u8,
    pub trie: Trie<Slot>,
    entries: Vec<Entry>,
    values: Vec<u8>,
    /// The names of the sources, each with a NUL.
    pub sources: Vec<u8>,
    source: SourceId,
    layer: SourceId,
    /// The name that was last looked up, and its node. The next one mostly starts alike.
    last_name: Vec<u8>,
    last_node: Id,
    /// What counts towards the limit beside the paths: all values, and each name that is set again.
    size: usize,
}

impl Draft {
    pub fn new(separator: u8) -> Result<Self, OutOfMemory> {
        let mut sources = Vec::new();
        try_push(&mut sources, 0)?;
        let (entries, values, last_name) = Default::default();
        Ok(Draft {
            separator,
            trie: Trie::new(Slot::default())?,
            entries,
            values,
            sources,
            source: 0,
            layer: 0,
            last_name,
            last_node: Id::ROOT,
            size: 0,
        })
    }

    /// The next source starts a layer.
    pub fn start_layer(&mut self) {
        self.layer = self.sources.len() as SourceId;
    }

    pub fn start_source(&mut self, name: &[u8]) -> Result<(), Cause> {
        if self.sources.len() + name.len() > MAX_SIZE {
            return Err(Limit::Expansion.into());
        }
        self.source = self.sources.len() as SourceId;
        try_extend(&mut self.sources, name)?;
        Ok(try_push(&mut self.sources, 0)?)
    }

    /// Makes room for what a text of `len` bytes usually holds, which saves growing step by step.
    pub fn reserve_for(&mut self, len: usize) -> Result<(), OutOfMemory> {
        let len = len.min(1 << 20);
        self.entries.try_reserve(len / 16)?;
        self.values.try_reserve(len / 2)?;
        self.trie.reserve(len / 16, len / 2)
    }

    /// At least the bytes of all paths and values.
    pub fn text_len(&self) -> usize {
        self.trie.paths_len() + self.size
    }

    fn charge(&mut self, bytes: usize) -> Result<(), Limit> {
        self.size += bytes;
        if self.text_len() > MAX_SIZE { Err(Limit::Expansion) } else { Ok(()) }
    }

    /// The node called `name`, which is added if need be.
    pub fn node(&mut self, name: &[u8]) -> Result<Id, Cause> {
        let shared = scan::common_prefix(name, &self.last_name, 0);
        let (mut id, mut known) = (self.last_node, 0);
        while let Some(parent) = self.trie.parent(id) {
            let len = self.trie.path_len(id);
            if len <= shared && name.get(len).is_none_or(|&byte| byte == self.separator) {
                known = len + 1;
                break;
            }
            id = parent;
        }
        while let Some(rest) = name.get(known..) {
            let len = memchr::memchr2(self.separator, 0, rest).unwrap_or(rest.len());
            if rest.get(len) == Some(&0) {
                return Err(Cause::Syntax("the name has a NUL"));
            }
            id = self.child(id, &rest[..len])?;
            known += len + 1;
        }
        self.last_name.truncate(shared);
        try_extend(&mut self.last_name, &name[shared..])?;
        self.last_node = id;
        Ok(id)
    }

    #[inline]
    fn child(&mut self, parent: Id, part: &[u8]) -> Result<Id, Cause> {
        self.trie.find_or_add(parent, part, Slot::default()).map(|(id, _)| id)
    }

    /// Gives `id` a setting from the current source.
    pub fn set(&mut self, id: Id, value: Option<&[u8]>, line: u32) -> Result<(), Cause> {
        let (start, bytes) = (self.values.len() as u32, value.unwrap_or_default());
        self.charge(bytes.len())?;
        try_extend(&mut self.values, bytes)?;
        self.push(id, value.map(|_| (start, self.values.len() as u32)), line)
    }

    fn push(&mut self, mut id: Id, value: Option<(u32, u32)>, line: u32) -> Result<(), Cause> {
        let hidden = self.trie[id].latest;
        if hidden.is_some() {
            self.charge(self.trie.path_len(id).max(1))?;
        }
        try_push(&mut self.entries, Entry { source: self.source, line, value, hidden })?;
        let slot = &mut self.trie[id];
        (slot.latest, slot.assigned) = (EntryId::new(self.entries.len() as u32), self.layer);

        while std::mem::replace(&mut self.trie[id].touched, self.layer) != self.layer
            && let Some(parent) = self.trie.parent(id)
        {
            if is_element(self.trie.name(id)) {
                self.trie[parent].assigned = self.layer;
            }
            id = parent;
        }
        Ok(())
    }

    /// The settings of `id`, latest first.
    #[inline]
    pub fn history(&self, id: Id) -> impl Iterator<Item = &Entry> {
        let entry = |id: Option<EntryId>| self.entries.get(id?.get() as usize - 1);
        std::iter::successors(entry(self.trie[id].latest), move |it| entry(it.hidden))
    }

    /// The part of the history that is from the current source.
    #[inline]
    pub fn recent(&self, id: Id) -> impl Iterator<Item = &Entry> {
        self.history(id).take_while(|entry| entry.source == self.source)
    }

    #[inline]
    pub fn value(&self, entry: &Entry) -> Option<&[u8]> {
        entry.value.map(|(start, end)| &self.values[start as usize..end as usize])
    }

    /// Makes the values that the current source gave `id` its elements.
    pub fn list_repeats(&mut self, id: Id, repeats: Repeats) -> Result<(), Cause> {
        let resets =
            |entry: &Entry| repeats == Repeats::ResettableList && self.value(entry) == Some(b"");
        let mut elements = Vec::new();
        for entry in self.recent(id).take_while(|entry| !resets(entry)) {
            try_push(&mut elements, *entry)?;
        }
        for (position, entry) in (0..).zip(elements.iter().rev()) {
            let element = self.child(id, element_name(position, &mut [0; 12]))?;
            self.charge(self.value(entry).map_or(0, <[u8]>::len))?;
            self.push(element, entry.value, entry.line)?;
        }
        Ok(())
    }

    /// Notes that a field has the name of `id`.
    pub fn cover(&mut self, id: Id, cover: Cover) {
        if cover > self.trie[id].cover {
            self.trie[id].cover = cover;
        }
    }

    /// Whether some field reads `id`.
    pub fn is_covered(&self, id: Id) -> bool {
        let own_levels = 1 + usize::from(is_element(self.trie.name(id)));
        self.trie.ancestry(id).enumerate().any(|(level, id)| match self.trie[id].cover {
            Cover::Nothing => false,
            Cover::Elements => level < own_levels,
            Cover::Subtree => true,
        })
    }

    /// The nodes that a field or a layer has named: settings and lists, but not mere sections.
    pub fn named(&self) -> impl Iterator<Item = Id> {
        let is_named = |slot: Slot| slot.assigned > 0 || slot.cover > Cover::Nothing;
        self.trie.ids().skip(1).filter(move |&id| is_named(self.trie[id]))
    }
}

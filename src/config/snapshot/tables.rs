//! The arrays of a tree, and laying a draft out in them.

use super::Node;
use crate::base::hash::hash;
use crate::base::memory::{OutOfMemory, try_extend, try_from_fn, try_push, try_with_capacity};
use crate::config::draft::{Draft, Entry, SourceId};
use crate::config::name::{is_element, rank};
use crate::engine::opmphm::Opmphm;
use crate::text::trie::Id;
use std::ops::Range;

/// A setting as it is stored, or the lack of one.
#[derive(Clone, Copy)]
pub struct Stored {
    /// The length of the value, or [`Stored::NO_VALUE`].
    value_len: u32,
    /// 0 if there is no setting.
    pub source: SourceId,
    pub line: u32,
}

impl Stored {
    const NO_VALUE: u32 = u32::MAX;
    const UNSET: Stored = Stored { value_len: Stored::NO_VALUE, source: 0, line: 0 };

    fn new(entry: &Entry, value: Option<&[u8]>) -> Self {
        let value_len = value.map_or(Stored::NO_VALUE, |value| value.len() as u32);
        Stored { value_len, source: entry.source, line: entry.line }
    }

    pub fn is_set(self) -> bool {
        self.source != 0
    }

    /// The value and its NUL, which start at `start` in `text`.
    #[inline]
    pub fn value_with_nul(self, text: &[u8], start: usize) -> Option<&[u8]> {
        (self.value_len != Stored::NO_VALUE).then(|| &text[start..=start + self.value_len as usize])
    }
}

/// What is stored of a node.
#[derive(Clone, Copy)]
pub struct Record {
    /// Where its path starts in the text. A NUL follows, and then any value with a NUL.
    start: u32,
    path_len: u16,
    pub name_len: u16,
    /// Its children end where those of the next node start.
    pub first_child: u32,
    pub setting: Stored,
}

impl Record {
    #[inline]
    pub fn path(&self) -> Range<usize> {
        self.start as usize..self.start as usize + usize::from(self.path_len)
    }

    #[inline]
    pub fn is_root(&self) -> bool {
        self.start == 0
    }
}

/// A setting that a later one hides.
pub struct Hidden {
    /// The position of its node.
    pub node: u32,
    /// Where its value starts in `hidden_text`.
    pub start: u32,
    pub setting: Stored,
}

#[derive(Default)]
pub struct Tables {
    /// The root first, and then the children of each node in turn.
    pub(super) nodes: Vec<Node>,
    pub(super) text: Vec<u8>,
    /// From the hash of a path to the position of its node, not counting the root.
    pub(super) index: Option<Opmphm>,
    /// By node, and for each the latest first.
    pub(super) hidden: Vec<Hidden>,
    pub(super) hidden_text: Vec<u8>,
    pub(super) sources: Vec<u8>,
    pub(super) separator: u8,
}

impl Tables {
    /// The settings of `draft` that no later layer has dropped.
    pub fn of(draft: Draft) -> Result<Self, OutOfMemory> {
        let count = draft.trie.ids().len();
        let mut tables = Tables {
            nodes: try_with_capacity(count)?,
            text: try_with_capacity(draft.text_len() + 2 * count)?,
            separator: draft.separator,
            ..Tables::default()
        };
        // For each node: where it is in the draft, and the earliest layer that still counts there.
        let mut queue: Vec<(Id, SourceId)> = try_with_capacity(count)?;
        let mut children = Vec::new();
        queue.push((Id::ROOT, 0));
        tables.push(&draft, None, queue[0])?;

        let mut position = 0;
        while let Some(&(parent, oldest)) = queue.get(position) {
            tables.nodes[position].record.first_child = queue.len() as u32;
            let trie = &draft.trie;
            children.clear();
            for child in trie.children(parent) {
                let name = trie.name(child);
                let oldest =
                    if is_element(name) { oldest.max(trie[parent].assigned) } else { oldest };
                if trie[child].touched >= oldest.max(1) {
                    try_push(&mut children, (rank(name), child, oldest))?;
                }
            }
            children.sort_unstable_by_key(|&(rank, ..)| rank);
            for tied in children.chunk_by_mut(|a, b| a.0 == b.0) {
                tied.sort_unstable_by_key(|&(_, child, _)| trie.name(child));
            }
            let parent = tables.nodes[position].record;
            for &(_, child, oldest) in &children {
                queue.push((child, oldest));
                tables.push(&draft, Some(parent).filter(|it| !it.is_root()), (child, oldest))?;
            }
            position += 1;
        }
        tables.sources = draft.sources;
        Ok(tables)
    }

    /// Appends the node `id`, whose path continues that of `prefix`.
    #[inline]
    fn push(
        &mut self,
        draft: &Draft,
        prefix: Option<Record>,
        (id, oldest): (Id, SourceId),
    ) -> Result<(), OutOfMemory> {
        let (start, name) = (self.text.len(), draft.trie.name(id));
        if let Some(prefix) = prefix {
            self.text.try_reserve(prefix.path().len() + 1)?;
            self.text.extend_from_within(prefix.path());
            self.text.push(self.separator);
        }
        append_with_nul(&mut self.text, name)?;
        let (path_len, name_len) = ((self.text.len() - 1 - start) as u16, name.len() as u16);

        let mut history = draft.history(id);
        let mut setting = Stored::UNSET;
        if let Some(entry) = history.next().filter(|entry| entry.source >= oldest) {
            setting = store(draft, entry, &mut self.text)?;
            for entry in history {
                let (node, start) = (self.nodes.len() as u32, self.hidden_text.len() as u32);
                let setting = store(draft, entry, &mut self.hidden_text)?;
                try_push(&mut self.hidden, Hidden { node, start, setting })?;
            }
        }
        let record = Record { start: start as u32, path_len, name_len, first_child: 0, setting };
        try_push(&mut self.nodes, Node::new(record))
    }

    /// Builds the index, if there is memory for it and the hashes allow.
    pub fn build_index(&mut self) {
        let hash = |position: usize| hash(&self.text[self.nodes[1 + position].record.path()]);
        let hashes = try_from_fn(self.nodes.len() - 1, hash).ok();
        self.index = hashes.and_then(|hashes| Opmphm::build(&hashes).ok());
    }

    /// Whether both have the same names and values. If so they are laid out alike.
    pub fn has_settings_of(&self, other: &Tables) -> bool {
        let shape = |Node { record, .. }: &Node| {
            (record.start, record.setting.value_len, record.setting.is_set())
        };
        self.text == other.text && self.nodes.iter().map(shape).eq(other.nodes.iter().map(shape))
    }
}

/// Appends the value of `entry` to `text`.
#[inline]
fn store(draft: &Draft, entry: &Entry, text: &mut Vec<u8>) -> Result<Stored, OutOfMemory> {
    let value = draft.value(entry);
    if let Some(value) = value {
        append_with_nul(text, value)?;
    }
    Ok(Stored::new(entry, value))
}

#[inline]
fn append_with_nul(text: &mut Vec<u8>, bytes: &[u8]) -> Result<(), OutOfMemory> {
    try_extend(text, bytes)?;
    try_push(text, 0)
}

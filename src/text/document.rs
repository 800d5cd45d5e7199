//! The tree of a nested format, and how it flattens into settings.
//!
//! A reader cannot hand on settings as it meets them: in JSON a repeated key takes back all that was
//! below it, and TOML has rules on which tables may be extended.

use super::trie::{Id, Trie};
use super::{Cause, Error, Limit, MAX_SIZE, Setting, Sink, Warning};
use crate::base::memory::{OutOfMemory, try_extend};
use std::io::Write;

/// What a node of a [`Document`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content<'a> {
    /// JSON's `null`.
    Null,
    /// A string, number, boolean or date.
    Scalar(&'a [u8]),
    /// A list.
    Array,
    /// An object, mapping or table.
    Table,
}

#[derive(Clone, Copy)]
enum Stored {
    Null,
    Scalar { start: u32, end: u32 },
    Array,
    Table,
}

#[derive(Clone, Copy)]
struct Node<M> {
    stored: Stored,
    line: u32,
    /// If the key is repeated: for its first node the last one, and for the others the first.
    repeat: Repeat,
    /// It is, or lies below, a member that a later one replaces.
    is_dropped: bool,
    mark: M,
}

impl<M: Default> Node<M> {
    fn new(stored: Stored, line: u32) -> Self {
        Node { stored, line, repeat: Repeat::None, is_dropped: false, mark: M::default() }
    }
}

#[derive(Clone, Copy)]
enum Repeat {
    None,
    First { last: Id },
    Later { first: Id },
}

/// Tables, arrays and scalars. Each node has a mark, which is the reader's to use.
pub struct Document<M = ()> {
    trie: Trie<Node<M>>,
    scalars: Vec<u8>,
}

impl<M: Copy + Default> Document<M> {
    /// A document of one empty table or array, which is [`Id::ROOT`].
    pub fn new() -> Result<Self, OutOfMemory> {
        Ok(Document { trie: Trie::new(Node::new(Stored::Table, 0))?, scalars: Vec::new() })
    }

    /// The member `key` of `table`, and false; or else a new one with `content`, and true.
    pub fn find_or_insert(
        &mut self,
        table: Id,
        key: &[u8],
        content: Content,
        line: u32,
    ) -> Result<(Id, bool), Cause> {
        let node = self.node(content, line)?;
        self.trie.find_or_add(table, key, node)
    }

    /// Adds a member to `table`, in the place of any that has the same key.
    pub fn insert(
        &mut self,
        table: Id,
        key: &[u8],
        content: Content,
        line: u32,
    ) -> Result<Id, Cause> {
        let node = self.node(content, line)?;
        let (first, is_new) = self.trie.find_or_add(table, key, node)?;
        if is_new {
            return Ok(first);
        }
        let last =
            self.trie.append(table, key, Node { repeat: Repeat::Later { first }, ..node })?;
        self.trie[first].repeat = Repeat::First { last };
        Ok(last)
    }

    /// Whether `table` has a member `key`.
    pub fn has(&self, table: Id, key: &[u8]) -> bool {
        self.trie.find(table, key).is_some()
    }

    /// Adds an element to `array`.
    pub fn push(&mut self, array: Id, content: Content, line: u32) -> Result<Id, Cause> {
        let mut buffer = [0; 12];
        let key = element_name(self.trie.child_count(array), &mut buffer);
        let node = self.node(content, line)?;
        self.trie.append(array, key, node)
    }

    fn node(&mut self, content: Content, line: u32) -> Result<Node<M>, Cause> {
        let stored = match content {
            Content::Null => Stored::Null,
            Content::Array => Stored::Array,
            Content::Table => Stored::Table,
            Content::Scalar(text) if self.scalars.len() + text.len() > MAX_SIZE => {
                return Err(Limit::Expansion.into());
            }
            Content::Scalar(text) => {
                let start = self.scalars.len() as u32;
                try_extend(&mut self.scalars, text)?;
                Stored::Scalar { start, end: self.scalars.len() as u32 }
            }
        };
        Ok(Node::new(stored, line))
    }

    /// Makes the root an array.
    pub fn make_array(&mut self) {
        self.trie[Id::ROOT].stored = Stored::Array;
    }

    /// The line in which `id` was added.
    pub fn line(&self, id: Id) -> u32 {
        self.trie[id].line
    }

    /// The reader's mark on `id`.
    pub fn mark(&mut self, id: Id) -> &mut M {
        &mut self.trie[id].mark
    }

    /// The last element of `array`.
    pub fn last(&self, array: Id) -> Option<Id> {
        self.trie.last_child(array)
    }

    /// Hands all settings to `sink`, in the order in which they were added.
    pub fn flatten(mut self, sink: &mut dyn Sink) -> Result<(), Error> {
        let (mut name, separator) = (Vec::new(), sink.separator());
        for id in self.trie.ids() {
            let Some(parent) = self.trie.parent(id) else { continue };
            if self.trie[parent].is_dropped {
                self.trie[id].is_dropped = true;
                continue;
            }
            let (line, winner, value) = (self.line(id), self.winner(id), self.value(parent, id));
            // A value that another value replaces goes to the sink, which keeps it as hidden.
            if winner != id && value.and(self.value(parent, winner)).is_none() {
                sink.warn(self.line(winner), Warning::Replaces(line));
                self.trie[id].is_dropped = true;
            } else if value.is_some() {
                self.trie.path(id, separator, &mut name)?;
                let setting = Setting { name: &name, value, line, section_line: 0 };
                sink.set(setting).map_err(|cause| cause.at(line))?;
            }
        }
        Ok(())
    }

    /// The last member that has the key of `id`.
    fn winner(&self, id: Id) -> Id {
        match self.trie[id].repeat {
            Repeat::None => id,
            Repeat::First { last } => last,
            Repeat::Later { first } => self.winner(first),
        }
    }

    /// The value of the setting that `id` gives, if it gives one.
    fn value(&self, parent: Id, id: Id) -> Option<&[u8]> {
        match (self.trie[parent].stored, self.trie[id].stored) {
            (_, Stored::Scalar { start, end }) => Some(&self.scalars[start as usize..end as usize]),
            _ if self.trie.child_count(id) > 0 => None,
            (Stored::Array, _) | (_, Stored::Array) => Some(b""),
            _ => None,
        }
    }
}

/// The name of the element at `position`, such as `#10`.
pub fn element_name(position: u32, buffer: &mut [u8; 12]) -> &[u8] {
    let mut cursor = std::io::Cursor::new(&mut buffer[..]);
    write!(cursor, "#{position}").expect("ten digits fit");
    let len = cursor.position() as usize;
    &buffer[..len]
}

//! Where the settings of a text lie. Only an edit asks for that.

use super::tree::{Id, Kind, Tree, ValueId};
use crate::base::memory::{OutOfMemory, try_push};
use std::ops::Range;

/// How a node was written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    /// A value, a name with none, or `null`.
    Value,
    /// A table or list in brackets.
    Brackets,
    /// One that YAML writes by indenting.
    Block,
    /// The line that starts a section, or a table of TOML.
    Header,
    /// An alias of YAML. What it stands for has no spans.
    Alias,
    /// YAML's `<<`, likewise. Its node is the mapping that holds it.
    Merge,
}

/// One place at which a node is written.
pub struct Span {
    /// Its position among the spans, which are in the order of the text.
    pub at: usize,
    /// That of the collection or header in which it stands.
    pub parent: Option<usize>,
    pub form: Form,
    pub id: Id,
    /// The whole name.
    pub name: Vec<u8>,
    pub kind: Kind,
    pub value: Option<ValueId>,
    /// The key as it is written. That of an element is empty, and lies at the start of its text.
    pub key: Range<usize>,
    /// The value as it is written, with its quotes or brackets. That of a header is empty.
    pub text: Range<usize>,
}

/// The spans of a text that a reader does not have to decode: it has no byte order mark and no carriage return.
pub struct Spans {
    pub all: Vec<Span>,
    /// That of the text.
    address: usize,
    open: Option<usize>,
}

impl Spans {
    pub fn of(text: &[u8]) -> Self {
        Spans { all: Vec::new(), address: text.as_ptr().addr(), open: None }
    }

    /// Adds the span of `id`, which has just got its value. That runs from `first` to `last`, which like `key`
    /// are parts of the text. The spans that follow a collection lie in it until [`Spans::close`], and those that
    /// follow a header until the next.
    #[cold]
    pub fn add(
        &mut self,
        tree: &Tree,
        (form, id): (Form, Id),
        key: &[u8],
        [first, last]: [&[u8]; 2],
    ) -> Result<(), OutOfMemory> {
        let (key, text) = (self.start(key)..self.end(key), self.start(first)..self.end(last));
        let (at, parent, mut name) = (self.all.len(), self.open, Vec::new());
        let parent = parent.filter(|_| form != Form::Header);
        let (kind, value) = (tree[id].kind, tree[id].value.filter(|_| form == Form::Value));
        tree.path(Id::ROOT, id, &mut name)?;
        if matches!(form, Form::Brackets | Form::Block | Form::Header) {
            self.open = Some(at);
        }
        try_push(&mut self.all, Span { at, parent, form, id, name, kind, value, key, text })
    }

    /// Ends the collection `id`, if it has a span: with `last`, or if it is a block with its last entry.
    #[cold]
    pub fn close(&mut self, id: Id, last: &[u8]) {
        let Some(open) = self.open.filter(|&open| self.all[open].id == id) else { return };
        let entry = self.all[open..].iter().rfind(|span| span.parent == Some(open));
        self.all[open].text.end = match (self.all[open].form, entry) {
            (Form::Block, Some(entry)) => entry.text.end,
            _ => self.end(last),
        };
        self.open = self.all[open].parent;
    }

    /// Whether the collection `id` is open. One that an alias repeats never is.
    pub fn is_in(&self, id: Id) -> bool {
        self.open.is_some_and(|open| self.all[open].id == id)
    }

    fn start(&self, part: &[u8]) -> usize {
        part.as_ptr().addr() - self.address
    }

    fn end(&self, part: &[u8]) -> usize {
        self.start(part) + part.len()
    }
}

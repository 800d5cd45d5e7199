//! One source, as a reader adds it to the tree.

use super::tree::{Id, Kind, Location, Tree, ValueId};
use super::{Cause, Error, Warning};
use crate::base::memory::try_push;

/// What a node of a nested format is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content<'a> {
    /// `null`.
    Null,
    /// A string, number or boolean.
    Scalar(Kind, &'a [u8]),
    /// An array or sequence.
    List,
    /// An object, mapping or table.
    Table,
}

impl Content<'_> {
    fn kind(self) -> Kind {
        match self {
            Content::Null => Kind::Null,
            Content::Scalar(kind, _) => kind,
            Content::List => Kind::List,
            Content::Table => Kind::Table,
        }
    }
}

/// One occurrence of a section. It has the values from its first to that of the next header.
#[derive(Clone, Copy)]
pub struct Header {
    pub section: Id,
    pub location: Location,
    pub first_value: ValueId,
}

/// The nodes of one source, with its keys as it spells them.
pub struct Document<'a> {
    pub tree: &'a mut Tree,
    pub root: Id,
    /// Those of a flat format, in their order.
    pub headers: Vec<Header>,
    on_warning: &'a mut dyn FnMut(u32, Warning),
}

impl<'a> Document<'a> {
    /// A document of the tree's current source, whose top level is `root`.
    pub fn below(
        tree: &'a mut Tree,
        root: Id,
        on_warning: &'a mut dyn FnMut(u32, Warning),
    ) -> Self {
        Document { tree, root, headers: Vec::new(), on_warning }
    }

    /// Warns about `line`, or about the whole text if that is 0.
    pub fn warn(&mut self, line: u32, warning: Warning) {
        (self.on_warning)(line, warning);
    }

    /// Adds a member to `table`, in the place of any that has the same key.
    #[inline]
    pub fn member(
        &mut self,
        table: Id,
        key: &[u8],
        content: Content,
        line: u32,
    ) -> Result<Id, Cause> {
        let Some(id) = self.tree.child(table, key)? else {
            return self.new_member(table, key, content, line);
        };
        // A value that another value replaces stays, as a hidden one.
        if self.tree[id].value.is_none() || !matches!(content, Content::Scalar(..)) {
            self.warn(line, Warning::Replaces(self.tree[id].location.line));
            self.tree.reset(id, content.kind());
            self.tree[id].location = self.tree.at(line);
        }
        self.fill(id, content, line)
    }

    /// Adds a member that `table` lacks.
    #[inline]
    pub fn new_member(
        &mut self,
        table: Id,
        key: &[u8],
        content: Content,
        line: u32,
    ) -> Result<Id, Cause> {
        let id = self.tree.add(table, key, content.kind(), line)?;
        self.fill(id, content, line)
    }

    /// Adds an element to `list`. There `null` is the empty value, so that the others keep their places.
    #[inline]
    pub fn element(&mut self, list: Id, content: Content, line: u32) -> Result<Id, Cause> {
        let content =
            if content == Content::Null { Content::Scalar(Kind::String, b"") } else { content };
        let id = self.tree.add_element(list, content.kind(), self.tree.at(line))?;
        self.fill(id, content, line)
    }

    #[inline]
    fn fill(&mut self, id: Id, content: Content, line: u32) -> Result<Id, Cause> {
        if let Content::Scalar(kind, text) = content {
            self.tree.set(id, kind, text, line)?;
        }
        Ok(id)
    }

    /// Starts a section of a flat format. One with no name is the top level, and so is dconf's `[/]`.
    pub fn enter(&mut self, line: u32, name: &[u8]) -> Result<(), Error> {
        let mut section = self.root;
        if !name.is_empty() && name != [self.tree.separator] {
            section = self.tree.find_or_add(section, name, line).map_err(|it| it.at(line))?;
            self.tree.make_section(section);
        }
        let (location, first_value) = (self.tree.at(line), self.tree.next_value());
        Ok(try_push(&mut self.headers, Header { section, location, first_value })?)
    }

    /// Gives `name`, in the current section, a value.
    #[inline]
    pub fn set(
        &mut self,
        line: u32,
        name: &[u8],
        kind: Kind,
        text: &[u8],
    ) -> Result<ValueId, Error> {
        let section = self.headers.last().map_or(self.root, |header| header.section);
        let id = self.tree.find_or_add(section, name, line);
        id.and_then(|id| self.tree.set(id, kind, text, line)).map_err(|cause| cause.at(line))
    }

    /// The same for text, or for a name with no value.
    #[inline]
    pub fn set_text(
        &mut self,
        line: u32,
        name: &[u8],
        text: Option<&[u8]>,
    ) -> Result<ValueId, Error> {
        self.set(line, name, text.map_or(Kind::Bare, |_| Kind::String), text.unwrap_or_default())
    }

    /// Notes that `comment`, which starts with its mark, follows `value`, which has no quotes.
    pub fn note_comment(&mut self, value: ValueId, comment: &[u8]) {
        self.tree[value].may_be_cut |= comment.get(1).is_some_and(|it| !it.is_ascii_whitespace());
    }

    /// Warns if there are names, and none has a value.
    pub fn warn_of_bare_names(&mut self) {
        let tree = &*self.tree;
        let mut values = tree.ids_from(self.root).flat_map(|id| tree.history(id)).peekable();
        if values.peek().is_some() && values.all(|value| tree[value].kind == Kind::Bare) {
            drop(values);
            self.warn(0, Warning::NoValues);
        }
    }
}

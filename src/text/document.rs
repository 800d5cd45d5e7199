//! One source, as a reader adds it to the tree.

use super::lines::end;
use super::spans::{Form, Spans};
use super::tree::{Id, Kind, Location, Tree, ValueId};
use super::{Cause, Error, Expansion, Warning};
use crate::base::memory::{OutOfMemory, try_push};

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

/// A value, before it goes into the tree. The flags are those of [`Value`](super::tree::Value).
#[derive(Clone, Copy)]
pub struct Scalar<'a> {
    pub kind: Kind,
    pub text: &'a [u8],
    pub may_be_cut: bool,
    pub is_expanded: bool,
}

impl<'a> Scalar<'a> {
    pub fn new(kind: Kind, text: &'a [u8]) -> Self {
        Scalar { kind, text, may_be_cut: false, is_expanded: false }
    }

    /// A string, or what a name with no value has.
    pub fn text(text: Option<&'a [u8]>) -> Self {
        Scalar::new(text.map_or(Kind::Bare, |_| Kind::String), text.unwrap_or_default())
    }

    /// The same, written without quotes in front of `comment`, which starts with its mark.
    pub fn before(self, comment: &[u8]) -> Self {
        Scalar { may_be_cut: may_cut(comment), ..self }
    }

    /// Makes it the value of `id`.
    #[inline]
    pub fn store(self, tree: &mut Tree, id: Id, line: u32) -> Result<(), Cause> {
        let value = tree.set(id, self.kind, self.text, line)?;
        if self.may_be_cut || self.is_expanded {
            (tree[value].may_be_cut, tree[value].is_expanded) = (self.may_be_cut, self.is_expanded);
        }
        Ok(())
    }
}

fn may_cut(comment: &[u8]) -> bool {
    comment.get(1).is_some_and(|byte| !byte.is_ascii_whitespace())
}

/// A line that asks for other files to be read in its place.
#[derive(Clone, Copy)]
pub struct Include<'a> {
    pub line: u32,
    /// Paths or patterns, as a value that is read as a list.
    pub paths: Scalar<'a>,
    /// They are directories, whose files with the includer's suffix are meant.
    pub is_directory: bool,
}

impl<'a> Include<'a> {
    /// An include of one path or pattern.
    pub fn of_path(line: u32, path: &'a [u8], is_directory: bool) -> Result<Self, Error> {
        match path {
            [] => Err(Cause::Syntax("the path to include is missing").at(line)),
            _ => Ok(Include { line, paths: Scalar::new(Kind::Line, path), is_directory }),
        }
    }
}

/// What a reader needs beyond its text. A function only takes the warnings.
pub trait Context {
    /// Takes a warning about `line`.
    fn warn(&mut self, line: u32, warning: Warning);

    /// The value of an environment variable.
    fn variable(&self, _name: &[u8]) -> Option<&[u8]> {
        None
    }

    /// Reads files into the tree, root and headers of a flat document. After an error, the tree's current
    /// source is the file that has it.
    fn include(&mut self, _: (&mut Tree, Id, &mut Vec<Header>), _: Include) -> Result<(), Error> {
        Ok(())
    }
}

impl<F: FnMut(u32, Warning)> Context for F {
    fn warn(&mut self, line: u32, warning: Warning) {
        self(line, warning);
    }
}

/// One occurrence of a section, or what follows an include in one. It has the values from its first to that
/// of the next header.
#[derive(Clone, Copy)]
pub struct Header {
    pub section: Id,
    pub location: Location,
    pub first_value: ValueId,
    /// The position of the header that started the occurrence.
    pub occurrence: usize,
}

/// The nodes of one source, with its keys as it spells them.
pub struct Document<'a> {
    pub tree: &'a mut Tree,
    pub root: Id,
    /// Those of a flat format, in their order.
    pub headers: Vec<Header>,
    pub context: &'a mut dyn Context,
    /// Variables in its values are expanded as those are added.
    pub expands: bool,
    pub is_included: bool,
    /// In a flat format, the settings that have these whole names are includes.
    pub include_names: &'a [Vec<u8>],
    /// Only an edit asks for them.
    pub spans: Option<&'a mut Spans>,
}

impl<'a> Document<'a> {
    /// A document of the tree's current source, whose top level is `root`.
    pub fn below(tree: &'a mut Tree, root: Id, context: &'a mut dyn Context) -> Self {
        let (headers, expands, is_included, include_names, spans) = Default::default();
        Document { tree, root, headers, context, expands, is_included, include_names, spans }
    }

    /// Warns about `line`, or about the whole text if that is 0.
    pub fn warn(&mut self, line: u32, warning: Warning) {
        self.context.warn(line, warning);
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
        let (id, is_new) = self.tree.child_or_add(table, key, content.kind(), line)?;
        // A value that another value replaces stays, as a hidden one.
        if !is_new && (self.tree[id].value.is_none() || !matches!(content, Content::Scalar(..))) {
            self.warn(line, Warning::Replaces(self.tree[id].location.line));
            self.tree.unlink_children::<Cause>(id, |tree, child| {
                tree.discard(child);
                Ok(())
            })?;
            self.tree.reset(id, content.kind());
            self.tree[id].location = self.tree.at(line);
        }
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

    /// Gives the node `id`, which has nothing yet, its `content`.
    #[inline]
    pub fn fill(&mut self, id: Id, content: Content, line: u32) -> Result<Id, Cause> {
        self.tree[id].kind = content.kind();
        if let Content::Scalar(kind, text) = content {
            self.store(id, Scalar::new(kind, text), line)?;
        }
        Ok(id)
    }

    #[inline]
    fn store(&mut self, id: Id, value: Scalar, line: u32) -> Result<(), Cause> {
        match self.expands {
            true => self.store_expanded(id, value, line),
            false => value.store(self.tree, id, line),
        }
    }

    #[inline(never)]
    fn store_expanded(&mut self, id: Id, written: Scalar, line: u32) -> Result<(), Cause> {
        let variable = |name: &[u8]| self.context.variable(name);
        Expansion::default().of(written, variable)?.store(self.tree, id, line)
    }

    /// Starts a section of a flat format. One with no name is the top level, and so is dconf's `[/]`.
    pub fn enter(&mut self, line: u32, name: &[u8]) -> Result<(), Error> {
        let mut section = self.root;
        if !name.is_empty() && name != [self.tree.separator] {
            section = self.tree.find_or_add(section, name, line).map_err(|it| it.at(line))?;
            self.tree.make_section(section);
        }
        let (location, first_value) = (self.tree.at(line), self.tree.next_value());
        let occurrence = self.headers.len();
        Ok(try_push(&mut self.headers, Header { section, location, first_value, occurrence })?)
    }

    /// Goes on at the top level.
    pub fn leave_section(&mut self) -> Result<(), Error> {
        if self.section() == self.root { Ok(()) } else { self.enter(0, b"") }
    }

    fn section(&self) -> Id {
        self.headers.last().map_or(self.root, |header| header.section)
    }

    /// Gives `name`, in the current section, a value.
    #[inline]
    pub fn set(&mut self, line: u32, name: &[u8], value: Scalar) -> Result<(), Error> {
        if !self.include_names.is_empty() && self.is_include(name)? {
            return self.include(Include { line, paths: value, is_directory: false });
        }
        let id = self.tree.find_or_add(self.section(), name, line);
        id.and_then(|id| self.store(id, value, line)).map_err(|cause| cause.at(line))
    }

    /// Whether `name`, in the current section, is one of the `include_names`.
    #[inline(never)]
    fn is_include(&mut self, name: &[u8]) -> Result<bool, Cause> {
        for start in self.include_names.iter().filter_map(|it| it.strip_suffix(name)) {
            let section = match start.strip_suffix(&[self.tree.separator]) {
                Some(section) => self.tree.find(self.root, section)?,
                None => start.is_empty().then_some(self.root),
            };
            if section == Some(self.section()) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Reads other files as a part of this one, which is flat. The current section goes on after them.
    #[inline(never)]
    pub fn include(&mut self, written: Include) -> Result<(), Error> {
        let (mut expansion, mut paths) = (Expansion::default(), written.paths);
        if self.expands {
            let variable = |name: &[u8]| self.context.variable(name);
            paths = expansion.of(paths, variable).map_err(|cause| cause.at(written.line))?;
        }
        let (count, current) = (self.headers.len(), self.headers.last().copied());
        let target = (&mut *self.tree, self.root, &mut self.headers);
        self.context.include(target, Include { paths, ..written })?;
        match current {
            Some(header) if self.headers.len() > count => {
                let header = Header { first_value: self.tree.next_value(), ..header };
                Ok(try_push(&mut self.headers, header)?)
            }
            Some(_) => Ok(()),
            None => self.leave_section(),
        }
    }

    /// Notes where the setting that was just [set](Document::set) lies: its `name` as it is written, and the
    /// first and last parts of its value. All are parts of the text.
    #[inline(always)]
    pub fn mark_setting(&mut self, name: &[u8], value: [&[u8]; 2]) -> Result<(), OutOfMemory> {
        if self.spans.is_some() { self.mark_latest(name, value[0], value[1]) } else { Ok(()) }
    }

    #[cold]
    fn mark_latest(&mut self, name: &[u8], first: &[u8], last: &[u8]) -> Result<(), OutOfMemory> {
        let Some(spans) = &mut self.spans else { return Ok(()) };
        let Some(latest) = ValueId::new(self.tree.next_value().get() - 1) else { return Ok(()) };
        spans.add(self.tree, (Form::Value, self.tree[latest].node), name, [first, last])
    }

    /// Notes where the section lies that `line` has just started.
    #[inline]
    pub fn mark_section(&mut self, line: &[u8]) -> Result<(), OutOfMemory> {
        let section = self.section();
        let Some(spans) = &mut self.spans else { return Ok(()) };
        spans.add(self.tree, (Form::Header, section), line, [end(line); 2])
    }

    /// Notes that `comment`, which starts with its mark, follows `value`, which has no quotes.
    pub fn note_comment(&mut self, value: ValueId, comment: &[u8]) {
        self.tree[value].may_be_cut |= may_cut(comment);
    }

    /// Warns if there are names, and none has a value.
    pub fn warn_of_bare_names(&mut self) {
        let tree = &*self.tree;
        let mut values = tree.ids_from(self.root).flat_map(|id| tree.history(id)).peekable();
        if !self.is_included
            && values.peek().is_some()
            && values.all(|value| tree[value].kind == Kind::Bare)
        {
            drop(values);
            self.warn(0, Warning::NoValues);
        }
    }
}

//! What is to be written.

use super::Unwritable;
use crate::base::memory::{OutOfMemory, try_extend, try_push};
use crate::text::tree::{Id, Kind, Tree};
use crate::text::{Cause, Content, Limit, MAX_NESTING, name};

/// Nodes in the order in which they are to be written, below [`Id::ROOT`].
///
/// A [`Kind::Number`] or [`Kind::Boolean`] whose text is none, such as `64K` or `yes`, is written as a string.
/// A number may change its spelling, as `0o17` becomes `15` in JSON, which refuses `inf` and `nan`. So a
/// value whose spelling matters is best added as a [`Kind::String`].
pub struct Outline {
    /// It may be filled directly, too.
    pub tree: Tree,
    /// By the numbers of the nodes. Those beyond its end have none.
    notes: Vec<Note>,
}

#[derive(Default)]
struct Note {
    comment: Vec<u8>,
    /// How many comment marks go before its lines.
    marks: u8,
    is_inline: bool,
}

impl Outline {
    /// An outline with no settings, whose names are divided at `separator`.
    pub fn new(separator: u8) -> Result<Self, OutOfMemory> {
        Ok(Outline { tree: Tree::new(separator)?, notes: Vec::new() })
    }

    /// Adds `name` below `top`, with a table for each of its parts that is missing.
    pub fn add(&mut self, top: Id, name: &[u8], content: Content) -> Result<Id, Cause> {
        let id = self.tree.find_or_add(top, name, 0)?;
        self.fill(id, content)
    }

    /// Adds a member that `table` lacks. `key` is written as one key, whatever it holds.
    pub fn add_key(&mut self, table: Id, key: &[u8], content: Content) -> Result<Id, Cause> {
        let id = self.tree.add(table, key, Kind::Prefix, 0)?;
        self.fill(id, content)
    }

    /// Adds an element behind those of `list`.
    pub fn add_element(&mut self, list: Id, content: Content) -> Result<Id, Cause> {
        let id = self.tree.add_element(list, Kind::Prefix, self.tree.at(0))?;
        self.fill(id, content)
    }

    fn fill(&mut self, id: Id, content: Content) -> Result<Id, Cause> {
        match content {
            Content::Scalar(kind, text) => _ = self.tree.set(id, kind, text, 0)?,
            Content::Null => self.tree[id].kind = Kind::Null,
            Content::List => self.tree[id].kind = Kind::List,
            Content::Table => self.tree[id].kind = Kind::Table,
        }
        Ok(id)
    }

    /// Adds `text`, which may hold any bytes, to the comment above `id`, in a line of its own. The root's
    /// comment heads the file.
    pub fn comment(&mut self, id: Id, text: &[u8]) -> Result<(), OutOfMemory> {
        let comment = &mut self.note(id)?.comment;
        if !comment.is_empty() {
            try_push(comment, b'\n')?;
        }
        try_extend(comment, text)
    }

    /// Has `id`, and all below it, written commented out. Within a value that TOML writes in one line, it
    /// is left out.
    pub fn comment_out(&mut self, id: Id) -> Result<(), OutOfMemory> {
        self.note(id).map(|note| note.marks = note.marks.max(1))
    }

    /// The same with two marks, so that it stays commented out where the others are uncommented.
    pub fn make_example(&mut self, id: Id) -> Result<(), OutOfMemory> {
        self.note(id).map(|note| note.marks = 2)
    }

    /// Has `id`, and all below it, written without the headers of TOML and INI, so that it keeps its place.
    pub fn make_inline(&mut self, id: Id) -> Result<(), OutOfMemory> {
        self.note(id).map(|note| note.is_inline = true)
    }

    fn note(&mut self, id: Id) -> Result<&mut Note, OutOfMemory> {
        while self.notes.len() <= id.number() {
            try_push(&mut self.notes, Note::default())?;
        }
        Ok(&mut self.notes[id.number()])
    }

    pub(super) fn comment_of(&self, id: Id) -> &[u8] {
        self.notes.get(id.number()).map_or(&[], |note| &note.comment)
    }

    /// The notes of `id` and of the nodes above it.
    fn notes_above(&self, id: Id) -> impl Iterator<Item = &Note> {
        let above = self.tree.ancestry(id).take_while(|_| !self.notes.is_empty());
        above.filter_map(|id| self.notes.get(id.number()))
    }

    pub(super) fn is_inline(&self, id: Id) -> bool {
        self.notes_above(id).any(|note| note.is_inline)
    }

    /// How many comment marks go before the lines of `id`.
    pub(super) fn marks(&self, id: Id) -> u8 {
        self.notes_above(id).map(|note| note.marks).max().unwrap_or(0)
    }

    /// The value of `id`, if it has one.
    pub(super) fn value(&self, id: Id) -> Option<(Kind, &[u8])> {
        self.tree[id].value.map(|value| (self.tree[value].kind, self.tree.text(value)))
    }

    /// What `id` is in a nested format. A name that repeats is the list of its values.
    pub(super) fn content(&self, id: Id) -> Result<Content<'_>, Unwritable> {
        let tree = &self.tree;
        let is_in_place = |(at, child)| name::position(tree.name(child)) == Some(at);
        let collection = match (self.value(id), tree.first_child(id)) {
            (Some((Kind::Bare, _)), None) => {
                return Err(Unwritable::because(id, "the format has no names without a value"));
            }
            (Some((kind, text)), None) => return Ok(Content::Scalar(kind, text)),
            (None, None) if tree[id].kind == Kind::Null => return Ok(Content::Null),
            (None, None) if tree[id].kind == Kind::List => Content::List,
            (_, Some(_)) if (0..).zip(tree.children(id)).all(is_in_place) => Content::List,
            (None, _) => Content::Table,
            (Some(_), Some(_)) => {
                let reason = "the format cannot give a name both a value and names below it";
                return Err(Unwritable::because(id, reason));
            }
        };
        match tree.ancestry(id).nth(MAX_NESTING) {
            Some(_) => Err(Unwritable::at(id)(Limit::Nesting)),
            None => Ok(collection),
        }
    }
}

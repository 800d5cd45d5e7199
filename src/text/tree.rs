//! The one table of names of a load.
//!
//! Each source is read below a root of its own, and then merged into [`Id::ROOT`] by relinking, so
//! nothing is copied. Nodes and values are numbered in the order in which they were read, and none is
//! ever freed. The limits are checked as the tree grows, so a text past them is refused at once.

use super::{Cause, Limit, MAX_NAME, MAX_NODES, MAX_PARTS, MAX_SIZE, name};
use crate::base::memory::{OutOfMemory, try_extend, try_push};
use crate::base::{hash::GOLDEN, scan};
use crate::engine::{BuildError, dynamic::Dynamic};
use std::iter::successors;
use std::num::NonZeroU32;
use std::ops::{Index, IndexMut};
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// Up to this many children are compared in turn, which is faster than hashing.
const MAX_SCANNED: u32 = 8;

/// A node of a [`Tree`]. A later one has a higher number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Id(u32);

impl Id {
    /// The root of the merged layers.
    pub const ROOT: Id = Id(0);

    /// Its number, for a table beside the tree.
    pub fn number(self) -> usize {
        self.0 as usize
    }

    /// The root is nobody's child or sibling, so in a link it stands for none.
    fn linked(self) -> Option<Id> {
        (self != Id::ROOT).then_some(self)
    }
}

/// A value in a [`Tree`], counted from 1. A later one has a higher number.
pub type ValueId = NonZeroU32;

/// What a node was written as.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    /// The start of other names, and nothing itself.
    #[default]
    Prefix,
    /// A table, object, mapping or section.
    Table,
    /// An array or sequence.
    List,
    /// A name with no value.
    Bare,
    /// Text, which may spell any type.
    String,
    /// Text that is never cut into items, such as a line of systemd's. An empty one resets its setting.
    Line,
    /// A number, in a format that has them.
    Number,
    /// A boolean, likewise.
    Boolean,
    /// `null`, or a node that has been removed. It has no value and no children.
    Null,
    /// It keeps the place, among its siblings, of a key that has been divided into its parts.
    Key,
}

/// What the fields say about showing a node in a log. It is noted only if any of them is secret.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exposure {
    /// No field reads it.
    #[default]
    Unknown,
    /// Only its name may be shown.
    Name,
    Public,
    /// It is a secret, or a copy of one.
    Secret,
}

/// Where something was written.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Location {
    /// Where the name of its source starts in [`Tree::sources`]. A later source has a higher number.
    pub source: u32,
    /// From 1, or 0 where there are no lines.
    pub line: u32,
}

/// What one source gave one name.
#[derive(Clone, Copy)]
pub struct Value {
    start: u32,
    len: u32,
    pub location: Location,
    /// The node that got it first.
    pub node: Id,
    /// The value that it hides.
    pub hidden: Option<ValueId>,
    pub kind: Kind,
    /// It has no quotes, and ends at a comment that has no blank behind its mark.
    pub may_be_cut: bool,
    /// Some of it comes from a variable, so no message quotes it.
    pub is_expanded: bool,
}

/// A name. Its public fields are for the readers and the merge to change.
#[derive(Clone, Copy, Default)]
pub struct Node {
    pub kind: Kind,
    pub location: Location,
    pub value: Option<ValueId>,
    /// One more than the highest position among its elements.
    pub elements: u32,
    /// How many parts the key has that ends here. It is 0 if keys only pass through.
    pub key_parts: u8,
    /// It is a section of a flat format, or one occurrence of that.
    pub is_section: bool,
    /// It is a section that an array field reads.
    pub is_array: bool,
    /// It is a list that replaces another even though it comes from a variable or an option.
    pub is_whole: bool,
    pub exposure: Exposure,
    /// It repeats what has another name too, so it is never unknown.
    pub is_copy: bool,
    /// Its elements are the items of its value. They are not listed.
    pub is_decoded: bool,
    is_linked: bool,
    depth: u8,
    /// The [`print`] of its name.
    print: u8,
    name_len: u16,
    path_len: u16,
    name_start: u32,
    parent: Id,
    next: Id,
    first: Id,
    last: Id,
    /// The last child that is in the index. Children are entered only when one is looked for.
    indexed: Id,
    child_count: u32,
}

impl Node {
    #[inline]
    fn name<'t>(&self, text: &'t [u8]) -> &'t [u8] {
        &text[self.name_start as usize..][..self.name_len.into()]
    }

    /// Makes `value`, which is called `id`, its latest.
    pub fn hold(&mut self, id: ValueId, value: Value) {
        (self.value, self.kind, self.location) = (Some(id), value.kind, value.location);
    }
}

/// Names and their values. After an error it is good for nothing but to be dropped.
pub struct Tree {
    pub separator: u8,
    /// There is some [`Kind::Key`].
    pub has_divided_keys: bool,
    /// The [`Location::source`] of each source whose format tells a string from a number, in order.
    pub typed_sources: Vec<u32>,
    nodes: Vec<Node>,
    values: Vec<Value>,
    /// The last parts of the names, and the values.
    text: Vec<u8>,
    /// The names of the sources, each with a NUL.
    sources: Vec<u8>,
    /// The source of what is added.
    source: u32,
    /// The bytes of all whole names and values, with each repeat and copy.
    size: usize,
    /// The children of the nodes that have many.
    index: Dynamic<Id>,
    /// Until there are any, how many of those the latest source is likely to have.
    expected: Option<usize>,
}

impl Tree {
    /// A tree of one node.
    pub fn new(separator: u8) -> Result<Self, OutOfMemory> {
        let (nodes, values, text, sources, index) = Default::default();
        let mut tree = Tree {
            separator,
            has_divided_keys: false,
            typed_sources: Vec::new(),
            nodes,
            values,
            text,
            sources,
            source: 0,
            size: 0,
            expected: Some(0),
            index,
        };
        try_push(&mut tree.nodes, Node::default())?;
        try_push(&mut tree.sources, 0).map(|()| tree)
    }

    /// Makes room for what a text of `len` bytes usually holds, which saves growing step by step.
    pub fn reserve_for(&mut self, len: usize) -> Result<(), OutOfMemory> {
        let len = len.min(1 << 20);
        self.expected = self.expected.map(|_| len / 24);
        self.nodes.try_reserve(len / 16)?;
        self.values.try_reserve(len / 16)?;
        Ok(self.text.try_reserve(len)?)
    }

    /// Frees the index, for a tree in which no child will be looked for again.
    pub fn drop_index(&mut self) {
        self.index = Dynamic::default();
    }

    /// From here on, all that is added comes from the source `name`.
    pub fn start_source(&mut self, name: &[u8]) -> Result<(), Cause> {
        if self.sources.len() + name.len() > MAX_SIZE {
            return Err(Limit::Expansion.into());
        }
        self.source = self.sources.len() as u32;
        try_extend(&mut self.sources, name)?;
        Ok(try_push(&mut self.sources, 0)?)
    }

    /// The location of `line` in the current source.
    pub fn at(&self, line: u32) -> Location {
        Location { source: self.source, line }
    }

    /// The names of the sources, each with a NUL.
    pub fn sources(&self) -> &[u8] {
        &self.sources
    }

    /// `first`, and all nodes that have been added since, whether or not they are still linked.
    pub fn ids_from(&self, first: Id) -> impl DoubleEndedIterator<Item = Id> + use<> {
        (first.0..self.nodes.len() as u32).map(Id)
    }

    /// The id that the next node gets.
    pub fn next_id(&self) -> Id {
        Id(self.nodes.len() as u32)
    }

    /// The name by which its parent knows `id`.
    #[inline]
    pub fn name(&self, id: Id) -> &[u8] {
        self[id].name(&self.text)
    }

    /// The length that the whole name of `id` had when it was added.
    pub fn path_len(&self, id: Id) -> usize {
        self[id].path_len.into()
    }

    /// Replaces the contents of `path` by the name of `id` below `top`, or else by its whole name.
    pub fn path(&self, top: Id, id: Id, path: &mut Vec<u8>) -> Result<(), OutOfMemory> {
        path.clear();
        if self.parent(id) == Some(top) {
            return try_extend(path, self.name(id));
        }
        let below = self.ancestry(id).take_while(|&id| id != top && self[id].depth > 0);
        let names = below.map(|id| self.name(id));
        let mut end = names.clone().map(|name| name.len() + 1).sum();
        path.try_reserve(end)?;
        path.resize(end, self.separator);
        for name in names {
            end -= name.len() + 1;
            path[end..][..name.len()].copy_from_slice(name);
        }
        path.pop();
        Ok(())
    }

    /// `id`, its parent, and so on to its root.
    pub fn ancestry(&self, id: Id) -> impl Iterator<Item = Id> + Clone {
        successors(Some(id), |&id| self.parent(id))
    }

    /// `None` for a root.
    pub fn parent(&self, id: Id) -> Option<Id> {
        (self[id].depth > 0).then_some(self[id].parent)
    }

    /// The children, oldest first.
    pub fn children(&self, id: Id) -> impl Iterator<Item = Id> + Clone {
        successors(self.first_child(id), |&child| self.next_sibling(child))
    }

    pub fn first_child(&self, id: Id) -> Option<Id> {
        self[id].first.linked()
    }

    pub fn last_child(&self, id: Id) -> Option<Id> {
        self[id].last.linked()
    }

    pub fn next_sibling(&self, id: Id) -> Option<Id> {
        self[id].next.linked()
    }

    /// The node after `id` in a walk below `top` that takes each parent before its children.
    pub fn next_below(&self, top: Id, id: Id) -> Option<Id> {
        self.first_child(id).or_else(|| self.next_beside(top, id))
    }

    /// The same, but it skips what lies below `id`.
    pub fn next_beside(&self, top: Id, id: Id) -> Option<Id> {
        self.ancestry(id).take_while(|&id| id != top).find_map(|id| self.next_sibling(id))
    }

    /// The child called `name`, which may be [`Kind::Null`].
    #[inline]
    pub fn child(&mut self, parent: Id, name: &[u8]) -> Result<Option<Id>, Cause> {
        self.index_children(parent)?;
        Ok(self.known_child(parent, name))
    }

    /// The same, if `parent` has got no child since [`Tree::index_children`].
    #[inline]
    pub fn known_child(&self, parent: Id, name: &[u8]) -> Option<Id> {
        if self[parent].child_count <= MAX_SCANNED {
            return self.children(parent).find(|&child| self.is_called(child, name));
        }
        let mut taken = (0..).map_while(|attempt| self.index.get(hash(parent, name, attempt)));
        taken
            .find(|&id| self[id].is_linked && self[id].parent == parent && self.is_called(id, name))
    }

    #[inline(always)]
    fn is_called(&self, id: Id, name: &[u8]) -> bool {
        self[id].print == print(name) && self.name(id) == name
    }

    /// The child called `name`. If there is none, the next node has to become it.
    #[inline]
    fn child_or_next(&mut self, parent: Id, name: &[u8]) -> Result<Option<Id>, Cause> {
        let Node { child_count, last, .. } = self[parent];
        if child_count <= MAX_SCANNED {
            return Ok(self.known_child(parent, name));
        } else if self.is_called(last, name) {
            // A flat format mostly starts a name as it did the one before.
            return Ok(Some(last));
        }
        self.index_children(parent)?;
        let next = self.next_id();
        let found = enter(&mut self.index, (&self.nodes, &self.text), parent, name, next)?;
        if found.is_none() {
            self[parent].indexed = next;
        }
        Ok(found)
    }

    /// Enters the children of `parent` in the index, if it has many.
    #[inline]
    pub fn index_children(&mut self, parent: Id) -> Result<(), Cause> {
        while let Node { child_count, first, last, indexed, .. } = self[parent]
            && child_count > MAX_SCANNED
            && indexed != last
        {
            if let Some(expected) = self.expected.take() {
                self.index = Dynamic::with_capacity(expected)?;
            }
            let child = indexed.linked().map_or(first, |newest| self[newest].next);
            let name = self.nodes[child.number()].name(&self.text);
            enter(&mut self.index, (&self.nodes, &self.text), parent, name, child)?;
            self[parent].indexed = child;
        }
        Ok(())
    }

    /// The node called `name` below `top`, unless it is missing or has been removed.
    pub fn find(&mut self, top: Id, name: &[u8]) -> Result<Option<Id>, Cause> {
        Ok(self.descend(top, name)?.filter(|&id| self[id].kind != Kind::Null))
    }

    /// Whether `name` below `top` is a `null`.
    pub fn is_null(&mut self, top: Id, name: &[u8]) -> Result<bool, Cause> {
        Ok(self.descend(top, name)?.is_some_and(|id| self[id].kind == Kind::Null))
    }

    #[inline]
    fn descend(&mut self, top: Id, name: &[u8]) -> Result<Option<Id>, Cause> {
        let mut id = top;
        for part in name::parts(name, self.separator) {
            let Some(child) = self.child(id, part)? else { return Ok(None) };
            id = child;
        }
        Ok(Some(id))
    }

    /// The same, but what is missing is added as a prefix.
    #[inline]
    pub fn find_or_add(&mut self, top: Id, name: &[u8], line: u32) -> Result<Id, Cause> {
        self.list_by_parts(top, false);
        self.find_or_add_as(top, name, line, 1)
    }

    /// Makes `name` below `top` remove what lower layers have there, unless it or a `null` above it is there.
    pub fn add_null(&mut self, top: Id, name: &[u8]) -> Result<(), Cause> {
        let mut id = top;
        for part in name::parts(name, self.separator) {
            match self.child(id, part)? {
                Some(child) if self[child].kind != Kind::Null => id = child,
                Some(_) => return Ok(()),
                None => {
                    let null = self.find_or_add(top, name, 0)?;
                    self[null].kind = Kind::Null;
                    break;
                }
            }
        }
        Ok(())
    }

    /// Makes sure that `id` is listed: by its own part if `always`, or if no key ends there.
    #[inline]
    pub fn list_by_parts(&mut self, mut id: Id, mut always: bool) {
        while let Some(parent) = self.parent(id).filter(|_| always || self[id].key_parts == 0) {
            self[id].key_parts = 1;
            (id, always) = (parent, false);
        }
    }

    /// Likewise, and each node at which no key ends gets these [`Node::key_parts`].
    #[inline]
    pub fn find_or_add_as(
        &mut self,
        mut id: Id,
        mut name: &[u8],
        line: u32,
        key_parts: u8,
    ) -> Result<Id, Cause> {
        loop {
            let end = scan::find_either(name, self.separator, 0);
            let (part, rest) = name.split_at(end.unwrap_or(name.len()));
            let (found, location) = (self.child_or_next(id, part)?, self.at(line));
            id = match found {
                Some(child) => child,
                None => self.push(id, part, 1, Kind::Null, location)?,
            };
            if let node @ Node { kind: Kind::Null, .. } = &mut self[id] {
                (node.kind, node.key_parts, node.location) = (Kind::Prefix, key_parts, location);
            } else if self[id].key_parts == 0 {
                self[id].key_parts = key_parts;
            }
            name = match rest {
                [] => return Ok(id),
                [0, ..] => return Err(NUL_IN_NAME),
                [_, rest @ ..] => rest,
            };
        }
    }

    /// Adds a root, below which a source can be read.
    pub fn add_root(&mut self) -> Result<Id, Cause> {
        let (id, location) = (self.next_id(), self.at(0));
        if self.nodes.len() > MAX_NODES {
            return Err(Limit::Nodes.into());
        }
        try_push(&mut self.nodes, Node { location, ..Node::default() })?;
        Ok(id)
    }

    /// Adds a node that has the name, the value and the marks of `id`, but no children, and is not linked.
    pub fn add_like(&mut self, id: Id) -> Result<Id, Cause> {
        let new = self.add_root()?;
        let Node { next, first, last, indexed, child_count, elements, is_linked, .. } = self[new];
        self[new] = Node {
            next,
            first,
            last,
            indexed,
            child_count,
            elements,
            is_linked,
            key_parts: 1,
            ..self[id]
        };
        Ok(new)
    }

    /// Marks `id` as a section of a flat format.
    pub fn make_section(&mut self, id: Id) {
        let node = &mut self[id];
        node.is_section = true;
        if node.kind == Kind::Prefix {
            node.kind = Kind::Table;
        }
    }

    /// Whether a snapshot would have anything below `id`.
    pub fn has_members(&self, id: Id) -> bool {
        let is_there = |child: Id| self[child].key_parts > 0 || self.first_child(child).is_some();
        self.children(id).any(|child| self[child].kind != Kind::Null && is_there(child))
    }

    /// Adds a child that `parent` lacks.
    pub fn add(&mut self, parent: Id, key: &[u8], kind: Kind, line: u32) -> Result<Id, Cause> {
        self.child_or_add(parent, key, kind, line).map(|(id, _)| id)
    }

    /// The child `key` and false, or else a new one of this `kind` and true. A key is one child even if it
    /// holds the separator.
    #[inline]
    pub fn child_or_add(
        &mut self,
        parent: Id,
        key: &[u8],
        kind: Kind,
        line: u32,
    ) -> Result<(Id, bool), Cause> {
        let parts = match scan::find_either(key, self.separator, 0) {
            None => 1,
            Some(_) if key.contains(&0) => return Err(NUL_IN_NAME),
            Some(_) => name::parts(key, self.separator).count(),
        };
        match self.child_or_next(parent, key)? {
            Some(child) => Ok((child, false)),
            None => Ok((self.push(parent, key, parts, kind, self.at(line))?, true)),
        }
    }

    /// Adds an element behind those that `parent` has.
    pub fn add_element(&mut self, parent: Id, kind: Kind, location: Location) -> Result<Id, Cause> {
        match self[parent].elements {
            u32::MAX => Err(Limit::Nodes.into()),
            position => self.push(parent, name::element(position, &mut [0; _]), 1, kind, location),
        }
    }

    #[inline]
    fn push(
        &mut self,
        parent: Id,
        name: &[u8],
        parts: usize,
        kind: Kind,
        location: Location,
    ) -> Result<Id, Cause> {
        let above = usize::from(self[parent].depth);
        let path_len = self.path_len(parent) + usize::from(above > 0) + name.len();
        if path_len > MAX_NAME {
            return Err(Limit::Name.into());
        } else if above + parts > MAX_PARTS {
            return Err(Limit::Parts.into());
        } else if self.nodes.len() > MAX_NODES {
            return Err(Limit::Nodes.into());
        }
        self.charge(path_len)?;
        let node = Node {
            kind,
            location,
            key_parts: parts as u8,
            depth: (above + parts) as u8,
            print: print(name),
            name_len: name.len() as u16,
            path_len: path_len as u16,
            name_start: self.text.len() as u32,
            ..Node::default()
        };
        let id = self.next_id();
        try_extend(&mut self.text, name)?;
        try_push(&mut self.nodes, node)?;
        self.link(parent, id);
        Ok(id)
    }

    fn charge(&mut self, bytes: usize) -> Result<(), Limit> {
        self.size += bytes;
        if self.size > MAX_SIZE { Err(Limit::Expansion) } else { Ok(()) }
    }

    /// Makes `child`, which is not linked, the last child of `parent`, which has none of that name.
    #[inline]
    pub fn link(&mut self, parent: Id, child: Id) {
        let position = name::position(self.name(child));
        let node = &mut self[child];
        (node.parent, node.next, node.is_linked) = (parent, Id::ROOT, true);
        let node = &mut self[parent];
        node.child_count += 1;
        if let Some(position) = position {
            node.elements = node.elements.max((position + 1).try_into().unwrap_or(u32::MAX));
            if node.kind == Kind::Prefix {
                node.kind = Kind::List;
            }
        }
        match std::mem::replace(&mut node.last, child).linked() {
            Some(sibling) => self[sibling].next = child,
            None => node.first = child,
        }
    }

    /// Takes all children from `parent`, and hands them to `take` in their order.
    #[inline]
    pub fn unlink_children<E>(
        &mut self,
        parent: Id,
        mut take: impl FnMut(&mut Self, Id) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut next = self.first_child(parent);
        let node = &mut self[parent];
        (node.first, node.last, node.indexed) = Default::default();
        (node.child_count, node.elements) = (0, 0);
        while let Some(child) = next {
            (next, self[child].is_linked) = (self.next_sibling(child), false);
            take(self, child)?;
        }
        Ok(())
    }

    /// Leaves nothing of `top`, which is not linked, for a pass over all nodes to act on.
    pub fn discard(&mut self, top: Id) {
        let mut next = Some(top);
        while let Some(id) = next {
            (next, self[id].value, self[id].key_parts) = (self.next_below(top, id), None, 1);
        }
    }

    /// Drops the children of `parent` whose names `is_kept` refuses.
    pub fn retain(&mut self, parent: Id, is_kept: impl Fn(&[u8]) -> bool) {
        let Ok(()) = self.unlink_children::<std::convert::Infallible>(parent, |tree, child| {
            if is_kept(tree.name(child)) {
                tree.link(parent, child);
            }
            Ok(())
        });
    }

    /// Drops the value and the children of `id`, and makes it a `kind`.
    pub fn reset(&mut self, id: Id, kind: Kind) {
        self.retain(id, |_| false);
        let node = &mut self[id];
        (node.kind, node.value, node.is_copy) = (kind, None, false);
        (node.is_section, node.is_array, node.is_whole) = (false, false, false);
    }

    /// Gives `id` a value from the current source. It hides the one before.
    #[inline]
    pub fn set(&mut self, id: Id, kind: Kind, text: &[u8], line: u32) -> Result<ValueId, Cause> {
        self.set_at(id, kind, text, self.at(line))
    }

    /// The same from any source.
    #[inline]
    pub fn set_at(
        &mut self,
        id: Id,
        kind: Kind,
        text: &[u8],
        location: Location,
    ) -> Result<ValueId, Cause> {
        let (start, len) = (self.text.len() as u32, text.len() as u32);
        let (hidden, may_be_cut, is_expanded) = Default::default();
        let value = Value { start, len, location, node: id, hidden, kind, may_be_cut, is_expanded };
        let added = self.copy_value(id, value)?;
        try_extend(&mut self.text, text)?;
        Ok(added)
    }

    /// Gives `id` the text and location of `value`, likewise.
    #[inline]
    pub fn copy_value(&mut self, id: Id, value: Value) -> Result<ValueId, Cause> {
        let hidden = self[id].value;
        self.charge(value.len as usize + hidden.map_or(0, |_| self.path_len(id)))?;
        if self.values.len() >= MAX_NODES {
            return Err(Limit::Nodes.into());
        }
        let added = self.next_value();
        try_push(&mut self.values, Value { node: id, hidden, ..value })?;
        self[id].hold(added, value);
        Ok(added)
    }

    /// Gives `value` another text.
    pub fn replace_text(&mut self, value: ValueId, text: &[u8]) -> Result<(), Cause> {
        self.charge(text.len())?;
        (self[value].start, self[value].len) = (self.text.len() as u32, text.len() as u32);
        Ok(try_extend(&mut self.text, text)?)
    }

    /// What `value` and its copies have in common, and no other value that has any text.
    pub fn text_id(&self, value: ValueId) -> (u32, u32) {
        (self[value].start, self[value].len)
    }

    /// The id that the next value gets.
    pub fn next_value(&self) -> ValueId {
        ValueId::MIN.saturating_add(self.values.len() as u32)
    }

    /// The values of `id`, latest first.
    #[inline]
    pub fn history(&self, id: Id) -> impl Iterator<Item = ValueId> + Clone {
        successors(self[id].value, |&value| self[value].hidden)
    }

    /// The text of `value`.
    #[inline]
    pub fn text(&self, value: ValueId) -> &[u8] {
        &self.text[self[value].start as usize..][..self[value].len as usize]
    }
}

const NUL_IN_NAME: Cause = Cause::Syntax("the name has a NUL");

/// A name whose hash is taken tries the next seed, so names that were made to collide do not pile up.
fn hash(parent: Id, name: &[u8], attempt: u64) -> u64 {
    xxh3_64_with_seed(name, (attempt << 32 | u64::from(parent.0)).wrapping_mul(GOLDEN))
}

/// A byte in which most siblings' names differ.
#[inline(always)]
fn print(name: &[u8]) -> u8 {
    let ends = name.first().zip(name.last()).map_or(0, |(first, last)| first.rotate_left(4) ^ last);
    ends.wrapping_add((name.len() as u8).wrapping_mul(37))
}

/// Enters `id` as the child `name` of `parent`, or returns the one that is there.
#[inline]
fn enter(
    index: &mut Dynamic<Id>,
    (nodes, text): (&[Node], &[u8]),
    parent: Id,
    name: &[u8],
    id: Id,
) -> Result<Option<Id>, Cause> {
    for attempt in 0.. {
        let hash = hash(parent, name, attempt);
        match index.insert(hash, id).map(|taken| taken.map(|other| (other, &nodes[other.number()])))
        {
            Ok(None) => break,
            Ok(Some((_, other))) if !other.is_linked => {
                index.get_mut(hash).into_iter().for_each(|dropped| *dropped = id);
                break;
            }
            Ok(Some((found, other))) if other.parent == parent && other.name(text) == name => {
                return Ok(Some(found));
            }
            Ok(Some(_)) => {}
            Err(BuildError::OutOfMemory) => return Err(Cause::OutOfMemory),
            Err(BuildError::TooLarge | BuildError::NoSeed) => return Err(Limit::Nodes.into()),
        }
    }
    Ok(None)
}

impl Index<Id> for Tree {
    type Output = Node;

    fn index(&self, id: Id) -> &Node {
        &self.nodes[id.number()]
    }
}

impl IndexMut<Id> for Tree {
    fn index_mut(&mut self, id: Id) -> &mut Node {
        &mut self.nodes[id.number()]
    }
}

impl Index<ValueId> for Tree {
    type Output = Value;

    fn index(&self, id: ValueId) -> &Value {
        &self.values[id.get() as usize - 1]
    }
}

impl IndexMut<ValueId> for Tree {
    fn index_mut(&mut self, id: ValueId) -> &mut Value {
        &mut self.values[id.get() as usize - 1]
    }
}

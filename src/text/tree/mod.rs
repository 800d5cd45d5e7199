//! The one table of names of a load.
//!
//! Each source is read below a root of its own, and then merged into [`Id::ROOT`] by relinking, so
//! nothing is copied. Nodes and values are numbered in the order in which they were read, and none is
//! ever freed. The limits are checked as the tree grows, so a text past them is refused at once.
//!
//! | Module | Job |
//! |---|---|
//! | `node` | What it holds of a name and of a value |
//! | `children` | Finding a child |
//! | `grow` | Adding and moving nodes |
//! | `values` | Setting and reading values |

mod children;
mod grow;
mod node;
mod values;

pub use node::{Exposure, Id, Kind, Location, Node, Value, ValueId};

use super::{Cause, Limit, MAX_SIZE, name};
use crate::base::memory::{OutOfMemory, try_extend, try_push};
use crate::engine::dynamic::Dynamic;
use std::iter::successors;
use std::ops::{Index, IndexMut};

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
    /// The bytes of all whole names and values, with each repeat and copy, and each child that is linked anew.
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

    /// What sorts nodes by where they were written.
    pub fn when(&self, id: Id) -> impl Ord + use<> {
        (self[id].location.source, self[id].location.line, id)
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

    /// How many parts `id` lies below `top`.
    pub fn depth_below(&self, top: Id, id: Id) -> usize {
        self.ancestry(id).take_while(|&it| it != top).count()
    }

    /// Whether the key that ends at `id` starts above `top`, which lies above `id`.
    pub fn passes_through(&self, top: Id, id: Id) -> bool {
        self[id].kind != Kind::Key && usize::from(self[id].key_parts) > self.depth_below(top, id)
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

    /// Whether a snapshot would have anything below `id`.
    pub fn has_members(&self, id: Id) -> bool {
        let is_there = |child: Id| self[child].key_parts > 0 || self.first_child(child).is_some();
        self.children(id).any(|child| self[child].kind != Kind::Null && is_there(child))
    }

    fn charge(&mut self, bytes: usize) -> Result<(), Limit> {
        self.size += bytes;
        if self.size > MAX_SIZE { Err(Limit::Expansion) } else { Ok(()) }
    }
}

/// What an id has led to. Indexing a slice would record the place of each of some 500 callers.
#[inline(always)]
fn known<T>(found: Option<T>) -> T {
    #[cold]
    #[inline(never)]
    fn foreign() -> ! {
        panic!("the id is not from this tree")
    }

    found.unwrap_or_else(|| foreign())
}

impl Index<Id> for Tree {
    type Output = Node;

    fn index(&self, id: Id) -> &Node {
        known(self.nodes.get(id.number()))
    }
}

impl IndexMut<Id> for Tree {
    fn index_mut(&mut self, id: Id) -> &mut Node {
        known(self.nodes.get_mut(id.number()))
    }
}

impl Index<ValueId> for Tree {
    type Output = Value;

    fn index(&self, id: ValueId) -> &Value {
        known(self.values.get(id.get() as usize - 1))
    }
}

impl IndexMut<ValueId> for Tree {
    fn index_mut(&mut self, id: ValueId) -> &mut Value {
        known(self.values.get_mut(id.get() as usize - 1))
    }
}

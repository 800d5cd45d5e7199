//! A tree of names that only grows, and in which a child is found in constant time. It enforces the
//! limits on names, so a text past them is refused before the rest is read.

use super::{Cause, Limit, MAX_NAME, MAX_PARTS, MAX_SIZE};
use crate::base::memory::{OutOfMemory, try_extend, try_push};
use crate::base::{hash::seed, scan};
use crate::engine::{BuildError, dynamic::Dynamic};
use std::ops::{Index, IndexMut};
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// Up to this many children are compared in turn, which is faster than hashing.
const MAX_SCANNED: u32 = 8;

/// A node of a [`Trie`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Id(u32);

impl Id {
    /// The root, which every tree has.
    pub const ROOT: Id = Id(0);

    /// The root is nobody's child or sibling, so in a link it stands for none.
    fn linked(self) -> Option<Id> {
        (self != Id::ROOT).then_some(self)
    }
}

#[derive(Default)]
struct Links {
    parent: Id,
    next_sibling: Id,
    first_child: Id,
    last_child: Id,
    child_count: u32,
    name_start: u32,
    name_len: u16,
    path_len: u16,
    depth: u8,
}

/// A tree with a `T` at each node. After an error it is good for nothing but to be dropped.
pub struct Trie<T> {
    nodes: Vec<(Links, T)>,
    names: Vec<u8>,
    /// The bytes of the paths of all nodes.
    paths_len: usize,
    /// The children of the nodes that have many.
    index: Dynamic<Id>,
}

impl<T> Trie<T> {
    /// A tree of one node.
    pub fn new(root: T) -> Result<Self, OutOfMemory> {
        let (nodes, names, index) = Default::default();
        let mut trie = Trie { nodes, names, paths_len: 0, index };
        try_push(&mut trie.nodes, (Links::default(), root)).map(|()| trie)
    }

    /// Makes room for more nodes, and for the bytes of their names.
    pub fn reserve(&mut self, nodes: usize, bytes: usize) -> Result<(), OutOfMemory> {
        self.nodes.try_reserve(nodes)?;
        Ok(self.names.try_reserve(bytes)?)
    }

    /// All nodes, each after its parent.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = Id> + use<T> {
        (0..self.nodes.len() as u32).map(Id)
    }

    fn links(&self, id: Id) -> &Links {
        &self.nodes[id.0 as usize].0
    }

    fn links_mut(&mut self, id: Id) -> &mut Links {
        &mut self.nodes[id.0 as usize].0
    }

    /// The name by which its parent knows `id`.
    #[inline]
    pub fn name(&self, id: Id) -> &[u8] {
        let Links { name_start, name_len, .. } = *self.links(id);
        &self.names[name_start as usize..][..name_len.into()]
    }

    /// The length of the whole name of `id`, with its separators.
    pub fn path_len(&self, id: Id) -> usize {
        self.links(id).path_len.into()
    }

    /// The sum of [`Trie::path_len`] over all nodes.
    pub fn paths_len(&self) -> usize {
        self.paths_len
    }

    /// Replaces the contents of `path` by the whole name of `id`.
    pub fn path(&self, id: Id, separator: u8, path: &mut Vec<u8>) -> Result<(), OutOfMemory> {
        path.clear();
        path.try_reserve(self.path_len(id))?;
        path.resize(self.path_len(id), separator);
        for (name, end) in self.ancestry(id).map(|id| (self.name(id), self.path_len(id))) {
            path[end - name.len()..end].copy_from_slice(name);
        }
        Ok(())
    }

    /// `id`, its parent, and so on to the root.
    pub fn ancestry(&self, id: Id) -> impl Iterator<Item = Id> {
        std::iter::successors(Some(id), |&id| self.parent(id))
    }

    /// `None` for the root.
    pub fn parent(&self, id: Id) -> Option<Id> {
        id.linked().map(|id| self.links(id).parent)
    }

    /// The children, oldest first.
    pub fn children(&self, id: Id) -> impl Iterator<Item = Id> {
        let first = self.links(id).first_child.linked();
        std::iter::successors(first, |&child| self.links(child).next_sibling.linked())
    }

    /// The number of children.
    pub fn child_count(&self, id: Id) -> u32 {
        self.links(id).child_count
    }

    /// The newest child.
    pub fn last_child(&self, id: Id) -> Option<Id> {
        self.links(id).last_child.linked()
    }

    /// The oldest child called `name`.
    pub fn find(&self, parent: Id, name: &[u8]) -> Option<Id> {
        let is_sought = |&id: &Id| self.links(id).parent == parent && self.name(id) == name;
        if self.child_count(parent) <= MAX_SCANNED {
            return self.children(parent).find(is_sought);
        }
        (0..).map_while(|attempt| self.index.get(hash(parent, name, attempt))).find(is_sought)
    }

    /// The oldest child called `name`, and false; or else a new one with `data`, and true.
    #[inline]
    pub fn find_or_add(&mut self, parent: Id, name: &[u8], data: T) -> Result<(Id, bool), Cause> {
        let found = if self.child_count(parent) <= MAX_SCANNED {
            self.children(parent).find(|&child| scan::equal(name, self.name(child)))
        } else {
            let new = Id(self.nodes.len() as u32);
            self.with_index(|trie, index| trie.enter(index, parent, name, new))?
        };
        match found {
            Some(child) => Ok((child, false)),
            None => Ok((self.append(parent, name, data)?, true)),
        }
    }

    /// Adds a child that is not to be found by its name, as when an older one has the same.
    #[inline]
    pub fn append(&mut self, parent: Id, name: &[u8], data: T) -> Result<Id, Cause> {
        let depth = usize::from(self.links(parent).depth) + 1;
        let path_len = self.path_len(parent) + usize::from(depth > 1) + name.len();
        self.paths_len += path_len;
        if path_len > MAX_NAME {
            return Err(Limit::Name.into());
        } else if depth > MAX_PARTS {
            return Err(Limit::Parts.into());
        } else if self.paths_len.max(self.nodes.len()) > MAX_SIZE {
            return Err(Limit::Expansion.into());
        }
        let (id, name_start) = (Id(self.nodes.len() as u32), self.names.len() as u32);
        let (name_len, path_len, depth) = (name.len() as u16, path_len as u16, depth as u8);
        let links = Links { parent, name_start, name_len, path_len, depth, ..Links::default() };
        try_extend(&mut self.names, name)?;
        try_push(&mut self.nodes, (links, data))?;

        let links = self.links_mut(parent);
        links.child_count += 1;
        match std::mem::replace(&mut links.last_child, id).linked() {
            Some(sibling) => self.links_mut(sibling).next_sibling = id,
            None => links.first_child = id,
        }
        if self.child_count(parent) == MAX_SCANNED + 1 {
            self.with_index(|trie, index| {
                let enter = |child| trie.enter(index, parent, trie.name(child), child).map(drop);
                trie.children(parent).try_for_each(enter)
            })?;
        }
        Ok(id)
    }

    fn with_index<R>(&mut self, work: impl FnOnce(&Self, &mut Dynamic<Id>) -> R) -> R {
        let mut index = std::mem::take(&mut self.index);
        let result = work(self, &mut index);
        self.index = index;
        result
    }

    /// Enters `id` in the index, or returns the child that is there under `name`.
    fn enter(
        &self,
        index: &mut Dynamic<Id>,
        parent: Id,
        name: &[u8],
        id: Id,
    ) -> Result<Option<Id>, Cause> {
        // A name whose hash is taken tries the next seed, so names that were made to collide do not
        // pile up.
        for attempt in 0.. {
            match index.insert(hash(parent, name, attempt), id) {
                Ok(Some(other))
                    if self.links(other).parent != parent || self.name(other) != name => {}
                Ok(found) => return Ok(found),
                Err(BuildError::OutOfMemory) => return Err(Cause::OutOfMemory),
                Err(BuildError::TooLarge | BuildError::NoSeed) => break,
            }
        }
        Err(Limit::Expansion.into())
    }
}

fn hash(parent: Id, name: &[u8], attempt: u64) -> u64 {
    xxh3_64_with_seed(name, seed(attempt << 32 | u64::from(parent.0)))
}

impl<T> Index<Id> for Trie<T> {
    type Output = T;

    fn index(&self, id: Id) -> &T {
        &self.nodes[id.0 as usize].1
    }
}

impl<T> IndexMut<Id> for Trie<T> {
    fn index_mut(&mut self, id: Id) -> &mut T {
        &mut self.nodes[id.0 as usize].1
    }
}

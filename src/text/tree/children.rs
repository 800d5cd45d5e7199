//! Finding a child by its name: among few by comparing, and among many in an index.

use super::{Id, Node, Tree};
use crate::base::hash::GOLDEN;
use crate::engine::{BuildError, dynamic::Dynamic};
use crate::text::{Cause, Limit};
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// Up to this many children are compared in turn, which is faster than hashing.
const MAX_SCANNED: u32 = 8;

impl Tree {
    /// Frees the index, for a tree in which no child will be looked for again.
    pub fn drop_index(&mut self) {
        self.index = Dynamic::default();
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
    pub(super) fn child_or_next(&mut self, parent: Id, name: &[u8]) -> Result<Option<Id>, Cause> {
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
}

/// A name whose hash is taken tries the next seed, so names that were made to collide do not pile up.
fn hash(parent: Id, name: &[u8], attempt: u64) -> u64 {
    xxh3_64_with_seed(name, (attempt << 32 | u64::from(parent.0)).wrapping_mul(GOLDEN))
}

/// A byte in which most siblings' names differ.
#[inline(always)]
pub(super) fn print(name: &[u8]) -> u8 {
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

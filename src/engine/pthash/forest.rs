//! The components of the cuckoo graph: a union-find that can undo a bucket, and its filter.
//!
//! Slots are vertices and keys are edges. Every key can have a slot of its own as long as no
//! component has more edges than vertices: each is a tree, or is *full*, with one cycle.
//!
//! This is the thesis's reversible variant, with two departures:
//!
//! - Full components are never told apart, so they all hang from one extra vertex.
//! - The filter is exact instead of lazy. A ring links the slots of each tree, and when the tree
//!   becomes full they are all pointed at the extra vertex, which costs one visit per slot in the
//!   whole build. The filter is then one look at the parent, and needs no bit mask.

use super::reset;
use crate::base::memory::OutOfMemory;

/// The most slots in a partition: sizes stay below that of the extra vertex.
pub const MAX_SLOTS: usize = u16::MAX as usize - 1;

#[derive(Default)]
pub struct Forest {
    /// A root is its own parent.
    parents: Vec<u16>,
    /// At the root of a tree, its number of slots.
    sizes: Vec<u16>,
    /// The next slot of the same tree, as of the last commit.
    rings: Vec<u16>,
    /// The roots that the bucket on trial has hung from others, in order.
    log: Vec<u16>,
    /// The extra vertex.
    full: u16,
}

impl Forest {
    /// Starts again with `slots` vertices and no edge.
    pub fn reset(&mut self, slots: u16) -> Result<(), OutOfMemory> {
        let vertices = usize::from(slots) + 1;
        for links in [&mut self.parents, &mut self.rings] {
            reset(links, vertices, 0)?;
            links.iter_mut().enumerate().for_each(|(vertex, link)| *link = vertex as u16);
        }
        reset(&mut self.sizes, vertices, 1)?;
        self.sizes[usize::from(slots)] = u16::MAX;
        self.full = slots;
        reset(&mut self.log, vertices, 0)
    }

    /// The filter: whether `edge` alone is a conflict, with both ends in full components.
    #[inline(always)]
    pub fn rejects(&self, edge: [u16; 2]) -> bool {
        let [a, b] = edge.map(|end| self.parents[usize::from(end)]);
        a.min(b) == self.full
    }

    /// Adds all of a bucket's `edges`, or none if they make a conflict.
    #[inline(always)]
    pub fn insert(&mut self, edges: impl Iterator<Item = [u16; 2]>) -> bool {
        let mut logged = 0;
        for edge in edges {
            let Some(child) = self.union(edge) else {
                self.reverse(logged);
                return false;
            };
            self.log[logged] = child;
            logged += 1;
        }
        self.commit(logged);
        true
    }

    #[inline(always)]
    fn find(&self, vertex: u16) -> u16 {
        let up = |vertex: u16| self.parents[usize::from(vertex)];
        // Two steps reach most roots, with no branch to mispredict.
        let mut root = up(up(vertex));
        while up(root) != root {
            root = up(root);
        }
        root
    }

    /// Hangs one root from another, and returns it. `None` is a conflict.
    #[inline(always)]
    fn union(&mut self, [a, b]: [u16; 2]) -> Option<u16> {
        let (a, mut b) = (self.find(a), self.find(b));
        if a == b {
            if a == self.full {
                return None;
            }
            b = self.full;
        }
        // The smaller goes below. With the size above the vertex, no branch is needed.
        let [a, b] = [a, b].map(|v| u32::from(self.sizes[usize::from(v)]) << 16 | u32::from(v));
        let (child, parent) = (a.min(b), a.max(b));
        self.parents[usize::from(child as u16)] = parent as u16;
        self.sizes[usize::from(parent as u16)] =
            ((parent >> 16) as u16).saturating_add((child >> 16) as u16);
        Some(child as u16)
    }

    #[inline(always)]
    fn reverse(&mut self, logged: usize) {
        for &child in self.log[..logged].iter().rev() {
            let parent = core::mem::replace(&mut self.parents[usize::from(child)], child);
            let size = self.sizes[usize::from(child)];
            self.sizes[usize::from(parent)] -= size;
            self.sizes[usize::from(self.full)] = u16::MAX;
        }
    }

    #[inline(always)]
    fn commit(&mut self, logged: usize) {
        for &child in &self.log[..logged] {
            let parent = self.parents[usize::from(child)];
            if parent == self.full {
                let mut slot = self.rings[usize::from(child)];
                while slot != child {
                    self.parents[usize::from(slot)] = self.full;
                    slot = self.rings[usize::from(slot)];
                }
            } else {
                self.rings.swap(child.into(), parent.into());
            }
        }
    }
}

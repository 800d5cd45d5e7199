//! Snapshots: trees that never change, and their way to the threads that read them.
//!
//! A tree is a few flat allocations. The nodes lie in one array, level by level, so that a node's
//! children are a slice of it, and a second array sorts each such slice. One text holds each node's path with its value right behind. An OPMPHM
//! over the hashes of the paths proposes a node, and the path is then compared. Here it is both
//! smaller and faster than a CEFS. Without it, a lookup is a binary search.
//!
//! | Module | Job |
//! |---|---|
//! | `tables` | The arrays and their index |
//! | `layout` | Filling them from the merged layers |
//! | `link` | A node's way back to the arrays: the only `unsafe` code |
//! | `node` | Reading |
//! | `describe` | A node in words for a log |
//! | `diff` | Comparing two trees |
//! | `current` | Handing the current snapshot to threads |

mod current;
mod describe;
mod diff;
mod layout;
mod link;
mod node;
mod tables;

pub use current::Current;
pub use diff::diff;
pub use link::{Node, Tree};
pub use tables::{Detail, Tables};

use crate::base::memory::OutOfMemory;
use crate::base::{sanitizer, shared::Shared};
use std::ops::Deref;

/// What a load gave: a tree, and the program's settings.
pub struct Loaded<T> {
    /// It may point into the tree, so it is dropped first.
    settings: T,
    tree: Tree,
}

impl<T> Loaded<T> {
    /// The node above all names.
    #[inline]
    pub fn root(&self) -> &Node {
        self.tree.root()
    }

    /// What the program made of the tree.
    #[inline]
    pub fn settings(&self) -> &T {
        &self.settings
    }
}

impl<T> Drop for Loaded<T> {
    fn drop(&mut self) {
        sanitizer::acquire(self);
    }
}

/// A hold on what a load gave. A clone is one more hold, and any thread may read or drop one.
#[repr(transparent)]
pub struct Snapshot<T = ()>(Shared<Loaded<T>>);

impl<T> Snapshot<T> {
    pub(super) fn new(settings: T, tree: Tree) -> Result<Self, OutOfMemory> {
        Shared::new(Loaded { settings, tree }).map(Snapshot)
    }
}

impl<T> Deref for Snapshot<T> {
    type Target = Loaded<T>;

    #[inline]
    fn deref(&self) -> &Loaded<T> {
        &self.0
    }
}

impl<T> Clone for Snapshot<T> {
    fn clone(&self) -> Self {
        Snapshot(self.0.clone())
    }
}

impl<T> Drop for Snapshot<T> {
    fn drop(&mut self) {
        sanitizer::release::<Loaded<T>>(self);
    }
}

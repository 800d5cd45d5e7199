//! A node's way back to the tables that hold it, which lets one pointer stand for a node.
#![allow(unsafe_code)]

use super::tables::{Record, Tables};
use crate::base::{memory::OutOfMemory, shared::Shared};
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};

/// A name in a snapshot. Every prefix of a setting's name is a node.
pub struct Node {
    /// Null, or the tables whose `nodes` this is one of. Only [`Tree::new`] sets it, and from then on
    /// the tables never move or change.
    tables: AtomicPtr<Tables>,
    pub(super) record: Record,
}

impl Node {
    pub(super) fn new(record: Record) -> Self {
        Node { tables: AtomicPtr::default(), record }
    }

    #[inline]
    pub(super) fn tables(&self) -> &Tables {
        // SAFETY: by the field's invariant the tables own `self`, so they outlive this borrow.
        unsafe { self.tables.load(Relaxed).as_ref() }.expect("only a tree lends out its nodes")
    }
}

/// Tables whose nodes know them. It lends them out as shared references alone.
pub struct Tree(Shared<Tables>);

impl Tree {
    pub fn new(mut tables: Tables) -> Result<Self, OutOfMemory> {
        tables.build_index()?;
        let tables = Shared::new(tables)?;
        let address = std::ptr::from_ref::<Tables>(&tables).cast_mut();
        tables.nodes.iter().for_each(|node| node.tables.store(address, Relaxed));
        Ok(Tree(tables))
    }

    pub fn tables(&self) -> &Tables {
        &self.0
    }

    #[inline]
    pub fn root(&self) -> &Node {
        &self.0.nodes[0]
    }
}

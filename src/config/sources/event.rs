//! What a watcher hears of a file.
#![cfg_attr(portable, allow(dead_code, reason = "nothing is heard"))]

use std::time::Instant;

/// What was done to a file or to its name. They are ordered by how surely they show a writer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Action {
    /// It was deleted, or renamed to another name.
    Removed,
    /// It was closed after writing, or renamed to this name.
    Finished,
    /// It was made, by a writer or as a link.
    Created,
    Written,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Event {
    pub action: Action,
    pub heard_at: Instant,
}

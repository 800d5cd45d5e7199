//! The arrays of a snapshot, and finding a name in them.

use super::Node;
use crate::base::hash::{hash, hash_stream};
use crate::base::memory::{OutOfMemory, try_from_fn};
use crate::base::scan;
use crate::base::sort::HeapSort;
use crate::config::report::Report;
use crate::engine::opmphm::Opmphm;
use crate::text::tree::{Exposure, Kind, Location};
use std::ops::Range;
use std::sync::Mutex;

/// What is stored of a node.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Record {
    /// Where its path starts in the text. A NUL follows, and then any value with a NUL.
    pub start: u32,
    /// The length of the value with its NUL, or 0 if there is none.
    pub value_size: u32,
    pub children: Run,
    pub path_len: u16,
    pub name_len: u16,
    pub kind: Kind,
    pub exposure: Exposure,
    /// Some of the bits below.
    pub marks: u8,
}

pub const MAY_BE_CUT: u8 = 1;
pub const IS_DECODED: u8 = 2;
pub const IS_COPY: u8 = 4;
pub const IS_EXPANDED: u8 = 8;

/// Nodes that lie side by side.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Run {
    pub first: u32,
    pub count: u32,
}

impl Run {
    #[inline]
    pub fn range(self) -> Range<usize> {
        self.first as usize..(self.first + self.count) as usize
    }
}

impl Record {
    #[inline]
    pub fn path(&self) -> Range<usize> {
        self.start as usize..self.start as usize + usize::from(self.path_len)
    }

    #[inline]
    pub fn is_root(&self) -> bool {
        self.start == 0
    }
}

/// A value that a later one hides.
pub struct Hidden {
    /// The [`Record::start`] of its node.
    pub node: u32,
    /// Where it lies in `hidden_text`, with its NUL. That is empty for a name with no value.
    pub text: Range<u32>,
    pub location: Location,
}

/// The way from a path to the position of its node.
pub enum Index {
    /// It does not count the root.
    Hashed(Opmphm),
    /// The positions, by their paths.
    Sorted(Vec<u32>),
}

/// Which differences between two loads a program can read.
#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    /// Names, values, and what is a list or a table.
    Settings,
    /// The order in the files too, and whether a value was written as a string, a number or a boolean.
    Everything,
}

pub struct Tables {
    /// The root, and then the children of each node in turn, in the order of the files. Then come the
    /// prefixes that only keys of several parts have, and last the copies that list what lies below those.
    pub(super) nodes: Vec<Node>,
    /// How many of the nodes are no copies.
    pub(super) distinct: usize,
    /// For each node, where it was written.
    pub(super) locations: Vec<Location>,
    /// In the place of each run of children, their positions in the order of their names.
    pub(super) sorted: Vec<u32>,
    /// By the [`Record::start`] of a node that is listed: the parts with which keys go on from there.
    pub(super) continued: Vec<(u32, Run)>,
    pub(super) text: Vec<u8>,
    pub(super) index: Index,
    /// By node, and for each the latest first.
    pub(super) hidden: Vec<Hidden>,
    pub(super) hidden_text: Vec<u8>,
    pub(super) sources: Vec<u8>,
    pub(super) typed_sources: Vec<u32>,
    pub(super) separator: u8,
    /// Some field is secret.
    pub(super) has_secret: bool,
    /// The messages of the load, while the program checks it.
    pub(super) report: Mutex<Option<Report>>,
}

impl Tables {
    #[inline]
    fn path(&self, position: usize) -> &[u8] {
        &self.text[self.nodes[position].record.path()]
    }

    /// Builds the index. Nothing is found before.
    pub(super) fn build_index(&mut self) -> Result<(), OutOfMemory> {
        let hashes = try_from_fn(self.distinct - 1, |at| hash(self.path(1 + at))).ok();
        self.index = match hashes.and_then(|hashes| Opmphm::build(&hashes).ok()) {
            Some(function) => Index::Hashed(function),
            None => {
                let mut sorted = try_from_fn(self.distinct - 1, |at| 1 + at as u32)?;
                sorted.heap_sort_by_key(|&position| self.path(position as usize));
                Index::Sorted(sorted)
            }
        };
        Ok(())
    }

    /// The node whose whole name is `path`.
    #[inline(always)]
    pub(super) fn find(&self, path: &[u8]) -> Option<&Node> {
        let Index::Hashed(function) = &self.index else {
            return self.find_by(path.iter().copied());
        };
        let node = self.nodes.get(1 + function.get(hash(path))?)?;
        scan::equal(path, self.text.get(node.record.path())?).then_some(node)
    }

    /// The same for a name that comes byte by byte.
    #[cold]
    pub(super) fn find_by(&self, path: impl Iterator<Item = u8> + Clone) -> Option<&Node> {
        let order = |position: usize| self.path(position).iter().copied().cmp(path.clone());
        let position = match &self.index {
            Index::Hashed(function) => 1 + function.get(hash_stream(path.clone()))?,
            Index::Sorted(all) => {
                all[all.binary_search_by(|&it| order(it as usize)).ok()?] as usize
            }
        };
        order(position).is_eq().then(|| &self.nodes[position])
    }

    /// Whether `newer`, which needs no index, has the same settings.
    pub fn has_settings_of(&self, newer: &Tables, detail: Detail) -> bool {
        let record = |node: &Node| node.record;
        let shape = |Record { kind, name_len, value_size, marks, .. }| {
            let is_scalar = matches!(kind, Kind::Number | Kind::Boolean);
            (if is_scalar { Kind::String } else { kind }, name_len, value_size, marks)
        };
        let has = |(position, new): (usize, Record)| {
            let old =
                if new.is_root() { self.nodes.first() } else { self.find(newer.path(position)) };
            old.is_some_and(|old| {
                let text = |it: Record| it.path().end..it.path().end + it.value_size as usize;
                shape(old.record) == shape(new)
                    && self.text[text(old.record)] == newer.text[text(new)]
            })
        };
        self.text == newer.text && self.nodes.iter().map(record).eq(newer.nodes.iter().map(record))
            || detail == Detail::Settings
                && self.distinct == newer.distinct
                && newer.nodes[..newer.distinct].iter().map(record).enumerate().all(has)
    }
}

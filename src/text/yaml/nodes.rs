//! The nodes of a text in their order, with aliases resolved.
//!
//! Most nodes pass straight from the parser. One that will be needed again, since it has an anchor
//! or follows `<<`, is first recorded whole in a flat array, and then replayed from there. An alias
//! is recorded as a position, so what it expands to is known, and refused, before it is replayed.

use super::parser::{Parser, Problem, Token};
use super::schema::{Kind, resolve};
use crate::base::memory::{OutOfMemory, try_concat, try_extend, try_push};
use crate::text::{Cause, Limit, MAX_ALIASED_BYTES, MAX_ALIASED_NODES, MAX_NESTING};
use std::collections::HashMap;
use std::hash::{BuildHasherDefault, DefaultHasher};
use std::ops::Range;

/// A scalar, or the start or end of a collection.
pub struct Node<'a> {
    pub kind: Kind,
    /// That of a scalar.
    pub text: &'a [u8],
    /// Its bytes in the text. Those of an alias are the alias's own.
    pub span: Range<u32>,
    pub line: u32,
}

/// Why there is no next node.
pub enum Fault {
    /// With its line.
    At(u32, Cause),
    NotYaml(Problem),
}

impl From<OutOfMemory> for Fault {
    fn from(_: OutOfMemory) -> Self {
        Fault::At(0, Cause::OutOfMemory)
    }
}

/// The position of a recorded node.
#[derive(Clone, Copy)]
pub struct Recorded(usize);

struct Entry {
    kind: Kind,
    /// In `Nodes::texts`.
    text: Range<usize>,
    span: Range<u32>,
    line: u32,
    /// The entry that it stands for: itself, unless it is an alias.
    target: usize,
    /// The position after its last entry, or 0 while it is open.
    end: usize,
    size: Size,
}

/// What a node expands to.
#[derive(Clone, Copy, Default)]
struct Size {
    nodes: usize,
    bytes: usize,
}

impl std::ops::AddAssign for Size {
    fn add_assign(&mut self, other: Size) {
        *self = Size { nodes: self.nodes + other.nodes, bytes: self.bytes + other.bytes };
    }
}

pub struct Nodes<'t> {
    parser: Parser<'t>,
    entries: Vec<Entry>,
    texts: Vec<u8>,
    anchors: HashMap<Vec<u8>, usize, BuildHasherDefault<DefaultHasher>>,
    /// The entries that come before the parser's next event, the last range first. None is empty.
    replay: Vec<Range<usize>>,
    /// The sum over all aliases so far.
    aliased: Size,
    /// The recorded nodes that are no aliases.
    recorded: usize,
}

impl<'t> Nodes<'t> {
    pub fn new(parser: Parser<'t>) -> Self {
        let (entries, texts, anchors, replay, aliased) = Default::default();
        Nodes { parser, entries, texts, anchors, replay, aliased, recorded: 0 }
    }

    #[inline(always)]
    pub fn next(&mut self) -> Result<Node<'_>, Fault> {
        if self.replay.is_empty() {
            self.advance()?;
            if self.parser.event().anchor.is_none() {
                let event = self.parser.event();
                let (kind, text) = resolve(event.token, event.tag)
                    .map_err(|cause| Fault::At(event.line, cause))?;
                return Ok(Node { kind, text, span: event.span, line: event.line });
            }
        }
        self.next_recorded()
    }

    /// The next node of a replay, or else the first of what has an anchor or is an alias.
    fn next_recorded(&mut self) -> Result<Node<'_>, Fault> {
        if self.replay.is_empty() {
            let first = self.record()?;
            self.replay_first(first..self.entries.len())?;
        }
        let at = self.take_replayed(|at| at + 1);
        let target = self.entries[at].target;
        if target != at {
            self.replay_first(target + 1..self.entries[target].end)?;
        }
        Ok(self.node(Recorded(at)))
    }

    /// Passes over the next node, with all that it holds, and keeps it for later.
    pub fn set_aside(&mut self) -> Result<Recorded, Fault> {
        let Some(next) = self.replay.last() else {
            self.advance()?;
            return self.record().map(Recorded);
        };
        let end = self.entries[next.start].end;
        Ok(Recorded(self.take_replayed(|_| end)))
    }

    pub fn node(&self, Recorded(at): Recorded) -> Node<'_> {
        let Entry { kind, ref text, .. } = self.entries[self.entries[at].target];
        let Entry { ref span, line, .. } = self.entries[at];
        Node { kind, text: &self.texts[text.clone()], span: span.clone(), line }
    }

    /// The elements of a sequence, or the keys and values of a mapping in turn.
    pub fn items(&self, Recorded(collection): Recorded) -> impl Iterator<Item = Recorded> {
        items(&self.entries, self.entries[collection].target).map(Recorded)
    }

    /// Makes the next nodes those members of `mapping` whose keys are `wanted`, and then its end.
    pub fn replay_members(
        &mut self,
        Recorded(mapping): Recorded,
        mut wanted: impl FnMut(Node) -> bool,
    ) -> Result<(), OutOfMemory> {
        let (mapping, first) = (self.entries[mapping].target, self.replay.len());
        let mut items = items(&self.entries, mapping);
        while let (Some(key), Some(value)) = (items.next(), items.next()) {
            if wanted(self.node(Recorded(key))) {
                try_push(&mut self.replay, key..self.entries[value].end)?;
            }
        }
        let end = self.entries[mapping].end;
        try_push(&mut self.replay, end - 1..end)?;
        self.replay[first..].reverse();
        Ok(())
    }

    #[inline]
    fn advance(&mut self) -> Result<(), Fault> {
        self.parser.advance().map_err(|problem| problem.map_or(OutOfMemory.into(), Fault::NotYaml))
    }

    fn replay_first(&mut self, entries: Range<usize>) -> Result<(), OutOfMemory> {
        if entries.is_empty() { Ok(()) } else { try_push(&mut self.replay, entries) }
    }

    /// The next entry to replay. `after` gives the one to go on with.
    fn take_replayed(&mut self, after: impl FnOnce(usize) -> usize) -> usize {
        let next = self.replay.last_mut().expect("a replay is under way");
        let at = next.start;
        next.start = after(at);
        if next.start == next.end {
            self.replay.pop();
        }
        at
    }

    /// Records the node that starts with the parser's event, and returns its position.
    fn record(&mut self) -> Result<usize, Fault> {
        let mut open = Vec::new();
        loop {
            let (mut at, line) = (self.entries.len(), self.parser.event().line);
            match self.record_event().map_err(|cause| Fault::At(line, cause))? {
                Kind::Sequence | Kind::Mapping if open.len() == MAX_NESTING => {
                    return Err(Fault::At(line, Limit::Nesting.into()));
                }
                Kind::Sequence | Kind::Mapping => try_push(&mut open, at)?,
                kind => {
                    if kind == Kind::End {
                        at = open.pop().expect("libyaml ends only what it has started");
                    }
                    self.entries[at].end = self.entries.len();
                    let Some(&parent) = open.last() else { return Ok(at) };
                    let size = self.entries[at].size;
                    self.entries[parent].size += size;
                }
            }
            self.advance()?;
        }
    }

    /// Adds an entry for the parser's event. The kind of an alias is [`Kind::Nothing`].
    fn record_event(&mut self) -> Result<Kind, Cause> {
        let (event, at, start) = (self.parser.event(), self.entries.len(), self.texts.len());
        let (kind, target, size) = if let (Token::Alias, Some(name)) = (event.token, event.anchor) {
            let unknown = "the alias has no anchor above it; quote a value that starts with `*`";
            let target = *self.anchors.get(name).ok_or(Cause::Syntax(unknown))?;
            if self.entries[target].end == 0 {
                return Err(Cause::Syntax("the alias lies within its own anchor"));
            }
            self.aliased += self.entries[target].size;
            (Kind::Nothing, target, self.entries[target].size)
        } else {
            let (kind, text) = resolve(event.token, event.tag)?;
            try_extend(&mut self.texts, text)?;
            if let Some(name) = event.anchor {
                self.anchors.try_reserve(1).map_err(OutOfMemory::from)?;
                self.anchors.insert(try_concat(&[name])?, at);
            }
            self.recorded += usize::from(kind != Kind::End);
            (kind, at, Size { nodes: 1, bytes: text.len() })
        };
        if self.aliased.nodes.max(self.recorded) > MAX_ALIASED_NODES
            || self.aliased.bytes > MAX_ALIASED_BYTES
        {
            return Err(Limit::Aliases.into());
        }
        let (text, span, line) = (start..self.texts.len(), event.span, event.line);
        try_push(&mut self.entries, Entry { kind, text, span, line, target, end: 0, size })?;
        Ok(kind)
    }
}

/// The positions of the nodes in the collection at `start`.
fn items(entries: &[Entry], start: usize) -> impl Iterator<Item = usize> {
    let all = std::iter::successors(Some(start + 1), |&at| Some(entries[at].end));
    all.take_while(|&at| entries[at].kind != Kind::End)
}

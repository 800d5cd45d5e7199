//! YAML as libyaml parses it: one document, with aliases and `<<` merges.
//!
//! | Module | Job |
//! |---|---|
//! | `parser`, `system` | libyaml's events, from a crate or from the system's library |
//! | `schema` | Tags, and the types of scalars |
//! | `nodes` | Anchors and aliases |
//!
//! Nothing here recurses, so the stack that a load needs does not depend on the text.

mod nodes;
mod parser;
mod schema;
#[cfg(yaml = "system")]
mod system;

use super::error::NO_FENCES;
use super::lines::{LineCounter, Lines, leading_blank};
use super::spans::Form;
use super::tree::{self, Id};
use super::{Cause, Content, Document, Error, LargeCause, Limit, MAX_NESTING, decode};
use crate::base::memory::{try_extend, try_push};
use memchr::memchr_iter;
use nodes::{Fault, Node, Nodes, Recorded};
use parser::{Parser, Problem, State};
use schema::Kind;
use std::ops::Range;

/// libyaml compares each of them with all before it.
const MAX_TAG_DIRECTIVES: usize = 1000;

const NO_WIDE_BLANKS: &str = "a no-break space or the like stands where YAML needs a plain space";
const NO_SECOND_MARK: &str = "the text has a second byte order mark";

pub fn read(bytes: &[u8], document: &mut Document) -> Result<(), Error> {
    let (text, mut state) = (decode::utf8(bytes)?, State::new());
    if text.starts_with('\u{feff}') {
        return Err(Cause::Syntax(NO_SECOND_MARK).at(1));
    }
    if let Some(offset) = tag_directives(text.as_bytes()).nth(MAX_TAG_DIRECTIVES) {
        let line = LineCounter::new(text.as_bytes()).at(offset);
        return Err(Cause::Syntax("the text has more than 1000 `%TAG` directives").at(line));
    }
    let mut reader = Reader {
        nodes: Nodes::new(Parser::new(&mut state, &text)?),
        text: text.as_bytes(),
        document,
        open: Vec::new(),
        merges: Vec::new(),
        key: Vec::new(),
    };
    reader.read_documents().map_err(|fault| match fault {
        Fault::At(line, cause) => cause.at(line),
        Fault::NotYaml(problem) => explain(problem, text.as_bytes()),
    })
}

struct Reader<'t, 'd, 'a> {
    nodes: Nodes<'t>,
    text: &'t [u8],
    document: &'d mut Document<'a>,
    /// The collections that have started and not ended.
    open: Vec<Open>,
    /// What the open mappings have yet to merge, the last first.
    merges: Vec<Recorded>,
    /// The latest key.
    key: Vec<u8>,
}

#[derive(Clone, Copy)]
struct Open {
    id: Id,
    kind: Kind,
    /// How many of the `merges` belong to the mappings around it.
    outer_merges: usize,
}

impl Reader<'_, '_, '_> {
    fn read_documents(&mut self) -> Result<(), Fault> {
        let mut is_first = true;
        loop {
            let Node { kind, line, span, .. } = self.nodes.next()?;
            match kind {
                Kind::End => return Ok(()),
                // A `---` with nothing after it is no document worth the name.
                Kind::Nothing | Kind::Null => continue,
                _ if !is_first => {
                    return Err(syntax(line, "a second document; a file may have only one"));
                }
                Kind::Mapping | Kind::Sequence => {}
                _ => return Err(syntax(line, "expected a YAML mapping or sequence")),
            }
            is_first = false;
            self.mark(None, (self.document.root, kind), span.start..span.start, span)?;
            self.enter(self.document.root, kind, line)?;
            while let Some(&open) = self.open.last() {
                match open.kind {
                    Kind::Mapping => self.read_member(open)?,
                    _ => self.read_element(open.id)?,
                }
            }
        }
    }

    fn read_element(&mut self, sequence: Id) -> Result<(), Fault> {
        let Node { kind, text, line, span } = self.nodes.next()?;
        if kind == Kind::End {
            self.mark_end(sequence, span);
            self.open.pop();
            return Ok(());
        }
        let id = self.document.element(sequence, content(kind, text), line);
        let id = id.map_err(|cause| Fault::At(line, cause))?;
        self.mark(Some(sequence), (id, kind), span.start..span.start, span)?;
        self.enter(id, kind, line)
    }

    fn read_member(&mut self, mapping: Open) -> Result<(), Fault> {
        let key = self.nodes.next()?;
        let (line, written) = (key.line, key.span.clone());
        match key.kind {
            Kind::End => {
                self.mark_end(mapping.id, written);
                return self.merge_or_close(mapping);
            }
            Kind::Merge => {
                self.mark(Some(mapping.id), (mapping.id, Kind::Merge), written.clone(), written)?;
                return self.read_merge();
            }
            _ => check_key(&key).map_err(|rule| syntax(line, rule))?,
        }
        self.key.clear();
        try_extend(&mut self.key, key.text)?;

        let Node { kind, text, span, .. } = self.nodes.next()?;
        let is_plain = span.len() == text.len();
        let id = self.document.member(mapping.id, &self.key, content(kind, text), line);
        let id = id.map_err(|cause| Fault::At(line, cause))?;
        if let Some(value) = self.document.tree[id].value.filter(|_| is_plain)
            && let [b' ' | b'\t', rest @ ..] = &self.text[span.end as usize..]
            && let Some(start) = rest.iter().position(|byte| !b" \t".contains(byte))
            && rest[start] == b'#'
        {
            self.document.note_comment(value, &rest[start..]);
        }
        self.mark(Some(mapping.id), (id, kind), written, span)?;
        self.enter(id, kind, line)
    }

    /// Notes where the new node `id` lies, or a `<<` of `parent`, unless an alias is repeating that.
    #[inline]
    fn mark(
        &mut self,
        parent: Option<Id>,
        (id, kind): (Id, Kind),
        key: Range<u32>,
        value: Range<u32>,
    ) -> Result<(), Fault> {
        let spans = self.document.spans.as_mut();
        let Some(spans) = spans.filter(|it| parent.is_none_or(|id| it.is_in(id))) else {
            return Ok(());
        };
        let [key, value] = [key, value].map(|it| &self.text[it.start as usize..it.end as usize]);
        let form = match (kind, value) {
            _ if parent == Some(id) => Form::Merge,
            (_, [b'*', ..]) => Form::Alias,
            (Kind::Sequence | Kind::Mapping, [.., b'[' | b'{']) => Form::Brackets,
            (Kind::Sequence | Kind::Mapping, _) => Form::Block,
            _ => Form::Value,
        };
        // A block scalar takes the line ends behind it.
        Ok(spans.add(self.document.tree, (form, id), key, [value.trim_ascii_end(); 2])?)
    }

    #[inline]
    fn mark_end(&mut self, collection: Id, end: Range<u32>) {
        if let Some(spans) = &mut self.document.spans {
            spans.close(collection, &self.text[..end.end as usize]);
        }
    }

    /// Opens the new node `id`, if it is a collection.
    fn enter(&mut self, id: Id, kind: Kind, line: u32) -> Result<(), Fault> {
        if !matches!(kind, Kind::Sequence | Kind::Mapping) {
            return Ok(());
        } else if self.open.len() == MAX_NESTING {
            return Err(Fault::At(line, Limit::Nesting.into()));
        }
        Ok(try_push(&mut self.open, Open { id, kind, outer_merges: self.merges.len() })?)
    }

    /// At the end of `mapping`, lets it go on with the members that it lacks of the next mapping that
    /// it merges. So its own keys win, and then those of earlier mappings.
    fn merge_or_close(&mut self, mapping: Open) -> Result<(), Fault> {
        if self.merges.len() == mapping.outer_merges {
            self.open.pop();
            return Ok(());
        }
        let merged = self.merges.pop().expect("it has more than the outer ones");
        let Node { kind, line, .. } = self.nodes.node(merged);
        match kind {
            Kind::Mapping => {}
            _ => return Err(syntax(line, "`<<` needs a mapping or a sequence of them")),
        }
        let tree = &mut *self.document.tree;
        tree.index_children(mapping.id).map_err(|cause| Fault::At(line, cause))?;
        let is_wanted =
            |key: Node| key.kind == Kind::Merge || tree.known_child(mapping.id, key.text).is_none();
        Ok(self.nodes.replay_members(merged, is_wanted)?)
    }

    /// Notes what follows a `<<`.
    fn read_merge(&mut self) -> Result<(), Fault> {
        let (merged, first) = (self.nodes.set_aside()?, self.merges.len());
        if self.nodes.node(merged).kind != Kind::Sequence {
            return Ok(try_push(&mut self.merges, merged)?);
        }
        self.nodes.items(merged).try_for_each(|item| try_push(&mut self.merges, item))?;
        self.merges[first..].reverse();
        Ok(())
    }
}

/// The offsets of the lines that start with `%TAG`.
fn tag_directives(text: &[u8]) -> impl Iterator<Item = usize> {
    let starts_line = |at: usize| !matches!(text[..at], [.., b' '..=b'~']);
    memchr_iter(b'%', text).filter(move |&at| text[at..].starts_with(b"%TAG") && starts_line(at))
}

fn content(kind: Kind, text: &[u8]) -> Content<'_> {
    match kind {
        Kind::Null => Content::Null,
        Kind::Sequence => Content::List,
        Kind::Mapping | Kind::Nothing | Kind::End => Content::Table,
        Kind::String | Kind::Merge => Content::Scalar(tree::Kind::String, text),
        Kind::Number => Content::Scalar(tree::Kind::Number, schema::value(kind, text)),
        Kind::Boolean => Content::Scalar(tree::Kind::Boolean, schema::value(kind, text)),
    }
}

fn check_key(key: &Node) -> Result<(), &'static str> {
    // Only a key without quotes is as long as its span.
    let is_plain = key.span.len() == key.text.len();
    match key.kind {
        Kind::Sequence | Kind::Mapping => {
            Err("a mapping or sequence cannot be a key; quote a value that starts with `{{`")
        }
        _ if is_plain && leading_blank(key.text).is_some() => Err(NO_WIDE_BLANKS),
        _ if is_plain && key.text.starts_with("\u{feff}".as_bytes()) => Err(NO_SECOND_MARK),
        _ => Ok(()),
    }
}

fn syntax(line: u32, rule: &'static str) -> Fault {
    Fault::At(line, Cause::Syntax(rule))
}

/// Names what an editor or a web page has left in `text` near the problem, or else quotes libyaml.
fn explain(Problem { words: (problem, offset), context }: Problem, text: &[u8]) -> Error {
    let mut lines = LineCounter::new(text);
    // The end of the text counts to its last line.
    let line = lines.at((offset as usize).min(text.trim_ascii_end().len()));
    let context = context.map(|(words, offset)| (words, lines.at(offset as usize)));
    let mut near = Lines::new(text).take(line as usize).skip(line.saturating_sub(2) as usize);
    let advice = near.find_map(|(number, text)| {
        let has_wide_blank = |text: &[u8]| leading_blank(text).is_some_and(|len| len > 1);
        let after_colons = text.split(|&byte| byte == b':').skip(1);
        let rule = match text.trim_ascii_start() {
            [b'`', b'`', b'`', ..] => NO_FENCES,
            text if after_colons.chain([text]).any(has_wide_blank) => NO_WIDE_BLANKS,
            rest if number == line && text[..text.len() - rest.len()].contains(&b'\t') => {
                "the line is indented with a tab; YAML needs spaces"
            }
            _ => return None,
        };
        Some(Cause::Syntax(rule).at(number))
    });
    let context = context.filter(|&(_, start)| start < line);
    advice.unwrap_or_else(|| Cause::from(LargeCause::Yaml(problem, context)).at(line))
}

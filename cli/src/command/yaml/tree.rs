//! From the events of `saphyr-parser` to a tree, in which an alias shares its anchor's node.

use hyks::internal::text::{Cause, Error, Limit, MAX_NESTING, NO_FENCES};
use saphyr_parser::{Event, Parser, ScalarStyle, ScanError, StrInput, Tag};
use std::borrow::Cow;
use std::collections::HashMap;
use std::rc::Rc;

pub enum Content<'t> {
    /// With the way it is spelt, for when it is a key.
    Null(Cow<'t, str>),
    Scalar(Cow<'t, str>),
    /// The key `<<`.
    Merge,
    Sequence(Vec<Node<'t>>),
    /// Keys and values in turn.
    Mapping(Vec<Node<'t>>),
}

#[derive(Clone)]
pub struct Node<'t> {
    pub content: Rc<Content<'t>>,
    pub line: u32,
    /// The levels of sequences and mappings, with those of aliases.
    height: usize,
    /// The nodes and the bytes of text that it expands to.
    size: Size,
}

#[derive(Clone, Copy, Default)]
struct Size {
    nodes: u64,
    bytes: u64,
}

impl Size {
    fn plus(self, other: Size) -> Size {
        Size { nodes: self.nodes + other.nodes, bytes: self.bytes + other.bytes }
    }
}

/// What all aliases together may expand to.
const MAX_ALIASED: Size = Size { nodes: 1_000_000, bytes: 64 << 20 };
const MUCH_ALIASED: &str = "the aliases expand to more than 1,000,000 nodes or 64 MiB";

/// The only document of `text`, if it has one.
pub fn parse(text: &str) -> Result<Option<Node<'_>>, Error> {
    let events = Parser::new_from_str(text);
    let mut reader = Reader { text, events, anchors: HashMap::new(), aliased: Size::default() };
    let mut document = None;
    loop {
        match reader.next()? {
            (Event::StreamEnd, _) => return Ok(document),
            (Event::StreamStart | Event::DocumentStart(_) | Event::DocumentEnd, _) => {}
            (event, line) => {
                let node = reader.read_node(event, line, 0)?;
                // A `---` with nothing after it is no document worth the name.
                if !matches!(*node.content, Content::Null(_)) && document.replace(node).is_some() {
                    return Err(
                        Cause::Syntax("a second document; a file may have only one").at(line)
                    );
                }
            }
        }
    }
}

struct Reader<'t> {
    text: &'t str,
    events: Parser<'t, StrInput<'t>>,
    anchors: HashMap<usize, Node<'t>>,
    aliased: Size,
}

impl<'t> Reader<'t> {
    fn next(&mut self) -> Result<(Event<'t>, u32), Error> {
        let next = self.events.next_event().transpose().map_err(|it| explain(&it, self.text))?;
        Ok(next.map_or((Event::StreamEnd, 0), |(event, span)| (event, span.start.line() as u32)))
    }

    /// Reads the node that starts with `event`, inside `depth` others.
    fn read_node(&mut self, event: Event<'t>, line: u32, depth: usize) -> Result<Node<'t>, Error> {
        let (anchor, content) = match event {
            Event::Alias(anchor) => return self.expand(anchor, line, depth),
            Event::Scalar(text, style, anchor, tag) => {
                (anchor, scalar(text, style, tag.as_deref()))
            }
            _ if depth >= MAX_NESTING => return Err(Cause::from(Limit::Nesting).at(line)),
            Event::SequenceStart(anchor, _) => (anchor, Content::Sequence(self.read_items(depth)?)),
            Event::MappingStart(anchor, _) => (anchor, Content::Mapping(self.read_items(depth)?)),
            _ => return Err(Cause::Syntax("expected a value").at(line)),
        };
        let (height, size) = match &content {
            Content::Sequence(items) | Content::Mapping(items) => (
                1 + items.iter().map(|item| item.height).max().unwrap_or(0),
                items.iter().fold(Size { nodes: 1, bytes: 0 }, |sum, item| sum.plus(item.size)),
            ),
            Content::Scalar(text) => (0, Size { nodes: 1, bytes: text.len() as u64 }),
            Content::Null(_) | Content::Merge => (0, Size { nodes: 1, bytes: 0 }),
        };
        let node = Node { content: Rc::new(content), line, height, size };
        if anchor != 0 {
            self.anchors.insert(anchor, node.clone());
        }
        Ok(node)
    }

    fn read_items(&mut self, depth: usize) -> Result<Vec<Node<'t>>, Error> {
        let mut items = Vec::new();
        loop {
            match self.next()? {
                (Event::SequenceEnd | Event::MappingEnd, _) => return Ok(items),
                (event, line) => items.push(self.read_node(event, line, depth + 1)?),
            }
        }
    }

    fn expand(&mut self, anchor: usize, line: u32, depth: usize) -> Result<Node<'t>, Error> {
        let Some(node) = self.anchors.get(&anchor) else {
            return Err(Cause::Syntax("the alias lies within its own anchor").at(line));
        };
        self.aliased = self.aliased.plus(node.size);
        if self.aliased.nodes > MAX_ALIASED.nodes || self.aliased.bytes > MAX_ALIASED.bytes {
            Err(Cause::Syntax(MUCH_ALIASED).at(line))
        } else if depth + node.height > MAX_NESTING {
            Err(Cause::from(Limit::Nesting).at(line))
        } else {
            Ok(Node { line, ..node.clone() })
        }
    }
}

/// Resolves a scalar by the core schema of YAML 1.2, as far as text can show it.
fn scalar<'t>(text: Cow<'t, str>, style: ScalarStyle, tag: Option<&Tag>) -> Content<'t> {
    let is_resolved = match tag {
        Some(tag) => tag.is_yaml_core_schema() && ["null", "bool", "merge"].contains(&&*tag.suffix),
        None => style == ScalarStyle::Plain,
    };
    match &*text {
        _ if !is_resolved => Content::Scalar(text),
        "" | "~" | "null" | "Null" | "NULL" => Content::Null(text),
        "True" | "TRUE" => Content::Scalar("true".into()),
        "False" | "FALSE" => Content::Scalar("false".into()),
        "<<" => Content::Merge,
        _ => Content::Scalar(text),
    }
}

/// Names what a web page has left in `text` near the error, or else quotes the parser.
fn explain(error: &ScanError, text: &str) -> Error {
    let line = error.marker().line();
    let mut near = (1..).zip(text.lines()).take(line).skip(line.saturating_sub(2));
    let pasted = near.find_map(|(number, text)| match text {
        _ if text.starts_with("```") => Some((number, NO_FENCES)),
        _ if text.contains(":\u{a0}") || text.trim_ascii_start().starts_with('\u{a0}') => {
            Some((number, "a no-break space stands where YAML needs a plain space"))
        }
        _ => None,
    });
    let (line, words) = pasted.unwrap_or_else(|| {
        // A cause owns no text. A reader stops at its first error, and the command soon after.
        (line as u32, format!("not YAML: {}", error.info().replace(char::is_control, "?")).leak())
    });
    Cause::Syntax(words).at(line)
}

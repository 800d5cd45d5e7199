//! Fields: the settings that a program expects, and their types.

use super::report::{Place, Report, Shown};
use super::{Error, Node, Origin, parse};
use crate::text::leading_blank;
use std::fmt::{self, Display};

/// A setting that every load checks and reads.
pub struct Field {
    /// Its whole name.
    pub name: Vec<u8>,
    /// The text that it has in the lowest layer.
    pub fallback: Option<Vec<u8>>,
    /// Its type.
    pub kind: Kind,
    /// It may be absent.
    pub optional: bool,
    /// No message quotes its value.
    pub secret: bool,
}

/// The type of a field. The numbers have up to 64 bits.
#[derive(PartialEq)]
#[allow(missing_docs)]
pub enum Kind {
    String,
    Bool,
    Int { bits: u32 },
    Uint { bits: u32 },
    Float,
    Double,
    Size { bits: u32 },
    Duration,
    List,
    Node,
    Enum { words: Vec<Vec<u8>> },
}

/// What a load found for a field.
#[derive(Clone, Copy)]
pub enum Value<'a> {
    /// Nothing.
    Absent,
    /// The value of this node, or the empty string if it has none.
    String(&'a Node),
    /// A node.
    Node(&'a Node),
    /// A boolean.
    Bool(bool),
    /// A signed number, or nanoseconds.
    Int(i64),
    /// An unsigned number, bytes, or the position of a word.
    Uint(u64),
    /// A number with a fraction.
    Double(f64),
    /// A list.
    List(List<'a>),
}

/// The elements of a node, or else its value cut at commas.
#[derive(Clone, Copy)]
pub struct List<'a>(pub(crate) &'a Node);

impl<'a> List<'a> {
    /// The items, in order.
    pub fn items(self) -> impl Iterator<Item = &'a [u8]> {
        let elements = self.0.elements().iter();
        elements.map(|element| element.value().unwrap_or_default()).chain(self.pieces())
    }

    /// The items that come from the value. There are none if there are elements.
    pub(crate) fn pieces(self) -> impl Iterator<Item = &'a [u8]> {
        let is_list = |text: &&[u8]| self.0.elements().is_empty() && !text.trim_ascii().is_empty();
        let text = self.0.value().filter(is_list);
        text.into_iter().flat_map(|text| text.split(|&byte| byte == b',')).map(<[u8]>::trim_ascii)
    }
}

impl Field {
    /// The value in the tree below `root`. An error goes to `report`.
    pub(super) fn read<'a>(&self, root: &'a Node, report: &mut Report) -> Value<'a> {
        let (node, name, kind) = (root.find(&self.name), Shown::name(&self.name), &self.kind);
        let first_element = node.and_then(|node| node.elements().first());
        match (kind, node, first_element) {
            (Kind::Node, ..) => return node.map_or(Value::Absent, Value::Node),
            (Kind::List, Some(node), Some(_)) => {
                for table in node.elements().iter().filter(|element| !element.is_set()) {
                    let name = Shown::name(table.path());
                    let message = format_args!("{name}: is not a single value");
                    report.error(Error::Value, place(table), message);
                }
                return Value::List(List(node));
            }
            (_, Some(node), Some(element)) if node.start_of_list().is_some() => {
                report.error(
                    Error::Value,
                    place(element),
                    format_args!("{name}: a list is not {kind}"),
                );
            }
            (_, Some(node), _) if node.is_set() => {
                if let Some(value) = kind.parse(node) {
                    return value;
                }
                let found = Found { value: node.value(), secret: self.secret };
                report.error(Error::Value, place(node), format_args!("{name}: {found} {kind}"));
            }
            _ if self.optional => {}
            _ => {
                let message = format_args!("{name}: is required but not set; expected {kind}");
                report.error(Error::Value, Place::NOWHERE, message);
            }
        }
        Value::Absent
    }

    /// Warns of a table that a later source gives in place of the value. It is no error, since a name
    /// may have both a value and children, and the program may read those by name.
    pub(super) fn warn_of_table(&self, root: &Node, fields: &[Field], report: &mut Report) {
        let Some(node) = root.find(&self.name) else { return };
        let is_stray = |child: &&Node| {
            child.is_newer_than(node) && !fields.iter().any(|field| field.reads_from(child))
        };
        if let Some(child) = node.children()[node.elements().len()..].iter().find(is_stray) {
            let (name, kind) = (Shown::name(&self.name), &self.kind);
            report.warn(place(child), format_args!("{name}: a table is not {kind}"));
        }
    }

    /// Whether this field reads `node` or something below it.
    fn reads_from(&self, node: &Node) -> bool {
        let is_within = |name: &[u8], ancestor: &[u8]| {
            let rest = name.strip_prefix(ancestor);
            rest.is_some_and(|rest| rest.first().is_none_or(|&byte| byte == node.separator()))
        };
        is_within(&self.name, node.path())
            || self.kind == Kind::Node && is_within(node.path(), &self.name)
    }
}

/// Where the first setting at or below `node` comes from.
pub fn place(node: &Node) -> Place<'_> {
    let place = |Origin { source, line, .. }| Place(source.to_bytes(), line);
    node.first_setting().origin(0).map_or(Place::NOWHERE, place)
}

impl Kind {
    /// The value of `node`, which is set.
    fn parse<'a>(&self, node: &'a Node) -> Option<Value<'a>> {
        let text = node.value().unwrap_or_default();
        let unsigned =
            |bits: u32, number: u64| (number <= most(bits)).then_some(Value::Uint(number));
        match *self {
            Kind::String => Some(Value::String(node)),
            Kind::Node => Some(Value::Node(node)),
            Kind::List => Some(Value::List(List(node))),
            Kind::Bool => node.to_bool().ok()?.map(Value::Bool),
            Kind::Int { bits } => {
                let most = most(bits - 1) as i64;
                parse::integer(text).filter(|it| (-most - 1..=most).contains(it)).map(Value::Int)
            }
            Kind::Uint { bits } => unsigned(bits, parse::integer(text)?),
            Kind::Float => parse::float(text).map(Value::Double),
            Kind::Double => parse::double(text).map(Value::Double),
            Kind::Size { bits } => unsigned(bits, parse::size(text)?),
            Kind::Duration => parse::duration(text).map(Value::Int),
            Kind::Enum { ref words } => parse::word(text, words).map(|at| Value::Uint(at as u64)),
        }
    }
}

/// The highest number of so many bits.
fn most(bits: u32) -> u64 {
    u64::MAX >> (u64::BITS - bits)
}

/// What a value of this kind is, as in "is not ...".
impl Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Kind::String | Kind::Node => f.write_str("a string"),
            Kind::List => f.write_str("a list"),
            Kind::Bool => f.write_str("true/false, yes/no, on/off or 1/0"),
            Kind::Int { bits } => {
                write!(f, "a whole number from -{} to {}", most(bits - 1) + 1, most(bits - 1))
            }
            Kind::Uint { bits } => write!(f, "a whole number from 0 to {}", most(bits)),
            Kind::Float => f.write_str("a number that fits a float"),
            Kind::Double => f.write_str("a number such as 1.5 or 2e3"),
            Kind::Size { bits } => write!(f, "a size such as 64K, of up to {} bytes", most(bits)),
            Kind::Duration => {
                f.write_str("a duration such as 250ms or 1h 30min, of up to 292 years")
            }
            Kind::Enum { ref words } => {
                f.write_str("one of")?;
                let mut commas = [""].into_iter().chain(std::iter::repeat(","));
                words
                    .iter()
                    .zip(&mut commas)
                    .try_for_each(|(word, comma)| write!(f, "{comma} {}", Shown::value(word)))
            }
        }
    }
}

/// The words in front of what was expected.
pub struct Found<'a> {
    pub value: Option<&'a [u8]>,
    pub secret: bool,
}

impl Display for Found<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.value {
            None => f.write_str("has no value; expected"),
            Some(_) if self.secret => f.write_str("the value is not"),
            Some(value) => write!(f, "\"{}\" is not", Shown::value(value)),
        }
    }
}

/// A name from a layer, for a message. In `ini` all of `password hunter2` is a name, so what follows
/// a secret field's name and a blank is left out.
pub struct Redacted<'a>(pub &'a [u8], pub &'a [Field]);

impl Display for Redacted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let starts_name =
            |field: &&Field| self.0.strip_prefix(&field.name[..]).and_then(leading_blank).is_some();
        match self.1.iter().filter(|field| field.secret).find(starts_name) {
            Some(field) => write!(f, "{} ...", Shown::name(&field.name)),
            None => Shown::name(self.0).fmt(f),
        }
    }
}

/// The words that point from an unknown name to the nearest field, if one is a few slips away or has
/// that name within a section.
pub struct Hint<'a> {
    pub unknown: &'a [u8],
    pub fields: &'a [Field],
    pub separator: u8,
}

impl Display for Hint<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        const MOST_SLIPS: usize = 3;
        let &Hint { unknown, fields, separator } = self;
        let is_near = |&(distance, name): &(u8, &[u8])| {
            usize::from(distance) <= MOST_SLIPS.min(unknown.len().max(name.len()) / 2)
                || name.strip_suffix(unknown).is_some_and(|start| start.ends_with(&[separator]))
        };
        let all = fields.iter().map(|field| (distance(unknown, &field.name), &field.name[..]));
        let nearest = all.filter(is_near).min_by_key(|&(distance, _)| distance);
        nearest.map_or(Ok(()), |(_, name)| write!(f, "; did you mean {}?", Shown::name(name)))
    }
}

/// Levenshtein's distance between the ends of two names, whatever their case.
fn distance(a: &[u8], b: &[u8]) -> u8 {
    const MOST: usize = 100;
    let [a, b] = [a, b].map(|name| &name[name.len().saturating_sub(MOST)..]);
    let mut row: [u8; MOST + 1] = std::array::from_fn(|j| j as u8);
    for x in a {
        let mut diagonal = row[0];
        row[0] += 1;
        for (j, y) in b.iter().enumerate() {
            let replaced = diagonal + u8::from(!x.eq_ignore_ascii_case(y));
            diagonal = row[j + 1];
            row[j + 1] = replaced.min(row[j] + 1).min(diagonal + 1);
        }
    }
    row[b.len()]
}

//! From a node and a type to a value, or to the reason why not. Fields, getters, C++ and Rust all read
//! through [`Type::read`].

use super::report::{Place, Shown};
use super::{Node, parse};
use crate::text::name;
use crate::text::tree::Kind;
use std::fmt::{self, Display};

/// The type of one value. The numbers have up to 64 bits.
#[derive(PartialEq)]
#[allow(missing_docs)]
pub enum Type {
    Bytes,
    Utf8,
    /// A C string, so it has no NUL.
    String,
    Bool,
    Int {
        bits: u32,
    },
    Uint {
        bits: u32,
    },
    /// Permission bits, which are always octal.
    Mode,
    Float,
    Double,
    Size {
        bits: u32,
    },
    Duration {
        signed: bool,
    },
    Enum {
        words: Vec<Vec<u8>>,
    },
}

/// A value of some [`Type`].
#[derive(Clone, Copy)]
pub enum Value<'a> {
    /// The text of this item.
    Text(Item<'a>),
    /// A boolean.
    Bool(bool),
    /// A signed number, or nanoseconds.
    Int(i64),
    /// An unsigned number, bytes, or the position of a word.
    Uint(u64),
    /// A number with a fraction.
    Double(f64),
}

impl Value<'_> {
    /// Whether both are numbers of one type, and this one is not the greater.
    pub fn is_at_most(self, other: Value) -> bool {
        match (self, other) {
            (Value::Int(a), Value::Int(b)) => a <= b,
            (Value::Uint(a), Value::Uint(b)) => a <= b,
            (Value::Double(a), Value::Double(b)) => a <= b,
            _ => false,
        }
    }
}

/// What one kind of [`Value`] holds.
pub trait Primitive: Sized {
    /// What `value` holds, if it is of that kind.
    fn of(value: Value) -> Option<Self>;
}

macro_rules! primitives {
    ($($kind:ident($type:ty)),*) => {$(
        impl Primitive for $type {
            fn of(value: Value) -> Option<Self> {
                if let Value::$kind(held) = value { Some(held) } else { None }
            }
        }
    )*};
}

primitives!(Bool(bool), Int(i64), Uint(u64), Double(f64));

/// Why something is not of a type.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    /// Its text spells no such value.
    Text,
    /// It is a number with a leading zero, which may or may not be octal.
    LeadingZero,
    /// Its text has a NUL.
    Nul,
    /// It is a secret that a comment may have cut short.
    MayBeCut,
    /// It is a list.
    List,
    /// It is a table.
    Table,
    /// It is an item of a list, and no single value.
    NotSingle,
}

/// What is read: a node, or a piece of its value.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    /// The node that it is, or that it is a piece of.
    pub node: &'a Node,
    piece: Option<&'a [u8]>,
}

impl<'a> From<&'a Node> for Item<'a> {
    fn from(node: &'a Node) -> Self {
        Item { node, piece: None }
    }
}

impl<'a> Item<'a> {
    /// The text. That of a name with no value is empty.
    #[inline]
    pub fn text(self) -> &'a [u8] {
        self.piece.or_else(|| self.node.value()).unwrap_or_default()
    }

    /// Where it was written.
    pub fn place(self) -> Place<'a> {
        self.node.place()
    }
}

/// The items of `node` as a list: its elements, or else the pieces of its value. A node that sets nothing
/// gives `None`.
pub fn items(node: &Node) -> Result<Option<impl Iterator<Item = Item<'_>> + Clone>, Fault> {
    let text = node.value().filter(|_| node.elements().len() == 0 && !node.is_decoded());
    let is_whole = node.kind() == Kind::Line || name::is_element(node.name());
    match (node.kind(), text) {
        (Kind::Table, _) if node.elements().len() > 0 => {}
        (Kind::Table, _) if node.has_members() => return Err(Fault::Table),
        (Kind::Table | Kind::Prefix, _) => return Ok(None),
        _ => {}
    }
    let whole = text
        .filter(|text| is_whole && !(text.is_empty() && node.kind() == Kind::Line))
        .map(|_| Item::from(node));
    let pieces = parse::pieces(text.filter(|_| !is_whole).unwrap_or_default());
    let pieces = pieces.map(move |piece| Item { node, piece: Some(piece) });
    Ok(Some(node.elements().map(Item::from).chain(whole).chain(pieces)))
}

impl Type {
    /// The value of `item`, or `None` if it sets nothing, as a mere prefix does.
    #[inline]
    pub fn read<'a>(&self, item: Item<'a>) -> Result<Option<Value<'a>>, Fault> {
        let is_text = matches!(self, Type::Bytes | Type::Utf8 | Type::String);
        match item.node.kind() {
            Kind::List => Err(Fault::List),
            Kind::Table if item.node.has_members() => Err(Fault::Table),
            Kind::Table | Kind::Prefix => Ok(None),
            Kind::Line if !is_text && item.text().is_empty() => Ok(None),
            Kind::Bare if *self == Type::Bool => Ok(Some(Value::Bool(true))),
            _ if is_text => self.check_text(item.text()).map(|()| Some(Value::Text(item))),
            _ => self.parse(item.text()).map(Some),
        }
    }

    /// The same for one of a list's [`items`], which has to be a value.
    pub fn read_item<'a>(&self, item: Item<'a>) -> Result<Value<'a>, Fault> {
        match self.read(item) {
            Ok(None) | Err(Fault::List | Fault::Table) => Err(Fault::NotSingle),
            Ok(Some(value)) => Ok(value),
            Err(fault) => Err(fault),
        }
    }

    fn check_text(&self, text: &[u8]) -> Result<(), Fault> {
        match self {
            Type::Utf8 if str::from_utf8(text).is_err() => Err(Fault::Text),
            Type::String if text.contains(&0) => Err(Fault::Nul),
            _ => Ok(()),
        }
    }

    /// The value that `text` spells, for a type that is not itself text.
    pub fn parse(&self, text: &[u8]) -> Result<Value<'static>, Fault> {
        let unsigned = |bits, number: u64| (number <= most(bits)).then_some(Value::Uint(number));
        let value = match *self {
            Type::Bytes | Type::Utf8 | Type::String => None,
            Type::Int { .. } | Type::Uint { .. } if parse::may_be_octal(text) => {
                return Err(Fault::LeadingZero);
            }
            Type::Bool => parse::boolean(text).map(Value::Bool),
            Type::Int { bits } => {
                let most = most(bits - 1) as i64;
                parse::integer(text).filter(|it| (-most - 1..=most).contains(it)).map(Value::Int)
            }
            Type::Uint { bits } => parse::integer(text).and_then(|it| unsigned(bits, it)),
            Type::Mode => parse::mode(text).map(Value::Uint),
            Type::Float => parse::float(text).map(Value::Double),
            Type::Double => parse::double(text).map(Value::Double),
            Type::Size { bits } => parse::size(text).and_then(|it| unsigned(bits, it)),
            Type::Duration { signed } => {
                parse::duration(text).filter(|&it| signed || it >= 0).map(Value::Int)
            }
            Type::Enum { ref words } => parse::word(text, words).map(|at| Value::Uint(at as u64)),
        };
        value.ok_or(Fault::Text)
    }
}

/// The highest number of so many bits.
fn most(bits: u32) -> u64 {
    u64::MAX >> (u64::BITS - bits)
}

impl Type {
    /// Writes what a value of this type is, as in "is not ...", if it has to lie in that range.
    pub fn describe(
        &self,
        f: &mut fmt::Formatter,
        min: Option<Shown>,
        max: Option<Shown>,
    ) -> fmt::Result {
        let (noun, limit) = match *self {
            Type::Bytes | Type::String => return f.write_str("a string"),
            Type::Utf8 => return f.write_str("a string in UTF-8"),
            Type::Bool => return f.write_str("true/false, yes/no, on/off or 1/0"),
            Type::Enum { ref words } => {
                let commas = ["one of"].into_iter().chain(std::iter::repeat(","));
                let mut words = commas.zip(words.iter().map(|word| Shown::value(word)));
                return words.try_for_each(|(comma, word)| write!(f, "{comma} {word}"));
            }
            Type::Int { bits } | Type::Uint { bits } => {
                let is_signed = matches!(self, Type::Int { .. });
                let highest = most(bits - u32::from(is_signed));
                let lowest = if is_signed { -i128::from(highest) - 1 } else { 0 };
                let min = min.as_ref().map_or(&lowest as &dyn Display, |it| it);
                let max = max.as_ref().map_or(&highest as &dyn Display, |it| it);
                return write!(f, "a whole number from {min} to {max}");
            }
            Type::Size { bits } if min.is_none() && max.is_none() => {
                return write!(f, "a size such as 64K, of up to {} bytes", most(bits));
            }
            Type::Size { .. } => ("a size", ""),
            Type::Mode => ("a mode", " in octal, such as 640"),
            Type::Float => ("a number", " that fits a float"),
            Type::Double => ("a number", " such as 1.5 or 2e3"),
            Type::Duration { signed: true } => {
                ("a duration", " such as 250ms or 1h 30min, of up to 292 years")
            }
            Type::Duration { .. } => {
                ("a duration", " such as 250ms or 1h 30min, from 0 to 292 years")
            }
        };
        match (min, max) {
            (None, None) => write!(f, "{noun}{limit}"),
            (Some(min), None) => write!(f, "{noun} of at least {min}"),
            (None, Some(max)) => write!(f, "{noun} of at most {max}"),
            (Some(min), Some(max)) => write!(f, "{noun} from {min} to {max}"),
        }
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.describe(f, None, None)
    }
}

/// Which values a message may quote.
#[derive(Clone, Copy, PartialEq)]
pub enum Quoting {
    /// None.
    Never,
    /// Those of one word, since a slip may have joined a secret to the value.
    OneWord,
    /// Those without a line break or a `=`, with which the value may hold another setting.
    OneSetting,
}

impl Quoting {
    /// Whether `text` may be quoted.
    pub fn allows(self, text: &[u8]) -> bool {
        let pieces = || text.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
        match self {
            Quoting::Never => false,
            Quoting::OneWord => !pieces().any(|it| it.is_whitespace() || "=:,;".contains(it)),
            Quoting::OneSetting => !text.iter().any(|byte| b"\n\r=".contains(byte)),
        }
    }
}

/// The message for an item that is not what was `expected`, without its place.
pub struct Refusal<'a> {
    /// What was read.
    pub item: Item<'a>,
    /// What is wrong with it.
    pub fault: Fault,
    /// The words after "is not".
    pub expected: &'a dyn Display,
    /// Whether its text may be shown.
    pub quoting: Quoting,
}

impl Display for Refusal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Refusal { item, fault, expected, quoting } = *self;
        let text = Some(item.text()).filter(|text| {
            quoting.allows(text) && !item.node.may_be_secret() && !item.node.is_expanded()
        });
        write!(f, "{}: ", item.node.public_path())?;
        match (fault, text) {
            (Fault::Text, _) if item.node.kind() == Kind::Bare => {
                write!(f, "has no value; expected {expected}")
            }
            (Fault::Text, Some(text)) => write!(f, "\"{}\" is not {expected}", Shown::value(text)),
            (Fault::Text, None) => write!(f, "the value is not {expected}"),
            (Fault::LeadingZero, Some(text)) => {
                let (sign, digits) = parse::without_leading_zeros(text);
                let [text, sign, digits] = [text, sign, digits].map(Shown::value);
                write!(
                    f,
                    "\"{text}\" may be decimal or octal; write {sign}{digits} or {sign}0o{digits}"
                )
            }
            (Fault::LeadingZero, None) => {
                f.write_str("a leading 0 may or may not mean octal; drop it, or write 0o")
            }
            (Fault::Nul, _) => f.write_str("the value has a NUL, which a C string cannot hold"),
            (Fault::MayBeCut, _) => f.write_str(
                "the comment may be part of the secret; quote the secret, or start the comment's \
                 text with a blank",
            ),
            (Fault::List, _) => write!(f, "a list is not {expected}"),
            (Fault::Table, _) => write!(f, "a table is not {expected}"),
            (Fault::NotSingle, _) => f.write_str("is not a single value"),
        }
    }
}

//! What is being read, and the messages about it.

use super::failure::Failure;
use crate::api::Error;
use crate::base::display;
use crate::base::memory::{OutOfMemory, try_concat, try_push};
use crate::config::{self, Fault, Field, Hint, Item, Node, Place, Quoting, Refusal};
use crate::config::{Schema, Shown, Type, Value, compare_relaxed, items};
use crate::text::tree::Kind;
use std::fmt::Display;
use std::ptr;

/// A node, one item of its value, or its name.
#[derive(Clone, Copy)]
pub struct Spot<'de> {
    pub item: Item<'de>,
    pub role: Role,
}

/// Which of those a [`Spot`] is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Role {
    Node,
    /// An item of the node's own value, or a table that stands for a list of one.
    Item,
    Name,
    /// None of them, but a value that stands in for the node.
    Decoy,
    /// The name of a decoy that is added to the node's members.
    DecoyName,
}

/// It tells the spots of a snapshot apart.
pub type SpotId = (usize, usize, Role);

impl<'de> Spot<'de> {
    pub fn of(node: &'de Node) -> Self {
        Spot { item: node.into(), role: Role::Node }
    }

    pub fn name_of(node: &'de Node) -> Self {
        Spot { item: node.into(), role: Role::Name }
    }

    pub fn node(self) -> &'de Node {
        self.item.node
    }

    pub fn id(self) -> SpotId {
        (self.node().path().as_ptr().addr(), self.text().as_ptr().addr(), self.role)
    }

    pub fn text(self) -> &'de [u8] {
        if self.role == Role::Name { self.node().name() } else { self.item.text() }
    }

    /// Whether it is a table, or the mere start of other names.
    pub fn is_table(self) -> bool {
        self.role != Role::Name && matches!(self.node().kind(), Kind::Table | Kind::Prefix)
    }

    /// Whether `other` is of the same node, or of one below.
    pub fn holds(self, other: Spot) -> bool {
        let (node, rest) = (self.node(), other.node().path().strip_prefix(self.node().path()));
        node.is_root() || rest.is_some_and(|it| it.first().is_none_or(|&it| it == node.separator()))
    }

    /// Whether it is one value.
    pub fn is_value(self) -> bool {
        matches!(Type::Bytes.read(self.item), Ok(Some(_)))
    }

    /// Whether it is a table with nothing in it, which sets nothing.
    pub fn is_blank(self) -> bool {
        self.is_table() && !self.node().has_members()
    }

    /// Its value, which is not text, or `None` if it sets nothing.
    pub fn try_value(self, r#type: &Type) -> Result<Option<Value<'de>>, Fault> {
        match self.role {
            Role::Name => r#type.parse(self.text()).map(Some),
            _ => r#type.read(self.item),
        }
    }

    /// The same, with the message of a getter.
    pub fn value(self, r#type: &Type) -> Result<Value<'de>, Failure> {
        let value = self.try_value(r#type);
        value.map_err(|it| self.refuse(it, r#type, Quoting::OneSetting))?.ok_or(Failure::Absent)
    }

    /// Its text, where one value is `expected`.
    pub fn bytes(self, expected: &dyn Display) -> Result<&'de [u8], Failure> {
        if self.role != Role::Name {
            let value = Type::Bytes.read(self.item);
            value
                .map_err(|it| self.refuse(it, expected, Quoting::Never))?
                .ok_or(Failure::Absent)?;
        }
        Ok(self.text())
    }

    /// The same in UTF-8.
    pub fn str(self, expected: &dyn Display) -> Result<&'de str, Failure> {
        let text = str::from_utf8(self.bytes(expected)?);
        Ok(text.map_err(|_| self.refuse(Fault::Text, &Type::Utf8, Quoting::Never))?)
    }

    /// Its items as a list. A table, and what is an item already, is a list of one.
    pub fn items(self) -> Result<impl Iterator<Item = Spot<'de>>, Failure> {
        let all = match (self.role, items(self.node())) {
            (Role::Node, Ok(all)) => Some(all.ok_or(Failure::Absent)?),
            _ => None,
        };
        let role = if self.role == Role::Node { Role::Item } else { self.role };
        let only = all.is_none().then_some(Spot { role, ..self });
        let spot = move |item: Item<'de>| match ptr::eq(item.node, self.node()) {
            true => Spot { item, role: Role::Item },
            false => Spot::of(item.node),
        };
        Ok(all.into_iter().flatten().map(spot).chain(only))
    }

    /// The one of `words` that its text spells, if need be with another case, `-` or `_`.
    pub fn word(self, words: &[&str]) -> Option<usize> {
        position(words, self.text().trim_ascii(), self.node().separator())
    }

    /// An error in these words, behind its place and name.
    pub fn error(self, words: impl Display) -> Error {
        self.error_at(self.node().path(), words)
    }

    #[cold]
    fn error_at(self, name: &[u8], words: impl Display) -> Error {
        let place = if self.node().is_root() { Place::NOWHERE } else { self.item.place() };
        let (colon, name) = (if name.is_empty() { "" } else { ": " }, Shown::name(name));
        Error::with_message(config::Error::Value, format_args!("{place}{name}{colon}{words}"))
    }

    /// The error for what is not as `expected`.
    #[cold]
    pub fn refuse(self, fault: Fault, expected: &dyn Display, quoting: Quoting) -> Error {
        if self.role == Role::Name {
            return self.error(format_args!("the name is not {expected}"));
        } else if self.node().is_root() {
            return self.error(format_args!("the settings are a table, and not {expected}"));
        }
        let refusal = Refusal { item: self.item, fault, expected, quoting };
        Error::with_message(config::Error::Value, format_args!("{}{refusal}", self.item.place()))
    }

    /// The same for whatever it holds. That may have been meant as a secret, so it is not quoted.
    pub fn mismatch(self, expected: &dyn Display) -> Error {
        let fault = match self.node().kind() {
            Kind::List => Fault::List,
            Kind::Table | Kind::Prefix => Fault::Table,
            _ => Fault::Text,
        };
        self.refuse(fault, expected, Quoting::Never)
    }

    /// The error for a word that is none of `variants`.
    pub fn unknown_variant(self, variants: &[&str]) -> config::Result<Error> {
        Ok(self.refuse(Fault::Text, &one_of(variants)?, Quoting::OneSetting))
    }

    /// The error for a table that lacks `field`.
    pub fn missing(self, field: &str, schema: Option<&Schema>) -> config::Result<Error> {
        let name = try_concat(&[&start_below(self.node())?, field.as_bytes()])?;
        let field = schema.filter(|it| !it.is_hidden(&name)).and_then(|it| it.scope(&name).field());
        let expected =
            display::from_fn(|f| field.map_or(Ok(()), |it| write!(f, "; expected {it}")));
        Ok(self.error_at(&name, format_args!("is required but not set{expected}")))
    }

    /// The error for a name that is none of `fields`.
    pub fn unknown(self, fields: &[&str]) -> config::Result<Error> {
        let (path, name, mut known) = (self.node().path(), self.node().name(), Vec::new());
        for field in fields {
            let name = try_concat(&[field.as_bytes()])?;
            try_push(&mut known, Field { name, ..Field::default() })?;
        }
        let schema = Schema::new(known, 0, self.node().separator())?;
        let mut scoped = schema.scope(name);
        scoped.start = &path[..path.len() - name.len()];
        Ok(self.error(format_args!("unknown setting{}", Hint::Any(scoped))))
    }
}

/// How the whole names below `node` start.
fn start_below(node: &Node) -> Result<Vec<u8>, OutOfMemory> {
    try_concat(&[node.path(), &[node.separator()][usize::from(node.is_root())..]])
}

/// The position of `name` among `words`, or else of the only one that it spells another way.
pub fn position(words: &[&str], name: &[u8], separator: u8) -> Option<usize> {
    words.iter().position(|word| word.as_bytes() == name).or_else(|| {
        let is_alike = |&at: &usize| compare_relaxed(words[at].as_bytes(), name, separator).is_eq();
        let mut alike = (0..words.len()).filter(is_alike);
        alike.next().filter(|_| alike.next().is_none())
    })
}

/// The type whose values are `variants`.
pub fn one_of(variants: &[&str]) -> Result<Type, OutOfMemory> {
    let mut words = Vec::new();
    variants.iter().try_for_each(|it| try_push(&mut words, try_concat(&[it.as_bytes()])?))?;
    Ok(Type::Enum { words })
}

/// A type's own `message`, with `***` for each word that is part of one of `texts`. So it shows nothing of
/// them, whether it has quoted them whole, escaped or in pieces.
pub fn masked<'a>(message: &'a str, texts: impl Iterator<Item = &'a str> + Clone) -> impl Display {
    /// The most words and marks that are shown.
    const MAX_PIECES: usize = 200;
    /// A shorter word is in many a text by chance, so it has to be a word there too.
    const MIN_PART: usize = 4;
    let is_gap = |it: char| !it.is_alphanumeric();
    display::from_fn(move |f| {
        let is_in = |text: &str, word: &str| match word.len() {
            MIN_PART.. => text.contains(word),
            _ => text.split(is_gap).any(|it| it == word),
        };
        let mut rest = message.trim();
        for _ in 0..MAX_PIECES {
            let Some(first) = rest.chars().next() else { break };
            let is_wordless = |it: &&str| it.len() > 1 && it.chars().all(is_gap);
            let marks = texts.clone().find(|it| rest.starts_with(it) && is_wordless(it));
            let len = match (marks, first) {
                (Some(marks), _) => marks.len(),
                // The letter of an escape is no part of the next word.
                (_, '\\') if rest[1..].starts_with(['n', 'r', 't', '0']) => 2,
                _ if is_gap(first) => first.len_utf8(),
                _ => rest.find(is_gap).unwrap_or(rest.len()),
            };
            let piece;
            (piece, rest) = rest.split_at(len);
            match marks.is_some() || texts.clone().any(|text| is_in(text, piece)) {
                true => f.write_str("***")?,
                false => Shown::value(piece.as_bytes()).fmt(f)?,
            }
        }
        f.write_str(if rest.is_empty() { "" } else { "..." })
    })
}

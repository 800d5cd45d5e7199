//! Fields: the settings that a program expects, their types, and the field for a name.

mod hint;

pub use hint::Hint;

use super::report::{Place, Report, Shown};
use super::value::{Fault, Item, Quoting, Refusal, Type, Value, items};
use super::{Error, Node, Result};
use crate::base::memory::{OutOfMemory, try_from_fn, try_with_capacity};
use crate::text::{name, tree::Kind};
use std::cmp::Ordering;
use std::fmt::{self, Display};

/// A setting that every load checks and reads.
pub struct Field {
    /// Its whole name.
    pub name: Vec<u8>,
    /// The text that it has if no layer sets it.
    pub fallback: Option<Vec<u8>>,
    /// What it holds.
    pub shape: Shape,
    /// It may be absent.
    pub optional: bool,
    /// No message quotes its value.
    pub secret: bool,
}

/// What a field holds.
pub enum Shape {
    /// One value.
    Value(Type),
    /// Strings.
    List,
    /// A node, with whatever lies below it.
    Node,
}

/// What a load found for a field.
#[derive(Clone, Copy)]
pub enum Found<'a> {
    /// Nothing.
    Nothing,
    /// A value.
    Value(Value<'a>),
    /// A node whose [`items`] are all strings.
    List(&'a Node),
    /// A node.
    Node(&'a Node),
}

/// The fields of a config.
#[derive(Default)]
pub struct Schema {
    fields: Vec<Field>,
    /// The positions of the fields, in the order of their names.
    by_name: Vec<usize>,
    /// The same in the order of [`relaxed`].
    by_relaxed: Vec<usize>,
    /// The [`letters`] of each field with its position, in order.
    by_letters: Vec<(Vec<u8>, usize)>,
    separator: u8,
    has_secret: bool,
}

/// `name` without what a file may spell otherwise: case, `-` and `_`.
fn relaxed(name: &[u8], separator: u8) -> impl Iterator<Item = u8> + Clone {
    let counts = move |&&byte: &&u8| byte == separator || !matches!(byte, b'-' | b'_');
    name.iter().filter(counts).map(u8::to_ascii_lowercase)
}

/// The same without the separators and the marks of elements, which a variable cannot spell.
pub fn letters(name: &[u8], separator: u8) -> impl Iterator<Item = u8> + Clone {
    relaxed(name, separator).filter(move |&byte| byte != separator && byte != b'#')
}

/// The run of `sorted` that `order` finds equal.
fn run<T>(sorted: &[T], order: impl Fn(&T) -> Ordering) -> &[T] {
    let rest = &sorted[sorted.partition_point(|it| order(it).is_lt())..];
    &rest[..rest.iter().take_while(|it| order(it).is_eq()).count()]
}

impl Schema {
    pub fn new(fields: Vec<Field>, separator: u8) -> Result<Self> {
        let mut by_letters = try_with_capacity(fields.len())?;
        for (position, field) in fields.iter().enumerate() {
            name::check(&field.name, separator).map_err(Error::Limit)?;
            let mut key = try_with_capacity(field.name.len())?;
            key.extend(letters(&field.name, separator));
            by_letters.push((key, position));
        }
        by_letters.sort_unstable();
        let sorted = |order: &dyn Fn(&[u8], &[u8]) -> Ordering| {
            let mut all = try_from_fn(fields.len(), |position| position)?;
            all.sort_unstable_by(|&a, &b| order(&fields[a].name, &fields[b].name).then(a.cmp(&b)));
            Ok::<_, OutOfMemory>(all)
        };
        let by_name = sorted(&|a, b| a.cmp(b))?;
        let by_relaxed = sorted(&|a, b| relaxed(a, separator).cmp(relaxed(b, separator)))?;
        let has_secret = fields.iter().any(|field| field.secret);
        Ok(Schema { fields, by_name, by_relaxed, by_letters, separator, has_secret })
    }

    pub fn fields(&self) -> &[Field] {
        &self.fields
    }

    pub fn has_secret(&self) -> bool {
        self.has_secret
    }

    pub fn is_empty(&self) -> bool {
        self.fields.is_empty()
    }

    /// The fields that have exactly this name.
    pub fn named(&self, name: &[u8]) -> impl Iterator<Item = &Field> + use<'_> {
        run(&self.by_name, |&at| self.fields[at].name[..].cmp(name))
            .iter()
            .map(|&at| &self.fields[at])
    }

    /// The field that `name` sets: one that has it, or else the only name that it spells another way.
    pub fn matching(&self, name: &[u8]) -> Option<&Field> {
        self.named(name).next().or_else(|| {
            let order = |&at: &usize| self.relaxed(at).cmp(relaxed(name, self.separator));
            let mut alike = run(&self.by_relaxed, order).iter().map(|&at| &self.fields[at]);
            alike.next().filter(|first| alike.all(|other| other.name == first.name))
        })
    }

    fn relaxed(&self, position: usize) -> impl Iterator<Item = u8> + Clone {
        relaxed(&self.fields[position].name, self.separator)
    }

    /// The first field that lies below `name`, however that is spelt.
    fn first_below(&self, name: &[u8]) -> Option<&Field> {
        let start = relaxed(name, self.separator).chain([self.separator]);
        let first = self.by_relaxed.partition_point(|&at| self.relaxed(at).lt(start.clone()));
        let at = *self.by_relaxed.get(first)?;
        self.relaxed(at).take(start.clone().count()).eq(start).then(|| &self.fields[at])
    }

    pub fn has_below(&self, name: &[u8]) -> bool {
        self.first_below(name).is_some()
    }

    /// Whether a field called `name` covers all that lies below it.
    pub fn covers_subtree(&self, name: &[u8]) -> bool {
        self.named(name).any(|field| matches!(field.shape, Shape::Node))
    }

    /// The fields whose names have these [`letters`].
    pub fn with_letters(&self, letters: &[u8]) -> impl Iterator<Item = &Field> + use<'_> {
        run(&self.by_letters, |(key, _)| key[..].cmp(letters)).iter().map(|it| &self.fields[it.1])
    }

    /// Whether an empty variable leaves `name` as it is, since no empty text is of its type.
    pub fn ignores_empty(&self, name: &[u8]) -> bool {
        self.named(name)
            .any(|field| !matches!(field.shape, Shape::Value(Type::String) | Shape::List))
    }

    /// What each field gets from the tree below `root`. The errors go to `report`.
    pub(super) fn read<'a>(&self, root: &'a Node, report: &mut Report) -> Result<Vec<Found<'a>>> {
        Ok(try_from_fn(self.fields.len(), |at| self.read_field(&self.fields[at], root, report))?)
    }

    fn read_field<'a>(&self, field: &Field, root: &'a Node, report: &mut Report) -> Found<'a> {
        let quoting = match (field.secret, self.has_secret) {
            (true, _) => Quoting::Never,
            (_, true) => Quoting::OneWord,
            _ => Quoting::OneSetting,
        };
        let mut is_refused = false;
        let mut refuse = |item: Item, fault| {
            let refusal = Refusal { item, fault, expected: &field.shape, quoting };
            report.error(Error::Value, item.place(), format_args!("{refusal}"));
            is_refused = true;
        };
        let node = root
            .find(&field.name)
            .filter(|it| it.kind() != Kind::Table || !self.has_below(&field.name));
        let found = match (&field.shape, node) {
            (Shape::Node, _) => return root.find(&field.name).map_or(Found::Nothing, Found::Node),
            (_, None) => Ok(None),
            (_, Some(node)) if field.secret && node.may_be_cut() => Err(Fault::MayBeCut),
            (Shape::Value(r#type), Some(node)) => {
                r#type.read(node.into()).map(|it| it.map(Found::Value))
            }
            (Shape::List, Some(node)) => items(node).map(|items| {
                for item in items? {
                    match Type::String.read_item(item) {
                        Ok(_) if field.secret && item.node.may_be_cut() => {
                            refuse(item, Fault::MayBeCut)
                        }
                        Ok(_) => {}
                        Err(fault) => refuse(item, fault),
                    }
                }
                Some(Found::List(node))
            }),
        };
        match (found, node) {
            (Ok(Some(found)), _) => return found,
            (Err(fault), Some(node)) => refuse(node.into(), fault),
            _ => {}
        }
        if !is_refused && !field.optional {
            let (name, shape) = (Shown::name(&field.name), &field.shape);
            let message = format_args!("{name}: is required but not set; expected {shape}");
            report.error(Error::Value, Place::NOWHERE, message);
        }
        Found::Nothing
    }
}

/// What a value of this shape is, as in "is not ...".
impl Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Shape::Value(r#type) => r#type.fmt(f),
            Shape::List => f.write_str("a list"),
            Shape::Node => f.write_str("a table"),
        }
    }
}

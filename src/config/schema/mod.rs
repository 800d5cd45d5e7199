//! Fields: the settings that a program expects, and the field for a name.
//!
//! A schema is the fields of one struct, with names that may have many parts. The items of an array or a
//! map have a schema of their own, whose names start at the item. A struct within a struct needs none:
//! its members are fields of the outer one.
//!
//! | Module | Job |
//! |---|---|
//! | `field` | One field |
//! | `hint` | Names that are near a field |
//! | `bind` | Reading a snapshot into the program's structs |

mod bind;
mod field;
mod hint;

pub use bind::{Checks, Fixed, Found, Slot, Target};
pub use field::{Bound, Field, Shape};
pub use hint::Hint;

use super::{Error, Node, Result};
use crate::base::memory::{OutOfMemory, fill, try_concat, try_push, try_with_capacity};
use crate::base::sort::HeapSort;
use crate::text::{name, tree::Kind};
use std::cmp::Ordering;
use std::ops::Range;

/// The section whose names all others inherit.
pub const DEFAULT_SECTION: &[u8] = b"DEFAULT";

/// What follows the name of a field in that of the file which holds its value.
const FILE_SUFFIX: &[u8] = b"_file";

/// The fields of a config, or of the items of an array or map.
#[derive(Default)]
pub struct Schema {
    fields: Vec<Field>,
    /// The size of the program's struct.
    size: usize,
    /// The positions of the fields that have names, in the order of those. Of equal names, the first
    /// reads the most.
    by_name: Vec<usize>,
    /// The same in the order of [`relaxed`].
    by_relaxed: Vec<usize>,
    /// The same in the order of their [`letters`], each behind the place of those in `letters`.
    by_letters: Vec<(Range<usize>, usize)>,
    letters: Vec<u8>,
    /// The position of the field that has no name.
    own: Option<usize>,
    /// Those of the arrays and maps.
    containers: Vec<usize>,
    separator: u8,
    /// These two count the schemas of items too.
    has_secret: bool,
    has_map: bool,
    /// Its [`Shape::Node`] fields, at any depth, stand for Rust types that hide their own fields. Variables
    /// then reach below them.
    pub hides_fields: bool,
}

/// `name` without what a file may spell otherwise: case, `-` and `_`.
pub fn relaxed(name: &[u8], separator: u8) -> impl DoubleEndedIterator<Item = u8> + Clone {
    let counts = move |&&byte: &&u8| byte == separator || !matches!(byte, b'-' | b'_');
    name.iter().filter(counts).map(u8::to_ascii_lowercase)
}

/// The same without the separators and the marks of elements, which a variable cannot spell.
pub fn letters(name: &[u8], separator: u8) -> impl DoubleEndedIterator<Item = u8> + Clone {
    relaxed(name, separator).filter(move |&byte| byte != separator && byte != b'#')
}

/// Both names as [`relaxed`], without the start that they share, which is cheaper to skip than to spell.
fn relaxed_ends<'a>(
    a: &'a [u8],
    b: &'a [u8],
    separator: u8,
) -> [impl Iterator<Item = u8> + Clone; 2] {
    let shared = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    [relaxed(&a[shared..], separator), relaxed(&b[shared..], separator)]
}

/// The order of two names as [`relaxed`].
pub fn compare_relaxed(a: &[u8], b: &[u8], separator: u8) -> Ordering {
    let [a, b] = relaxed_ends(a, b, separator);
    a.cmp(b)
}

/// The run of `sorted` that `order` finds equal.
fn run<T>(sorted: &[T], order: impl Fn(&T) -> Ordering) -> &[T] {
    let rest = &sorted[sorted.partition_point(|it| order(it).is_lt())..];
    &rest[..rest.iter().take_while(|it| order(it).is_eq()).count()]
}

/// A whole name, divided where the innermost schema that it reaches starts.
pub struct Scoped<'s, 'n> {
    pub schema: &'s Schema,
    /// The name of the item with a separator, or nothing at the top level.
    pub start: &'n [u8],
    /// `None` for the item itself.
    pub rest: Option<&'n [u8]>,
}

impl<'s> Scoped<'s, '_> {
    /// The field that the name sets.
    pub fn field(&self) -> Option<&'s Field> {
        self.rest.map_or(self.schema.own(), |rest| self.schema.matching(rest))
    }

    /// The same, but for a former name the field that has had it.
    pub fn current_field(&self) -> Option<&'s Field> {
        self.field().map(|field| self.schema.current(field))
    }
}

impl Schema {
    /// The schema of a struct of `size` bytes.
    pub fn new(mut fields: Vec<Field>, size: usize, separator: u8) -> Result<Self> {
        for position in 0..fields.len() {
            let Field { name, was, from_file, .. } = &fields[position];
            let former = was.as_ref().map(|was| try_concat(&[was])).transpose()?;
            let file = from_file.then(|| try_concat(&[name, FILE_SUFFIX])).transpose()?;
            for (name, shape) in [(former, Shape::Former(position)), (file, Shape::File(position))]
            {
                let Some(name) = name else { continue };
                try_push(&mut fields, Field { name, shape, optional: true, ..Field::default() })?;
            }
        }
        let mut schema = Schema { size, separator, ..Schema::default() };
        for (position, field) in fields.iter().enumerate() {
            schema.enter(position, field)?;
        }
        schema.fields = fields;
        schema.sort()?;
        for &at in &schema.containers {
            let field = &schema.fields[at];
            schema.fields[at].has_only_items =
                !field.is_own && field.was.is_none() && !schema.has_below(&field.name);
        }

        if schema.aliases().any(|it| schema.named(&it.name).count() > 1) {
            return Err(Error::Argument("a former name, or that of a value's file, is taken"));
        }
        Ok(schema)
    }

    fn enter(&mut self, position: usize, field: &Field) -> Result<()> {
        name::check(&field.name, self.separator).map_err(Error::Limit)?;
        self.has_secret |= field.secret;
        self.has_map |= matches!(field.shape, Shape::Map(_));
        if let Some(items) = field.shape.items() {
            self.has_secret |= items.has_secret;
            self.has_map |= items.has_map;
            try_push(&mut self.containers, position)?;
        }
        if field.is_own && !matches!(field.shape, Shape::Name) {
            self.own.get_or_insert(position);
        }
        Ok(())
    }

    /// Lists the fields that have names in the three orders. Those mostly agree, so only the first is work.
    fn sort(&mut self) -> Result<(), OutOfMemory> {
        let Schema { fields, by_name, by_relaxed, by_letters, letters: text, separator, .. } = self;
        let has_name = |&at: &usize| !fields[at].is_own && !matches!(fields[at].shape, Shape::Name);
        let (named, name) = ((0..fields.len()).filter(has_name), |at: usize| &fields[at].name[..]);
        let count = named.clone().count();
        (*by_name, *by_letters) = (try_with_capacity(count)?, try_with_capacity(count)?);
        *text = try_with_capacity(named.clone().map(|at| name(at).len()).sum())?;

        let rank = |at: usize| (!fields[at].shape.is_subtree(), !fields[at].is_setting(), at);
        fill(by_name, named);
        by_name.heap_sort_by(|&a, &b| name(a).cmp(name(b)).then_with(|| rank(a).cmp(&rank(b))));
        *by_relaxed = try_concat(&[by_name])?;
        by_relaxed.heap_sort_by(|&a, &b| {
            compare_relaxed(name(a), name(b), *separator).then_with(|| rank(a).cmp(&rank(b)))
        });
        let spell = |&at: &usize| {
            let start = text.len();
            fill(text, letters(name(at), *separator));
            (start..text.len(), at)
        };
        fill(by_letters, by_relaxed.iter().map(spell));
        by_letters.heap_sort_by_key(|(place, at)| (&text[place.clone()], *at));
        Ok(())
    }

    /// Those that the program gave, in its order, and then their other names.
    pub fn fields(&self) -> &[Field] {
        &self.fields
    }

    pub(super) fn into_fields(self) -> Vec<Field> {
        self.fields
    }

    /// The byte between the parts of a name.
    pub fn separator(&self) -> u8 {
        self.separator
    }

    /// Whether any field, at any depth, is secret.
    pub fn has_secret(&self) -> bool {
        self.has_secret
    }

    /// Whether any is a map, which lets a program read the order of names.
    pub fn has_map(&self) -> bool {
        self.has_map
    }

    /// Whether there are no fields.
    pub fn is_empty(&self) -> bool {
        self.fields.is_empty()
    }

    /// Whether any field has a name.
    pub fn has_names(&self) -> bool {
        !self.by_name.is_empty()
    }

    /// The field that reads the item itself.
    pub fn own(&self) -> Option<&Field> {
        self.own.map(|at| &self.fields[at])
    }

    /// The arrays and maps, each with the schema of its items.
    pub fn containers(&self) -> impl Iterator<Item = (&Field, &Schema)> {
        let fields = self.containers.iter().map(|&at| &self.fields[at]);
        fields.filter_map(|field| Some((field, field.shape.items()?)))
    }

    /// The fields that have exactly this name.
    pub fn named(&self, name: &[u8]) -> impl Iterator<Item = &Field> + use<'_> {
        run(&self.by_name, |&at| self.fields[at].name[..].cmp(name))
            .iter()
            .map(|&at| &self.fields[at])
    }

    /// The field that `name` sets: one that has it, or else the only name that it spells another way.
    pub fn matching(&self, name: &[u8]) -> Option<&Field> {
        let exact = match self.by_name.len() {
            ..=8 => {
                self.by_name.iter().map(|&at| &self.fields[at]).find(|field| field.name == name)
            }
            _ => self.named(name).next(),
        };
        exact.or_else(|| {
            let order = |&at: &usize| compare_relaxed(&self.fields[at].name, name, self.separator);
            let mut alike = run(&self.by_relaxed, order).iter().map(|&at| &self.fields[at]);
            alike.next().filter(|first| alike.all(|other| other.name == first.name))
        })
    }

    /// `field`, or else the one whose former name that is.
    pub fn current<'s>(&'s self, field: &'s Field) -> &'s Field {
        if let Shape::Former(at) = field.shape { &self.fields[at] } else { field }
    }

    /// The field that names the file which holds the value of `field`.
    pub fn file_of(&self, field: &Field) -> Option<&Field> {
        let mut files = self.files().take_while(|_| field.from_file);
        files.find(|(it, _)| std::ptr::eq(*it, field)).map(|(_, file)| file)
    }

    /// The fields that lie below `name`, however that is spelt.
    pub fn below<'s>(&'s self, name: &[u8]) -> impl Iterator<Item = &'s Field> {
        let order = move |&at: &usize| {
            let [mut field, start] = relaxed_ends(&self.fields[at].name, name, self.separator);
            let mut orders = start.chain([self.separator]).map(|it| field.next().cmp(&Some(it)));
            orders.find(|it| it.is_ne()).unwrap_or(Ordering::Equal)
        };
        let rest = &self.by_relaxed[self.by_relaxed.partition_point(|at| order(at).is_lt())..];
        rest.iter().take_while(move |at| order(at).is_eq()).map(|&at| &self.fields[at])
    }

    /// The former names, and those of files.
    pub fn aliases(&self) -> impl Iterator<Item = &Field> {
        self.fields
            .iter()
            .rev()
            .take_while(|it| matches!(it.shape, Shape::File(_) | Shape::Former(_)))
    }

    /// Each field that names a file, after the field whose value that holds.
    pub fn files(&self) -> impl Iterator<Item = (&Field, &Field)> {
        self.aliases().filter_map(|file| {
            if let Shape::File(at) = file.shape { Some((&self.fields[at], file)) } else { None }
        })
    }

    /// Whether there is such a field.
    pub fn has_below(&self, name: &[u8]) -> bool {
        self.below(name).next().is_some()
    }

    /// Whether a field has `name`, or lies below it.
    pub fn reaches(&self, name: &[u8]) -> bool {
        self.matching(name).is_some() || self.has_below(name)
    }

    /// Whether other fields lie below `field`.
    pub fn is_shared(&self, field: &Field) -> bool {
        match field.is_own {
            true => self.has_names(),
            false => !field.has_only_items && self.has_below(&field.name),
        }
    }

    /// Whether the child `name` of the field `map` is one of its items. At the top level any unknown name
    /// is such a child, so there a mere value is one only for items that take it.
    pub fn is_item(&self, map: &Field, name: &[u8], is_table: bool) -> bool {
        let takes_value = map.shape.items().is_some_and(|items| items.own.is_some());
        map.has_only_items
            || !(self.has_names() && self.reaches(name))
                && (!map.is_own || name != DEFAULT_SECTION && (is_table || takes_value))
    }

    /// The items of the field `map`, which reads `node` below `top`.
    pub fn map_items<'n>(
        &self,
        map: &Field,
        top: &Node,
        node: &'n Node,
    ) -> impl Iterator<Item = &'n Node> {
        node.members().filter(move |child| {
            let is_table = !child.is_set() && child.kind() != Kind::List;
            !child.is_copy() && self.is_item(map, top.name_of(child), is_table)
        })
    }

    /// The fields whose names have these [`letters`].
    pub fn with_letters(&self, letters: &[u8]) -> impl Iterator<Item = &Field> + use<'_> {
        run(&self.by_letters, |(place, _)| self.letters[place.clone()].cmp(letters))
            .iter()
            .map(|it| &self.fields[it.1])
    }

    /// Follows a whole name through the arrays and maps.
    pub fn scope<'n>(&self, name: &'n [u8]) -> Scoped<'_, 'n> {
        let (mut schema, mut rest) = (self, Some(name));
        while let Some((field, below)) = rest.and_then(|rest| schema.container_of(rest)) {
            let Some(items) = field.shape.items() else { break };
            // What is left after each part.
            let mut tails = memchr::memchr_iter(self.separator, below).map(|at| &below[at + 1..]);
            let (first, second) = (name::parts(below, self.separator).next(), tails.clone().next());
            rest = match field.shape {
                Shape::Array(_) if first.is_some_and(name::is_element) => second,
                // A single table is the first item.
                Shape::Array(_) => Some(below),
                // A key may have many parts.
                _ => tails
                    .find(|tail| {
                        items.matching(tail).is_some() || items.container_of(tail).is_some()
                    })
                    .or(second.filter(|_| items.has_names())),
            };
            schema = items;
        }
        Scoped { schema, start: &name[..name.len() - rest.map_or(0, <[u8]>::len)], rest }
    }

    /// The array or map in whose items `name` lies, and the rest of the name.
    fn container_of<'n>(&self, name: &'n [u8]) -> Option<(&Field, &'n [u8])> {
        if self.containers.is_empty() || self.matching(name).is_some() {
            return None;
        }
        let named = memchr::memrchr_iter(self.separator, name).find_map(|at| {
            let field = self.current(self.matching(&name[..at])?);
            Some((field, &name[at + 1..]))
        });
        let first = name::parts(name, self.separator).next().unwrap_or_default();
        let own = self.own().filter(|_| !self.reaches(first)).map(|field| (field, name));
        named.or(own).filter(|(field, _)| field.shape.items().is_some())
    }

    /// Whether the whole name `name` is the former name of a field, or lies below one.
    pub fn is_former(&self, name: &[u8]) -> bool {
        let mut fields =
            name::prefixes(name, self.separator).filter_map(|it| self.scope(it).field());
        fields.any(|field| matches!(field.shape, Shape::Former(_)))
    }

    /// Whether an empty variable leaves the whole name `name` as it is, since no empty text is of its type.
    pub fn ignores_empty(&self, name: &[u8]) -> bool {
        let field = self.scope(name).current_field();
        field.is_some_and(|field| !field.shape.is_text() && !field.shape.is_list())
            && !self.is_hidden(name)
    }

    /// Whether the whole name `name` is that of a type which hides its fields, or lies below it.
    pub fn is_hidden(&self, name: &[u8]) -> bool {
        let is_node = |field: &Field| matches!(field.shape, Shape::Node);
        let Some(Scoped { schema, rest, .. }) = self.hides_fields.then(|| self.scope(name)) else {
            return false;
        };
        let prefixes = name::prefixes(rest.unwrap_or_default(), self.separator);
        prefixes.filter_map(|it| schema.matching(it)).chain(schema.own()).any(is_node)
    }

    /// `start`, which is empty or ends in the separator, and then the name of `field`.
    pub fn whole_name(start: &[u8], field: &Field) -> Result<Vec<u8>, OutOfMemory> {
        try_concat(&[
            &start[..start.len() - usize::from(field.is_own && !start.is_empty())],
            &field.name,
        ])
    }
}

//! Reading a snapshot into the program's structs, and listing all that is wrong with it.

use super::{Field, Schema, Shape};
use crate::base::display;
use crate::base::memory::{OutOfMemory, try_concat, try_extend, try_push};
use crate::base::sort::HeapSort;
use crate::config::report::{Place, Report, Shown};
use crate::config::value::{Fault, Item, Quoting, Refusal, Type, Value, items};
use crate::config::{Error, Node, Result, diff};
use crate::text::tree::Kind;
use std::fmt::Display;

/// A member of one of the program's structs.
#[derive(Clone, Copy, Default)]
pub struct Slot {
    /// 0 for the config's struct, or else what [`Target::add_items`] gave.
    pub block: usize,
    /// Where it lies in that.
    pub offset: usize,
    /// Its bytes.
    pub size: usize,
}

/// What a load found for a field.
#[derive(Clone, Copy)]
pub enum Found<'a> {
    /// A value, which is all of its node's.
    Value(Value<'a>),
    /// A node whose [`items`] are all strings.
    List(&'a Node),
    /// A node.
    Node(&'a Node),
    /// The name of this node.
    Name(&'a Node),
}

/// The program's structs. All members start as zero, and an absent setting leaves its member so.
pub trait Target {
    /// Fills in a member.
    fn put(&mut self, slot: Slot, found: Found) -> Result<()>;

    /// Makes a block of `count` structs of `size` bytes the array in `slot`, and returns its number.
    fn add_items(&mut self, slot: Slot, count: usize, size: usize) -> Result<usize>;

    /// Has the program's parser of this number fill in a member. Returns what that expected, if it refuses.
    fn parse(&mut self, slot: Slot, parser: usize, node: &Node) -> Result<Option<&[u8]>>;
}

/// The whole name of each fixed setting, with bytes that differ if its member does. They are sorted.
#[derive(Default)]
pub struct Fixed(Vec<(Vec<u8>, Vec<u8>)>);

impl Fixed {
    /// The names that `earlier` has too, but with other bytes.
    pub fn changed_since(&self, earlier: &Fixed) -> impl Iterator<Item = &[u8]> {
        self.0.iter().filter_map(|(name, bytes)| {
            let before = super::run(&earlier.0, |(other, _)| other.cmp(name));
            (!before.is_empty() && before.iter().all(|(_, other)| other != bytes))
                .then_some(&name[..])
        })
    }
}

/// What stands between a snapshot and its going live.
pub struct Checks<'a> {
    /// The config's fields.
    pub schema: &'a Schema,
    pub(in crate::config) report: &'a mut Report,
    /// Those of the current snapshot.
    pub(in crate::config) fixed_before: &'a Fixed,
    pub(in crate::config) fixed: Fixed,
}

impl Checks<'_> {
    /// Reads the fields below `root` into `target`. All faults go to the load's messages.
    pub fn bind(&mut self, root: &Node, target: &mut dyn Target) -> Result<()> {
        let mut binder = Binder { checks: self, target };
        binder.bind_item(binder.checks.schema, root, Slot::default())?;
        self.fixed.0.heap_sort();
        self.report.status()?;
        for name in self.fixed.changed_since(self.fixed_before) {
            let place = root.find(name).map_or(Place::NOWHERE, Node::place);
            let name = Shown::name(name);
            self.report.error(
                Error::Value,
                place,
                format_args!("{name}: a change needs a restart"),
            );
        }
        self.report.status()
    }

    /// Runs the program's own check, during which the nodes below `root` take [`Node::report`].
    pub fn ask<T>(&mut self, root: &Node, check: impl FnOnce() -> T) -> T {
        root.lend_report(self.report, check)
    }

    /// Adds an error in the program's own words.
    pub fn reject(&mut self, message: &[u8]) {
        let message = Shown::long(message.trim_ascii_end());
        self.report.error(Error::Value, Place::NOWHERE, format_args!("{message}"));
    }
}

struct Binder<'c, 'a> {
    checks: &'c mut Checks<'a>,
    target: &'c mut dyn Target,
}

impl Binder<'_, '_> {
    /// Reads `item` into the struct at `base`. It recurses once for each schema within a schema.
    fn bind_item(&mut self, schema: &Schema, item: &Node, base: Slot) -> Result<()> {
        if schema.own.is_none() && !item.is_root() && !self.require_table(item) {
            return Ok(());
        }
        for field in &schema.fields {
            let slot = Slot { offset: base.offset + field.offset, size: field.size, ..base };
            let Some(node) = self.bind_field(schema, field, item, slot)? else { continue };
            let Some(items) = field.shape.items() else { continue };
            let children = self.children(schema, field, item, node)?;
            let block = self.target.add_items(slot, children.len(), items.size)?;
            for (position, child) in children.into_iter().enumerate() {
                self.bind_item(
                    items,
                    child,
                    Slot { block, offset: position * items.size, size: 0 },
                )?;
            }
        }
        Ok(())
    }

    /// The nodes of the items of an array or map.
    #[inline(never)]
    fn children<'n>(
        &mut self,
        schema: &Schema,
        field: &Field,
        item: &Node,
        node: &'n Node,
    ) -> Result<Vec<&'n Node>> {
        let mut children = Vec::new();
        if matches!(field.shape, Shape::Array(_)) {
            node.elements().try_for_each(|element| try_push(&mut children, element))?;
        } else {
            schema
                .map_items(field, item, node)
                .try_for_each(|child| try_push(&mut children, child))?;
        }
        self.note_fixed(field, item, |bytes| {
            children.iter().try_for_each(|child| try_extend(bytes, child.name_with_nul()))
        })?;
        if children.is_empty() && field.is_own && item.is_root() {
            self.require(field, item);
        }
        Ok(children)
    }

    /// Fills in the member of `field`. For an array or map that is there, this returns its node instead.
    #[inline(never)]
    fn bind_field<'n>(
        &mut self,
        schema: &Schema,
        field: &Field,
        item: &'n Node,
        slot: Slot,
    ) -> Result<Option<&'n Node>> {
        let is_there =
            |len| item.find(&field.name[..len]).is_some_and(|it| it.is_set() || it.has_members());
        let applies = field.within.is_none_or(is_there);
        let node = if field.is_own { Some(item) } else { item.find_member(&field.name) };
        // A table that other fields read is not in the place of this one's value.
        let is_left = |it: &&Node| {
            it.kind() == Kind::Table && !field.shape.is_subtree() && schema.is_shared(field)
        };
        let node = node.filter(|it| applies && !is_left(it));

        let found = match (&field.shape, node) {
            (Shape::Former(_) | Shape::File(_), _) | (Shape::Struct, None) => return Ok(None),
            (Shape::Name, _) => Ok(Some(Found::Name(item))),
            (_, None) => Ok(None),
            (Shape::Node, Some(node)) => Ok(Some(Found::Node(node))),
            (Shape::Struct | Shape::Map(_), Some(node)) => {
                let may_have_value = field.is_own || schema.named(&field.name).count() > 1;
                return Ok((may_have_value || self.require_table(node)).then_some(node));
            }
            (_, Some(node)) if field.secret && node.may_be_cut() => Err(Fault::MayBeCut),
            (Shape::Array(_), Some(node)) => match items(node) {
                Ok(Some(_)) => return Ok(Some(node)),
                _ => Ok(None),
            },
            (Shape::List, Some(node)) => self.check_list(field, node),
            (_, Some(node)) => field.read(node.into()).map(|value| value.map(Found::Value)),
        };
        self.note_fixed(field, item, |bytes| {
            found.ok().flatten().map_or(Ok(()), |it| it.encode(bytes))
        })?;
        match (found, node, &field.shape) {
            (Ok(Some(_)), Some(node), &Shape::Custom(parser)) => {
                if let Some(expected) = self.target.parse(slot, parser, node)? {
                    let expected = &Shown::name(expected);
                    refuse(self.checks, field.secret, node.into(), Fault::Text, expected);
                }
            }
            (Ok(Some(found)), ..) => self.target.put(slot, found)?,
            (Err(fault), Some(node), _) => {
                refuse(self.checks, field.secret, node.into(), fault, field)
            }
            (_, _, Shape::Node) => {}
            _ if applies => self.require(field, item),
            _ => {}
        }
        Ok(None)
    }

    fn check_list<'n>(
        &mut self,
        field: &Field,
        node: &'n Node,
    ) -> Result<Option<Found<'n>>, Fault> {
        let Some(items) = items(node)? else { return Ok(None) };
        for item in items {
            let is_cut = field.secret && item.node.may_be_cut();
            if let Some(fault) =
                Type::String.read_item(item).err().or(is_cut.then_some(Fault::MayBeCut))
            {
                refuse(self.checks, field.secret, item, fault, field);
            }
        }
        Ok(Some(Found::List(node)))
    }

    /// Whether `node` is a table, or nothing at all. Anything else is an error.
    #[inline(never)]
    fn require_table(&mut self, node: &Node) -> bool {
        let fault = match node.kind() {
            Kind::Prefix | Kind::Table => return true,
            Kind::List => Fault::List,
            _ => Fault::Text,
        };
        // It may have been meant for a secret member.
        refuse(self.checks, self.checks.schema.has_secret, node.into(), fault, &"a table");
        false
    }

    /// Notes that `item` lacks `field`.
    fn require(&mut self, field: &Field, item: &Node) {
        if field.optional {
            return;
        }
        let (place, separator) = (item.place(), char::from(self.checks.schema.separator));
        let name =
            display::from_fn(|f| match (Shown::name(item.path()), Shown::name(&field.name)) {
                (_, name) if item.is_root() => name.fmt(f),
                (path, _) if field.is_own => path.fmt(f),
                (path, name) => write!(f, "{path}{separator}{name}"),
            });
        let message = format_args!("{name}: is required but not set; expected {field}");
        self.checks.report.error(
            Error::Value,
            if item.is_root() { Place::NOWHERE } else { place },
            message,
        );
    }

    fn note_fixed(
        &mut self,
        field: &Field,
        item: &Node,
        encode: impl FnOnce(&mut Vec<u8>) -> Result<(), OutOfMemory>,
    ) -> Result<(), OutOfMemory> {
        if !field.fixed || matches!(field.shape, Shape::Name) {
            return Ok(());
        }
        let separator = [self.checks.schema.separator];
        let start = try_concat(&[item.path(), if item.is_root() { &[] } else { &separator }])?;
        let mut bytes = Vec::new();
        encode(&mut bytes)?;
        try_push(&mut self.checks.fixed.0, (Schema::whole_name(&start, field)?, bytes))
    }
}

fn refuse(checks: &mut Checks, is_secret: bool, item: Item, fault: Fault, expected: &dyn Display) {
    let quoting = match (is_secret, checks.schema.has_secret) {
        (true, _) => Quoting::Never,
        (_, true) => Quoting::OneWord,
        _ => Quoting::OneSetting,
    };
    let refusal = Refusal { item, fault, expected, quoting };
    checks.report.error(Error::Value, item.place(), format_args!("{refusal}"));
}

impl Found<'_> {
    /// Appends bytes that are the same for two spellings of one value.
    fn encode(self, bytes: &mut Vec<u8>) -> Result<(), OutOfMemory> {
        let mut append = |text: &[u8]| {
            try_extend(bytes, &text.len().to_ne_bytes()).and_then(|()| try_extend(bytes, text))
        };
        match self {
            Found::Value(Value::Text(item)) => append(item.text()),
            Found::Value(Value::Bool(is_true)) => append(&[is_true.into()]),
            Found::Value(Value::Int(number)) => append(&number.to_ne_bytes()),
            Found::Value(Value::Uint(number)) => append(&number.to_ne_bytes()),
            Found::Value(Value::Double(number)) => append(&number.to_ne_bytes()),
            Found::List(node) => {
                items(node).into_iter().flatten().flatten().try_for_each(|it| append(it.text()))
            }
            Found::Node(node) | Found::Name(node) => {
                let mut outcome = Ok(());
                diff(None, Some(node), &mut |_, setting| {
                    for text in
                        setting.into_iter().flat_map(|it| [it.path(), it.value().unwrap_or(b"\0")])
                    {
                        outcome = outcome.and(append(text));
                    }
                });
                outcome
            }
        }
    }
}

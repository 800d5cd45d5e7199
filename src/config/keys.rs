//! Keys as a layer: an image, text in the `hyks` syntax, or a copy of a KeySet. Each path gets the
//! value that a cascading lookup finds for it.

use super::{Error, Result};
use crate::base::memory::{OutOfMemory, try_concat, try_extend, try_push, try_with_capacity};
use crate::base::sort::HeapSort;
use crate::image::{self, Image, Value};
use crate::model::name::segment::{Segments, unescape};
use crate::model::name::{HashedName, Name, Namespace, Namespaces};
use crate::model::resolve::{self, Answer, Members, Origin, Resolution, Step};
use crate::model::{self, options::Options};
use crate::text::hyks::{INVALID_NAME, Reader};
use crate::text::name::is_element;
use crate::text::tree::Kind;
use crate::text::{self, Cause, Document, Limit, MAX_SIZE, Scalar, Warning};
use std::ops::Range;

/// A Key, or an entry of the metadata of a specification.
struct Stored {
    /// 0 for a Key. Metadata has the number of its Key, counted from 1.
    owner: usize,
    namespace: Namespace,
    path: Range<usize>,
    value: Option<Range<usize>>,
    line: u32,
}

/// Keys, and the root below which they count. Specifications may link to those outside it.
pub struct Keys {
    root: (Namespace, Vec<u8>),
    stored: Vec<Stored>,
    bytes: Vec<u8>,
    /// The number of the latest Key, if that is a specification.
    specification: Option<usize>,
}

impl Keys {
    /// No Keys yet. Their names will be taken without `root`.
    pub fn below(root: Name) -> Result<Self, OutOfMemory> {
        let root = (root.namespace, try_concat(&[root.path])?);
        Ok(Keys { root, stored: Vec::new(), bytes: Vec::new(), specification: None })
    }

    /// Adds a Key, which replaces any of the same name.
    pub fn add(&mut self, name: Name, value: Option<&[u8]>, line: u32) -> Result<(), OutOfMemory> {
        self.store(0, name, value, line)?;
        self.specification = (name.namespace == Namespace::Spec).then_some(self.stored.len());
        Ok(())
    }

    /// Gives the latest Key an entry of metadata. Only that of a specification matters.
    pub fn add_meta(&mut self, name: Name, value: &[u8]) -> Result<(), OutOfMemory> {
        let Some(owner) = self.specification else { return Ok(()) };
        self.store(owner, name, Some(value), self.stored[owner - 1].line)
    }

    fn store(
        &mut self,
        owner: usize,
        Name { namespace, path, .. }: Name,
        value: Option<&[u8]>,
        line: u32,
    ) -> Result<(), OutOfMemory> {
        let mut copy = |bytes: &[u8]| {
            try_extend(&mut self.bytes, bytes)
                .map(|()| self.bytes.len() - bytes.len()..self.bytes.len())
        };
        let (path, value) = (copy(path)?, value.map(copy).transpose()?);
        try_push(&mut self.stored, Stored { owner, namespace, path, value, line })
    }

    /// Adds a Key as a file spells it.
    fn add_spelt<'a>(
        &mut self,
        (name, value, line): (&[u8], Value, u32),
        meta: impl Iterator<Item = (&'a [u8], &'a [u8])>,
    ) -> model::Result<()> {
        let value = (value != Value::Null).then(|| value.bytes());
        self.add(Name::parse_out_of_line(name, &mut Vec::new())?, value, line)?;
        for (name, value) in meta {
            let path = name.strip_prefix(Namespace::Meta.prefix()).unwrap_or(name);
            self.add_meta(Name::parse_path(Namespace::Meta, path, &mut Vec::new())?, value)?;
        }
        if self.bytes.len() > MAX_SIZE { Err(model::Error::TooLarge) } else { Ok(()) }
    }

    pub(super) fn of_image(image: &Image) -> Result<Self> {
        image.check()?;
        let mut keys = Keys::below(Name::ROOT)?;
        for record in image.records() {
            let record = record?;
            let meta = record.meta().iter().flatten().map(|it| (it.name(), it.value().bytes()));
            let added = keys.add_spelt((record.name(), record.value(), 0), meta);
            added.map_err(|error| Error::from(image::Error::from(error)))?;
        }
        Ok(keys)
    }

    pub(super) fn of_text(bytes: &[u8], document: &mut Document) -> Result<Self, text::Error> {
        let mut keys = Keys::below(Name::ROOT)?;
        let mut reader =
            Reader::new(bytes, |line, doubt| document.warn(line, Warning::Hyks(doubt)));
        while let Some(entry) = reader.read()? {
            let line = entry.line();
            let added = keys.add_spelt((entry.name(), entry.value(), line), entry.meta());
            added.map_err(|error| cause(error, Limit::Expansion).at(line))?;
        }
        Ok(keys)
    }

    /// Adds the answer for each path below the root to `document`.
    pub(super) fn cascade(&self, document: &mut Document) -> Result<(), text::Error> {
        let located = |error| cause(error, Limit::Name).at(0);
        let root = Name::from_canonical(self.root.0, &self.root.1).map_err(located)?;
        let sorted = self.sorted().map_err(located)?;
        let (all, mut name) = (Sorted(&sorted), Vec::new());
        let keys = &sorted[..sorted.partition_point(|item| item.owner == 0)];
        for same_path in keys.chunk_by(|a, b| a.path().compare(b.path()).is_eq()) {
            let path = same_path[0].name.in_namespace(root.namespace);
            if !path.is_within(root) {
                continue;
            }
            let located = |error| cause(error, Limit::Links).at(same_path[0].line);
            let Some(answer) = all.resolve(path).map_err(located)? else { continue };
            let mut parts =
                Segments::of(path.path).skip(Segments::of(root.path).count()).peekable();
            if parts.peek().is_none() {
                if let Some(value @ [_, ..]) = answer.value {
                    let set = document.tree.set(document.root, Kind::String, value, answer.line);
                    set.map_err(|cause| cause.at(answer.line))?;
                }
                continue;
            }
            join(parts, document.tree.separator, &mut name)?;
            let is_replaced =
                |it: &&Item| it.number < answer.number && it.name.compare(answer.name).is_eq();
            for &Item { value, line, .. } in same_path.iter().filter(is_replaced).chain([answer]) {
                document.set(line, &name, Scalar::text(value))?;
            }
        }
        Ok(())
    }

    fn sorted(&self) -> model::Result<Vec<Item<'_>>> {
        let mut items = try_with_capacity(self.stored.len())?;
        for (number, &Stored { owner, namespace, ref path, ref value, line }) in
            (1..).zip(&self.stored)
        {
            let name = Name::from_canonical(namespace, &self.bytes[path.clone()])?;
            let value = value.clone().map(|range| &self.bytes[range]);
            items.push(Item { owner, name, number, value, line });
        }
        items.heap_sort_by(|a, b| a.compare(b.owner, b.name).then(a.number.cmp(&b.number)));
        Ok(items)
    }
}

fn cause(error: model::Error, limit: Limit) -> Cause {
    match error {
        model::Error::OutOfMemory => Cause::OutOfMemory,
        model::Error::TooLarge => limit.into(),
        _ => Cause::Syntax(INVALID_NAME),
    }
}

/// Replaces the contents of `name` by the unescaped `segments`, in which `#_10` becomes `#10`.
pub fn join<'a>(
    segments: impl Iterator<Item = &'a [u8]>,
    separator: u8,
    name: &mut Vec<u8>,
) -> Result<(), OutOfMemory> {
    name.clear();
    for segment in segments {
        name.try_reserve(segment.len() + 1)?;
        let padding = segment.iter().skip(1).take_while(|&&byte| byte == b'_').count();
        let start = name.len();
        if segment.starts_with(b"#") && segment.len() == 2 * padding + 2 {
            name.push(b'#');
            name.extend_from_slice(&segment[1 + padding..]);
        }
        if !is_element(&name[start..]) {
            name.truncate(start);
            unescape(segment).for_each(|byte| name.push(byte));
        }
        name.push(separator);
    }
    name.pop();
    Ok(())
}

/// A [`Stored`] that borrows its bytes.
struct Item<'a> {
    owner: usize,
    name: Name<'a>,
    number: usize,
    value: Option<&'a [u8]>,
    line: u32,
}

impl<'a> Item<'a> {
    fn path(&self) -> Name<'a> {
        self.name.in_namespace(Namespace::Cascading)
    }

    /// Orders by owner, path and namespace, so that all Keys of one path lie together.
    fn compare(&self, owner: usize, name: Name) -> std::cmp::Ordering {
        let by_path = || self.path().compare(name.in_namespace(Namespace::Cascading));
        self.owner.cmp(&owner).then_with(by_path).then(self.name.namespace.cmp(&name.namespace))
    }
}

#[derive(Clone, Copy)]
struct Sorted<'a>(&'a [Item<'a>]);

impl<'a> Sorted<'a> {
    /// The latest item that has this owner and name.
    fn find(self, owner: usize, name: Name) -> Option<&'a Item<'a>> {
        let end = self.0.partition_point(|item| item.compare(owner, name).is_le());
        self.0[..end].last().filter(|item| item.compare(owner, name).is_eq())
    }

    /// The Key with the path of `name`, in the first of `namespaces` that has one.
    fn first(self, name: Name, mut namespaces: Namespaces) -> Option<&'a Item<'a>> {
        namespaces.find_map(|namespace| self.find(0, name.in_namespace(namespace)))
    }

    /// What a lookup of `name` gives: a Key, or the default of a specification.
    fn resolve(mut self, name: Name) -> Answer<Self> {
        let spec = match self.cascade(name, Options::NONE)? {
            Step::Found(item) => return Ok(Some(item)),
            Step::Absent => return Ok(None),
            Step::Specified(spec) => spec,
        };
        Ok(match resolve::specified(&mut self, &spec, Origin::Members, Options::NONE)? {
            Resolution::Found(item) => Some(item),
            Resolution::Default => self.find(spec.number, resolve::DEFAULT.name),
            Resolution::Absent => None,
        })
    }
}

impl<'a> Members for Sorted<'a> {
    type Member = &'a Item<'a>;
    type Error = model::Error;

    fn cascade(&self, name: Name, options: Options) -> model::Result<Step<Self::Member>> {
        resolve::cascade(name.namespace, options, |namespaces| {
            Ok(self.first(name, namespaces).map(|item| (item.name.namespace, item)))
        })
    }

    fn find_path(
        &mut self,
        spec: &Self::Member,
        namespaces: Namespaces,
        _: Options,
    ) -> Answer<Self> {
        Ok(self.first(spec.name, namespaces))
    }

    fn name<'b>(&'b self, item: &'b Self::Member) -> Name<'b> {
        item.name
    }

    fn meta<'b>(
        &'b self,
        spec: &'b Self::Member,
        name: HashedName,
    ) -> model::Result<Option<&'b [u8]>> {
        let value = self.find(spec.number, name.name).and_then(|entry| entry.value);
        Ok(value.and_then(|value| value.split(|&byte| byte == 0).next()))
    }
}

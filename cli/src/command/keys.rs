//! The Keys of an image or of text in the `hyks` syntax.

use crate::failure::{Failure, Place, Result, shown};
use crate::input::{Evidence, Input};
use crate::names;
use crate::warnings::{Kind, Warnings};
use hyks::internal::image::{OwnedRecord, Value};
use hyks::internal::text::hyks::{INVALID_NAME, Names, Reader, write_entry};
use hyks::{Entry, Format, Image};
use indicatif::ProgressBar;
use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fmt::Display;
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;

/// Keys in memory, by their canonical names.
pub type Keys = BTreeMap<Vec<u8>, OwnedRecord>;

/// What an input says of one Key. The name is complete, but from text it may not be valid.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    pub name: &'a [u8],
    pub value: Value<'a>,
    pub meta: &'a [(&'a [u8], &'a [u8])],
    pub place: Place<'a>,
}

impl<'a> Item<'a> {
    pub fn of_setting(name: &'a [u8], node: hyks::Node<'a>) -> Self {
        let value = node.value().map_or(Value::Null, |text| Value::Text(text.as_bytes()));
        let place = node.origins().next().map_or(Place::of(node.path()), Place::from);
        Item { name, value, meta: &[], place }
    }

    /// Its canonical name, below `root` unless it has a namespace.
    pub fn name_under(&self, root: &[u8]) -> Result<Vec<u8>> {
        names::under(root, self.name).ok_or_else(|| self.failure(INVALID_NAME))
    }

    /// Adds it to `keys`, and returns whether it has replaced one.
    pub fn add_to(&self, keys: &mut Keys, root: &[u8]) -> Result<bool> {
        let name = self.name_under(root)?;
        let record = OwnedRecord::new(&name, self.value, self.meta);
        Ok(keys.insert(name, record.map_err(|error| self.failure(error))?).is_some())
    }

    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        write_entry(out, self.name, self.value, self.meta)
    }

    pub fn failure(&self, cause: impl Display) -> Failure {
        Failure::at(format_args!("{}: {}", self.place, shown(self.name)), cause)
    }
}

/// Lends `record` to `take`.
pub fn with_item<T>(record: &OwnedRecord, take: impl FnOnce(Item) -> T) -> T {
    let record = record.get();
    let entries = record.meta().iter().flatten();
    let meta = &Vec::from_iter(entries.map(|entry| (entry.name(), entry.value().bytes())));
    take(Item { name: record.name(), value: record.value(), meta, place: Place::of("") })
}

/// All Keys of `input`, with those that have no namespace below `root`.
pub fn read(input: Input, root: &[u8], warnings: &Warnings) -> Result<Keys> {
    let mut keys = Keys::new();
    for_each(input, &ProgressBar::hidden(), warnings, |item| {
        if item.add_to(&mut keys, root)? {
            warn_of_repeat(item.place, &item.name_under(root)?, warnings);
        }
        Ok(())
    })?;
    Ok(keys)
}

pub fn warn_of_repeat(place: Place, name: &[u8], warnings: &Warnings) {
    let name = shown(name);
    warnings.warn(Kind::Repeat, place, format_args!("{name} is repeated; it takes its last value"));
}

/// Hands `take` the Keys of `input` one by one. Text moves `bar` as it is read.
pub fn for_each(
    input: Input,
    bar: &ProgressBar,
    warnings: &Warnings,
    mut take: impl FnMut(Item) -> Result<()>,
) -> Result<()> {
    let (label, evidence) = (input.label.as_os_str(), input.evidence);
    if input.format == Format::Image {
        return for_each_in_image(&input.into_image()?, label, "/".as_ref(), take);
    }
    let place = |line| Place(label, Some(line).filter(|&line| line > 0));
    let mut reader = Reader::new(bar.wrap_read(input.into_stream()), |line, doubt| {
        warnings.warn(Kind::Doubt(doubt), place(line), doubt);
    });
    while let Some(entry) = reader.read().map_err(|it| Failure::at(place(it.line), it.cause))? {
        let (meta, place) = (&Vec::from_iter(entry.meta()), place(entry.line()));
        take(Item { name: entry.name(), value: entry.value(), meta, place })?;
        if evidence == Evidence::Contents && reader.names() == Names::Relative {
            let doubt =
                "the text starts as a dump does, but this name is not complete; pass --format";
            return Err(Failure::at(place, doubt));
        }
    }
    Ok(())
}

/// Verifies `image`, and hands `take` its Keys at or below `root`.
pub fn for_each_in_image(
    image: &Image,
    label: &OsStr,
    root: &OsStr,
    mut take: impl FnMut(Item) -> Result<()>,
) -> Result<()> {
    let place = Place::of(label);
    let failure = |error| Failure::at(place, error);
    // Or `freeze` would give damaged bytes a new, valid checksum.
    image.check().map_err(failure)?;
    let mut meta = Vec::new();
    for entry in image.below(root).map_err(failure)? {
        let entry = entry.map_err(failure)?;
        meta.clear();
        for item in entry.metadata() {
            let item = item.map_err(failure)?;
            meta.push((item.name().as_bytes(), value(item).bytes()));
        }
        take(Item { name: entry.name().as_bytes(), value: value(entry), meta: &meta, place })?;
    }
    Ok(())
}

fn value(entry: Entry<'_>) -> Value<'_> {
    entry.value().map_or(Value::Null, if entry.is_binary() { Value::Binary } else { Value::Text })
}

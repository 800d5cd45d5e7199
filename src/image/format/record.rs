//! A record: a head, the name and the value, each with a NUL after it, and the metadata.

use super::{Metadata, MetadataDraft, bytes_at, refuse_nul, u32_at};
use crate::base::memory::try_with_capacity;
use crate::image::{Error, Result};
use crate::model::key::MAX_VALUE_SIZE;
use crate::model::name::canonical::is_canonical;
use crate::model::name::segment::escapes_are_valid;
use crate::model::name::{Name, Namespace, is_ordinary};

// The first byte of a head.
const NAMESPACE: u8 = 0x07;
const ESCAPED: u8 = 0x08;
const TEXT: u8 = 0x10;
const BINARY: u8 = 0x20;
const LONG: u8 = 0x40;

const SHORT_HEAD: usize = 4;
const LONG_HEAD: usize = 12;

/// The value of a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value<'a> {
    /// None was ever set, as in a line that is only a name.
    Null,
    /// A string, without its terminator.
    Text(&'a [u8]),
    /// The bytes of a Key that has the metadata `binary`.
    Binary(&'a [u8]),
}

impl<'a> Value<'a> {
    /// The bytes, of which `Null` has none.
    #[inline(always)]
    pub fn bytes(self) -> &'a [u8] {
        match self {
            Value::Null => b"",
            Value::Text(bytes) | Value::Binary(bytes) => bytes,
        }
    }
}

/// The first bytes of a record, which give the sizes of its parts.
#[derive(Clone, Copy)]
struct Head {
    flags: u8,
    size: usize,
    name: usize,
    value: usize,
    meta: usize,
}

impl Head {
    #[inline(always)]
    fn read(bytes: &[u8]) -> Option<Head> {
        let word = u32::from_le_bytes(bytes_at(bytes, 0)?) as usize;
        let flags = word as u8;
        Some(if flags & LONG == 0 {
            Head { flags, size: SHORT_HEAD, name: word >> 8 & 0xff, value: word >> 16, meta: 0 }
        } else {
            let (value, meta) = (u32_at(bytes, 4)?, u32_at(bytes, 8)?);
            Head { flags, size: LONG_HEAD, name: word >> 8, value, meta }
        })
    }

    #[inline(always)]
    fn record_size(self) -> Option<usize> {
        (self.size + self.name + 2).checked_add(self.value)?.checked_add(self.meta)
    }
}

/// The size of the record at the start of `bytes`, if its head is there.
#[inline(always)]
pub fn size(bytes: &[u8]) -> Option<usize> {
    Head::read(bytes)?.record_size()
}

/// The name of the record at the start of `bytes`, without a look at the rest.
#[inline(always)]
pub fn name(bytes: &[u8]) -> Option<Name<'_>> {
    let head = Head::read(bytes)?;
    Some(parsed(head.flags, bytes.get(head.size..head.size + head.name)?))
}

#[inline(always)]
fn parsed(flags: u8, text: &[u8]) -> Name<'_> {
    let namespace = Namespace::ALL[usize::from(flags & NAMESPACE)];
    let path = &text[namespace.prefix().len().min(text.len())..];
    Name { path, namespace, plain: flags & ESCAPED == 0 }
}

/// A name with its value and metadata, borrowed from an image. There a NUL follows the bytes of the
/// name and those of the value, whatever damage the image has.
#[derive(Clone, Copy, Debug)]
pub struct Record<'a> {
    flags: u8,
    name: &'a [u8],
    /// With its NUL.
    value: &'a [u8],
    meta: &'a [u8],
}

impl<'a> Record<'a> {
    /// The record at the start of `bytes`, and what follows it. `None` if there is no whole record.
    #[inline(always)]
    pub(in crate::image) fn split(bytes: &'a [u8]) -> Option<(Self, &'a [u8])> {
        let head = Head::read(bytes)?;
        let (name, [0, rest @ ..]) = bytes.get(head.size..)?.split_at_checked(head.name)? else {
            return None;
        };
        let (value @ [.., 0], rest) = rest.split_at_checked(head.value.checked_add(1)?)? else {
            return None;
        };
        let (meta, rest) = rest.split_at_checked(head.meta)?;
        Some((Record { flags: head.flags, name, value, meta }, rest))
    }

    /// The record at `offset`.
    #[inline(always)]
    pub(in crate::image) fn at(bytes: &'a [u8], offset: usize) -> Result<Self> {
        Ok(bytes.get(offset..).and_then(Record::split).ok_or(Error::Damaged)?.0)
    }

    /// The canonical name.
    #[inline(always)]
    pub fn name(&self) -> &'a [u8] {
        self.name
    }

    /// The value.
    #[inline(always)]
    pub fn value(&self) -> Value<'a> {
        let bytes = &self.value[..self.value.len() - 1];
        match self.flags & (TEXT | BINARY) {
            0 => Value::Null,
            TEXT => Value::Text(bytes),
            _ => Value::Binary(bytes),
        }
    }

    /// The bytes of the value, and the NUL after them.
    #[inline(always)]
    pub fn value_with_nul(&self) -> &'a [u8] {
        self.value
    }

    /// The metadata.
    #[inline(always)]
    pub fn meta(&self) -> Metadata<'a> {
        Metadata::new(self.meta)
    }

    /// The name as the head describes it, unchecked. It has no hash, so it serves for order alone.
    #[inline(always)]
    pub(in crate::image) fn parsed_name(&self) -> Name<'a> {
        parsed(self.flags, self.name)
    }

    /// The name, once all that the builder ensures of a single record has been found true.
    pub(in crate::image) fn verified_name(&self) -> Result<Name<'a>> {
        let (namespace, path) = Namespace::split(self.name).ok_or(Error::Damaged)?;
        let is_canonical = is_ordinary(path) || escapes_are_valid(path) && is_canonical(path);
        if !is_canonical || path.contains(&0) {
            return Err(Error::Damaged);
        }
        let name = Name::from_canonical(namespace, path).map_err(|_| Error::Damaged)?;
        let draft = Draft::new(name, self.value(), self.meta.len()).map_err(|_| Error::Damaged)?;
        let is_as_written =
            draft.head.flags == self.flags && draft.head.value + 1 == self.value.len();
        if is_as_written { Ok(name) } else { Err(Error::Damaged) }
    }

    /// The value of this record up to its first NUL, under the name of `other` and with no metadata.
    pub(in crate::image) fn named_as(&self, other: &Self) -> Self {
        let flags = other.flags & (NAMESPACE | ESCAPED) | TEXT;
        let value = self.value.split_inclusive(|&byte| byte == 0).next().unwrap_or(self.value);
        Record { flags, name: other.name, value, meta: b"" }
    }
}

/// A record on its own, as an image would hold it.
#[derive(PartialEq, Eq)]
pub struct OwnedRecord(Vec<u8>);

impl OwnedRecord {
    /// The record that [`Builder::add`](crate::image::Builder::add) makes of the same arguments.
    pub fn new(name: &[u8], value: Value, meta: &[(&[u8], &[u8])]) -> Result<Self> {
        let (mut entries, mut scratch) = (MetadataDraft::default(), Vec::new());
        let value = entries.fill(value, meta)?;
        let name = Name::parse(refuse_nul(name)?, &mut scratch)?;
        let draft = Draft::new(name, value, entries.size())?;
        let mut bytes = try_with_capacity(draft.size())?;
        draft.write(&mut bytes);
        entries.write(&mut bytes);
        Ok(OwnedRecord(bytes))
    }

    /// The record.
    pub fn get(&self) -> Record<'_> {
        Record::at(&self.0, 0).expect("`new` wrote it")
    }

    /// The order of the names.
    pub fn compare(&self, other: &Self) -> core::cmp::Ordering {
        self.get().parsed_name().compare(other.get().parsed_name())
    }
}

/// A record that is about to be written.
pub struct Draft<'a> {
    head: Head,
    name: Name<'a>,
    value: &'a [u8],
}

impl<'a> Draft<'a> {
    /// A record that `meta` bytes of metadata will follow.
    #[inline]
    pub fn new(name: Name<'a>, value: Value<'a>, meta: usize) -> Result<Self> {
        let (kind, bytes, limit) = match value {
            Value::Null => (0, &b""[..], 0),
            // A Key counts the terminator.
            Value::Text(bytes) => (TEXT, bytes, MAX_VALUE_SIZE - 1),
            Value::Binary(bytes) => (BINARY, bytes, MAX_VALUE_SIZE),
        };
        if bytes.len() > limit || meta > MAX_VALUE_SIZE {
            return Err(Error::TooLarge);
        }
        let name_len = name.size() - 1;
        let is_short = name_len <= 0xff && bytes.len() <= 0xffff && meta == 0;
        let (form, size) = if is_short { (0, SHORT_HEAD) } else { (LONG, LONG_HEAD) };
        let flags = name.namespace.index() | if name.plain { 0 } else { ESCAPED } | kind | form;
        let head = Head { flags, size, name: name_len, value: bytes.len(), meta };
        Ok(Draft { head, name, value: bytes })
    }

    /// The size of the record, with its metadata.
    #[inline]
    pub fn size(&self) -> usize {
        self.head.record_size().expect("the limits add up to less than 2^32")
    }

    /// Appends all but the metadata to `out`, which has the capacity.
    #[inline]
    pub fn write(&self, out: &mut Vec<u8>) {
        let Head { flags, size, name, value, meta } = self.head;
        let first = u32::from(flags) | (name as u32) << 8;
        if size == SHORT_HEAD {
            out.extend_from_slice(&(first | (value as u32) << 16).to_le_bytes());
        } else {
            out.extend_from_slice(
                [first, value as u32, meta as u32].map(u32::to_le_bytes).as_flattened(),
            );
        }
        out.extend_from_slice(self.name.namespace.prefix());
        out.extend_from_slice(self.name.path);
        out.push(0);
        out.extend_from_slice(self.value);
        out.push(0);
    }
}

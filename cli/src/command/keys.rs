//! Keys in memory, and their names.

use crate::failure::{Failure, shown};
use hyks::internal::image::{Error, Value};
use hyks::internal::name::{Name, Namespace, Segments, escape, unescape};
use hyks::internal::text::hyks::Cause;
use std::collections::BTreeMap;

/// A name that has one spelling, and the order of a KeySet.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct KeyName {
    pub namespace: Namespace,
    /// Each unescaped part, after a NUL.
    pub parts: Vec<u8>,
}

impl KeyName {
    pub const ROOT: KeyName = KeyName { namespace: Namespace::Cascading, parts: Vec::new() };

    pub fn parse(text: &[u8]) -> Result<Self, Error> {
        if text.contains(&0) {
            return Err(Error::InvalidName);
        }
        let mut scratch = Vec::new();
        let name = Name::parse(text, &mut scratch)?;
        let parts = Segments::of(name.path).flat_map(|it| [0].into_iter().chain(unescape(it)));
        Ok(KeyName { namespace: name.namespace, parts: parts.collect() })
    }

    pub fn of_argument(text: &[u8]) -> Result<Self, Failure> {
        KeyName::parse(text).map_err(|_| Failure::at(shown(text), Cause::InvalidName))
    }

    /// Appends a part of a setting's name, in which `#10` is the array part `#_10`.
    pub fn push(&mut self, part: &[u8], is_element: bool) {
        self.parts.push(0);
        match part {
            [b'#', digits @ ..] if is_element => {
                self.parts.push(b'#');
                self.parts.extend(digits[1..].iter().map(|_| b'_').chain(digits.iter().copied()));
            }
            _ => self.parts.extend_from_slice(part),
        }
    }

    /// This name below `root`, unless it has a namespace.
    pub fn below(self, root: Option<&KeyName>) -> Self {
        match root.filter(|_| self.namespace == Namespace::Cascading) {
            Some(root) => KeyName { parts: [&root.parts[..], &self.parts].concat(), ..*root },
            None => self,
        }
    }

    /// The `parts` of each list that this name lies in an element of.
    pub fn lists(&self) -> impl Iterator<Item = &[u8]> {
        let starts = self
            .parts
            .split(|&byte| byte == 0)
            .scan(0, |next, part| Some((std::mem::replace(next, *next + part.len() + 1), part)));
        starts.filter(|(_, part)| is_array_part(part)).map(|(start, _)| &self.parts[..start - 1])
    }

    /// The name as `keyNew` takes it.
    pub fn text(&self) -> Vec<u8> {
        let mut text = self.namespace.prefix().to_vec();
        for (position, part) in self.parts.split(|&byte| byte == 0).skip(1).enumerate() {
            text.extend((position > 0).then_some(b'/').into_iter().chain(escape(part)));
        }
        text
    }
}

/// As `#0` and `#_10` are.
fn is_array_part(part: &[u8]) -> bool {
    let Some(rest) = part.strip_prefix(b"#") else { return false };
    let (padding, digits) = rest.split_at(rest.len() / 2);
    matches!(digits, [b'0'] | [b'1'..=b'9', ..])
        && digits.len() == padding.len() + 1
        && padding.iter().all(|&byte| byte == b'_')
        && digits.iter().all(u8::is_ascii_digit)
}

/// What a Key has beside its name. Two are equal if an image would hold the same for them.
#[derive(PartialEq)]
pub struct Key {
    bytes: Option<Vec<u8>>,
    is_binary: bool,
    meta: BTreeMap<KeyName, Vec<u8>>,
}

impl Key {
    /// The names in `meta` are complete, or relative to `meta:/`.
    pub fn new(value: Value, meta: &[(&[u8], &[u8])]) -> Result<Self, Error> {
        let mut key = Key {
            bytes: (value != Value::Null).then(|| value.bytes().to_vec()),
            is_binary: matches!(value, Value::Binary(_)),
            meta: BTreeMap::new(),
        };
        let prefix = Namespace::Meta.prefix();
        for &(name, text) in meta {
            let name = [prefix, name.strip_prefix(prefix).unwrap_or(name)].concat();
            key.meta.insert(KeyName::parse(&name)?, text.to_vec());
        }
        // The entry `binary` makes a value binary, and an empty one says nothing else.
        if !key.meta.is_empty() {
            let binary = KeyName::parse(b"meta:/binary")?;
            if let Some(text) = key.meta.get(&binary) {
                (key.is_binary, key.bytes) = (true, Some(value.bytes().to_vec()));
                if text.is_empty() {
                    key.meta.remove(&binary);
                }
            }
        }
        Ok(key)
    }

    pub fn of_setting(value: Option<&[u8]>) -> Self {
        Key { bytes: value.map(<[u8]>::to_vec), is_binary: false, meta: BTreeMap::new() }
    }

    /// Calls `take` with the value and the metadata, as [`Key::new`] takes them.
    pub fn lend<T>(&self, take: impl FnOnce(Value, &[(&[u8], &[u8])]) -> T) -> T {
        let value = match &self.bytes {
            None => Value::Null,
            Some(bytes) if self.is_binary => Value::Binary(bytes),
            Some(bytes) => Value::Text(bytes),
        };
        let meta = Vec::from_iter(self.meta.iter().map(|(name, text)| (name.text(), text)));
        take(value, &Vec::from_iter(meta.iter().map(|(name, text)| (&name[..], &text[..]))))
    }
}

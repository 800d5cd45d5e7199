//! A key as the text gives it.

use crate::image::Value;

/// Which [`Value`] an entry's bytes stand for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Kind {
    #[default]
    Null,
    Text,
    Binary,
}

/// A key with its value and metadata. [`super::Reader`] fills one again and again.
#[derive(Clone, Debug, Default)]
pub struct Entry {
    pub(super) line: u64,
    pub(super) name: Vec<u8>,
    pub(super) kind: Kind,
    pub(super) bytes: Vec<u8>,
    pub(super) meta: Vec<(Vec<u8>, Vec<u8>)>,
}

impl Entry {
    /// The number of the line with its name, from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The name with its section and its leading slash. It may be invalid, or not canonical.
    pub fn name(&self) -> &[u8] {
        &self.name
    }

    /// The value.
    pub fn value(&self) -> Value<'_> {
        match self.kind {
            Kind::Null => Value::Null,
            Kind::Text => Value::Text(&self.bytes),
            Kind::Binary => Value::Binary(&self.bytes),
        }
    }

    /// The names and values of the metadata, in the order of the text.
    pub fn meta(&self) -> impl Iterator<Item = (&[u8], &[u8])> {
        self.meta.iter().map(|(name, value)| (&name[..], &value[..]))
    }
}

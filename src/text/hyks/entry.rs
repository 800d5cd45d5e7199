//! A key as the text gives it.

use crate::base::memory::{try_extend, try_push};
use crate::image::Value;
use crate::model::key::MAX_VALUE_SIZE;
use crate::text::Cause;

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
    pub(super) line: u32,
    pub(super) name: Vec<u8>,
    pub(super) kind: Kind,
    pub(super) bytes: Vec<u8>,
    /// The names and values of the metadata, one after another, and the length of each.
    meta_bytes: Vec<u8>,
    meta_lens: Vec<[u32; 2]>,
}

impl Entry {
    /// The number of the line with its name, from 1.
    pub fn line(&self) -> u32 {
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
        self.meta_lens.iter().scan(&self.meta_bytes[..], |rest, &[name, value]| {
            Some((rest.split_off(..name as usize)?, rest.split_off(..value as usize)?))
        })
    }

    pub(super) fn clear_meta(&mut self) {
        self.meta_bytes.clear();
        self.meta_lens.clear();
    }

    /// The lengths count towards the limit, as an image's do, so that empty entries reach it too.
    pub(super) fn push_meta(&mut self, name: &[u8], value: &[u8]) -> Result<(), Cause> {
        let taken = self.meta_bytes.len() + size_of_val(&self.meta_lens[..]);
        if taken + name.len() + value.len() > MAX_VALUE_SIZE {
            return Err(Cause::Syntax("the key has more than 1 GiB of metadata"));
        }
        try_extend(&mut self.meta_bytes, name)?;
        try_extend(&mut self.meta_bytes, value)?;
        Ok(try_push(&mut self.meta_lens, [name.len() as u32, value.len() as u32])?)
    }
}

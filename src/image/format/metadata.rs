//! The metadata of a record: a table of offsets, and then records of its own in the order of their
//! names. The first offset is also the size of the table.

use super::record::{self, Draft};
use super::{Record, Value, refuse_nul, u32_at};
use crate::base::memory::try_push;
use crate::image::{Error, Result};
use crate::model::key::{MAX_VALUE_SIZE, meta};
use crate::model::name::{Name, Namespace};

const OFFSET_SIZE: usize = 4;

/// The metadata of a record, borrowed from an image.
#[derive(Clone, Copy, Debug)]
pub struct Metadata<'a>(&'a [u8]);

impl<'a> Metadata<'a> {
    /// The metadata that is stored as `bytes`.
    #[inline(always)]
    pub fn new(bytes: &'a [u8]) -> Self {
        Metadata(bytes)
    }

    /// The stored bytes.
    #[inline(always)]
    pub fn bytes(&self) -> &'a [u8] {
        self.0
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        u32_at(self.0, 0).map_or(0, |table| table.min(self.0.len()) / OFFSET_SIZE)
    }

    /// Whether there are no entries.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The entry at `position`.
    pub fn at(&self, position: usize) -> Result<Option<Record<'a>>> {
        (position < self.len()).then(|| self.entry(position)).transpose()
    }

    /// The entry that reaches exactly from its offset to the next, so that none overlap.
    fn entry(&self, position: usize) -> Result<Record<'a>> {
        let offset = |position| {
            if position < self.len() {
                u32_at(self.0, OFFSET_SIZE * position)
            } else {
                Some(self.0.len())
            }
        };
        let bytes = || self.0.get(offset(position)?..offset(position + 1)?);
        match bytes().and_then(Record::split) {
            Some((entry, [])) => Ok(entry),
            _ => Err(Error::Damaged),
        }
    }

    /// The entries, in the order of their names.
    pub fn iter(&self) -> impl Iterator<Item = Result<Record<'a>>> + use<'a> {
        let metadata = *self;
        (0..self.len()).map(move |position| metadata.entry(position))
    }

    /// The entry called `name`.
    pub(in crate::image) fn find(&self, name: Name) -> Result<Option<Record<'a>>> {
        let (mut low, mut high) = (0, self.len());
        while low < high {
            let middle = low.midpoint(high);
            let entry = self.entry(middle)?;
            match entry.parsed_name().compare(name) {
                core::cmp::Ordering::Less => low = middle + 1,
                core::cmp::Ordering::Equal => return Ok(Some(entry)),
                core::cmp::Ordering::Greater => high = middle,
            }
        }
        Ok(None)
    }
}

/// Collects the metadata of one record. Its memory serves for the next.
#[derive(Default)]
pub struct MetadataDraft {
    records: Vec<u8>,
    starts: Vec<usize>,
}

impl MetadataDraft {
    /// Forgets the entries.
    #[inline]
    pub fn clear(&mut self) {
        self.records.clear();
        self.starts.clear();
    }

    /// Holds just `entries`, settled, whose names are complete or relative to `meta:/`. Returns
    /// `value`, made binary if they say so.
    #[inline]
    pub fn fill<'v>(&mut self, value: Value<'v>, entries: &[(&[u8], &[u8])]) -> Result<Value<'v>> {
        let mut scratch = Vec::new();
        self.clear();
        for &(name, text) in entries {
            let path = refuse_nul(name.strip_prefix(Namespace::Meta.prefix()).unwrap_or(name))?;
            self.push(Name::parse_path(Namespace::Meta, path, &mut scratch)?, text)?;
        }
        let is_binary = !entries.is_empty() && self.settle();
        Ok(if is_binary { Value::Binary(value.bytes()) } else { value })
    }

    /// Adds an entry, which replaces any earlier one of its name.
    pub fn push(&mut self, name: Name, text: &[u8]) -> Result<()> {
        let draft = Draft::new(name, Value::Text(text), 0)?;
        if self.records.len() + draft.size() > MAX_VALUE_SIZE {
            return Err(Error::TooLarge);
        }
        self.records.try_reserve(draft.size())?;
        try_push(&mut self.starts, self.records.len())?;
        draft.write(&mut self.records);
        Ok(())
    }

    /// Puts the entries in order, and returns whether one is `binary`. An empty entry of that name
    /// is dropped, since the record's head says as much.
    pub fn settle(&mut self) -> bool {
        let entry = |start: usize| Record::at(&self.records, start).expect("`push` wrote it");
        let compare = |a: usize, b: usize| entry(a).parsed_name().compare(entry(b).parsed_name());
        self.starts.sort_unstable_by(|&a, &b| compare(a, b).then(b.cmp(&a)));
        self.starts.dedup_by(|a, b| compare(*a, *b).is_eq());
        let binary = self
            .starts
            .binary_search_by(|&start| entry(start).parsed_name().compare(meta::BINARY.name));
        if let Some(at) =
            binary.ok().filter(|&at| entry(self.starts[at]).value().bytes().is_empty())
        {
            self.starts.remove(at);
        }
        binary.is_ok()
    }

    fn entries(&self) -> impl Iterator<Item = &[u8]> {
        let rests = self.starts.iter().map(|&start| &self.records[start..]);
        rests.map(|rest| &rest[..record::size(rest).expect("`push` wrote it")])
    }

    /// The bytes that [`MetadataDraft::write`] appends.
    #[inline]
    pub fn size(&self) -> usize {
        self.entries().map(|entry| OFFSET_SIZE + entry.len()).sum()
    }

    /// Appends the settled entries to `out`, which has the capacity.
    #[inline]
    pub fn write(&self, out: &mut Vec<u8>) {
        let mut offset = OFFSET_SIZE * self.starts.len();
        for entry in self.entries() {
            out.extend_from_slice(&(offset as u32).to_le_bytes());
            offset += entry.len();
        }
        self.entries().for_each(|entry| out.extend_from_slice(entry));
    }
}

//! Finding a record by its name: the function, one slot, and the record.

use super::Image;
use crate::base::hash::reduce;
use crate::base::prefetch::prefetch;
use crate::base::scan;
use crate::image::format::{Metadata, Record, hash};
use crate::image::{Error, Result};
use crate::model::name::{Name, Namespace, Namespaces, Scratch, is_ordinary};
use crate::model::resolve::{Answer, Members};

/// What a typical record has besides its path: the head, the namespace and a short value.
const AROUND_PATH: usize = 24;

/// The answer of the route that does not parse the name.
enum Quick<'a> {
    Found(Record<'a>),
    Absent,
    Undecided,
}

impl<'a> Image<'a> {
    /// The record that `ksLookupByName` would find for `name`, which may be in any spelling.
    ///
    /// The `default` of a specification comes as a record with the specification's name.
    #[inline(always)]
    pub fn get(&self, name: &[u8]) -> Result<Option<Record<'a>>> {
        match self.get_as_spelt(name) {
            Quick::Found(record) => Ok(Some(record)),
            Quick::Absent => Ok(None),
            Quick::Undecided => self.get_parsed(name),
        }
    }

    /// Hashes the text as it stands. A record without escapes that has the very same text is the
    /// answer, so only a miss has to check that the text was a canonical name.
    #[inline(always)]
    fn get_as_spelt(&self, text: &[u8]) -> Quick<'a> {
        let Some((namespace, path)) = Namespace::split(text) else { return Quick::Undecided };
        let path_hash = hash::of_text(path, self.header.seed);
        let mut layers = match namespace {
            Namespace::Cascading => self.header.namespaces.and(Namespaces::CASCADE),
            _ => Namespaces::default(),
        };
        loop {
            let layer = layers.next().unwrap_or(namespace);
            if let Some(offset) = self.candidate(hash::in_namespace(path_hash, layer)) {
                // Otherwise the rest of the record would be asked for only once its head is here.
                for ahead in [path.len() / 2, path.len()] {
                    prefetch(
                        self.records
                            .as_ptr()
                            .wrapping_add(offset)
                            .wrapping_add(ahead + AROUND_PATH),
                    );
                }
                let Ok(record) = Record::at(self.records, offset) else { return Quick::Undecided };
                let name = record.parsed_name();
                if !name.plain {
                    return Quick::Undecided;
                }
                if name.namespace == layer && scan::equal(path, name.path) {
                    let is_specified = layer == Namespace::Spec && layer != namespace;
                    return if is_specified { Quick::Undecided } else { Quick::Found(record) };
                }
            }
            if layer == namespace {
                return if is_ordinary(path) { Quick::Absent } else { Quick::Undecided };
            }
        }
    }

    #[inline(never)]
    fn get_parsed(&self, text: &[u8]) -> Result<Option<Record<'a>>> {
        self.resolve(Scratch::new().parse(text)?)
    }

    /// The offset of the only record that may have `hash`.
    #[inline(always)]
    pub(super) fn candidate(&self, hash: u128) -> Option<usize> {
        // Partitions are in the order of their hashes, so the slot lies near this one. Its page is
        // looked up while the function is read, which saves a tenth of a lookup in a large image.
        let nearby = reduce((hash >> 96) as u32, self.header.keys) as usize;
        prefetch(self.slots.as_ptr().wrapping_add(nearby * self.layout.width()));
        let index = self.function.get(hash).filter(|&index| index < self.header.keys)?;
        let slot = self.layout.word(self.slots, index as usize)?;
        self.layout.matches(slot, hash).then(|| self.layout.offset(slot))
    }
}

impl<'a> Members<'a> for Image<'a> {
    type Member = Record<'a>;
    type Error = Error;

    fn exact(&self, name: Name) -> Answer<'a, Self> {
        if !self.header.namespaces.has(name.namespace) {
            return Ok(None);
        }
        let offset = self.candidate(hash::of(name, self.header.seed));
        let record = offset.map(|offset| Record::at(self.records, offset)).transpose()?;
        Ok(record.filter(|record| record.parsed_name().compare(name).is_eq()))
    }

    fn name(record: Record<'a>) -> Name<'a> {
        record.parsed_name()
    }

    fn meta(record: Record<'a>, name: Name) -> Result<Option<&'a [u8]>> {
        let entry = record.meta().find(name)?;
        Ok(entry.and_then(|entry| entry.value().bytes().split(|&byte| byte == 0).next()))
    }

    fn default(spec: Record<'a>) -> Answer<'a, Self> {
        let default = spec.meta().find(const { Name::literal(Namespace::Meta, b"default") })?;
        Ok(default.map(|default| default.named_as(&spec)))
    }
}

impl<'a> Metadata<'a> {
    /// The entry called `name`, which is complete or relative to `meta:/`.
    pub fn get(&self, name: &[u8]) -> Result<Option<Record<'a>>> {
        let path = name.strip_prefix(Namespace::Meta.prefix()).unwrap_or(name);
        self.find(Scratch::new().parse_path(Namespace::Meta, path)?)
    }
}

//! Finding a record by its name: the function, one slot, and the record.

use super::Image;
use crate::base::hash::reduce;
use crate::base::prefetch::prefetch;
use crate::image::format::{Metadata, Record, hash};
use crate::image::refuse_nul;
use crate::image::{Error, Result};
use crate::model::name::{HashedName, Name, Namespace, Namespaces, StackScratch, is_ordinary};
use crate::model::options::Options;
use crate::model::resolve::{self, Answer, Members, Origin, Resolution, Step};

/// What a typical record has besides its path: the head, the namespace and a short value.
const AROUND_PATH: usize = 24;

impl<'a> Image<'a> {
    /// The record that `ksLookupByName` would find for `name`, which may be in any spelling.
    ///
    /// The `default` of a specification comes as a record with the specification's name.
    #[inline(always)]
    pub fn get(&self, text: &[u8]) -> Result<Option<Record<'a>>> {
        // The text is first hashed as it stands. A plain record with that very text proves that this was
        // right, so only a miss or an escape has to check.
        if let Some((namespace, path)) = Namespace::split(text) {
            match self.cascade(Name::plain(namespace, path), Options::NONE) {
                Ok(Step::Found(record)) if record.parsed_name().plain || is_ordinary(path) => {
                    return Ok(Some(record));
                }
                Ok(Step::Specified(spec)) if is_ordinary(path) => return self.through(spec),
                Ok(Step::Absent) if is_ordinary(path) => return Ok(None),
                _ => {}
            }
        }
        self.get_parsed(text)
    }

    /// [`Image::get`] for bytes that may have a NUL, which no name has.
    #[inline(always)]
    pub fn get_bytes(&self, text: &[u8]) -> Result<Option<Record<'a>>> {
        self.get(refuse_nul(text)?)
    }

    #[inline(never)]
    fn get_parsed(&self, text: &[u8]) -> Result<Option<Record<'a>>> {
        match self.cascade(Name::parse(text, &mut StackScratch::new())?, Options::NONE)? {
            Step::Found(record) => Ok(Some(record)),
            Step::Specified(spec) => self.through(spec),
            Step::Absent => Ok(None),
        }
    }

    #[inline(never)]
    fn through(mut self: &Self, spec: Record<'a>) -> Result<Option<Record<'a>>> {
        if let Resolution::Found(record) =
            resolve::specified(&mut self, &spec, Origin::Members, Options::NONE)?
        {
            return Ok(Some(record));
        }
        Ok(spec.meta().find(resolve::DEFAULT.name)?.map(|default| default.named_as(&spec)))
    }

    /// The record with the path of `name`, whose hash is `path_hash`, in the first of `namespaces` that has
    /// one, and which that is.
    #[inline(always)]
    fn find(
        &self,
        name: Name,
        path_hash: u128,
        namespaces: Namespaces,
    ) -> Result<Option<(Namespace, Record<'a>)>> {
        for namespace in namespaces.and(self.header.namespaces) {
            let Some(offset) = self.candidate(hash::in_namespace(path_hash, namespace)) else {
                continue;
            };
            // Otherwise the rest of the record would be asked for only once its head is here.
            for ahead in [name.path.len() / 2, name.path.len()] {
                prefetch(
                    self.records.as_ptr().wrapping_add(offset).wrapping_add(ahead + AROUND_PATH),
                );
            }
            let record = Record::at(self.records, offset)?;
            if record.parsed_name().equals(name.in_namespace(namespace)) {
                return Ok(Some((namespace, record)));
            }
        }
        Ok(None)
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

impl<'a> Members for &Image<'a> {
    type Member = Record<'a>;
    type Error = Error;

    #[inline(always)]
    fn cascade(&self, name: Name, options: Options) -> Result<Step<Record<'a>>> {
        let path_hash = hash::of_path(name, self.header.seed);
        resolve::cascade(
            name.namespace,
            options,
            #[inline(always)]
            |namespaces| self.find(name, path_hash, namespaces),
        )
    }

    fn find_path(&mut self, spec: &Record, namespaces: Namespaces, _: Options) -> Answer<Self> {
        let name = spec.parsed_name();
        let found = self.find(name, hash::of_path(name, self.header.seed), namespaces)?;
        Ok(found.map(|(_, record)| record))
    }

    fn name<'b>(&'b self, record: &'b Record<'a>) -> Name<'b> {
        record.parsed_name()
    }

    fn meta<'b>(&'b self, record: &'b Record<'a>, name: HashedName) -> Result<Option<&'b [u8]>> {
        let entry = record.meta().find(name.name)?;
        Ok(entry.and_then(|entry| entry.value().bytes().split(|&byte| byte == 0).next()))
    }
}

impl<'a> Metadata<'a> {
    /// The entry called `name`, which is complete or relative to `meta:/`.
    pub fn get(&self, name: &[u8]) -> Result<Option<Record<'a>>> {
        let path = name.strip_prefix(Namespace::Meta.prefix()).unwrap_or(name);
        self.find(Name::parse_path(Namespace::Meta, path, &mut StackScratch::new())?)
    }
}

//! Verifying a whole image.

use super::Image;
use crate::image::format::{ORDER_STRIDE, Record, Value, hash};
use crate::image::{Error, Result};
use crate::model::name::{Name, Namespaces};

fn require(condition: bool) -> Result<()> {
    if condition { Ok(()) } else { Err(Error::Damaged) }
}

/// The name of `record`, which must follow `previous` and becomes it.
fn next_name<'a>(record: &Record<'a>, previous: &mut Option<Name<'a>>) -> Result<Name<'a>> {
    let name = record.verified_name()?;
    require(previous.replace(name).is_none_or(|previous| previous.compare(name).is_lt()))?;
    Ok(name)
}

impl Image<'_> {
    /// Finds damage, about as fast as memory is read.
    pub fn verify_checksums(&self) -> Result<()> {
        let mut rest = self.body;
        self.header.sections.iter().try_for_each(|section| {
            let bytes = rest.split_off(..section.size as usize);
            require(bytes.map(hash::checksum) == Some(section.checksum))
        })
    }

    /// Verifies the checksums, and then that every record is well formed, in order and found by its
    /// name, which finds a faulty writer. Linear, and allocates nothing.
    pub fn check(&self) -> Result<()> {
        self.verify_checksums()?;
        let (mut rest, mut previous, mut namespaces) = (self.records, None, Namespaces::default());
        for position in 0..self.header.keys as usize {
            let offset = self.records.len() - rest.len();
            let record;
            (record, rest) = Record::split(rest).ok_or(Error::Damaged)?;
            let name = next_name(&record, &mut previous)?;
            namespaces = namespaces.with(name.namespace);
            require(self.candidate(hash::of(name, self.header.seed)) == Some(offset))?;
            if position % ORDER_STRIDE as usize == 0 {
                let word = self.layout.word(self.order, position / ORDER_STRIDE as usize);
                require(word.map(|word| self.layout.offset(word)) == Some(offset))?;
            }
            check_metadata(&record)?;
        }
        require(rest.is_empty() && namespaces == self.header.namespaces)
    }
}

fn check_metadata(record: &Record) -> Result<()> {
    require(record.meta().is_empty() == record.meta().bytes().is_empty())?;
    let mut previous = None;
    record.meta().iter().try_for_each(|entry| {
        let entry = entry?;
        next_name(&entry, &mut previous)?;
        require(matches!(entry.value(), Value::Text(_)) && entry.meta().bytes().is_empty())
    })
}

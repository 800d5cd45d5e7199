//! The first step: the records, in order and one of each name.

use super::by_name::{ByName, name};
use super::progress::Progress;
use super::sort::Sorter;
use super::stream::Writer;
use crate::image::format::{HEADER_SIZE, Record, Section};
use crate::image::system::Destination;
use crate::image::{Error, Result};
use crate::model::name::{Name, Namespaces};

/// What has been written.
pub struct Written {
    pub section: Section,
    pub keys: u32,
    pub namespaces: Namespaces,
    /// The size of the largest record.
    pub largest: usize,
}

pub fn write(
    destination: &Destination,
    sorter: Sorter<ByName>,
    buffer: usize,
    progress: &mut Progress,
) -> Result<Written> {
    let mut writer = Writer::section(&destination.file, HEADER_SIZE as u64, buffer)?;
    let (mut keys, mut namespaces, mut largest) = (0u32, Namespaces::default(), 0);
    // The name that was written last, with its path apart, and whether it has come again.
    let (mut last, mut last_path, mut reported) = (None, Vec::new(), false);
    sorter.finish(&destination.directory, |record| {
        progress.step();
        let name = name(record);
        if last.is_some_and(|last| name.compare(Name { path: &last_path, ..last }).is_eq()) {
            if !core::mem::replace(&mut reported, true) {
                progress.observer.repeated(Record::at(record, 0)?.name());
            }
            return Ok(());
        }
        last_path.clear();
        last_path.try_reserve_exact(name.path.len())?;
        last_path.extend_from_slice(name.path);
        (last, reported) =
            (Some(Name { namespace: name.namespace, plain: name.plain, ..Name::ROOT }), false);
        keys = keys.checked_add(1).ok_or(Error::TooLarge)?;
        (namespaces, largest) = (namespaces.with(name.namespace), largest.max(record.len()));
        writer.write(record)
    })?;
    Ok(Written { section: writer.finish()?, keys, namespaces, largest })
}

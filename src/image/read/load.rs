//! Making Keys of records.

use super::Image;
use crate::image::Result;
use crate::image::format::{Record, Value};
use crate::model::key::{Builder, OwnedKey};
use crate::model::keyset::{KeySet, Storage};

impl Image<'_> {
    /// Keys for the records that [`Image::below`] gives. They borrow nothing from the image.
    pub(crate) fn load(&self, root: &[u8]) -> Result<Storage> {
        let mut set = KeySet::new(0)?;
        for record in self.below(root)? {
            set.get_mut().append_key(key_of(&record?)?)?;
        }
        Ok(set.get_mut().storage())
    }
}

fn key_of(record: &Record) -> Result<OwnedKey> {
    let mut key = Builder::default();
    match record.value() {
        Value::Null => {}
        Value::Text(_) => key.string(record.value_with_nul())?,
        Value::Binary(bytes) => key.binary(bytes)?,
    }
    for entry in record.meta().iter() {
        let entry = entry?;
        key.meta(entry.verified_name()?.hashed(), entry.value_with_nul())?;
    }
    Ok(key.finish(record.verified_name()?.hashed())?)
}

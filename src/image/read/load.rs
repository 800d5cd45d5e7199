//! Making Keys of records.

use super::Image;
use crate::base::memory::try_box;
use crate::image::Result;
use crate::image::format::{Record, Value};
use crate::model::key::{Held, Kind, Meta};
use crate::model::keyset::{Cursor, KeySet};

impl Image<'_> {
    /// A rewound set of the records that [`Image::below`] gives. It borrows nothing from the image.
    pub fn load(&self, root: &[u8]) -> Result<Box<KeySet>> {
        let mut set = try_box(KeySet::new(0))?;
        for record in self.below(root)? {
            set.append_key(&*key_of(&record?)?)?;
        }
        set.move_cursor(Cursor::REWOUND);
        Ok(set)
    }
}

fn key_of(record: &Record) -> Result<Held> {
    let value = match record.value() {
        Value::Null => None,
        Value::Text([]) => Some((&b""[..], Kind::Text)),
        Value::Text(_) => Some((record.value_with_nul(), Kind::Text)),
        Value::Binary(bytes) => Some((bytes, Kind::Binary)),
    };
    let mut key = Held::new(record.verified_name()?, value)?;
    if let Value::Binary(_) = record.value() {
        key.meta_mut().put(&*Meta::entry(Meta::BINARY, b"\0")?)?;
    }
    for entry in record.meta().iter() {
        let entry = entry?;
        key.meta_mut().put(&*Meta::entry(entry.verified_name()?, entry.value_with_nul())?)?;
    }
    Ok(key)
}

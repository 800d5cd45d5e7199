//! Copying between Keys. Copies share large and binary values, and their meta Keys.

use super::{Held, Key, Kind, Locks, Meta, NewValue, OwnedName};
use crate::model::{Error, Result};

/// What [`Key::copy_from`] copies.
#[derive(Clone, Copy)]
pub struct Aspects {
    /// The name.
    pub name: bool,
    /// The bytes of a string, even past a value lock.
    pub string: bool,
    /// The bytes of any value.
    pub value: bool,
    /// The metadata.
    pub meta: bool,
}

impl Aspects {
    fn locks(self) -> Locks {
        let lock = |wanted, lock| if wanted { lock } else { Locks::NONE };
        lock(self.name, Locks::NAME)
            .or(lock(self.value, Locks::VALUE))
            .or(lock(self.meta, Locks::META))
    }
}

impl Key {
    /// A new Key with this one's name, value and metadata, and no locks.
    pub fn duplicate(&self) -> Result<Held> {
        let shared = self.share_value();
        let mut copy =
            Held::new(self.name(), shared.is_none().then(|| (self.value(), Kind::Text)))?;
        if let Some(value) = shared {
            copy.set_value(value);
        }
        *copy.meta_mut() = Meta::copy_of(self.meta().set())?;
        Ok(copy)
    }

    /// Copies `aspects` of `source`, or resets them if there is no source.
    pub fn copy_from(&mut self, source: Option<&Key>, aspects: Aspects) -> Result<()> {
        self.check_unlocked(aspects.locks())?;
        if aspects.string && (aspects.value || source.is_some_and(Key::is_binary)) {
            return Err(Error::Invalid);
        }
        match source {
            None => self.reset(aspects),
            Some(source) if self.is(source) => Ok(()),
            Some(source) => self.copy_other(source, aspects),
        }
    }

    fn reset(&mut self, aspects: Aspects) -> Result<()> {
        if aspects.value {
            self.set_value(self.prepare_value(&[], Kind::Text)?);
        }
        if aspects.name {
            self.rename_to_root();
        }
        if let Some(set) = self.meta_mut().set_mut().filter(|_| aspects.meta) {
            set.clear();
        }
        Ok(())
    }

    /// `source` may be one of this Key's meta Keys, so it is not read once the metadata changes.
    fn copy_other(&mut self, source: &Key, aspects: Aspects) -> Result<()> {
        let copy_value = || -> Result<NewValue> {
            source.share_value().map_or_else(|| self.prepare_value(source.value(), Kind::Text), Ok)
        };
        let name = aspects.name.then(|| OwnedName::new(source.name())).transpose()?;
        let value = (aspects.value || aspects.string).then(copy_value).transpose()?;
        let meta = aspects.meta.then(|| Meta::copy_of(source.meta().set())).transpose()?;
        if aspects.value && !aspects.meta && source.has_value_block() && source.is_binary() {
            self.unlocked_meta().map_or(Ok(()), Meta::mark_binary)?;
        }

        if let Some(name) = name {
            self.rename(name);
        }
        if let Some(value) = value {
            self.set_value(value);
        }
        if let Some(meta) = meta {
            drop(core::mem::replace(self.meta_mut(), meta));
        }
        Ok(())
    }
}

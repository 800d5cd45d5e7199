//! Copying between Keys. A copy shares the name, the value and the meta Keys.

use super::{Key, Locks, OwnedKey, SharedName, SharedValue};
use crate::model::access::Access;
use crate::model::keyset::SetState;
use crate::model::{Error, Result};

/// What [`Key::copy_from`] copies.
#[derive(Clone, Copy)]
pub struct Aspects {
    pub name: bool,
    /// The bytes of a string, even past a value lock.
    pub string: bool,
    /// The bytes of any value.
    pub value: bool,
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
    /// A new Key with this one's name, value and metadata, and no locks. The metadata's copy hook runs, and
    /// may look up in any set: hence `&mut`.
    #[inline]
    pub fn duplicate(&self, access: &mut Access) -> Result<OwnedKey> {
        let copy = OwnedKey::sharing(self.shared_name(access).clone(), self.share_value())?;
        Ok(copy.with_meta(self.duplicate_meta(access)?))
    }

    /// Copies `aspects` of `source`, or resets them if there is no source.
    #[inline]
    pub fn copy_from(
        &self,
        source: Option<&Key>,
        aspects: Aspects,
        access: &mut Access,
    ) -> Result<()> {
        self.check_unlocked(aspects.locks())?;
        if aspects.string && (aspects.value || source.is_some_and(|key| key.is_binary(access))) {
            return Err(Error::Invalid);
        }
        match source {
            None => self.reset(aspects, access),
            Some(source) if self.is(source) => Ok(()),
            Some(source) => self.copy_other(source, aspects, access),
        }
    }

    fn reset(&self, aspects: Aspects, access: &mut Access) -> Result<()> {
        if aspects.value {
            self.set_value(Some(SharedValue::new(&[])?), access);
        }
        if aspects.name {
            self.set_name(SharedName::root(), access);
        }
        if aspects.meta {
            drop(self.alter_meta(access, SetState::clear));
        }
        Ok(())
    }

    /// `source` may be one of this Key's meta Keys, so it is not read once the metadata changes.
    #[inline]
    fn copy_other(&self, source: &Key, aspects: Aspects, access: &mut Access) -> Result<()> {
        let meta = aspects.meta.then(|| source.duplicate_meta(access)).transpose()?;
        let name = aspects.name.then(|| source.shared_name(access).clone());
        let value = (aspects.value || aspects.string).then(|| source.share_value());
        if aspects.value && !aspects.meta && source.has_value() && source.is_binary(access) {
            self.mark_binary(access)?;
        }

        if let Some(name) = name {
            self.set_name(name, access);
        }
        if let Some(value) = value {
            self.set_value(value, access);
        }
        if let Some(meta) = meta {
            drop(self.replace_meta(meta, access));
        }
        Ok(())
    }
}

//! Keys: a name, a value, metadata, locks and a reference count.

mod builder;
mod copy;
mod meta;
mod raw;
mod rename;
mod value;

pub use builder::Builder;
pub use copy::Aspects;
pub use meta::Meta;
pub use raw::{
    Header, Held, Key, Kind, Lent, MAX_REFS, MAX_VALUE_SIZE, NewValue, OwnedName, Unheld,
};

use super::{Error, Result};

/// A set of the aspects in which a Key refuses changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Locks(u8);

#[allow(missing_docs)]
impl Locks {
    pub const NONE: Locks = Locks(0);
    pub const NAME: Locks = Locks(0x02);
    pub const VALUE: Locks = Locks(0x04);
    pub const META: Locks = Locks(0x08);
    pub const ALL: Locks = Locks::NAME.or(Locks::VALUE).or(Locks::META);

    /// The locks among `bits`.
    pub const fn from_bits(bits: u8) -> Locks {
        Locks(bits).and(Locks::ALL)
    }

    pub const fn bits(self) -> u8 {
        self.0
    }

    pub const fn and(self, other: Locks) -> Locks {
        Locks(self.0 & other.0)
    }

    pub const fn or(self, other: Locks) -> Locks {
        Locks(self.0 | other.0)
    }
}

impl Key {
    /// Whether any of `locks` is set.
    pub fn is_locked(&self, locks: Locks) -> bool {
        self.locks().and(locks) != Locks::NONE
    }

    /// Fails if any of `locks` is set.
    pub fn check_unlocked(&self, locks: Locks) -> Result<()> {
        if self.is_locked(locks) { Err(Error::Locked) } else { Ok(()) }
    }

    /// Makes it a new Key named `/`, whatever the locks. Its references stay.
    pub fn clear(&mut self) {
        self.rename_to_root();
        self.set_value(NewValue::UNSET);
        self.unlock();
        drop(core::mem::take(self.meta_mut()));
    }
}

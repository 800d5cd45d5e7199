//! The locks of a Key.

/// A set of the aspects in which a Key refuses changes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub struct Locks(u8);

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

//! The namespace that a name starts with.

use crate::base::unlikely;
use core::num::NonZeroU8;

/// A namespace. They are declared in the order of names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u8)]
#[allow(missing_docs)]
pub enum Namespace {
    Cascading,
    Meta,
    Spec,
    Proc,
    Dir,
    User,
    System,
    Default,
}

use Namespace::*;

/// The length of the longest prefix, `default:/`.
pub const MAX_PREFIX: usize = 9;

impl Namespace {
    /// Every namespace, in order.
    pub const ALL: [Namespace; 8] = [Cascading, Meta, Spec, Proc, Dir, User, System, Default];

    /// Its place in [`Namespace::ALL`].
    #[inline(always)]
    pub const fn index(self) -> u8 {
        self as u8
    }

    /// The namespace whose index is in the lowest three `bits`.
    #[inline(always)]
    pub fn from_low_bits(bits: u8) -> Self {
        // The compiler reduces a match to a mask, which it does not do for a table.
        match bits % 8 {
            0 => Cascading,
            1 => Meta,
            2 => Spec,
            3 => Proc,
            4 => Dir,
            5 => User,
            6 => System,
            _ => Default,
        }
    }

    /// Its `KEY_NS_*` number.
    #[inline(always)]
    pub const fn number(self) -> u8 {
        self.index() + 1
    }

    /// The namespace with this `KEY_NS_*` number.
    #[inline(always)]
    pub fn numbered(number: usize) -> Option<Self> {
        Self::ALL.get(number.checked_sub(1)?).copied()
    }

    /// The namespace that is called `word`, as in `user`. The cascading one has no word.
    pub fn named(word: &[u8]) -> Option<Self> {
        Self::ALL.into_iter().find(|namespace| namespace.prefix().strip_suffix(b":/") == Some(word))
    }

    /// What its names start with, up to and including the first slash.
    #[inline(always)]
    pub const fn prefix(self) -> &'static [u8] {
        match self {
            Cascading => b"/",
            Meta => b"meta:/",
            Spec => b"spec:/",
            Proc => b"proc:/",
            Dir => b"dir:/",
            User => b"user:/",
            System => b"system:/",
            Default => b"default:/",
        }
    }

    /// The prefix at the end of an array that holds any prefix.
    #[inline(always)]
    pub const fn padded_prefix(self) -> [u8; MAX_PREFIX] {
        const PADDED: [[u8; MAX_PREFIX]; 8] = {
            let (mut all, mut i) = ([[0; MAX_PREFIX]; 8], 0);
            while i < all.len() {
                let prefix = Namespace::ALL[i].prefix();
                all[i].split_at_mut(MAX_PREFIX - prefix.len()).1.copy_from_slice(prefix);
                i += 1;
            }
            all
        };
        PADDED[self.index() as usize]
    }

    /// [`Namespace::split`] for a name in this namespace.
    #[inline(always)]
    pub fn strip(self, text: &[u8]) -> Option<(Self, &[u8])> {
        Some((self, text.strip_prefix(self.prefix())?))
    }

    /// Divides a complete name into its namespace and what follows the prefix.
    #[inline(always)]
    pub fn split(text: &[u8]) -> Option<(Self, &[u8])> {
        // Only the namespace that the first byte suggests is compared in full.
        let common = match text.first()? {
            b'/' => Cascading.strip(text),
            b's' => System.strip(text),
            _ => User.strip(text),
        };
        if common.is_some() {
            return common;
        }
        unlikely();
        let strip = |namespace: Self| namespace.strip(text);
        strip(Spec)
            .or_else(|| strip(Meta))
            .or_else(|| strip(Dir))
            .or_else(|| strip(Proc))
            .or_else(|| strip(Default))
    }
}

/// A set of namespaces.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Namespaces(u8);

impl Namespaces {
    /// The set of one namespace.
    #[inline(always)]
    pub const fn of(namespace: Namespace) -> Self {
        Namespaces(1 << namespace.index())
    }

    /// This set and `namespace`.
    #[inline(always)]
    pub const fn with(self, namespace: Namespace) -> Self {
        Namespaces(self.0 | Self::of(namespace).0)
    }

    /// This set less `namespace`.
    pub fn without(self, namespace: Namespace) -> Self {
        Namespaces(self.0 & !Self::of(namespace).0)
    }

    /// The namespaces from `first` on.
    pub const fn starting_with(first: Namespace) -> Self {
        Namespaces(u8::MAX << first.index())
    }

    /// What both sets hold.
    #[inline(always)]
    pub fn and(self, other: Self) -> Self {
        Namespaces(self.0 & other.0)
    }
}

impl Iterator for Namespaces {
    type Item = Namespace;

    #[inline(always)]
    fn next(&mut self) -> Option<Namespace> {
        let first = Namespace::from_low_bits(NonZeroU8::new(self.0)?.trailing_zeros() as u8);
        self.0 &= self.0 - 1;
        Some(first)
    }
}

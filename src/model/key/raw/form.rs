//! All that a search tests of a name besides its path, in one word.

use crate::model::name::{MAX_NAME_SIZE, Name, Namespace};
use core::ops::RangeInclusive;

/// The length of the path, and below that the namespace and some flags.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Form(pub u32);

/// The path is not known to be plain.
const ESCAPED: u32 = 0x10;
/// The Key at the start of the block has another name.
const NOT_OWN: u32 = 0x20;
/// The block has no Key, and in its place the length to which the path may grow.
const GROWS: u32 = 0x40;
const NAMELESS: u32 = 0x80;
const LEN_SHIFT: u32 = 8;

const _: () = assert!(MAX_NAME_SIZE <= 1 << (u32::BITS - LEN_SHIFT));

impl Form {
    /// That of a block that has no name.
    pub const NONE: Form = Form(NOT_OWN | NAMELESS);

    /// That of the Key's own name, with a path of `len` bytes that is within the limit.
    #[inline(always)]
    pub const fn new(name: Name, len: usize) -> Form {
        Form(
            (len as u32) << LEN_SHIFT
                | name.namespace.index() as u32
                | if name.plain { 0 } else { ESCAPED },
        )
    }

    pub const fn disowned(self) -> Form {
        Form(self.0 | NOT_OWN)
    }

    pub const fn growing(self) -> Form {
        Form(self.0 | NOT_OWN | GROWS)
    }

    /// Whether it is that of the Key's own name.
    #[inline(always)]
    pub fn is_own(self) -> bool {
        self.0 & NOT_OWN == 0
    }

    pub fn grows(self) -> bool {
        self.0 & GROWS != 0
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        (self.0 >> LEN_SHIFT) as usize
    }

    #[inline(always)]
    pub fn namespace(self) -> Namespace {
        Namespace::from_low_bits(self.0 as u8)
    }

    #[inline(always)]
    pub fn is_plain(self) -> bool {
        self.0 & ESCAPED == 0
    }

    /// Whether it is that of the Key's own, plain name in `namespace`.
    #[inline(always)]
    pub fn is_own_and_plain_in(self, namespace: Namespace) -> bool {
        self.0 as u8 == namespace.index()
    }

    /// Whether both are those of their Keys' own, plain names in one namespace.
    #[inline(always)]
    pub fn is_own_and_plain_like(self, other: Form) -> bool {
        self.is_own_and_plain_in(other.namespace()) && self.0 as u8 == other.0 as u8
    }

    /// Whether it is that of the Key's own, plain name with this `len`, in one of `namespaces`.
    #[inline(always)]
    pub fn is_own_and_plain(self, namespaces: &RangeInclusive<Namespace>, len: usize) -> bool {
        let [first, last] = [namespaces.start(), namespaces.end()].map(|it| u32::from(it.index()));
        len < MAX_NAME_SIZE
            && self.0.wrapping_sub((len as u32) << LEN_SHIFT | first) <= last.saturating_sub(first)
    }
}

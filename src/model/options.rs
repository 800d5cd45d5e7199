//! The options of a lookup.

use crate::model::name::Namespace;
use crate::search::Force;

/// The `KDB_O_*` flags of a lookup. Unknown bits are kept, for callbacks.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Options(pub i32);

impl Options {
    pub const NONE: Options = Options(0);
    pub const DELETE: Options = Options(1);
    pub const POP: Options = Options(1 << 1);
    pub const SPEC: Options = Options(1 << 15);
    pub const CREATE: Options = Options(1 << 16);
    pub const NO_CASCADING: Options = Options(1 << 17);
    pub const NO_SPEC: Options = Options(1 << 18);
    pub const NO_DEFAULT: Options = Options(1 << 19);
    pub const CALLBACK: Options = Options(1 << 20);
    pub const OPMPHM: Options = Options(1 << 21);
    pub const BINARY_SEARCH: Options = Options(1 << 22);

    /// Whether any of `flags` is set.
    #[inline(always)]
    pub const fn has(self, flags: Options) -> bool {
        self.0 & flags.0 != 0
    }

    #[inline(always)]
    pub const fn with(self, flags: Options) -> Options {
        Options(self.0 | flags.0)
    }

    #[inline(always)]
    pub const fn without(self, flags: Options) -> Options {
        Options(self.0 & !flags.0)
    }

    #[inline(always)]
    pub fn force(self) -> Option<Force> {
        if self.has(Options::OPMPHM) {
            Some(Force::Index)
        } else {
            self.has(Options::BINARY_SEARCH).then_some(Force::Binary)
        }
    }

    /// Whether a lookup of a name in `namespace` goes through the other namespaces.
    #[inline(always)]
    pub fn cascades(self, namespace: Namespace) -> bool {
        namespace == Namespace::Cascading && !self.has(Options::NO_CASCADING)
    }
}

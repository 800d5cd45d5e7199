//! Offset-value codes (Conner, "Offset-value coding", 1977).
//!
//! The *code* of a name says where it first differs from a lower one, and what byte it has there. Of
//! two names that are coded against the same lower name, the one with the higher code is the higher.
//! And a name's code against any lower one is the highest code between neighbours on the way.

/// An earlier difference gives a higher code. Codes may be equal where the names are not.
pub type Code = u16;

/// The code of a name that has none before it.
pub const FIRST: Code = Code::MAX;

/// Differences from this offset on are not told apart.
pub(super) const FARTHEST: usize = 0xfe;

/// The code of a name that shares `common` bytes with the lower one, and whose next has this `rank`.
#[inline(always)]
pub fn code(common: usize, rank: u8) -> Code {
    (FARTHEST << 8 | usize::from(rank)).saturating_sub(common << 8) as Code
}

/// The code of a name that differs in what comes before its bytes, and has this `rank` there.
#[inline(always)]
pub fn code_of_class(rank: u8) -> Code {
    Code::from_be_bytes([u8::MAX, rank])
}

/// Whether `code` is [`FIRST`] or a [`code_of_class`].
#[inline(always)]
pub fn is_of_class(code: Code) -> bool {
    code >= code_of_class(0)
}

/// How many bytes two names with this code surely share.
#[inline(always)]
pub(super) fn common(code: Code) -> usize {
    FARTHEST.saturating_sub(usize::from(code >> 8))
}

use crate::model::{key, keyset, name, resolve};

/// The size of the longest canonical name, with its NUL. Past this limit or one of the following, a
/// function changes nothing and gives its error value. Later releases may raise a limit.
pub const HYKS_MAX_NAME_SIZE: usize = 16777216;
/// The size of the largest value.
pub const HYKS_MAX_VALUE_SIZE: usize = 1073741824;
/// The most Keys in one KeySet.
pub const HYKS_MAX_KEYS: usize = 1073741824;
/// The highest count that `keyIncRef` and `ksIncRef` reach. Any number of sets may hold a Key
/// beyond that; its count then shows as this.
pub const HYKS_MAX_REFS: u16 = 65534;
/// The most `spec:/` Keys on one chain of `override` and `fallback` links.
pub const HYKS_MAX_SPEC_DEPTH: usize = 64;
/// The most `override` and `fallback` links that one lookup follows. An entry of a `namespace` list
/// counts too if it is past the eighth, and any entry counts once more for each 4 KiB of the name
/// that it leads to.
pub const HYKS_MAX_SPEC_LINKS: usize = 100000;

const _: () = {
    assert!(
        HYKS_MAX_NAME_SIZE == name::MAX_NAME_SIZE && HYKS_MAX_VALUE_SIZE == key::MAX_VALUE_SIZE
    );
    assert!(HYKS_MAX_KEYS == keyset::MAX_KEYS && HYKS_MAX_REFS == key::MAX_REFS);
    assert!(
        HYKS_MAX_SPEC_DEPTH == resolve::MAX_SPEC_DEPTH
            && HYKS_MAX_SPEC_LINKS == resolve::MAX_SPEC_LINKS
    );
};

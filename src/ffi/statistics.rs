//! The statistics of a search. The constants go into both generated headers.

use crate::search::Counters;
use core::ffi::c_int;

/// A statistic: how many indexes have been built.
pub const HYKS_STAT_BUILDS: c_int = 0;
/// How many calls have changed the names.
pub const HYKS_STAT_INVALIDATIONS: c_int = 1;
/// How many lookups an index has answered.
pub const HYKS_STAT_HASH_LOOKUPS: c_int = 2;
/// How many lookups binary search has answered.
pub const HYKS_STAT_BINARY_LOOKUPS: c_int = 3;
/// The memory of the present index, which copies may share; 0 if there is none.
pub const HYKS_STAT_INDEX_BYTES: c_int = 4;

/// The statistic `which`, or 0 if there is no such.
pub fn statistic(counters: Counters, index_bytes: impl Fn() -> usize, which: c_int) -> u64 {
    match which {
        HYKS_STAT_BUILDS => counters.builds,
        HYKS_STAT_INVALIDATIONS => counters.invalidations,
        HYKS_STAT_HASH_LOOKUPS => counters.hash_lookups,
        HYKS_STAT_BINARY_LOOKUPS => counters.binary_lookups,
        HYKS_STAT_INDEX_BYTES => index_bytes() as u64,
        _ => 0,
    }
}

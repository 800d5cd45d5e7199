use crate::ffi::arguments::{ConstThis, This};
use crate::ffi::convert::Text;
use crate::ffi::guard::{given, uncancelled};
use crate::ffi::statistics::statistic;
use crate::model::keyset::KeySet;
use crate::model::options::Options;
use crate::search::{Hooks, Policy};
use core::ffi::{c_char, c_int, c_uint, c_void};

/// A lookup option: use the index, and build it now if there is none. If that fails, binary search
/// answers. It is Elektra's private `KDB_O_OPMPHM`.
pub const HYKS_O_OPMPHM: c_int = 1 << 21;
/// A lookup option: use binary search. It is Elektra's private `KDB_O_BINSEARCH`. The predictor does
/// not count a lookup that has either option.
pub const HYKS_O_BINSEARCH: c_int = 1 << 22;

const _: () =
    assert!(HYKS_O_OPMPHM == Options::OPMPHM.0 && HYKS_O_BINSEARCH == Options::BINARY_SEARCH.0);

/// Chooses how `ks` decides between binary search and an index. A policy changes speed, never an
/// answer. A *run* is the lookups between two alterations, and n is the number of Keys.
///
/// - "predict": from 6 Keys up, the first lookup of a run asks a branch predictor whether the run
///   will pass n + 5000 lookups, and if so builds the index. A run that does pass them builds then.
/// - "tuned": the same predictor with the measured break-even point of this library, and no lower
///   limit on the size. Pick it for short runs and short-lived processes.
/// - "binary": never builds an index.
/// - "opmphm": builds the index, a perfect hash map, at the first lookup of every run.
/// - "cefs": the same with an index of which a lookup reads about one cache line. It takes 17
///   bytes a Key. "tuned" picks it at the sizes where it is faster.
/// - "dynamic": builds an index at the first lookup, and from then on updates it with each
///   alteration. It takes 35 to 70 bytes a Key (up to 150 while the set shrinks), where "opmphm"
///   takes 6. Pick it for sets that change every few lookups.
///
/// A new set has the policy that the environment variable `HYKS_POLICY` names, or else "predict".
/// The variable is read once, and ignored in a set-user-ID program or if it names no policy.
/// `ksDup` and `ksDeepDup` pass the policy on; the destination of `ksCopy` keeps its own.
///
/// Returns 0, or -1 if an argument is NULL or no policy has that name. Does not invalidate the
/// index, and does not keep `name`.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_ks_set_policy(ks: This<KeySet>, name: Option<Text>) -> c_int {
    ks.call(-1, |ks, access| {
        let policy = given(Policy::named(given(name)?.bytes()))?;
        ks.state_mut(access).set_policy(policy);
        Ok(0)
    })
}

/// Returns the name of the policy of `ks`, or NULL for NULL. The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_ks_policy(ks: ConstThis<KeySet>) -> *const c_char {
    ks.call(core::ptr::null(), |ks, access| Ok(ks.state(access).policy().name().as_ptr()))
}

/// Builds the index of `ks` now, unless it has one or is empty. Lookups then use it until the next
/// alteration, under every policy but "binary". Call it before you fork, so that the children share
/// one index, and before `hyks_ks_lookup_many`.
///
/// It works on up to `threads` threads, the caller's among them, so with 0 or 1 it starts none. A
/// small set gets fewer, and a thread that cannot be started is done without. The threads have all
/// signals blocked, and have ended when the call returns. The index is the same for any number.
///
/// Returns 0, or -1 if `ks` is NULL, memory is short, or two names have the same 64-bit hash. The set
/// is then as it was, and lookups still find every Key.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_ks_build_index(ks: This<KeySet>, threads: c_uint) -> c_int {
    ks.call(-1, |ks, access| {
        Ok(uncancelled(|| ks.state_mut(access).build_index(threads as usize)).map_or(-1, |()| 0))
    })
}

/// Returns the statistic `which`, one of `HYKS_STAT_*`; 0 for any other number or a NULL set.
///
/// The counters of a set from `ksDup` or `ksDeepDup` start at 0. A lookup with a callback counts
/// once for each of its searches. Changes nothing.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_ks_stat(ks: ConstThis<KeySet>, which: c_int) -> u64 {
    ks.call(0, |ks, access| {
        let set = ks.state(access);
        Ok(statistic(set.counters(), || set.index_bytes(), which))
    })
}

/// Sets the functions that watch `ks`, in place of any earlier ones. Each may be NULL, and each
/// receives `context`.
///
/// - `on_invalidate` runs once after every call that changed which names are in the set, whether or
///   not there was an index. Replacing a Key by one of the same name is no such change.
/// - `on_copy` runs after `ksDup`, `ksDeepDup` or `ksCopy` has copied the set. The copy shares the
///   index and the predictor, but inherits no hooks; `on_copy` may give it some.
/// - `on_free` releases the context, when the set is freed or its hooks are replaced. It may not use
///   a set that is being freed.
///
/// A hook runs in the thread of the call, after the change is complete. It may read a set, and must
/// return. Of what the call is working on, it may alter no set, and free neither a set nor a Key.
///
/// Returns 0, or -1 if `ks` is NULL or memory is short. Then the earlier hooks stay, and `context` is
/// still the caller's. Does not invalidate the index.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_ks_set_hooks(
    ks: This<KeySet>,
    on_invalidate: Option<extern "C" fn(ks: &KeySet, context: *mut c_void)>,
    on_copy: Option<extern "C" fn(source: &KeySet, copy: *mut KeySet, context: *mut c_void)>,
    on_free: Option<extern "C" fn(context: *mut c_void)>,
    context: *mut c_void,
) -> c_int {
    ks.call(-1, |ks, access| {
        let any = on_invalidate.is_some() || on_copy.is_some() || on_free.is_some();
        let hooks = any.then_some(|| Hooks { on_invalidate, on_copy, on_free, context });
        drop(ks.state_mut(access).replace_hooks(hooks)?);
        Ok(0)
    })
}

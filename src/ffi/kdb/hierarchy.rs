//! The functions on a root and the Keys below it.

use super::elektraCursor;
use crate::ffi::arguments::{ConstThis, This};
use crate::ffi::guard::given;
use crate::model::key::Key;
use crate::model::keyset::KeySet;
use core::mem::MaybeUninit;
use libc::ssize_t;

/// Finds the subtree at and below `top`, in exactly its namespace. Returns its first position, and
/// stores the one after its last in `*end`, unless `end` is NULL. If the subtree is empty, both are
/// the size of the set. Returns -1 on error.
///
/// Index: kept.
#[unsafe(no_mangle)]
extern "C" fn ksFindHierarchy(
    ks: ConstThis<KeySet>,
    top: Option<&Key>,
    end: Option<&mut MaybeUninit<elektraCursor>>,
) -> elektraCursor {
    ks.call(-1, |ks, access| {
        let set = ks.state(access);
        let found = set.hierarchy(given(top)?.name(access));
        let found = if found.is_empty() { set.len()..set.len() } else { found };
        if let Some(end) = end {
            end.write(found.end as isize);
        }
        Ok(found.start as isize)
    })
}

/// Returns a new set, which the caller owns, that references the Keys at and below `top`, or NULL.
/// A cascading `top` matches its path in every namespace; the new set's cursor is then on its last
/// Key.
///
/// Index: kept. The new set has none.
#[unsafe(no_mangle)]
extern "C" fn ksBelow(ks: ConstThis<KeySet>, top: Option<&Key>) -> Option<Box<KeySet>> {
    ks.call(None, |ks, access| ks.state(access).below(given(top)?.name(access)).map(Some))
}

/// Moves the Key named as `top` and its descendants to a new set, which the caller owns. Returns
/// that set, perhaps empty, or NULL. `top` supplies a name only, and may or may not be in `ks`.
///
/// A cascading `top` cuts its path out of every namespace but default:/. Keys in default:/ go along
/// only when they come straight after the place of the cascading subtree.
///
/// A cursor within the subtree ends up on the Key before it, and one behind it keeps its Key. A
/// rewound cursor may end up on the first Key, so call ksRewind() before ksNext().
///
/// Index: invalidated if any Key moves. The new set has none.
#[unsafe(no_mangle)]
extern "C" fn ksCut(ks: This<KeySet>, top: Option<&Key>) -> Option<Box<KeySet>> {
    ks.call(None, |ks, access| {
        let top = given(top)?.shared_name(access).clone();
        ks.alter(access, |set| set.cut(top.get())).map(Some)
    })
}

/// Moves the subtree at and below `top` to `newTop`, and returns the number of its Keys. Returns -1
/// on error, or if either name is cascading.
///
/// A Key that only this set references is renamed in place. Any other keeps its name for its other
/// holders, and this set gets a renamed duplicate. A Key that already had one of the new names is
/// released. Where the cursor ends up is unspecified.
///
/// Index: invalidated if a name changes.
#[unsafe(no_mangle)]
extern "C" fn ksRename(ks: This<KeySet>, top: Option<&Key>, newTop: Option<&Key>) -> ssize_t {
    ks.call(-1, |ks, access| Ok(ks.rename(given(top)?, given(newTop)?, access)? as isize))
}

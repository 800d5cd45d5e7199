//! The functions on a root and the Keys below it.

use crate::ffi::guard::{given, guard};
use crate::model::key::Key;
use crate::model::keyset::KeySet;
use core::mem::MaybeUninit;

#[unsafe(no_mangle)]
extern "C" fn ksFindHierarchy(
    set: Option<&KeySet>,
    root: Option<Key>,
    end: Option<&mut MaybeUninit<isize>>,
) -> isize {
    guard(-1, || {
        let set = given(set)?;
        let found = set.hierarchy(given(root)?.name());
        let found = if found.is_empty() { set.len()..set.len() } else { found };
        if let Some(end) = end {
            end.write(found.end as isize);
        }
        Ok(found.start as isize)
    })
}

#[unsafe(no_mangle)]
extern "C" fn ksBelow(set: Option<&KeySet>, root: Option<Key>) -> Option<Box<KeySet>> {
    guard(None, || given(set)?.below(given(root)?.name()).map(Some))
}

#[unsafe(no_mangle)]
extern "C" fn ksCut(set: Option<&mut KeySet>, point: Option<Key>) -> Option<Box<KeySet>> {
    guard(None, || given(set)?.cut(given(point)?.name()).map(Some))
}

#[unsafe(no_mangle)]
extern "C" fn ksRename(set: Option<&mut KeySet>, old: Option<Key>, new: Option<Key>) -> isize {
    guard(-1, || {
        let set = given(set)?;
        let plan = set.plan_rename(given(old)?.name(), given(new)?.name())?;
        Ok(set.rename(plan)? as isize)
    })
}

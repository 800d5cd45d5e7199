//! The functions on a root and the Keys below it.

use crate::ffi::arguments::{ConstThis, This};
use crate::ffi::guard::given;
use crate::model::key::Key;
use crate::model::keyset::KeySet;
use core::mem::MaybeUninit;

#[unsafe(no_mangle)]
extern "C" fn ksFindHierarchy(
    ks: ConstThis<KeySet>,
    top: Option<&Key>,
    end: Option<&mut MaybeUninit<isize>>,
) -> isize {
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

#[unsafe(no_mangle)]
extern "C" fn ksBelow(ks: ConstThis<KeySet>, top: Option<&Key>) -> Option<Box<KeySet>> {
    ks.call(None, |ks, access| ks.state(access).below(given(top)?.name(access)).map(Some))
}

#[unsafe(no_mangle)]
extern "C" fn ksCut(ks: This<KeySet>, top: Option<&Key>) -> Option<Box<KeySet>> {
    ks.call(None, |ks, access| {
        let top = given(top)?.shared_name(access).clone();
        ks.alter(access, |set| set.cut(top.get())).map(Some)
    })
}

#[unsafe(no_mangle)]
extern "C" fn ksRename(ks: This<KeySet>, top: Option<&Key>, newTop: Option<&Key>) -> isize {
    ks.call(-1, |ks, access| {
        let (old, new) = (given(top)?.name(access), given(newTop)?.name(access));
        let plan = ks.state(access).plan_rename(old, new, access)?;
        Ok(ks.rename(plan, access)? as isize)
    })
}

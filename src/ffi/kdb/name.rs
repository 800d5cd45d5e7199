//! Reading, editing and comparing the names of Keys.

use crate::ffi::arguments::{ConstThis, Str, This};
use crate::ffi::convert::Buffer;
use crate::ffi::guard::given;
use crate::model::Result;
use crate::model::access::Access;
use crate::model::key::{Key, Locks, SharedName};
use crate::model::name::canonical::Edit;
use crate::model::name::segment::{self, Segments};
use crate::model::name::{Name, Namespace};
use core::ffi::{CStr, c_char, c_int, c_void};
use core::ptr::null;

#[unsafe(no_mangle)]
extern "C" fn keyName(key: ConstThis<Key>) -> *const c_char {
    key.call(null(), |key, access| Ok(key.shared_name(access).text().as_ptr().cast()))
}

#[unsafe(no_mangle)]
extern "C" fn keyUnescapedName(key: ConstThis<Key>) -> *const c_void {
    key.call(null(), |key, access| Ok(key.shared_name(access).unescaped()?.as_ptr().cast()))
}

#[unsafe(no_mangle)]
extern "C" fn keyBaseName(key: ConstThis<Key>) -> *const c_char {
    key.call(null(), |key, access| Ok(key.shared_name(access).base_name()?.as_ptr().cast()))
}

#[unsafe(no_mangle)]
extern "C" fn keyGetNameSize(key: ConstThis<Key>) -> isize {
    key.call(-1, |key, access| Ok(key.name(access).size() as isize))
}

#[unsafe(no_mangle)]
extern "C" fn keyGetUnescapedNameSize(key: ConstThis<Key>) -> isize {
    key.call(-1, |key, access| Ok(key.name(access).unescaped_size() as isize))
}

#[unsafe(no_mangle)]
extern "C" fn keyGetBaseNameSize(key: ConstThis<Key>) -> isize {
    key.call(-1, |key, access| {
        Ok(segment::unescape(key.name(access).last_segment()).count() as isize + 1)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn keyGetName(key: ConstThis<Key>, buffer: *mut c_char, max: usize) -> isize {
    // SAFETY: the caller vouches for the buffer.
    let buffer = unsafe { Buffer::new(buffer.cast(), max) };
    key.call(-1, |key, access| buffer?.put(key.shared_name(access).text()))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn keyGetBaseName(key: ConstThis<Key>, buffer: *mut c_char, max: usize) -> isize {
    // SAFETY: the caller vouches for the buffer.
    let buffer = unsafe { Buffer::new(buffer.cast(), max) };
    key.call(-1, |key, access| buffer?.put(key.shared_name(access).base_name()?))
}

#[unsafe(no_mangle)]
extern "C" fn keySetName(key: This<Key>, name: Str) -> isize {
    key.call(-1, |key, access| {
        key.check_unlocked(Locks::NAME)?;
        let name = SharedName::new(Name::parse(name.bytes(access)?, &mut Vec::new())?, &[])?;
        key.set_name(name, access);
        Ok(key.name(access).size() as isize)
    })
}

/// Applies to an unlocked Key the edit that `make` makes, if it makes one, and returns the size.
fn edit<E: Into<Option<Edit>>>(
    key: This<Key>,
    make: impl FnOnce(&SharedName, &Access) -> Result<E>,
) -> isize {
    key.call(-1, |key, access| {
        key.check_unlocked(Locks::NAME)?;
        if let Some(edit) = make(key.shared_name(access), access)?.into() {
            key.edit_name(&edit, access)?;
        }
        Ok(key.name(access).size() as isize)
    })
}

#[unsafe(no_mangle)]
extern "C" fn keyAddName(key: This<Key>, path: Str) -> isize {
    edit(key, |name, access| name.add_relative(path.bytes(access)?))
}

#[unsafe(no_mangle)]
extern "C" fn keyAddBaseName(key: This<Key>, part: Str) -> isize {
    edit(key, |name, access| name.add_part(part.bytes(access)?))
}

#[unsafe(no_mangle)]
extern "C" fn keySetBaseName(key: This<Key>, part: Str) -> isize {
    edit(key, |name, access| name.set_last_part(part.get(access).map(CStr::to_bytes)))
}

#[unsafe(no_mangle)]
extern "C" fn keyReplacePrefix(
    key: This<Key>,
    oldPrefix: Option<&Key>,
    newPrefix: Option<&Key>,
) -> c_int {
    key.call(-1, |key, access| {
        key.check_unlocked(Locks::NAME)?;
        let (old, new) = (given(oldPrefix)?.name(access), given(newPrefix)?.name(access));
        let name = key.shared_name(access).with_prefix(old, new)?;
        Ok(name.map(|name| key.set_name(name, access)).is_some().into())
    })
}

/// A shared name never changes, so there is nothing to detach.
#[unsafe(no_mangle)]
extern "C" fn keyDetachKeyName(_key: This<Key>) {}

#[unsafe(no_mangle)]
extern "C" fn keyGetNamespace(key: Option<&Key>) -> c_int {
    key.map_or(0, |key| key.namespace().number().into())
}

#[unsafe(no_mangle)]
extern "C" fn keySetNamespace(key: This<Key>, ns: c_int) -> isize {
    key.call(-1, |key, access| {
        let name =
            key.shared_name(access).in_namespace(given(Namespace::numbered(ns as usize))?)?;
        key.set_name(name, access);
        Ok(key.name(access).size() as isize)
    })
}

fn is_in(key: Option<&Key>, namespace: Namespace) -> c_int {
    key.is_some_and(|key| key.namespace() == namespace).into()
}

#[unsafe(no_mangle)]
extern "C" fn keyIsSpec(key: Option<&Key>) -> c_int {
    is_in(key, Namespace::Spec)
}

#[unsafe(no_mangle)]
extern "C" fn keyIsProc(key: Option<&Key>) -> c_int {
    is_in(key, Namespace::Proc)
}

#[unsafe(no_mangle)]
extern "C" fn keyIsDir(key: Option<&Key>) -> c_int {
    is_in(key, Namespace::Dir)
}

#[unsafe(no_mangle)]
extern "C" fn keyIsUser(key: Option<&Key>) -> c_int {
    is_in(key, Namespace::User)
}

#[unsafe(no_mangle)]
extern "C" fn keyIsSystem(key: Option<&Key>) -> c_int {
    is_in(key, Namespace::System)
}

#[unsafe(no_mangle)]
extern "C" fn keyCmp(a: ConstThis<Key>, b: Option<&Key>) -> c_int {
    a.call(-c_int::from(b.is_some()), |a, access| {
        Ok(b.map_or(1, |b| a.name(access).compare(b.name(access)) as c_int))
    })
}

/// Whether `key` is at or below `ancestor`, with a path from there that passes `test`.
#[inline(always)]
fn is_below(
    ancestor: ConstThis<Key>,
    key: Option<&Key>,
    test: impl FnOnce(&[u8]) -> bool,
) -> c_int {
    ancestor.call(-1, |ancestor, access| {
        Ok(given(key)?.name(access).relative_to(ancestor.name(access)).is_some_and(test).into())
    })
}

#[unsafe(no_mangle)]
extern "C" fn keyIsBelow(ancestor: ConstThis<Key>, key: Option<&Key>) -> c_int {
    is_below(ancestor, key, |rest| !rest.is_empty())
}

#[unsafe(no_mangle)]
extern "C" fn keyIsBelowOrSame(ancestor: ConstThis<Key>, key: Option<&Key>) -> c_int {
    is_below(ancestor, key, |_| true)
}

#[unsafe(no_mangle)]
extern "C" fn keyIsDirectlyBelow(parent: ConstThis<Key>, key: Option<&Key>) -> c_int {
    is_below(parent, key, |rest| Segments::of(rest).take(2).count() == 1)
}

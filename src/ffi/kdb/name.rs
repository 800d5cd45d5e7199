//! Reading, editing and comparing the names of Keys.

use super::elektraNamespace;
use crate::ffi::arguments::{ConstThis, Str, This};
use crate::ffi::convert::Buffer;
use crate::ffi::guard::given;
use crate::model::Result;
use crate::model::key::{Key, Locks, SharedName};
use crate::model::name::canonical::Edit;
use crate::model::name::segment::{self, Segments};
use crate::model::name::{Name, Namespace};
use core::ffi::{CStr, c_char, c_int, c_void};
use core::ptr::null;
use libc::ssize_t;

/// Returns the canonical name, borrowed, or NULL for NULL.
#[unsafe(no_mangle)]
extern "C" fn keyName(key: ConstThis<Key>) -> *const c_char {
    key.call(null(), |key, access| Ok(key.shared_name(access).text().as_ptr().cast()))
}

/// Returns the unescaped name, borrowed: the KEY_NS_* value as a byte, a NUL, and every part with a
/// NUL after it. A root is three bytes, the last two NUL. The first call may allocate, so the
/// result is NULL if memory runs out, as well as for NULL.
#[unsafe(no_mangle)]
extern "C" fn keyUnescapedName(key: ConstThis<Key>) -> *const c_void {
    key.call(null(), |key, access| Ok(key.shared_name(access).unescaped()?.as_ptr().cast()))
}

/// Returns the last part, unescaped and borrowed; "" for a root. Returns NULL for NULL, or if the
/// part needs unescaping and memory runs out. It lies within keyUnescapedName(), so the first call
/// after a renaming takes time for the whole name.
#[unsafe(no_mangle)]
extern "C" fn keyBaseName(key: ConstThis<Key>) -> *const c_char {
    key.call(null(), |key, access| Ok(key.shared_name(access).base_name()?.as_ptr().cast()))
}

/// Returns the size of keyName(), or -1.
#[unsafe(no_mangle)]
extern "C" fn keyGetNameSize(key: ConstThis<Key>) -> ssize_t {
    key.call(-1, |key, access| Ok(key.name(access).size() as isize))
}

/// Returns the number of bytes in keyUnescapedName(), or -1.
#[unsafe(no_mangle)]
extern "C" fn keyGetUnescapedNameSize(key: ConstThis<Key>) -> ssize_t {
    key.call(-1, |key, access| Ok(key.name(access).unescaped_size() as isize))
}

/// Returns the size of keyBaseName(), or -1.
#[unsafe(no_mangle)]
extern "C" fn keyGetBaseNameSize(key: ConstThis<Key>) -> ssize_t {
    key.call(-1, |key, access| {
        Ok(segment::unescape(key.name(access).last_segment()).count() as isize + 1)
    })
}

/// Copies keyName() to `buffer`, which has room for `max` bytes, and returns its size. Returns -1
/// and writes nothing if `buffer` is NULL, the name does not fit, or `max` is above SSIZE_MAX.
#[unsafe(no_mangle)]
unsafe extern "C" fn keyGetName(key: ConstThis<Key>, buffer: *mut c_char, max: usize) -> ssize_t {
    // SAFETY: the caller vouches for the buffer, and the bytes are the Key's.
    key.call(-1, |key, access| unsafe {
        Buffer::new(buffer.cast(), max)?.put(key.shared_name(access).text())
    })
}

/// Copies keyBaseName() to `buffer` and returns its size, or -1 as keyGetName() does.
#[unsafe(no_mangle)]
unsafe extern "C" fn keyGetBaseName(
    key: ConstThis<Key>,
    buffer: *mut c_char,
    max: usize,
) -> ssize_t {
    // SAFETY: the caller vouches for the buffer, and the bytes are the Key's.
    key.call(-1, |key, access| unsafe {
        let (mut buffer, name) = (Buffer::new(buffer.cast(), max)?, key.shared_name(access));
        buffer.put(name.literal_base_name().map_or_else(|| name.base_name(), Ok)?)
    })
}

/// Renames the Key. Returns the new keyGetNameSize(), or -1 if the name is locked or `name` is NULL
/// or invalid. To rename a Key that is or was in a set, rename a keyDup() of it.
#[unsafe(no_mangle)]
extern "C" fn keySetName(key: This<Key>, name: Str) -> ssize_t {
    key.call(-1, |key, access| {
        key.check_unlocked(Locks::NAME)?;
        // SAFETY: nothing has changed yet.
        let text = unsafe { name.bytes(access) }?;
        let name = SharedName::new(Name::parse(text, &mut Vec::new())?, &[])?;
        key.set_name(name, access);
        Ok(key.name(access).size() as isize)
    })
}

/// Applies to an unlocked Key the edit that `make` makes of `text`, if it makes one, and returns the size.
fn edit<E: Into<Option<Edit>>>(
    key: This<Key>,
    text: Str,
    make: impl FnOnce(&SharedName, Option<&[u8]>) -> Result<E>,
) -> ssize_t {
    key.call(-1, |key, access| {
        key.check_unlocked(Locks::NAME)?;
        // SAFETY: nothing has changed yet, since `key` carries the call's only right to do so.
        let text = unsafe { text.get(access) }.map(CStr::to_bytes);
        if let Some(edit) = make(key.shared_name(access), text)?.into() {
            key.edit_name(&edit, access)?;
        }
        Ok(key.name(access).size() as isize)
    })
}

/// Extends the name by an escaped, relative path such as `a/b` or `../c`, which may be empty.
/// Returns the new keyGetNameSize(), or -1 if the name is locked or `path` is NULL or invalid.
#[unsafe(no_mangle)]
extern "C" fn keyAddName(key: This<Key>, path: Str) -> ssize_t {
    edit(key, path, |name, path| name.add_relative(given(path)?))
}

/// Extends the name by exactly one part, taken literally: use this for text from outside. Returns
/// the new keyGetNameSize(), or -1 if the name is locked or `part` is NULL.
#[unsafe(no_mangle)]
extern "C" fn keyAddBaseName(key: This<Key>, part: Str) -> ssize_t {
    edit(key, part, |name, part| name.add_part(given(part)?))
}

/// Replaces the last part by `part`, taken literally, or removes it if `part` is NULL. Returns the
/// new keyGetNameSize(), or -1 if the name is locked or is a root.
#[unsafe(no_mangle)]
extern "C" fn keySetBaseName(key: This<Key>, part: Str) -> ssize_t {
    edit(key, part, SharedName::set_last_part)
}

/// If `key` is at or below `oldPrefix`, in exactly its namespace, gives it the same place under
/// `newPrefix` and returns 1. Otherwise returns 0. Returns -1 if the name of `key` is locked.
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

/// Does nothing, and accepts NULL: renaming a Key never affects those that share its name.
#[expect(unused_variables, reason = "the header shows the name")]
#[unsafe(no_mangle)]
extern "C" fn keyDetachKeyName(key: This<Key>) {}

/// Returns the Key's namespace, or KEY_NS_NONE for NULL.
#[unsafe(no_mangle)]
extern "C" fn keyGetNamespace(key: Option<&Key>) -> elektraNamespace {
    key.map_or(0, |key| key.namespace().number().into())
}

/// Moves the Key to another namespace. Returns the new keyGetNameSize(), or -1 if `ns` is not one
/// of KEY_NS_CASCADING to KEY_NS_DEFAULT or memory runs out: it gives the Key a new name.
///
/// The name lock does not prevent this. The warning at keyClear() applies.
#[unsafe(no_mangle)]
extern "C" fn keySetNamespace(key: This<Key>, ns: elektraNamespace) -> ssize_t {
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

/// Returns 1 if the Key is in spec:/, and 0 if it is not or is NULL.
#[unsafe(no_mangle)]
extern "C" fn keyIsSpec(key: Option<&Key>) -> c_int {
    is_in(key, Namespace::Spec)
}

/// Returns 1 if the Key is in proc:/, and 0 if it is not or is NULL.
#[unsafe(no_mangle)]
extern "C" fn keyIsProc(key: Option<&Key>) -> c_int {
    is_in(key, Namespace::Proc)
}

/// Returns 1 if the Key is in dir:/, and 0 if it is not or is NULL.
#[unsafe(no_mangle)]
extern "C" fn keyIsDir(key: Option<&Key>) -> c_int {
    is_in(key, Namespace::Dir)
}

/// Returns 1 if the Key is in user:/, and 0 if it is not or is NULL.
#[unsafe(no_mangle)]
extern "C" fn keyIsUser(key: Option<&Key>) -> c_int {
    is_in(key, Namespace::User)
}

/// Returns 1 if the Key is in system:/, and 0 if it is not or is NULL.
#[unsafe(no_mangle)]
extern "C" fn keyIsSystem(key: Option<&Key>) -> c_int {
    is_in(key, Namespace::System)
}

/// Returns a number below, at or above 0 as the name of `a` sorts before, with or after that of
/// `b`. NULL equals NULL and sorts before every Key.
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

/// Returns 1 if `key` is a descendant of `ancestor`, 0 if not, or -1. The namespaces must agree,
/// and the cascading one agrees with all.
#[unsafe(no_mangle)]
extern "C" fn keyIsBelow(ancestor: ConstThis<Key>, key: Option<&Key>) -> c_int {
    is_below(ancestor, key, |rest| !rest.is_empty())
}

/// As keyIsBelow(), and also 1 for equal paths. As an exception, `/` is not the same as the root of
/// another namespace.
#[unsafe(no_mangle)]
extern "C" fn keyIsBelowOrSame(ancestor: ConstThis<Key>, key: Option<&Key>) -> c_int {
    is_below(ancestor, key, |_| true)
}

/// As keyIsBelow(), but 1 only for a child: a descendant by exactly one part.
#[unsafe(no_mangle)]
extern "C" fn keyIsDirectlyBelow(parent: ConstThis<Key>, key: Option<&Key>) -> c_int {
    is_below(parent, key, |rest| Segments::of(rest).take(2).count() == 1)
}

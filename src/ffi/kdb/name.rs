//! Reading, editing and comparing the names of Keys.

use crate::ffi::convert::{Buffer, Text};
use crate::ffi::guard::{given, guard};
use crate::model::Result;
use crate::model::key::{Key, Locks, OwnedName};
use crate::model::name::{Depth, Namespace, segment};
use core::ffi::{c_int, c_void};
use core::ptr::null;

#[unsafe(no_mangle)]
extern "C" fn keyName(key: Option<Key>) -> *const u8 {
    key.map_or(null(), |key| key.text().as_ptr())
}

#[unsafe(no_mangle)]
extern "C" fn keyUnescapedName(key: Option<Key>) -> *const u8 {
    guard(null(), || Ok(given(key)?.unescaped()?.as_ptr()))
}

#[unsafe(no_mangle)]
extern "C" fn keyBaseName(key: Option<Key>) -> *const u8 {
    guard(null(), || Ok(given(key)?.base_name()?.as_ptr()))
}

#[unsafe(no_mangle)]
extern "C" fn keyGetNameSize(key: Option<Key>) -> isize {
    key.map_or(-1, |key| key.name().size() as isize)
}

#[unsafe(no_mangle)]
extern "C" fn keyGetUnescapedNameSize(key: Option<Key>) -> isize {
    guard(-1, || Ok(given(key)?.name().unescaped_size() as isize))
}

#[unsafe(no_mangle)]
extern "C" fn keyGetBaseNameSize(key: Option<Key>) -> isize {
    guard(-1, || Ok(segment::unescape(given(key)?.name().last_segment()).count() as isize + 1))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn keyGetName(key: Option<Key>, buffer: *mut c_void, size: usize) -> isize {
    // SAFETY: the caller vouches for the buffer.
    guard(-1, || unsafe { Buffer::new(buffer, size) }?.put(given(key)?.text()))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn keyGetBaseName(key: Option<Key>, buffer: *mut c_void, size: usize) -> isize {
    // SAFETY: the caller vouches for the buffer.
    guard(-1, || unsafe { Buffer::new(buffer, size) }?.put(given(key)?.base_name()?))
}

/// Gives an unlocked Key the name that `new_name` makes, if it makes one, and returns the size.
fn rename<N: Into<Option<OwnedName>>>(
    key: Option<Key>,
    new_name: impl FnOnce(&Key) -> Result<N>,
) -> isize {
    guard(-1, || {
        let mut key = given(key)?;
        key.check_unlocked(Locks::NAME)?;
        if let Some(name) = new_name(&key)?.into() {
            key.rename(name);
        }
        Ok(key.name().size() as isize)
    })
}

#[unsafe(no_mangle)]
extern "C" fn keySetName(key: Option<Key>, name: Option<Text>) -> isize {
    rename(key, |_| OwnedName::parse(given(name)?.bytes()))
}

#[unsafe(no_mangle)]
extern "C" fn keyAddName(key: Option<Key>, relative: Option<Text>) -> isize {
    rename(key, |key| key.name_with_relative(given(relative)?.bytes()))
}

#[unsafe(no_mangle)]
extern "C" fn keyAddBaseName(key: Option<Key>, part: Option<Text>) -> isize {
    rename(key, |key| key.name_with_part(given(part)?.bytes()))
}

#[unsafe(no_mangle)]
extern "C" fn keySetBaseName(key: Option<Key>, part: Option<Text>) -> isize {
    rename(key, |key| key.name_with_base(part.map(Text::bytes)))
}

#[unsafe(no_mangle)]
extern "C" fn keyReplacePrefix(key: Option<Key>, old: Option<Key>, new: Option<Key>) -> c_int {
    guard(-1, || {
        let mut key = given(key)?;
        key.check_unlocked(Locks::NAME)?;
        let name = key.name_with_prefix(given(old)?.name(), given(new)?.name())?;
        Ok(name.map(|name| key.rename(name)).is_some().into())
    })
}

/// No two Keys share a name here, so there is nothing to detach.
#[unsafe(no_mangle)]
extern "C" fn keyDetachKeyName(_: Option<Key>) {}

#[unsafe(no_mangle)]
extern "C" fn keyGetNamespace(key: Option<Key>) -> c_int {
    key.map_or(0, |key| key.name().namespace as c_int)
}

#[unsafe(no_mangle)]
extern "C" fn keySetNamespace(key: Option<Key>, number: c_int) -> isize {
    guard(-1, || {
        let (mut key, namespace) = (given(key)?, given(Namespace::numbered(number as usize))?);
        let size = key.name().in_namespace(namespace).within_limit()?.size();
        key.set_namespace(namespace);
        Ok(size as isize)
    })
}

macro_rules! namespace_tests {
    ($($function:ident => $namespace:ident),*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $function(key: Option<Key>) -> c_int {
            key.is_some_and(|key| key.name().namespace == Namespace::$namespace).into()
        }
    )*};
}

namespace_tests!(keyIsSpec => Spec, keyIsProc => Proc, keyIsDir => Dir, keyIsUser => User, keyIsSystem => System);

#[unsafe(no_mangle)]
extern "C" fn keyCmp(a: Option<Key>, b: Option<Key>) -> c_int {
    guard(0, || match (a, b) {
        (Some(a), Some(b)) => Ok(a.name().compare(b.name()) as c_int),
        (a, b) => Ok(a.is_some().cmp(&b.is_some()) as c_int),
    })
}

fn is_below(ancestor: Option<Key>, key: Option<Key>, depths: &[Depth]) -> c_int {
    guard(-1, || {
        let depth = given(key)?.name().depth_below(given(ancestor)?.name());
        Ok(depth.is_some_and(|depth| depths.contains(&depth)).into())
    })
}

#[unsafe(no_mangle)]
extern "C" fn keyIsBelow(ancestor: Option<Key>, key: Option<Key>) -> c_int {
    is_below(ancestor, key, &[Depth::Child, Depth::Deeper])
}

#[unsafe(no_mangle)]
extern "C" fn keyIsBelowOrSame(ancestor: Option<Key>, key: Option<Key>) -> c_int {
    is_below(ancestor, key, &[Depth::Same, Depth::Child, Depth::Deeper])
}

#[unsafe(no_mangle)]
extern "C" fn keyIsDirectlyBelow(ancestor: Option<Key>, key: Option<Key>) -> c_int {
    is_below(ancestor, key, &[Depth::Child])
}

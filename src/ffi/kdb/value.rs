//! The values of Keys.

use crate::ffi::arguments::{ConstThis, Str, This};
use crate::ffi::convert::{self, Buffer};
use crate::model::Error;
use crate::model::key::{Key, string_bytes};
use core::ffi::{CStr, c_char, c_int, c_void};
use core::ptr::null;
use libc::ssize_t;

/// Returns the bytes, borrowed. If there are none, returns "" for a string and NULL for a binary
/// Key. Returns NULL for NULL.
///
/// Stored bytes are aligned for any type, and a NUL that is not counted follows them. They may be
/// changed in place; every copy of the Key that still shares the value sees such a change.
#[unsafe(no_mangle)]
extern "C" fn keyValue(key: ConstThis<Key>) -> *const c_void {
    key.call(null(), |key, access| {
        Ok(match key.value_ptr() {
            Some(bytes) => bytes.as_ptr().cast_const().cast(),
            None if key.is_binary(access) => null(),
            None => c"".as_ptr().cast(),
        })
    })
}

/// Returns the value as a borrowed string, and never NULL: "" if there are no bytes, "(binary)" for
/// binary ones, and "(null)" for a NULL Key.
#[unsafe(no_mangle)]
extern "C" fn keyString(key: ConstThis<Key>) -> *const c_char {
    key.call(c"(null)".as_ptr(), |key, access| {
        Ok(match key.value_ptr() {
            None => c"".as_ptr(),
            Some(_) if key.is_binary(access) => c"(binary)".as_ptr(),
            Some(bytes) => bytes.as_ptr().cast_const().cast(),
        })
    })
}

/// Returns the number of bytes, or -1. With none, it is 1 for a string and 0 for a binary Key.
#[unsafe(no_mangle)]
extern "C" fn keyGetValueSize(key: ConstThis<Key>) -> ssize_t {
    key.call(-1, |key, access| Ok(key.value_size(access) as isize))
}

/// Returns 1 for a binary Key, 0 for a string, or -1.
#[unsafe(no_mangle)]
extern "C" fn keyIsBinary(key: ConstThis<Key>) -> c_int {
    key.call(-1, |key, access| Ok(key.is_binary(access).into()))
}

/// Returns 1 for a string, 0 for a binary Key, or -1.
#[unsafe(no_mangle)]
extern "C" fn keyIsString(key: ConstThis<Key>) -> c_int {
    key.call(-1, |key, access| Ok((!key.is_binary(access)).into()))
}

/// Copies a string value to `buffer` and returns keyGetValueSize(). It may zero the rest of the
/// `max` bytes. Returns -1 and writes nothing if the Key is binary, `buffer` is NULL, the value
/// does not fit, or `max` is 0 or above SSIZE_MAX.
#[unsafe(no_mangle)]
unsafe extern "C" fn keyGetString(key: ConstThis<Key>, buffer: *mut c_char, max: usize) -> ssize_t {
    // SAFETY: the caller vouches for the buffer, and the bytes are static or the Key's.
    key.call(-1, |key, access| unsafe {
        let (mut buffer, size) = (Buffer::new(buffer.cast(), max)?, key.value(access).len());
        if key.is_binary(access) {
            return Err(Error::Invalid);
        }
        if size == 0 {
            return buffer.put(b"\0".as_slice());
        }
        buffer.require(size)?;
        let copied = buffer.put(key.string(access).to_bytes())?;
        buffer.zero_from(copied as usize);
        Ok(size as isize)
    })
}

/// Copies a binary value to `buffer` and returns its size, which may be 0. Returns -1 if the Key is
/// a string, and for `buffer` and `max` as keyGetString() does.
#[unsafe(no_mangle)]
unsafe extern "C" fn keyGetBinary(key: ConstThis<Key>, buffer: *mut c_void, max: usize) -> ssize_t {
    // SAFETY: the caller vouches for the buffer, and the bytes are the Key's.
    key.call(-1, |key, access| unsafe {
        let mut buffer = Buffer::new(buffer, max)?;
        if key.is_binary(access) { buffer.put(key.value(access)) } else { Err(Error::Invalid) }
    })
}

/// Makes the value a copy of `string`, with NULL standing for "", and removes the metadata `binary`
/// and `origvalue`. Returns the new keyGetValueSize(), or -1 if the value is locked.
#[unsafe(no_mangle)]
extern "C" fn keySetString(key: This<Key>, string: Str) -> ssize_t {
    key.call(-1, |key, access| {
        // SAFETY: nothing has changed yet.
        let string = unsafe { string.get(access) }.map_or(&[][..], CStr::to_bytes_with_nul);
        key.set_string(key.new_value(string_bytes(string))?, access)?;
        Ok(key.value_size(access) as isize)
    })
}

/// Makes the Key binary, with a copy of `size` bytes, or with none if `bytes` is NULL. Returns the
/// new keyGetValueSize(), or -1 if the value is locked, `size` is too large, or `size` is 0
/// although `bytes` is not NULL.
#[unsafe(no_mangle)]
unsafe extern "C" fn keySetBinary(key: This<Key>, bytes: *const c_void, size: usize) -> ssize_t {
    key.call(-1, |key, access| {
        if size > isize::MAX as usize || size == 0 && !bytes.is_null() {
            return Err(Error::Invalid);
        }
        // SAFETY: the caller vouches for the bytes, and they are copied before anything changes.
        key.set_binary(key.new_value(unsafe { convert::value(bytes, size) }?)?, access)?;
        Ok(key.value_size(access) as isize)
    })
}

/// Makes the value a copy of `size` bytes, or none if `bytes` is NULL or `size` is 0, and leaves
/// the type as it is. Returns the new keyGetValueSize(), or -1 if the value is locked.
#[unsafe(no_mangle)]
unsafe extern "C" fn keySetRaw(key: This<Key>, bytes: *const c_void, size: usize) -> ssize_t {
    key.call(-1, |key, access| {
        // SAFETY: as in `keySetBinary`.
        key.set_value(Some(key.new_value(unsafe { convert::value(bytes, size) }?)?), access);
        Ok(key.value_size(access) as isize)
    })
}

//! The values of Keys.

use crate::ffi::arguments::{ConstThis, Str, This};
use crate::ffi::convert::{self, Buffer};
use crate::model::Error;
use crate::model::key::{Key, string_bytes};
use core::ffi::{CStr, c_char, c_int, c_void};
use core::ptr::null;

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

#[unsafe(no_mangle)]
extern "C" fn keyGetValueSize(key: ConstThis<Key>) -> isize {
    key.call(-1, |key, access| Ok(key.value_size(access) as isize))
}

#[unsafe(no_mangle)]
extern "C" fn keyIsBinary(key: ConstThis<Key>) -> c_int {
    key.call(-1, |key, access| Ok(key.is_binary(access).into()))
}

#[unsafe(no_mangle)]
extern "C" fn keyIsString(key: ConstThis<Key>) -> c_int {
    key.call(-1, |key, access| Ok((!key.is_binary(access)).into()))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn keyGetString(key: ConstThis<Key>, buffer: *mut c_char, max: usize) -> isize {
    // SAFETY: the caller vouches for the buffer.
    let buffer = unsafe { Buffer::new(buffer.cast(), max) };
    key.call(-1, |key, access| {
        let (mut buffer, size) = (buffer?, key.value(access).len());
        if key.is_binary(access) {
            return Err(Error::Invalid);
        }
        if size == 0 {
            return buffer.put(b"\0");
        }
        buffer.require(size)?;
        let copied = buffer.put(key.string(access).to_bytes())?;
        buffer.zero_from(copied as usize);
        Ok(size as isize)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn keyGetBinary(key: ConstThis<Key>, buffer: *mut c_void, max: usize) -> isize {
    // SAFETY: the caller vouches for the buffer.
    let buffer = unsafe { Buffer::new(buffer, max) };
    key.call(-1, |key, access| {
        let mut buffer = buffer?;
        if key.is_binary(access) { buffer.put(key.value(access)) } else { Err(Error::Invalid) }
    })
}

#[unsafe(no_mangle)]
extern "C" fn keySetString(key: This<Key>, string: Str) -> isize {
    key.call(-1, |key, access| {
        let string = string.get(access).map_or(&[][..], CStr::to_bytes_with_nul);
        key.set_string(key.new_value(string_bytes(string))?, access)?;
        Ok(key.value_size(access) as isize)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn keySetBinary(key: This<Key>, bytes: *const c_void, size: usize) -> isize {
    key.call(-1, |key, access| {
        if size > isize::MAX as usize || size == 0 && !bytes.is_null() {
            return Err(Error::Invalid);
        }
        // SAFETY: the caller vouches for the bytes, and they are copied before anything changes.
        key.set_binary(key.new_value(unsafe { convert::value(bytes, size) }?)?, access)?;
        Ok(key.value_size(access) as isize)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn keySetRaw(key: This<Key>, bytes: *const c_void, size: usize) -> isize {
    key.call(-1, |key, access| {
        // SAFETY: as in `keySetBinary`.
        key.set_value(Some(key.new_value(unsafe { convert::value(bytes, size) }?)?), access);
        Ok(key.value_size(access) as isize)
    })
}

//! The values of Keys.

use crate::ffi::convert::{self, Buffer, Text};
use crate::ffi::guard::{given, guard};
use crate::model::Error;
use crate::model::key::Key;
use core::ffi::{c_char, c_int, c_void};
use core::ptr::null;

#[unsafe(no_mangle)]
extern "C" fn keyValue(key: Option<Key>) -> *const c_void {
    guard(null(), || {
        let key = given(key)?;
        Ok(match key.value_ptr() {
            Some(bytes) => bytes.as_ptr().cast_const().cast(),
            None if key.is_binary() => null(),
            None => c"".as_ptr().cast(),
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn keyString(key: Option<Key>) -> *const c_char {
    guard(c"(null)".as_ptr(), || {
        let key = given(key)?;
        Ok(match key.value_ptr() {
            None => c"".as_ptr(),
            Some(_) if key.is_binary() => c"(binary)".as_ptr(),
            Some(bytes) => bytes.as_ptr().cast_const().cast(),
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn keyGetValueSize(key: Option<Key>) -> isize {
    guard(-1, || Ok(given(key)?.value_size() as isize))
}

#[unsafe(no_mangle)]
extern "C" fn keyIsBinary(key: Option<Key>) -> c_int {
    guard(-1, || Ok(given(key)?.is_binary().into()))
}

#[unsafe(no_mangle)]
extern "C" fn keyIsString(key: Option<Key>) -> c_int {
    guard(-1, || Ok((!given(key)?.is_binary()).into()))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn keyGetString(key: Option<Key>, buffer: *mut c_void, size: usize) -> isize {
    guard(-1, || {
        // SAFETY: the caller vouches for the buffer.
        let mut buffer = unsafe { Buffer::new(buffer, size) }?;
        let key = given(key.filter(|key| !key.is_binary()))?;
        let size = key.value().len();
        if size == 0 {
            return buffer.put(b"\0");
        }
        buffer.require(size)?;
        let copied = buffer.put(key.string())?;
        buffer.zero_from(copied as usize);
        Ok(size as isize)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn keyGetBinary(key: Option<Key>, buffer: *mut c_void, size: usize) -> isize {
    guard(-1, || {
        // SAFETY: the caller vouches for the buffer.
        unsafe { Buffer::new(buffer, size) }?.put(given(key.filter(Key::is_binary))?.value())
    })
}

#[unsafe(no_mangle)]
extern "C" fn keySetString(key: Option<Key>, string: Option<Text>) -> isize {
    guard(-1, || {
        let mut key = given(key)?;
        key.set_string(key.prepare_string(string.map_or(&[], Text::with_nul))?)?;
        Ok(key.value_size() as isize)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn keySetBinary(key: Option<Key>, bytes: *const c_void, size: usize) -> isize {
    guard(-1, || {
        let mut key = given(key)?;
        if size > isize::MAX as usize || size == 0 && !bytes.is_null() {
            return Err(Error::Invalid);
        }
        // SAFETY: the caller vouches for the bytes.
        key.set_binary(key.prepare_bytes(unsafe { convert::value(bytes, size) }?)?)?;
        Ok(key.value_size() as isize)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn keySetRaw(key: Option<Key>, bytes: *const c_void, size: usize) -> isize {
    guard(-1, || {
        let mut key = given(key)?;
        // SAFETY: the caller vouches for the bytes.
        key.set_value(key.prepare_bytes(unsafe { convert::value(bytes, size) }?)?);
        Ok(key.value_size() as isize)
    })
}

//! Reading the environment without allocating, and without trusting it in a set-user-ID program.
#![allow(unsafe_code)]

use core::ffi::{CStr, c_char};

#[cfg(target_os = "linux")]
unsafe extern "C" {
    #[cfg_attr(miri, link_name = "getenv")]
    fn secure_getenv(name: *const c_char) -> *const c_char;
}

/// The same, as macOS and the BSDs spell it.
#[cfg(all(not(target_os = "linux"), feature = "std"))]
unsafe fn secure_getenv(name: *const c_char) -> *const c_char {
    unsafe extern "C" {
        safe fn issetugid() -> core::ffi::c_int;
    }
    // SAFETY: the caller vouches for the name.
    if issetugid() == 0 { unsafe { libc::getenv(name) } } else { core::ptr::null() }
}

/// The small library also builds where both are missing. It then trusts no variable.
#[cfg(not(any(target_os = "linux", feature = "std")))]
unsafe fn secure_getenv(_: *const c_char) -> *const c_char {
    core::ptr::null()
}

/// What `parse` makes of the variable `name`, if that is set.
pub fn read<T>(name: &CStr, parse: impl FnOnce(&[u8]) -> Option<T>) -> Option<T> {
    // SAFETY: `name` is a C string. The result is null or another, which is good until the host
    // changes its environment; POSIX leaves it to the host not to do that during a read.
    let value = unsafe {
        CStr::from_ptr(core::ptr::NonNull::new(secure_getenv(name.as_ptr()).cast_mut())?.as_ptr())
    };
    parse(value.to_bytes())
}

/// Hands `take` the names and values of all variables.
#[cfg(feature = "std")]
pub fn with_all<T>(take: impl FnOnce(&mut dyn Iterator<Item = (&[u8], &[u8])>) -> T) -> T {
    #[cfg(not(target_vendor = "apple"))]
    unsafe extern "C" {
        static mut environ: *const *const c_char;
    }
    // SAFETY: the call only gives an address. A shared library has no other way to the list.
    #[cfg(target_vendor = "apple")]
    let list: *const *const c_char = unsafe { *libc::_NSGetEnviron() }.cast();
    // SAFETY: as in `read`, the host does not change its environment meanwhile.
    #[cfg(not(target_vendor = "apple"))]
    let list = unsafe { environ };
    let entries = (0..if list.is_null() { 0 } else { usize::MAX }).map_while(|at| {
        // SAFETY: the list holds C strings, and its first null ends the iteration for good.
        unsafe { (*list.add(at)).as_ref().map(|_| CStr::from_ptr(*list.add(at)).to_bytes()) }
    });
    take(
        &mut entries.fuse().filter_map(|entry| {
            memchr::memchr(b'=', entry).map(|at| (&entry[..at], &entry[at + 1..]))
        }),
    )
}

use core::ffi::c_char;

/// The version of this header. `hyks_version()` gives that of the library.
pub const HYKS_VERSION_MAJOR: u32 = 0;
/// See `HYKS_VERSION_MAJOR`.
pub const HYKS_VERSION_MINOR: u32 = 3;
/// See `HYKS_VERSION_MAJOR`.
pub const HYKS_VERSION_PATCH: u32 = 0;

/// Returns the library's version, such as "0.3.0". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

const _: () = {
    const fn is(number: &str, expected: u32) -> bool {
        matches!(u32::from_str_radix(number, 10), Ok(number) if number == expected)
    }
    assert!(is(env!("CARGO_PKG_VERSION_MAJOR"), HYKS_VERSION_MAJOR));
    assert!(is(env!("CARGO_PKG_VERSION_MINOR"), HYKS_VERSION_MINOR));
    assert!(is(env!("CARGO_PKG_VERSION_PATCH"), HYKS_VERSION_PATCH));
};

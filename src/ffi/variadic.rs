//! Exports the variadic functions of `variadic.c`, and reads their arguments.
//!
//! rustc's version script hides the symbols of C code. So each function has a hidden name there, and
//! is exported as a jump that leaves every register and the stack as they are.
#![allow(non_snake_case)]

use core::ffi::{c_int, c_void};

// `cmake/Toolchain.cmake` refuses the processors that are missing here.
#[cfg(any(target_arch = "x86_64", target_arch = "x86"))]
macro_rules! jump {
    () => {
        "jmp {}"
    };
}
#[cfg(any(target_arch = "aarch64", target_arch = "arm"))]
macro_rules! jump {
    () => {
        "b {}"
    };
}
#[cfg(target_arch = "s390x")]
macro_rules! jump {
    () => {
        "jg {}"
    };
}
#[cfg(target_arch = "riscv64")]
macro_rules! jump {
    () => {
        "tail {}"
    };
}

macro_rules! export {
    ($($name:ident => $hidden:ident),*) => {$(
        unsafe extern "C" {
            fn $hidden();
        }

        #[unsafe(naked)]
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name() {
            core::arch::naked_asm!(jump!(), sym $hidden)
        }
    )*};
}

export!(keyNew => hyks_c_keyNew, keyVNew => hyks_c_keyVNew, ksNew => hyks_c_ksNew, ksVNew => hyks_c_ksVNew);

/// A `va_list *`.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Arguments(*mut c_void);

// Each takes the next argument, which must be there and of that type.
unsafe extern "C" {
    #[link_name = "hyks_next_int"]
    pub fn next_int(arguments: Arguments) -> c_int;
    #[link_name = "hyks_next_size"]
    pub fn next_size(arguments: Arguments) -> usize;
    #[link_name = "hyks_next_pointer"]
    pub fn next_pointer(arguments: Arguments) -> *const c_void;
}

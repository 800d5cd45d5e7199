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

/// A `va_list *`. Each method takes the next argument, which must be there and of that type.
#[repr(transparent)]
pub struct Arguments(*mut c_void);

unsafe extern "C" {
    fn hyks_next_int(arguments: *mut c_void) -> c_int;
    fn hyks_next_size(arguments: *mut c_void) -> usize;
    fn hyks_next_pointer(arguments: *mut c_void) -> *const c_void;
}

impl Arguments {
    pub unsafe fn int(&mut self) -> c_int {
        // SAFETY: the caller knows the type.
        unsafe { hyks_next_int(self.0) }
    }

    pub unsafe fn size(&mut self) -> usize {
        // SAFETY: the caller knows the type.
        unsafe { hyks_next_size(self.0) }
    }

    pub unsafe fn pointer<T>(&mut self) -> *const T {
        // SAFETY: the caller knows the type.
        unsafe { hyks_next_pointer(self.0) }.cast()
    }
}

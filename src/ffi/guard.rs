//! The panic guard. No panic is expected; this is the last resort against a bug of ours.

use crate::model::{Error, Result};
use core::ffi::c_int;
use std::panic::{AssertUnwindSafe, catch_unwind, set_hook};

/// Runs the body of an export. An error or a panic gives `failed`.
#[inline(always)]
pub fn guard<T>(failed: T, body: impl FnOnce() -> Result<T>) -> T {
    catch_unwind(AssertUnwindSafe(body)).ok().and_then(Result::ok).unwrap_or(failed)
}

/// Runs `body` with the thread's cancellation put off. Otherwise a system call in it would start an
/// unwinding that [`guard`] catches, for which the C library aborts.
pub fn uncancelled<T>(body: impl FnOnce() -> T) -> T {
    const PTHREAD_CANCEL_DISABLE: c_int = if cfg!(target_vendor = "apple") { 0 } else { 1 };
    unsafe extern "C" {
        safe fn pthread_setcancelstate(state: c_int, previous: &mut c_int) -> c_int;
    }
    struct Restore(c_int);
    impl Drop for Restore {
        fn drop(&mut self) {
            pthread_setcancelstate(self.0, &mut 0);
        }
    }
    if cfg!(miri) {
        return body();
    }
    let mut restore = Restore(0);
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &mut restore.0);
    body()
}

/// A pointer argument that may not be NULL.
#[inline(always)]
pub fn given<T>(argument: Option<T>) -> Result<T> {
    argument.ok_or(Error::Invalid)
}

/// Keeps a caught panic from printing. `quiet.c` calls this when the library is loaded.
#[unsafe(no_mangle)]
extern "C" fn hyks_silence_panics() {
    // The closure has no size, so its box allocates nothing.
    set_hook(Box::new(|_| {}));
}

/// Stands in for the unwinder's function, and finds no frames. No panic of ours is printed, and once
/// link-time optimisation sees this it drops Rust's reader of debug information, which is over 200 KB.
/// It must not reach the host, so it is there only where CMake hides all symbols but the API. With musl
/// the unwinder is linked in, and would clash.
#[cfg(all(listed_exports, target_os = "linux", target_env = "gnu"))]
#[unsafe(no_mangle)]
extern "C" fn _Unwind_Backtrace(_visit: *const (), _argument: *mut ()) -> c_int {
    const END_OF_STACK: c_int = 5;
    END_OF_STACK
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn errors_and_panics_give_the_error_value() {
        assert_eq!(guard(-1, || Ok(7)), 7);
        assert_eq!(guard(-1, || given(None)), -1);
        assert_eq!(guard(-1, || panic!("a bug")), -1);
    }
}

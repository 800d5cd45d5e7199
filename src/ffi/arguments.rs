//! The pointers that the functions on Keys and sets take. Only C can make these types, and the headers
//! make it vouch for what they promise.

use super::guard::{given, guard};
use crate::base::processor::optimised;
use crate::model::Result;
use crate::model::access::Access;
use core::ffi::{CStr, c_char};
use core::ptr::NonNull;

/// The Key or set that a call is about, or NULL. It carries the call's right of [`Access`], so an export
/// has only one such argument.
#[repr(transparent)]
pub struct This<T>(Option<NonNull<T>>);

/// A [`This`] that is `const` in C.
pub type ConstThis<T> = This<T>;

impl<T> This<T> {
    /// Runs `body` with the object and the call's right.
    #[inline(always)]
    pub fn with<R>(&mut self, body: impl FnOnce(Option<&T>, &mut Access) -> R) -> R {
        // SAFETY: the object is live. The rule for threads in `kdb.h` keeps other calls away from what
        // this one writes, and one that is under way on this thread has lent its right to a callback or
        // hook.
        let (this, access) = unsafe { (self.0.map(|this| this.as_ref()), Access::new()) };
        // It has no size, so this allocates nothing. Unlike an address on the stack, it is a constant.
        body(this, Box::leak(Box::new(access)))
    }

    /// Runs the body of an export. NULL, an error or a panic gives `failed`.
    #[inline(always)]
    pub fn call<R>(mut self, failed: R, body: impl FnOnce(&T, &mut Access) -> Result<R>) -> R {
        guard(
            failed,
            #[inline(always)]
            || {
                self.with(
                    #[inline(always)]
                    |this, access| body(given(this)?, access),
                )
            },
        )
    }

    /// [`This::call`], with the body [`optimised`] for the processor.
    #[inline(always)]
    pub fn call_optimised<R>(
        mut self,
        failed: R,
        body: impl FnOnce(&T, &mut Access) -> Result<R>,
    ) -> R {
        guard(failed, || {
            optimised(
                #[inline(always)]
                move || {
                    self.with(
                        #[inline(always)]
                        |this, access| body(given(this)?, access),
                    )
                },
            )
        })
    }

    #[inline(always)]
    pub fn pointer(&self) -> Option<NonNull<T>> {
        self.0
    }
}

/// A string, or NULL, in a call that may change or free a Key. The string may lie within that Key, so it is
/// lent like a Key's own bytes, and cannot be read again after a change.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Str(Option<NonNull<c_char>>);

impl Str {
    /// The string, unless it is NULL.
    ///
    /// # Safety
    /// The call has not yet changed or freed a Key.
    #[inline(always)]
    pub unsafe fn get(self, _: &Access) -> Option<&CStr> {
        // SAFETY: C passed it as a string, and a later change would have to borrow the `Access` mutably.
        self.0.map(|start| unsafe { CStr::from_ptr(start.as_ptr()) })
    }

    /// Whether it starts so, which unlike [`Str::get`] does not seek its end.
    ///
    /// # Safety
    /// As for [`Str::get`].
    #[inline(always)]
    pub unsafe fn starts_with(self, start: &CStr) -> bool {
        let Some(own) = self.0.map(NonNull::cast::<u8>) else { return false };
        // SAFETY: the bytes before were those of `start`, and so no NUL.
        (0..).zip(start.to_bytes()).all(|(at, &byte)| unsafe { own.add(at).read() } == byte)
    }

    /// The bytes of a string that may not be NULL.
    ///
    /// # Safety
    /// As for [`Str::get`].
    #[inline(always)]
    pub unsafe fn bytes(self, access: &Access) -> Result<&[u8]> {
        // SAFETY: the caller vouches for it.
        given(unsafe { self.get(access) }).map(CStr::to_bytes)
    }
}

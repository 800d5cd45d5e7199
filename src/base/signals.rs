//! Putting signals off: while a file has a name that must not stay, or while a thread is started.
#![allow(unsafe_code)]

use core::ffi::c_int;
use core::marker::PhantomData;
use core::mem::zeroed;

/// While this lives, the thread takes none of some signals. They arrive when it is dropped.
pub struct BlockedSignals {
    before: libc::sigset_t,
    /// The mask is the thread's.
    _not_send: PhantomData<*const ()>,
}

impl BlockedSignals {
    /// The signals that ask a process to end.
    pub const ENDING: [c_int; 5] =
        [libc::SIGHUP, libc::SIGINT, libc::SIGQUIT, libc::SIGTERM, libc::SIGXCPU];

    /// Blocks `signals`.
    pub fn new(signals: impl IntoIterator<Item = c_int>) -> Self {
        // SAFETY: a set of signals is plain bits, and the calls touch only this one.
        Self::of_set(unsafe {
            let mut set = zeroed();
            libc::sigemptyset(&mut set);
            for signal in signals {
                libc::sigaddset(&mut set, signal);
            }
            set
        })
    }

    /// Blocks all signals, except those that the kernel or the C library keeps for itself.
    pub fn all() -> Self {
        // SAFETY: as in `new`.
        Self::of_set(unsafe {
            let mut set = zeroed();
            libc::sigfillset(&mut set);
            set
        })
    }

    fn of_set(set: libc::sigset_t) -> Self {
        // SAFETY: a set of signals is plain bits, and the call touches only these two.
        unsafe {
            let mut before = zeroed();
            libc::pthread_sigmask(libc::SIG_BLOCK, &set, &mut before);
            BlockedSignals { before, _not_send: PhantomData }
        }
    }
}

impl Drop for BlockedSignals {
    fn drop(&mut self) {
        // SAFETY: the call only reads the set.
        unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &self.before, core::ptr::null_mut()) };
    }
}

//! Putting signals off while a file has a name that must not stay.
#![allow(unsafe_code)]

use core::marker::PhantomData;
use core::mem::zeroed;

/// The signals that ask a process to end.
const ENDING: [libc::c_int; 5] =
    [libc::SIGHUP, libc::SIGINT, libc::SIGQUIT, libc::SIGTERM, libc::SIGXCPU];

/// While this lives, the thread takes none of [`BlockedSignals::ALL`]. They arrive when it is dropped.
pub struct BlockedSignals {
    before: libc::sigset_t,
    /// The mask is the thread's.
    _not_send: PhantomData<*const ()>,
}

impl BlockedSignals {
    /// The signals that are blocked.
    pub const ALL: &[libc::c_int] = &ENDING;

    /// Blocks them.
    #[allow(clippy::new_without_default)]
    pub fn new() -> Self {
        // SAFETY: a set of signals is plain bits, and the calls touch only these two sets.
        unsafe {
            let (mut set, mut before) = (zeroed(), zeroed());
            libc::sigemptyset(&mut set);
            for signal in ENDING {
                libc::sigaddset(&mut set, signal);
            }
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

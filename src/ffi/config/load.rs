//! Loading and watching.

use super::handle::{ConfigRef, Exclusive, exclusively, hyks_config};
use core::ffi::{c_char, c_int};
use std::os::fd::AsRawFd;

/// Reads all layers. The first time, and whenever a name or value differs from before, it makes the
/// result current and returns 1. Otherwise it returns 0, does not call `finish`, and keeps the current
/// snapshot with its origins. If it returns an error, the current snapshot stays too.
///
/// A file of zero bytes fails the load if it gave settings before, or if it is JSON. That does not
/// hold for a drop-in or for /dev/null. A pipe is read until its writer closes it.
///
/// A watched config puts a load off while a file is being written, and for a second when one that gave
/// settings has gone. It then returns 0, and the descriptor wakes again. A first load is never put off;
/// while there is no snapshot, a later one fails with `EAGAIN` instead.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_config_load(config: ConfigRef) -> c_int {
    exclusively(config, |Exclusive { config, binding, release }| {
        let is_changed = config.load_with(|root, checks| {
            binding.as_ref().map(|it| it.fill(root, checks, *release)).transpose()
        });
        is_changed.map(c_int::from)
    })
}

/// Returns the last load's errors and then its warnings, one on a line, or "" if there were none. All
/// bad values are listed, not only the first. Control characters are escaped, long values are cut
/// short, and no line feed ends the last line:
///
///     /etc/app.ini:12: server.port: "80a" is not a whole number from 0 to 65535
///
/// The string is good until the next load. For NULL it is "out of memory". After a `hyks_config_text`
/// that has failed, it is the reason for that.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_config_message(config: Option<&hyks_config>) -> *const c_char {
    let Some(config) = config else { return c"out of memory".as_ptr() };
    config.exclusive.try_borrow().map_or(c"".as_ptr(), |it| it.config.message().as_ptr())
}

/// Returns a descriptor for poll(), which the config owns, or an error. It turns readable when a load
/// may give something new, and `hyks_config_load` clears it. No thread is started.
///
/// Load as soon as it wakes. It sees a file that is written, renamed over, created or deleted, a
/// directory that appears later, a symbolic link on the path that is swapped, as Kubernetes does it,
/// and what has happened between the last load and the first call of this. It wakes again after a load
/// that has failed for a temporary reason, such as `EMFILE`. Where inotify is unusable, as on a network
/// file system, it wakes every three seconds, and that load only compares the files' sizes and times.
///
/// `fork` gives the child a descriptor of its own under the same number, which is readable at first.
/// So each process hears each change, but a child has to add it to its epoll set anew. A daemon that
/// closes all its descriptors does so before it watches.
///
/// It needs Linux. Elsewhere it is `HYKS_ERROR_SYSTEM` with `ENOSYS`: load again on a signal or a timer.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_config_watch(config: ConfigRef) -> c_int {
    exclusively(config, |it| Ok(it.config.watch()?.as_raw_fd()))
}

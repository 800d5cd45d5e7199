//! Loading and watching.

use super::handle::{ConfigRef, Exclusive, exclusively, hyks_config};
use core::ffi::{c_char, c_int};
use std::os::fd::AsRawFd;

/// Reads all layers. The first time, and whenever a name or value differs from before, it makes the
/// result current and returns 1. Otherwise it returns 0, does not call `finish`, and keeps the current
/// snapshot with its origins. If it returns an error, the current snapshot stays too.
///
/// A pipe is read until its writer closes it.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_config_load(config: ConfigRef) -> c_int {
    exclusively(config, |Exclusive { config, binding, release }| {
        let is_changed = config.load_with(|root, values, rejection| {
            binding.as_ref().map(|it| it.fill(root, values, *release, rejection)).transpose()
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
/// The string is good until the next load. For NULL it is "out of memory".
#[unsafe(no_mangle)]
pub extern "C" fn hyks_config_message(config: Option<&hyks_config>) -> *const c_char {
    let Some(config) = config else { return c"out of memory".as_ptr() };
    config.exclusive.try_borrow().map_or(c"".as_ptr(), |it| it.config.message().as_ptr())
}

/// Returns a descriptor for poll(), which the config owns, or an error. It turns readable when a load
/// may give something new, and `hyks_config_load` clears it. No thread is started.
///
/// It sees a file that is closed after writing, renamed over, created or deleted, a directory that
/// appears later, and a symbolic link on the path that is swapped, as Kubernetes does it. If the first
/// call comes after a load, it reads the layers to see whether they have changed since.
///
/// Where inotify is missing or at its limit, the error is `HYKS_ERROR_SYSTEM`, and loading still works.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_config_watch(config: ConfigRef) -> c_int {
    exclusively(config, |it| Ok(it.config.watch()?.as_raw_fd()))
}

//! The command line as a layer.

use super::constants::HYKS_IN_ORDER;
use super::handle::{ConfigRef, Mistake, require, set_up};
use crate::base::memory::try_from_fn;
use crate::config::{Error, Taken};
use crate::ffi::convert::Text;
use core::ffi::{c_char, c_int, c_uint};

/// Takes the options that stand for fields out of `argv`, and makes them overrides. Call this after
/// `hyks_config_bind`. It returns, and fails, as the functions that add a layer do.
///
/// `--server.port=80`, `--server-port 80` and the field's `letter`, as in `-p 80`, all set `server.port`. A
/// `HYKS_BOOL` takes `--tls` and `--no-tls`, and an option that is given twice makes a list. All else stays
/// in `argv`, in its order, for the program's own getopt, and so does all from `--` on. `*argc` is updated,
/// and a NULL follows the last word. `flags` is 0 or `HYKS_IN_ORDER`.
///
/// The option of a secret is taken out too, but is an error, since other users can read a command line.
/// That of its file, such as `--db-password-file`, is fine.
///
/// # Safety
/// `argc` and `argv` are NULL, or `argv` has `*argc` strings.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_config_add_args(
    config: ConfigRef,
    argc: Option<&mut c_int>,
    argv: *mut *mut c_char,
    flags: c_uint,
) -> c_int {
    let mut taken = Taken::default();
    let found = &mut taken;
    set_up(config, "hyks_config_add_args", move |it| {
        require(flags & !HYKS_IN_ORDER == 0, "the only flag is HYKS_IN_ORDER")?;
        require(it.binding.is_some(), "no struct is bound yet")?;
        let argc = argc.filter(|argc| **argc >= 0 && !argv.is_null());
        let argc = argc.ok_or(Error::Argument("the arguments are NULL"))?;
        // SAFETY: the caller vouches for the array.
        let argv = unsafe { core::slice::from_raw_parts_mut(argv, *argc as usize) };
        // SAFETY: and for its strings.
        let word = |at: usize| unsafe { Text::from_ptr(argv[at]) }.map_or(&[][..], Text::bytes);
        *found = it.config.find_arguments(&try_from_fn(argv.len(), word)?, flags != 0)?;
        if found.refusal.is_none() {
            it.config.add_arguments(found)?;
        }

        let mut kept = 0;
        for at in (0..argv.len()).filter(|at| found.positions.binary_search(at).is_err()) {
            (argv[kept], kept) = (argv[at], kept + 1);
        }
        argv[kept..].fill(core::ptr::null_mut());
        *argc = kept as c_int;
        let found: &Taken = found;
        found.refusal.as_ref().map_or(Ok(()), |(name, error)| Err(Mistake(*error, name)))
    })
}

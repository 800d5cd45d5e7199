//! Saving settings.

use super::handle::{ConfigRef, Exclusive, exclusively, required};
use crate::base::memory::try_with_capacity;
use crate::config::{Change, Error, Result};
use crate::ffi::convert::Text;
use core::ffi::{c_char, c_int};

/// Gives `count` names their values in the file `path`, one after the other. A NULL value removes its
/// name, and all below it. Comments and all other bytes stay, as docs/editing.md describes.
///
/// One of the layers has to read the file, or would have to if it existed. All layers are first loaded as
/// they would be after the edit, with the fields' checks and `finish`. Only if that succeeds is the file
/// replaced, atomically and durably, and the result made current. It returns as `hyks_config_load` does, and
/// `hyks_config_message` explains it. After an error the file is as it was, unless it is only the last sync
/// that has failed.
///
/// It warns if a later layer hides a new value. If a `HYKS_FIXED` field would change, the file is saved with a
/// warning, nothing goes live, and the result is 0. A missing file is created, with the mode 0600 if a value may
/// be secret. Other saves wait their turn, in any process.
///
/// # Safety
/// `path` is NULL or a string. `names` and `values` are NULL or have `count` entries, each NULL or a string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_config_save(
    config: ConfigRef,
    path: Option<Text>,
    names: *const *const c_char,
    values: *const *const c_char,
    count: usize,
) -> c_int {
    exclusively(config, |Exclusive { config, binding, release }| {
        // SAFETY: the caller vouches for both lists.
        let arguments = required(path, "the path is NULL")
            .and_then(|it| Ok((it, unsafe { changes(names, values, count) }?)));
        let (path, changes) = arguments.inspect_err(|&error| config.refuse_save(error))?;
        let is_changed = config.save_with(path, &changes, |root, checks| {
            binding.as_ref().map(|it| it.fill(root, checks, *release)).transpose()
        });
        is_changed.map(c_int::from)
    })
}

/// # Safety
/// As for [`hyks_config_save`], and the strings last for `'a`.
unsafe fn changes<'a>(
    names: *const *const c_char,
    values: *const *const c_char,
    count: usize,
) -> Result<Vec<Change<'a>>> {
    if count > 0 && (names.is_null() || values.is_null()) {
        return Err(Error::Argument("the list of names or of values is NULL"));
    }
    let mut changes = try_with_capacity(count)?;
    for at in 0..count {
        // SAFETY: both lists have that many entries.
        let (name, value) =
            unsafe { (Text::from_ptr(*names.add(at)), Text::from_ptr(*values.add(at))) };
        changes.push((required(name, "a name is NULL")?, value.map(Text::bytes)));
    }
    Ok(changes)
}

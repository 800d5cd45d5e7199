//! Adding layers.

use super::constants::HYKS_USER;
use super::handle::{ConfigRef, Mistake, format_named, layer_flags, required};
use super::handle::{set_up, strings};
use crate::base::environment;
use crate::config::Error;
use crate::ffi::convert::Text;
use crate::ffi::embed::name_bytes;
use crate::text::Limit;
use core::ffi::{c_char, c_int, c_uint};

/// Puts a file on top of the layers. Like the other functions that add a layer, it copies its
/// arguments, and returns 0 or an error. An error before the first load makes every load fail with it
/// and explain it, so a program need check the load alone. A later one changes nothing.
///
/// `format` is "ini", "env", "properties", "systemd", "directives", "toml", "json", "yaml", "hyks" or
/// "image". NULL goes by the file's name, as docs/formats.md says. YAML fails the load if hyks was built
/// without libyaml. An image or "hyks" text gives each path its cascading answer, and no metadata.
///
/// Only a load reads the file, and it never maps it. A relative path is made absolute now, so a later
/// chdir does no harm. Links are followed at each load.
///
/// # Safety
/// `path` and `format` are NULL or strings.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_config_add_file(
    config: ConfigRef,
    path: Option<Text>,
    format: Option<Text>,
    flags: c_uint,
) -> c_int {
    set_up(config, "hyks_config_add_file", |it| {
        let path = required(path, "the path is NULL")?;
        let added = it.config.add_file(path, format_named(format)?, layer_flags(flags)?);
        added.map_err(|error| Mistake(error, path))
    })
}

/// Adds the files that end in `suffix` in `directories`, each as a layer, by the rules of the UAPI
/// Configuration Files Specification. They apply in the order of their names, whatever their
/// directory. Of equal names only the one in the last directory counts, so an empty file or a link to
/// /dev/null masks the others. Missing directories, subdirectories and hidden files are skipped.
///
/// # Safety
/// `directories` is NULL or a list of strings that ends in NULL. `suffix` and `format` are NULL or
/// strings.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_config_add_drop_ins(
    config: ConfigRef,
    directories: *const *const c_char,
    suffix: Option<Text>,
    format: Option<Text>,
    flags: c_uint,
) -> c_int {
    // SAFETY: the caller vouches for the list.
    let paths = unsafe { strings(directories) };
    set_up(config, "hyks_config_add_drop_ins", |it| {
        if directories.is_null() {
            return Err(Error::Argument("the list of directories is NULL").into());
        }
        let suffix = required(suffix, "the suffix is NULL")?;
        Ok(it.config.add_drop_ins(paths, suffix, format_named(format)?, layer_flags(flags)?)?)
    })
}

/// Adds `name`, such as "shop/shop.toml", from where the UAPI Configuration Files Specification looks for
/// it. The file is taken from the last of /usr/lib, /usr/local/lib, /run and /etc that has it, so an
/// administrator's replaces the vendor's, and an empty one masks it. Then come the files with its suffix in
/// `name`.d, from all those directories, as for `hyks_config_add_drop_ins`.
///
/// `root`, unless NULL, goes before those four. `HYKS_USER` adds $XDG_CONFIG_HOME, or else $HOME/.config,
/// as the last directory, except in a set-user-ID program. Without `HYKS_OPTIONAL`, a load fails if it
/// finds neither the file nor a drop-in.
///
/// # Safety
/// `root`, `name` and `format` are NULL or strings.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_config_add_standard(
    config: ConfigRef,
    root: Option<Text>,
    name: Option<Text>,
    format: Option<Text>,
    flags: c_uint,
) -> c_int {
    set_up(config, "hyks_config_add_standard", |it| {
        let name = required(name, "the name is NULL")?;
        let places = (root.map_or(&b""[..], Text::bytes), flags & HYKS_USER != 0);
        let (format, flags) = (format_named(format)?, layer_flags(flags & !HYKS_USER)?);
        it.config.add_standard(places, name, format, flags).map_err(|error| Mistake(error, name))
    })
}

/// Makes the setting with the whole name `name`, in every file and text, list files or patterns that are
/// read in its place. A further call adds another name. It returns, and fails, as the functions that add
/// a layer do.
///
/// A relative path is taken from the directory of the file that has it, and the matches of a pattern apply
/// in the order of their names. A missing file fails the load, but a pattern may find nothing. All are
/// watched. "directives" and "ini" have includes of their own, which need no call.
///
/// # Safety
/// `name` is NULL or a string.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_config_include(config: ConfigRef, name: Option<Text>) -> c_int {
    set_up(config, "hyks_config_include", |it| {
        let name = required(name, "the name is NULL")?;
        it.config.include(name).map_err(|error| Mistake(error, name))
    })
}

/// Adds text in memory, such as built-in defaults. `label` stands for the path, for its includes too.
///
/// # Safety
/// `label` and `format` are NULL or strings. `text` is NULL or has `length` readable bytes; or `length`
/// is `HYKS_Z` and `text` is a string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_config_add_text(
    config: ConfigRef,
    label: Option<Text>,
    text: *const c_char,
    length: usize,
    format: Option<Text>,
    flags: c_uint,
) -> c_int {
    // SAFETY: the caller vouches for the text.
    let bytes = unsafe { name_bytes(text, length) };
    set_up(config, "hyks_config_add_text", |it| {
        let label = required(label, "the label is NULL")?;
        let bytes = match bytes {
            None if length == 0 => Ok(&[][..]),
            None if text.is_null() => Err(Error::Argument("the text is NULL")),
            bytes => bytes.ok_or(Error::Limit(Limit::File)),
        };
        let (format, flags) = (format_named(format)?, layer_flags(flags)?);
        let added = bytes.and_then(|bytes| it.config.add_text(label, bytes, format, flags));
        added.map_err(|error| Mistake(error, label))
    })
}

/// Adds the environment variables that start with `prefix`, as they are now.
///
/// The rest of a variable's name is matched with the fields and with the names of earlier layers,
/// ignoring case and the difference between `_`, `-` and the separator: APP_SERVER_MAX_CONNS sets
/// server.max-conns, and so does APP_SERVER__MAX_CONNS. Failing that, those three are left out of the
/// comparison. A variable that matches two names fails the load. One that matches none is put in lower
/// case, and each `__` becomes the separator. docs/layers.md has the rules for arrays and maps.
///
/// # Safety
/// `prefix` is NULL or a string. No other thread changes the environment meanwhile.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_config_add_env(
    config: ConfigRef,
    prefix: Option<Text>,
    flags: c_uint,
) -> c_int {
    set_up(config, "hyks_config_add_env", |it| {
        let prefix = required(prefix, "the prefix is NULL")?;
        let flags = layer_flags(flags)?;
        Ok(environment::with_all(|variables| it.config.add_env(variables, prefix, flags))?)
    })
}

/// Sets an override above all layers, as from a command line, from the next load on. A NULL `value`
/// takes it back. It returns, and fails, as the functions that add a layer do.
///
/// # Safety
/// `name` and `value` are NULL or strings.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_config_set(
    config: ConfigRef,
    name: Option<Text>,
    value: Option<Text>,
) -> c_int {
    set_up(config, "hyks_config_set", |it| {
        let name = required(name, "the name is NULL")?;
        it.config.set(name, value.map(Text::bytes)).map_err(|error| Mistake(error, name))
    })
}

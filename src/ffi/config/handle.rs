//! The handle of a config, and what its exports share.

use super::constants::{HYKS_EXPAND, HYKS_OPTIONAL, HYKS_STRICT};
use super::error::{HYKS_ERROR_INTERNAL, code};
use super::structure::{Binding, Release, Structure};
use crate::base::memory::{OutOfMemory, try_box};
use crate::config::{Config, Current, Detail, Error, Flags, Result};
use crate::ffi::convert::Text;
use crate::ffi::guard::{guard, uncancelled};
use crate::text::Format;
use core::cell::RefCell;
use core::ffi::{c_char, c_int, c_uint};

/// A stack of layers, and the snapshot that was last loaded from them.
pub struct hyks_config {
    /// All that `hyks_config_refresh` touches, on any thread.
    pub(super) current: Current<Option<Structure>>,
    /// For one thread at a time. The cell turns away a callback that calls its own config.
    pub(super) exclusive: RefCell<Exclusive>,
}

/// A config that is not `const` in C. It is shared all the same, and changes only through its cell.
pub type ConfigRef<'a> = Option<&'a hyks_config>;

pub(super) struct Exclusive {
    pub config: Config<Option<Structure>>,
    pub binding: Option<Binding>,
    pub release: Option<Release>,
}

/// Returns a config with no layers, or NULL if memory is short. Its names are divided at `separator`,
/// which is mostly '.' or '/'. NUL, '#' and digits cannot be one, and make every load fail.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_config_new(separator: c_char) -> Option<Box<hyks_config>> {
    let new = || {
        let config = match Config::new(separator as u8, Detail::Settings) {
            Err(error @ Error::Argument(_)) => {
                Config::new(b'.', Detail::Settings).map(|mut config| {
                    config.spoil("hyks_config_new", b"", error);
                    config
                })
            }
            config => config,
        };
        let (config, binding, release) = (config.ok()?, None, None);
        let current = config.current().clone();
        let exclusive = RefCell::new(Exclusive { config, binding, release });
        try_box(hyks_config { current, exclusive }).ok()
    };
    guard(None, || Ok(new()))
}

/// Frees `config`. Snapshots that are still held outlive it.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_config_free(config: Option<Box<hyks_config>>) {
    uncancelled(|| drop(config));
}

/// Runs the body of an export that one thread at a time may call.
pub(super) fn exclusively(
    config: ConfigRef,
    body: impl FnOnce(&mut Exclusive) -> Result<c_int>,
) -> c_int {
    let run = || {
        let config = config.ok_or(Error::Argument("the config is NULL"))?;
        let exclusive = config.exclusive.try_borrow_mut();
        body(&mut *exclusive.map_err(|_| Error::Argument("the config is being loaded"))?)
    };
    guard(HYKS_ERROR_INTERNAL, || Ok(uncancelled(run).unwrap_or_else(code)))
}

/// An error, and the argument that it is about.
pub(super) struct Mistake<'a>(pub Error, pub &'a [u8]);

impl From<Error> for Mistake<'_> {
    fn from(error: Error) -> Self {
        Mistake(error, b"")
    }
}

impl From<OutOfMemory> for Mistake<'_> {
    fn from(_: OutOfMemory) -> Self {
        Error::OutOfMemory.into()
    }
}

/// Runs the body of the export `call`, whose failure before the first load fails every load.
pub(super) fn set_up<'a>(
    config: ConfigRef,
    call: &str,
    body: impl FnOnce(&mut Exclusive) -> Result<(), Mistake<'a>>,
) -> c_int {
    exclusively(config, |exclusive| match body(exclusive) {
        Ok(()) => Ok(0),
        Err(Mistake(error, subject)) => {
            exclusive.config.spoil(call, subject, error);
            Err(error)
        }
    })
}

/// Refuses an argument that breaks `rule`.
pub(super) fn require(condition: bool, rule: &'static str) -> Result<()> {
    condition.then_some(()).ok_or(Error::Argument(rule))
}

/// A string that may not be NULL, as `rule` says.
pub(super) fn required<'a>(text: Option<Text<'a>>, rule: &'static str) -> Result<&'a [u8]> {
    text.map(Text::bytes).ok_or(Error::Argument(rule))
}

/// The strings of a list that ends in NULL.
///
/// # Safety
/// `list` is null, or such a list that does not change for `'a`.
pub(super) unsafe fn strings<'a>(list: *const *const c_char) -> impl Iterator<Item = &'a [u8]> {
    let positions = if list.is_null() { 0..0 } else { 0..usize::MAX };
    // SAFETY: the first NULL ends the iteration for good, so it stays within the list.
    positions.map_while(move |at| unsafe { Text::from_ptr(*list.add(at)) }).map(Text::bytes).fuse()
}

pub(super) fn format_named(name: Option<Text<'_>>) -> Result<Option<Format>, Mistake<'_>> {
    const RULE: &str = "unknown format; expected ini, env, properties, systemd, directives, toml, \
                        json, yaml, hyks or image";
    let named = |name| Format::named(name).ok_or(Mistake(Error::Argument(RULE), name));
    name.map(Text::bytes).map(named).transpose()
}

pub(super) fn layer_flags(flags: c_uint) -> Result<Flags> {
    if flags & !(HYKS_OPTIONAL | HYKS_STRICT | HYKS_EXPAND) != 0 {
        return Err(Error::Argument(
            "a layer's flags are HYKS_OPTIONAL, HYKS_STRICT and HYKS_EXPAND",
        ));
    }
    let [optional, strict, expand] =
        [HYKS_OPTIONAL, HYKS_STRICT, HYKS_EXPAND].map(|it| flags & it != 0);
    Ok(Flags { optional, strict, expand })
}

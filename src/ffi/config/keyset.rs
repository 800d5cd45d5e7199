//! The bridge from KeySets.

use super::handle::{ConfigRef, Mistake, layer_flags, set_up};
use crate::base::memory::OutOfMemory;
use crate::config::{Error, Keys};
use crate::ffi::arguments::ConstThis;
use crate::ffi::convert::Text;
use crate::model::access::Access;
use crate::model::key::meta::BINARY;
use crate::model::keyset::{KeySet, SetState};
use crate::model::name::Name;
use core::ffi::{c_int, c_uint};

/// Adds a layer of the Keys below `root`, as they are now, to a config of hyks_config.h. Their names
/// lose `root`, and their unescaped parts are joined by the config's separator. NULL stands for "/".
///
/// If `root` is cascading, each path gets the value that `ksLookupByName` would find. The set is not
/// changed. This returns, and fails, as `hyks_config_add_file` does. The layer's source is `root`.
///
/// # Safety
/// `root` is NULL or a string.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_config_add_keyset(
    config: ConfigRef,
    mut ks: ConstThis<KeySet>,
    root: Option<Text>,
    flags: c_uint,
) -> c_int {
    let label = root.map_or(&b"/"[..], Text::bytes);
    ks.with(|ks, access| {
        set_up(config, "hyks_config_add_keyset", |it| {
            let (ks, mut scratch) = (ks.ok_or(Error::Argument("the set is NULL"))?, Vec::new());
            let root = Name::parse(label, &mut scratch)
                .map_err(|error| Mistake(crate::image::Error::from(error).into(), label))?;
            let keys = copy(ks.state(access), root, access)?;
            Ok(it.config.add_keys(label, keys, layer_flags(flags)?)?)
        })
    })
}

fn copy(set: &SetState, root: Name, access: &Access) -> Result<Keys, OutOfMemory> {
    let mut keys = Keys::below(root)?;
    for key in set.iter() {
        let (value, is_binary) = (key.value(access), key.peek_meta(&BINARY, access).is_some());
        let value = if is_binary { value } else { without_nul(value) };
        keys.add(key.name(access), key.has_value().then_some(value), 0)?;
        for entry in key.meta(access).into_iter().flat_map(SetState::iter) {
            keys.add_meta(entry.name(access), without_nul(entry.value(access)))?;
        }
    }
    Ok(keys)
}

fn without_nul(string: &[u8]) -> &[u8] {
    string.strip_suffix(b"\0").unwrap_or(string)
}

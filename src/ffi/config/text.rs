//! Texts from the table of fields.

use super::handle::{ConfigRef, exclusively};
use crate::config::{Error, Text as Wanted};
use crate::ffi::convert::Text;
use crate::text::Format;
use core::ffi::{c_char, c_int};

/// For `--help`: each option with its type, help, range, fallback, former name and variables, in 80 columns.
pub const HYKS_TEXT_HELP: c_int = 1;
/// A file with each setting, its help and its fallback, commented out. Uncommenting `#port = 80` changes
/// nothing. A setting that can have no such line, such as a required one, has an example with two marks.
pub const HYKS_TEXT_SAMPLE: c_int = 2;
/// What the fields read in the current snapshot, or all of that if there are none, as a file that loads to
/// the same struct, secrets aside. Comments give the origins, but not in JSON.
pub const HYKS_TEXT_SETTINGS: c_int = 3;
/// A JSON Schema of a file that is the only layer, for editors and CI. It refuses unknown names, unless the
/// config has files and none of them is `HYKS_STRICT`.
pub const HYKS_TEXT_SCHEMA: c_int = 4;

/// Returns one of `HYKS_TEXT_*`, which is good until the next call of this. None of them has the value or
/// the fallback of a secret. Call it after the layers are added, since it names their variables.
///
/// `format` is "ini", "toml", "yaml" or "json". The help and the schema ignore it, and so take NULL.
///
/// On failure it returns NULL, and `hyks_config_message` says why until the next load or call of this. A
/// value that the format cannot spell is such a failure: INI has no escapes, and the others hold only UTF-8.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_config_text(
    config: ConfigRef,
    what: c_int,
    format: Option<Text>,
) -> *const c_char {
    let mut text = core::ptr::null();
    exclusively(config, |it| {
        let format = format.and_then(|name| Format::named(name.bytes()));
        let format = format.ok_or(Error::Argument("expected the format ini, toml, yaml or json"));
        let wanted = match what {
            HYKS_TEXT_HELP => Ok(Wanted::Help),
            HYKS_TEXT_SAMPLE => format.map(Wanted::Sample),
            HYKS_TEXT_SETTINGS => format.map(Wanted::Settings),
            HYKS_TEXT_SCHEMA => Ok(Wanted::Schema),
            _ => Err(Error::Argument("expected one of HYKS_TEXT_*")),
        };
        text = it.config.text("hyks_config_text", wanted).map_or(text, |it| it.as_ptr());
        Ok(0)
    });
    text
}

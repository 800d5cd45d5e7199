//! Limits and flags.

use crate::{config, text};
use core::ffi::c_uint;

/// The most bytes in a file with those that it includes, and in the names and values that one load expands to. Past this limit or
/// one of the next seven, a call gives `HYKS_ERROR_LIMIT`. Later releases may raise a limit.
pub const HYKS_CONFIG_MAX_SIZE: usize = 268435456;
/// The most names, and the most values, that one load reads. Each prefix counts, and each layer.
pub const HYKS_CONFIG_MAX_NODES: usize = 4194304;
/// The most bytes in a name, without its NUL.
pub const HYKS_CONFIG_MAX_NAME: usize = 4096;
/// The most parts in a name.
pub const HYKS_CONFIG_MAX_PARTS: usize = 255;
/// The most arrays, objects and inline tables within one another.
pub const HYKS_CONFIG_MAX_NESTING: usize = 128;
/// The most structs, arrays and maps within one another, in a table of fields.
pub const HYKS_CONFIG_MAX_DEPTH: usize = 64;
/// The most levels of included files below a file.
pub const HYKS_CONFIG_MAX_INCLUDE_DEPTH: usize = 10;
/// The most paths that the includes of a file name or find, at all levels together.
pub const HYKS_CONFIG_MAX_INCLUDES: usize = 10000;
/// The most errors and warnings in `hyks_config_message`. One more line counts the rest.
pub const HYKS_CONFIG_MAX_MESSAGES: usize = 100;

const _: () = {
    assert!(HYKS_CONFIG_MAX_SIZE == text::MAX_SIZE && HYKS_CONFIG_MAX_NAME == text::MAX_NAME);
    assert!(HYKS_CONFIG_MAX_PARTS == text::MAX_PARTS && HYKS_CONFIG_MAX_NODES == text::MAX_NODES);
    assert!(HYKS_CONFIG_MAX_NESTING == text::MAX_NESTING);
    assert!(HYKS_CONFIG_MAX_INCLUDE_DEPTH == text::MAX_INCLUDE_DEPTH);
    assert!(HYKS_CONFIG_MAX_INCLUDES == text::MAX_INCLUDES);
    assert!(HYKS_CONFIG_MAX_MESSAGES == config::MAX_MESSAGES);
};

/// For a layer: a missing file is an empty layer. An unreadable one is still an error.
///
/// For a field: if the setting is absent, the member stays zero.
pub const HYKS_OPTIONAL: c_uint = 1;
/// For a layer: a name that no field covers fails the load, with a similar field as a hint. A field
/// covers its name and the elements of that.
pub const HYKS_STRICT: c_uint = 2;
/// For a field: no message quotes its value. With such a field, messages show another value only if it
/// is one word, and a name only as far as a field covers or resembles it.
pub const HYKS_SECRET: c_uint = 4;
/// For a field: a reload that would change its member fails, and says that this needs a restart.
pub const HYKS_FIXED: c_uint = 16;
/// For a field: the setting `NAME_file`, or the variable `NAME_FILE`, may name a file that holds the
/// value, less one last line break. Each load reads that file, and it is watched. Of the two names the
/// later layer's wins, and one layer may not have both.
pub const HYKS_FROM_FILE: c_uint = 32;
/// For a field: `extra` is a `hyks_details`. `HYKS_FIELD_WITH` sets it.
pub const HYKS_DETAILS: c_uint = 64;
/// For `hyks_config_add_args`: stop at the first operand, as a program with subcommands must.
pub const HYKS_IN_ORDER: c_uint = 256;
/// For a layer: `${NAME}` and `${NAME:-text}` in its values come from the environment, as it is when the
/// layer is added. `$${` is a plain `${`. A variable that is not set and has no default fails the load.
/// What is inserted is never expanded again, and no message quotes it. "env" files need no flag.
pub const HYKS_EXPAND: c_uint = 8;
/// For `hyks_config_add_standard`: the user's own files too.
pub const HYKS_USER: c_uint = 128;

//! Fields, as C writes them.

use core::ffi::{c_char, c_int, c_uint, c_void};

/// The type of a field whose member is a `const char *`. A name with no value is "", and a value with a
/// NUL is an error.
pub const HYKS_STRING: c_int = 1;
/// `bool` or `int`: true/false, yes/no, on/off or 1/0, in any case. A name with no value is true.
pub const HYKS_BOOL: c_int = 2;
/// A signed integer: -12, 1_000, 1e6, 0x1f or 0o644, checked against the member's size. 0640 is an error,
/// since it may or may not be octal. Numbers are read the same in every locale, and blanks around them
/// are ignored.
pub const HYKS_INT: c_int = 3;
/// An unsigned integer, written likewise.
pub const HYKS_UINT: c_int = 4;
/// `float` or `double`.
pub const HYKS_DOUBLE: c_int = 5;
/// Bytes, in an unsigned integer: 512, 64K, 1.5 MiB, 2gb. All units are powers of 1024.
pub const HYKS_SIZE: c_int = 6;
/// Nanoseconds, in an `int64_t`: 250ms, 1.5s, 1h 30min, 2 days. A bare number is seconds. The units are
/// those of systemd.time(7) and of Go, and "infinity" is `INT64_MAX`.
pub const HYKS_DURATION: c_int = 7;
/// `const char *const *`, ending in NULL: the elements, or else the items of the value. That is a JSON
/// array, or is cut at commas and line ends, outside quotes that start an item.
pub const HYKS_LIST: c_int = 8;
/// `const hyks_node *`. It covers the names below it, and is never required, so it may be NULL.
pub const HYKS_NODE: c_int = 9;
/// An integer: the position of the word, in any case, among the `words` of its details or in `extra`.
pub const HYKS_ENUM: c_int = 10;

/// Permission bits, in an unsigned integer of 16 bits or more. 640, 0640 and 0o640 are all octal.
pub const HYKS_MODE: c_int = 11;
/// `const char *`. A relative path from a file is taken from that file's directory, for getters too. One
/// from a variable, an option or a fallback stays as it is.
pub const HYKS_PATH: c_int = 12;
/// A member of any size, which the `parse` of the field's details fills in.
pub const HYKS_CUSTOM: c_int = 13;
/// A struct within the struct, whose `members` have names that continue the field's. With
/// `HYKS_OPTIONAL` all of it stays zero, and none of it is required, unless some layer has a name below it.
pub const HYKS_STRUCT: c_int = 14;
/// `hyks_array`, with an item for each element of a list, or each occurrence of a section. A single value
/// is cut as for `HYKS_LIST`, and a single table or section is one item. A later file replaces all items,
/// but one of systemd's appends.
pub const HYKS_ARRAY: c_int = 15;
/// `hyks_array`, with an item for each child that no other field covers, in the order in which the files
/// first name them. Layers merge child by child. The name "" stands for the root.
pub const HYKS_MAP: c_int = 16;
/// `const char *`: among the members of a map's items, the name of the child. Its own name is ignored.
pub const HYKS_NAME: c_int = 17;

/// The items of an array or map, which live as long as their snapshot. One that is optional and absent
/// has none.
#[repr(C)]
pub struct hyks_array {
    /// The first item, or NULL if there is none.
    pub items: *const c_void,
    /// How many there are.
    pub count: usize,
}

/// A setting, and the member of a struct that gets it. `HYKS_FIELD` writes one.
#[repr(C)]
pub struct hyks_field {
    /// The setting's name. For a member of a struct or an item, it is relative to that struct or item,
    /// whose own value is read by the member called "".
    pub name: *const c_char,
    /// Its value in the lowest layer, as text, or NULL if the setting is required.
    pub fallback: *const c_char,
    /// The offset of the member.
    pub offset: usize,
    /// The size of the member.
    pub size: usize,
    /// `HYKS_STRING` or another of the types.
    pub r#type: c_int,
    /// `HYKS_OPTIONAL`, `HYKS_SECRET`, `HYKS_FIXED`, `HYKS_FROM_FILE` and `HYKS_DETAILS`.
    pub flags: c_uint,
    /// With `HYKS_DETAILS` a `hyks_details`. Else, for `HYKS_ENUM`, a list of strings that ends in NULL.
    pub extra: *const c_void,
}

/// More about a field, which `HYKS_FIELD_WITH` writes. A member that is zero says nothing. For an array
/// or map, the range, the words and the parser are those of each item.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct hyks_details {
    /// The size of this struct, to which later releases may add.
    pub size: usize,
    /// What the setting is for.
    pub help: *const c_char,
    /// The lowest value of a number, size, duration or mode, written as a value is: "1", "64K", "5s".
    pub min: *const c_char,
    /// The highest.
    pub max: *const c_char,
    /// For `HYKS_ENUM`, a list of strings that ends in NULL.
    pub words: *const *const c_char,
    /// A name that the setting has had before. It still sets the field, from its own layer, with a warning.
    pub was: *const c_char,
    /// The short option, for `hyks_config_add_args`.
    pub letter: c_char,
    /// The type of each item, which is no `HYKS_ARRAY` or `HYKS_MAP`. For those, make the item a struct
    /// with a member called "".
    pub item_type: c_int,
    /// The size of each item.
    pub item_size: usize,
    /// The fields of a `HYKS_STRUCT`, or of items that are one.
    pub members: *const hyks_field,
    /// How many there are.
    pub member_count: usize,
    /// For `HYKS_CUSTOM`: fills in the zeroed `member` and returns NULL, or returns what it expected, such
    /// as "a colour". `text` lives as long as the snapshot, and `context` is that of `hyks_config_bind`.
    pub parse: Option<
        unsafe extern "C" fn(
            text: *const c_char,
            member: *mut c_void,
            context: *mut c_void,
        ) -> *const c_char,
    >,
    /// Frees what `parse` has made, once its snapshot ends or its load fails.
    pub release: Option<unsafe extern "C" fn(member: *mut c_void, context: *mut c_void)>,
}

//! Reading nodes.

use super::error::{HYKS_ERROR_ARGUMENT, HYKS_ERROR_INTERNAL, HYKS_ERROR_VALUE, code};
use crate::config::{Node, Primitive, Type};
use crate::ffi::convert::Text;
use crate::ffi::embed::name_bytes;
use crate::ffi::guard::guard;
use core::ffi::{c_char, c_int};
use core::fmt::{self, Write};
use core::mem::MaybeUninit;
use core::ptr;

/// A name in a snapshot. Every prefix of a setting's name is a node, with or without a value.
pub struct hyks_node {
    _opaque: (),
}

impl hyks_node {
    pub(super) fn of(node: &Node) -> *const Self {
        ptr::from_ref(node).cast()
    }
}

/// Runs the body of an export on `node`. A null one, and a body that finds nothing, give `absent`.
#[inline(always)]
fn read<T: Copy>(node: Option<&Node>, absent: T, body: impl FnOnce(&Node) -> Option<T>) -> T {
    guard(absent, || Ok(node.and_then(body).unwrap_or(absent)))
}

fn c_string(with_nul: &[u8]) -> *const c_char {
    with_nul.as_ptr().cast()
}

/// A value and where it comes from.
#[repr(C)]
pub struct hyks_origin {
    /// A path, a label, a variable's name, "override" or "default".
    pub source: *const c_char,
    /// From 1; 0 where there are no lines.
    pub line: usize,
    /// NULL for a name with no value. A NUL follows it.
    pub value: *const c_char,
    /// The length of `value`, which counts any NUL within it.
    pub value_length: usize,
    /// Not for the caller.
    pub reserved: [usize; 2],
}

/// Returns the node called `name` below `node`, or NULL. A NULL `name`, here and in the getters, is
/// `node` itself.
///
/// # Safety
/// `node` is NULL or from a snapshot that is held, here and below. `name` is NULL or has `length`
/// readable bytes; or `length` is `HYKS_Z` and `name` is a string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_node_find(
    node: Option<&Node>,
    name: *const c_char,
    length: usize,
) -> *const hyks_node {
    if name.is_null() {
        return node.map_or(ptr::null(), hyks_node::of);
    }
    read(node, ptr::null(), |node| {
        // SAFETY: the caller vouches for the name.
        node.find(unsafe { name_bytes(name, length) }?).map(hyks_node::of)
    })
}

/// Returns the number of children.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_node_count(node: Option<&Node>) -> usize {
    read(node, 0, |node| Some(node.children().len()))
}

/// Returns the child at `position`, in constant time, or NULL past the last.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_node_child(node: Option<&Node>, position: usize) -> *const hyks_node {
    read(node, ptr::null(), |node| node.child(position).map(hyks_node::of))
}

/// Returns the name by which its parent lists the node: its last part, or all of a key of TOML, JSON or
/// YAML such as "api.example.com".
#[unsafe(no_mangle)]
pub extern "C" fn hyks_node_name(node: Option<&Node>) -> *const c_char {
    read(node, ptr::null(), |node| Some(c_string(node.name_with_nul())))
}

/// Returns the node's whole name.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_node_path(node: Option<&Node>) -> *const c_char {
    read(node, ptr::null(), |node| Some(c_string(node.path_with_nul())))
}

/// Stores in `*origin`, unless NULL, where the node's value comes from (`depth` 0), or one of the values
/// that it hides (1, 2, ...), repeats within one file included. Returns 1, or 0 past the last. A node
/// that is a mere prefix has no origin.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_node_origin(
    node: Option<&Node>,
    depth: usize,
    origin: Option<&mut MaybeUninit<hyks_origin>>,
) -> c_int {
    let store = |node: &Node| {
        let found = node.origin(depth)?;
        if let Some(origin) = origin {
            origin.write(hyks_origin {
                source: found.source.as_ptr(),
                line: found.line as usize,
                value: found.value_with_nul.map_or(ptr::null(), c_string),
                value_length: found.value().map_or(0, <[u8]>::len),
                reserved: [0; 2],
            });
        }
        Some(1)
    };
    read(node, 0, store)
}

/// Returns the value of `name` below `node`, or `fallback` if there is none: if the name is absent, a
/// mere prefix, a list, a table, or a name with no value.
///
/// # Safety
/// `name` is NULL or a string, here and below.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_get_string(
    node: Option<&Node>,
    name: Option<Text>,
    fallback: *const c_char,
) -> *const c_char {
    read(node, fallback, |node| {
        let found = match name {
            Some(name) => node.find_inlined(name.bytes())?,
            None => node,
        };
        found.value_with_nul().map(c_string)
    })
}

/// The body of a typed getter.
fn get<T: Primitive>(
    node: Option<&Node>,
    name: Option<Text>,
    out: Option<&mut MaybeUninit<T>>,
    r#type: Type,
) -> c_int {
    let found = || name.map_or(node, |name| node?.find(name.bytes()));
    let value = || found().map_or(Ok(None), |it| r#type.read(it.into()));
    let status = || match (value().map(|value| value.and_then(T::of)), out) {
        (Ok(None), _) => 0,
        (Ok(Some(value)), Some(out)) => {
            out.write(value);
            1
        }
        (Ok(Some(_)), None) => HYKS_ERROR_ARGUMENT,
        (Err(_), _) => HYKS_ERROR_VALUE,
    };
    guard(HYKS_ERROR_INTERNAL, || Ok(status()))
}

/// Reads `name` below `node` as `HYKS_BOOL` does. Like the following getters, it returns 1 and sets
/// `*value`. Otherwise it leaves `*value` alone, so that may hold the default, and returns 0 if there is
/// no such setting, or `HYKS_ERROR_VALUE`, as for a list or a table.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_get_bool(
    node: Option<&Node>,
    name: Option<Text>,
    value: Option<&mut MaybeUninit<bool>>,
) -> c_int {
    get(node, name, value, Type::Bool)
}

/// Reads it as `HYKS_INT` does.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_get_int(
    node: Option<&Node>,
    name: Option<Text>,
    value: Option<&mut MaybeUninit<i64>>,
) -> c_int {
    get(node, name, value, Type::Int { bits: 64 })
}

/// Reads it as `HYKS_UINT` does.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_get_uint(
    node: Option<&Node>,
    name: Option<Text>,
    value: Option<&mut MaybeUninit<u64>>,
) -> c_int {
    get(node, name, value, Type::Uint { bits: 64 })
}

/// Reads it as `HYKS_DOUBLE` does.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_get_double(
    node: Option<&Node>,
    name: Option<Text>,
    value: Option<&mut MaybeUninit<f64>>,
) -> c_int {
    get(node, name, value, Type::Double)
}

/// Reads it as `HYKS_SIZE` does.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_get_size(
    node: Option<&Node>,
    name: Option<Text>,
    bytes: Option<&mut MaybeUninit<u64>>,
) -> c_int {
    get(node, name, bytes, Type::Size { bits: 64 })
}

/// Reads it as `HYKS_DURATION` does.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_get_duration(
    node: Option<&Node>,
    name: Option<Text>,
    nanoseconds: Option<&mut MaybeUninit<i64>>,
) -> c_int {
    get(node, name, nanoseconds, Type::Duration { signed: true })
}

/// Writes one line that is safe to log, and returns its length, as `snprintf` does:
///
///     server.port = 9000 (local.conf:1)
///     db.password = *** (APP_DB_PASSWORD)
///
/// If any field is secret, it shows only values that another field covers. Control characters are escaped,
/// and long texts are cut short. A table is only its name, and NULL is the empty line.
///
/// # Safety
/// `buffer` has `size` writable bytes, or is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_node_describe(
    node: Option<&Node>,
    buffer: *mut c_char,
    size: usize,
) -> usize {
    let room = match buffer.is_null() {
        true => &mut [][..],
        // SAFETY: the caller vouches for the buffer, whose bytes need not be initialised.
        false => unsafe {
            core::slice::from_raw_parts_mut(
                buffer.cast::<MaybeUninit<u8>>(),
                size.min(isize::MAX as usize),
            )
        },
    };
    let mut line = Truncated { room, len: 0 };
    guard((), || Ok(node.into_iter().for_each(|node| _ = write!(line, "{}", node.describe()))));
    if let Some(last) = line.room.len().checked_sub(1) {
        line.room[line.len.min(last)].write(0);
    }
    line.len
}

/// Keeps as much of a text as there is room for, and counts all of it.
struct Truncated<'a> {
    room: &'a mut [MaybeUninit<u8>],
    len: usize,
}

impl Write for Truncated<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.room
            .iter_mut()
            .skip(self.len)
            .zip(text.bytes())
            .for_each(|(place, byte)| _ = place.write(byte));
        self.len += text.len();
        Ok(())
    }
}

/// Adds an error or a warning to the load, with the place and name of `node`. The root has neither. An
/// error fails the load, whatever `finish` returns. Returns 0, or `HYKS_ERROR_ARGUMENT` unless it is called
/// within the `finish` that got the node.
///
/// # Safety
/// `text` is NULL or a string.
#[unsafe(no_mangle)]
pub extern "C" fn hyks_node_report(
    node: Option<&Node>,
    is_error: bool,
    text: Option<Text>,
) -> c_int {
    let Some((node, text)) = node.zip(text) else { return HYKS_ERROR_ARGUMENT };
    guard(HYKS_ERROR_INTERNAL, || Ok(node.report(is_error, text.bytes()).map_or_else(code, |()| 0)))
}

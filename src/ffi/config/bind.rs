//! Binding a struct.

use super::constants::{HYKS_OPTIONAL, HYKS_SECRET};
use super::handle::{ConfigRef, Exclusive, Mistake, required, set_up, strings};
use super::node::hyks_node;
use super::structure::{Binding, Member};
use crate::base::memory::{try_concat, try_push, try_with_capacity};
use crate::config::{Error, Field, Result, Shape, Type};
use crate::ffi::convert::Text;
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
/// An integer: the position of the word, in any case, among the strings of `extra`.
pub const HYKS_ENUM: c_int = 10;

/// A setting, and the member of a struct that gets it. `HYKS_FIELD` writes one.
#[repr(C)]
pub struct hyks_field {
    /// The setting's whole name.
    pub name: *const c_char,
    /// Its value in the lowest layer, as text, or NULL if the setting is required.
    pub fallback: *const c_char,
    /// The offset of the member.
    pub offset: usize,
    /// The size of the member.
    pub size: usize,
    /// `HYKS_STRING` or another of the types.
    pub r#type: c_int,
    /// `HYKS_OPTIONAL` and `HYKS_SECRET`.
    pub flags: c_uint,
    /// For `HYKS_ENUM`, a list of strings that ends in NULL.
    pub extra: *const c_void,
}

/// Has every load fill in a zeroed struct of `size` bytes, which lives as long as its snapshot.
///
/// `finish`, unless NULL, then checks the struct and may set further members. It returns NULL, or a
/// message that fails the load. Of the functions that take the config, it may call only
/// `hyks_config_refresh`.
///
/// Call this once, before the first load. It copies `fields` and their strings, and returns and fails
/// as the functions that add a layer do. A member whose size does not suit its type is an error.
///
/// # Safety
/// `fields` has `count` elements, whose pointers are NULL or as their comments say.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_config_bind(
    config: ConfigRef,
    fields: *const hyks_field,
    count: usize,
    size: usize,
    finish: Option<
        unsafe extern "C" fn(
            settings: *mut c_void,
            root: *const hyks_node,
            context: *mut c_void,
        ) -> *const c_char,
    >,
    context: *mut c_void,
) -> c_int {
    set_up(config, "hyks_config_bind", |it| {
        require_new(it)?;
        require(it.binding.is_none(), "a struct is bound already")?;
        require(count == 0 || !fields.is_null(), "the fields are NULL")?;
        let (mut copies, mut members) = (try_with_capacity(count)?, try_with_capacity(count)?);
        for at in 0..count {
            // SAFETY: the caller vouches for the array, and for what its elements point to.
            let (field, member) = unsafe {
                let field = &*fields.add(at);
                let name = required(Text::from_ptr(field.name), "a field's name is NULL")?;
                copy(field, name, size).map_err(|error| Mistake(error, name))?
            };
            copies.push(field);
            members.push(member);
        }
        it.config.set_fields(copies)?;
        // SAFETY: the caller vouches for the function and its context.
        it.binding = Some(unsafe { Binding::new(size, members, finish, context) });
        Ok(())
    })
}

/// Has `release` free what `finish` allocated. It runs once for each struct that `finish` accepted, on
/// the thread that lets go of its snapshot last, and gets the `context` of `hyks_config_bind`. Call
/// this before the first load.
///
/// # Safety
/// `release` is NULL, or may be called so.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hyks_config_on_release(
    config: ConfigRef,
    release: Option<unsafe extern "C" fn(settings: *mut c_void, context: *mut c_void)>,
) -> c_int {
    set_up(config, "hyks_config_on_release", |it| {
        require_new(it)?;
        it.release = release;
        Ok(())
    })
}

fn require(condition: bool, rule: &'static str) -> Result<()> {
    condition.then_some(()).ok_or(Error::Argument(rule))
}

fn require_new(exclusive: &Exclusive) -> Result<()> {
    require(exclusive.config.is_new(), "it is too late after the first load")
}

/// Checks `field`, which is called `name`, against a struct of `total` bytes.
///
/// # Safety
/// The pointers of `field` are null or as their comments say.
unsafe fn copy(field: &hyks_field, name: &[u8], total: usize) -> Result<(Field, Member)> {
    let &hyks_field { offset, size, flags, .. } = field;
    require(flags & !(HYKS_OPTIONAL | HYKS_SECRET) == 0, "unknown flags")?;
    require(offset <= total && size <= total - offset, "the member lies outside the struct")?;

    const INTEGERS: &[usize] = &[1, 2, 4, 8];
    const POINTERS: &[usize] = &[size_of::<*const c_void>()];
    let bits = 8 * size.min(8) as u32;
    let (shape, sizes): (Shape, &[usize]) = match field.r#type {
        HYKS_STRING => (Shape::Value(Type::String), POINTERS),
        HYKS_BOOL => (Shape::Value(Type::Bool), &[size_of::<bool>(), size_of::<c_int>()]),
        HYKS_INT => (Shape::Value(Type::Int { bits }), INTEGERS),
        HYKS_UINT => (Shape::Value(Type::Uint { bits }), INTEGERS),
        HYKS_DOUBLE if size == 4 => (Shape::Value(Type::Float), &[4]),
        HYKS_DOUBLE => (Shape::Value(Type::Double), &[8]),
        HYKS_SIZE => (Shape::Value(Type::Size { bits }), INTEGERS),
        HYKS_DURATION => (Shape::Value(Type::Duration { signed: true }), &[8]),
        HYKS_LIST => (Shape::List, POINTERS),
        HYKS_NODE => (Shape::Node, POINTERS),
        HYKS_ENUM => {
            let mut words = Vec::new();
            // SAFETY: the caller vouches for the list.
            for word in unsafe { strings(field.extra.cast()) } {
                try_push(&mut words, try_concat(&[word])?)?;
            }
            require(!words.is_empty(), "HYKS_ENUM needs a list of words")?;
            require(words.len() as u128 <= 1 << bits, "the member is too small for the words")?;
            (Shape::Value(Type::Enum { words }), INTEGERS)
        }
        _ => return Err(Error::Argument("unknown type")),
    };
    require(sizes.contains(&size), "the member's size does not suit its type")?;

    // SAFETY: the caller vouches for the string.
    let fallback = unsafe { Text::from_ptr(field.fallback) };
    let fallback = fallback.map(|it| try_concat(&[it.bytes()])).transpose()?;
    let (optional, secret) = (flags & HYKS_OPTIONAL != 0, flags & HYKS_SECRET != 0);
    let field = Field { name: try_concat(&[name])?, fallback, shape, optional, secret };
    Ok((field, Member { offset, size }))
}

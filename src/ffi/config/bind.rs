//! Binding a struct.

use super::field::hyks_field;
use super::handle::{ConfigRef, Exclusive, require, set_up};
use super::node::hyks_node;
use super::structure::Binding;
use super::table::Tables;
use crate::config::Result;
use core::ffi::{c_char, c_int, c_void};

/// Has every load fill in a zeroed struct of `size` bytes, which lives as long as its snapshot.
///
/// `finish`, unless NULL, then checks the struct and may set further members. It returns NULL, or a
/// message that fails the load; `hyks_node_report` adds messages that have a place. Of the functions that take the config, it may call only
/// `hyks_config_refresh`.
///
/// Call this once, before the first load. It copies `fields` and their strings, and returns and fails
/// as the functions that add a layer do. A member whose size does not suit its type is an error, and so are
/// a fallback that its own field refuses, and tables that lie more than `HYKS_CONFIG_MAX_DEPTH` within
/// one another or contain themselves.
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
        // SAFETY: the caller vouches for the fields, and for all functions with their context.
        let (schema, binding) = unsafe {
            let mut tables =
                Tables::new(it.config.separator(), Binding::new(size, finish, context));
            (tables.schema(fields, count, size)?, tables.binding)
        };
        it.config.set_schema(schema);
        it.binding = Some(binding);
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

fn require_new(exclusive: &Exclusive) -> Result<()> {
    require(exclusive.config.is_new(), "it is too late after the first load")
}

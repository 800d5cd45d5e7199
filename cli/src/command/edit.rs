//! `hyks set` and `hyks unset`.

use crate::arguments::Arguments;
use crate::failure::{Failure, Place, Result};
use crate::input::{self, Input};
use hyks::Format;
use hyks::internal::config::edit_file;
use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

pub fn set(given: Arguments) -> Result<()> {
    change(given, Some(given.required::<OsString>("VALUE").as_bytes()))
}

pub fn unset(given: Arguments) -> Result<()> {
    change(given, None)
}

fn change(given: Arguments, value: Option<&[u8]>) -> Result<()> {
    let (path, name) = (given.required::<PathBuf>("FILE"), given.required::<OsString>("NAME"));
    if input::is_standard(path) {
        return Err(Failure::at("-", "standard input cannot be edited"));
    }
    let format = match (input::file_status(path), value) {
        (Some(_), _) => Input::open(path, given.format())?.format,
        // Its name is more likely mistyped than the setting gone.
        (None, None) if !path.exists() => return Err(Failure::at(Place::of(path), "no such file")),
        (None, _) => given.format().or(Format::of_path(path)).unwrap_or(Format::Ini),
    };
    let dialect = (format, given.separator() as u8);
    edit_file(path.as_os_str().as_bytes(), dialect, (name.as_bytes(), value))
        .map_err(Failure::Error)
}
